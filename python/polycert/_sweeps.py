"""The table of a sweep, and what is proved of its instances."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _display, _native, _points
from ._calls import Problem
from ._errors import Error, InputError
from ._results import Answer, Report, answer_from
from ._systems import Reader, plain, quoted
from ._words import spelled

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


class Run(NamedTuple):
    """A sweep's report and instances, and the number and the values of the first row of each."""

    report: _native.Report
    instances: _native._Instances
    first_rows: NDArray[np.int64]
    values: NDArray[Any]


def certified(problem: Problem, reader: Reader, points: Any, values: Any) -> Run:
    f, others, options = problem
    names = f.variables + f.parameters
    if values is not None:
        points = side_by_side(_points.as_array(points, f.variables), as_values(values, f))
    elif not isinstance(points, str | os.PathLike):
        points = _points.as_array(points, names)
    listed = _points.of(points, f, reader)
    report = _native.certify(f, listed, others, None, options, False)
    instances, first = instances_of(report)
    rows = read_rows(listed, first, names) if isinstance(listed, _native.Points) else points[first]
    return Run(report, instances, first, rows[:, len(f.variables) :])


def solved(problem: Problem, reader: Reader, values: Any) -> Run:
    f = problem[0]
    listed: _points.Listed
    if values is None:
        raise InputError("give the points, or the values at which to solve")
    if isinstance(values, str | os.PathLike):
        # The values are read as the points of a system whose variables are the parameters.
        names = [*map(quoted, f.parameters)]
        listed = reader.points(values, plain(names, [], names))
    else:
        values = as_values(values, f)
        listed = _points.listed(values, [], f.parameters)
    _, done = _native.solve_sweep(problem, listed, None)
    assert done is not None, "only a part of a sweep has to be repeated"
    first = integers(done[1])
    rows = (
        read_rows(listed, first, f.parameters)
        if isinstance(listed, _native.Points)
        else values[first]
    )
    return Run(done[0], instances_of(done[0])[0], first, rows)


def as_values(values: Any, f: _native.System) -> NDArray[Any]:
    try:
        return _points.as_array(values, f.parameters)
    except InputError as error:
        raise InputError(f"values: {error}") from None


def side_by_side(points: NDArray[Any], values: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    if len(points) != len(values):
        raise InputError(f"there are {len(points)} points, but {len(values)} rows of values")
    return np.hstack([points, values])


def read_rows(points: _native.Points, rows: NDArray[Any], names: list[str]) -> NDArray[Any]:
    """Rows of a file: as doubles where that loses no digit, or else as fractions or text."""

    def number(re: str, im: str) -> Any:
        with suppress(OverflowError, ValueError):
            x, y = Fraction(re), Fraction(im)
            if (x, y) == (float(x), float(y)):
                return complex(x, y) if y else float(x)
            if not y:
                return x
        return re if im == "0" else f"{re}{'' if im.startswith('-') else '+'}{im}*i"

    listed = [[number(*parts) for parts in row] for row in points.rows(rows.tolist())]
    return _points.as_objects(listed, names)


def integers(data: bytes) -> NDArray[np.int64]:
    import numpy as np

    return np.frombuffer(data, np.int64)


def instances_of(report: _native.Report) -> tuple[_native._Instances, NDArray[np.int64]]:
    """A sweep's instances, and the first row of each."""
    instances = report.sweep()
    if instances is None:
        raise Error("this report is not that of a sweep")
    return instances, integers(instances["first_rows"])


@dataclass(frozen=True)
class Class:
    """The instances that have the same counts. A count that is not exact is a lower bound."""

    instances: int
    solutions: int
    real: int
    positive: int
    solutions_exact: bool
    real_exact: bool
    positive_exact: bool
    assumed: bool


class Sweep:
    """What `sweep` proved. Its arrays have a row for each instance, in the order of their first rows.

    An instance is one set of values. A count is a lower bound unless its mask says that it is exact.
    """

    def __init__(
        self,
        f: _native.System,
        instances: _native._Instances,
        values: NDArray[Any],
        first_rows: NDArray[np.int64],
        answer: Answer,
        text: str,
    ) -> None:
        import numpy as np

        kinds = integers(instances["kinds"])
        outcomes = [json.loads(outcome) for outcome in instances["outcomes"]]
        answers = [answer_from(outcome["answer"]) for outcome in outcomes]
        exact = np.array(instances["exact"], bool).reshape(-1, 3)[kinds]

        def column(each: list[Any], dtype: type) -> NDArray[Any]:
            return np.array(each, dtype)[kinds]

        self._text = spelled(text)
        self.variables: list[str] = f.variables
        self.parameters: list[str] = f.parameters
        self.values: NDArray[Any] = _points.narrowed(values)
        """A column for each parameter. They are doubles if that loses no digit, or else as given."""
        self.first_row: NDArray[np.int64] = first_rows
        self.solutions: NDArray[np.int64] = column([one.solutions for one in answers], np.int64)
        self.real: NDArray[np.int64] = column([one.real for one in answers], np.int64)
        self.positive: NDArray[np.int64] = column([one.positive for one in answers], np.int64)
        self.complete: NDArray[np.bool_] = exact[:, 0]
        """Whether `solutions` is exact."""
        self.real_exact: NDArray[np.bool_] = exact[:, 1]
        self.positive_exact: NDArray[np.bool_] = exact[:, 2]
        self.assumed: NDArray[np.bool_] = column([bool(one.assumptions) for one in answers], bool)
        """Whether its answer rests on assumptions."""
        self.failed: NDArray[np.bool_] = column([bool(one["error"]) for one in outcomes], bool)
        """Whether nothing is certified there, as when it divides by 0. Its answer says why."""
        self.answers: list[Answer] = [answers[kind] for kind in kinds.tolist()]
        self.answer: Answer = answer
        """The totals."""
        self.summary: list[Class] = [Class(**each) for each in json.loads(instances["summary"])]
        """The instances that have not failed, by their numbers of real and positive solutions."""
        self.succeeded: bool = False
        """Whether the command would exit with 0."""
        self.warnings: list[str] = []

    def _add_rows(self, report: Report, owners: tuple[bytes, bytes]) -> None:
        """A sweep on Dask has none of these."""
        self.report: Report = report
        """The verdicts on all the rows, and the solutions of all the instances."""
        self.instance_of_row: NDArray[np.int64] = integers(owners[0])
        self.instance_of_solution: NDArray[np.int64] = integers(owners[1])

    def plot(self, x: Any = None, y: Any = None, *, ax: Axes | None = None) -> Axes:
        """Plots the number of real solutions against a parameter, or as colours over two."""
        return _display.plot_sweep(self, x, y, ax)

    def __len__(self) -> int:
        return len(self.answers)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        assumed = "".join(f" ASSUMED: {text}." for text in self.answer.assumptions)
        return f"<polycert.Sweep: {self.answer.statement}{assumed}>"

    def _repr_html_(self) -> str:
        return _display.sweep_html(self)
