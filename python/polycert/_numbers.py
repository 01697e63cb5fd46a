"""Numbers of any library, as doubles or as exact text. Only `approximate_parts` rounds."""

import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import InputError

Part = str | float

# About the library's limit of 10^100000 on the scale of a number.
MAX_BINARY_EXPONENT = 332_000
# The digits to which a point's radicals are evaluated.
POINT_DIGITS = 100

DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|nan|inf"
# `1/2i` is left out, since it may mean 1/(2i).
COMPLEX = re.compile(
    rf"(?:(?P<re>[+-]?(?:\d+/\d+|{DECIMAL}))\s*(?=[+-]))?(?P<sign>[+-]?)\s*"
    rf"(?:(?P<im>\d+/\d+(?=\s*\*)|{DECIMAL})\s*(?:\*\s*)?)?(?:im|ii|[iIjJ])"
)


def is_from(value: object, package: str) -> bool:
    """Whether a value's class is a package's. This imports nothing."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)


def fraction(numerator: Any, denominator: Any) -> str:
    # `str` refuses an integer of more than 4300 digits.
    top, bottom = Decimal(int(numerator)), Decimal(int(denominator))
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def exact(part: Part) -> float | Fraction:
    """The value of a part. Raises ArithmeticError or ValueError if it is not finite."""
    if isinstance(part, float):
        return part if math.isfinite(part) else Fraction(part)
    # `Fraction` refuses text of more than 4300 digits.
    top, _, bottom = part.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def binary(parts: tuple[int, int, int, int]) -> Part:
    """The value of mpmath's raw form of a real number, which SymPy's floats have too."""
    sign, mantissa, exponent, _ = parts
    if not mantissa:
        # Any other exponent marks NaN or an infinity.
        return "0" if exponent == 0 else float("nan")
    if abs(exponent) > MAX_BINARY_EXPONENT:
        raise InputError(f"the binary exponent {exponent} is out of range")
    signed = -mantissa if sign else mantissa
    return fraction(signed << max(exponent, 0), 1 << max(-exponent, 0))


def real(value: Any) -> Part:
    if isinstance(value, float | str):
        return value
    # NumPy's durations count as integers, in a unit that they do not show.
    if isinstance(value, numbers.Rational) and type(value).__name__ not in ("bool", "timedelta64"):
        return fraction(value.numerator, value.denominator)
    if isinstance(value, Decimal):
        return str(value) if value.is_finite() else float("nan")
    if is_from(value, "bertini"):
        # Their `repr` has every digit, and their `str` has six.
        if type(value).__name__ in ("real_mp", "rational_mp", "int_mp"):
            return repr(value)
    elif is_from(value, "sympy"):
        if getattr(value, "is_Float", False):
            return binary(value._mpf_)
        raise InputError(
            f"{value} is not a fraction or a float: write it in the equations, "
            "or round it, as with .evalf(30)"
        )
    elif is_from(value, "mpmath") and hasattr(value, "_mpf_"):
        return binary(value._mpf_)
    elif is_from(value, "numpy") and isinstance(value, sys.modules["numpy"].floating):
        is_finite = sys.modules["numpy"].isfinite(value)
        return fraction(*value.as_integer_ratio()) if is_finite else float("nan")
    raise InputError(f"a value of type {type(value).__name__} is not a number")


def parts(value: Any) -> tuple[Part, Part]:
    """The real and the imaginary part."""
    if isinstance(value, float | complex):
        return value.real, value.imag
    if isinstance(value, str):
        text = value.strip()
        found = COMPLEX.fullmatch(text[1:-1].strip() if text[:1] + text[-1:] == "()" else text)
        return (found["re"] or "0", found["sign"] + (found["im"] or "1")) if found else (value, 0.0)
    if is_from(value, "sympy"):
        if not getattr(value, "is_number", False):
            raise InputError(f"{value} is not a number")
        x, y = value.as_real_imag()
        return real(x), real(y)
    if is_from(value, "mpmath") and hasattr(value, "_mpc_"):
        return binary(value._mpc_[0]), binary(value._mpc_[1])
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    if is_complex or (is_from(value, "bertini") and type(value).__name__ == "complex_mp"):
        return real(value.real), real(value.imag)
    return real(value), 0.0


def approximate_parts(value: Any) -> tuple[Part, Part]:
    """As `parts`, for a coordinate. That need only be near a solution, so it may be a formula."""
    if getattr(value, "is_number", False) and is_from(value, "sympy"):
        unit = value.as_coeff_Add()[1].as_coeff_Mul()[1]
        if not (unit.is_Number or unit is sys.modules["sympy"].I):
            value = value.evalf(POINT_DIGITS)
    return parts(value)
