"""The stress that the wind puts on the sea."""

import numpy as np

from hfr_desk.analysis.constants import AIR_DENSITY
from hfr_desk.core.arrays import Floats

_FASTEST = 25.0
"""In m/s: the end of Large and Pond's (1981) data."""


def wind_stress(velocity: Floats) -> Floats:
    """ρ C |U| U in pascals, from (..., 2) winds at 10 m. NaN stays NaN.

    The neutral drag coefficient of Large and Pond (1981) is 1.2e-3 up to 11 m/s and
    (0.49 + 0.065 |U|)e-3 from there to 25 m/s. It is held beyond, where they had no data.
    """
    speed = np.linalg.norm(velocity, axis=-1, keepdims=True)
    drag = 1e-3 * np.maximum(1.2, 0.49 + 0.065 * np.minimum(speed, _FASTEST))
    return AIR_DENSITY * drag * speed * velocity


def stress_of_speed(speed: float) -> float:
    """The size of `wind_stress` under a wind of this speed."""
    return float(wind_stress(np.array([speed, 0.0]))[0])
