"""The currents at one depth under many places, for drifting there."""

from dataclasses import replace

import numpy as np

from hfr_desk.analysis.subsurface.column import Column, project
from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import Progress, silent

_DEPTH_RATIO = 1.35
"""A judgement, for speed: places share the solutions for a series of depths, each this many times
the one before."""


def layer(
    column: Column,
    depths: Floats,
    below: float,
    surface: Floats,
    stress: Floats,
    window: float,
    weight: float,
    progress: Progress = silent,
) -> Floats:
    """As `project`, at `below` metres, where each place has its own depth of water.

    What the smooth solution leaves of the surface current is put back, fading over the Ekman
    depth, so that a release just under the surface drifts like one on it.
    """
    logs = np.log(np.minimum(depths, column.deepest))
    rungs = np.linspace(
        logs.min(), logs.max(), int(np.ceil(np.ptp(logs) / np.log(_DEPTH_RATIO))) + 1
    )
    levels = column.levels(below, depths)
    fading = np.exp(-below / column.ekman_depth) * (1 - below / depths)
    velocity = np.zeros_like(surface)
    for index, rung in enumerate(rungs):
        progress("Projecting the currents downward", index / len(rungs))
        share = np.interp(logs, rungs, np.arange(len(rungs)) == index)
        if (near := share > 0).any():
            own = replace(column, depth=float(np.exp(rung)))
            profiles = project(own, surface[:, near], stress[:, near], window, weight)
            left = surface[:, near] - profiles.at_levels(np.ones(near.sum()))
            found = profiles.at_levels(levels[near]) + fading[near, None] * left
            velocity[:, near] += share[near, None] * found
    return velocity


def without_gaps(times: Floats, values: Floats, wanted: Floats) -> Floats:
    """(time, place, 2) values at other times, linearly across gaps. Each place needs a value."""
    known = np.isfinite(values.sum(axis=-1))
    filled = values.astype(float)
    for place in np.flatnonzero(~known.all(axis=0)):
        own = known[:, place]
        filled[:, place] = np.column_stack(
            [np.interp(times, times[own], part) for part in values[own, place].T]
        )
    shares = np.column_stack([np.interp(wanted, times, each) for each in np.eye(len(times))])
    return np.tensordot(shares, filled, 1)
