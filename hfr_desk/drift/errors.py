"""What sets the members of an ensemble apart: the field's error, and motion finer than its grid."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.times import HOUR

MEMORY = 10 * HOUR
REACH = 60e3
"""A particle's error is forgotten over `MEMORY`, and over this distance travelled. On real records
the mean error over 12 hours is three quarters of the hourly one; these values give four fifths."""
_TAIL = 8.0
"""Some days are harder than others, so errors follow Student's t with these degrees of freedom."""


class Dispersion:
    """Motion finer than the grid: the random walk, or the random flight (Kim 2009, eq. 6.6).

    A flight's velocity is remembered for `memory` seconds, and a walk's not at all. Eq. 6.6 is
    stepped exactly, with its variance chosen so that both end by spreading at one diffusivity.
    """

    def __init__(self, diffusivity: float, memory: float = 0.0) -> None:
        self._diffusivity, self._memory = diffusivity, memory
        self._draw: Floats | None = None

    def velocity(self, normal: Floats, step: float) -> Floats:
        """From fresh standard normal numbers, one for each component."""
        kept = float(np.exp(-step / self._memory)) if self._memory else 0.0
        if kept and self._draw is not None:
            normal = kept * self._draw + np.sqrt(1 - kept**2) * normal
        self._draw = normal
        return np.sqrt(2 * self._diffusivity / step * (1 - kept) / (1 + kept)) * normal


class RandomErrors:
    """Each particle's own draw of the error along its way.

    The draw is a unit Markov process, shaped at each step by the error covariance where the
    particle is. On top comes `Dispersion`, with the given diffusivity and `flight` memory.
    """

    def __init__(
        self, field: CurrentField, count: int, diffusivity: float, seed: int, flight: float = 0.0
    ) -> None:
        self._field, self._dispersion = field, Dispersion(diffusivity, flight)
        self._random = np.random.default_rng(seed)
        self._size = np.sqrt((_TAIL - 2) / self._random.chisquare(_TAIL, count))
        self._draw = self._random.standard_normal((count, 2)).T
        self._last: Floats | None = None

    def __call__(self, position: Floats, time: float, step: float) -> Floats:
        renewal, walk = self._random.standard_normal((2, *position.shape))
        place = position.T.copy()
        if self._last is not None:
            east, north = metres_per_degree(float(position[0, 1]))
            moved = place - self._last
            travelled = np.sqrt((moved[0] * east) ** 2 + (moved[1] * north) ** 2)
            kept = np.exp(-abs(step) / MEMORY - travelled / REACH)
            self._draw = kept * self._draw + np.sqrt(1 - kept**2) * renewal.T
        self._last, field = place, self._field
        covariance = between(field.times, field.covariance, time + step / 2)
        found = field.grid.interpolate(covariance, *place).T.copy()
        uu, vv, uv = np.where(np.isnan(found), 0.0, found)
        # The symmetric square root, which turns smoothly as the error ellipse does.
        root = np.sqrt(np.maximum(uu * vv - uv * uv, 0.0))
        a, b = self._draw * (self._size / np.sqrt(np.maximum(uu + vv + 2 * root, 1e-12)))
        error = np.column_stack([(uu + root) * a + uv * b, uv * a + (vv + root) * b])
        return error + self._dispersion.velocity(walk, abs(step))
