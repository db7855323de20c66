"""Where and when a release's particles start. Nothing is moved or left out without saying so."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import scale, translate

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import metres_per_degree, polygons, position_text, wrap
from hfr_desk.core.releases import Place, Release, middle
from hfr_desk.core.tracks import percent
from hfr_desk.drift.boundary import Boundary

_NEGLIGIBLE = 0.005
_INSET = 1e-5
"""Degrees, about a metre: what lies on the very edge of the water is not seeded."""


@dataclass(frozen=True, eq=False)
class Source:
    """The part of a release that lies on covered water."""

    shape: shapely.Geometry
    centre: Floats
    """Where the best track starts, as (1, 2)."""
    cautions: tuple[str, ...] = ()

    def scatter(self, count: int, seed: int) -> Floats:
        """(particle, 2) starts, spread evenly over the shape."""
        random = np.random.default_rng([seed, 2])
        dimensions = shapely.get_dimensions(self.shape)
        if dimensions == 0:
            return np.repeat(self.centre, count, axis=0)
        if dimensions == 1:
            points, part = shapely.get_coordinates(shapely.get_parts(self.shape), return_index=True)
            cells = np.stack([points[:-1], points[1:]], axis=1)[part[1:] == part[:-1]]
            metres = metres_per_degree(self.centre[0, 1])
            sizes = np.linalg.norm((cells[:, 1] - cells[:, 0]) * metres, axis=1)
        else:
            triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.shape))
            cells = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
            sizes = shapely.area(triangles)
        chosen = cells[random.choice(len(cells), count, p=sizes / sizes.sum())]
        return np.einsum("pc,pcx->px", random.dirichlet(np.ones(cells.shape[1]), count), chosen)


def footprint(thing: Release | Place, boundary: Boundary) -> shapely.Geometry:
    """Its geometry, widened by its radius, in the boundary's run of longitudes."""
    turn = wrap(thing.lon, boundary.water.bounds[0]) - thing.lon
    shape = translate(thing.geometry, turn)
    if not thing.radius:
        return shapely.make_valid(shape)
    east, north = metres_per_degree(thing.lat)
    wide = shapely.make_valid(scale(shape, east, north, origin=(0, 0))).buffer(thing.radius)
    return scale(wide, 1 / east, 1 / north, origin=(0, 0))


def locate(release: Release, boundary: Boundary) -> Source:
    """The release on the water, or an error that says why it is not."""
    lon, lat = wrap(release.lon, boundary.water.bounds[0]), release.lat
    afloat = boundary.contains(lon, lat)
    if not afloat and not release.outline:
        where = position_text(lat, lon)
        if boundary.coastline.on_land(np.array([lon]), np.array([lat]))[0]:
            raise HfrError(f"{where} is on land. Choose a point on the water.")
        raise HfrError(f"{where} is outside radar coverage. Choose a point where currents show.")
    if not release.outline and not release.radius:
        return Source(shapely.Point(lon, lat), np.array([[lon, lat]]))
    whole = footprint(release, boundary)
    around = whole.envelope.buffer(100 * _INSET)
    water = boundary.water.intersection(around).buffer(-_INSET, join_style="mitre")
    shape = _like(whole, whole.intersection(water))
    if shape.is_empty:
        raise HfrError(
            f"The outline at {position_text(lat, lon)} has no part on covered water. "
            "Draw it where currents show."
        )
    ashore = _size(_like(whole, whole.intersection(boundary.coastline.within(around.bounds))))
    shares = {
        "on land": ashore / _size(whole),
        "outside radar coverage": 1 - (ashore + _size(shape)) / _size(whole),
    }
    cautions = [
        f"{percent(share).capitalize()} of the release lies {where} and is left out."
        for where, share in shares.items()
        if share > _NEGLIGIBLE
    ]
    if not afloat:
        lat, lon = middle(shape)
        cautions.append(f"The best track starts on the rest of it, at {position_text(lat, lon)}.")
    return Source(shape, np.array([[lon, lat]]), tuple(cautions))


def birth_times(release: Release, end: float, count: int) -> Floats:
    """All at once, or evenly from when the source is turned on until it is off or the run ends."""
    last = release.time if release.until is None else min(release.until, end)
    return np.linspace(release.time, last, count, endpoint=False)


def _like(whole: shapely.Geometry, part: shapely.Geometry) -> shapely.Geometry:
    """A clipped shape, without the stray points and lines that clipping leaves."""
    if whole.area:
        return shapely.MultiPolygon(polygons(part))
    return shapely.MultiLineString([each for each in shapely.get_parts(part) if each.length])


def _size(shape: shapely.Geometry) -> float:
    return float(shape.area or shape.length)
