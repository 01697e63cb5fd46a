"""Writes SymPy expressions in the plain format. Only the classes named here are understood."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy

from ._errors import InputError
from ._numbers import exact, parts, real

# Classes are compared, not names: a user's Function("sin") is no sine.
FUNCTIONS = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh)
CONSTANTS = {type(sympy.I): "im", type(sympy.pi): "pi", type(sympy.E): "exp(1)"}
# What the assumptions mean, for a real and an imaginary part.
FACTS: dict[str, Callable[[Any, Any], bool]] = {
    "real": lambda re, im: im == 0,
    "imaginary": lambda re, im: re == 0 and im != 0,
    "positive": lambda re, im: im == 0 and re > 0,
    "negative": lambda re, im: im == 0 and re < 0,
    "zero": lambda re, im: im == 0 and re == 0,
    "integer": lambda re, im: im == 0 and re % 1 == 0,
    "even": lambda re, im: im == 0 and re % 2 == 0,
    "odd": lambda re, im: im == 0 and abs(re) % 2 == 1,
}


def is_unknown(value: Any) -> bool:
    if type(value) is sympy.Indexed:
        return all(index.is_Integer for index in value.indices)
    return isinstance(value, sympy.Symbol) and bool(value.is_commutative)


def name(symbol: Any) -> str:
    if not is_unknown(symbol):
        raise InputError(f"{symbol} cannot be an unknown or a parameter: use a commutative Symbol")
    return str(symbol.name)


def quoted(text: str) -> str:
    """A name in quotes, so that a symbol called I or pi is never taken for the constant."""
    escaped = (f"\\u{ord(c):04x}" if c in '"\\' or c < " " else c for c in text)
    return '"' + "".join(escaped) + '"'


def contradicted(symbol: Any, values: Iterable[Any]) -> str | None:
    """An assumption of the symbol, as SymPy spells it, that one of these values lacks."""
    assumed = [(key, symbol.assumptions0[key]) for key in FACTS if key in symbol.assumptions0]
    for value in values if assumed else ():
        try:
            re, im = map(exact, parts(value))
        except (ArithmeticError, ValueError):
            # It is not finite, so its instance has failed.
            continue
        for key, truth in assumed:
            if FACTS[key](re, im) != truth:
                return f"{key}={truth}"
    return None


class Writer:
    """Writes equations, and notes their symbols by name."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}

    def symbol(self, symbol: Any) -> str:
        text = name(symbol)
        if self.symbols.setdefault(text, symbol) != symbol:
            raise InputError(f"two different symbols are named {text}")
        return quoted(text)

    def equation(self, equation: Any) -> str:
        if type(equation) is sympy.Eq:
            return f"{self.expression(equation.lhs)} - {self.expression(equation.rhs)}"
        if isinstance(equation, sympy.Poly):
            domain = equation.domain
            while domain.is_Composite:
                domain = domain.domain
            if domain.is_FiniteField:
                raise InputError("a polynomial over a finite field has no complex solutions")
            equation = equation.as_expr()
        return self.expression(equation)

    def expression(self, e: Any) -> str:
        """A name, a call or something in brackets: no rule of precedence is relied on."""
        kind = type(e)
        if is_unknown(e):
            return self.symbol(e)
        if kind is int or isinstance(e, sympy.Rational | sympy.Float):
            return f"({real(e)})"
        if kind in CONSTANTS:
            return CONSTANTS[kind]
        if kind in (sympy.Add, sympy.Mul):
            operator = " + " if kind is sympy.Add else "*"
            return f"({operator.join(map(self.expression, e.args))})"
        if kind is sympy.Pow:
            return self.power(*e.args)
        if kind in FUNCTIONS and len(e.args) == 1:
            return f"{kind.__name__}({self.expression(e.args[0])})"
        if isinstance(e, bool | sympy.logic.boolalg.BooleanAtom):
            raise InputError(f"it is {e}: write lhs - rhs or Eq(lhs, rhs), not lhs == rhs")
        raise InputError(f"{kind.__name__} is not understood, in {str(e)[:80]}")

    def power(self, base: Any, exponent: Any) -> str:
        text = f"({self.expression(base)}^{self.expression(exponent)})"
        is_number = exponent.is_Rational or exponent.is_Float
        if base.free_symbols and not (is_number and sympy.Rational(exponent).q <= 2):
            # SymPy gives this a value where the base is 0, and the plain format gives it none.
            raise InputError(
                f"the power {exponent} of {str(base)[:80]} is not understood: make it an "
                "unknown, or write exp(q*log(p)), which has no value where p is 0"
            )
        return text
