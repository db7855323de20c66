"""Learning how much of the current each temporal term holds, from the deployment's own past."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import silent
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.forecast.terms import WHITE, Term
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

_BANDS = (0, 2, 4, 8, 16, 32, 56, 90, 140, 200, 300)
"""The series between these ranks are alike enough to share one covariance in time."""
_KNOTS = np.array([0.0, 2.5, 5.0])
"""The logarithms of the ranks at which a term's share is learned: patterns 1, 12 and 150."""
_EVIDENCE = 1.0
"""A band of n series counts as this times √n independent ones. Chosen for forecast skill."""
_SPREADS = (1.2, 0.7, 1.2, 0.85)
"""How far the log shares may stray from the defaults: together, by knot, by term and singly.
Chosen for forecast skill."""
_BROAD = 32
_LIVELY = 0.1
"""Real coastal records have more than this share of their broad energy in changes."""
_SLOWEST = 4.0
_ITERATIONS = 12
_DAMPING = 0.8
_CONVERGED = 0.1


class Learned(NamedTuple):
    terms: Sequence[Term]
    variances: Floats
    """(term + 1, pattern); the last row is white noise."""
    liveliness: float
    """1 for a usual coastal sea, and toward 0 where the current hardly changes."""


def learn_terms(basis: Basis, terms: Sequence[Term], fits: Sequence[Fit]) -> Learned:
    """The terms for this sea, and their variances.

    Each is its posterior mean under a log-normal prior about the default, in Laplace's
    approximation to the marginal likelihood of a Gaussian process. So a term that the record
    cannot rule out is kept, where the single best fit would drop it.
    """
    signal = float(np.mean([fit.signal_variance for fit in fits]))
    makeup, series, noise = _independent_series(basis, fits, signal)
    liveliness = _liveliness(series[:_BROAD], noise[:_BROAD])
    terms = [_slowed(term, liveliness) if term.smooth else term for term in terms]
    ends = np.log(signal * np.array([term.shares for term in terms] + [WHITE]))
    logs = np.linspace(ends[:, 0], ends[:, 1], len(_KNOTS), axis=1)
    carried = np.arange(basis.size) < np.array([[term.rank] for term in terms] + [[basis.size]])
    ranks = np.log1p(np.arange(basis.size))
    passing = [not term.smooth and term.name != "mean" for term in terms] + [True]
    logs[passing] += np.log(liveliness)
    bands = [slice(*pair) for pair in pairwise(_BANDS) if pair[0] < basis.size]
    makeup = np.array([makeup[band].mean(axis=0) for band in bands])
    times = np.array([fit.time for fit in fits])
    kernels = [term.correlation(times[:, None] - times) for term in terms] + [np.eye(len(times))]
    logs = _posterior_mean(
        logs,
        _between_knots(makeup @ ranks),
        (makeup @ carried.T)[:, :, None, None] * np.array(kernels),
        [series[band] for band in bands],
        np.array([np.diag(noise[band].mean(axis=0)) for band in bands]),
    )
    variances = np.exp(logs @ _between_knots(ranks).T) * basis.variances * carried
    return Learned(terms, variances, liveliness)


def _slowed(trend: Term, liveliness: float) -> Term:
    """Where a current hardly changes, a change goes on for longer, and so grows larger.

    In a lively sea a long trend does harm: it runs on into a storm that is about to turn.
    """
    factor = min(1 / liveliness, _SLOWEST)
    broad, fine = trend.shares
    return replace(trend, memory=factor * trend.memory, shares=(factor * broad, factor * fine))


def _liveliness(series: Floats, noise: Floats) -> float:
    """A factor under 1 on the defaults of the passing terms, where a current hardly changes.

    A few hours cannot show that, so the factor takes its full effect only as they add up.
    """
    mean, hours = np.average(series, axis=1, weights=1 / noise)[:, None], series.shape[1]
    varying = max(float(np.sum((series - mean) ** 2 / noise)) - noise.size + len(mean), 0.0)
    share = varying / (varying + float(np.sum(mean**2 / noise)) + 1e-9)
    return float(np.clip(share / _LIVELY, 1e-3, 1.0) ** np.interp(hours, (4, 12), (0.0, 1.0)))


def _between_knots(ranks: Floats) -> Floats:
    """(rank, knot): the weights of linear interpolation."""
    return np.column_stack([np.interp(ranks, _KNOTS, unit) for unit in np.eye(len(_KNOTS))])


def _independent_series(
    basis: Basis, fits: Sequence[Fit], signal: float
) -> tuple[Floats, Floats, Floats]:
    """Combinations of the patterns that are independent both in the prior and in their errors.

    Returns each pattern's share in them as (series, pattern), their values as (series, time) and
    the values' error variances. The values are not shrunk by the prior, and gaps are filled from
    the mean flow. The series that the radars see best come first.
    """
    spread = np.sqrt(basis.variances)
    total = np.sum([fit.information for fit in fits], axis=0).astype(float)
    rotation = np.linalg.eigh(total * spread * spread[:, None])[1][:, ::-1]
    axes, shapes = rotation / spread[:, None], (rotation * spread[:, None]).astype(np.float32)
    penalty = np.diag(1 / (signal * basis.variances))
    mean = linalg.solve(total + penalty, sum(fit.evidence for fit in fits), assume_a="pos")

    def values_and_noise(fit: Fit) -> tuple[Floats, Floats]:
        factor = linalg.cho_factor(fit.information + 2 * penalty, check_finite=False)
        rest = fit.evidence - fit.information @ mean
        departure = linalg.cho_solve(factor, rest, check_finite=False)
        precision = np.maximum((shapes * (fit.information @ shapes)).sum(axis=0), 1e-3)
        unexplained = (rest - fit.information @ departure) @ shapes
        return (mean + departure) @ axes + unexplained / precision, 1 / precision

    found = two_at_a_time([partial(values_and_noise, fit) for fit in fits], "", silent)
    values, noise = zip(*found, strict=True)
    return rotation.T**2, np.transpose(values), np.transpose(noise)


def _posterior_mean(
    default: Floats, weights: Floats, kernels: Floats, series: Sequence[Floats], noise: Floats
) -> Floats:
    """The logarithm of each (term, knot) variance's posterior mean, by Fisher scoring.

    `weights` is (band, knot), `kernels` (band, term, time, time) and `noise` (band, time, time).
    """
    term, knot = (index.ravel() for index in np.indices(default.shape))
    together, by_knot, by_term, singly = np.square(_SPREADS)
    shrinkage = linalg.inv(
        together
        + by_knot * (knot[:, None] == knot)
        + by_term * (term[:, None] == term)
        + singly * np.eye(default.size)
    )
    sample = np.array([each.T @ each / len(each) for each in series])
    halves = _EVIDENCE / 2 * np.sqrt([len(each) for each in series])
    logs, flat = default.copy(), (*kernels.shape[:2], -1)
    for _ in range(_ITERATIONS):
        parts = kernels * np.exp(weights @ logs.T)[:, :, None, None]
        inverse = np.linalg.inv(parts.sum(axis=1) + noise)
        pulls = inverse[:, None] @ parts
        excess = sample @ inverse - np.eye(sample.shape[1])
        gradient = np.einsum("b,bkij,bij,bg->kg", halves, pulls, excess, weights, optimize=True)
        overlaps = pulls.reshape(flat) @ pulls.mT.reshape(flat).mT
        fisher = np.einsum("b,bkl,bg,bh->kglh", halves, overlaps, weights, weights)
        curvature = fisher.reshape(default.size, -1) + shrinkage
        step = linalg.solve(curvature, gradient.ravel() - shrinkage @ (logs - default).ravel())
        logs += _DAMPING * np.clip(step, -1.0, 1.0).reshape(logs.shape)
        if np.abs(step).max() < _CONVERGED:
            break
    return logs + np.diag(linalg.inv(curvature)).reshape(logs.shape) / 2
