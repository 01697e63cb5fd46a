"""Sweeps, in one process and on Dask."""

import pickle
import warnings
from collections import namedtuple
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

import polycert

x, a, b = sp.symbols("x a b")
CUBIC = [x**3 - a * x + b]
NAMES = {"variables": [x], "parameters": [a, b]}
# One conjugate is left out, then comes a double root, and the last instance lacks two roots.
POINTS = [-2, 1 + 2**0.5 * 1j, -2, 1, -3, 1, 2, 1]
VALUES = [[1, 6]] * 2 + [[3, 2]] * 2 + [[7, 6]] * 3 + [[13, 12]]
ARRAYS = ["values", "first_row", "solutions", "real", "positive", "complete", "real_exact"]
ARRAYS += ["positive_exact", "assumed", "failed"]


@pytest.fixture(scope="module")
def cubic() -> polycert.Sweep:
    return polycert.sweep(CUBIC, POINTS, VALUES, **NAMES)


def assert_same(one: polycert.Sweep, other: polycert.Sweep) -> None:
    for name in ["answers", "answer", "summary", "succeeded", "parameters"]:
        assert getattr(one, name) == getattr(other, name), name
    for name in ARRAYS:
        assert getattr(one, name).tolist() == getattr(other, name).tolist(), name


def test_each_instance_has_its_answer(cubic: polycert.Sweep) -> None:
    assert cubic.values.tolist() == [[1, 6], [3, 2], [7, 6], [13, 12]]
    assert cubic.values.dtype == float and cubic.first_row.tolist() == [0, 2, 4, 7]
    assert cubic.solutions.tolist() == [3, 2, 3, 1] and cubic.real.tolist() == [1, 2, 3, 1]
    assert cubic.positive.tolist() == [0, 1, 2, 1]
    assert cubic.complete.tolist() == [True, True, True, False]
    assert (cubic.answers[1].with_multiplicity, cubic.answers[3].missing) == (3, 2)
    assert cubic.summary[-1] == polycert.Class(1, 1, 1, 1, False, False, False, False)
    assert cubic.instance_of_row.tolist() == [0, 0, 1, 1, 2, 2, 2, 3]
    own = cubic.report.solutions.centres[cubic.instance_of_solution == 2, 0]
    assert sorted(np.round(own.real)) == [-3, 1, 2]


def test_tables_in_other_forms(cubic: polycert.Sweep) -> None:
    columns = {"b": [row[1] for row in VALUES], x: POINTS, "a": np.array(VALUES)[:, 0], 0: []}
    assert_same(polycert.sweep(CUBIC, columns, parameters=[a, b]), cubic)
    rows = [[point, *row] for point, row in zip(POINTS, VALUES)]
    text = "variables: x\nparameters: b, a\nx^3 - a*x + b"
    assert_same(polycert.sweep(text, rows, parameters=["a", "b"]), cubic)
    assert polycert.sweep(text, columns).parameters == ["b", "a"]
    del columns[0]
    frame = pytest.importorskip("pandas").DataFrame(columns)
    assert_same(polycert.sweep(CUBIC, frame, **NAMES), cubic)


class Frame:
    """A dataframe that iterates over its columns, as that of Polars does."""

    def __init__(self, **columns: list[int]) -> None:
        self.columns, self.data = list(columns), columns

    def __getitem__(self, name: str) -> list[int]:
        return self.data[name]

    def __iter__(self) -> Any:
        return iter(self.data.values())


def test_named_values_go_by_their_names() -> None:
    row = namedtuple("row", "b a")
    for values in [Frame(b=[6, 12], a=[7, 13]), [row(6, 7), row(12, 13)]]:
        assert polycert.sweep(CUBIC, [1, 1], values, **NAMES).values.tolist() == [[7, 6], [13, 12]]
    assert polycert.certify([x - 1, a - 2], Frame(x=[1, 1], a=[2, 2])).best.certified == 2


def test_columns_of_pandas() -> None:
    frame = pytest.importorskip("pandas").DataFrame({"x": [2.0**62], "a": [2**62 + 1]})
    sweep = polycert.sweep(x - a, frame["x"], frame["a"], parameters=[a], relative=True)
    assert sweep.values.tolist() == [[2**62 + 1]] and sweep.complete.all()
    assert polycert.certify(x - 2**62, frame).best.certified == 1


def test_a_double_is_shown_with_its_fewest_digits_but_saved_with_all() -> None:
    values = np.linspace(0.1, 0.5, 5)
    sweep = polycert.sweep(x - a, values, values, parameters=[a])
    assert "1: a = 0.1\n" in str(sweep) and " 0.30000000000000004 " in sweep.report.table()
    assert "0.1000000000000000055511151231257827" in sweep.report.csv


def test_a_value_is_never_rounded() -> None:
    assert polycert.sweep(x**2 - a, [sp.sqrt(2)], [2], parameters=[a]).real.tolist() == [1]
    with pytest.raises(polycert.InputError, match="evalf"):
        polycert.sweep(x - a, [1.41421], [sp.sqrt(2)], parameters=[a])


def test_times_and_missing_parameters_are_refused() -> None:
    with pytest.raises(polycert.InputError, match="datetime64"):
        polycert.sweep(x - a, [1], np.array([1], "M8[ns]"), parameters=[a])
    with pytest.raises(polycert.InputError, match=r"\['b'\] have no values"):
        polycert.sweep("variables: x\nparameters: a, b\nx - a*b", [1], [1], parameters=[a])


def test_no_two_counts_have_one_colour() -> None:
    # Instance n lists n of the roots, and nothing bounds their number.
    rows = [[k / n, n] for n in range(1, 13) for k in range(n)]
    sweep = polycert.sweep(sp.sin(sp.pi * a * x), rows, parameters=[a])
    marks = sweep.plot(ax=Figure().add_subplot()).collections
    assert len({tuple(each.get_facecolor()[0]) for each in marks}) == 12


def test_values_are_compared_exactly_and_one_bad_instance_stops_no_other() -> None:
    values = [0.5, "1/2", Fraction(1, 10), 0.1, 0, 2**60 + 1, 2.0**60]
    points = [2, 2, 10, 10, 1, 2.0**-60, 2.0**-60]
    found = polycert.sweep([x - 1 / a], points, values, parameters=[a])
    assert found.first_row.tolist() == [0, 2, 3, 4, 5, 6] and found.values[1, 0] == Fraction(1, 10)
    assert found.failed.tolist() == (~found.complete).tolist() == [k == 3 for k in range(6)]
    labels = [each.get_label() for each in found.plot(ax=Figure().add_subplot()).collections]
    assert labels == ["1 real", "failed"]


@pytest.mark.parametrize(
    ("points", "values", "parameters", "cause"),
    [
        (POINTS, VALUES[1:], [a, b], "8 points, but 7 rows"),
        (POINTS, POINTS, [a, b], "values: point 1"),
        (POINTS, VALUES, {a: 1, b: 2}, "must be a list"),
        (POINTS, VALUES, [a, a, b], "repeated"),
        ({"x": POINTS, "a": POINTS}, None, [a, b], "0 columns are named b"),
        ({"x": POINTS, "a": POINTS, "b": [1]}, None, [a, b], "one number for each row"),
    ],
)
def test_bad_tables_are_refused(points: Any, values: Any, parameters: Any, cause: str) -> None:
    with pytest.raises(polycert.InputError, match=cause):
        polycert.sweep(CUBIC, points, values, variables=[x], parameters=parameters)


def test_pickling_the_table_and_the_plots(cubic: polycert.Sweep) -> None:
    def drawn(*parameters: Any) -> dict[Any, Any]:
        ax = copy.plot(*parameters, ax=Figure().add_subplot())
        return {each.get_label(): each.get_offsets().tolist() for each in ax.collections}

    copy = pickle.loads(pickle.dumps(cubic))
    assert_same(copy, cubic)
    assert copy.report.best.certified == 7 and "first instance" in str(copy)
    assert "<td>1</td><td>≥1</td><td>≥1</td><td>≥1</td>" in copy._repr_html_()
    places = {"1 real": [[1, 6]], "≥1 real": [[13, 12]], "2 real": [[3, 2]], "3 real": [[7, 6]]}
    assert drawn() == places and drawn(b)["3 real"] == [[6, 3]]
    with pytest.raises(polycert.OptionError):
        drawn(x)
    ax = copy.plot(a, ax=Figure().add_subplot())
    assert all(tick == round(tick) for tick in ax.get_yticks())
    assert ax.get_legend().get_window_extent().x0 >= ax.get_window_extent().x1


def on_dask(system: Any, table: Any, size: int, **options: Any) -> polycert.Sweep:
    """Asserts that everything is as in one process."""
    module = pytest.importorskip("polycert.dask")
    parts = [table[at : at + size] for at in range(0, len(table), size)]
    with pytest.importorskip("dask").config.set(scheduler="synchronous"), warnings.catch_warnings():
        warnings.simplefilter("ignore", polycert.InputWarning)
        found = module.sweep(system, parts, **options)
        assert_same(found, polycert.sweep(system, table, **options))
    return found


@pytest.mark.parametrize("options", [{}, {"where": "positive"}, {"require": 3}], ids=str)
def test_dask_gives_the_answers_of_one_process(options: Any) -> None:
    rows = [[point, *row] for point, row in zip(POINTS, VALUES)]
    rows += [[root, p, q] for p in range(5) for q in (0.5, 1) for root in np.roots([1, 0, -p, q])]
    rows += [[np.nan, 2, 7], [5, 1, 6], [-2, "1.0", Fraction(6)]]
    order = np.random.default_rng(1).permutation(len(rows))
    found = on_dask(CUBIC, [rows[k] for k in order], 6, **NAMES, **options)
    assert len(found) == 15 and found.answer.statement in str(found)


def test_dask_shares_the_limits_of_one_process_among_its_parts() -> None:
    # No bound applies where a is 0. No part has 1000 such instances, but the sweep has.
    values = np.arange(1.0, 1002.0)
    table = np.column_stack([1 / values, 0 * values, values])
    assert not on_dask([a * x**2 + b * x - 1], table, 300, **NAMES).complete.any()
    assert on_dask([a * x**2 + b * x - 1], table[:20], 6, **NAMES).complete.all()


def test_overdetermined_sweeps_on_dask() -> None:
    g, names = [(x**2 - a) * (x - 9)], {"variables": [x], "parameters": [a]}
    f = [*g, (x**2 - a) * (x + 9)]
    table = np.array([[root, k * k] for k in range(1, 7) for root in (k, -k, 9)])
    assert on_dask(f, table, 5, square=g, nonzero=[x - 9], **names).complete.all()
    assert on_dask(f, table, 5, algorithm=["exact", "multiple"], count=True, **names).complete.all()
    with pytest.raises(polycert.OptionError, match="exact cannot"):
        on_dask(f, table, 5, **names)
    empty = on_dask(g, table[:0], 5, require=0, **names)
    assert (len(empty), empty.succeeded) == (0, False)


def test_dask_warns_of_the_whole_sweep() -> None:
    g, names = [(x - a) * (x - 9)], {"variables": [x], "parameters": [a]}
    table = np.array([[root, k] for k in range(1, 9) for root in (k, 9)])
    wrong = [x - 9 + (a - 5) * (a - 6) * (a - 7)]
    found = on_dask([*g, (x - a) * (x + 9)], table, 2, square=g, nonzero=wrong, **names)
    assert len(found.warnings) == 1 and "refuted in instances 1-4, 8," in found.warnings[0]
    junk = np.array([[20, k] for k in range(1, 9)])
    assert "every point is rejected" in on_dask(g, junk, 1, **names).warnings[0]
    assert not on_dask(g, np.concatenate([junk, table[:1]]), 1, **names).warnings


def test_dask_arrays_of_points_and_values(cubic: polycert.Sweep) -> None:
    module, da = pytest.importorskip("polycert.dask"), pytest.importorskip("dask.array")
    points, values = (da.from_array(np.array(each), chunks=3) for each in (POINTS, VALUES))
    assert_same(module.sweep(CUBIC, points, values, **NAMES), cubic)
    with pytest.raises(polycert.InputError, match="3 partitions, but the values 1"):
        module.sweep(CUBIC, points, values.rechunk(-1), **NAMES)
