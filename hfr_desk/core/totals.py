"""Total vectors, held as pairs of components so that every method for radials serves them."""

from functools import cache
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.radials import MISSING_SPEED, Radials, Site, Vectors

_USUAL_CELL = 3000.0
_SAMPLE = 20_000


def totals_as_radials(
    site: Site,
    time: float,
    lon: Floats,
    lat: Floats,
    velocity: Floats,
    flags: Ints,
    simulated: bool = False,
    resolution: float | None = None,
    averaging: float = 0.0,
) -> Radials:
    """The east components of (point, 2) velocities, then the north ones, without the missing."""
    east, north = velocity.T
    known = np.flatnonzero(np.maximum(np.abs(east), np.abs(north)) < MISSING_SPEED)
    count, twice = len(known), np.concatenate([known, known])
    middle = 1 << count.bit_length()
    constants = (each[middle - count : middle + count] for each in _constant_columns(middle))
    speeds = np.concatenate([east[known], north[known]], dtype=float)
    vectors = Vectors(lon[twice], lat[twice], speeds, *constants)
    size = resolution or cell_size(lon, lat)
    return Radials(
        site, time, vectors, flags[twice], size, "total", "", simulated, averaging=averaging
    )


@cache
def _constant_columns(count: int) -> tuple[Any, ...]:
    """Heading, error and source. All times share slices of these, which spares a long record."""
    columns = (
        np.repeat([90.0, 0.0], count),
        np.full(2 * count, np.nan, np.float32),
        np.repeat(np.arange(2, dtype=np.int8), count),
    )
    for column in columns:
        column.flags.writeable = False
    return columns


def cell_size(lon: Floats, lat: Floats) -> float:
    """The usual distance between neighbouring points, for files that do not state one."""
    if len(lon) < 5:
        return _USUAL_CELL
    east, north = metres_per_degree(float(np.mean(lat)))
    points = np.unique(np.column_stack([lon * east, lat * north])[:_SAMPLE], axis=0)
    if len(points) < 5:
        return _USUAL_CELL
    nearest = KDTree(points).query(points[:: len(points) // 500 + 1], k=3)[0][:, 2]
    return float(np.clip(np.round(np.median(nearest), -1), 50.0, 50e3))
