"""Where a drifter or a slick was really seen."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fix:
    time: float
    lat: float
    lon: float


@dataclass(frozen=True)
class Drifter:
    name: str
    fixes: tuple[Fix, ...]
    """At least one, in order of time, with no time twice."""
