"""Distances, directions and the local plane on the WGS84 ellipsoid.

Directions are degrees clockwise from true north. A deployment keeps its longitudes continuous
about its own centre, so they pass 180 instead of jumping to -180.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike

from hfr_desk.core.arrays import Floats

WGS84 = pyproj.Geod(ellps="WGS84")
EARTH_ROTATION = 7.2921e-5
"""Radians per second."""

_COMPASS = (
    "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"
)  # fmt: skip


def wrap(degrees: Any, centre: float = 0.0) -> Any:
    """The same angle or longitude, within 180 degrees of `centre`."""
    return degrees - 360.0 * np.floor((degrees - centre + 180.0) / 360.0)


def circular_mean(degrees: ArrayLike) -> float:
    return float(np.degrees(np.angle(np.exp(1j * np.radians(degrees)).mean())))


def metres_per_degree(lat: Any) -> tuple[Any, Any]:
    """The length of a degree of longitude, and of latitude."""
    cosine = np.cos(np.radians(lat))
    squash = 1.0 - WGS84.es * (1.0 - cosine * cosine)
    prime_vertical = np.radians(WGS84.a) / np.sqrt(squash)
    return prime_vertical * cosine, prime_vertical * (1.0 - WGS84.es) / squash


def course(lon1: Any, lat1: Any, lon2: Any, lat2: Any) -> tuple[Any, Any, Any]:
    """The direction out, the direction back and the distance between points."""
    arrays = np.broadcast_arrays(lon1, lat1, lon2, lat2)
    out, back, metres = _elementwise(WGS84.inv, *arrays)
    return out % 360.0, back % 360.0, metres


def offsets(lon0: float, lat0: float, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """Metres east and north of a centre, on the plane that keeps distances and directions from it.

    It goes by the chord, which is several times faster than `course`, and agrees with it to 0.1 m
    and 0.001° at 300 km.
    """

    def from_axis_and_equator(lat: Any) -> tuple[Any, Any]:
        sine = np.sin(np.radians(lat))
        prime_vertical = WGS84.a / np.sqrt(1.0 - WGS84.es * sine * sine)
        return prime_vertical * np.sqrt(1.0 - sine * sine), prime_vertical * (1.0 - WGS84.es) * sine

    (radius0, height0), (radius, height) = from_axis_and_equator(lat0), from_axis_and_equator(lat)
    turn, sine, cosine = np.radians(lon - lon0), np.sin(np.radians(lat0)), np.cos(np.radians(lat0))
    east, outward, rise = radius * np.sin(turn), radius * np.cos(turn) - radius0, height - height0
    north, drop = cosine * rise - sine * outward, cosine * outward + sine * rise
    # An arc that drops by d over a level distance s is s (1 + 2d² / 3s² + ...) long.
    slope = drop * drop / np.maximum(east * east + north * north, 1.0)
    stretch = 1.0 + slope * (2 / 3 - 2 / 15 * slope)
    return east * stretch, north * stretch


def travel(lon: Any, lat: Any, direction: Any, metres: Any) -> tuple[Any, Any, Any]:
    """Where a geodesic ends, and the direction back from there."""
    end_lon, end_lat, back = _elementwise(
        WGS84.fwd, *np.broadcast_arrays(lon, lat, direction, metres)
    )
    return wrap(end_lon - lon) + lon, end_lat, back % 360.0


def _elementwise(function: Any, *arrays: Any) -> list[Any]:
    """Call pyproj, which mistakes an array of one element for a scalar."""
    shape = np.shape(arrays[0])
    flat = [np.ravel(array).astype(float) for array in arrays]
    results = function(*(array.tolist() if array.size == 1 else array for array in flat))
    return [np.reshape(result, shape)[()] for result in results]


def coriolis(lat: float) -> float:
    """The inertial frequency in radians per second, negative in the south."""
    return float(2.0 * EARTH_ROTATION * np.sin(np.radians(lat)))


def compass_point(direction: float) -> str:
    return _COMPASS[round(direction / 45.0) % 8]


def position_text(lat: float, lon: float) -> str:
    lon = wrap(lon)
    return f"{abs(lat):.4f}°{'N' if lat >= 0 else 'S'} {abs(lon):.4f}°{'E' if lon >= 0 else 'W'}"


def area(geometry: shapely.Geometry) -> float:
    """Square metres on the ellipsoid, for polygons in longitude and latitude."""
    return abs(WGS84.geometry_area_perimeter(shapely.orient_polygons(geometry))[0])


def polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    """The polygons in a geometry, without the stray lines that clipping leaves."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


@dataclass(frozen=True)
class Projection:
    """A stereographic plane in metres. It is conformal, so it keeps angles and Laplacians."""

    lon: float
    lat: float

    @cached_property
    def _proj(self) -> pyproj.Proj:
        return pyproj.Proj(proj="sterea", lon_0=wrap(self.lon), lat_0=self.lat, ellps="WGS84")

    def __reduce__(self) -> tuple[type, tuple[float, float]]:
        return Projection, (self.lon, self.lat)

    def to_plane(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Points as (..., 2) metres."""
        return np.stack(_elementwise(self._proj, lon, lat), axis=-1)

    def to_globe(self, points: Floats) -> tuple[Floats, Floats]:
        lon, lat = _elementwise(
            lambda x, y: self._proj(x, y, inverse=True), points[..., 0], points[..., 1]
        )
        return wrap(lon, self.lon), lat

    def north(self, lon: Floats, lat: Floats) -> Floats:
        """The angle from the plane's y axis to true north, in radians clockwise."""
        step = self.to_plane(lon, lat + 1e-4) - self.to_plane(lon, lat - 1e-4)
        return np.arctan2(step[..., 0], step[..., 1])

    def project(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(geometry, lambda points: self.to_plane(*points.T))

    def unproject(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(geometry, lambda points: np.column_stack(self.to_globe(points)))
