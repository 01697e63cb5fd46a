"""What is proved of a partitioned list."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

import dask
import dask.array
import numpy as np
from dask.delayed import Delayed
from numpy.typing import NDArray

from .._results import Answer
from ._steps import FALSE, ROW, STATUSES, TRUE, Finished

Column = Callable[[NDArray[Any], int], NDArray[Any]]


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
        self.warnings = warnings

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

    def __repr__(self) -> str:
        texts = dict.fromkeys(self.answer.assumptions + self.assumptions)
        assumed = "".join(f" ASSUMED: {text}." for text in texts)
        return f"<polycert.dask.Report: {self.answer.statement}{assumed}>"
