"""By how much the forecasts from the recent hours missed what the radars then measured."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.forecast.history import CHECKED, History

SPIN_UP = 6
"""Hours that the filter needs to forget its start: two memories of its fastest term."""
_RECENT_LEAD = 3
_RECENT_MEMORY = 12 * HOUR
"""On real records these misses foretold the next 12 hours' better than those of longer leads."""
_CHANGE_LEADS = (3, 6, 9, 12)
_LEAST_CHANGES = 10
_DOUBTED = (-0.2, 0.3)
"""Between these slopes the forecast goes from persistence to the filter's own. A slope of one half
would break even, but a few checks are noisy: on real records a higher range lost skill."""


@dataclass(frozen=True, eq=False)
class RecentMisses:
    """They show where the sea has lately been hard to forecast, and in which direction."""

    covariance: Floats
    """The mean product of the misses of the patterns' coefficients."""
    hours: float
    """How many hours are behind it. An hour counts less as it ages."""


def recent_misses(history: History) -> RecentMisses:
    """Of each hour's map by the forecast from three maps before."""
    outlooks, size = history.outlooks, len(history.resolution)
    checked = [each for each in outlooks if len(each.expected) > _RECENT_LEAD]
    misses = np.reshape(
        [o.expected[_RECENT_LEAD] - o.fit.coefficients for o in checked], (-1, size)
    )
    weights = np.exp([(each.fit.time - outlooks[-1].fit.time) / _RECENT_MEMORY for each in checked])
    hours = float(weights.sum())
    return RecentMisses(misses.T * weights @ misses / max(hours, 1e-9), hours)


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
    if len(slopes) < _LEAST_CHANGES:
        return 1.0
    return float(np.interp(np.median(slopes), _DOUBTED, (0.0, 1.0)))
