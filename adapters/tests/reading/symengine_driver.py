"""Prints seeded systems in Julia's syntax, each with what SymEngine builds of it: driver.py COUNT

A line is `equations;variables;projective or affine;values`, or `equations;error`. The values are each
equation's at each of POINTS, as `re,im`, or `-` for a point where some equation has no value.
"""

import cmath
import operator
import random
import sys

import symengine as se

POINTS = [
    (0, 0, 0),
    (0, 2, 3),
    (2, 0, 3),
    (2, 3, 0),
    (-1, 2, 1),
    (1, -1, 2),
    (2, 1, -1),
    (1, 1, 1),
    (3, 5, 7),
]
SYMBOLS = [se.Symbol(name) for name in "xyz"]
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
NUMBERS = {
    "1": 1,
    "2": 2,
    "3": 3,
    "(-1)": -1,
    "0": 0,
    "(1//2)": se.Rational(1, 2),
    "0.5": 0.5,
    "1.0": 1.0,
    "0.0": 0.0,
}
FUNCTIONS = ["sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh"]


def combined(sign, left, right):
    return f"({left[0]} {sign} {right[0]})", OPERATORS[sign](left[1], right[1])


def expression(rng, depth, forms, earlier):
    """Its text and its value. Earlier parts come back often, so that things cancel."""
    if earlier and rng.random() < 0.25:
        return rng.choice(earlier)
    if depth == 0:
        symbol = rng.choice(SYMBOLS)
        return str(symbol), symbol
    form, (text, value) = (
        rng.choice(forms),
        expression(rng, rng.randrange(depth), forms, earlier),
    )
    if form in OPERATORS and rng.random() < 0.3:
        number = rng.choice(list(NUMBERS.items()))
        made = combined(form, (text, value), (number[0], se.sympify(number[1])))
    elif form in OPERATORS:
        made = combined(form, (text, value), expression(rng, depth - 1, forms, earlier))
    elif form == "negate":
        made = f"(-{text})", 0 - value
    elif form == "call":
        name = rng.choice(FUNCTIONS)
        made = (
            f"{name}({text})",
            (se.nan if value == se.zoo else getattr(se, name)(value)),
        )
    else:
        exponent = rng.choice([0, 2, 2, 2, 3] + [-1, -2] * ("/" in forms))
        made = f"({text}^{exponent})", value**exponent
    earlier.append(made)
    return made


def evaluated(node, point):
    """It raises an error at a pole, and on the cut of a root or a logarithm."""
    if node.is_Symbol:
        return complex(point[SYMBOLS.index(node)])
    if not node.args:
        return complex(node.n())
    parts, kind = [evaluated(part, point) for part in node.args], type(node).__name__
    if kind == "Add":
        return sum(parts)
    if kind == "Mul":
        return parts[0] * evaluated(se.Mul(*node.args[1:]), point)
    is_branched = kind == "log" or kind == "Pow" and not node.args[1].is_Integer
    if is_branched and parts[0].real < 1e-9 and abs(parts[0].imag) < 1e-9:
        raise ValueError("on the cut")
    if kind == "Pow" and parts[1].real < 0 and abs(parts[0]) < 1e-9:
        raise ValueError("at a pole")
    return parts[0] ** parts[1] if kind == "Pow" else getattr(cmath, kind)(parts[0])


def values(equations, point):
    try:
        found = [evaluated(f, point) for f in equations]
    except (ValueError, ArithmeticError):
        return "-"
    return ",".join(f"{z.real:.9g},{z.imag:.9g}" for z in found)


def is_homogeneous(f):
    """As HomotopyContinuation.jl tests it: f is expanded, and its terms must have one degree."""
    expanded, degrees = se.expand(f), set()
    for term in expanded.args if expanded.is_Add else [expanded]:
        factors = [
            part for part in (term.args if term.is_Mul else [term]) if part.free_symbols
        ]
        powers = [
            part.args if part.is_Pow else (part, se.Integer(1)) for part in factors
        ]
        if not all(
            base.is_Symbol and power.is_Integer and power > 0 for base, power in powers
        ):
            return False
        degrees.add(sum(power for _, power in powers))
    return len(degrees) == 1


def line(seed):
    rng, earlier = random.Random(seed), []
    forms = (
        ["+", "+", "-", "-", "*", "*", "^", "negate"]
        + ["/", "/"] * (seed % 3 > 0)
        + ["call"] * 3 * (seed % 3 > 1)
    )
    texts, equations = zip(
        *(
            expression(rng, rng.randint(2, 5), forms, earlier)
            for _ in range(1 + seed % 2)
        )
    )
    names = sorted({str(symbol) for f in equations for symbol in f.free_symbols})
    if not names or any(word in str(equations) for word in ("zoo", "nan", "inf")):
        return f"{', '.join(texts)};error"
    space = (
        "projective"
        if len(names) > 1 and all(map(is_homogeneous, equations))
        else "affine"
    )
    return ";".join(
        [
            ", ".join(texts),
            " ".join(names),
            space,
            " ".join(values(equations, p) for p in POINTS),
        ]
    )


if __name__ == "__main__":
    for seed in range(int(sys.argv[1])):
        print(line(seed))
