"""The command's options, in memory."""

import inspect
import pickle

import pytest
import sympy as sp

import polycert

x, y = sp.symbols("x y")
F, G = [(x**2 - 2) * (x - 1), (x**2 - 2) * (x + 1)], [(x**2 - 2) * (x - 1)]


def test_rounded_decimals_stand_for_intervals() -> None:
    f = ["x^2 - 4.00"]
    report = polycert.certify(f, [2, -2], variables=["x"], rounded=True, certificate=True)
    assert report.answer.uncertain and report.answer.complete == "all"
    assert abs(report.solutions.centres[0, 0] - 4.004**0.5) < report.solutions.radii[0, 0]
    assert polycert.verify(report.certificate, f, variables=["x"], rounded=True)
    assert not polycert.verify(report.certificate, f, variables=["x"])
    assert polycert.certify("variables: x\nx - 2.0", [2], rounded=True).answer.uncertain
    with pytest.raises(polycert.OptionError, match="as text"):
        polycert.certify([x**2 - 4.0], [2], rounded=True)
    with pytest.raises(polycert.InputError, match="rounded=True needs"):
        polycert.certify("R = CC[x]\n{x^2 - 4.00}", [2], rounded=True)


def test_a_script_s_system_is_chosen_by_name() -> None:
    script = "R = QQ[x]\nF = {x^2 - 1}\nG = {x^3 - 1}\n"
    assert polycert.count(script, format="macaulay2", system_name="G").solutions == 3
    with pytest.raises(polycert.OptionError, match="one string"):
        polycert.count([x - 1], system_name="G")


def test_counts_are_chosen_by_name() -> None:
    counts = polycert.count([x * y - 1, x * y + x - 3], bound="mixed-volume", groups=[[y]])
    assert (counts.mixed_volume, counts.solutions, counts.succeeded) == (1, None, True)
    assert '"groups":[["y"],["x"]]' in counts.json
    assert polycert.count(F, square=G, excess="groebner").excess == {"groebner": 1}
    assert not polycert.count([sp.exp(x) - 2], bound="degree").succeeded
    for bad in [{"bound": "best"}, {"groups": ["x"]}, {"groups": [["z"]]}, {"excess": "1"}]:
        with pytest.raises(polycert.OptionError):
            polycert.count(F, square=G, **bad)


def test_texts() -> None:
    report = polycert.certify(F, [2**0.5, -(2**0.5)], describe=True, name="two", certificate=True)
    assert "two" in str(report)
    assert str(polycert.verify(report.certificate)).startswith("The certificate is valid")
    assert "-1.414" in report.table() and "-1.414" not in report.table("positive")
    assert "tabular" in report.table(form="latex")
    with pytest.raises(polycert.OptionError):
        report.table("some")
    with pytest.raises(polycert.Error, match="pickled"):
        pickle.loads(pickle.dumps(report)).table()
    assert "variable_group" in polycert.square_up(F, solver="bertini")[0]


def test_messages_spell_keywords() -> None:
    with pytest.raises(polycert.OptionError, match="^`max_bits` must"):
        polycert.certify(x - 1, [1], max_bits=1)
    report = polycert.certify([(x - 1) ** 2 * (x - 2) * (x - 3)], [1, 2], algorithm="krawczyk")
    assert "algorithm='multiple'" in report.best.next_step[0]
    assert "--" not in str(report) + report.answer.next_step
    with pytest.warns(polycert.InputWarning, match="`tolerance`") as caught:
        polycert.certify(x - 1, [7])
    assert caught[0].filename == __file__


def test_each_function_shows_its_keywords_and_takes_no_other() -> None:
    assert inspect.signature(polycert.certify).parameters["describe"].default is False
    for keyword in ["describe", "output", "sweep"]:
        with pytest.raises(TypeError, match=keyword):
            polycert.sweep(x - y, [1], [1], parameters=[y], **{keyword: True})
