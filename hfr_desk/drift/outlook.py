"""A drift forecast at any time within its run."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.tracks import Drift, SearchArea, Status
from hfr_desk.drift.areas import search_areas

_LAND_MARGIN = 50e3
"""Metres about the particles, as when the hourly areas are cut at the shore."""


@dataclass(frozen=True)
class Outlook:
    time: float
    lat: float
    lon: float
    """Of the best track, or where it stopped."""
    status: Status
    areas: tuple[SearchArea, ...]
    """The 50% area and the 90% area. There are none at the moment of release."""

    @property
    def area(self) -> float:
        """Of the 90% area, in square metres."""
        return self.areas[-1].area if self.areas else 0.0


def span(drift: Drift) -> tuple[float, float]:
    """The run's first and last time by the clock."""
    return float(drift.particles.times.min()), float(drift.particles.times.max())


def at_time(drift: Drift, time: float | None, coastline: Coastline | None = None) -> Outlook:
    """A time outside the run is taken as its nearer end, and None as the end of the run.

    Between two of the run's hours, the particles are interpolated and the areas are found as the
    hourly ones were. They are cut at the shore only if `coastline` is given.
    """
    best, particles = drift.best_track, drift.particles
    time = float(particles.times[-1] if time is None else np.clip(time, *span(drift)))
    areas = tuple(area for area in drift.areas if area.time == time)
    if not areas and time != particles.times[0]:
        areas = _areas_between_hours(drift, time, coastline)
    status = Status(best.status(time)[0])
    stopped = status in (Status.ASHORE, Status.LEFT_COVERAGE)
    lon, lat = (float(each[0]) for each in best.at(best.times[-1] if stopped else time))
    return Outlook(time, lat, lon, status, tuple(sorted(areas, key=lambda a: a.probability)))


def with_areas_at(drift: Drift, time: float, coastline: Coastline | None = None) -> Drift:
    """The drift with search areas for this time too, if the run covers it."""
    areas = {
        (a.time, a.probability): a for a in (*drift.areas, *at_time(drift, time, coastline).areas)
    }
    order = sorted(areas, key=lambda key: (drift.particles.sense * key[0], key[1]))
    return replace(drift, areas=tuple(areas[key] for key in order))


def _areas_between_hours(
    drift: Drift, time: float, coastline: Coastline | None
) -> tuple[SearchArea, ...]:
    particles = drift.particles
    stopped = np.isin(particles.status(time), (Status.ASHORE, Status.LEFT_COVERAGE))
    lon, lat = (
        np.stack([hourly[0], np.where(stopped, hourly[-1], between)])
        for hourly, between in zip((particles.lon, particles.lat), particles.at(time), strict=True)
    )
    then = replace(particles, times=np.array([particles.times[0], time]), lon=lon, lat=lat)
    land = (
        coastline.within(bounds_around(lon, lat, _LAND_MARGIN)) if coastline else shapely.Polygon()
    )
    return search_areas(then, land)
