"""By how much the forecasts from the recent hours missed what the radars then measured."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.forecast.history import CHECKED, History

SPIN_UP = 6
"""Hours that the filter needs to forget its start: two memories of its fastest term."""
_CHANGE_LEADS = (3, 6, 9, 12)
_LEAST_CHANGES = 10
_DOUBTED = (-0.2, 0.3)
"""Between these slopes the forecast goes from persistence to the filter's own. A slope of one half
would break even, but a few checks are noisy: on real records a higher range lost skill."""


@dataclass(frozen=True)
class Miss:
    """One past forecast's error, averaged over its first hours, as an RMS along the beams.

    Times the hours, it is the miss in displacement.
    """

    age: float
    """Seconds from the end of those hours to the newest radials."""
    speed: float


def mean_misses(history: History, hours: int) -> list[Miss]:
    """Of each past forecast that was followed by most of so many hourly maps."""
    outlooks, misses = history.outlooks, []
    for number in range(min(SPIN_UP, len(outlooks) // 4), len(outlooks)):
        end = outlooks[number].fit.time + hours * HOUR
        after = outlooks[number + 1 : number + 1 + CHECKED]
        later = [each for each in after if each.fit.time <= end + 30 * MINUTE]
        if 3 * len(later) >= 2 * hours and later[-1].fit.time >= end - 30 * MINUTE:
            errors = [each.expected[k] - each.fit.coefficients for k, each in enumerate(later, 1)]
            speed = later[len(later) // 2].fit.as_seen(np.mean(errors, axis=0))
            misses.append(Miss(outlooks[-1].fit.time - later[-1].fit.time, speed))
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
