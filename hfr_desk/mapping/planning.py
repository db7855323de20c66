"""What radars would see from candidate sites, before there are any data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.geodesy import course, metres_per_degree, travel, wrap

GOOD_GDOP = 2.5
_NODES = 160
_BEAMS = 360
_LAND_ALLOWANCE = 2e3
"""The ground wave survives about this much land, in metres."""
_INLAND = 1e3
"""Metres from the water. The world shoreline is itself out by a few hundred."""
_FARTHEST_SHORE = 50e3


@dataclass(frozen=True)
class Candidate:
    name: str
    lat: float
    lon: float
    reach: float


@dataclass(frozen=True)
class Inland:
    """A candidate that stands too far from the water."""

    site: Candidate
    distance: float
    on_shore: Candidate | None
    """The same candidate at the nearest shore; None if there is none within `distance`."""


@dataclass(frozen=True, eq=False)
class Coverage:
    lon: Floats
    lat: Floats
    sites: Floats
    """How many candidates see each node, as (lat, lon)."""
    gdop: Floats
    """For one radial from each site: √2 where two beams cross squarely; NaN without two."""
    seen_area: float
    good_area: float
    """Square metres seen at all, and seen with a GDOP under `GOOD_GDOP`."""
    inland: tuple[Inland, ...] = ()


def planning_bounds(candidates: Sequence[Candidate]) -> Bounds:
    lon, lat = np.array([(each.lon, each.lat) for each in candidates]).T
    return bounds_around(wrap(lon, lon[0]), lat, max(each.reach for each in candidates))


def predict_coverage(candidates: Sequence[Candidate], coastline: Coastline) -> Coverage:
    """Water within reach and not behind land, and the GDOP there (Kim 2009, section 3.6.1)."""
    west, south, east, north = planning_bounds(candidates)
    lon, lat = np.linspace(west, east, _NODES), np.linspace(south, north, _NODES)
    lons, lats = np.meshgrid(lon, lat)
    water = ~coastline.on_land(lons, lats)
    count, turning = np.zeros(water.shape), np.zeros(water.shape, complex)
    for site in candidates:
        bearing, back, distance = course(site.lon, site.lat, lons, lats)
        seen = water & (distance <= _ranges(site, coastline)[np.rint(bearing).astype(int) % _BEAMS])
        count += seen
        turning += seen * np.exp(2j * np.radians(back))
    # GᵀG has trace n and determinant (n² − |Σ exp 2iθ|²) / 4.
    determinant = (count**2 - np.abs(turning) ** 2) / 4
    gdop = np.sqrt(count / np.where(determinant > 1e-6, determinant, np.nan))
    cell = np.prod(metres_per_degree(lats), axis=0) * (lon[1] - lon[0]) * (lat[1] - lat[0])
    areas = float(cell[count > 0].sum()), float(cell[gdop < GOOD_GDOP].sum())
    inland = tuple(found for site in candidates if (found := _inland(site, coastline)))
    return Coverage(lon, lat, count, gdop, *areas, inland)


def _inland(site: Candidate, coastline: Coastline) -> Inland | None:
    rings = np.geomspace(_INLAND / 10, _FARTHEST_SHORE, 200)
    lon, lat, _ = travel(site.lon, site.lat, np.arange(0.0, 360.0, 3.0), rings[:, None])
    water = np.argwhere(~coastline.on_land(lon, lat))
    if not len(water):
        return Inland(site, _FARTHEST_SHORE, None)
    ring, beam = water[0]
    place = round(float(lat[ring, beam]), 5), round(float(wrap(lon[ring, beam])), 5)
    on_shore = replace(site, lat=place[0], lon=place[1])
    return Inland(site, float(rings[ring]), on_shore) if rings[ring] > _INLAND else None


def _ranges(site: Candidate, coastline: Coastline) -> Floats:
    """How far each beam gets."""
    step = min(site.reach / 100, 500.0)
    along = np.arange(step / 2, site.reach, step)
    lon, lat, _ = travel(site.lon, site.lat, np.arange(_BEAMS)[:, None], along)
    return (np.cumsum(coastline.on_land(lon, lat), axis=1) * step <= _LAND_ALLOWANCE).sum(1) * step
