"""How well a number tells contaminated samples from clean ones (Kim 2009, 6.5.4)."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Roc:
    """A receiver operating characteristic curve, and the area under it."""

    thresholds: Floats
    """Falling, from infinity. A count at or above one is a positive diagnosis."""
    true_positive: Floats
    false_positive: Floats
    """The shares of the contaminated and of the clean samples that are so diagnosed."""
    area: float
    error: float
    """The area's standard error, were the samples independent."""

    @property
    def best(self) -> int | None:
        """The threshold furthest above the diagonal (Youden's index); None if none is above."""
        gain = self.true_positive - self.false_positive
        return int(np.argmax(gain > gain.max() - 1e-12)) if gain.max() > 1e-12 else None


def roc(counts: Floats, contaminated: Bools) -> Roc:
    """Kim (2009), eq. 6.14–6.16, for samples of both kinds.

    The thesis prints f ≤ λ, but it is more particles that mean a positive diagnosis. The area is
    summed by trapezoids, so that ties count a half; its error is Hanley and McNeil's (1982).
    """
    thresholds = np.append(np.inf, np.unique(counts)[::-1])
    true, false = (
        1 - np.searchsorted(np.sort(own), thresholds) / len(own)
        for own in (counts[contaminated], counts[~contaminated])
    )
    area, bad, good = float(np.trapezoid(true, false)), contaminated.sum(), (~contaminated).sum()
    variance = (
        area * (1 - area)
        + (bad - 1) * (area / (2 - area) - area**2)
        + (good - 1) * (2 * area**2 / (1 + area) - area**2)
    ) / (bad * good)
    return Roc(thresholds, true, false, area, float(np.sqrt(max(variance, 0.0))))
