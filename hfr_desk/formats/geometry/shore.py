"""The coastline for a place: the world shoreline, or the operator's own where that reaches."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import translate

from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.geodesy import course, polygons, wrap
from hfr_desk.core.radials import Radials
from hfr_desk.formats.geometry.gshhg import world_coastline

_SPARE = 10e3


def coastline_around(files: Sequence[Radials], custom: Coastline | None) -> Coastline:
    """The land well beyond the files' vectors."""
    corners = np.concatenate([file.corners for file in files])
    lon = wrap(corners[:, 0], min(file.site.lon for file in files))
    margin = 50e3 + 20 * max(file.resolution for file in files)
    return coastline_within(bounds_around(lon, corners[:, 1], margin), custom)


def coastline_under(file: Radials, custom: Coastline | None) -> Coastline:
    """Just enough land to test a file's vectors against."""
    return coastline_within(bounds_around(file.corners[:, 0], file.corners[:, 1], _SPARE), custom)


def coastline_within(bounds: Bounds, custom: Coastline | None) -> Coastline:
    """Bounds grow to whole degrees, so that nearby requests share one result."""
    west, south, east, north = bounds
    whole = math.floor(west), math.floor(south), math.ceil(east), math.ceil(north)
    return _merged(whole, custom) if custom else world_coastline(whole)


def surroundings(bounds: Bounds, custom: Coastline | None) -> Coastline:
    """Enough land to fill a wide screen around a box."""
    lon, lat = np.reshape(bounds, (2, 2)).T
    size = float(course(lon[0], lat[0], lon[1], lat[1])[2])
    return coastline_within(bounds_around(lon, lat, min(max(size, 50e3), 400e3)), custom)


@lru_cache(maxsize=8)
def _merged(bounds: Bounds, own: Coastline) -> Coastline:
    centre = (own.bounds[0] + own.bounds[2]) / 2
    turn = wrap(centre, (bounds[0] + bounds[2]) / 2) - centre
    reach = translate(shapely.box(*own.bounds), turn)
    inside = shapely.intersection(translate(own.land, turn), shapely.box(*bounds))
    land = shapely.union(shapely.difference(world_coastline(bounds).land, reach), inside)
    return Coastline(shapely.MultiPolygon(polygons(land)), bounds)
