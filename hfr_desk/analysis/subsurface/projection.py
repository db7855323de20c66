"""Current profiles from surface currents and wind stress (Shen and Evans 2002).

All is dimensionless, complex and for the northern hemisphere. The water runs from z = −1 at the
bed to z = 1 at the surface, time is in units of 1/f, and the flow obeys their eq. 2,

    ∂U/∂t + iU = −R + E ∂²U/∂z²,

with U = Σ aₙ Tₙ(z) in Chebyshev polynomials (eq. 7). The stress is E ∂U/∂z at the surface, which
is their τ times E. Series are (time, place), and amplitudes (time, mode, place).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats

_CUT_OFF = 1e-4 * float(np.linalg.norm(np.arange(9) ** 2))
"""The paper's: four decades below the largest singular value of its nine-mode system, which is
that of eq. 11a. It is kept as a level, and scaled by the data's weight, because the largest value
grows with E and the modes, and a fixed share of it would cut off the depth-mean flow."""


@dataclass(frozen=True)
class Projection:
    """The linear system of eq. 11 and 12, for so many modes and one time step."""

    modes: int
    step: float
    weight: float = 1.0
    """W of section 5.4, on the surface current and the stress."""

    def solve(
        self, surface: Complexes, stress: Complexes, ekman: Floats, start: Complexes | None = None
    ) -> Complexes:
        """Eq. 11a to 11c and 12 by truncated SVD, with E given for each time.

        With the amplitudes at the `start` as eq. 11f, the projection becomes an assimilation.
        """
        data = [self.weight * surface, self.weight * stress / ekman[:, None]]
        given = np.concatenate(data if start is None else [start, *data])
        inverse = _inverse(self, tuple(ekman.tolist()), start is not None)
        return (inverse @ given).reshape(len(ekman), self.modes, -1)

    def pressure_gradient(self, amplitudes: Complexes, ekman: Floats) -> Complexes:
        """R from the balance at the bed (eq. 11d), midway between the times.

        The trapezoidal rule fixes only that mean: the values on either side may ring about it.
        """
        friction = ekman[:, None] * (self._at_bed @ amplitudes)
        return (friction[1:] + friction[:-1]) / 2

    def constraints(self, ekman: Floats) -> Complexes:
        """Rows for the surface current, the shear, the bed and the momentum, in that order."""
        count, n = len(ekman), np.arange(self.modes)
        each_time, tested = np.eye(count), np.eye(self.modes)[:-2]
        friction = self._curvature[:-2].copy()
        friction[0] -= self._at_bed  # Eq. 12: the unknown R is the friction at the bed.
        norms = np.where(n[:-2] == 0, np.pi, np.pi / 2)[:, None]  # Eq. 6.
        change = np.diff(each_time, axis=0)
        mean = np.abs(change) * self.step / 2  # The trapezoidal rule.
        momentum = np.kron(change + 1j * mean, norms * tested)
        momentum -= np.kron(mean * ekman, norms * friction)
        edges = (self.weight * n**0, self.weight * n**2, (-1.0) ** n)
        return np.vstack([*(np.kron(each_time, edge) for edge in edges), momentum])

    @cached_property
    def _curvature(self) -> Floats:
        """Takes the amplitudes of U to those of ∂²U/∂z²."""
        return np.vstack([chebyshev.chebder(np.eye(self.modes), 2), np.zeros((2, self.modes))])

    @cached_property
    def _at_bed(self) -> Floats:
        return (-1.0) ** np.arange(self.modes) @ self._curvature


@lru_cache(maxsize=32)
def _inverse(projection: Projection, ekman: tuple[float, ...], started: bool) -> Complexes:
    """The pseudo-inverse's columns for the start and the data; the other constraints equal zero."""
    known = projection.modes * started
    rows = projection.constraints(np.array(ekman))
    rows = np.vstack([np.eye(known, rows.shape[1]), rows])
    left, values, right = np.linalg.svd(rows, full_matrices=False)
    kept = values > _CUT_OFF * projection.weight
    return (right[kept].conj().T / values[kept]) @ left[: known + 2 * len(ekman), kept].conj().T


def velocity_at(amplitudes: Complexes, levels: Floats) -> Complexes:
    """As (time, level, place)."""
    return chebyshev.chebvander(levels, amplitudes.shape[1] - 1) @ amplitudes


def depth_mean(amplitudes: Complexes) -> Complexes:
    """The mean of the Chebyshev series from the bed to the surface, as (time, place)."""
    even = np.arange(0, amplitudes.shape[1], 2)
    return (1 / (1 - even**2)) @ amplitudes[:, ::2]
