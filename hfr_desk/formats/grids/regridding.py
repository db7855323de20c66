"""From a model's own grid to even steps of longitude and latitude."""

from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats.grids.netcdf_grid import Bounds, Placement

_MOST_STEPS = 600


def regridded(values: Floats, source: Placement, bounds: Bounds | None) -> tuple[Floats, ...]:
    """Longitudes, latitudes, and values as (lat, lon, ...) from (row, column, ...).

    A curved grid gives only a rectangle that it fills, so that nothing is extrapolated.
    """
    if source.rectangular:
        lon, lat = (np.linspace(each[0], each[-1], len(each)) for each in (source.lon, source.lat))
        if np.allclose(lon, source.lon, 0, 1e-4) and np.allclose(lat, source.lat, 0, 1e-4):
            return lon, lat, values
        row = np.interp(lat, source.lat, np.arange(len(lat)))[:, None]
        column = np.interp(lon, source.lon, np.arange(len(lon)))[None]
        return lon, lat, _bilinear(values, *np.broadcast_arrays(row, column))
    return _straightened(values, source, bounds)


def _straightened(values: Floats, source: Placement, bounds: Bounds | None) -> tuple[Floats, ...]:
    lon, lat = _axes(source, bounds)
    row, column = fractional_indices(source, *np.meshgrid(lon, lat))
    rows, columns = source.lon.shape
    outside = np.maximum.reduce([-row, row - rows + 1, -column, column - columns + 1]) > 0.5
    middle = (
        np.abs(lat - (bounds[1] + bounds[3]) / 2).argmin() if bounds else len(lat) // 2,
        np.abs(lon - (bounds[0] + bounds[2]) / 2).argmin() if bounds else len(lon) // 2,
    )
    up, across = _filled(outside, middle if not outside[middle] else None)
    return lon[across], lat[up], _bilinear(values, row[up, across], column[up, across])


def x_axis_angle(source: Placement) -> Floats:
    """From east to a curved grid's x axis, in radians anticlockwise, as (row, column)."""
    order: Literal[1, 2] = 2 if source.lon.shape[1] > 2 else 1
    east, north = (np.gradient(a, axis=1, edge_order=order) for a in (source.lon, source.lat))
    return np.arctan2(north, east * np.cos(np.radians(source.lat)))


def _axes(source: Placement, bounds: Bounds | None) -> list[Floats]:
    squeeze = np.cos(np.radians(source.lat.mean()))
    step = min(
        np.median(np.hypot(np.diff(source.lon, axis=a) * squeeze, np.diff(source.lat, axis=a)))
        for a in (0, 1)
    )
    axes = []
    for index, (own, size) in enumerate([(source.lon, step / squeeze), (source.lat, step)]):
        low, high = own.min(), own.max()
        if bounds and max(low, bounds[index]) < min(high, bounds[index + 2]):
            low, high = max(low, bounds[index]), min(high, bounds[index + 2])
        axes.append(np.linspace(low, high, int(np.clip((high - low) / size + 1.5, 2, _MOST_STEPS))))
    return axes


def fractional_indices(source: Placement, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """Fractional rows and columns: the nearest node, and a linear step from there."""
    squeeze = np.array([np.cos(np.radians(lat.mean())), 1.0])
    nodes = np.stack([source.lon, source.lat], axis=-1) * squeeze
    wanted = np.stack([wrap(lon, float(source.lon.mean())), lat], axis=-1) * squeeze
    nearest = np.unravel_index(KDTree(nodes.reshape(-1, 2)).query(wanted)[1], source.lon.shape)
    jacobian = np.stack([np.gradient(nodes, axis=a)[nearest] for a in (0, 1)], axis=-1)
    step = np.linalg.solve(jacobian, (wanted - nodes[nearest])[..., None])[..., 0]
    return nearest[0] + step[..., 0], nearest[1] + step[..., 1]


def _filled(
    outside: Bools, keep: tuple[np.intp | int, np.intp | int] | None
) -> tuple[slice, slice]:
    """Trim the emptiest edge until none is empty, but never past the node to keep."""
    edges = [0, outside.shape[0] - 1, 0, outside.shape[1] - 1]
    while True:
        up, across = slice(edges[0], edges[1] + 1), slice(edges[2], edges[3] + 1)
        part = outside[up, across]
        shares = [part[0].mean(), part[-1].mean(), part[:, 0].mean(), part[:, -1].mean()]
        for side in range(4):
            if part.shape[side // 2] <= 2 or (keep and edges[side] == keep[side // 2]):
                shares[side] = 0.0
        if not max(shares):
            return up, across
        side = int(np.argmax(shares))
        edges[side] += -1 if side % 2 else 1


def _bilinear(values: Floats, row: Floats, column: Floats) -> Floats:
    rows, columns = values.shape[:2]
    i, j = np.clip(row, 0, rows - 2).astype(int), np.clip(column, 0, columns - 2).astype(int)
    shape = row.shape + (1,) * (values.ndim - 2)
    up, right = (np.clip(each, 0, 1).reshape(shape) for each in (row - i, column - j))
    south = values[i, j] * (1 - right) + values[i, j + 1] * right
    north = values[i + 1, j] * (1 - right) + values[i + 1, j + 1] * right
    return south * (1 - up) + north * up
