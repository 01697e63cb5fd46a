"""What is proved of a partitioned list."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import dask
import dask.array
import numpy as np
from dask.delayed import Delayed
from numpy.typing import NDArray

from .._results import Answer
from .._words import spelled
from ._steps import FALSE, ROW, STATUSES, TRUE, Finished

Column = Callable[[NDArray[Any], int], NDArray[Any]]

# Of each verdict, the text names this many rows.
MAX_NAMED = 12


def with_status(rows: NDArray[Any], start: int, status: str, most: int | None) -> NDArray[Any]:
    return start + np.flatnonzero(rows["status"] == STATUSES.tolist().index(status))[:most]


def named(rows: Sequence[int], count: int) -> str:
    """The first of `count` rows, counted from 1 as in every text."""
    more = f" and {count - MAX_NAMED} more" if count > MAX_NAMED else ""
    return f"row{'s' * (count > 1)} {', '.join(str(row + 1) for row in rows[:MAX_NAMED])}{more}"


class Report:
    """What `polycert.dask.certify` proved.

    The verdicts are those of `best` in `polycert.certify`'s report. They are lazy arrays, with a
    chunk for each partition. In a mask, True is proved and False only means not proved.
    """

    def __init__(
        self,
        finished: Finished,
        rows: list[Delayed],
        starts: list[int],
        statuses: NDArray[Any],
        warnings: list[str],
    ) -> None:
        self._rows, self._starts = rows, starts
        self.answer: Answer = finished.answer
        self.succeeded: bool = finished.succeeded
        """Whether the command would exit with 0."""
        self.algorithm: str = finished.algorithm
        self.assumptions: list[str] = finished.assumptions
        """What the verdicts rest on. A rejection may rest on more than the answer does."""
        self.certified, self.rejected, self.pending = map(int, statuses)
        self.distinct: int = finished.distinct
        self.reasons: dict[int, tuple[str, str | None]] = finished.pending
        """By row, why it is undecided and what to try. Of rows that are not finite, only a few are here."""
        self.multiplicities: dict[int, int] = finished.multiplicities
        """By its first row, the multiplicity of each singular solution that the answer counts."""
        self.warnings: list[str] = spelled(warnings)

    def _lazily(self, column: Column) -> dask.array.Array:
        dtype = column(np.empty(0, ROW), 0).dtype
        return dask.array.concatenate(
            [
                dask.array.from_delayed(dask.delayed(column)(rows, start), (end - start,), dtype)
                for rows, (start, end) in zip(self._rows, pairwise(self._starts), strict=True)
            ]
        )

    @cached_property
    def status(self) -> dask.array.Array:
        """Each is "certified", "rejected" or "pending"."""
        return self._lazily(lambda rows, _: STATUSES[rows["status"]])

    @cached_property
    def duplicate_of(self) -> dask.array.Array:
        """The first row of the whole list with the same root, if that is an earlier one; or -1."""

        def earlier(rows: NDArray[Any], start: int) -> NDArray[Any]:
            return np.where(rows["leader"] == start + np.arange(len(rows)), -1, rows["leader"])

        return self._lazily(earlier)

    @cached_property
    def real(self) -> dask.array.Array:
        return self._lazily(lambda rows, _: rows["real"] == TRUE)

    @cached_property
    def not_real(self) -> dask.array.Array:
        return self._lazily(lambda rows, _: rows["real"] == FALSE)

    @cached_property
    def positive(self) -> dask.array.Array:
        return self._lazily(lambda rows, _: rows["positive"] == TRUE)

    def _with_status(self, status: str, most: int | None = None) -> NDArray[np.int64]:
        find = dask.delayed(with_status)
        each = [find(rows, start, status, most) for rows, start in zip(self._rows, self._starts)]
        return np.concatenate(dask.compute(*each))

    @cached_property
    def rejected_rows(self) -> NDArray[np.int64]:
        """Counted from 0 through the whole list. Unlike the masks, this is held by the client."""
        return self._with_status("rejected")

    @cached_property
    def pending_rows(self) -> NDArray[np.int64]:
        """As `rejected_rows`. `reasons` says why each is pending."""
        return self._with_status("pending")

    def __str__(self) -> str:
        answer = self.answer
        lines = [answer.statement]
        lines += [f"  ASSUMED: {text}" for text in self._assumed()]
        lines += [f"  Note: {text}" for text in answer.notes]
        lines += [f"  Try: {answer.next_step}"] if answer.next_step else []
        counts = f"{self.certified} certified, {self.rejected} rejected, {self.pending} pending"
        lines += ["", f"{self.algorithm}: {counts}"]
        for status, count in [("rejected", self.rejected), ("pending", self.pending)]:
            if count:
                rows = self._with_status(status, MAX_NAMED).tolist()
                lines.append(f"  {status.title()}: {named(rows, count)}")
        by_reason: dict[tuple[str, str | None], list[int]] = {}
        for row, why in sorted(self.reasons.items()):
            by_reason.setdefault(why, []).append(row)
        for (reason, next_step), rows in [*by_reason.items()][:MAX_NAMED]:
            lines.append(f"    {named(rows, len(rows))}: {reason}")
            lines += [f"      Try: {next_step}"] if next_step else []
        if singular := sorted(self.multiplicities):
            lines.append(f"    {named(singular, len(singular))}: certified as singular solutions")
        return "\n".join([*lines, ""])

    def _assumed(self) -> list[str]:
        return list(dict.fromkeys(self.answer.assumptions + self.assumptions))

    def __repr__(self) -> str:
        assumed = "".join(f" ASSUMED: {text}." for text in self._assumed())
        return f"<polycert.dask.Report: {self.answer.statement}{assumed}>"
