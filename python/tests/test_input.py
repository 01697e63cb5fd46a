"""Systems and points are read exactly, or refused."""

import json
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import pytest
import sympy as sp

import polycert

x, y, a = sp.symbols("x y a")
ELLIPSE = [x**2 + y**2 - 5, y - 2 * x]


@pytest.mark.parametrize(
    "system",
    [
        ELLIPSE,
        sp.Matrix(ELLIPSE),
        [sp.Eq(x**2 + y**2, 5), sp.Poly(y - 2 * x)],
        ["x^2 + y^2 - 5", "y = 2*x"],
        "variables: y, x\nx^2 + y^2 - 5\ny - 2*x",
        "variable_group x, y; function f, g; f = x^2 + y^2 - 5; g = y - 2*x; END;",
    ],
)
def test_systems(system: Any) -> None:
    answer = polycert.certify(system, [[1, 2], [-1, -2]], variables=[x, y]).answer
    assert (answer.solutions, answer.real, answer.complete) == (2, 2, "all")


@pytest.mark.parametrize(
    "points",
    [
        np.array([[1.0, 2], [-1, -2]]),
        np.array([[1, -1], [2, -2]], dtype=np.complex64).T,
        np.array([[1, 2], [-1, -2]], dtype=">f8"),
        np.array([[1, 2], [-1, -2]], dtype=np.clongdouble),
        np.array([[1, 2], [-1, -2]]),
        [(1 + 0j, "2.0"), [Fraction(-1), Decimal("-0.2e1")]],
        mpmath.matrix([[1, 2], [-1, -2]]),
        [mpmath.matrix([1, mpmath.mpc(2)]), sp.Matrix([-1, -2.0])],
        [["1+0j", "(2 - 0*I)"], ["-1", "-2.0 + 0e3im"]],
        {"y": [2, -2], x: np.array([1, -1]), "residual": [0, 0]},
        [{y: 2, x: 1}, {"x": -1, "y": -2}],
        [namedtuple("Moved", "y x")(2, 1), namedtuple("Other", "u v")(-1, -2)],
    ],
)
def test_points(points: Any) -> None:
    solutions = polycert.certify(ELLIPSE, points, variables=[x, y]).solutions
    assert solutions.row.tolist() == [0, 1]
    assert (abs(solutions.centres - [[1, 2], [-1, -2]]) <= solutions.radii).all()


@pytest.mark.parametrize(
    ("text", "number"),
    [("1e-2j", 0.01j), ("(1.5-2j)", 1.5 - 2j), ("-i", -1j), ("1/2 + 3/4*I", 0.5 + 0.75j)],
)
def test_complex_numbers_as_text(text: str, number: complex) -> None:
    report = polycert.certify([x - a], [text], parameters={a: text})
    assert report.best.certified == 1 and abs(report.solutions.centres[0, 0] - number) < 1e-12


@pytest.mark.parametrize(
    ("system", "how", "count"),
    [
        ([x**2 + y**2 - 3, x**2 - y], {}, 4),
        ([x**2 + y**2 - 3, x**2 - y], {"dict": True}, 4),
        ([x**2 - 2, x * y - 1], {"set": True}, 2),
        ([x + y - sp.sqrt(2), x - 2 * y], {}, 1),
        ([x**3 - 3 * x + 1], {}, 3),
    ],
)
def test_what_sympy_solves(system: list[Any], how: dict[str, bool], count: int) -> None:
    names = [x, y][: len(system)]
    points = sp.solve(system, names, **how)
    report = polycert.certify(system, points, variables=names, tolerance=1e-60)
    assert (report.best.certified, report.answer.complete) == (count, "all")


@pytest.mark.parametrize("name", ["tanh", "asin", "acos", "atan", "asinh", "cot", "sec", "Abs"])
def test_functions_mean_what_they_do_in_sympy(name: str) -> None:
    value = getattr(sp, name)(sp.Rational(-1, 3)).evalf(40)
    equation = getattr(sp, name)(x) - value
    report = polycert.certify(equation, [sp.Rational(-1, 3)], where=sp.Abs(x) < 1, tolerance=1e-30)
    assert (report.best.certified, report.answer.where) == (1, ["abs(x) < 1"])


def test_a_zero_of_a_fractional_power_is_left_undecided() -> None:
    # SymPy's power is 0 there, so no answer may leave that solution out.
    report = polycert.certify(x ** sp.Rational(27, 10) - x, [0, 1], where="0 <= x <= 2", budget=1)
    assert report.best.status.tolist() == ["pending", "certified"] and not report.answer.complete


@pytest.mark.parametrize(
    ("where", "texts", "roots"),
    [
        (x > 0, ["x > 0"], [1, 2]),
        ((x > -2) & sp.Ne(x**2 - x / 2, 3), ["x > -2", "x^2 - x/2 != 3"], [-1, 1]),
        ([-(x**2) < -sp.sqrt(2), "positive"], ["-x^2 < -sqrt(2)", "positive"], [2]),
        (x + 0.5 <= 1 / sp.E, None, [-2, -1]),
    ],
)
def test_relations_are_conditions(where: Any, texts: list[str] | None, roots: list[int]) -> None:
    report = polycert.certify((x**2 - 1) * (x**2 - 4), [-2, -1, 1, 2], where=where)
    assert report.solutions.centres[:, 0].round().tolist() == roots
    assert texts is None or report.answer.where == texts


def test_a_relation_may_have_parameters() -> None:
    report = polycert.certify(x**2 - a, [2, -2], parameters={a: 4}, where=x < a / 4)
    assert report.solutions.row.tolist() == [1]


@pytest.mark.parametrize("name", ["a b", "x[1]", "_u", "real", "pi"])
def test_a_name_in_a_relation_is_only_a_name(name: str) -> None:
    z = sp.Symbol(name)
    assert polycert.certify(z**2 - 1, [1, -1], where=z < 0).solutions.row.tolist() == [1]
    if name == "pi":
        with pytest.raises(polycert.OptionError, match="name of a symbol"):
            polycert.certify(z**2 - 1, [1, -1], where=z < sp.pi)


def test_a_relation_is_not_changed_in_silence() -> None:
    with pytest.raises(polycert.OptionError, match="name of a symbol"):
        polycert.certify("variables: x\npi = 1\nx^2 - 4*pi\n", [-2, 2], where=x > sp.pi)
    z = sp.Symbol("z", positive=True)
    with pytest.warns(polycert.InputWarning) as caught:
        polycert.certify(z**2 - 4, [-2, 2], where=(z > 0) & (z < 3))
    assert any("SymPy drops" in str(each.message) for each in caught)


def test_a_column_of_imaginary_parts_is_not_left_out() -> None:
    with pytest.raises(polycert.InputError, match="may be part of x"):
        polycert.certify(x - 2, {"x": [2], "x_im": [1]})


def test_no_digit_of_a_point_is_lost() -> None:
    with mpmath.workdps(60):
        root = mpmath.sqrt(2)
        exact = [root, mpmath.mpc(root), sp.sqrt(2).evalf(60), str(root), Decimal(str(root))]
    exact.append(Fraction(Decimal(exact[3])) + Fraction(1, 10**5000))
    report = polycert.certify(x**2 - 2, [*exact, 2**0.5], tolerance=1e-50)
    assert report.algorithms["krawczyk"].status.tolist() == ["certified"] * 6 + ["rejected"]
    long = np.sqrt(np.array([2], dtype=np.longdouble))
    assert polycert.certify(x**2 - 2, long, tolerance=np.finfo(long.dtype).eps).answer.solutions


def test_a_float_is_its_binary_value_with_a_warning() -> None:
    with pytest.warns(polycert.InputWarning, match="rounded"):
        report = polycert.certify(x - 0.1, [0.1], digits=40)
    [[disc]] = report.enclosures
    assert abs(Fraction(disc.re) - Fraction(1 / 10)) <= Fraction(disc.radius) < 1e-40
    assert json.loads(report.json)["jobs"][0]["warnings"] == report.warnings


@pytest.mark.parametrize(
    "expression",
    [
        -(x**2) / 3 + (-x) ** 3 - 1 / (x + 1) ** 2,
        sp.sqrt(x) + x ** sp.Rational(-3, 2) + 2**x + sp.cbrt(2) * x**2.0,
        x ** sp.Rational(27, 10) + x**-0.375 + sp.cbrt(x + 1) + x**x,
        sp.E * sp.exp(x) + sp.pi * sp.log(x) + sp.I * sp.tan(x),
        sp.sin(x) + 2 * sp.cos(x) + 3 * sp.sinh(x) + 5 * sp.cosh(x),
    ],
)
def test_an_expression_has_the_value_that_sympy_gives(expression: Any) -> None:
    at = sp.Rational(3, 4) + sp.I / 3
    point = [at, expression.subs(x, at).evalf(40)]
    report = polycert.certify([x - at, y - expression], [point], variables=[x, y], tolerance=1e-30)
    assert report.solutions.row.tolist() == [0]


@pytest.mark.parametrize("name", ["I", "pi", "im", "exp", "a+b", 'q"#\\', "α\n", "x[1]"])
def test_a_name_is_only_a_name(name: str) -> None:
    report = polycert.certify(sp.Symbol(name) - sp.I * sp.pi, [np.pi * 1j])
    assert (report.variables, report.answer.solutions) == ([name], 1)


def test_parameters_and_indexed_unknowns() -> None:
    z = sp.IndexedBase("z")[1]
    for system, names in [([z - a], None), (["x - a"], ["x"])]:
        report = polycert.certify(
            system, [Fraction(1, 3)], variables=names, parameters={a: "2/6"}, tolerance=1e-60
        )
        assert report.answer.solutions == 1


@pytest.mark.parametrize(
    ("assumption", "good", "bad", "doubt"),
    [
        ("positive", 2, -2, "positive=True"),
        ("nonnegative", 0, "-1e-5000", "negative=False"),
        ("real", Fraction(1, 10**5000), 1j, "real=True"),
        ("integer", 2.0, "1/2", "integer=True"),
        ("complex", 3, mpmath.pi, "constant of mpmath"),
        ("complex", ".5", ".1p53", "read as a decimal"),
    ],
)
def test_a_value_that_changes_the_system_is_pointed_out(
    assumption: str, good: Any, bad: Any, doubt: str
) -> None:
    p = sp.Symbol("p", **{assumption: True})
    f = [(x - 1) * (y - p), y - 5]
    assert not polycert.certify(f, [[1, 5]], variables=[x, y], parameters={p: good}).warnings
    with pytest.warns(polycert.InputWarning, match=doubt):
        polycert.certify(f, [[1, 5]], variables=[x, y], parameters={"p": bad})
    with pytest.warns(polycert.InputWarning, match=doubt):
        polycert.sweep(f, [[1, 5]] * 3, [good, np.nan, bad], variables=[x, y], parameters=[p])


@pytest.mark.parametrize(
    "equation",
    [
        sp.erf(x),
        sp.conjugate(x) - 1,
        sp.Function("sin")(x),
        sp.Piecewise((x, x > 0), (1, True)),
        sp.Derivative(x**2, x),
        sp.Poly(x + 1, modulus=2),
        sp.Symbol("n", commutative=False) * x,
        x - sp.Symbol("x", positive=True),
        x - sp.Dummy("x"),
        x - sp.EulerGamma,
        x + sp.oo,
        x + sp.O(x**2),
        x > 1,
        sp.Ne(x, 1),
        x == 1,
        "x - 1",
        x - y,
    ],
)
def test_what_is_not_understood_is_refused(equation: Any) -> None:
    with pytest.raises(polycert.InputError, match=r"equation 2|neither"):
        polycert.certify([x - 1, equation], [1], variables=[x])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variables": None}, "in which order"),
        ({"variables": {x, y}}, "must be a list"),
        ({"variables": [x, x]}, "repeated"),
        ({"points": [1, 2]}, r"\[point\]"),
        ({"points": np.ones(2)}, "shape"),
        ({"points": np.ones((2, 3))}, "shape"),
        ({"points": np.ma.masked_equal([[1.0, 2.0]], 2)}, "masked"),
        ({"points": [[1, 2], [1]]}, "point 2: it has 1 coord"),
        ({"points": [[1, None]]}, "NoneType"),
        ({"points": [[1, True]]}, "bool"),
        ({"points": [[1, "two"]]}, "point 1: cannot read"),
        ({"points": [[1, "1/2i"]]}, "point 1: cannot read"),
        ({"points": [[1, "1 2j"]]}, "point 1: cannot read"),
        ({"points": [[1, a]]}, "not a number"),
        ({"parameters": {a: sp.sqrt(2)}}, "evalf"),
        ({"points": [{x: 1, a: 2}]}, "has values for"),
        ({"points": [namedtuple("Moved", "y z")(2, 1)]}, "has values for"),
        ({"points": np.array([[1, 2]], "m8[ns]")}, "timedelta64 is not a number"),
        ({"system": ["x +* y", "x"]}, "^equation 1: expected"),
        ({"system": ["(x\n+ a)", "x +* y"], "parameters": {a: 1}}, "^equation 2: expected"),
        ({"system": [x - sp.cbrt(-8), y]}, "^equation 1: only a positive"),
        ({"system": sp.groebner([x + 4, y + 3], x, y, modulus=5)}, "finite field"),
        ({"system": ["z = x - 1", "y - z"]}, "exactly one equation"),
        ({"system": [x - y]}, "too few equations"),
        ({"system": "variables: x, y\nparameters: a\nx - a\ny"}, "no values"),
        ({"system": "variables: x, y\nx\ny", "parameters": {a: 1}}, "no parameter a"),
        ({"square": [x, a]}, "square: "),
    ],
)
def test_bad_input(change: dict[str, Any], message: str) -> None:
    arguments = {"system": ELLIPSE, "points": [[1, 2]], "variables": [x, y], **change}
    with pytest.raises(polycert.InputError, match=message):
        polycert.certify(**arguments)


@pytest.mark.parametrize(
    "option",
    [
        {"algorithm": "newton"},
        {"algorithm": "liaison"},
        {"tolerance": -1},
        {"max_bits": "many"},
        {"where": "z > 0"},
        {"where": (x > 0) | (x < -1)},
        {"where": sp.Eq(x, 1)},
        {"where": sp.erf(x) < 1},
        {"where": sp.Symbol("x", positive=True) > 0},
        {"where": x != 0},
        {"where": x < sp.Symbol("pi")},
        {"certificate": 1},
        {"second_square": [x]},
    ],
)
def test_bad_options(option: dict[str, Any]) -> None:
    with pytest.raises(polycert.OptionError):
        polycert.certify(x - 1, [1], **option)


def test_points_that_are_not_finite_are_not_certified() -> None:
    points = [np.nan, mpmath.inf, Decimal("-Infinity"), np.longdouble("nan"), 0]
    status = polycert.certify(x, points).algorithms["krawczyk"].status
    assert (status == "certified").tolist() == [False] * 4 + [True]
