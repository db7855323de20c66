"""The running test for outliers among hourly totals (Kim and others 2007, section 2.2)."""

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent

_HIGH_PASS_HOURS = 48
_WINDOW_HOURS = 120
_DEVIATIONS = 5.0
"""These three are the paper's."""
_LEAST_DEVIATION = 1e-3
"""In m/s. Rounding must not make outliers in a record that hardly varies."""
_POINTS_AT_ONCE = 64
"""It bounds the memory."""


def outliers(velocity: Floats, progress: Progress = silent) -> Bools:
    """Which of the (hour, point, 2) vectors have a component that stands out, as (hour, point).

    What is left after a 2-day running mean is an outlier beyond five standard deviations from
    its own mean, both running over 5 days.
    """
    found = np.zeros(velocity.shape[:2], bool)
    for first in range(0, velocity.shape[1], _POINTS_AT_ONCE):
        progress("Looking for outliers", first / velocity.shape[1])
        points = slice(first, first + _POINTS_AT_ONCE)
        fast = velocity[:, points] - _running_mean(velocity[:, points], _HIGH_PASS_HOURS)
        mean = _running_mean(fast, _WINDOW_HOURS)
        variance = np.maximum(_running_mean(fast**2, _WINDOW_HOURS) - mean**2, _LEAST_DEVIATION**2)
        found[:, points] = ((fast - mean) ** 2 > _DEVIATIONS**2 * variance).any(axis=2)
    return found


def _running_mean(values: Floats, hours: int) -> Floats:
    """Of what is present. Near an end the window stops sliding, so the newest hour has it whole."""
    first = np.clip(np.arange(len(values)) - hours // 2, 0, max(len(values) - hours, 0))
    last = np.minimum(first + hours, len(values))
    running = np.zeros((2, len(values) + 1, *values.shape[1:]))
    running[:, 1:] = np.nan_to_num(values), np.isfinite(values)
    np.cumsum(running, axis=1, out=running)
    total, count = running[:, last] - running[:, first]
    return total / np.where(count > 0, count, np.nan)
