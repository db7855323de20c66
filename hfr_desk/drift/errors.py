"""What sets the members of an ensemble apart: the field's error, and motion finer than its grid."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.times import HOUR

MEMORY = 16 * HOUR
REACH = 40e3
"""A particle's error is forgotten over `MEMORY`, and over this distance travelled."""
_TAIL = 8.0
"""Some days are harder than others, so errors follow Student's t with these degrees of freedom."""


class RandomErrors:
    """Each particle's own draw of the error along its way.

    The draw is a unit Markov process, shaped at each step by the error covariance where the
    particle is. On top comes a random walk of the given diffusivity.
    """

    def __init__(self, field: CurrentField, count: int, diffusivity: float, seed: int) -> None:
        self._field, self._diffusivity = field, diffusivity
        self._random = np.random.default_rng(seed)
        self._size = np.sqrt((_TAIL - 2) / self._random.chisquare(_TAIL, (count, 1)))
        self._draw = self._random.standard_normal((count, 2))
        self._last: Floats | None = None

    def __call__(self, position: Floats, time: float, step: float) -> Floats:
        renewal, walk = self._random.standard_normal((2, *position.shape))
        if self._last is not None:
            east, north = metres_per_degree(float(position[0, 1]))
            moved = position - self._last
            travelled = np.hypot(moved[:, :1] * east, moved[:, 1:] * north)
            kept = np.exp(-step / MEMORY - travelled / REACH)
            self._draw = kept * self._draw + np.sqrt(1 - kept**2) * renewal
        self._last = position.copy()
        field = self._field
        covariance = between(field.times, field.covariance, time + step / 2)
        uu, vv, uv = np.nan_to_num(field.grid.interpolate(covariance, *position.T)).T
        # The symmetric square root, which turns smoothly as the error ellipse does.
        root = np.sqrt(np.maximum(uu * vv - uv * uv, 0.0))
        a, b = (self._size * self._draw).T / np.sqrt(np.maximum(uu + vv + 2 * root, 1e-12))
        error = np.column_stack([(uu + root) * a + uv * b, uv * a + (vv + root) * b])
        return error + np.sqrt(2 * self._diffusivity / step) * walk
