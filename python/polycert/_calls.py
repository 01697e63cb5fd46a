"""What every certification does first: it reads f and the keywords."""

import inspect
import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._errors import InputWarning, OptionError
from ._numbers import is_from
from ._options import encoded
from ._systems import Reader
from ._words import spelled

Problem = tuple[_native.System, list[_native.System | None], str]
"""f, the systems beside it, and the options."""

DROPPED = (
    "SymPy drops any condition that a symbol's assumptions imply, and those are not "
    "conditions here: give such a one as text, as in 'x > 0'"
)


class Call:
    """Whatever is left in `keywords` becomes an option of the job."""

    def __init__(
        self, kind: type[Reader], variables: Any, parameters: Any, keywords: Mapping[str, Any]
    ) -> None:
        self.keywords = dict(keywords)
        take = self.keywords.pop
        reading = take("format", None), take("system_name", None), take("rounded", False)
        self.reader = kind(variables, parameters, *reading)

    def problem(self, f: _native.System) -> Problem:
        options = self.keywords | {"sweep": self.reader.sweep}
        others = ("square", "link", "nonzero")
        systems = [self.reader.other(key, options.pop(key, None)) for key in others]
        where, names = options.get("where"), [*f.variables, *self.reader.values]
        if where is not None:
            # A definition in the system may hide a constant too.
            names += re.findall(r'^"(pi|im)" =', f.text(), re.MULTILINE)
        options["where"] = conditions(where, names)
        return f, systems, encoded(**options)


def conditions(where: Any, names: list[str]) -> list[Any]:
    """Text, SymPy's relations or a list of either, as a list of texts."""
    if is_from(where, "sympy") and not isinstance(where, Iterable):
        from . import _sympy

        texts = _sympy.conditions(where, names)
        if any(s.is_nonnegative or s.is_nonpositive or s.is_nonzero for s in where.free_symbols):
            warn([DROPPED])
        return texts
    if isinstance(where, bool):
        raise OptionError(f"where is {where}: write Ne(p, q) or the text 'p != q', not p != q")
    if isinstance(where, str) or not isinstance(where, Iterable):
        return [] if where is None else [where]
    return [text for each in where for text in conditions(each, names)]


def warn(texts: list[str]) -> None:
    """The warnings point at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "polycert":
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(spelled(text), InputWarning, stacklevel=level)
