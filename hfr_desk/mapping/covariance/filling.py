"""Maps with their gaps filled, from either covariance (Kim and others 2007, 3.3 and 3.5)."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.mapping.covariance.sample import Sample
from hfr_desk.mapping.covariance.scales import Exponential
from hfr_desk.mapping.estimate import Estimate

_MARGIN = 1.1
"""A judgement: eq. 10 asks only that γ² exceed the most negative eigenvalue."""


class Filler:
    """d̃ = C (C + γ²I)⁻¹ d over the points that are present (eq. 4 to 7).

    The inverse A is found once, for all the points. An hour's gaps m only take A[:, m] A[m, m]⁻¹
    A[m, :] from it, so a map costs a solve of the size of its gaps.
    """

    def __init__(self, mean: Floats, covariance: Floats, regularisation: float) -> None:
        self.mean, self.regularisation = mean, regularisation
        """The latter is γ², in m²/s²."""
        total = covariance + regularisation * np.eye(len(covariance))
        self._inverse = linalg.inv(total, overwrite_a=True, check_finite=False, assume_a="pos")
        whole = np.array([1.0, 1.0, 0.0]) - regularisation * _blocks(self._inverse)
        self._least_error = regularisation * whole

    def __call__(self, velocity: Floats) -> Estimate:
        """One hour's (point, 2) vectors, with NaN for gaps, as a whole map with its errors."""
        anomaly, inverse = (velocity - self.mean).ravel(), self._inverse
        gaps, errors = np.flatnonzero(np.isnan(anomaly)), self._least_error.copy()
        anomaly[gaps] = 0.0
        if len(gaps):
            rows = inverse[gaps]
            root = linalg.cholesky(rows[:, gaps], lower=True, check_finite=False)
            anomaly[gaps] = -linalg.cho_solve((root, True), rows @ anomaly, check_finite=False)
            rows *= -self.regularisation
            rows[np.arange(len(gaps)), gaps] += 1
            lost = linalg.solve_triangular(root, rows, lower=True, check_finite=False)
            for column, (i, j) in enumerate(((0, 0), (1, 1), (0, 1))):
                errors[:, column] += np.einsum("mp,mp->p", lost[:, i::2], lost[:, j::2])
        mapped = anomaly - self.regularisation * (inverse @ anomaly)
        return Estimate(self.mean + mapped.reshape(-1, 2), errors)


def sample_filler(sample: Sample, share: float) -> tuple[Filler, Floats]:
    """With the eigenvalues, largest first.

    γ² is a share of the mean variance, and more than the most negative eigenvalue (eq. 10).
    Negative eigenvalues change sign (eq. 9), without which the errors could be negative too.
    """
    values, vectors = linalg.eigh(sample.covariance, driver="evd", check_finite=False)
    regularisation = max(share * sample.variance, -_MARGIN * float(values[0]))
    factor = vectors * np.sqrt(np.abs(values))
    return Filler(sample.mean, factor @ factor.T, regularisation), values[::-1]


def smoothed_filler(
    sample: Sample, points: Floats, shapes: Sequence[Exponential], share: float
) -> Filler:
    """C̄ = ρ̄(Δx) σ̄² (eq. 18), with the median σ and the fitted ρ̄ of east and of north.

    As in the paper, the two components are taken not to correlate.
    """
    east, north = (axis - axis[:, None] for axis in points.T)
    variances = np.median(sample.deviations, axis=0) ** 2
    covariance = np.zeros_like(sample.covariance)
    for component, shape in enumerate(shapes):
        covariance[component::2, component::2] = variances[component] * shape(east, north)
    return Filler(sample.mean, covariance, share * float(variances.mean()))


def _blocks(matrix: Floats) -> Floats:
    """Each point's own 2 × 2 block, as `CurrentField` holds a covariance."""
    return np.column_stack([matrix.diagonal().reshape(-1, 2), matrix.diagonal(1)[::2]])
