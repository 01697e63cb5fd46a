"""Writes SymPy expressions in the plain format. Only the classes named here are understood."""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any

import sympy
from sympy.codegen.cfunctions import log2, log10

from ._errors import InputError, OptionError
from ._numbers import exact, parts, real
from ._systems import quoted

# Classes are compared, not names: a user's Function("sin") is no sine.
FUNCTIONS = (
    *(sympy.exp, sympy.log, log2, log10, sympy.Abs),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc),
    *(sympy.asin, sympy.acos, sympy.atan, sympy.sinh, sympy.cosh, sympy.tanh, sympy.asinh),
)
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
RELATIONS = (sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Ne)
# A name that a condition has without quotes.
BARE = re.compile(r"[^\W\d_](?:_\([\d,-]+\)|_\{[\d,-]+\}|\[[\d,-]+\]|[\w₋'′])*")


def is_unknown(value: Any) -> bool:
    if type(value) is sympy.Indexed:
        return all(index.is_Integer for index in value.indices)
    return isinstance(value, sympy.Symbol) and bool(value.is_commutative)


def name(symbol: Any) -> str:
    if not is_unknown(symbol):
        raise InputError(f"{symbol} cannot be an unknown or a parameter: use a commutative Symbol")
    return str(symbol.name)


def contradicted(symbol: Any, values: Iterable[Any]) -> str | None:
    """An assumption of the symbol, as SymPy spells it, that one of these values lacks."""
    assumed = [(key, symbol.assumptions0[key]) for key in FACTS if key in symbol.assumptions0]
    for value in values if assumed else ():
        try:
            number = [*map(exact, parts(value))]
        except (ArithmeticError, ValueError):
            # It is not finite, so its instance has failed.
            continue
        for key, truth in assumed:
            if FACTS[key](*number) != truth:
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
            return f"({self.expression(e.base)}^{self.expression(e.exp)})"
        if kind in FUNCTIONS and len(e.args) == 1:
            return f"{kind.__name__.lower()}({self.expression(e.args[0])})"
        if isinstance(e, bool | sympy.logic.boolalg.BooleanAtom):
            raise InputError(f"it is {e}: write lhs - rhs or Eq(lhs, rhs), not lhs == rhs")
        known = ", ".join(function.__name__ for function in FUNCTIONS)
        hint = f"; the known functions are {known}" if isinstance(e, sympy.Function) else ""
        raise InputError(f"{kind.__name__} is not understood, in {str(e)[:80]}{hint}")


class ConditionWriter(Writer):
    """A condition is shown in the answer, so this writes no more quotes and brackets than it must."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def symbol(self, symbol: Any) -> str:
        if (text := name(symbol)) not in self.names:
            raise InputError(f"{text} is neither a variable nor a parameter")
        return text if BARE.fullmatch(text) else json.dumps(text, ensure_ascii=False)

    def side(self, e: Any) -> str:
        text = self.expression(e)
        # SymPy prints these as the plain format has them, and with no digit lost.
        others = [atom for atom in e.atoms() if not (atom.is_Rational or atom is sympy.pi)]
        if all(type(atom) is sympy.Symbol and BARE.fullmatch(atom.name) for atom in others):
            printed: str = sympy.sstr(e).replace("**", "^").replace("Abs(", "abs(")
            return text if e.has(sympy.Indexed) else printed
        return text


def conditions(where: Any, names: list[str]) -> list[str]:
    """A relation, or several joined by `&`, as texts."""
    if type(where) is sympy.And:
        return [text for each in where.args for text in conditions(each, names)]
    if isinstance(where, sympy.logic.boolalg.BooleanAtom):
        raise OptionError(
            f"where is {where}, since SymPy has decided it, perhaps by a symbol's assumptions: "
            "give it as text, such as 'x > 0'"
        )
    if type(where) not in RELATIONS:
        raise OptionError(f"where takes <, <=, >, >= and Ne, joined by &, not {str(where)[:80]}")
    for atom in where.atoms():
        if CONSTANTS.get(type(atom)) in names:
            raise OptionError(f"where: the constant {atom} has the name of a symbol")
    try:
        left, right = map(ConditionWriter(names).side, where.args)
    except InputError as error:
        raise OptionError(f"where: {error}") from None
    return [f"{left} {where.rel_op} {right}"]
