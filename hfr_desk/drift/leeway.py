"""The wind's push on what floats, over and above the current that the radars measure."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.floaters import Floater, Push
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind

WIND_MEMORY = 6 * HOUR
"""How long a particle's error in the wind lasts. Assumed: the interval between wind forecasts."""
UNKNOWN_WIND = 2.0
"""Where no wind is given, its error is this many times that of a given wind. Assumed: 5 m/s in
each component makes a mean speed of 6 m/s, which is usual at sea."""
_JIBE_RATE = -np.log(1 - 0.04) / HOUR
"""Changes of side per second: 4% an hour, as in OpenDrift's leeway model."""
_TABLE_WIND = 10.0
"""The wind in m/s at which a class has the table's deviation (Breivik and Allen 2008)."""
_WINDAGE_CONCENTRATION = 4.2
"""Of the beta distribution of oil's windage. Over 1 to 4% it gives a deviation of 0.6% of the
wind, as a triangular distribution over that range has."""
_CALM = 1.0
"""Below this speed in m/s the wind has no direction to speak of, and the offsets fade out."""


def mean_leeway(floater: Floater, wind: Wind | None, position: Floats, time: float) -> Floats:
    """The ensemble's mean leeway as (particle, 2) velocities, which the best track follows.

    It is the linear law of Allen and Plourde (1999), midway between the two crosswind sides.
    """
    down, right, left = floater.downwind, floater.right, floater.left
    slope = complex(down.slope, -(right.slope + left.slope) / 2)
    offset = complex(down.offset, -(right.offset + left.offset) / 2)
    return _pushed(_wind_at(wind, position, time), slope, offset)


class RandomLeeway:
    """Each particle's own leeway in its own draw of the wind (Breivik and Allen 2008).

    A particle keeps one normal draw e for each component, whose speed in a wind W is
    (slope + e σ / 20 m/s) W + offset + e σ / 2. So σ is its spread at 10 m/s. It drifts to one
    side of the wind, and jibes to the other with a chance of 4% an hour. Oil keeps one windage
    from its range instead, since redrawing it would average the doubt away. Every draw has the
    table's value as its mean.
    """

    def __init__(
        self, floater: Floater, wind: Wind | None, error: float, count: int, seed: int
    ) -> None:
        self._wind, self._error = wind, error
        self._random = random = np.random.default_rng([seed, 1])
        along, across = random.standard_normal((2, count))
        slope, offset = _scattered_downwind(floater.downwind, along)
        if floater.windage:
            least, most = floater.windage
            mean = (floater.downwind.slope - least) / (most - least)
            shape = _WINDAGE_CONCENTRATION * mean, _WINDAGE_CONCENTRATION * (1 - mean)
            slope = least + (most - least) * random.beta(*shape, count)
        # As complex numbers in the wind's own frame, where the right is negative.
        self._sides = [
            (slope - 1j * side[0], offset - 1j * side[1])
            for side in (_scattered(floater.right, across), _scattered(floater.left, -across))
        ]
        self._left = np.arange(count) % 2 == 1
        self._draw = self._normal()

    def __call__(self, position: Floats, time: float, step: float) -> Floats:
        middle, kept = time + step / 2, np.exp(-abs(step) / WIND_MEMORY)
        self._draw = kept * self._draw + np.sqrt(1 - kept**2) * self._normal()
        self._left ^= self._random.random(len(position)) < -np.expm1(-_JIBE_RATE * abs(step))
        error = self._error * (1 + (UNKNOWN_WIND - 1) * self._wind_unknown(position, middle))
        slope, offset = (np.where(self._left, b, a) for a, b in zip(*self._sides, strict=True))
        return _pushed(_wind_at(self._wind, position, middle) + error * self._draw, slope, offset)

    def _wind_unknown(self, position: Floats, time: float) -> Floats | float:
        """0 where the wind is given, rising to 1 as the nearest report grows old."""
        wind = self._wind
        if wind is None:
            return 1.0
        age = wind.age(time)
        return np.where(wind.covers(*position.T), -np.expm1(-age / WIND_MEMORY), 1.0)

    def _normal(self) -> np.ndarray:
        return self._random.standard_normal((len(self._left), 2)).view(complex)[:, 0]


def _scattered(push: Push, draw: Floats) -> tuple[Floats, Floats]:
    """Slopes and offsets, each of which takes half of the deviation."""
    half = draw * push.deviation / 2
    return push.slope + half / _TABLE_WIND, push.offset + half


def _scattered_downwind(push: Push, draw: Floats) -> tuple[Floats, Floats]:
    """No slope is negative, since nothing sails upwind faster as the wind rises.

    Slopes are cut on both sides, which keeps their mean, and the offsets take what is cut.
    """
    slope, offset = _scattered(push, draw)
    kept = np.clip(slope, 0.0, 2 * push.slope)
    return kept, offset + (slope - kept) * _TABLE_WIND


def _wind_at(wind: Wind | None, position: Floats, time: float) -> np.ndarray:
    if wind is None:
        return np.zeros(len(position), complex)
    velocity = wind.at(time, position[:, 0], position[:, 1])
    return velocity[:, 0] + 1j * velocity[:, 1]


def _pushed(wind: np.ndarray, slope: np.ndarray | complex, offset: np.ndarray | complex) -> Floats:
    velocity = wind * (slope + offset / np.maximum(np.abs(wind), _CALM))
    return np.column_stack([velocity.real, velocity.imag])
