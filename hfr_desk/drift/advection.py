"""Particles carried by a current field, by fourth-order Runge–Kutta."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import MINUTE
from hfr_desk.core.tracks import Status, Tracks
from hfr_desk.drift.boundary import Boundary

STEP = 10 * MINUTE
_STANDOFF = 3e-5
"""A particle stops this many degrees, about 3 m, short of the boundary, so it stays on water."""

Disturbance = Callable[[Floats, float, float], Floats]
"""Gives each particle's extra velocity over a step, from (particle, 2), the time and the step."""


def step_times(times: Floats, step: float = STEP) -> Floats:
    """The given times, with each interval cut into equal steps no longer than `step`."""
    pieces = [
        np.linspace(a, b, int(np.ceil((b - a) / step - 1e-9)) + 1) for a, b in pairwise(times)
    ]
    return np.concatenate([times[:1], *(piece[1:] for piece in pieces)])


def advect(
    field: CurrentField,
    boundary: Boundary,
    start: Floats,
    times: Floats,
    disturbance: Disturbance | None = None,
    step: float = STEP,
    progress: Progress = silent,
) -> Tracks:
    """Carry (particle, 2) longitudes and latitudes from `times[0]`, recording at each time."""
    position = np.array(start, float)
    fate, stopped = np.full(len(position), Status.AFLOAT), np.full(len(position), np.inf)
    recorded, wanted = [position.copy()], set(times.tolist())
    for now, then in pairwise(step_times(times, step).tolist()):
        progress("Following the drift", (now - times[0]) / (times[-1] - times[0]))
        moving = np.flatnonzero(fate == Status.AFLOAT)
        if len(moving):
            extra = disturbance(position, now, then - now)[moving] if disturbance else 0.0
            here = position[moving]
            move = _runge_kutta(field, here, now, then - now, extra)
            lost = np.isnan(move[:, 0])
            move[lost] = 0.0
            fate[moving[lost]], stopped[moving[lost]] = Status.LEFT_COVERAGE, now
            hit, along, outcome = boundary.first_crossing(here, here + move)
            fate[moving[hit]], stopped[moving[hit]] = outcome, now + along * (then - now)
            length = np.linalg.norm(move[hit], axis=1)
            move[hit] *= np.maximum(along - _STANDOFF / length, 0.0)[:, None]
            position[moving] = here + move
        if then in wanted:
            recorded.append(position.copy())
    path = np.array(recorded)
    return Tracks(times, path[..., 0], path[..., 1], fate, stopped, np.full(len(fate), times[0]))


def _runge_kutta(
    field: CurrentField, here: Floats, now: float, step: float, extra: Floats | float
) -> Floats:
    """The move in degrees; NaN where the current at the start is unknown."""
    begin, middle, end = (between(field.times, field.velocity, now + f * step) for f in (0, 0.5, 1))

    def rate(velocity: Floats, place: Floats, fallback: Floats | None = None) -> Floats:
        current = field.grid.interpolate(velocity, place[:, 0], place[:, 1]) + extra
        degrees = current / np.column_stack(metres_per_degree(place[:, 1]))
        # A trial point may fall beyond the field. The boundary test then ends the step.
        return degrees if fallback is None else np.where(np.isnan(degrees), fallback, degrees)

    first = rate(begin, here)
    k1 = np.nan_to_num(first)
    k2 = rate(middle, here + step / 2 * k1, k1)
    k3 = rate(middle, here + step / 2 * k2, k2)
    k4 = rate(end, here + step * k3, k3)
    return step / 6 * (first + 2 * k2 + 2 * k3 + k4)
