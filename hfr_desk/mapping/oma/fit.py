"""Fitting the patterns to one hour's radials."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, sparse

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.radials import Vectors
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.weights import LEAST_NOISE, signal_variance

_FIRST_PATTERNS = 100
"""A first round finds the outliers and the sites' noise, for which the broad patterns are enough.
On real records a third round gave no better forecast."""
_TAIL = 8.0
"""Degrees of freedom of the Student's t that the errors of radials are taken to follow."""
_LASTING_SHARE = 0.12
"""Of the misfit's variance: about what is still there a day later in real records."""
_SHARED_ERROR = 0.1
"""The correlation between the errors of one site's vectors within one mesh cell."""


@dataclass(frozen=True, eq=False)
class Fit:
    """One map, and all that its radials say about the coefficients a.

    With G the patterns' components along the radials r, and R their error covariance, the
    radials' log likelihood is −½ aᵀ·information·a + evidenceᵀ·a.
    """

    time: float
    coefficients: Floats
    information: Floats
    """GᵀR⁻¹G."""
    evidence: Floats
    """GᵀR⁻¹r."""
    signal_variance: float
    weight: float
    """The trace of R⁻¹."""
    misfit: float = 0.0
    """The typical variance of the radials about the fit."""
    residuals: Vectors | None = None
    """The radials in the domain, less the fit."""

    @property
    def lasting_error(self) -> Floats:
        """The covariance, as `CurrentField` holds it, of the error that no averaging removes.

        An antenna's distortion shifts many radials alike and for days, so R cannot express it.
        """
        return _LASTING_SHARE * self.misfit * np.array([1.0, 1.0, 0.0], np.float32)

    def as_seen(self, coefficients: Floats) -> float:
        """The RMS radial velocity that this hour's radars would measure of a field."""
        return float(np.sqrt(np.abs(coefficients @ self.information @ coefficients) / self.weight))

    def covariance(self, basis: Basis, smoothing: float = 1.0) -> Floats:
        """The radials' errors propagated to the coefficients (Kim 2009, eq. 3.29)."""
        penalty = smoothing / (self.signal_variance * basis.variances)
        return linalg.inv(self.information + np.diag(penalty), assume_a="pos")


def fit_radials(
    basis: Basis, vectors: Vectors, time: float, smoothing: float = 1.0, rounds: int = 2
) -> Fit | None:
    """Minimise (r − Ga)ᵀR⁻¹(r − Ga) + smoothing · aᵀP⁻¹a, with P the prior of the patterns.

    The second term is the smoothing of Kaplan and Lekien (2007), heavier on finer patterns. R is
    found along the way: each site's level from its own misfit, and outliers weighed down.
    Returns None if no vector lies in the domain.
    """
    sampling, vectors = basis.observe(vectors)
    if not len(vectors):
        return None
    patterns = basis.velocity.reshape(-1, basis.size)
    signal = signal_variance(vectors)
    penalty = np.diag(smoothing / (signal * basis.variances))
    cells, members = _cells(basis, vectors)
    order, starts = np.argsort(cells, kind="stable"), np.append(0, np.cumsum(members))
    weights = np.full(len(vectors), 1 / (LEAST_NOISE**2 + 0.15 * signal))
    for later in reversed(range(rounds)):
        size = _FIRST_PATTERNS if later else basis.size
        nodal = patterns[:, :size]
        # Each row is one cell's weighted mean, divided by the error of that mean.
        total = np.bincount(cells, weights)
        scale = 1 / np.sqrt(total * (1 + _SHARED_ERROR * (members - 1)))
        averaging = sparse.csr_array(
            ((weights * scale[cells])[order].astype(np.float32), order, starts)
        )
        design = (averaging @ sampling) @ nodal
        observed = (averaging @ vectors.velocity).astype(np.float32)
        information, evidence = design.T @ design, (observed @ design).astype(float)
        factor = linalg.cho_factor(information + penalty[:size, :size], check_finite=False)
        coefficients = linalg.cho_solve(factor, evidence, check_finite=False)
        misfit = vectors.velocity - sampling @ (nodal @ coefficients.astype(np.float32))
        variance = _site_variances(misfit**2, vectors.site, signal)
        weights = (_TAIL + 1) / (_TAIL * variance + misfit**2)
    weight = float(np.sum((total * scale) ** 2))
    residuals, scatter = replace(vectors, velocity=misfit), float(variance.mean())
    return Fit(time, coefficients, information, evidence, signal, weight, scatter, residuals)


def _cells(basis: Basis, vectors: Vectors) -> tuple[Ints, Ints]:
    """Group vectors of one site, mesh cell and direction: each one's group, and the group sizes."""
    place = basis.domain.projection.to_plane(vectors.lon, vectors.lat) / basis.domain.mesh_spacing
    column, row = (np.floor(place).astype(np.int64) + 2**15).T
    sector = (vectors.heading % 360 // 30).astype(np.int64)
    keys = ((vectors.site.astype(np.int64) * 16 + sector) * 2**16 + row) * 2**16 + column
    _, cells, members = np.unique(keys, return_inverse=True, return_counts=True)
    return cells, members


def _site_variances(squares: Floats, sites: Ints, signal: float) -> Floats:
    """Each vector's site's error variance, from the median so that outliers do not set it.

    A fit passes close to a handful of vectors whatever their errors, so a site with few of them
    is drawn toward a cautious default.
    """
    variances = np.empty(len(squares))
    for site in np.unique(sites):
        own = sites == site
        measured, count = np.median(squares[own]) / 0.455, own.sum()
        variances[own] = (count * measured + 20 * 0.3 * signal) / (count + 20)
    return np.maximum(variances, LEAST_NOISE**2)
