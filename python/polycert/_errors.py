"""The package's exceptions."""

from ._words import spelled


class Error(Exception):
    """The base of every exception that polycert raises."""

    def __init__(self, *causes: object) -> None:
        super().__init__(*map(spelled, causes))


class InputError(Error, ValueError):
    """A system, a list of points or a certificate is refused."""


class OptionError(Error, ValueError):
    """An option has a bad value, or does not suit the input."""


class InputWarning(UserWarning):
    """A sign that the input is not what was meant."""
