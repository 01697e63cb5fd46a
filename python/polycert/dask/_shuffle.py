"""Moves rows between partitions, in tasks that can be repeated."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import dask
import numpy as np
from dask.delayed import Delayed
from numpy.typing import NDArray

Table: TypeAlias = dict[str, NDArray[Any]]
"""Columns of one length."""

# The most pieces into which a task splits a table, and the most that one joins before the end.
FAN = 32


def taken(table: Table, rows: Any) -> Table:
    return {name: column[rows] for name, column in table.items()}


def joined(*tables: Table) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def split(table: Table, groups: list[int]) -> tuple[Table, ...]:
    """The rows that go to each run of places. `groups` has the ends of the runs."""
    group = np.searchsorted(groups, table["to"], side="right") - 1
    return tuple(taken(table, np.flatnonzero(group == k)) for k in range(len(groups) - 1))


def shuffle(tables: Sequence[Delayed], places: range) -> list[Delayed]:
    """For each place, the rows that have it in their column "to", in their order.

    It goes in stages, so the number of tasks is far below tables times places.
    """
    if len(places) == 1:
        return [dask.delayed(joined)(*tables)]
    stages = next(k for k in range(1, 64) if FAN**k >= len(places))
    count = min(FAN, round(len(places) ** (1 / stages)))
    ends = [places.start + len(places) * k // count for k in range(count + 1)]
    pieces = [dask.delayed(split, nout=count)(table, ends) for table in tables]
    result = []
    for k in range(count):
        own, run = [piece[k] for piece in pieces], range(ends[k], ends[k + 1])
        if len(run) > 1:
            own = [dask.delayed(joined)(*own[at : at + count]) for at in range(0, len(own), count)]
        result += shuffle(own, run)
    return result
