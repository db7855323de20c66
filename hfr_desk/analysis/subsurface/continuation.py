"""A projection carried on by assimilation, with constant or variable viscosity.

Shen and Evans (2002), sections 5.3 and 5.5, in the units of `projection`.
"""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.subsurface.projection import Projection, depth_mean
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import Progress, silent

_MOST_ITERATIONS = 20
_SETTLED = 0.02
"""Judgements: E is iterated until it changes by under 2%, far less than its own error."""
_RANGE = (0.2, 5.0)
"""Of E about its usual value. At slack water b|Ū|² vanishes, and the shear would be infinite."""
_BLOCK = 12
"""Steps that are assimilated at once. One at a time is unstable when the data weigh little."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The Chebyshev amplitudes, as (time, mode, place)."""

    amplitudes: Complexes
    ekman: Floats
    """E at each time."""
    converged: bool


def follow(
    projection: Projection,
    surface: Complexes,
    stress: Complexes,
    window: int,
    usual: float,
    growth: float = 0.0,
    progress: Progress = silent,
) -> Solution:
    """Project over the first `window` times, and assimilate the rest.

    E is `usual`; or, with a `growth` b, it is b|Ū|² of the depth-mean flow Ū, found by iteration.
    It stays at `usual` in the first half of the window, where the profile is not yet known.
    """
    count = len(surface)
    ekman = np.full(count, usual)
    amplitudes = np.zeros((count, projection.modes, surface.shape[1]), complex)
    converged, first, last = True, 0, min(window, count)
    while first < count - 1:
        span, start = slice(first, last), amplitudes[first].copy() if first else None
        free = slice(first + 1 if first else last // 2, last)
        for _ in range(_MOST_ITERATIONS):
            progress("Projecting the currents downward", first / count)
            found = projection.solve(surface[span], stress[span], ekman[span], start)
            amplitudes[first + bool(first) : last] = found[bool(first) :]
            if not growth:
                break
            energy = np.mean(np.abs(depth_mean(amplitudes[free])) ** 2, axis=1)
            change = np.clip(growth * energy, *np.multiply(_RANGE, usual)) / ekman[free]
            if np.abs(change - 1).max() < _SETTLED:
                break
            ekman[free] *= np.sqrt(change)  # Half steps: under a strong wind whole ones overshoot.
        else:
            converged = False
        first, last = last - 1, min(last + _BLOCK, count)
    return Solution(amplitudes, ekman, converged)
