"""Errors that the operator can act on."""

from collections.abc import Mapping


class HfrError(Exception):
    """A problem with the input or the request. The message names the cause and the remedy."""


class FormatError(HfrError):
    """A file that cannot be read. The caller, who knows the file's name, adds it."""


class IncompleteFileError(FormatError):
    """A file that stops before its end, and may still be on its way."""


class AmbiguityError(HfrError):
    """Input that reads in more than one way. The message names the ambiguity.

    `choices` maps each answer to its meaning in words. Where a setting would settle the matter,
    `flag` names it, and the answers are its values; otherwise each is the input, rewritten.
    """

    def __init__(self, message: str, choices: Mapping[str, str], flag: str = "") -> None:
        super().__init__(message)
        self.choices, self.flag = choices, flag


class CancelledError(Exception):
    """Raised by a progress callback to stop the work that called it."""
