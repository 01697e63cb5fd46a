"""Finding the solutions."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sympy as sp

import polycert

x, y, a, b = sp.symbols("x y a b")
F = [x**2 + y**2 - 5, x * y - 2]
CUBIC = [x**3 - a * x + b]
# A double root, and values that come again in another spelling.
VALUES = [[1, 6], [3, 2], [1.0, "6"], [7, 6], [Fraction(1, 3), 0], [3, 2]]
FIRST_ROWS, REAL = [0, 1, 3, 4], [1, 2, 3, 3]


def found(report: polycert.Report) -> list[Any]:
    return sorted(report.solutions.centres.real.round().tolist())


def test_a_system_is_solved_and_proved() -> None:
    report = polycert.solve(F, certificate=True)
    assert (report.variables, report.succeeded, report.warnings) == (["x", "y"], True, [])
    assert found(report) == [[-2, -1], [-1, -2], [1, 2], [2, 1]]
    checked = polycert.verify(report.certificate, F)
    assert checked and checked.answer.complete == "all"
    assert found(polycert.solve(F, [y, x], where=[x > y, "positive"])) == [[1, 2]]
    assert found(polycert.solve(x**2 - 9, x)) == [[-3], [3]]
    assert found(polycert.solve(["x^2 - a"], ["x"], parameters={"a": 4})) == [[-2], [2]]


def test_an_overdetermined_system_and_its_own_subsystem() -> None:
    f = [*F, (x - 1) * (x - 2)]
    assert found(polycert.solve(f)) == [[1, 2], [2, 1]]
    report = polycert.solve(f, square=F, nonzero=[(x + 1) * (x + 2)])
    assert found(report) == [[1, 2], [2, 1]] and report.algorithms["exclusion"].rejected == 2


def test_functions_need_a_region() -> None:
    assert found(polycert.solve(sp.sin(x), where=(x > 1) & (x < 7))) == [[3], [6]]
    assert not polycert.solve(sp.sin(x)).succeeded


def test_a_list_is_finished_only_if_that_is_asked() -> None:
    assert polycert.certify(F, [[1, 2]], variables=[x, y]).answer.solutions == 1
    report = polycert.certify(F, [[1, 2]], variables=[x, y], find=True)
    assert report.solutions.row.tolist() == [0, -1, -1, -1] and report.answer.complete == "all"
    sweep = polycert.sweep(CUBIC, [1], [[7, 6]], parameters=[a, b], find=True)
    assert sweep.real.tolist() == [3]


def test_values_alone_are_solved_as_a_sweep(tmp_path: Path) -> None:
    table = tmp_path / "values.csv"
    table.write_text("b,a\n" + "".join(f"{q},{p}\n" for p, q in VALUES))
    columns = {b: [row[1] for row in VALUES], a: [row[0] for row in VALUES]}
    for sweep in [
        polycert.sweep(CUBIC, values=VALUES, parameters=[a, b]),
        polycert.sweep(CUBIC, values=table, parameters=[a, b]),
        polycert.solve(CUBIC, parameters=columns),
        polycert.solve("variables: x\nparameters: a, b\nx^3 - a*x + b", parameters=columns),
    ]:
        assert (sweep.first_row.tolist(), sweep.real.tolist()) == (FIRST_ROWS, REAL)
        assert sweep.values[:, sweep.parameters.index("a")].tolist() == [1, 3, 7, Fraction(1, 3)]
        assert sweep.complete.all()
    assert polycert.solve(CUBIC, parameters={a: range(1, 9, 6), b: 6}).real.tolist() == [1, 3]
    with pytest.raises(polycert.OptionError, match="for one system"):
        polycert.solve(CUBIC, parameters=columns, certificate=True)
    with pytest.raises(polycert.InputError, match="give the points, or the values"):
        polycert.sweep(CUBIC, parameters=[a, b])


def test_instances_with_no_solution_or_no_value_keep_their_rows() -> None:
    sweep = polycert.sweep(a * x - 1, values=[0, np.nan, 0, 2], parameters=[a])
    assert sweep.first_row.tolist() == [0, 1, 3] and sweep.solutions.tolist() == [0, 0, 1]
    assert sweep.failed.tolist() == [False, True, False]
    assert len(polycert.sweep(a * x - 1, values=[], parameters=[a])) == 0


@pytest.mark.parametrize("size", [1, 4])
def test_dask_solves_as_one_process_does(size: int) -> None:
    module = pytest.importorskip("polycert.dask")
    parts = [VALUES[at : at + size] for at in range(0, len(VALUES), size)]
    with pytest.importorskip("dask").config.set(scheduler="synchronous"):
        sweep = module.sweep(CUBIC, values=parts, parameters=[a, b])
    expected = polycert.sweep(CUBIC, values=VALUES, parameters=[a, b])
    assert (sweep.first_row.tolist(), sweep.answers) == (FIRST_ROWS, expected.answers)
    assert sweep.values.tolist() == expected.values.tolist() and sweep.succeeded
