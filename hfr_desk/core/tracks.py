"""Where a release drifts, and what it threatens."""

from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.cautions import Caution
from hfr_desk.core.field import between
from hfr_desk.core.notes import Judged
from hfr_desk.core.oil import OilBudget
from hfr_desk.core.provenance import Provenance
from hfr_desk.core.releases import Place, Release, middle
from hfr_desk.core.search import SearchPlan
from hfr_desk.core.towns import Vicinity, vicinity


class Status(IntEnum):
    """A particle's state, with NOAA GNOME's codes."""

    NOT_RELEASED = 0
    AFLOAT = 2
    ASHORE = 3
    LEFT_COVERAGE = 7

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True, eq=False)
class Tracks:
    """Particles' positions as (time, particle). One that is not moving stays where it is."""

    times: Floats
    """In the order of the run, so a backward run's descend."""
    lon: Floats
    lat: Floats
    fate: Ints
    """Each particle's `Status` at the end."""
    stopped: Floats
    """When each particle stopped; infinite if it never did."""
    born: Floats
    """When each particle was released."""

    @property
    def sense(self) -> int:
        """1 for a run forward in time, and -1 for one backward."""
        return -1 if self.times[-1] < self.times[0] else 1

    def select(self, particles: slice | Ints) -> "Tracks":
        lon, lat = self.lon[:, particles], self.lat[:, particles]
        fate, stopped, born = self.fate[particles], self.stopped[particles], self.born[particles]
        return Tracks(self.times, lon, lat, fate, stopped, born)

    def at(self, time: float) -> tuple[Floats, Floats]:
        """Longitudes and latitudes at any time; held beyond the ends."""
        times, time = self.sense * self.times, self.sense * time
        return between(times, self.lon, time), between(times, self.lat, time)

    def status(self, time: float) -> Ints:
        ended = np.isfinite(self.stopped) & (self.sense * (time - self.stopped) >= 0)
        status = np.where(ended, self.fate, Status.AFLOAT)
        return np.where(self.sense * (time - self.born) >= 0, status, Status.NOT_RELEASED)

    def share(self, status: Status, time: float) -> float:
        """Of the particles released by then."""
        states = self.status(time)
        return float(np.sum(states == status) / max(np.sum(states != Status.NOT_RELEASED), 1))

    def ashore_from(self, touched: Floats) -> "Tracks":
        """The same paths, with each particle counted as ashore from its finite `touched` time."""
        met = np.isfinite(touched)
        fate = np.where(met, Status.ASHORE, self.fate)
        return replace(self, fate=fate, stopped=np.where(met, touched, self.stopped))


def percent(share: float) -> str:
    """A share in words that round neither a few to none, nor most to all."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


@dataclass(frozen=True)
class SearchArea:
    time: float
    probability: float
    shape: shapely.MultiPolygon
    area: float
    """Square metres, on the ellipsoid."""


@dataclass(frozen=True)
class Arrival:
    """How much of an ensemble reaches somewhere, and when. Times are None if nothing does."""

    chance: float
    """The share of the particles that get there, from 0 to 1. See `Release.one_object`."""
    earliest: float | None = None
    likely: float | None = None
    """The median over the particles that get there."""
    known: bool = True
    """False outside radar coverage, where a chance of nought means nothing."""
    mass: float | None = None
    """Kilograms of oil that get there; None unless the amount spilled is known."""

    @property
    def percent(self) -> str:
        return percent(self.chance) if self.known else "not known"


@dataclass(frozen=True)
class ShoreThreat:
    """A stretch of shoreline that particles reach."""

    line: shapely.LineString
    arrival: Arrival

    @property
    def near(self) -> Vicinity | None:
        return vicinity(*middle(self.line))


@dataclass(frozen=True)
class PlaceThreat:
    place: Place
    arrival: Arrival

    @property
    def covered(self) -> bool:
        return self.arrival.known


@dataclass(frozen=True, eq=False)
class Drift(Judged):
    release: Release
    as_of: float
    best_track: Tracks
    """One particle with no error, at every time step."""
    particles: Tracks
    """The ensemble, at the release and then hourly."""
    areas: tuple[SearchArea, ...]
    """In the order of the run."""
    summary: str
    provenance: Provenance = field(default_factory=Provenance)
    shore: tuple[ShoreThreat, ...] = ()
    places: tuple[PlaceThreat, ...] = ()
    landfall: Arrival = field(default=Arrival(0.0))
    """On any shore."""
    cautions: tuple[Caution, ...] = ()
    patch_tracks: tuple[Tracks, ...] = ()
    """A best track for each further large patch of a slick."""
    landings: Floats = field(default_factory=lambda: np.empty(0))
    """When each particle that met the shore first did, in ascending order."""
    budget: OilBudget | None = None
    """For oil that is followed forward."""
    plan: SearchPlan | None = None
    searched_success: float = 0.0
    """The chance that the release's finished searches had of finding it."""

    def ashore_by(self, time: float) -> float:
        """The share of the particles that have met the shore, whether they strand or slide on."""
        particles = self.particles
        released = max(np.sum(particles.status(time) != Status.NOT_RELEASED), 1)
        met = np.sum(particles.sense * (time - self.landings) >= 0) / released
        return max(float(met), particles.share(Status.ASHORE, time))

    def amount_text(self, arrival: Arrival) -> str:
        """The oil that arrives, such as '12 m³'. Empty if none does or no amount is known."""
        return self.budget.amount_text(arrival.mass) if self.budget and arrival.mass else ""
