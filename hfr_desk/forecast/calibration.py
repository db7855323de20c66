"""From the filter's own errors to honest ones.

A forecast's error has two parts. One is the miss of the radars' later maps, which grows with the
lead. The other is the error of those maps themselves: radars see some directions poorly, have
errors that last, and miss the finest motion. Only a left-out site or a drifter shows that part.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import CurrentField, Seen, largest_variance
from hfr_desk.core.provenance import TypicalError
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.history import History, Outlook
from hfr_desk.forecast.misses import RecentMisses, mean_misses, pull, recent_misses
from hfr_desk.forecast.residuals import Residuals, mean_residuals
from hfr_desk.mapping.oma.gridding import Gridding

_LEADS = (3, 6, 12)
_GROWTH = 0.2
_MISSED = 2.8
_WEATHER = 0.045
"""At 12 hours, the error has grown by these multiples of the filter's own growth and of the recent
misses, and by this many m/s for a change of weather that nothing foretells."""
_MISS_SMOOTHING = 3.0
"""In range cells. What was hard to forecast in one place moves on to the water around it."""
_USUAL_MISS = 0.6
_PRIOR_MISSES = 1.0
"""On real records the recent misses are typically this share of the filter's growth in 12 hours.
They are shrunk toward it as if by so many more hours, which matters only in a short record."""
_SCATTER = 0.085
"""The share of an hour's least-squares error that lasts: a fit hides most of a site's error."""
_LEAST_LASTING = 0.03
"""In m/s: the error of each site that no number of radials averages away."""
_BEARING_ERROR = 0.1
"""In radians: a direction-finding radar's bearings are commonly 6° off, and its currents too."""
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
    """Except where a source is named, the constants were chosen for the likelihood of the misses
    on the records of docs/methods/skill.md: of later maps first, and then of left-out sites."""

    recent: RecentMisses
    doubt: float
    """A factor on the growth of the error's variance: over 1 if the history is short or broken."""
    residuals: Residuals
    unresolved: float
    """The variance of each component of the motion that the radars cannot see."""
    typical: TypicalError | None
    """At the longest lead with enough checks."""

    def growth(self, leads: Floats) -> Floats:
        """The factor on the growth, so many seconds after the newest radials."""
        return self.doubt * np.minimum(np.maximum(leads, 0) / (_LEADS[-1] * HOUR), 1)

    def errors(
        self, field: CurrentField, gridding: Gridding, newest: Outlook
    ) -> tuple[Floats, Floats]:
        """The covariance of the later maps' miss and that of their own error, from the filter's."""
        grid = field.grid
        known, missed = (
            grid.spread(gridding.covariance(each))
            for each in (newest.covariances[0], self.recent.covariance)
        )
        grown = _positive(field.covariance - known)
        share = self.recent.hours / (self.recent.hours + _PRIOR_MISSES)
        missed = grid.smoothed(missed, _MISS_SMOOTHING * gridding.basis.domain.resolution)
        missed = share * missed + (1 - share) * _USUAL_MISS * grown
        added = _GROWTH * grown + _MISSED * missed + _WEATHER**2 * _ISOTROPIC
        growth = self.growth(field.times - newest.fit.time).astype(np.float32)
        # The nowcast may be off by all that it leaves of the newest radials, and carries of them.
        pulled = grid.spread(gridding.velocity(pull(newest, 0, gridding.basis)))
        start = _outer(pulled) + _outer(self.residuals.carried(np.zeros(1)))
        return start + growth[:, None, None, None] * added, known + self.unseen(field.velocity)

    def unseen(self, velocity: Floats) -> Floats:
        """The errors that even measured currents have: the lasting and the unresolved."""
        turned = _BEARING_ERROR**2 * np.square(velocity).sum(axis=-1, keepdims=True)
        lasting = (turned + _LEAST_LASTING**2) * self.residuals.dilution
        return lasting + _SCATTER * self.residuals.scatter + self.unresolved * _ISOTROPIC


def unresolved_variance(cell: float) -> float:
    """Of each component of the current that a radar with cells of this size does not see."""
    return float(_UNRESOLVED**2 * (cell / _UNRESOLVED_CELL) ** (2 / 3))


def calibrate(history: History, gridding: Gridding, view: Ints) -> Calibration:
    """From the misses of the forecasts that the filter made in its earlier hours."""
    fits, basis = [each.fit for each in history.outlooks], gridding.basis
    residuals = mean_residuals(gridding.grid, fits, basis.domain.resolution)
    doubt = _for_few_hours([fit.time for fit in fits])
    typical = _typical(history, bool(np.any(view == Seen.WELL)))
    unresolved = unresolved_variance(basis.domain.resolution)
    return Calibration(recent_misses(history, basis), doubt, residuals, unresolved, typical)


def _for_few_hours(times: Sequence[float]) -> float:
    """A factor for a history that is short or broken. An hour counts less as it ages."""
    measured = np.exp((np.array(times) - times[-1]) / _HOURS_MEMORY).sum()
    spanned = np.exp(-np.arange(0, times[-1] - times[0] + 1, HOUR) / _HOURS_MEMORY).sum()
    short = 1 + _FEW_HOURS_GAIN * np.exp(-((measured / _FEW_HOURS) ** 2))
    return float(short * (1 + _OUTAGE_GAIN * max(1 - measured / spanned, 0)))


def _outer(velocity: Floats) -> Floats:
    """The covariance of an error that is as large as this current, and lies along it."""
    return velocity[..., [0, 1, 0]] * velocity[..., [0, 1, 1]]


def _positive(covariance: Floats) -> Floats:
    """Raised until no direction has a negative variance. A tide's error may shrink for a while."""
    smallest = covariance[..., 0] + covariance[..., 1] - largest_variance(covariance)
    return covariance + np.maximum(-smallest, 0)[..., None] * _ISOTROPIC


def _typical(history: History, crossed: bool) -> TypicalError | None:
    """The mean distance by which tracks miss, at the longest lead with enough checks.

    An error of σ along every beam has a mean length of σ √(π/2) (Rayleigh's distribution).
    """
    for hours in reversed(_LEADS):
        if len(own := mean_misses(history, hours)) >= _LEAST_CHECKS:
            speed = np.sqrt(np.pi / 2) * np.mean(own)
            return TypicalError(hours, float(speed * hours * HOUR), len(own), crossed)
    return None
