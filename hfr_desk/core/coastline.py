"""The land around a deployment."""

import threading
from dataclasses import dataclass, field

import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.geodesy import metres_per_degree, polygons, wrap

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees. East may pass 180."""


def bounds_around(lon: Floats, lat: Floats, margin: float) -> Bounds:
    """The box that holds the points with `margin` metres to spare."""
    east, north = metres_per_degree(min(float(np.abs(lat).max()), 85.0))
    return (
        float(lon.min() - margin / east),
        max(float(lat.min() - margin / north), -89.9),
        float(lon.max() + margin / east),
        min(float(lat.max() + margin / north), 89.9),
    )


@dataclass(frozen=True, eq=False)
class Coastline:
    """Land as polygons in longitude and latitude, complete within `bounds`."""

    land: shapely.MultiPolygon
    bounds: Bounds
    # GEOS builds a prepared geometry's index on first use, which two threads must not do at once.
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False, compare=False)

    def on_land(self, lon: Floats, lat: Floats) -> Bools:
        lon = wrap(lon, (self.bounds[0] + self.bounds[2]) / 2)
        with self._lock:
            shapely.prepare(self.land)
            return np.asarray(shapely.contains_xy(self.land, lon, lat))

    def within(self, bounds: Bounds) -> shapely.MultiPolygon:
        clipped = shapely.make_valid(shapely.clip_by_rect(self.land, *bounds))
        return shapely.MultiPolygon(polygons(clipped))
