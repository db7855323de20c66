"""Errors that the operator can act on."""


class HfrError(Exception):
    """A problem with the input or the request. The message names the cause and the remedy."""


class FormatError(HfrError):
    """A file that cannot be read. The caller, who knows the file's name, adds it."""


class IncompleteFileError(FormatError):
    """A file that stops before its end, and may still be on its way."""


class CancelledError(Exception):
    """Raised by a progress callback to stop the work that called it."""
