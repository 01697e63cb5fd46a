"""Systems, points and certificates that are given as paths."""

import pickle
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
import sympy as sp

import polycert

FIXTURES = Path(__file__).parents[2] / "fixtures"
x, y = sp.symbols("x y")


@pytest.fixture(autouse=True)
def files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("f.txt").write_text("variables: x, y\nx^2 - 4\ny - 3\n")
    Path("points.csv").write_text("y,x\n3,2\n3,-2\n")


@pytest.mark.parametrize("kind", [str, Path])
def test_a_header_is_matched_to_any_system(kind: type) -> None:
    for system, variables in [(kind("f.txt"), None), ([x**2 - 4, y - 3], [x, y])]:
        report = polycert.certify(system, kind("points.csv"), variables=variables)
        assert report.solutions.centres.round().tolist() == [[2, 3], [-2, 3]]
    report = polycert.certify(kind("f.txt"), kind("points.csv"), variables=[y, x])
    assert report.solutions.centres.round().tolist() == [[3, 2], [3, -2]]
    assert polycert.count(kind("f.txt")).solutions == 2


def test_a_run_gives_the_system_and_the_points() -> None:
    run = FIXTURES / "julia/ellipse-hyperbola"
    assert polycert.certify(run).best.certified == 4
    with pytest.raises(polycert.InputError, match="leave variables out"):
        polycert.certify(run, variables=["x₂", "x₁"])
    g = FIXTURES / "paper/quartics/g"
    assert (
        polycert.certify(g).best.certified == polycert.certify(g / "input", g).best.certified == 16
    )
    Path("both.json").write_text(
        '{"format": "polycert-input", "version": 1, "variables": ["x"], "parameters": ["a"],'
        '"equations": ["x - a"], "points": [[2]]}'
    )
    assert polycert.certify("both.json", parameters={"a": 2}).best.certified == 1


def test_a_sweep_from_a_table() -> None:
    Path("sweep.csv").write_text("a,x\n0.1,0.1\n2,2\n0.1+2j,0.1+2j\n1j,1j\n2.0,2\n")
    sweep = polycert.sweep(["x - a"], "sweep.csv", variables=["x"], parameters=["a"])
    assert sweep.values[:, 0].tolist() == [Fraction(1, 10), 2.0, "0.1+2*i", 1j]
    assert sweep.complete.all() and sweep.real.tolist() == [1, 1, 0, 0]


def test_certificates() -> None:
    report = polycert.certify("f.txt", "points.csv", certificate="proof.json")
    assert Path("proof.json").read_bytes() == report.certificate
    assert polycert.verify("proof.json", Path("f.txt"))
    assert not polycert.verify(Path("proof.json"), [x**2 - 4, y - 2])
    with pytest.raises(polycert.OptionError, match="would replace"):
        polycert.certify("f.txt", "points.csv", certificate=Path("./points.csv"))
    with pytest.raises(polycert.InputError, match="cannot read"):
        polycert.verify("absent.json")


@pytest.mark.parametrize(
    ("system", "points"),
    [("absent.txt", [[2, 3]]), (Path("absent.txt"), [[2, 3]]), ("f.txt", "absent.txt")],
)
def test_a_missing_file_is_named(system: Any, points: Any) -> None:
    with pytest.raises(polycert.InputError, match="absent.txt"):
        polycert.certify(system, points)


def test_a_worker_needs_no_file() -> None:
    Path("f.txt").write_text("variables: x\nparameters: a\nx - a*(2 +/- 0.1)\n")
    system, _ = polycert._native.load("f.txt", None, None, None, False, True)
    Path("f.txt").unlink()
    assert pickle.loads(pickle.dumps(system)).text() == system.text()
