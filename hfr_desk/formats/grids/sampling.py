"""A model's values at other places, from a straight grid, a curved grid or a mesh."""

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree, QhullError

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats.grids.netcdf_grid import Bounds, Placement
from hfr_desk.formats.grids.regridding import fractional_indices

_LEAST_WEIGHT = 0.25
"""Of the weights around a place, this much must be on water for the place to be water."""
_NEIGHBOURS = 4
_LONGEST_SIDE = 4.0
"""In local spacings. A triangle with a longer side spans land."""


class Sampler:
    """Linear interpolation to an even grid. It passes over missing values, which are land."""

    def __init__(self, source: Placement, lon: Floats, lat: Floats) -> None:
        self._shape = len(lat), len(lon)
        places = [each.ravel() for each in np.meshgrid(lon, lat)]
        points, weights = (_in_mesh if source.is_mesh else _in_grid)(source, *places)
        rows = np.repeat(np.arange(len(points)), points.shape[1])
        count = int(np.prod([len(each) for each in source.chosen.values()]))
        self._weights = sparse.csr_array(
            (weights.ravel(), (rows, points.ravel())), shape=(len(points), count)
        )

    def __call__(self, values: Floats) -> Floats:
        """As (lat, lon), from values in the source's own shape; NaN off its water."""
        known = np.isfinite(values).ravel()
        weight = self._weights @ known.astype(float)
        total = self._weights @ np.where(known, values.ravel(), 0.0)
        return (total / np.where(weight >= _LEAST_WEIGHT, weight, np.nan)).reshape(self._shape)


def even_axes(source: Placement, bounds: Bounds | None, most: int) -> tuple[Floats, Floats]:
    """Longitudes and latitudes at about the source's spacing, with at most so many of each."""
    if source.rectangular:
        lon, lat = (np.linspace(a[0], a[-1], min(len(a), most)) for a in (source.lon, source.lat))
        return lon, lat
    points, squeeze = _plane(source, source.lon, source.lat), _squeeze(source)
    spacings = _spacing(KDTree(points), points[:: 1 + len(points) // 5000])
    step = max(float(np.median(spacings)), 1e-4)
    axes = []
    for index, (own, size) in enumerate([(source.lon, step / squeeze), (source.lat, step)]):
        low, high = own.min(), own.max()
        if bounds and max(low, bounds[index]) < min(high, bounds[index + 2]):
            low, high = max(low, bounds[index]), min(high, bounds[index + 2])
        # Two nodes to a cell, since they do not fall on the source's own points.
        axes.append(np.linspace(low, high, int(np.clip(2 * (high - low) / size + 1.5, 2, most))))
    return axes[0], axes[1]


def _in_grid(source: Placement, lon: Floats, lat: Floats) -> tuple[Ints, Floats]:
    """The four corners around each place, and their bilinear weights."""
    rows, columns = map(len, source.chosen.values())
    if source.rectangular:
        lon = wrap(lon, float(source.lon.mean()))
        row, column = _along(source.lat, lat), _along(source.lon, lon)
    else:
        row, column = fractional_indices(source, lon, lat)
    inside = np.maximum.reduce([-row, row - rows + 1, -column, column - columns + 1]) <= 0.51
    i, j = np.clip(row, 0, rows - 2).astype(int), np.clip(column, 0, columns - 2).astype(int)
    up, right = np.clip(row - i, 0, 1), np.clip(column - j, 0, 1)
    weights = [(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right]
    corners = (i * columns + j)[:, None] + [0, 1, columns, columns + 1]
    return corners, np.column_stack(weights) * inside[:, None]


def _along(axis: Floats, values: Floats) -> Floats:
    """Fractional indices, which go on for one step beyond each end."""
    longer = np.concatenate([[2 * axis[0] - axis[1]], axis, [2 * axis[-1] - axis[-2]]])
    return np.interp(values, longer, np.arange(-1, len(axis) + 1))


def _in_mesh(source: Placement, lon: Floats, lat: Floats) -> tuple[Ints, Floats]:
    """Barycentric weights between three of the mesh's points; at its edge, the nearest point."""
    points, wanted = _plane(source, source.lon, source.lat), _plane(source, lon, lat)
    tree = KDTree(points)
    distance, nearest = tree.query(wanted)
    spacing = _spacing(tree, points[nearest])
    corners, weights = np.repeat(nearest[:, None], 3, axis=1), np.full((len(wanted), 3), 1 / 3)
    water = distance <= spacing
    try:
        mesh = Delaunay(points)
    except QhullError:
        return corners, weights * water[:, None]
    triangle = mesh.find_simplex(wanted)
    around = points[mesh.simplices[triangle]]
    side = np.linalg.norm(around - np.roll(around, 1, axis=1), axis=2).max(axis=1)
    inner = (triangle >= 0) & (side <= _LONGEST_SIDE * spacing)
    transform = mesh.transform[triangle[inner]]
    two = np.einsum("pij,pj->pi", transform[:, :2], wanted[inner] - transform[:, 2])
    corners[inner] = mesh.simplices[triangle[inner]]
    weights[inner] = np.column_stack([two, 1 - two.sum(axis=1)])
    return corners, weights * (water | inner)[:, None]


def _spacing(tree: KDTree, points: Floats) -> Floats:
    """The mean distance from some of the tree's own points to their neighbours."""
    return tree.query(points, min(_NEIGHBOURS + 1, tree.n))[0][:, 1:].mean(axis=1)


def _squeeze(source: Placement) -> float:
    return float(np.cos(np.radians(source.lat.mean())))


def _plane(source: Placement, lon: Floats, lat: Floats) -> Floats:
    east = wrap(lon, float(source.lon.mean())) * _squeeze(source)
    return np.column_stack([east.ravel(), lat.ravel()])
