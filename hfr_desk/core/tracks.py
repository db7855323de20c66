"""Releases, and where they drift."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats, Ints


class Status(IntEnum):
    """A particle's state, with NOAA GNOME's codes."""

    AFLOAT = 2
    ASHORE = 3
    LEFT_COVERAGE = 7

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Release:
    name: str
    lat: float
    lon: float
    time: float


@dataclass(frozen=True, eq=False)
class Tracks:
    """Particles' positions as (time, particle). One that stops stays where it stopped."""

    times: Floats
    lon: Floats
    lat: Floats
    fate: Ints
    """Each particle's `Status` at the end."""
    stopped: Floats
    """When each particle stopped; infinite if it never did."""

    def status(self, time: float) -> Ints:
        return np.where(self.stopped <= time, self.fate, Status.AFLOAT)

    def share(self, status: Status, time: float) -> float:
        return float(np.mean(self.status(time) == status))


@dataclass(frozen=True)
class SearchArea:
    time: float
    probability: float
    shape: shapely.MultiPolygon
    area: float
    """Square metres, on the ellipsoid."""


@dataclass(frozen=True, eq=False)
class Drift:
    release: Release
    as_of: float
    best_track: Tracks
    """One particle with no error, at every time step."""
    particles: Tracks
    """The ensemble, at the release and then hourly."""
    areas: tuple[SearchArea, ...]
    summary: str
    notes: Mapping[str, str] = field(default_factory=dict)
    """How the forecast was made. Exports carry these."""
