"""Where and when a release's particles start. Nothing is moved or left out without saying so."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import scale, translate

from hfr_desk.core import voyages
from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import metres_per_degree, polygons, wrap
from hfr_desk.core.releases import Place, Release, middle
from hfr_desk.drift.boundary import Boundary

_NEGLIGIBLE = 0.005
"""A share that would be written as 0%."""
_LARGE = 0.25
"""A patch with this share of the largest one's size has a best track of its own. A choice."""
_MOST_PATCHES = 7
"""Further best tracks. More would crowd the map, and each takes time."""
_LIFTED = 0.05
"""The share of the particles that may go to patches too small to have one by right. A choice."""
_VOYAGE_SAMPLES = 4000
"""Moments at which a moving source is tested for being on water: 11 s apart over 12 h."""
_INSET = 1e-5
"""Degrees, about a metre: what lies on the very edge of the water is not seeded."""


@dataclass(frozen=True, eq=False)
class Source:
    """The part of a release that lies on covered water."""

    shape: shapely.Geometry
    centre: Floats
    """Where the best track starts, as (1, 2)."""
    on_land: float = 0.0
    outside: float = 0.0
    """The shares of the release that are left out: on land, and beyond the known currents."""
    moved: bool = False
    """Whether the best track starts elsewhere than at the release's own position."""
    afloat: Floats | None = None
    """For a moving source, evenly spaced moments of which only those on covered water are kept."""

    def since_afloat(self, times: Floats) -> Floats:
        """A run's times, beginning when a moving source first is on covered water."""
        if self.afloat is None:
            return times
        if self.afloat[0] >= times[-1]:
            raise HfrError(
                "The moving source reaches radar coverage only after the run has ended. "
                "Give it a later start (--time)."
            )
        return np.append(self.afloat[0], times[times > self.afloat[0]])

    def scatter(self, count: int, seed: int) -> Floats:
        """(particle, 2) starts, spread evenly over the shape, with each patch given its share."""
        random = np.random.default_rng([seed, 2])
        dimensions = shapely.get_dimensions(self.shape)
        if dimensions == 0:
            return np.repeat(self.centre, count, axis=0)
        if dimensions == 1:
            points, part = shapely.get_coordinates(shapely.get_parts(self.shape), return_index=True)
            joined = part[1:] == part[:-1]
            cells, patch = np.stack([points[:-1], points[1:]], axis=1)[joined], part[1:][joined]
            metres = metres_per_degree(self.centre[0, 1])
            sizes = np.linalg.norm((cells[:, 1] - cells[:, 0]) * metres, axis=1)
        else:
            meshes = shapely.constrained_delaunay_triangles(shapely.get_parts(self.shape))
            triangles, patch = shapely.get_parts(meshes, return_index=True)
            cells = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
            sizes = shapely.area(triangles)
        chosen = cells[_drawn(sizes, patch, count, random)]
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


def locate(release: Release, boundary: Boundary, display: Display | None = None) -> Source:
    """The release on the water, or an error that says why it is not."""
    if release.moving:
        return _locate_voyage(release, boundary)
    lon, lat = wrap(release.lon, boundary.water.bounds[0]), release.lat
    afloat = boundary.contains(lon, lat)
    where = (display or Display()).position(lat, lon)
    if not afloat and not release.outline:
        if boundary.coastline.on_land(np.array([lon]), np.array([lat]))[0]:
            raise HfrError(f"{where} is on land. Choose a point on the water.")
        raise HfrError(
            f"{where} is outside radar coverage. Choose a point where currents show, or load an "
            "ocean model that covers it (--currents)."
        )
    if not release.outline and not release.radius:
        return Source(shapely.Point(lon, lat), np.array([[lon, lat]]))
    whole = footprint(release, boundary)
    around = whole.envelope.buffer(100 * _INSET)
    water = boundary.water.intersection(around).buffer(-_INSET, join_style="mitre")
    shape = _like(whole, whole.intersection(water))
    if shape.is_empty:
        raise HfrError(
            f"The outline at {where} has no part on covered water. Draw it where currents show."
        )
    ashore = _size(_like(whole, whole.intersection(boundary.coastline.within(around.bounds))))
    shares = ashore / _size(whole), 1 - (ashore + _size(shape)) / _size(whole)
    largest = max(shape.geoms, key=_size)
    own = min(shape.geoms, key=shapely.Point(lon, lat).distance)
    if moved := not afloat or (bool(release.outline) and _size(own) < _LARGE * _size(largest)):
        lat, lon = middle(largest)
    on_land, outside = (share * (share > _NEGLIGIBLE) for share in shares)
    return Source(shape, np.array([[lon, lat]]), on_land, outside, moved)


def other_patches(source: Source) -> list[Source]:
    """The middle of each further large patch of a slick, largest first, as a point source."""
    patches = sorted(shapely.get_parts(source.shape), key=_size, reverse=True)
    own = min(patches, key=shapely.Point(source.centre[0]).distance)
    large = [p for p in patches if p is not own and _size(p) >= _LARGE * _size(patches[0])]
    starts = [middle(patch)[::-1] for patch in large[:_MOST_PATCHES]]
    return [Source(shapely.Point(start), np.array([start])) for start in starts]


def starts(
    release: Release, source: Source, boundary: Boundary, end: float, count: int, seed: int
) -> tuple[Floats, Floats]:
    """Where, as (particle, 2), and when each particle starts in a run that ends at `end`.

    A moving source leaks at a steady rate, so more particles start where it is slow.
    """
    if source.afloat is None:
        return source.scatter(count, seed), birth_times(release, end, count)
    moments = source.afloat[source.afloat < end]
    born = moments[np.arange(count) * len(moments) // count]
    centres = _voyage(release, boundary, born)
    reach, turn = np.random.default_rng([seed, 2]).random((2, count))
    offset = release.radius * np.sqrt(reach) * np.exp(2j * np.pi * turn)
    spread = centres + np.c_[offset.real, offset.imag] / metres_per_degree(release.lat)
    return np.where(_in_water(spread, boundary)[:, None], spread, centres), born


def birth_times(release: Release, end: float, count: int) -> Floats:
    """All at once, or evenly from when the source is turned on until it is off or the run ends."""
    last = release.time if release.until is None else min(release.until, end)
    return np.linspace(release.time, last, count, endpoint=False)


def _locate_voyage(release: Release, boundary: Boundary) -> Source:
    """Its shares are of the time for which the source is on."""
    off = release.until or release.time
    moments = np.linspace(release.time, off, _VOYAGE_SAMPLES, endpoint=False)
    path = _voyage(release, boundary, moments)
    if not (wet := _in_water(path, boundary)).any():
        raise HfrError(
            "The moving source is never on covered water while it is on. Check its track and "
            "its times."
        )
    ashore = ~wet & boundary.coastline.on_land(*path.T)
    on_land, outside = (s * (s > _NEGLIGIBLE) for s in (ashore.mean(), (~wet & ~ashore).mean()))
    shape, moved = shapely.MultiPoint(path[wet]), not wet[0] and bool(on_land or outside)
    return Source(shape, path[wet][:1], float(on_land), float(outside), moved, moments[wet])


def _voyage(release: Release, boundary: Boundary, times: Floats) -> Floats:
    path = voyages.positions(release, times)
    return np.column_stack([wrap(path[:, 0], boundary.water.bounds[0]), path[:, 1]])


def _in_water(points: Floats, boundary: Boundary) -> Bools:
    return np.asarray(shapely.contains_xy(boundary.water, *points.T))


def _drawn(sizes: Floats, patch: Ints, count: int, random: np.random.Generator) -> Ints:
    """A cell for each particle, by systematic sampling (Madow 1949) in the order of the patches.

    So every patch has its share to within one particle. One too small for a particle is given
    one, as long as that takes little from the others.
    """
    shares = np.bincount(patch, sizes) / sizes.sum()
    lifted = np.maximum(shares, (1 + _LIFTED) / count)
    if lifted.sum() <= 1 + _LIFTED:
        sizes = sizes * (lifted / np.maximum(shares, 1e-300))[patch]
    edges = np.cumsum(sizes) / sizes.sum()
    cells = np.searchsorted(edges, (np.arange(count) + random.random()) / count)
    return random.permutation(np.minimum(cells, len(sizes) - 1))


def _like(whole: shapely.Geometry, part: shapely.Geometry) -> shapely.Geometry:
    """A clipped shape, without the stray points and lines that clipping leaves."""
    if whole.area:
        return shapely.MultiPolygon(polygons(part))
    return shapely.MultiLineString([each for each in shapely.get_parts(part) if each.length])


def _size(shape: shapely.Geometry) -> float:
    return float(shape.area or shape.length)
