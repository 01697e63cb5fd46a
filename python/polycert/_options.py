"""Options, in the form that the native module takes."""

import json
import numbers
from typing import Any

from ._errors import OptionError


def as_json(value: Any) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, numbers.Integral):
            return int(value)
        raise OptionError(f"an option is text, a number or a list of them, not {value!r}")

    return json.dumps(value, default=plain)


def encoded(**options: Any) -> str:
    """Options as JSON, with the keys of a configuration."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
    for key in given.keys() & {"where", "algorithm"}:
        given[key] = several(given[key])
    for key in given.keys() & {"tolerance", "excess"}:
        given[key] = str(given[key])
    return as_json(given)


def several(value: Any) -> Any:
    return [value] if isinstance(value, str) else value
