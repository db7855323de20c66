"""Where floating material gathers: how much the flow map shrinks the sea's surface."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.tracks import Status
from hfr_desk.drift.advection import advect, step_times
from hfr_desk.drift.boundary import Boundary


def contraction(
    field: CurrentField,
    divergence: Floats,
    boundary: Boundary,
    start: float,
    end: float,
    progress: Progress = silent,
) -> tuple[Floats, Floats]:
    """ln(A₀/A) for the water that is at each node at `end`, and its standard error, as (lat, lon).

    A₀ is the area that the water had at `start`, so material spread evenly then is A₀/A times as
    thick. The ratio is the Jacobian of the backward flow map, and by Liouville's formula its
    logarithm is −∫∇·u dt along the track. `divergence` holds ∇·u and its standard error, as
    (time, lat, lon, 2). Errors are taken to keep their sign along a track, which is the worst case.

    Water that comes from beyond the coverage or from the shore is NaN: what it carries is unknown.
    """
    grid = field.grid
    rows, columns = np.nonzero(grid.covered)
    times = step_times(np.array([end, start]))
    nodes = np.column_stack([grid.lon[columns], grid.lat[rows]])
    tracks = advect(field, boundary, nodes, times, progress=progress)
    along = [
        grid.interpolate(between(field.times, divergence, time), lon, lat)
        for time, lon, lat in zip(times, tracks.lon, tracks.lat, strict=True)
    ]
    total = np.asarray(np.trapezoid(along, -times, axis=0))
    total[tracks.fate != Status.AFLOAT] = np.nan
    laid_out = np.full((2, *grid.shape), np.nan)
    laid_out[:, rows, columns] = total.T
    return -laid_out[0], laid_out[1]
