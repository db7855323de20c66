"""Ekman's theory as a response to stress (Kim, Cornuelle and Terrill 2009, appendices A and B).

Frequencies are in rad/s and positive anticlockwise; `level` is metres above the surface, so zero
or negative. Responses are in m/s per pascal.
"""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.constants import WATER_DENSITY
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats

_FRICTION_UNIT = 1e-5
"""Per second: about one over a day, so that the fit's unknowns are near 1."""


@dataclass(frozen=True)
class Layer:
    """An Ekman layer with constant viscosity and linear friction (eq. 7 and 8)."""

    coriolis: float
    viscosity: float
    """In m²/s, the same at every depth."""
    friction: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    """The adjustment terms r_xx, r_xy, r_yx and r_yy of eq. 7 and 8, per second."""
    depth: float = np.inf
    slips: bool = False
    """Whether the bottom is free of stress (eq. A7) instead of at rest (eq. A5)."""

    def isotropic(self, frequencies: Floats, level: float = 0.0) -> Complexes:
        """Eq. 11, A6 or A8, with the mean of r_xx and r_yy as the friction."""
        friction = (self.friction[0] + self.friction[3]) / 2
        return self._profile(
            np.asarray(1j * (frequencies + self.coriolis) + friction, complex), level
        )

    def anisotropic(self, frequencies: Floats, level: float = 0.0) -> Complexes:
        """[[H_xx, H_xy], [H_yx, H_yy]] of eq. 12 and 13, as (frequency, 2, 2).

        Along each eigenvector of the matrix α, eq. A9 and A10 are the isotropic problem. Its
        eigenvalues are those of eq. A19, so this is the solution of eq. A26 in closed form.
        """
        steady = np.reshape(self.friction, (2, 2)) + self.coriolis * np.array([[0, -1], [1, 0]])
        rates, axes = np.linalg.eig(steady)
        along = self._profile(1j * frequencies[:, None] + rates, level)
        return (axes * along[:, None, :]) @ np.linalg.inv(axes)

    def rotary(self, frequencies: Floats, toward: complex) -> Complexes:
        """Eq. 14 to 17: the surface's response to a stress along a unit vector, relative to it."""
        return self.anisotropic(frequencies) @ [toward.real, toward.imag] @ [1, 1j] / toward

    def _profile(self, rate: Complexes, level: float) -> Complexes:
        """The hyperbolic functions are written as decaying exponentials, which cannot overflow."""
        wavenumber = np.sqrt(rate / self.viscosity)
        shape = np.exp(wavenumber * level)
        if np.isfinite(self.depth):
            sign = 1 if self.slips else -1
            shape = shape + sign * np.exp(-wavenumber * (level + 2 * self.depth))
            shape = shape / (1 - sign * np.exp(-2 * wavenumber * self.depth))
        return shape / (wavenumber * WATER_DENSITY * self.viscosity)


def fit_layer(
    frequencies: Floats,
    transfer: Complexes,
    weights: Floats,
    coriolis: float,
    depth: float = np.inf,
) -> tuple[Layer, float]:
    """The viscosity and friction that best give an estimate (appendix B), and the share missed.

    `transfer` and its weights are (1, frequency) for an isotropic estimate. For an
    anisotropic one they are (2, frequency): the rotary responses to a stress east and north.
    """
    from scipy.optimize import least_squares  # Slow to import, and not needed at start-up.

    weights = weights / max(float(np.linalg.norm(weights * transfer)), 1e-30)

    def layer(unknowns: Floats) -> Layer:
        r = (_FRICTION_UNIT * unknowns[1:]).tolist()
        friction = (r[0], 0.0, 0.0, r[0]) if len(r) == 1 else (r[0], r[2], r[3], r[1])
        return Layer(coriolis, float(np.exp(unknowns[0])), friction, depth)

    def misfit(unknowns: Floats) -> Floats:
        model = [layer(unknowns).rotary(frequencies, toward) for toward in (1, 1j)[: len(transfer)]]
        return (weights * (np.array(model) - transfer)).ravel().view(float)

    count = 2 if len(transfer) == 1 else 5
    bounds = (
        [np.log(1e-7), 1e-4, 1e-4, -100, -100][:count],
        [np.log(10), 100, 100, 100, 100][:count],
    )
    fits = [
        least_squares(
            misfit,
            [np.log(viscosity), friction, friction, 0, 0][:count],
            bounds=bounds,
            max_nfev=40,
        )
        for viscosity, friction in ((1e-4, 0.5), (1e-2, 5.0))
    ]
    best = min(fits, key=lambda fit: fit.cost)
    return layer(best.x), 2 * float(best.cost)
