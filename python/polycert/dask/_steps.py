"""The tasks for a partitioned list. Each depends only on its arguments, and changes none of them.

`src/job/partitioned` has the proofs, and says how the steps fit together.
"""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native, _points, _results
from .._calls import Problem
from .._errors import InputError
from . import _cuts
from ._partitions import in_partition
from ._shuffle import Table, joined, taken

ROW = np.dtype(
    [
        ("leader", "<i8"),
        ("low", "<f8"),
        ("high", "<f8"),
        ("status", "u1"),
        ("real", "u1"),
        ("positive", "u1"),
        ("marks", "u1"),
    ]
)
"""The native module's record. `status` indexes STATUSES, and the next two are FALSE, TRUE or 0."""
STATUSES = np.array(["certified", "rejected", "pending"])
FALSE, TRUE = 1, 2


class Survey:
    """One partition by itself. Its rows are counted from its own start."""

    def __init__(self, problem: Problem, points: NDArray[Any], number: int) -> None:
        try:
            listed = _points.listed(points, problem[0].variables)
            rows, self.far_coordinate, self.all_rejected = _native.survey(problem, listed)
        except InputError as error:
            raise in_partition(number, error) from None
        self.rows, self.number, self.digest = np.frombuffer(rows, ROW), number, digest(listed)

    def __sizeof__(self) -> int:
        """Dask spills to disk by this."""
        return self.rows.nbytes


class Outline:
    """The little of a survey that the client sees."""

    def __init__(self, survey: Survey) -> None:
        own = roots(survey)
        self.rows, self.roots, self.digest = len(survey.rows), len(own), survey.digest
        self.sample, self.marks = _cuts.sample(own, survey.number), count_marks(survey.rows)
        self.far_coordinate, self.all_rejected = survey.far_coordinate, survey.all_rejected


def digest(listed: _points.Listed) -> bytes:
    return hashlib.sha256(listed if isinstance(listed, bytes) else repr(listed).encode()).digest()


def unchanged(problem: Problem, points: NDArray[Any], expected: bytes, number: int) -> NDArray[Any]:
    """A partition is computed afresh for each pass, so that no worker has to keep it."""
    if digest(_points.listed(points, problem[0].variables)) != expected:
        cause = "its points changed between two passes: seed what is random, or persist them"
        raise in_partition(number, InputError(cause))
    return points


def survey_rows(survey: Survey, expected: bytes) -> NDArray[Any]:
    """A survey is repeated if its worker is lost, and must then be of the same points."""
    if survey.digest != expected:
        raise in_partition(survey.number, InputError("its points changed between two passes"))
    return survey.rows


def first_rows(rows: NDArray[Any]) -> NDArray[Any]:
    """The positions of the first row of each root in a survey."""
    return np.flatnonzero((rows["leader"] == np.arange(len(rows))) & ~np.isnan(rows["low"]))


def roots(survey: Survey) -> NDArray[Any]:
    return survey.rows[first_rows(survey.rows)]


def count_marks(rows: NDArray[Any]) -> NDArray[Any]:
    """The number of rows with each set of marks."""
    return np.bincount(rows["marks"], minlength=256)


def count_statuses(rows: NDArray[Any]) -> NDArray[Any]:
    return np.bincount(rows["status"], minlength=len(STATUSES))


def to_slabs(points: NDArray[Any], rows: NDArray[Any], start: int, cuts: NDArray[Any]) -> Table:
    """Only the first row of a root leaves its partition, so no slab fills with one root."""
    first = first_rows(rows)
    slabs = np.searchsorted(cuts, rows["low"][first]).astype(np.int32)
    return {"to": slabs, "index": first + start, "rows": rows[first], "points": points[first]}


def settle(
    problem: Problem, slab: Table, probes: NDArray[Any], bands: NDArray[Any], starts: NDArray[Any]
) -> tuple[Table, str]:
    """The verdicts, addressed to their partitions, and the slab's summary."""
    points, near = (_points.listed(each, problem[0].variables) for each in (slab["points"], probes))
    found, summary = _native.settle(problem, points, slab["rows"].tobytes(), near, bands.tolist())
    rows, index = np.frombuffer(found, ROW).copy(), slab["index"]
    rows["leader"] = index[rows["leader"]]
    homes = np.searchsorted(starts, index, side="right") - 1
    return {"to": homes.astype(np.int32), "index": index, "rows": rows}, summary


def merged(surveyed: NDArray[Any], settled: Table, start: int) -> NDArray[Any]:
    """Each row takes what was settled of its root's first row in the partition."""
    rows = surveyed.copy()
    rows["leader"] += start
    rows[settled["index"] - start] = settled["rows"]
    rows = rows[surveyed["leader"]]
    rows["marks"][rows["leader"] != start + np.arange(len(rows))] &= 255 - _native.ANY
    return rows


def marked(points: NDArray[Any], rows: NDArray[Any], start: int, wanted: int) -> Table:
    chosen = np.flatnonzero(rows["marks"] & wanted)
    return {"index": chosen + start, "rows": rows[chosen], "points": points[chosen]}


def nothing(unknowns: int) -> Table:
    return marked(np.empty((0, unknowns)), np.empty(0, ROW), 0, 0)


class Needs:
    """What the last step lacks."""

    def __init__(self, wanted: int, probes: Table, bands: NDArray[Any], purpose: str) -> None:
        self.wanted, self.probes, self.bands, self.purpose = wanted, probes, bands, purpose


class Finished:
    """The answer, and the verdicts of the gathered rows."""

    def __init__(self, report: _results.Report, index: NDArray[Any]) -> None:
        best = next(iter(report.algorithms.values()))
        self.answer, self.succeeded, self.distinct = report.answer, report.succeeded, best.distinct
        self.algorithm, self.index, self.rows = best.name, index, np.zeros(len(index), ROW)
        self.assumptions, self.warnings = best.assumptions, report.warnings
        self.rows["leader"] = np.where(best.duplicate_of < 0, index, index[best.duplicate_of])
        self.rows["status"] = (best.status[:, np.newaxis] == STATUSES).argmax(axis=1)
        self.rows["real"] = TRUE * best.real + FALSE * best.not_real
        self.rows["positive"] = TRUE * best.positive
        self.pending = {
            int(index[row]): (best.reason[row], best.next_step[row])
            for row in np.flatnonzero(best.status == "pending")
        }
        self.multiplicities: dict[int, int] = {}
        if multiple := report.algorithms.get("multiple"):
            found = zip(report.solutions.row, report.solutions.multiplicity, strict=True)
            self.multiplicities = {
                int(index[row]): int(m) for row, m in found if row >= 0 and m > 1
            }
            for row in np.flatnonzero(multiple.status == "certified"):
                self.pending.pop(int(index[row]), None)


def finish(
    problem: Problem,
    tables: list[Table],
    probed: NDArray[Any],
    wanted: int,
    bands: NDArray[Any],
    summaries: list[str],
    length: int,
) -> Needs | Finished:
    gathered = joined(*tables)
    gathered["rows"]["marks"][np.isin(gathered["index"], probed)] |= _native.PROBED
    points = _points.listed(gathered["points"], problem[0].variables)
    rows = gathered["rows"].tobytes()
    outcome = _native.finish(problem, points, rows, wanted, bands.tolist(), summaries, length)
    if isinstance(outcome, tuple):
        wanted, probes, more, purpose = outcome
        return Needs(wanted, taken(gathered, probes), np.reshape(more, (-1, 2)), purpose)
    return Finished(_results.Report(outcome, [], 1), gathered["index"])


def patched(rows: NDArray[Any], positions: NDArray[Any], final: NDArray[Any]) -> NDArray[Any]:
    rows = rows.copy()
    rows[positions] = final
    return rows
