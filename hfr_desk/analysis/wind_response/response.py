"""A wind impulse response function (Kim, Cornuelle and Terrill 2009), however it was estimated.

Currents and stresses are complex, east + i north. The current is a sum of convolutions with three
real channels: the stress east, the stress north and the stress's magnitude (eq. 2 and 29).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.times import HOUR


@dataclass(frozen=True)
class Form:
    """Whether the response depends on the wind's direction, and whether it has the |τ| term."""

    anisotropic: bool = False
    nonlinear: bool = False

    @property
    def name(self) -> str:
        return ("Anisotropic" if self.anisotropic else "Isotropic") + " with |τ|" * self.nonlinear

    @property
    def mixing(self) -> NDArray[Any]:
        """(channel, predictor). The isotropic form has one predictor, the complex stress."""
        linear = np.eye(3, 2) if self.anisotropic else np.array([[1], [1j], [0]]) / np.sqrt(2)
        return np.column_stack([linear, [0, 0, 1]]) if self.nonlinear else linear


ISOTROPIC, ANISOTROPIC = Form(), Form(anisotropic=True)
FORMS = (ISOTROPIC, ANISOTROPIC, Form(nonlinear=True), Form(anisotropic=True, nonlinear=True))


def channels(stress: Complexes | complex) -> Floats:
    """τx, τy and |τ| along a new last axis."""
    values = np.asarray(stress)
    return np.stack([values.real, values.imag, np.abs(values)], axis=-1)


@dataclass(frozen=True, eq=False)
class Response:
    """The impulse response g(t) of eq. 2, hour by hour."""

    lags: Ints
    """In hours, ascending. An estimate from the frequency domain spills into negative lags."""
    kernel: Complexes
    """(..., channel, lag): the current, in m/s, that one pascal for one hour leaves."""

    def transfer(self, frequencies: Floats, toward: complex = 1) -> Complexes:
        """The rotary response H(ω) to a stress along a unit vector, relative to that vector.

        Eq. 14 to 17, with ω in rad/s and positive anticlockwise. The |τ| term has no part in it.
        """
        linear = toward.real * self.kernel[..., 0, :] + toward.imag * self.kernel[..., 1, :]
        return linear @ np.exp(-1j * HOUR * np.outer(self.lags, frequencies)) / toward

    def steady(self, stress: complex) -> Complexes:
        """The current under a constant stress: the sum over all lags."""
        return self.kernel.sum(axis=-1) @ channels(stress)

    def spin_up(self, stress: complex, hours: int) -> Complexes:
        """The current at each hour from 0 after a steady stress begins (fig. 9 and 15)."""
        summed = np.cumsum(channels(stress) @ self.kernel, axis=-1)
        return summed.take(np.arange(hours + 1) - self.lags[0], axis=-1, mode="clip")


@dataclass(frozen=True, eq=False)
class Estimate:
    """A fitted response, with its jackknife replicates and its skill."""

    response: Response
    replicates: Response
    """The same with each block of the record left out in turn, along a first axis."""
    fitted_ratio: float
    """The total residual variance ratio ε² (eq. 34 and 35) on the data that were fitted."""
    held_out_ratio: float
    """The same on blocks that were left out: 1 or more if the wind explains nothing."""

    def veering(self, toward: complex = 1) -> tuple[float, float]:
        """Degrees to the right of a steady stress along a unit vector, and their standard error."""
        steady = self.response.steady(toward)
        spread = jackknife(np.angle(self.replicates.steady(toward) * np.conj(steady), deg=True))
        return -float(np.angle(steady / toward, deg=True)), float(spread)

    def gain(self, toward: complex = 1) -> tuple[float, float]:
        """The steady current per stress, in m/s per pascal, and its standard error."""
        spread = jackknife(np.abs(self.replicates.steady(toward)))
        return float(np.abs(self.response.steady(toward))), float(spread)


def jackknife(replicates: Floats | Complexes) -> Floats:
    """The standard error from leave-one-out estimates along the first axis.

    Eq. 37 gives the scatter of the replicates, which share most of their data. The error of the
    estimate is larger by the jackknife's usual factor.
    """
    return np.sqrt((len(replicates) - 1) * np.var(replicates, axis=0))
