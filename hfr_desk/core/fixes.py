"""Where a drifter or a slick was really seen, and how a forecast did against that."""

from dataclasses import dataclass

from hfr_desk.core.display import Display

_ELSEWHERE = 500.0


@dataclass(frozen=True)
class Fix:
    time: float
    lat: float
    lon: float
    outline: str = ""
    """A sighted slick's shape, as a release has it. The position is then its middle."""


@dataclass(frozen=True)
class Drifter:
    name: str
    fixes: tuple[Fix, ...]
    """At least one, in order of time, with no time twice."""


@dataclass(frozen=True)
class Comparison:
    """A forecast against a drifter at one time."""

    time: float
    separation: float | None
    """Metres from the best track; None once that has left radar coverage."""
    skill: float | None
    """The Liu–Weisberg score so far: 1 is perfect, and 0 is no skill."""
    inside: float | None
    """The probability of the smallest search area that holds the drifter; None if none does."""

    @property
    def verdict(self) -> str:
        return f"inside {self.inside:.0%}" if self.inside else "outside"


@dataclass(frozen=True)
class Scorecard:
    drifter: str
    rows: tuple[Comparison, ...]
    offset: float | None
    """Metres between the drifter and the release at the start, if a fix tells."""

    def in_words(self, display: Display) -> str:
        if not self.rows:
            return f"{self.drifter} has no fix during this run."
        inside = sum(row.inside is not None for row in self.rows)
        words = f"{self.drifter}: inside the 90% area at {inside} of {len(self.rows)} times"
        if scored := [row for row in self.rows if row.separation is not None]:
            last = scored[-1]
            words += f"; {display.distance(last.separation or 0)} off at {display.stamp(last.time)}"
            words += "" if last.skill is None else f"; Liu–Weisberg score {last.skill:.2f}"
        if self.offset and self.offset > _ELSEWHERE:
            words += f". It started {display.distance(self.offset)} from this release"
        return words + "."
