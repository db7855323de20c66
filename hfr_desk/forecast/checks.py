"""A past forecast's tracks against those through the maps made later."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.core.geodesy import course
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.core.tracks import Status, Tracks
from hfr_desk.drift.advection import advect
from hfr_desk.drift.areas import PROBABILITIES, Clouds
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.errors import RandomErrors

LEADS = 12
_STARTS = 30
"""Tracks that start closer together than this many do share most of their error."""
_STEP = 30 * MINUTE
_LONGEST_GAP = 3 * HOUR


@dataclass(frozen=True, eq=False)
class TrackCheck:
    """Arrays are (lead hour from 1, start), NaN where the later track is unknown."""

    separation: Floats
    held: Floats
    size: Floats
    """These two have a first axis for the 50% and the 90% area."""


def lattice(forecast: CurrentField) -> Floats | None:
    """Starts spread over the water that is seen best, as (start, 2)."""
    grid = forecast.grid
    seen = np.where(grid.covered, forecast.seen[0], 0)
    if seen.max() < Seen.ONE_DIRECTION:
        return None
    rows, columns = np.nonzero(seen == seen.max())
    stride = max(round(np.sqrt(len(rows) / _STARTS)), 1)
    chosen = ((rows - rows[len(rows) // 2]) % stride == 0) & (
        (columns - columns[len(rows) // 2]) % stride == 0
    )
    return np.column_stack([grid.lon[columns[chosen]], grid.lat[rows[chosen]]])


def later_tracks(forecast: CurrentField, later: CurrentField, boundary: Boundary) -> Tracks | None:
    """Tracks from a lattice of starts through the later maps, for as long as those run unbroken."""
    if (starts := lattice(forecast)) is None:
        return None
    origin = forecast.times[0]
    times = np.concatenate([[origin], later.times[later.times > origin]])
    end = times[np.argmax(np.diff(times, append=np.inf) > _LONGEST_GAP)]
    if not (leads := min(int((end - origin + 30 * MINUTE) // HOUR), LEADS)):
        return None
    return advect(later, boundary, starts, origin + HOUR * np.arange(leads + 1), step=_STEP)


def check_tracks(
    forecast: CurrentField, truth: Tracks, boundary: Boundary, diffusivity: float, members: int
) -> TrackCheck:
    """The forecast's tracks and search areas from the same starts, against the later tracks."""
    starts, times = np.column_stack([truth.lon[0], truth.lat[0]]), truth.times
    count, leads = len(starts), slice(1, None)
    best = advect(forecast, boundary, starts, times, step=_STEP)
    errors = RandomErrors(forecast, members * count, diffusivity, seed=int(times[0]))
    ensemble = advect(forecast, boundary, np.repeat(starts, members, axis=0), times, errors, _STEP)
    points = np.stack([ensemble.lon[leads], ensemble.lat[leads]], axis=-1).reshape(-1, members, 2)
    clouds = Clouds(points, cells=32)
    targets = np.stack([truth.lon[1:], truth.lat[1:]], axis=-1).reshape(-1, 2)
    known = np.array([truth.status(time) != Status.LEFT_COVERAGE for time in times[1:]])

    def by_lead(values: Floats) -> Floats:
        padded = np.full((LEADS, count), np.nan)
        padded[: len(known)] = np.where(known, values.reshape(known.shape), np.nan)
        return padded

    return TrackCheck(
        by_lead(course(best.lon[leads], best.lat[leads], truth.lon[1:], truth.lat[1:])[2]),
        np.array([by_lead(clouds.holds(targets, chance) * 1.0) for chance in PROBABILITIES]),
        np.array([by_lead(clouds.sizes(chance)) for chance in PROBABILITIES]),
    )
