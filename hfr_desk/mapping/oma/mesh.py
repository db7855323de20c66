"""A triangular mesh of one basin, and interpolation from its nodes."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from hfr_desk.core.arrays import Bools, Floats, Ints

_SPLIT_ROUNDS = 8
_INSIDE = 1e-6
"""Metres by which rounding may leave a place outside the triangle that holds it."""


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed boundary, with the water on its left."""

    nodes: Ints
    is_open: Bools
    """For the edge from each node to the next: open water, as against coast."""


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Floats
    triangles: Ints
    loops: tuple[Loop, ...]
    """The outer boundary, then one around each island."""


def triangulate(basin: shapely.Polygon, open_edge: shapely.Geometry, spacing: float) -> Mesh:
    """A Delaunay mesh that follows the boundary, however thin the land behind it.

    A boundary edge that the triangulation leaves out is halved until it is taken in.
    """
    outline = shapely.orient_polygons(basin).segmentize(spacing)
    rings = [np.asarray(ring.coords)[:-1] for ring in (outline.exterior, *outline.interiors)]
    interior = _lattice(basin, spacing)
    for attempt in range(_SPLIT_ROUNDS):
        points = np.concatenate([*rings, interior])
        triangles = Delaunay(points).simplices
        numbers = np.split(np.arange(len(points)), np.cumsum([len(ring) for ring in rings]))[:-1]
        missing = [~_are_edges(triangles, nodes, np.roll(nodes, -1)) for nodes in numbers]
        if not np.concatenate(missing).any() or attempt == _SPLIT_ROUNDS - 1:
            break
        rings = [
            np.insert(ring, np.flatnonzero(lost) + 1, _midpoints(ring)[lost], axis=0)
            for ring, lost in zip(rings, missing, strict=True)
        ]
    corners = points[triangles]
    inside = shapely.contains_xy(outline, *corners.mean(axis=1).T)
    triangles = triangles[inside & (np.abs(_doubled_area(corners)) > 1e-6 * spacing**2)]
    used = np.unique(triangles)
    loops = []
    for nodes in numbers:
        nodes = nodes[np.isin(nodes, used)]
        middles = shapely.points(_midpoints(points[nodes]))
        is_open = shapely.dwithin(open_edge, middles, 0.35 * spacing)
        loops.append(Loop(np.searchsorted(used, nodes), is_open))
    return Mesh(points[used], np.searchsorted(used, triangles), tuple(loops))


class Interpolator:
    """Linear interpolation within the mesh; just outside it, the value at the nearest edge."""

    def __init__(self, points: Floats, triangles: Ints) -> None:
        self._count = len(points)
        self._triangles = triangles
        self._corners = points[triangles]
        self._centres = KDTree(self._corners.mean(axis=1))

    def weights(self, places: Floats) -> tuple[sparse.csr_array, Floats]:
        """A (place, node) matrix of weights, and each place's distance outside the mesh."""
        nodes, shares, miss = self._best_of(places, 1)
        # Nearly always the triangle with the nearest centre holds the place. The rest look further.
        if len(beyond := np.flatnonzero(miss > _INSIDE)):
            nodes[beyond], shares[beyond], miss[beyond] = self._best_of(places[beyond], 5)
        matrix = sparse.csr_array(
            (shares.ravel().astype(np.float32), nodes.ravel(), 3 * np.arange(len(places) + 1)),
            shape=(len(places), self._count),
        )
        matrix.sort_indices()  # SciPy would otherwise do it later, perhaps on two threads at once.
        return matrix, miss

    def _best_of(self, places: Floats, count: int) -> tuple[Ints, Floats, Floats]:
        """The nodes, weights and distance of the nearest among so many nearby triangles."""
        rows = np.arange(len(places))
        nearby = self._centres.query(places, k=range(1, min(count, len(self._triangles)) + 1))[1]
        arms = self._corners[nearby] - places[:, None, None, :]
        ahead, behind = np.roll(arms, -1, axis=2), np.roll(arms, -2, axis=2)
        shares = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
        shares = np.maximum(shares / shares.sum(axis=2, keepdims=True), 0.0)
        shares /= shares.sum(axis=2, keepdims=True)
        miss = np.linalg.norm(np.einsum("pkc,pkcd->pkd", shares, arms), axis=2)
        best = miss.argmin(axis=1)
        return self._triangles[nearby[rows, best]], shares[rows, best], miss[rows, best]


def _lattice(basin: shapely.Polygon, spacing: float) -> Floats:
    """Corners of equilateral triangles, kept clear of the boundary."""
    west, south, east, north = basin.bounds
    x, y = np.meshgrid(np.arange(west, east, spacing), np.arange(south, north, 0.866 * spacing))
    x[1::2] += spacing / 2
    inside = shapely.contains_xy(basin.buffer(-0.6 * spacing), x, y)
    return np.column_stack([x[inside], y[inside]])


def _midpoints(ring: Floats) -> Floats:
    return (ring + np.roll(ring, -1, axis=0)) / 2


def _doubled_area(corners: Floats) -> Floats:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _are_edges(triangles: Ints, start: Ints, end: Ints) -> Bools:
    def keys(a: Ints, b: Ints) -> Ints:
        return np.minimum(a, b).astype(np.int64) * 2**31 + np.maximum(a, b)

    return np.isin(keys(start, end), keys(triangles, np.roll(triangles, 1, axis=1)))
