"""The short-term prediction system of Barrick and others (2012), as a Kalman filter.

The state holds each temporal term's amplitude in each pattern, so space and time are estimated
together and one hour's gaps borrow from the hours before. Amplitudes only fade; the oscillations
are in the loadings, which turn the state into the patterns' coefficients at a given time. The last
elements of the state are the coefficients of a regression on the wind.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dtrmm

from hfr_desk.core.arrays import Floats
from hfr_desk.core.threads import both
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.terms import Term
from hfr_desk.forecast.wind import REGRESSORS
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit


@dataclass(frozen=True, eq=False)
class State:
    time: float
    mean: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class _Loadings:
    """A (pattern, state) matrix: one entry in each term's column, then the wind's regressors."""

    terms: sparse.csr_array
    regressors: Floats | None

    def __matmul__(self, other: Floats) -> Floats:
        product = self.terms @ other
        if self.regressors is not None:
            product += self.regressors.astype(np.float32) @ other[-REGRESSORS:]
        return product


class Stps:
    """The model. Its methods take the wind's `regressors` as (pattern, regressor), or None.

    An oscillation has two elements in each pattern, a quarter of a cycle apart. So has a smooth
    term: its level, and the target that the level relaxes toward, which is not observed.
    """

    def __init__(self, basis: Basis, terms: Sequence[Term], variances: Floats) -> None:
        """`variances` is (term + 1, pattern), as `learn_terms` gives it."""
        self._white = variances[-1].astype(np.float32)
        priors, elements = [], []
        for term, variance in zip(terms, variances[:-1], strict=True):
            rank = min(term.rank, basis.size)
            priors.append(_prior(term, variance[:rank], basis.quarter_turn[:rank, :rank]))
            for phase in (0.0, np.pi / 2) if term.frequency or term.smooth else (0.0,):
                same = np.repeat([[term.memory], [term.frequency], [phase], [term.smooth]], rank, 1)
                elements.append(np.vstack([np.arange(rank), same]))
        rows = np.hstack(elements)[0].astype(int)
        elements.append(np.repeat([[0], [np.inf], [0.0], [0.0], [False]], REGRESSORS, 1))
        _, self._memory, self._frequency, self._phase, smooth = np.hstack(elements)
        self._prior = sparse.block_diag([*priors, sparse.eye_array(REGRESSORS)], format="csr")
        self._level = np.flatnonzero(smooth * (self._phase == 0))
        self._target = np.flatnonzero(smooth * self._phase)
        self._layout = sparse.csr_array(
            (np.ones(len(rows)), (rows, np.arange(len(rows)))), (basis.size, len(smooth))
        )
        self._hourly_noise = self._noise(HOUR)

    def prior(self, time: float) -> State:
        """The state before any radials."""
        return State(time, np.zeros(len(self._memory)), self._prior.toarray().astype(np.float32))

    def assimilate(
        self, state: State, fit: Fit, regressors: Floats | None = None
    ) -> tuple[State, Floats]:
        """The state after one more hour's radials, and the covariance of its coefficients."""
        lead = fit.time - state.time
        mean, loadings = self._mean_after(state.mean, lead), self._loadings(fit.time, regressors)
        # With UᵀU = GᵀR⁻¹G, the radials amount to one unit-variance observation Ua of each
        # pattern. The jitter lets U exist where the radars see nothing.
        jitter = 1e-6 * float(fit.information.trace()) * np.eye(len(fit.information))
        covariance, root = both(
            lambda: self._covariance_after(state, lead),
            lambda: np.linalg.cholesky(fit.information + jitter).T,
        )
        cross = loadings @ covariance
        predicted = loadings @ cross.T
        innovation = _solve(root.T, fit.evidence - fit.information @ (loadings @ mean))
        total = dtrmm(1.0, root, predicted + np.diag(self._white))
        total = dtrmm(1.0, root, total, side=1, trans_a=1) + np.eye(len(root))
        spread = linalg.cholesky(total, lower=True, check_finite=False)
        whitening = _solve(spread, root).astype(np.float32)
        gain, learned = _subtract_gain(covariance, whitening, cross), whitening @ predicted
        mean += _solve(spread, innovation).astype(np.float32) @ gain
        return State(fit.time, mean, covariance), predicted - learned.T @ learned

    def coefficients(
        self, mean: Floats, known_at: float, time: float, regressors: Floats | None = None
    ) -> Floats:
        """The patterns' expected coefficients, from a state's mean at an earlier time."""
        waves = np.cos(self._frequency * time - self._phase)
        own = self._layout @ (self._mean_after(mean, time - known_at) * waves)
        return own if regressors is None else own + regressors @ mean[-REGRESSORS:]

    def covariance(self, state: State, time: float, regressors: Floats | None = None) -> Floats:
        """The covariance of the error of `coefficients`."""
        loadings = self._loadings(time, regressors)
        return loadings @ (loadings @ self._covariance_after(state, time - state.time)).T

    def _mean_after(self, mean: Floats, lead: float) -> Floats:
        elapsed = max(lead, 0.0) / self._memory
        mean = mean * np.exp(-elapsed)
        mean[self._level] += elapsed[self._level] * mean[self._target]
        return mean

    def _covariance_after(self, state: State, lead: float) -> Floats:
        """A P Aᵀ + Q, with A the transition over the lead and Q the noise that it lets in."""
        elapsed, level, target = max(lead, 0.0) / self._memory, self._level, self._target
        fading, pull = np.exp(-elapsed).astype(np.float32), elapsed[level]
        covariance = state.covariance * fading
        covariance *= fading[:, None]
        covariance[level] += pull[:, None] * covariance[target]
        covariance[:, level] += pull * covariance[:, target]
        noise = self._hourly_noise if lead == HOUR else self._noise(max(lead, 0.0))
        covariance[noise.row, noise.col] += noise.data
        return covariance

    def _noise(self, lead: float) -> sparse.coo_array:
        """Q, which is such that A P Aᵀ + Q leaves the prior as it is."""
        elapsed, level = lead / self._memory, self._level
        shear = sparse.coo_array((elapsed[level], (level, self._target)), self._prior.shape)
        transition = (sparse.eye_array(len(elapsed)) + shear) * np.exp(-elapsed)
        return sparse.coo_array(self._prior - transition @ self._prior @ transition.T)

    def _loadings(self, time: float, regressors: Floats | None) -> _Loadings:
        layout, waves = self._layout, np.cos(self._frequency * time - self._phase)
        entries = waves[layout.indices].astype(np.float32), layout.indices, layout.indptr
        return _Loadings(sparse.csr_array(entries, layout.shape), regressors)


def _subtract_gain(covariance: Floats, whitening: Floats, cross: Floats) -> Floats:
    """K = whitening · cross, after taking KᵀK from the covariance in place.

    This is most of the filter's work, so each of two cores takes a half.
    """
    middle = len(covariance) // 2
    one, other = slice(middle), slice(middle, None)
    gain = np.hstack(both(lambda: whitening @ cross[:, one], lambda: whitening @ cross[:, other]))

    def subtract(square: slice, rows: slice) -> None:
        covariance[square, square] -= gain[:, square].T @ gain[:, square]
        covariance[rows, other] -= gain[:, rows].T @ gain[:, other]
        covariance[other, rows] = covariance[rows, other].T

    quarters = slice(middle // 2), slice(middle // 2, middle)
    both(lambda: subtract(one, quarters[0]), lambda: subtract(other, quarters[1]))
    return gain


def _prior(term: Term, variances: Floats, turn: Floats) -> sparse.csr_array:
    """The covariance of a term's elements. `turn` is the patterns' quarter turn clockwise.

    In a current that rotates clockwise, the sine's field is the cosine's field turned.
    """
    own = np.diag(variances)
    if term.smooth:
        return sparse.csr_array(np.kron([[1, 1], [1, 2]], own))
    if not term.frequency:
        return sparse.csr_array(own)
    alike = own + abs(term.rotary) * (turn @ own @ turn.T - own) / 2
    across = term.rotary * (turn @ own - own @ turn.T) / 2
    return sparse.csr_array(np.block([[alike, across.T], [across, alike]]))


def _solve(lower: Floats, right: Floats) -> Floats:
    return linalg.solve_triangular(lower, right, lower=True, check_finite=False)
