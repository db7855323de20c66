"""Learning how much of the current each temporal term holds, from the deployment's own past."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.forecast.terms import GROUP_STARTS, Term, groups
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

_SERIES = 200
_ITERATIONS = 8
_EVIDENCE_WEIGHT = 0.15
"""The series are treated as independent, and are not quite."""
_SPREADS = (1.0, 0.7, 1.2, 0.6)
"""How far the log variances may stray from the defaults: together, by group, by term, singly."""
_STEADY = (0.97, 0.995)
_UNSTEADY = 1e-3
"""Over that range of steadiness, a term `if_steady` goes from this fraction of its share to all."""
_FLICKER = 0.01
"""The default share of variance that is gone by the next map."""


def learn_variances(basis: Basis, terms: Sequence[Term], fits: Sequence[Fit]) -> Floats:
    """The variance of each term in each pattern, as (term + 1, pattern); the last is white noise.

    They maximise the marginal likelihood, pooled over patterns and shrunk toward the defaults.
    """
    shares = np.array([term.shares for term in terms] + [[_FLICKER] * len(GROUP_STARTS)])
    shares *= np.mean([fit.signal_variance for fit in fits])
    conditional = np.array([term.if_steady for term in terms] + [False])[:, None]
    group = groups(basis.size)
    log_variance = np.log(shares * np.where(conditional, _UNSTEADY, 1.0))
    if len(fits) > 1:
        axes, series, noise = _independent_series(basis, fits)
        squares = [
            (axes**2 + (basis.quarter_turn.T @ axes) ** 2) / 2 if term.rotary else axes**2
            for term in terms
        ] + [axes**2]
        membership = group[:, None] == np.arange(len(GROUP_STARTS))
        loadings = np.array([(square.T * basis.variances) @ membership for square in squares])
        times = np.array([fit.time for fit in fits])
        lags = times[:, None] - times
        kernels = np.array([term.correlation(lags) for term in terms] + [np.eye(len(times))])
        earned = np.interp(_steadiness(series, noise), _STEADY, (_UNSTEADY, 1.0))
        default = np.log(shares * np.where(conditional, earned, 1.0))
        log_variance = _most_probable(default, loadings, kernels, series, noise)
    variances = np.exp(log_variance)[:, group] * basis.variances
    # What a term would hold beyond its rank cannot be predicted, and passes to the fast term.
    for term, variance in zip(terms[:-1], variances, strict=False):
        variances[-2, term.rank :] += variance[term.rank :]
        variance[term.rank :] = 0.0
    return variances


def _independent_series(basis: Basis, fits: Sequence[Fit]) -> tuple[Floats, Floats, Floats]:
    """Combinations of the patterns that are independent both in the prior and in their errors.

    Returns them as (pattern, series), their values as (series, time) and the values' error
    variances. The values are not shrunk by the prior, and gaps are filled from the mean flow.
    """
    spread = np.sqrt(basis.variances)
    total = np.sum([fit.information for fit in fits], axis=0, dtype=float)
    strengths, rotation = linalg.eigh(total * spread * spread[:, None])
    rotation = rotation[:, ::-1][:, : min(_SERIES, int((strengths > 1e-6 * strengths[-1]).sum()))]
    axes, shapes = rotation / spread[:, None], (rotation * spread[:, None]).astype(np.float32)
    penalty = np.diag(1 / (np.mean([fit.signal_variance for fit in fits]) * basis.variances))
    mean = linalg.solve(total + penalty, sum(fit.evidence for fit in fits), assume_a="pos")
    values, noise = [], []
    for fit in fits:
        factor = linalg.cho_factor(fit.information + 2 * penalty, check_finite=False)
        estimate = mean + linalg.cho_solve(factor, fit.evidence - fit.information @ mean)
        precision = np.maximum((shapes * (fit.information @ shapes)).sum(axis=0), 1e-3)
        unexplained = (fit.evidence - fit.information @ estimate) @ shapes
        values.append(estimate @ axes + unexplained / precision)
        noise.append(1 / precision)
    return axes, np.transpose(values), np.transpose(noise)


def _steadiness(series: Floats, noise: Floats) -> float:
    """The share of the measured energy, less the noise's, that is in the mean flow."""
    mean = np.average(series, axis=1, weights=1 / noise)[:, None]
    varying = max(float(np.sum((series - mean) ** 2 / noise)) - noise.size, 0.0)
    return 1 - varying / (varying + float(np.sum(mean**2 / noise)) + 1e-9)


def _most_probable(
    default: Floats, loadings: Floats, kernels: Floats, series: Floats, noise: Floats
) -> Floats:
    """Newton's method on the log variances, with the average information as the curvature."""
    term_count, group_count = default.shape
    term, group = (index.ravel() for index in np.indices(default.shape))
    together, by_group, by_term, singly = np.square(_SPREADS)
    shrinkage = linalg.inv(
        together
        + by_group * (group[:, None] == group)
        + by_term * (term[:, None] == term)
        + singly * np.eye(default.size)
    )
    count, length = series.shape
    flat_kernels, diagonal = kernels.reshape(term_count, -1), np.arange(length)
    log_variance = default.copy()
    for _ in range(_ITERATIONS):
        parts = loadings * np.exp(log_variance)[:, None, :]
        covariance = (parts.sum(axis=2).T @ flat_kernels).reshape(count, length, length)
        covariance[:, diagonal, diagonal] += noise
        inverse = np.linalg.inv(covariance)
        weights = (inverse @ series[:, :, None])[:, :, 0]
        pulls = (weights @ kernels).transpose(1, 0, 2)
        slopes = (pulls @ weights[:, :, None])[:, :, 0] - inverse.reshape(
            count, -1
        ) @ flat_kernels.T
        gradient = np.einsum("kj,jkg->jg", slopes, parts).ravel()
        overlaps = pulls @ inverse @ pulls.transpose(0, 2, 1)
        curvature = np.einsum("kjl,jkg,lkh->jglh", overlaps, parts, parts, optimize=True)
        step = linalg.solve(
            _EVIDENCE_WEIGHT / 2 * curvature.reshape(default.size, -1) + shrinkage,
            _EVIDENCE_WEIGHT / 2 * gradient - shrinkage @ (log_variance - default).ravel(),
        )
        log_variance += np.clip(step, -1.0, 1.0).reshape(term_count, group_count)
        if np.abs(step).max() < 0.1:
            break
    return log_variance
