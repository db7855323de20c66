"""An ocean model takes over from the radars where they do not see.

The current is the model's plus the radars' difference from it. That difference is whole wherever a
radar sees, so the radars' current is unchanged there. Beyond, it is carried outward over water and
fades along a smooth step, as in the relaxation zone of a nested model (Davies 1976). The error's
covariance passes from the radars' to the model's along the same step.
"""

import math
from dataclasses import replace

import numpy as np
import shapely
from scipy import ndimage

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.field import CurrentField, Grid, Seen, between
from hfr_desk.core.geodesy import polygons, wrap
from hfr_desk.core.model_use import Agreement, ModelUse
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.releases import Release
from hfr_desk.core.times import DAY
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.model_error import model_variance

_ZONE = 0.15
_WIDEST_ZONE = 15e3
"""The zone is this share of the seen water's width, up to so many metres. Assumed: about the size
of the eddies by which a model and the radars differ."""
_SPARE_SPEED = 2.0
"""In m/s, over the model's fastest current: a boat's leeway in a storm, and the errors."""
_SNAP = 0.5
_MOST_VALUES = 8_000_000
"""Nodes times hours, which is 200 MB. A larger field takes every second or third node."""


def why_unused(model: OceanModel, release: Release, first: float, last: float) -> str:
    """Empty if the model can carry this run."""
    if release.depth:
        return "It gives the currents at the surface only."
    if model.lapse(np.linspace(first, last, 49)).min() > DAY:
        return "It is for other days. Load a file that covers this run."
    return ""


def within_reach(model: OceanModel, grid: Grid, release: Release, seconds: float) -> Bounds:
    """The radars' grid, and as much of the model as the release could reach, in round degrees."""
    centre = float(grid.lon.mean())
    lon, lat = np.reshape(release.geometry.bounds, (2, 2)).T
    reach = release.radius + seconds * (model.fastest + _SPARE_SPEED)
    around = np.reshape(bounds_around(wrap(lon, centre), lat, reach), (2, 2))
    own = np.column_stack([model.longitudes(centre)[[0, -1]], model.lat[[0, -1]]])
    corners = np.vstack([np.clip(around, *own), np.c_[grid.lon[[0, -1]], grid.lat[[0, -1]]]])
    low, high = np.floor(corners.min(0) / _SNAP) * _SNAP, np.ceil(corners.max(0) / _SNAP) * _SNAP
    return float(low[0]), float(low[1]), float(high[0]), float(high[1])


def wider_boundary(
    model: OceanModel, water: shapely.Geometry, coastline: Coastline, bounds: Bounds
) -> Boundary:
    """Around the radars' `water` and the model's, against the real shoreline."""
    reach = model.water((bounds[0] + bounds[2]) / 2).intersection(shapely.box(*bounds))
    whole = shapely.union_all([water, *polygons(reach)]).difference(coastline.within(bounds))
    return Boundary(shapely.MultiPolygon(polygons(whole)), coastline)


def taken_over(
    field: CurrentField, model: OceanModel, boundary: Boundary, agreement: Agreement | None
) -> CurrentField:
    """The radars' field on its own lattice, carried on over all the water of a wider boundary."""
    (lon, own_columns, columns), (lat, own_rows, rows) = _lattice(field, boundary.water.bounds)
    own, there = (own_rows[:, None], own_columns), (rows[:, None], columns)
    land = boundary.coastline.on_land(*np.meshgrid(lon, lat))
    grid = Grid(lon, lat, ~land, np.ones_like(land))
    velocity = _model_on(grid, model, field.times)
    variance = model_variance(model, agreement, field).astype(np.float32)
    covariance = np.zeros((*velocity.shape[:3], 3), np.float32)
    covariance[..., :2] = variance[:, None, None, None]
    seen: Floats = np.zeros(velocity.shape[:3], np.float32)
    seen[:, there[0], there[1]] = np.nan_to_num(field.seen[:, own[0], own[1]])
    # By (lat, lon, time, 5): what the radars add to the model's current and to its covariance.
    added = np.zeros((*grid.shape, len(field.times), 5), np.float32)
    radars = np.concatenate([a[:, own[0], own[1]] for a in (field.velocity, field.covariance)], -1)
    models = np.concatenate([a[:, there[0], there[1]] for a in (velocity, covariance)], -1)
    added[there] = np.moveaxis(radars - models, 0, 2)
    known = np.zeros_like(land)
    known[there] = np.isfinite(radars).all(axis=(0, 3))
    # Water that only the radars' domain holds stays theirs, seen or not.
    ruled = known & ((seen.max(axis=0) >= Seen.ONE_DIRECTION) | ~_has_water(model, grid))
    ruled |= known & land & ndimage.binary_dilation(ruled, np.ones((3, 3), bool))
    share = _fade(added, known, ruled, ~land, grid.spacing)
    weighted = np.moveaxis(added * (1 - share)[..., None, None], 2, 0)
    outside = ~land
    outside[there] &= ~field.grid.covered[own]
    beyond = outside | (share > 0)
    span, error = (float(model.times[0]), float(model.times[-1])), math.sqrt(variance.min())
    use = ModelUse(
        model.name, model.source, span, model.lapse(field.times), beyond, agreement, error
    )
    provenance = field.provenance.described(
        model_currents=use.description(field.provenance.display)
    )
    return replace(
        field,
        grid=grid,
        velocity=velocity + weighted[..., :2],
        covariance=covariance + weighted[..., 2:],
        seen=seen,
        index=None,
        gdop=None,
        provenance=provenance,
        model=use,
    )


def _lattice(field: CurrentField, bounds: Bounds) -> list[tuple[Floats, np.ndarray, np.ndarray]]:
    """For each axis: its values, the radars' nodes that it keeps, and their places in it."""
    axes = field.grid.lon, field.grid.lat
    steps = [(axis[-1] - axis[0]) / (len(axis) - 1) for axis in axes]
    nodes = (bounds[2] - bounds[0]) * (bounds[3] - bounds[1]) / (steps[0] * steps[1])
    stride, found = math.ceil(math.sqrt(nodes * len(field.times) / _MOST_VALUES)), []
    for axis, step, low, high in zip(axes, steps, bounds[:2], bounds[2:], strict=True):
        own, size = np.arange(0, len(axis), stride), stride * step
        first = min(math.floor((low - axis[0]) / size) - 1, 0)
        last = max(math.ceil((high - axis[0]) / size) + 1, len(own))
        found.append((axis[0] + size * np.arange(first, last + 1), own, own // stride - first))
    return found


def _model_on(grid: Grid, model: OceanModel, times: Floats) -> Floats:
    """As (time, lat, lon, 2), with the nearest current where the model has none."""
    nearest = tuple(ndimage.distance_transform_edt(~model.grid.covered, None, False, True))
    own = model.longitudes(float(grid.lon.mean()))
    lon, lat = np.clip(grid.lon, own[0], own[-1]), np.clip(grid.lat, *model.lat[[0, -1]])
    places = np.meshgrid(*model.grid.locate(lon, lat), indexing="ij")
    velocity = np.empty((len(times), *grid.shape, 2), np.float32)
    for row, time in enumerate(times):
        filled = between(model.times, model.velocity, time)[nearest]
        for part in range(2):
            velocity[row, ..., part] = ndimage.map_coordinates(
                filled[..., part], places, order=1, mode="nearest"
            )
    return velocity


def _has_water(model: OceanModel, grid: Grid) -> Bools:
    """Whether the model has water at the node of its own that is nearest to each of the grid's."""
    places = np.meshgrid(*model.grid.locate(grid.lon, grid.lat), indexing="ij")
    return ndimage.map_coordinates(model.grid.covered, places, order=0, mode="grid-constant")


def _fade(added: Floats, known: Bools, ruled: Bools, water: Bools, spacing: float) -> Floats:
    """The model's share at each node. `added` is carried outward in place, a ring at a time.

    Rings grow from water only, so nothing crosses a headland. They are squares and diamonds by
    turns, which makes them nearly round.
    """
    width = min(_ZONE * math.sqrt(ruled.sum()) * spacing, _WIDEST_ZONE)
    rings = max(round(width / spacing), 2)
    share, reached = np.where(ruled, 0.0, 1.0), ruled.copy()
    added[~known] = 0.0
    for ring in range(1, rings):
        shape, sources = ndimage.generate_binary_structure(2, 1 + ring % 2), reached & water
        fresh = ndimage.binary_dilation(sources, shape) & ~reached
        row, column = np.nonzero(fresh & ~known)
        around: tuple[np.ndarray, np.ndarray] = (
            np.clip(row[:, None] + [-1, -1, -1, 0, 0, 1, 1, 1], 0, len(water) - 1),
            np.clip(column[:, None] + [-1, 0, 1, -1, 1, -1, 0, 1], 0, water.shape[1] - 1),
        )
        weights = sources[around] / sources[around].sum(axis=1, keepdims=True)
        added[row, column] = np.einsum("pn,pntk->ptk", weights, added[around])
        share[fresh] = 3 * (ring / rings) ** 2 - 2 * (ring / rings) ** 3
        reached |= fresh
    return share
