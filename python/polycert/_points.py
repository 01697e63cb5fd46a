"""Lists of points, in the forms that the native module takes."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from collections.abc import Set as AbstractSet
from typing import Any

from . import _native
from ._errors import InputError
from ._numbers import Part, approximate_parts, is_from, parts
from ._systems import Reader, name_of

Listed = bytes | _native.Points | list[tuple[Part, Part]]

# Half, single and double precision, real or complex: a double holds each exactly.
DOUBLES = "efdFD"


def held(points: Any) -> Any:
    """The points in a form that can be looked at twice: a path, named columns, or `rows`."""
    return points if isinstance(points, str | os.PathLike) or has_columns(points) else rows(points)


def of(points: Any, f: _native.System, reader: Reader) -> Listed:
    """`points` comes from `held`. If f has parameters, their values follow each point."""
    if isinstance(points, str | os.PathLike):
        return reader.points(points, f)
    if has_columns(points):
        points = from_columns(points, f.variables + f.parameters)
    return listed(points, f.variables, f.parameters)


def rows(points: Any) -> Any:
    """The points as an array or a list."""
    import numpy as np

    if isinstance(points, np.ndarray):
        if hasattr(points, "mask") and np.any(points.mask):
            raise InputError("some coordinates are masked: leave out those points")
        if points.ndim in (1, 2):
            return np.asarray(points)
        raise InputError(f"the points have the shape {points.shape}: give one point a row")
    if hasattr(points, "tolist") and (is_from(points, "mpmath") or is_from(points, "sympy")):
        return points.tolist()
    # What `sympy.solve` returns for one solution, and with set=True.
    if isinstance(points, Mapping):
        return [points]
    match points:
        case tuple([list(symbols), set(found)]):
            return [dict(zip(symbols, row, strict=True)) for row in sorted(found, key=str)]
    if not (is_ordered(points) or is_series(points)):
        raise InputError(f"the points must be a list or an array, not {type(points).__name__}")
    return list(points)


def is_ordered(value: object) -> bool:
    is_matrix = hasattr(value, "rows") and hasattr(value, "cols")
    is_other = isinstance(value, str | bytes | Mapping | AbstractSet) or is_from(value, "pandas")
    return (is_matrix or isinstance(value, Iterable)) and not is_other


def is_dataframe(value: Any) -> bool:
    """Of any library. Some, such as Polars, iterate over their columns, which are no points."""
    return isinstance(getattr(value, "columns", None), Iterable)


def is_series(value: Any) -> bool:
    return is_from(value, "pandas") and getattr(value, "ndim", None) == 1


def are_named(points: Any) -> bool:
    """Whether the order of the variables makes no difference to what `held` gave."""
    if isinstance(points, str | os.PathLike):
        return False
    return has_columns(points) or all(isinstance(row, Mapping) for row in points)


def coordinates(row: Any, names: Sequence[str]) -> list[Any]:
    if isinstance(row, tuple) and hasattr(row, "_fields"):
        # A named tuple goes by position, unless its names say otherwise.
        fields = row._fields
        is_moved = any(key in names and names.index(key) != k for k, key in enumerate(fields))
        row = dict(zip(fields, row, strict=True)) if is_moved else tuple(row)
    if isinstance(row, Mapping):
        named = {name_of(key): value for key, value in row.items()}
        if len(row) != len(names) or named.keys() != set(names):
            raise InputError(f"it has values for {list(row)}, but the unknowns are {names}")
        return [named[name] for name in names]
    if is_ordered(row) and getattr(row, "ndim", 1) > 0:
        values = list(row)
    elif len(names) == 1:
        values = [row]
    else:
        raise InputError("it is not a list of coordinates; give even a single point as [point]")
    if len(values) != len(names):
        raise InputError(f"it has {len(values)} coordinates, but the unknowns are {names}")
    return values


def listed(points: Any, variables: Sequence[str], parameters: Sequence[str] = ()) -> Listed:
    """`points` comes from `rows`."""
    import numpy as np

    names = [*variables, *parameters]
    if isinstance(points, np.ndarray) and len(points) > 0:
        if points.size != len(points) * len(names):
            raise InputError(
                f"the points have the shape {points.shape}, but each row must be a point "
                f"with a coordinate for each of {names}"
            )
        if points.dtype.char in DOUBLES:
            return points.astype(np.complex128, copy=False).tobytes()
    exact: list[tuple[Part, Part]] = []
    for number, row in enumerate(points, 1):
        try:
            values = coordinates(row, names)
            exact.extend(map(approximate_parts, values[: len(variables)]))
            exact.extend(map(parts, values[len(variables) :]))
        except InputError as error:
            raise InputError(f"point {number}: {error}") from None
    return exact


def joinable(array: Any) -> Any:
    """The same numbers as doubles, or else as objects. NumPy joins such arrays with no rounding."""

    def is_double(value: Any) -> bool:
        return isinstance(value, float | complex) or (type(value) is int and abs(value) <= 2**53)

    if array.dtype.char in DOUBLES:
        return array
    if array.dtype.kind in "mM":
        raise InputError(f"a value of type {array.dtype} is not a number")
    if array.dtype.kind in "iu" and all(
        map(is_double, [int(array.min(initial=0)), int(array.max(initial=0))])
    ):
        return array.astype(float)
    objects = array.astype(object)
    if not all(map(is_double, objects.flat)):
        return objects
    return objects.astype(complex if any(isinstance(z, complex) for z in objects.flat) else float)


def narrowed(array: Any) -> Any:
    """As `joinable`, but real if it can be."""
    array = joinable(array)
    return array.real.copy() if array.dtype.kind == "c" and not array.imag.any() else array


def as_array(points: Any, names: Sequence[str]) -> Any:
    """Rows or named columns, as a `joinable` array with a column for each name."""
    import numpy as np

    if has_columns(points):
        return from_columns(points, names)
    points = rows(points)
    if isinstance(points, np.ndarray) and points.size == len(points) * len(names):
        return joinable(points).reshape(len(points), len(names))
    return joinable(as_objects(points, names))


def has_columns(points: Any) -> bool:
    if isinstance(points, Mapping):
        return any(map(is_column, points.values()))
    return is_dataframe(points)


def is_column(value: Any) -> bool:
    return (is_ordered(value) or is_series(value)) and getattr(value, "ndim", 1) > 0


def filled(table: Mapping[Any, Any]) -> dict[Any, Any]:
    """The columns, with each single number repeated in every row."""
    columns = {
        key: one if isinstance(one, Sized) else list(one)
        for key, one in table.items()
        if is_column(one)
    }
    length = max(map(len, columns.values()))
    return {key: columns.get(key, [one] * length) for key, one in table.items()}


def as_objects(points: Any, names: Sequence[str]) -> Any:
    """`points` comes from `rows`. The array has a column for each name."""
    import numpy as np

    array = np.empty((len(points), len(names)), object)
    for index, row in enumerate(points):
        try:
            array[index] = np.fromiter(coordinates(row, names), object)
        except InputError as error:
            raise InputError(f"point {index + 1}: {error}") from None
    return array


def from_columns(table: Any, names: Sequence[str]) -> Any:
    """The named columns of a dataframe or a dict, side by side. Any others are left out."""
    import numpy as np

    columns: list[Any] = []
    header = table if isinstance(table, Mapping) else table.columns
    for name in names:
        part = rf"(?i:im|imag)[_ .(]{re.escape(name)}\)?|{re.escape(name)}[_ .](?i:im|imag)"
        for key in header:
            if isinstance(key, str) and key not in names and re.fullmatch(part, key):
                raise InputError(f"the column {key} may be part of {name}: make one complex column")
        keys = [key for key in header if is_named(key, name)]
        if len(keys) != 1:
            raise InputError(f"{len(keys)} columns are named {name}, and there must be one")
        column = table[keys[0]]
        # NumPy would round a list of mixed numbers, and pandas a column of integers with gaps.
        is_array = isinstance(getattr(column, "dtype", None), np.dtype)
        if not (is_array or is_ordered(column) or is_series(column)):
            raise InputError(f"the column {name} is not a list of numbers")
        if np.ma.isMaskedArray(column):
            column = rows(column)
        column = np.asarray(column) if is_array else np.fromiter(column, object)
        if column.ndim != 1 or (columns and len(column) != len(columns[0])):
            raise InputError(f"the column {name} must have one number for each row")
        columns.append(joinable(column))
    return np.column_stack(columns)


def is_named(key: Any, name: str) -> bool:
    try:
        return name_of(key) == name
    except InputError:
        return False
