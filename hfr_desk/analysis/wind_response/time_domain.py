"""The response as a regression on lagged stress (Kim, Cornuelle and Terrill 2009, eq. 24 to 29)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hfr_desk.analysis.vectors import Complexes, as_complex, as_vectors
from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    ISOTROPIC,
    Estimate,
    Form,
    Response,
    channels,
)
from hfr_desk.analysis.wind_response.ridge import BLOCKS, NormalEquations, cross_validated
from hfr_desk.analysis.wind_response.series import (
    area_mean,
    bridged,
    detided,
    mean_and_tides,
)
from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress, silent

LONGEST_LAG = 144
"""Hours: the paper's six days."""
LEAST_HOURS = 72
"""Enough for lags of half a day."""
_HOURS_PER_LAG = 6
"""A judgement: the record must be this many times as long as the longest lag."""
_MEMORIES = (3.0, 12.0, 48.0, np.inf)
"""Hours over which the response may be expected to fade; cross-validation picks one. The last gives
the paper's R = κ²I."""
_COMPONENTS = 120
"""Principal components of the lagged stress that `wind_driven` keeps, for speed."""
_LARGEST_AUTOCORRELATION = 0.98
"""Of the residual from one hour to the next. At 1, prewhitening would divide by zero."""


class _Equations:
    """The normal equations of a target on (row, channel and lag), block by block."""

    def __init__(self, design: Floats, target: Complexes) -> None:
        self._count = design.shape[1] // 3
        blocks = list(
            zip(np.array_split(design, BLOCKS), np.array_split(target, BLOCKS), strict=True)
        )
        self._gram = np.array([x.T @ x for x, _ in blocks])
        self._cross = np.array([as_complex(x.T @ as_vectors(y)) for x, y in blocks])
        self._energy = float(np.sum(np.abs(target) ** 2))

    def sums(self, form: Form, taper: Floats) -> NormalEquations:
        """Scaling the lags by a taper makes the regularisation matrix grow along its diagonal."""
        count, mixing = self._count, form.mixing
        gram = self._gram.reshape(BLOCKS, 3, count, 3, count) * taper[:, None, None] * taper
        gram = np.einsum("cp,bcldm,dq->bplqm", mixing.conj(), gram, mixing, optimize=True)
        cross = mixing.conj().T @ (self._cross.reshape(BLOCKS, 3, count) * taper)
        size = mixing.shape[1] * count
        return NormalEquations(
            gram.reshape(BLOCKS, 1, size, size), cross.reshape(BLOCKS, 1, size), self._energy
        )

    def best_taper(self, form: Form) -> Floats:
        """The decay over the lags that best predicts the blocks left out."""
        tapers = [np.exp(-np.arange(self._count) / memory) for memory in _MEMORIES]
        return min(tapers, key=lambda t: cross_validated(self.sums(form, t)).held_out_ratio)


class LaggedRegression:
    """One current against the stress of the hours before. Both are hourly, with NaN in gaps.

    The prewhitening, the taper and the evidence are found once, with the form `base`.
    """

    def __init__(
        self,
        current: Complexes,
        stress: Complexes,
        longest: int = LONGEST_LAG,
        base: Form = ISOTROPIC,
    ) -> None:
        present = np.isfinite(current) & np.isfinite(stress)
        self.lags = np.arange(min(longest, int(present.sum()) // _HOURS_PER_LAG) + 1)
        filled = bridged(channels(stress), before=len(self.lags) - 1)
        self.lagged = sliding_window_view(filled, len(self.lags), axis=0)[..., ::-1]
        """(hour, channel, lag)."""
        self._design = detided(self.lagged[present].reshape(present.sum(), -1), present)
        self._target = detided(current[present], present)
        self._steps = np.diff(np.flatnonzero(present), prepend=-np.inf)
        self.plain = _Equations(self._design, self._target)
        self._base = base
        self._whitened = self._prewhitened()
        self._taper = self._whitened.best_taper(base)

    def estimate(self, form: Form) -> Estimate:
        """Ridge regression on the prewhitened rows (eq. 27), scored on the plain ones."""
        taper = self._taper
        ridge, plain = (
            cross_validated(self._whitened.sums(form, taper)),
            self.plain.sums(form, taper),
        )
        return Estimate(
            self._response(form, taper, ridge.coefficients),
            self._response(form, taper, ridge.replicates),
            *plain.ratios(ridge.coefficients, ridge.replicates),
        )

    def evidence(self) -> float:
        """About the log-likelihood ratio of the response against none, on the blocks left out.

        A share of the variance would not do: two slow series agree by chance for days on end.
        """
        ridge = cross_validated(self._whitened.sums(self._base, self._taper))
        return -len(self._target) * float(np.log(max(ridge.held_out_ratio, 1e-12)))

    def _prewhitened(self) -> _Equations:
        """The equations without the residual's lag-one autocorrelation (Prais and Winsten 1954).

        Eddies last for days, and a plain fit takes some of them for a slow response to the wind.
        """
        taper = np.exp(-self.lags / _MEMORIES[1])
        first = cross_validated(self.plain.sums(self._base, taper)).coefficients
        kernel = self._response(self._base, taper, first).kernel.ravel()
        residual = self._target - as_complex(self._design @ as_vectors(kernel))
        lagged = (residual * np.roll(residual, 1).conj()).real[self._steps == 1]
        kept = lagged.sum() / max(len(lagged) * np.mean(np.abs(residual) ** 2), 1e-30)
        kept = np.clip(kept, 0.0, _LARGEST_AUTOCORRELATION) ** self._steps[:, None]
        design, target = (
            (each - kept * np.roll(each, 1, axis=0)) / np.sqrt(1 - kept**2)
            for each in (self._design, self._target[:, None])
        )
        return _Equations(design, target[:, 0])

    def _response(self, form: Form, taper: Floats, coefficients: Complexes) -> Response:
        by_lag = coefficients.reshape(*coefficients.shape[:-2], -1, len(self.lags))
        return Response(self.lags, form.mixing @ by_lag * taper)


def wind_driven(velocity: Floats, stress: Floats, progress: Progress = silent) -> Floats:
    """The wind-driven part of hourly (time, point, 2) currents, from (time, 2) stress in pascals.

    Kim (2009), eq. 5.5 and 5.7. Either may have gaps, as NaN. Each point gets its own linear
    anisotropic response, with the regularisation that cross-validation picks for the area's mean
    current, so a wind that predicts nothing drives almost nothing. The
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
    taper = regression.plain.best_taper(ISOTROPIC)
    ridge = cross_validated(regression.plain.sums(ANISOTROPIC, taper))
    lagged = (regression.lagged[:, :2] * taper).reshape(len(stress), -1)
    # The ridge all but removes the weak components, and each point is much quicker without them.
    axes = np.linalg.eigh(np.cov(lagged[windy].T))[1][:, -_COMPONENTS:]
    others = mean_and_tides(windy & np.isfinite(mean))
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
