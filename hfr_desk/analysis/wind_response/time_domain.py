"""The response as a regression on lagged stress (Kim, Cornuelle and Terrill 2009, eq. 24 to 29)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    ISOTROPIC,
    Complexes,
    Estimate,
    Form,
    Response,
    as_complex,
    channels,
)
from hfr_desk.analysis.wind_response.ridge import BLOCKS, Ridge, Sums, cross_validated
from hfr_desk.analysis.wind_response.series import (
    area_mean,
    background,
    bridged,
    without_background,
)
from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent

LONGEST_LAG = 144
LEAST_HOURS = 72
_HOURS_PER_LAG = 6
_MEMORIES = (3.0, 12.0, 48.0, np.inf)
"""Hours over which the response may be expected to fade. The last gives the paper's R = κ²I."""
_COMPONENTS = 120


class LaggedRegression:
    """One current against the stress of the hours before. Both are hourly, with NaN in gaps."""

    def __init__(self, current: Complexes, stress: Complexes, longest: int = LONGEST_LAG) -> None:
        present = np.isfinite(current) & np.isfinite(stress)
        self.lags = np.arange(min(longest, int(present.sum()) // _HOURS_PER_LAG) + 1)
        filled = bridged(channels(stress), before=len(self.lags) - 1)
        self.lagged = sliding_window_view(filled, len(self.lags), axis=0)[..., ::-1]
        """(hour, channel, lag)."""
        design = without_background(self.lagged[present].reshape(present.sum(), -1), present)
        target = without_background(current[present], present)
        blocks = np.array_split(design, BLOCKS), np.array_split(target, BLOCKS)
        self._gram = np.array([x.T @ x for x in blocks[0]])
        self._cross = np.array(
            [x.T @ y.real + 1j * (x.T @ y.imag) for x, y in zip(*blocks, strict=True)]
        )
        self._energy = float(np.sum(np.abs(target) ** 2))
        tapers = [np.exp(-self.lags / memory) for memory in _MEMORIES]
        self.taper = min(tapers, key=lambda each: self.ridge(ISOTROPIC, each).held_out_ratio)

    def ridge(self, form: Form, taper: Floats) -> Ridge:
        """Scaling the lags by a taper makes the regularisation matrix grow along its diagonal."""
        count, mixing = len(self.lags), form.mixing
        gram = self._gram.reshape(BLOCKS, 3, count, 3, count) * taper[:, None, None] * taper
        gram = np.einsum("cp,bcldm,dq->bplqm", mixing.conj(), gram, mixing, optimize=True)
        cross = mixing.conj().T @ (self._cross.reshape(BLOCKS, 3, count) * taper)
        size = mixing.shape[1] * count
        return cross_validated(
            Sums(gram.reshape(BLOCKS, 1, size, size), cross.reshape(BLOCKS, 1, size), self._energy)
        )

    def estimate(self, form: Form) -> Estimate:
        ridge = self.ridge(form, self.taper)

        def response(coefficients: Complexes) -> Response:
            by_lag = coefficients.reshape(*coefficients.shape[:-2], -1, len(self.lags))
            return Response(self.lags, form.mixing @ by_lag * self.taper)

        return Estimate(
            response(ridge.coefficients),
            response(ridge.replicates),
            ridge.fitted_ratio,
            ridge.held_out_ratio,
        )


def wind_driven(velocity: Floats, stress: Floats, progress: Progress = silent) -> Floats:
    """The wind-driven part of hourly (time, point, 2) currents, from (time, 2) stress in pascals.

    Either may have gaps, as NaN. Each point gets its own linear anisotropic response, regularised
    as the area's mean current asks, so a wind that predicts nothing drives almost nothing. The
    result includes the response to the mean stress. It is NaN at hours without wind, and at
    points with under `LEAST_HOURS` of both.
    """
    windy = np.isfinite(stress.sum(axis=1))
    mean = area_mean(velocity)
    if (hours := int(np.sum(windy & np.isfinite(mean)))) < LEAST_HOURS:
        raise HfrError(
            f"The wind-driven part needs {LEAST_HOURS} hours with both wind and currents, and "
            f"there are {hours}. Load a wind record that covers more of the radar's."
        )
    progress("Finding the wind-driven currents", 0.0)
    regression = LaggedRegression(mean, as_complex(stress))
    ridge = regression.ridge(ANISOTROPIC, regression.taper)
    lagged = (regression.lagged[:, :2] * regression.taper).reshape(len(stress), -1)
    # The ridge all but removes the weak components, and each point is much quicker without them.
    axes = np.linalg.eigh(np.cov(lagged[windy].T))[1][:, -_COMPONENTS:]
    others = background(windy & np.isfinite(mean))
    design, count = np.column_stack([lagged @ axes, others]), axes.shape[1]
    shared = lagged @ ridge.coefficients[0]
    usual = max(float(np.var((mean - shared)[windy & np.isfinite(mean)])), 1e-12)
    whole = design[windy].T @ design[windy]
    driven = np.full(velocity.shape, np.nan, velocity.dtype)
    for point in range(velocity.shape[1]):
        progress("Finding the wind-driven currents", point / velocity.shape[1])
        own = velocity[:, point]
        present = windy & np.isfinite(own).all(axis=1)
        if present.sum() >= LEAST_HOURS:
            noise = max(float(np.var((as_complex(own) - shared)[present])) / usual, 1.0)
            penalty = np.repeat([ridge.strength * noise, 1e-6], [count, others.shape[1]])
            absent = design[windy & ~present]
            gram = whole - absent.T @ absent + np.diag(penalty)
            fitted = np.linalg.solve(gram, design.T @ np.where(present[:, None], own, 0.0))
            driven[:, point] = np.where(windy[:, None], design[:, :count] @ fitted[:count], np.nan)
    return driven
