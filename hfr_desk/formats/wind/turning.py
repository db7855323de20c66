"""The wind between reports that are hours apart."""

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.times import MINUTE

_STEP = 30 * MINUTE
_REVERSAL = np.radians(135.001)


def filled(times: Floats, velocity: Floats, gaps: Bools) -> tuple[Floats, Floats]:
    """With times put into the chosen gaps, over which the wind turns the short way.

    `Wind` is linear in its components, by which a wind that veers would also slacken. One that
    nearly reverses does pass through a lull, and which way it turns is not known.
    """
    spans = np.diff(times)
    counts = np.where(gaps, np.ceil(spans / _STEP), 1).astype(int)
    gap = np.repeat(np.arange(len(spans)), counts)
    share = (np.arange(len(gap)) - (np.cumsum(counts) - counts)[gap]) / counts[gap]
    winds = velocity[:, 0] + 1j * velocity[:, 1]
    first, last = winds[gap], winds[gap + 1]
    turn = np.angle(last * first.conj())
    speed = np.abs(first) + share * (np.abs(last) - np.abs(first))
    turning = (share > 0) & (first * last != 0) & (np.abs(turn) <= _REVERSAL)
    turned = speed * np.exp(1j * (np.angle(first) + share * turn))
    winds = np.append(np.where(turning, turned, first + share * (last - first)), winds[-1])
    return (
        np.append(times[gap] + share * spans[gap], times[-1]),
        np.column_stack([winds.real, winds.imag]),
    )
