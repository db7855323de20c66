"""Short ways for an analysis to state the limits of its own method."""

from hfr_desk.core.cautions import Caution, Severity


def note(code: str, text: str) -> Caution:
    return Caution(code, Severity.NOTE, text)


def caution(code: str, text: str) -> Caution:
    return Caution(code, Severity.CAUTION, text)


def unreliable(code: str, text: str) -> Caution:
    return Caution(code, Severity.UNRELIABLE, text)
