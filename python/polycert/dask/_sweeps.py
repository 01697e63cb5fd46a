"""Runs a sweep in parts, each of which has whole instances."""

from __future__ import annotations

import json
from collections.abc import Iterable
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import dask
import numpy as np
from dask import delayed
from dask.delayed import Delayed
from numpy.typing import NDArray

from .. import _native, _points
from .._calls import Call, Problem, warn
from .._errors import InputError
from .._options import InstanceKeywords, takes
from .._results import answer_from
from .._sweeps import Sweep, instances_of, integers, side_by_side
from .._systems import SweepReader
from .._words import spelled
from ._partitions import in_partition, partitions
from ._shuffle import Table, joined, shuffle, taken

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes(InstanceKeywords, threads=1)
def sweep(
    system: Any,
    points: Any = None,
    values: Any = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Iterable[Any] | None = None,
    **keywords: Unpack[InstanceKeywords],
) -> Sweep:
    """As `polycert.sweep`, with the same answers, for a table that is held in partitions.

    `points` and `values` are as the points of `polycert.dask.certify`, with the same partitions.
    Without `points`, the system is solved at each row of `values`.
    The result has what is proved of each instance, and nothing of single rows.
    """
    call = Call(SweepReader, variables, parameters, keywords)
    reader = call.reader
    f = reader.first(system, in_any_order=points is None or hasattr(points, "columns"))
    problem = call.problem(f)
    # This refuses bad options before any task starts.
    _native.sweep_part(problem, b"", [])
    shared = delayed(problem, traverse=False)
    result = join(problem, *run(shared, tables(f, points, values), points is None))
    reader.doubt_columns(f.parameters, result.values)
    result.warnings = spelled(reader.warnings + result.warnings)
    warn(result.warnings)
    return result


def tables(f: _native.System, points: Any, values: Any) -> list[Delayed]:
    if values is None:
        return partitions(points, f.variables + f.parameters)
    if points is None:
        return [
            delayed(unsolved)(part, len(f.variables)) for part in partitions(values, f.parameters)
        ]
    left, right = partitions(points, f.variables), partitions(values, f.parameters)
    if len(left) != len(right):
        raise InputError(f"the points have {len(left)} partitions, but the values {len(right)}")
    return [*map(delayed(side_by_side), left, right)]


def unsolved(values: NDArray[Any], unknowns: int) -> NDArray[Any]:
    """Rows with no points, which are shuffled and joined as any others."""
    return side_by_side(np.full((len(values), unknowns), np.nan), values)


def listed(problem: Problem, rows: NDArray[Any]) -> _points.Listed:
    return _points.listed(rows, problem[0].variables, problem[0].parameters)


def to_parts(problem: Problem, rows: NDArray[Any], number: int, count: int) -> Table:
    """Rows whose values are exactly equal go to one part. Each remembers where it was."""
    try:
        digests = np.frombuffer(_native.digests(problem, listed(problem, rows)), np.uint64)
    except InputError as error:
        raise in_partition(number + 1, error) from None
    places = (digests % np.uint64(count)).astype(np.int32)
    homes = np.full(len(rows), number, np.int32)
    return {"to": places, "home": homes, "index": np.arange(len(rows)), "points": rows}


class Part:
    """What is proved of some instances, unless that waits for the `numbers` of other parts."""

    def __init__(self, problem: Problem, table: Table, known: list[int], solve: bool) -> None:
        f, rows, done = problem[0], table["points"], None
        if solve:
            values = _points.listed(rows[:, len(f.variables) :], [], f.parameters)
            self.numbers, done = _native.solve_sweep(problem, values, known)
            report = None if done is None else done[0]
        else:
            self.numbers, report = _native.sweep_part(problem, listed(problem, rows), known)
        self.is_done = report is not None
        if report is not None:
            instances, first_rows = instances_of(report)
            first_rows = first_rows if done is None else integers(done[1])
            summary = json.loads(report.summary())
            self.succeeded = summary["succeeded"]
            self.warnings: list[str] = summary["warnings"]
            self.certifies = any(each["certified"] for each in summary["algorithms"])
            self.outcomes = instances["outcomes"]
            self.firsts = {**taken(table, first_rows), "kind": integers(instances["kinds"])}


def homes(table: Table, count: int) -> NDArray[Any]:
    return np.bincount(table["home"], minlength=count)


def run(
    problem: Delayed, given: list[Delayed], solve: bool
) -> tuple[list[Part], list[int], NDArray[Any]]:
    """The parts, the sums of their numbers, and the first row of each partition."""
    count = len(given)
    outgoing = [delayed(to_parts)(problem, rows, k, count) for k, rows in enumerate(given)]
    shuffled = dask.persist(*shuffle(outgoing, range(count)))
    lengths = np.array(dask.compute(*[delayed(homes)(table, count) for table in shuffled]))
    parts: dict[int, Part] = {}
    totals: list[int] = []
    waiting = np.flatnonzero(lengths.sum(axis=1)).tolist() or [0]
    # Each round learns one more total, and there are only a few.
    while waiting:
        found = dask.compute(*[delayed(Part)(problem, shuffled[k], totals, solve) for k in waiting])
        parts.update(zip(waiting, found, strict=True))
        numbers = (part.numbers for part in parts.values())
        totals = [sum(each) for each in zip(*numbers, strict=False)]
        waiting = [k for k in waiting if not parts[k].is_done]
    return [*parts.values()], totals, np.cumsum([0, *lengths.sum(axis=0)])


def join(problem: Problem, parts: list[Part], totals: list[int], starts: NDArray[Any]) -> Sweep:
    shifts = accumulate((len(part.outcomes) for part in parts), initial=0)
    each = ({**part.firsts, "kind": part.firsts["kind"] + by} for part, by in zip(parts, shifts))
    firsts = joined(*each)
    firsts["index"] = firsts["index"] + starts[firsts["home"]]
    firsts = taken(firsts, np.argsort(firsts["index"]))
    outcomes = [text for part in parts for text in part.outcomes]
    rows, kinds = firsts["points"], firsts["kind"].tolist()
    instances, answer, text, refuted = _native.join_sweep(
        problem, listed(problem, rows), outcomes, kinds, totals, len(parts)
    )
    total = answer_from(json.loads(answer))
    result = Sweep(
        problem[0], instances, rows[:, len(problem[0].variables) :], firsts["index"], total, text
    )
    result.succeeded = all(part.succeeded for part in parts)
    result.warnings = ([refuted] if refuted else []) + warnings(parts)
    return result


def warnings(parts: list[Part]) -> list[str]:
    """Those of the first part that has any. That all is rejected is said only if no part certifies."""
    heard = [part for part in parts if part.certifies] or parts
    texts = next((part.warnings for part in heard if part.warnings), [])
    place = "in one part, which numbers its own rows: " if len(parts) > 1 else ""
    return [place + text for text in texts]
