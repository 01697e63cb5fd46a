"""What the package's functions return."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _display, _native
from ._errors import Error
from ._options import as_json
from ._words import spelled

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Undecided:
    """For how many solutions each question is still open."""

    real: int
    positive: int
    where: int


@dataclass(frozen=True)
class Answer:
    """How many solutions there are, and whether that is all. The fields are the JSON report's."""

    solutions: int
    with_multiplicity: int
    singular: int
    nonsingular: bool
    real: int
    positive: int
    undecided: Undecided
    added: int
    complete: str | None
    because: str | None
    missing: int | None
    expected: int | None
    boxes: list[list[list[str]]]
    where: list[str]
    uncertain: bool
    assumptions: list[str]
    statement: str
    notes: list[str]
    next_step: str | None

    def __str__(self) -> str:
        return self.statement


def answer_from(data: dict[str, Any]) -> Answer:
    values = {each.name: data[each.name] for each in fields(Answer)}
    values |= {key: spelled(data[key]) for key in ("notes", "next_step")}
    values["undecided"] = Undecided(**data["undecided"])
    return Answer(**values)


@dataclass(frozen=True, eq=False)
class Discs:
    """A row for each root. Each coordinate is proved to be within its radius of its centre.

    In the masks, True is proved and False only means not proved.
    """

    centres: NDArray[np.complex128] = field(repr=False)
    radii: NDArray[np.float64] = field(repr=False)
    real: NDArray[np.bool_] = field(repr=False)
    not_real: NDArray[np.bool_] = field(repr=False)
    positive: NDArray[np.bool_] = field(repr=False)

    def __len__(self) -> int:
        return len(self.centres)


def unpack(arrays: tuple[bytes, bytes, bytes], unknowns: int) -> tuple[dict[str, Any], Any, Any]:
    """The fields of `Discs`, and the first and last of the native module's four columns."""
    import numpy as np

    first, real, positive, last = np.frombuffer(arrays[2], np.int64).reshape(-1, 4).T
    discs = {
        "centres": np.frombuffer(arrays[0], np.complex128).reshape(-1, unknowns),
        "radii": np.frombuffer(arrays[1], np.float64).reshape(-1, unknowns),
        "real": real == 1,
        "not_real": real == 0,
        "positive": positive == 1,
    }
    return discs, first, last


@dataclass(frozen=True, eq=False)
class Solutions(Discs):
    """The distinct solutions that the answer counts. They rest on its assumptions."""

    row: NDArray[np.int64]
    """The first point that lists each, counted from 0; or -1 if polycert added it."""
    multiplicity: NDArray[np.int64]
    """-1 where it is only known to be at least 1."""
    variables: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return _display.solutions(self)


@dataclass(frozen=True, eq=False)
class Verdicts(Discs):
    """One algorithm's verdict on each listed point. A point with no root of g has NaN discs."""

    name: str
    certified: int
    rejected: int
    pending: int
    distinct: int
    assumptions: list[str]
    refuted: str | None
    notes: list[str]
    status: NDArray[np.str_] = field(repr=False)
    """Each is "certified", "rejected" or "pending"."""
    reason: list[str] = field(repr=False)
    next_step: list[str | None] = field(repr=False)
    duplicate_of: NDArray[np.int64] = field(repr=False)
    """An earlier point with the same root, counted from 0; or -1."""


class Enclosure(NamedTuple):
    """A disc in exact decimals."""

    re: Decimal
    im: Decimal
    radius: Decimal


class Report:
    """What `certify` proved. `print` shows the command's text."""

    def __init__(self, native: _native.Report, warnings: list[str], digits: int) -> None:
        summary = json.loads(native.summary())
        self._native, self._summary, self._digits = native, summary, digits
        self.answer: Answer = answer_from(summary["answer"])
        self.variables: list[str] = summary["variables"]
        self.succeeded: bool = summary["succeeded"]
        """Whether the command would exit with 0."""
        self.conflicts: list[str] = spelled(summary["conflicts"])
        self.warnings: list[str] = spelled(warnings + summary["warnings"])
        self.certificate: bytes | None = native.certificate()
        """The file that `verify` checks, if it was asked for and anything is proved."""

    @cached_property
    def solutions(self) -> Solutions:
        """The distinct solutions, as arrays."""
        discs, row, multiplicity = unpack(self._native.solutions(), len(self.variables))
        return Solutions(**discs, row=row, multiplicity=multiplicity, variables=self.variables)

    @cached_property
    def enclosures(self) -> list[list[Enclosure]]:
        """The tightest discs of `solutions`, in the same order. The option `digits` narrows them."""
        return [
            [Enclosure(*(Decimal(disc[key]) for key in Enclosure._fields)) for disc in solution]
            for solution in json.loads(self._native.enclosures())
        ]

    @cached_property
    def algorithms(self) -> dict[str, Verdicts]:
        """Each algorithm's verdicts by its name, in the order in which they ran."""
        import numpy as np

        found = {}
        for index, summary in enumerate(self._summary["algorithms"]):
            arrays, verdicts = self._native.points(index)
            discs, earlier, which = unpack(arrays, len(self.variables))
            texts = [spelled(list(reason)) for _, reason in verdicts]
            reasons = [texts[k] for k in which.tolist()]
            found[summary["name"]] = Verdicts(
                **discs,
                **summary | {key: spelled(summary[key]) for key in ("notes", "refuted")},
                status=np.array([status for status, _ in verdicts], dtype=str)[which],
                reason=[reason for reason, _ in reasons],
                next_step=[step for _, step in reasons],
                duplicate_of=earlier,
            )
        return found

    @property
    def best(self) -> Verdicts | None:
        """The algorithm that certified the most. It is `multiple` only if no other ran."""
        return self.algorithms.get(self._summary["best"])

    @cached_property
    def system(self) -> str:
        """The system that the claims are about, in the plain format."""
        return self._native.system()

    @cached_property
    def csv(self) -> str:
        """The solutions as `--output-format csv` writes them, with proved digits only."""
        return self.table(form="csv")

    def table(self, show: str = "all", form: str | None = None) -> str:
        """The table of `--show`; or with a form of `--output-format`, what `--output` saves."""
        if "_native" not in vars(self):
            raise Error("a report that was pickled has only its csv: make other tables first")
        return self._native.table(as_json([show, self._digits, form]))

    @cached_property
    def json(self) -> str:
        """The report as `--json` prints it."""
        document = json.loads(self._native.json())
        document["jobs"][0]["warnings"] = self.warnings
        return json.dumps(document)

    @cached_property
    def _text(self) -> str:
        return spelled(self._native.text())

    def plot(self, x: Any = None, y: Any = None, *, ax: Axes | None = None) -> Axes:
        """Plots the variable x of every solution in the complex plane; or, with y, the real solutions."""
        return _display.plot(self, x, y, ax)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        assumed = "".join(f" ASSUMED: {text}." for text in self.answer.assumptions)
        return f"<polycert.Report: {self.answer.statement}{assumed}>"

    def _repr_html_(self) -> str:
        return _display.html(self)

    def __getstate__(self) -> dict[str, Any]:
        """Every part is made now, since the native report cannot be pickled."""
        for name, member in vars(Report).items():
            if isinstance(member, cached_property):
                getattr(self, name)
        return {name: value for name, value in vars(self).items() if name != "_native"}


@dataclass(frozen=True)
class Counts:
    """What `count` found of f. None is not found, or does not apply. `print` shows everything."""

    solutions: int | None
    """The exact number, with multiplicity. For a projective system, that on one chart."""
    infinite: bool
    """Whether there are proved to be infinitely many."""
    bezout: int | None
    mixed_volume: int | None
    """The one with the origin, which bounds all the isolated solutions."""
    json: str = field(repr=False)
    _text: str = field(repr=False)
    excess: dict[str, int | None] = field(default_factory=dict)
    """Each method's bound on the roots of g that do not solve f. `print` shows what it assumes."""
    succeeded: bool = True
    """Whether the command would exit with 0."""

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the certificate is valid. `print` shows everything."""

    failure: str | None
    answer: Answer | None
    assumptions: list[str]
    """What a valid certificate takes on trust. With none, its claims are a theorem."""
    system: str
    json: str = field(repr=False)
    _text: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self._text

    def __bool__(self) -> bool:
        return self.failure is None
