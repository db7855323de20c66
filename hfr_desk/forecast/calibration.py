"""From the filter's own errors to honest ones.

The filter knows how well each place is seen and how errors grow with the lead. It does not know
how rough this sea has lately been, nor that radars have errors that last, nor that water moves at
scales that they cannot see. Each of these is added here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.core.provenance import TypicalError
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.history import History
from hfr_desk.forecast.misses import Miss, mean_misses
from hfr_desk.forecast.residuals import Residuals

_LEADS = (3, 6, 12)
_GROWTH = (0.2, 1.15, 1.7)
"""The factor on the growth of the filter's variance at those leads. Early on, part of that growth
is the radials' noise. Later the filter is too sure, since it knows nothing of changing weather."""
_USUAL_MISS = 0.6
"""The median on real records of past misses' mean square, as a share of the filter's variance."""
_PRIOR_CHECKS = 3.0
_CHECK_MEMORY = 12 * HOUR
"""Past misses scale the growth. They are shrunk toward the usual as if by this many independent
checks, and count less with age."""
_RESIDUAL_GAIN = 1.2
"""A fit absorbs most of a site's lasting error, and leaves a part of its variance as residuals."""
_BEARING_ERROR = 0.12
"""In radians: a direction-finding radar's bearings are commonly 7° off, and its currents too."""
_UNRESOLVED = 0.06
_UNRESOLVED_CELL = 6e3
"""Tracks through observed currents from 6 km cells missed a real drifter as would an error of this
many m/s with the particles' memory. It scales as the cube root of the cell (Kolmogorov's law)."""
_FEW_HOURS = 4.0
_FEW_HOURS_GAIN = 0.6
_OUTAGE_GAIN = 0.4
_HOURS_MEMORY = 12 * HOUR
"""With few recent maps the terms' variances are guesses, so the growth is up to this much more.
The second gain makes five hours that an outage parts no surer than five in a row."""
_LEAST_CHECKS = 3
_ISOTROPIC = np.array([1, 1, 0], np.float32)


@dataclass(frozen=True, eq=False)
class Calibration:
    """Except where a source is named, the constants were chosen so that 90% areas and bands held
    later maps and left-out sites, on the records of docs/methods/skill.md."""

    roughness: float
    """A factor on the growth of the error's variance: 1 in a usual sea."""
    residuals: Residuals
    unresolved: float
    """The variance of each component of the motion that the radars cannot see."""
    typical: TypicalError | None
    """At the longest lead with enough checks."""

    def applied(self, field: CurrentField, newest: float, known: Floats) -> CurrentField:
        """A forecast with honest errors, from the filter's `known` at the `newest` radials.

        Only their growth is scaled, so water that is poorly seen stays as uncertain as it was.
        """
        gain = self.roughness * np.interp((field.times - newest) / HOUR, _LEADS, _GROWTH)
        gain = gain.astype(np.float32)[:, None, None, None]
        # The variance that is added is a share of the grown one, so it stays positive definite.
        grown = np.maximum(1 - _trace(known) / np.maximum(_trace(field.covariance), 1e-12), 0)
        widened = field.covariance * (1 + (gain - 1) * grown)
        covariance = np.where(gain < 1, gain * field.covariance + (1 - gain) * known, widened)
        return self.observed(replace(field, covariance=covariance))

    def observed(self, field: CurrentField) -> CurrentField:
        """With the errors that even measured currents have: the lasting and the unresolved."""
        turned = _BEARING_ERROR**2 * np.square(field.velocity).sum(axis=-1)
        lasting = _RESIDUAL_GAIN * self.residuals.variance + turned
        added = lasting[..., None] * self.residuals.dilution + self.unresolved * _ISOTROPIC
        return replace(field, covariance=field.covariance + added)


def unresolved_variance(cell: float) -> float:
    """Of each component of the current that a radar with cells of this size does not see."""
    return float(_UNRESOLVED**2 * (cell / _UNRESOLVED_CELL) ** (2 / 3))


def calibrate(history: History, residuals: Residuals, cell: float, view: Ints) -> Calibration:
    """Compare the past forecasts' misses with what the filter now states, along the same beams."""
    misses, fit = {hours: mean_misses(history, hours) for hours in _LEADS}, history.outlooks[-1].fit
    ahead = history.ahead(fit.time, fit.time + _LEADS[-1] * HOUR)
    seen = [np.vdot(fit.information, each) / fit.weight for each in ahead.covariances]
    total, count = _PRIOR_CHECKS, _PRIOR_CHECKS
    for hours, own in misses.items():
        times = fit.time + HOUR * np.arange(1, hours + 1)
        usual = _USUAL_MISS * np.mean(np.sqrt(np.interp(times, ahead.times, seen))) ** 2
        for miss in own:
            weight = np.exp(-miss.age / _CHECK_MEMORY) / hours  # Hourly checks overlap.
            total, count = total + weight * miss.speed**2 / usual, count + weight
    roughness = total / count * _for_few_hours([each.fit.time for each in history.outlooks])
    typical = _typical(misses, bool(np.any(view == Seen.WELL)))
    return Calibration(float(roughness), residuals, unresolved_variance(cell), typical)


def _for_few_hours(times: Sequence[float]) -> float:
    """A factor for a history that is short or broken. An hour counts less as it ages."""
    measured = np.exp((np.array(times) - times[-1]) / _HOURS_MEMORY).sum()
    spanned = np.exp(-np.arange(0, times[-1] - times[0] + 1, HOUR) / _HOURS_MEMORY).sum()
    short = 1 + _FEW_HOURS_GAIN * np.exp(-((measured / _FEW_HOURS) ** 2))
    return float(short * (1 + _OUTAGE_GAIN * max(1 - measured / spanned, 0)))


def _trace(covariance: Floats) -> Floats:
    return covariance[..., :1] + covariance[..., 1:2]


def _typical(misses: dict[int, list[Miss]], crossed: bool) -> TypicalError | None:
    """The mean distance by which tracks miss, at the longest lead with enough checks.

    An error of σ along every beam has a mean length of σ √(π/2) (Rayleigh's distribution).
    """
    for hours, own in reversed(misses.items()):
        if len(own) >= _LEAST_CHECKS:
            speed = np.sqrt(np.pi / 2) * np.mean([each.speed for each in own])
            return TypicalError(hours, float(speed * hours * HOUR), len(own), crossed)
    return None
