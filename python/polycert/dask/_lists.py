"""Certifies a partitioned list: which tasks run, and in which order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

import dask
import numpy as np
from dask import delayed
from dask.delayed import Delayed
from numpy.typing import NDArray

from .. import _native, _points
from .._calls import Call, Problem, warn
from .._errors import OptionError
from .._options import Keywords, takes
from .._systems import Reader
from . import _cuts, _steps
from ._partitions import partitions
from ._results import Report
from ._shuffle import Table, joined, shuffle

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A slab may always have this many times the rows of the largest partition.
SLACK = 4


@takes(Keywords, threads=1)
def certify(
    system: Any,
    points: Any,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    max_rows: int = 500_000,
    **keywords: Unpack[Keywords],
) -> Report:
    """As `polycert.certify`, with the same answer, for a list that is held in partitions.

    `points` is a Dask array, a Dask dataframe with a column for each variable, or a list of
    partitions, which may be delayed. It is computed several times, and must not change. `threads`
    is for each task. `max_rows` is the most rows that may be brought together because they cannot
    be decided apart.

    Raises InputError or OptionError, also where the answer of one process cannot be had.
    """
    if not isinstance(max_rows, int | np.integer) or max_rows < 0:
        raise OptionError(f"max_rows must be a whole number, not {max_rows!r}")
    call = Call(Reader, variables, parameters, keywords)
    reader = call.reader
    f = reader.first(system, in_any_order=hasattr(points, "columns"))
    problem = call.problem(f)
    # This refuses bad options before any task starts.
    _native.survey(problem, b"")
    report = Run(problem, partitions(points, f.variables), max_rows).report(reader.warnings)
    warn(report.warnings)
    return report


def meet(intervals: NDArray[Any], ends: tuple[float, float]) -> NDArray[Any]:
    return (intervals[:, 0] <= ends[1]) & (ends[0] <= intervals[:, 1])


class Run:
    """The workers keep what is known of each row, but not the points."""

    def __init__(self, problem: Problem, parts: list[Delayed], max_rows: int) -> None:
        self.problem, self.shared = problem, delayed(problem, traverse=False)
        self.max_rows, self.nothing = max_rows, _steps.nothing(len(problem[0].variables))
        surveys = dask.persist(
            *[delayed(_steps.Survey)(self.shared, part, k) for k, part in enumerate(parts, 1)]
        )
        self.outlines = dask.compute(*map(delayed(_steps.Outline), surveys))
        self.starts = [0, *accumulate(outline.rows for outline in self.outlines)]
        self.points, self.surveyed = [], []
        for k, (part, survey, outline) in enumerate(zip(parts, surveys, self.outlines), 1):
            self.points.append(delayed(_steps.unchanged)(self.shared, part, outline.digest, k))
            self.surveyed.append(delayed(_steps.survey_rows)(survey, outline.digest))
        self.cuts = self.cut(surveys)
        self.probes, self.bands = self.nothing, np.empty((0, 2))
        self.settled: dict[int, Any] = {}

    def cut(self, surveys: Sequence[Delayed]) -> NDArray[Any]:
        """The slabs are about as large as the largest partition."""
        largest = max(1, *(outline.rows for outline in self.outlines))
        total = sum(outline.roots for outline in self.outlines)
        samples = np.concatenate([outline.sample for outline in self.outlines])
        roots = [*map(delayed(_steps.roots), surveys)]
        cuts, sizes = _cuts.choose(roots, samples, total, -(-total // largest))
        if sizes.max() > SLACK * largest:
            self.allow(sizes.max(), "since their enclosures are too wide to be sorted into slabs")
        return cuts

    def allow(self, rows: int, purpose: str) -> None:
        if rows > self.max_rows:
            raise OptionError(
                f"{rows} rows are needed in one process, {purpose}. "
                f"Raise max_rows from {self.max_rows} if a worker can hold them"
            )

    def gather(
        self, rows: Sequence[Delayed], marks: Sequence[Any], wanted: int, purpose: str
    ) -> list[Any]:
        """Tables of the rows with a wanted mark. `marks` has each partition's `count_marks`."""
        counts = np.array(marks)[:, np.arange(256) & wanted != 0].sum(axis=1)
        self.allow(counts.sum(), purpose)
        return [self.nothing] + [
            delayed(_steps.marked)(self.points[k], rows[k], self.starts[k], wanted)
            for k in np.flatnonzero(counts).tolist()
        ]

    def reaches(self, probes: Table) -> NDArray[Any]:
        points = _points.listed(probes["points"], self.problem[0].variables)
        return np.frombuffer(_native.reaches(self.problem, points), "<f8").reshape(-1, 2)

    def settle(
        self, probes: Table, bands: NDArray[Any]
    ) -> tuple[Sequence[Delayed], Sequence[Any], list[str]]:
        """Settles the slabs that are new, or that a new probe or band reaches.

        Returns each partition's rows and their `count_marks`, and each slab's summary.
        """
        new = np.concatenate([self.reaches(probes), bands])
        self.probes, self.bands = joined(self.probes, probes), np.concatenate([self.bands, bands])
        reaches = self.reaches(self.probes)
        cuts, starts = delayed(self.cuts), delayed(np.array(self.starts))
        each = zip(self.points, self.surveyed, self.starts)
        outgoing = [delayed(_steps.to_slabs)(*own, cuts) for own in each]
        slabs, tasks = shuffle(outgoing, range(len(self.cuts) + 1)), {}
        for k, ends in enumerate(pairwise([-np.inf, *self.cuts, np.inf])):
            if k not in self.settled or meet(new, ends).any():
                own = self.probes["points"][meet(reaches, ends)], self.bands[meet(self.bands, ends)]
                tasks[k] = delayed(_steps.settle)(self.shared, slabs[k], *own, starts)
        self.settled.update(zip(tasks, dask.persist(*tasks.values()), strict=True))

        settled = [self.settled[k] for k in range(len(slabs))]
        back = shuffle([slab[0] for slab in settled], range(len(self.points)))
        rows = dask.persist(*map(delayed(_steps.merged), self.surveyed, back, self.starts))
        marks = [*map(delayed(_steps.count_marks), rows)]
        return rows, *dask.compute(marks, [slab[1] for slab in settled])

    def report(self, warnings: list[str]) -> Report:
        wanted, purpose = _native.ALWAYS, "since they are undecided, or near rows that are"
        marks: Sequence[Any] = [outline.marks for outline in self.outlines]
        pending = dask.compute(*self.gather(self.surveyed, marks, wanted, purpose))
        rows, marks, summaries = self.settle(joined(*pending), self.bands)
        while True:
            tables = self.gather(rows, marks, wanted, purpose)
            known = (self.probes["index"], wanted, self.bands, summaries, self.starts[-1])
            outcome = delayed(_steps.finish)(self.shared, tables, *known).compute()
            if isinstance(outcome, _steps.Finished):
                break
            # Each round adds a mark, a probe or a band, and there are only so many.
            wanted, purpose = outcome.wanted, outcome.purpose
            if len(outcome.probes["index"]) or len(outcome.bands):
                rows, marks, summaries = self.settle(outcome.probes, outcome.bands)

        final = list(rows)
        for k, (first, last) in enumerate(pairwise(np.searchsorted(outcome.index, self.starts))):
            if first < last:
                positions = outcome.index[first:last] - self.starts[k]
                final[k] = delayed(_steps.patched)(rows[k], positions, outcome.rows[first:last])
        statuses = np.sum(dask.compute(*map(delayed(_steps.count_statuses), final)), axis=0)
        # The last step's warnings are of the gathered rows, so they hold only for an empty list.
        own = self.warnings(statuses) if self.starts[-1] else outcome.warnings
        return Report(outcome, final, self.starts, statuses, warnings + own)

    def warnings(self, statuses: NDArray[Any]) -> list[str]:
        """Of each kind, the first."""
        certified, _, pending = statuses
        is_all_rejected = certified == 0 and pending <= self.starts[-1] // 10
        far = [
            f"in partition {k}: {outline.far_coordinate}"
            for k, outline in enumerate(self.outlines, 1)
            if outline.far_coordinate
        ]
        rejected = [outline.all_rejected for outline in self.outlines if outline.all_rejected]
        return far[:1] + (rejected[:1] if is_all_rejected else [])
