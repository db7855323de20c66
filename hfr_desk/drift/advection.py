"""Particles carried by a current field, by fourth-order Runge–Kutta."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import MINUTE
from hfr_desk.core.tracks import Status, Tracks
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.flow import Flow

STEP = 10 * MINUTE

Disturbance = Callable[[Floats, float, float], Floats]
"""Gives each particle's extra velocity over a step, from (particle, 2), the time and the step."""


@dataclass(frozen=True, eq=False)
class Leg:
    """One step of the particles that were moving."""

    particles: Ints
    start: Floats
    end: Floats
    """Both as (particle, 2) longitudes and latitudes."""
    began: Floats
    ended: Floats
    """Each particle's times at `start` and at `end`."""
    landed: Ints
    """The particles that met the shore, by their numbers in the whole ensemble."""
    landed_on: Ints
    """The boundary's segment that each of those met."""
    landed_at: Floats
    """When each did."""


def step_times(times: Floats, step: float = STEP) -> Floats:
    """The given times, with each interval cut into equal steps no longer than `step`."""
    pieces = [
        np.linspace(a, b, int(np.ceil(abs(b - a) / step - 1e-9)) + 1) for a, b in pairwise(times)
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
    *,
    born: Floats | None = None,
    life: float = np.inf,
    slide: bool = False,
    watch: Callable[[Leg], None] | None = None,
) -> Tracks:
    """Carry (particle, 2) longitudes and latitudes from `times[0]`, recording at each time.

    Descending times run backward. A particle waits until it is `born`, and is no longer moved
    once it is `life` seconds old. At the shore it strands, or with `slide` it moves on along the
    coast (Kim 2009, 6.4.1). `watch` sees every step.
    """
    position, flow = np.array(start, float), Flow(field)
    born = np.full(len(position), times[0]) if born is None else born
    fate, stopped = np.full(len(position), Status.AFLOAT), np.full(len(position), np.inf)
    recorded, wanted = [position.copy()], set(times.tolist())
    for now, then in pairwise(step_times(times, step).tolist()):
        progress("Following the drift", (now - times[0]) / (times[-1] - times[0]))
        age = (then - born) / (then - now)  # In steps.
        moving = np.flatnonzero(
            (stopped == np.inf) & (age > 0) & (age - 1 < life / abs(then - now))
        )
        if len(moving):
            extra = None
            if disturbance:
                extra = disturbance(position, now, then - now).take(moving, axis=0)
            here, span = position.take(moving, axis=0), (then - now) * np.minimum(age[moving], 1.0)
            move = flow.move(here, now, then, span, extra)
            began, ended = then - span, np.full(len(moving), then)
            if len(lost := np.flatnonzero(np.isnan(move[:, 0]))):
                move[lost], ended[lost] = 0.0, began[lost]
                fate[moving[lost]], stopped[moving[lost]] = Status.LEFT_COVERAGE, began[lost]
            there, met = boundary.confine(here, move, slide)
            when = began[met.step] + met.along * span[met.step]
            halted = met.step[met.halts]
            fate[moving[halted]] = boundary.fate[met.segment[met.halts]]
            stopped[moving[halted]] = ended[halted] = when[met.halts]
            position.view(complex)[moving] = there.view(complex)  # Far quicker than row by row.
            if watch:
                ashore = boundary.fate[met.segment] == Status.ASHORE
                landings = moving[met.step[ashore]], met.segment[ashore], when[ashore]
                watch(Leg(moving, here, there, began, ended, *landings))
        if then in wanted:
            recorded.append(position.copy())
    path = np.array(recorded)
    return Tracks(times, path[..., 0], path[..., 1], fate, stopped, born)
