"""Reasons to doubt a result, and the verdict that they add up to."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    NOTE = "note"
    """Worth knowing, but no reason for doubt."""
    CAUTION = "caution"
    """The result may be used, with more doubt than usual."""
    UNRELIABLE = "unreliable"
    """The result should not be acted on until the cause is mended."""


class Trust(StrEnum):
    GOOD = "good"
    CAUTION = "caution"
    UNRELIABLE = "unreliable"


@dataclass(frozen=True)
class Caution:
    code: str
    """What kind of doubt it is, such as 'stale-data'. Programs decide on this, never on `text`."""
    severity: Severity
    text: str
    """The cause and the remedy, in whole sentences."""
    time: float | None = None
    """When the trouble was last seen. None means that it holds now."""
    site: str = ""
    """The site to blame, if there is one."""


def verdict(cautions: Iterable[Caution]) -> Trust:
    """The worst severity, with notes counting as good."""
    severities = {each.severity for each in cautions}
    if Severity.UNRELIABLE in severities:
        return Trust.UNRELIABLE
    return Trust.CAUTION if Severity.CAUTION in severities else Trust.GOOD


def worst_first(cautions: Iterable[Caution]) -> tuple[Caution, ...]:
    """Without repeats. Within one severity, recent trouble comes before old."""

    def rank(caution: Caution) -> tuple[int, float]:
        recency = math.inf if caution.time is None else caution.time
        return -list(Severity).index(caution.severity), -recency

    return tuple(sorted(dict.fromkeys(cautions), key=rank))
