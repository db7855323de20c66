"""By how much the forecasts from the recent hours missed what the radars then measured."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.forecast.history import CHECKED, History, Outlook
from hfr_desk.mapping.oma.basis import Basis

SPIN_UP = 6
"""Hours that the filter needs to forget its start: two memories of its fastest term."""
_RECENT_LEAD = 3
_RECENT_MEMORY = 12 * HOUR
"""On real records these misses foretold the next 12 hours' better than those of longer leads."""
_RECENT_MAPS = 30
"""Older ones would have under a tenth of the weight."""
_USUAL_PULL = 0.12
"""The prior size of a miss, in m/s. That of the current itself would let a strong, steady flow turn
a small miss along one site's beams into a large one across them."""
_CHANGE_LEADS = (3, 6, 9, 12)
_QUIET, _LIVELY = (4, 0.6, 0.9), (10, -0.2, 0.3)
"""The fewest checks, and the slopes between which the forecast goes from persistence to the
filter's own. A slope of one half would break even, but on real records a few checks are noisy and a
higher range lost skill. Where the current hardly changes, persistence is the safer guess."""
_LIVELINESS = (0.15, 0.25)
"""The one gives way to the other over this range. Calm days of real records lie above it."""


@dataclass(frozen=True, eq=False)
class RecentMisses:
    """They show where the sea has lately been hard to forecast, and in which direction."""

    covariance: Floats
    """The mean product of the misses of the patterns' coefficients."""
    hours: float
    """How many hours are behind it. An hour counts less as it ages."""


def recent_misses(history: History, basis: Basis) -> RecentMisses:
    """Of each hour's radials by the forecast from three maps before."""
    outlooks = history.outlooks
    checked = [each for each in outlooks[-_RECENT_MAPS:] if len(each.expected) > _RECENT_LEAD]
    misses = np.reshape([pull(each, _RECENT_LEAD, basis) for each in checked], (-1, basis.size))
    weights = np.exp([(each.fit.time - outlooks[-1].fit.time) / _RECENT_MEMORY for each in checked])
    hours = float(weights.sum())
    return RecentMisses(misses.T * weights @ misses / max(hours, 1e-9), hours)


def pull(outlook: Outlook, lead: int, basis: Basis) -> Floats:
    """The map of what an hour's radials leave of the forecast from so many maps before.

    Unlike the difference from that hour's own map, it is nil where the radials do not see. So a
    site that is late or silent is not taken for a change in the sea.
    """
    fit = outlook.fit
    precision = fit.information + np.diag(1 / (_USUAL_PULL**2 * basis.variances))
    rest = fit.evidence - fit.information @ outlook.expected[lead].astype(np.float32)
    return linalg.cho_solve(linalg.cho_factor(precision, check_finite=False), rest)


def mean_misses(history: History, hours: int) -> list[float]:
    """Of each past forecast that was followed by most of so many hourly maps.

    Each is the error averaged over those hours, as an RMS along the beams. Times the hours, it is
    the miss in displacement.
    """
    outlooks, misses = history.outlooks, []
    for number in range(min(SPIN_UP, len(outlooks) // 4), len(outlooks)):
        end = outlooks[number].fit.time + hours * HOUR
        after = outlooks[number + 1 : number + 1 + CHECKED]
        later = [each for each in after if each.fit.time <= end + 30 * MINUTE]
        if 3 * len(later) >= 2 * hours and later[-1].fit.time >= end - 30 * MINUTE:
            errors = [each.expected[k] - each.fit.coefficients for k, each in enumerate(later, 1)]
            misses.append(later[len(later) // 2].fit.as_seen(np.mean(errors, axis=0)))
    return misses


def share_of_change(history: History) -> float:
    """How much of the filter's forecast change to believe: 1, unless persistence has done better.

    Each past forecast gives the slope of the measured change on the forecast change, as the radars
    see them. The median slope decides, so that one storm does not.
    """
    outlooks, slopes = history.outlooks, []
    for number in range(min(SPIN_UP, len(outlooks) // 4), len(outlooks) - _CHANGE_LEADS[0]):
        nowcast, sums = outlooks[number].expected[0], np.zeros(2)
        for lead in _CHANGE_LEADS[: (len(outlooks) - number - 1) // _CHANGE_LEADS[0]]:
            later = outlooks[number + lead]
            changes = np.array([later.fit.coefficients, later.expected[lead]]) - nowcast
            sums += changes @ (later.fit.information @ changes[1].astype(np.float32))
        slopes.append(sums[0] / max(sums[1], 1e-12))
    least, *doubted = (
        np.interp(history.liveliness, _LIVELINESS, ends)
        for ends in zip(_QUIET, _LIVELY, strict=True)
    )
    return float(np.interp(np.median(slopes), doubted, (0, 1))) if len(slopes) >= least else 1.0
