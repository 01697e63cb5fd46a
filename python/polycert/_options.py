"""The functions' keywords, and the form in which the native module takes them."""

import functools
import inspect
import json
import numbers
from collections.abc import Callable, Sequence
from typing import Any, TypedDict, TypeVar, cast

from ._errors import OptionError

Function = TypeVar("Function", bound=Callable[..., Any])


class Keywords(TypedDict, total=False):
    """Those that every certification takes, on Dask too."""

    format: str | None
    system_name: str | int | None
    rounded: bool
    where: Any
    algorithm: str | Sequence[str] | None
    tolerance: float | str | None
    relative: bool
    max_bits: int | None
    budget: int | None
    count: bool
    threads: int | None
    portable: bool
    square: Any
    square_test: str | None
    link: Any
    blocks: Sequence[int] | None
    nonzero: Any
    exact_bits: int | None
    require: int | str | None


class InstanceKeywords(Keywords, total=False):
    """With those that need all of an instance's points in one process."""

    excess: int | str | None
    map_degree: int | None
    find: bool


class ReportKeywords(InstanceKeywords, total=False):
    """With those that need the whole report in one process."""

    name: str | None
    digits: int | None


class SystemKeywords(ReportKeywords, total=False):
    """With those that a sweep cannot have."""

    describe: bool
    certificate: Any


class ListKeywords(SystemKeywords, total=False):
    """With those of a solver's second list."""

    second_square: Any
    second_points: Any
    square_roots: int | None
    solutions: int | None


def takes(keywords: type, **defaults: Any) -> Callable[[Function], Function]:
    """Gives a function these keywords in place of its `**keywords`, for `help` and for callers."""
    named = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=defaults.get(name, False if kind is bool or name == "certificate" else None),
            annotation=kind,
        )
        for name, kind in keywords.__annotations__.items()
    ]

    def decorate(function: Function) -> Function:
        own = inspect.signature(function)
        signature = own.replace(parameters=[*list(own.parameters.values())[:-1], *named])

        @functools.wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            if unknown := given.keys() - signature.parameters.keys():
                cause = f"got an unexpected keyword argument {min(unknown)!r}"
                raise TypeError(f"{function.__name__}() {cause}")
            return function(*arguments, **defaults | given)

        vars(checked)["__signature__"] = signature
        return cast(Function, checked)

    return decorate


def as_json(value: Any) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, numbers.Integral):
            return int(value)
        raise OptionError(f"an option is text, a number or a list of them, not {value!r}")

    return json.dumps(value, default=plain)


def encoded(**options: Any) -> str:
    """Options as JSON, with the keys of a configuration."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
    for key in given.keys() & {"algorithm"}:
        given[key] = several(given[key])
    for key in given.keys() & {"tolerance", "excess"}:
        given[key] = str(given[key])
    return as_json(given)


def several(value: Any) -> Any:
    return [value] if isinstance(value, str) else value
