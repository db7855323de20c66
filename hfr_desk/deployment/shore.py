"""The coastline for a place: the world shoreline, or the operator's own where that reaches."""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from shapely.affinity import translate

from hfr_desk.core.arrays import Bools
from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.geodesy import course, polygons, wrap
from hfr_desk.core.radials import Radials
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.formats.geometry.gshhg import world_coastline

_SPARE = 10e3


def coastline_around(files: Sequence[Radials], custom: str) -> Coastline:
    """The land well beyond the files' vectors."""
    corners = np.concatenate([file.corners for file in files])
    lon = wrap(corners[:, 0], min(file.site.lon for file in files))
    margin = 50e3 + 20 * max(file.resolution for file in files)
    return coastline_within(bounds_around(lon, corners[:, 1], margin), custom)


class LandFinder:
    """Tests files against the last coastline for as long as that reaches, to spare cutting more."""

    def __init__(self, custom: str) -> None:
        self._custom = custom
        self._coastline: Coastline | None = None

    def on_land(self, file: Radials) -> Bools:
        if self._coastline is None or not _holds(self._coastline.bounds, file):
            bounds = bounds_around(file.corners[:, 0], file.corners[:, 1], _SPARE)
            self._coastline = coastline_within(bounds, self._custom)
        return self._coastline.on_land(file.vectors.lon, file.vectors.lat)


def _holds(bounds: Bounds, file: Radials) -> bool:
    (west, south), (east, north) = file.corners.tolist()
    return bounds[0] < west and bounds[1] < south and east < bounds[2] and north < bounds[3]


def coastline_within(bounds: Bounds, custom: str) -> Coastline:
    """Bounds grow to whole degrees, so that nearby requests share one result."""
    west, south, east, north = bounds
    whole = math.floor(west), math.floor(south), math.ceil(east), math.ceil(north)
    return _merged(whole, custom, version(custom)) if custom else world_coastline(whole)


def surroundings(bounds: Bounds, custom: str) -> Coastline:
    """Enough land to fill a wide screen around a box."""
    lon, lat = np.reshape(bounds, (2, 2)).T
    size = float(course(lon[0], lat[0], lon[1], lat[1])[2])
    return coastline_within(bounds_around(lon, lat, min(max(size, 50e3), 400e3)), custom)


def custom_coastline(custom: str) -> Coastline:
    """The operator's file as it stands, or an error that says why it cannot be used."""
    return _read(custom, version(custom))


def version(custom: str) -> tuple[str, int]:
    """Changes whenever the operator's coastline does."""
    try:
        return custom, Path(custom).stat().st_mtime_ns if custom else 0
    except OSError:
        return custom, 0


@lru_cache(maxsize=8)
def _merged(bounds: Bounds, custom: str, edition: tuple[str, int]) -> Coastline:
    """Here and below, `edition` is only there to make the cache forget a changed file."""
    own = custom_coastline(custom)
    centre = (own.bounds[0] + own.bounds[2]) / 2
    turn = wrap(centre, (bounds[0] + bounds[2]) / 2) - centre
    reach = translate(shapely.box(*own.bounds), turn)
    inside = shapely.intersection(translate(own.land, turn), shapely.box(*bounds))
    land = shapely.union(shapely.difference(world_coastline(bounds).land, reach), inside)
    return Coastline(shapely.MultiPolygon(polygons(land)), bounds)


@lru_cache(maxsize=1)
def _read(custom: str, edition: tuple[str, int]) -> Coastline:
    return read_coastline(Path(custom))
