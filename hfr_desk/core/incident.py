"""An incident's heading, its numbered forecasts, and what an export says besides its drifts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hfr_desk.core.changes import Changes, Miss
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.tracks import Drift


@dataclass(frozen=True)
class Heading:
    """What the operator types for the top of a briefing. Any of it may be empty."""

    incident: str = ""
    prepared_by: str = ""
    contact: str = ""
    next_update: float | None = None
    note: str = ""


@dataclass(frozen=True)
class IssuedForecast:
    """A forecast as it was handed over. New data never change it."""

    number: int
    time: float
    """When it was issued."""
    drifts: tuple[Drift, ...]
    heading: Heading = field(default_factory=Heading)
    valid_at: float | None = None
    mislaid: tuple[str, ...] = ()
    """The names of its drifts' files that are not at hand."""


@dataclass(frozen=True)
class Notice:
    """A line in the incident's log."""

    time: float
    text: str


@dataclass(frozen=True)
class Bulletin:
    """What goes out with the drifts in every export. The default is a plain, unnumbered one."""

    heading: Heading = field(default_factory=Heading)
    number: int | None = None
    issued: float | None = None
    valid_at: float | None = None
    """The time that pictures show. None means the end of each run."""
    drifters: tuple[Drifter, ...] = ()
    misses: tuple[Miss, ...] = ()
    """Of this forecast."""
    supersedes: IssuedForecast | None = None
    changes: Changes | None = None
    """Since the forecast that it supersedes."""
    with_superseded: bool = False
    """Whether that forecast's outline goes out too."""
    superseded_by: int | None = None
    """Set when an old forecast is exported again."""

    @property
    def outlined(self) -> tuple[Drift, ...]:
        """The superseded drifts that were asked for."""
        return self.supersedes.drifts if self.supersedes and self.with_superseded else ()

    def outlined_at(self, drifts: Sequence[Drift], superseded: Drift) -> float:
        """The time of a superseded outline: the valid time, or its own end if that comes sooner."""
        time = drifts[0].particles.times[-1] if self.valid_at is None else self.valid_at
        own = superseded.particles.times
        return float(min(max(time, own.min()), own.max()))


PLAIN = Bulletin()
