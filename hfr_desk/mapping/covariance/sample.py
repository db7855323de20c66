"""The sample covariance of gappy totals (Kim and others 2007, sections 3.1 to 3.3)."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent

_HOURS_AT_ONCE = 1000
"""It bounds the memory."""


@dataclass(frozen=True, eq=False)
class Sample:
    """The mean and the sample covariance of total currents (eq. 1)."""

    mean: Floats
    """As (point, 2)."""
    covariance: Floats
    """Its rows are the first point's east and north, then the second's, and so on."""
    counts: Floats
    """N: the number of hours that each pair of points has in common."""

    def among(self, chosen: Bools) -> "Sample":
        rows = np.repeat(chosen, 2)
        return Sample(
            self.mean[chosen],
            self.covariance[np.ix_(rows, rows)],
            self.counts[np.ix_(chosen, chosen)],
        )

    @property
    def deviations(self) -> Floats:
        """σ, as (point, 2)."""
        return np.sqrt(self.covariance.diagonal()).reshape(-1, 2)

    @property
    def variance(self) -> float:
        """Of one component, averaged over the points."""
        return float(self.covariance.diagonal().mean())

    def correlation(self, component: int) -> Floats:
        """ρ_uu for 0 and ρ_vv for 1 (eq. 3), as (point, point); 0 where a current never varies."""
        deviation = np.maximum(self.deviations[:, component], 1e-6)
        return self.covariance[component::2, component::2] / deviation / deviation[:, None]

    def eigenvalues(self) -> Floats:
        """The λ of eq. 8, largest first. Gaps make some of them negative."""
        return linalg.eigvalsh(self.covariance, check_finite=False)[::-1]


def coverage(velocity: Floats) -> Floats:
    """Each point's share of those hours in which anything was measured."""
    present = np.isfinite(velocity[..., 0])
    return present.sum(axis=0) / max(present.any(axis=1).sum(), 1)


def sample_covariance(velocity: Floats, progress: Progress = silent) -> Sample:
    """C = Σ u(x, t) u(x′, t)ᵀ / N over the hours that two points share (eq. 1).

    `velocity` is (hour, point, 2) with NaN for gaps, and u is its departure from each point's mean.
    """
    points, mean = velocity.shape[1], np.nanmean(velocity, axis=0)
    products, counts = np.zeros((2 * points, 2 * points)), np.zeros((points, points))
    for first in range(0, len(velocity), _HOURS_AT_ONCE):
        progress("Measuring the covariance", first / len(velocity))
        hours = velocity[first : first + _HOURS_AT_ONCE]
        present = np.isfinite(hours[..., 0]).astype(float)
        anomalies = np.nan_to_num(hours - mean).reshape(len(hours), -1)
        products += anomalies.T @ anomalies
        counts += present.T @ present
    pairs = products.reshape(points, 2, points, 2)
    pairs /= np.maximum(counts, 1)[:, None, :, None]
    return Sample(mean, products, counts)
