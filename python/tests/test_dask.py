"""Partitioned lists, beside one process."""

import itertools
import re
import signal
import subprocess
import sys
import warnings
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import polycert

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")
on_dask = pytest.importorskip("polycert.dask")

MANUAL = Path(__file__).parents[2] / "docs/clusters.md"
NO_DASHBOARD = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
XY = ["x", "y"]
GRID = ["x^6 - 2", "y^5 - 3"]


@pytest.fixture(autouse=True)
def one_thread() -> Iterator[None]:
    with dask.config.set(scheduler="synchronous"):
        yield


def roots(degree: int, constant: float) -> Any:
    return constant ** (1 / degree) * np.exp(2j * np.pi * np.arange(degree) / degree)


def product(*coordinates: Any) -> Any:
    return np.array(list(itertools.product(*coordinates)), complex)


def mixed(points: Any, seed: int, repeats: int = 20) -> Any:
    """The points and some repeats, blurred and shuffled."""
    random = np.random.default_rng(seed)
    rows = np.concatenate([points, random.choice(points, repeats)])
    return random.permutation(rows + 1e-9 * random.standard_normal(rows.shape))


def compare(system: Any, points: Any, size: int = 9, max_rows: int = 1000, **options: Any) -> Any:
    """Asserts that everything is as in one process, and returns the report."""
    options.setdefault("variables", XY)
    parts = [points[at : at + size] for at in range(0, len(points), size)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", polycert.InputWarning)
        expected = polycert.certify(system, points, **options)
        report = on_dask.certify(system, parts, max_rows=max_rows, **options)
    assert (report.answer, report.succeeded) == (expected.answer, expected.succeeded)
    for name in ["certified", "rejected", "pending", "distinct", "assumptions"]:
        assert getattr(report, name) == getattr(expected.best, name), name
    names = ["status", "duplicate_of", "real", "not_real", "positive"]
    for name, found in zip(names, dask.compute(*(getattr(report, name) for name in names))):
        assert found.tolist() == getattr(expected.best, name).tolist(), name
    for status in ["rejected", "pending"]:
        rows = np.flatnonzero(expected.best.status == status)
        assert getattr(report, f"{status}_rows").tolist() == rows.tolist()
    return report


@pytest.fixture
def grid() -> Any:
    return product(roots(6, 2), roots(5, 3))


@pytest.mark.parametrize("size", [2, 7, 100])
def test_duplicates_in_other_partitions_count_once(grid: Any, size: int) -> None:
    report = compare(GRID, mixed(grid, size), size, max_rows=0)
    assert str(report.answer) == "Exactly 30 solutions, all nonsingular: 2 real, 1 positive."


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"where": "x != 1"},
        {"where": "positive"},
        {"where": ["-2 < x < 0", "0 < y < 2"]},
        {"algorithm": "krawczyk", "count": True, "where": ["-2 < x < 2", "0 < y < 2"]},
        {"algorithm": "alpha"},
        {"algorithm": "krawczyk", "count": True, "relative": True},
        {"require": "complete"},
    ],
    ids=str,
)
@pytest.mark.parametrize("kept", [30, 17])
def test_lists_with_gaps_and_junk(grid: Any, kept: int, options: Any) -> None:
    random = np.random.default_rng(kept)
    junk = [[3, 1], [np.nan, 1], [1, np.inf], [1e12, 1e12], [0, 0], grid[0] + 3e-4]
    points = np.concatenate([mixed(random.permutation(grid)[:kept], kept, 8), junk])
    report = compare(GRID, random.permutation(points), **options)
    assert report.rejected >= 2 and report.pending >= 2


def test_the_text_names_the_rows_that_are_not_certified() -> None:
    points = np.array([1, 7, np.nan, *range(8, 21), -1])
    text = str(compare(["x^2 - 1"], points, 4, variables=["x"]))
    assert "Rejected: rows 2, 4, 5," in text and "14 and 2 more" in text
    assert "Pending: row 3\n    row 3: " in text


def test_conjugates_are_added_and_missing_solutions_counted(grid: Any) -> None:
    upper = grid[(grid.imag @ [1, 0.3]) > -1e-9]
    assert compare(GRID, mixed(upper, 1), max_rows=0).answer.added == 14
    options = {"algorithm": "krawczyk", "count": True}
    assert compare(GRID, mixed(upper[:-2], 1), max_rows=0, **options).answer.missing == 4
    # Close roots are sought beside each of these 14, whose repeats are not needed.
    assert compare(GRID, mixed(upper[:-2], 1), max_rows=14).answer.missing == 4


def test_completeness_by_mixed_volume_and_by_degree() -> None:
    points = np.array([[x, 1 / x] for x in roots(12, 2)])
    for f, bound in [
        (["x*y - 1", "x^12 - 2 + x*y - x^2*y^2"], "mixed volume"),
        (["x*y - 1", "x^12 - 2 + (x*y - 1)*(y^3 + 1)"], "degree"),
    ]:
        assert bound in compare(f, mixed(points, 2), max_rows=0).answer.because


def test_one_root_may_fill_every_partition(grid: Any) -> None:
    points = mixed(np.concatenate([grid, np.repeat(grid[:1], 2000, axis=0)]), 3)
    assert compare(GRID, points, 200, max_rows=0).distinct == 30


def test_roots_that_differ_only_in_signs_of_imaginary_parts_spread_out() -> None:
    names = [f"x{k}" for k in range(7)]
    points = mixed(product(*[[1j, -1j]] * 7), 4, 0)
    report = compare([f"{x}^2 + 1" for x in names], points, 16, max_rows=0, variables=names)
    assert report.answer.solutions == 128


@pytest.mark.parametrize("max_bits", [53, 4096])
def test_near_duplicates_in_other_partitions_get_more_bits(max_bits: int) -> None:
    gap = Fraction(1, 10**30)
    f = [f"(x - 1)*(x - 1 - {gap})*(x + 1)", "(y - 2)*(y - 3)*(y - 4)"]
    points = [[x, y] for x in [1, -1, 1 + gap, 1 + gap / 1000] for y in [2, 3, 4]]
    report = compare(f, points, 3, max_bits=max_bits)
    assert report.distinct == (9 if max_bits > 53 else 3)


def test_a_close_pair_that_was_listed_as_one_root_is_separated() -> None:
    f = ["(x - 1)*(x - 1 - 1/10^7)*(x + 1)*(x + 2)", "(y - 2)*(y + 3)"]
    points = product([1 - 1e-9, -1, -2, 1 - 2e-9], [2, -3])
    report = compare(f, points, 2)
    assert (report.distinct, report.answer.solutions) == (6, 8)


def test_close_roots_are_added_only_if_no_partition_has_them() -> None:
    names = ["x", *(f"y{k}" for k in range(12))]
    cluster = "(x^2 - (2 + 1/10^7)*x + 1 + 1/10^7)*(x - 1 - 1/10^6)"
    f = [f"{cluster}*(x + 3)*(x + 4)", *(f"{y}^2 - 1" for y in names[1:])]
    close, others = product([1, 1 + 1e-6], *[[1]] * 12), product([-3, -4], *[[1, -1]] * 12)
    assert compare(f, np.concatenate([others[:5], close]), 2, variables=names).answer.added == 1
    # This list is so long that only the ill-conditioned roots are looked at.
    points = np.concatenate([others, close])
    assert compare(f, points, 2000, max_rows=2, variables=names).answer.added == 1


def test_singular_rows_are_gathered_with_their_neighbours() -> None:
    f = ["(x^2 + 1)^2*(x^5 - 2)", "y^3 - 1"]
    points = product([1j, 1j + 1e-7, *roots(5, 2)], roots(3, 1))
    report = compare(f, mixed(points, 5, 0), 4, max_rows=6)
    assert (report.answer.singular, report.answer.complete) == (6, "all")
    assert [*report.multiplicities.values()] == [2] * 3 and not report.reasons
    with pytest.raises(polycert.OptionError, match="6 rows are needed in one process"):
        compare(f, points, max_rows=5)


def test_a_pending_row_beside_a_root_of_another_partition_is_not_rejected() -> None:
    f = ["(x - 1)*(x - 1 - 1/10^5)*(x + 1)*(x - 3)"]
    points = np.array([1, -1, 3, 1 + 1e-5, 1 + 5e-6, 1.0003])
    report = compare(f, points, 1, variables=["x"], max_bits=53)
    assert report.answer.complete == "all" and [*report.reasons] == [4]


def test_zero_coordinates_are_proved_with_their_galois_conjugates() -> None:
    # No equation vanishes with y, so only exact algebra shows that y is 0 where x^3 = 2.
    f = ["(x^3 - 2)*(x^2 - 5)", "y - x^3 + 2"]
    points = [[x, x**3 - 2] for x in [*roots(3, 2), 5**0.5, -(5**0.5)]]
    report = compare(f, mixed(np.array(points), 6, 3), 1, where="y != 0")
    assert (report.answer.solutions, report.answer.undecided.where) == (2, 0)
    subspace = mixed(product([0, 1, 2], roots(5, 3)), 7)
    assert compare(["x*(x - 1)*(x - 2)", GRID[1]], subspace, max_rows=0).answer.positive == 2


def test_functions_and_uncertain_constants(grid: Any) -> None:
    assert compare(["x^6 - 2.000", GRID[1]], mixed(grid, 8), rounded=True).answer.uncertain
    logarithms = product(2j * np.pi * np.arange(6), roots(5, 3))
    assert compare(["exp(x) - 1", GRID[1]], mixed(logarithms, 9)).answer.added == 25


def test_overdetermined_systems() -> None:
    g = ["(x^4 - 2)*(x - 3)", GRID[1]]
    f = [*g, "(x^4 - 2)*(x - y)"]
    points = mixed(np.concatenate([product([*roots(4, 2), 3], roots(5, 3)), [[7, 7]]]), 10)
    for options in [{"nonzero": ["x - 3"]}, {"link": ["x - 3"]}]:
        assert compare(f, points, square=g, max_rows=0, **options).answer.complete == "all"
        compare(f, points[:15], square=g, **options)
    redundant = [*g, f"({g[0]})*y + {g[1]}"]
    assert compare(redundant, points, square=g, nonzero=["1"]).answer.solutions == 25
    with pytest.raises(polycert.InputError, match="nothing is certified"):
        compare(f, points, square=g, nonzero=["x - 4"])
    with pytest.raises(polycert.OptionError, match="whole list in one process"):
        on_dask.certify(f, [points], variables=XY)


def test_a_rejection_shows_the_assumption_that_it_rests_on() -> None:
    # The point solves f. That g is no subsystem is beyond exact algebra.
    f, g = ["x^2 - pi", "y - 1", "x*y - x"], ["x^2 - exp(1)", "y - 1"]
    report = compare(f, np.array([[np.pi**0.5, 1]]), square=g, nonzero=["1"])
    assert report.rejected == 1 and not report.answer.assumptions
    assert "ASSUMED: every solution of f is a root of g" in repr(report)


def test_arrays_dataframes_and_delayed_partitions(grid: Any) -> None:
    points = mixed(grid, 11)
    expected = polycert.certify(GRID, points, variables=XY).answer
    array = da.from_array(points, chunks=(20, 1))
    forms = [array, [dask.delayed(points[:5]), points[:0], points[5:].tolist()]]
    forms.append(da.from_array(points, chunks=(20, 2))[da.ones(50, dtype=bool, chunks=20)])
    for form in forms:
        assert on_dask.certify(GRID, form, variables=XY).answer == expected
    with pytest.warns(polycert.InputWarning, match="holds no points"):
        assert on_dask.certify(GRID, [], variables=XY).answer.missing == 30
    frames, pd = pytest.importorskip("dask.dataframe"), pytest.importorskip("pandas")
    frame = pd.DataFrame({"y": points[:, 1], "path": 1, "x": points[:, 0]})
    assert on_dask.certify(GRID, frames.from_pandas(frame, 3), variables=XY).answer == expected


def test_integers_beside_doubles_lose_no_digit() -> None:
    big = 2**60
    parts = [np.array([big + 1]), np.array([float(big)]), np.array([big + 1])]
    report = on_dask.certify([f"(x - {big})*(x - {big + 1})"], parts, variables=["x"])
    assert report.duplicate_of.compute().tolist() == [-1, -1, 0]


def test_bad_input_is_refused(grid: Any) -> None:
    fresh = (grid + 1e-9 * k for k in itertools.count())
    changing = dask.delayed(lambda: next(fresh))()
    for points, cause in [
        (grid, "must be a Dask array"),
        ([grid, grid[:, :1]], "partition 2: point 1"),
        ([[["a", 1]]], "partition 1: point 1"),
        ([changing], "changed between two passes"),
    ]:
        with pytest.raises(polycert.InputError, match=cause):
            on_dask.certify(GRID, points, variables=XY)
    with pytest.raises(polycert.OptionError, match="one algorithm"):
        on_dask.certify(GRID, [grid], variables=XY, algorithm="all")
    with pytest.warns(polycert.InputWarning, match="order"):
        on_dask.certify(GRID, [grid[:, ::-1]], variables=XY)


@pytest.mark.parametrize("places", [1, 3, 4, 11])
def test_a_shuffle_in_stages_keeps_the_order(places: int, monkeypatch: pytest.MonkeyPatch) -> None:
    module = pytest.importorskip("polycert.dask._shuffle")
    monkeypatch.setattr(module, "FAN", 3)
    to = np.random.default_rng(places).integers(places, size=70)
    runs = np.array_split(np.arange(70), 7)
    tables = [dask.delayed({"to": to[run], "index": run}) for run in runs]
    found = [
        table["index"].tolist() for table in dask.compute(*module.shuffle(tables, range(places)))
    ]
    assert found == [np.flatnonzero(to == place).tolist() for place in range(places)]


def test_the_package_needs_no_dask() -> None:
    script = "import sys; sys.modules['dask'] = None; import polycert; import polycert.dask"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert b"polycert.dask needs Dask" in done.stderr


def examples() -> list[str]:
    return re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)


def test_the_manual_runs_on_a_cluster() -> None:
    distributed = pytest.importorskip("distributed")
    names: dict[str, Any] = {}
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_kwargs=NO_DASHBOARD,
    )
    with cluster, distributed.Client(cluster) as client, dask.config.set(scheduler=client):
        exec("\n".join(text for text in examples() if "SLURM" not in text), names)  # noqa: S102
    assert names["report"].answer.statement in MANUAL.read_text(encoding="utf-8")


def test_the_manual_s_slurm_job(monkeypatch: pytest.MonkeyPatch) -> None:
    """The job's script is written, and nothing is submitted."""
    # Importing it replaces the handler of Ctrl-C.
    handler = signal.getsignal(signal.SIGINT)
    jobqueue = pytest.importorskip("dask_jobqueue")
    signal.signal(signal.SIGINT, handler)
    local = {"host": "127.0.0.1", **NO_DASHBOARD}
    monkeypatch.setattr(
        jobqueue, "SLURMCluster", partial(jobqueue.SLURMCluster, scheduler_options=local)
    )
    names: dict[str, Any] = {}
    (example,) = [text for text in examples() if "SLURM" in text]
    exec(example.partition("cluster.scale")[0], names)  # noqa: S102
    with names["cluster"] as cluster:
        script = cluster.job_script()
    assert "--cpus-per-task=16" in script and "--nthreads 1 --memory-limit 2.00GiB" in script


def test_a_sweep_points_out_a_value_that_contradicts_its_symbol() -> None:
    sympy = pytest.importorskip("sympy")
    x, p = sympy.Symbol("x"), sympy.Symbol("p", positive=True)
    values = [np.array([2.0]), np.array([-2.0])]
    with pytest.warns(polycert.InputWarning, match="positive=True"):
        on_dask.sweep([x - sympy.sqrt(p**2)], values, values, variables=[x], parameters=[p])
