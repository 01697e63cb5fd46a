"""Rigorous certification of numerical solutions to polynomial systems.

>>> import polycert
>>> report = polycert.certify(["x^2 - 2"], [1.414214, -1.414214], variables=["x"])
>>> print(report.answer)
Exactly 2 solutions, all nonsingular: 2 real, 1 positive.
"""

# NumPy is imported only where it is used, so that the command starts without it.

from . import _native
from ._api import certify, count, solve, square_up, sweep, verify
from ._errors import Error, InputError, InputWarning, OptionError
from ._results import (
    Answer,
    Counts,
    Enclosure,
    Report,
    Solutions,
    Undecided,
    Verdicts,
    Verification,
)
from ._sweeps import Class, Sweep

__version__ = _native.VERSION

__all__ = [
    "Answer",
    "Class",
    "Counts",
    "Enclosure",
    "Error",
    "InputError",
    "InputWarning",
    "OptionError",
    "Report",
    "Solutions",
    "Sweep",
    "Undecided",
    "Verdicts",
    "Verification",
    "certify",
    "count",
    "solve",
    "square_up",
    "sweep",
    "verify",
]
