"""What the functions return."""

import pickle
import re
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

import polycert

x, y = sp.symbols("x y")
G = [y - 2 * x, (x - 1) * (x - 2) * (x - 3)]
F = [*G, (x - 1) * (x - 2) * (x - 4)]


@pytest.fixture
def report() -> polycert.Report:
    return polycert.certify(x**4 - 1, [1, -1, 1j, 1.000001, 5], certificate=True)


def test_arrays(report: polycert.Report) -> None:
    verdicts, solutions = report.algorithms["krawczyk"], report.solutions
    assert report.best is verdicts
    assert verdicts.status.tolist() == ["certified"] * 4 + ["rejected"]
    assert verdicts.duplicate_of.tolist() == [-1, -1, -1, 0, -1]
    assert np.isnan(verdicts.centres[:, 0]).tolist() == [False] * 4 + [True]
    assert solutions.row.tolist() == [0, 1, 2, -1]
    assert (abs(solutions.centres.T - [1, -1, 1j, -1j]) <= solutions.radii.T).all()
    assert solutions.real.tolist() == (~solutions.not_real).tolist() == [True, True, False, False]
    assert solutions.positive.tolist() == [True, False, False, False]


def test_solutions_show_their_coordinates(report: polycert.Report) -> None:
    lines = ["x ≈ 1  (positive)", "x ≈ -1  (real)", "x ≈ 1j", "x ≈ -1j>"]
    assert repr(report.solutions).split("\n  ")[1:] == lines
    wide = polycert.certify(["x - (1.2345678 +/- 0.0001)"], [1.2345678], variables=["x"])
    assert "x ≈ 1.235 " in repr(wide.solutions)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-25, 1e-50])
def test_discs_of_doubles_hold_the_root_at_each_precision(tolerance: float) -> None:
    solutions = polycert.certify(3 * x - 1, [Fraction(1, 3)], tolerance=tolerance).solutions
    centre, radius = solutions.centres[0, 0], solutions.radii[0, 0]
    assert abs(Fraction(centre.real) - Fraction(1, 3)) <= Fraction(radius) < 1e-12


def test_a_multiple_solution() -> None:
    report = polycert.certify((x - 1) ** 2 * (x + 2), [1, -2])
    solutions = report.solutions
    assert sorted(zip(solutions.row, solutions.multiplicity, strict=True)) == [(0, 2), (1, 1)]
    assert (abs(solutions.centres[:, 0] - np.array([1, -2])[solutions.row]) < 1e-9).all()
    assert (report.answer.with_multiplicity, report.answer.complete) == (3, "all")


@pytest.mark.filterwarnings("ignore:the list holds no points")
def test_a_region_needs_no_points() -> None:
    report = polycert.certify(x**2 - 2, where="0 <= x <= 2")
    assert report.solutions.row.tolist() == [-1]
    assert all(len(verdicts) == 0 for verdicts in report.algorithms.values())


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("excess", {"excess": "groebner"}),
        ("exclusion", {"nonzero": [x - 3]}),
        ("liaison", {"link": [y - 2 * x, x - 3]}),
        (
            "two-squares",
            {
                "second_square": "variables: y, x\ny - 2*x\n(x-1)*(x-2)*(x-4)",
                "second_points": [[1, 2], [2, 4], [4, 8]],
                "square_roots": 3,
                "solutions": 2,
            },
        ),
    ],
)
def test_overdetermined(name: str, options: dict[str, Any]) -> None:
    report = polycert.certify(F, [[1, 2], [2, 4], [3, 6]], variables=[x, y], square=G, **options)
    assert report.algorithms[name].status.tolist() == ["certified", "certified", "rejected"]


def test_counts_and_subsystems() -> None:
    g, _ = polycert.square_up(F, variables=[x, y])
    assert polycert.count(F, square=g).solutions == 2
    counts = polycert.count([x * y - 1, x * y + x - 3])
    assert (counts.solutions, counts.bezout, counts.mixed_volume) == (1, 4, 1)
    assert "exactly 1" in str(counts)
    assert polycert.count([x - y, x**2 - y**2]).infinite


def test_certificates(report: polycert.Report) -> None:
    assert report.certificate is not None
    checked = polycert.verify(report.certificate, x**4 - 1)
    assert checked and checked.answer and checked.answer.solutions == 4
    assert not polycert.verify(report.certificate, x**4 - 2)
    assert not polycert.verify(report.certificate.replace(b"x^4", b"x^6"))
    with pytest.raises(polycert.InputError):
        polycert.verify(b"{}")


def test_pickling(report: polycert.Report) -> None:
    copy = pickle.loads(pickle.dumps(report))
    for name in ["answer", "enclosures", "certificate", "json", "csv", "system"]:
        assert getattr(copy, name) == getattr(report, name)
    assert (str(copy), copy._repr_html_()) == (str(report), report._repr_html_())
    assert np.array_equal(copy.solutions.centres, report.solutions.centres)


def test_the_notebook_table_keeps_names_as_text() -> None:
    page = polycert.certify(sp.Symbol("<b>") ** 2 - 2, [2**0.5])._repr_html_()
    assert "<td>1.414213562</td>" in page and "&lt;b&gt;" in page and "<b>" not in page


def test_plots(report: polycert.Report) -> None:
    def drawn(*variables: Any) -> dict[Any, Any]:
        ax = report.plot(*variables, ax=Figure().add_subplot())
        return {c.get_label(): np.round(c.get_offsets()).tolist() for c in ax.collections}

    assert drawn() == {"positive": [[1, 0]], "other real": [[-1, 0]], "not real": [[0, 1], [0, -1]]}
    assert drawn(x, "x") == {"positive": [[1, 1]], "other real": [[-1, -1]]}
    with pytest.raises(polycert.OptionError):
        drawn(y)


def test_the_manual_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names: dict[str, Any] = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)  # noqa: S102
    assert names["report"].answer.statement in manual
