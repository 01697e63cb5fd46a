"""A partitioned table of numbers, from the forms in which Dask holds one."""

from collections.abc import Sequence
from typing import Any

import dask
import dask.array
from dask.delayed import Delayed
from numpy.typing import NDArray

from .. import _points
from .._errors import InputError


def partitions(points: Any, names: Sequence[str]) -> list[Delayed]:
    """Each partition as an array, with a column for each name."""
    if isinstance(points, dask.array.Array):
        if points.ndim not in (1, 2):
            raise InputError(f"the points have the shape {points.shape}: give one point a row")
        whole_rows = points.rechunk({1: -1}) if points.numblocks[1:] > (1,) else points
        parts = list(whole_rows.to_delayed().ravel())
    elif dask.is_dask_collection(points) and hasattr(points, "columns"):
        parts = points.to_delayed()
    elif isinstance(points, list | tuple):
        # Dask would search a plain list number by number.
        parts = [dask.delayed(part, traverse=False) for part in points]
    else:
        raise InputError(
            "the points must be a Dask array, a Dask dataframe or a list of partitions, "
            f"not {type(points).__name__}"
        )
    each = enumerate(parts or [[]], 1)
    return [dask.delayed(as_array)(part, list(names), number) for number, part in each]


def as_array(part: Any, names: list[str], number: int) -> NDArray[Any]:
    try:
        return _points.as_array(part, names)
    except InputError as error:
        raise in_partition(number, error) from None


def in_partition(number: int, error: InputError) -> InputError:
    return InputError(f"partition {number}: {error}")
