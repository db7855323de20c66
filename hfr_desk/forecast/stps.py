"""The short-term prediction system: a Kalman filter over the patterns and the temporal terms.

The state holds each term's amplitude in each pattern, so space and time are estimated together
and one hour's gaps borrow from the hours before. Amplitudes only fade; the oscillations are in
the loadings, which turn the state into the patterns' coefficients at a given time.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.forecast.terms import Term
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit


@dataclass(frozen=True, eq=False)
class Taught:
    """What the hours so far say of some constant unknowns z, such as the response to wind.

    The filter runs as if z were zero. It is linear, so given z its mean would have been less by
    `shadow` · z, and the log likelihood of z is −½ zᵀ·information·z + evidenceᵀ·z.
    """

    shadow: Floats
    information: Floats
    evidence: Floats
    hours: int = 0


@dataclass(frozen=True, eq=False)
class State:
    time: float
    mean: Floats
    covariance: Floats
    taught: Taught | None = None


@dataclass(frozen=True, eq=False)
class _Loadings:
    """A (pattern, state) matrix: one entry in most columns, and the rotary terms' full columns."""

    single: sparse.csr_array
    full: Floats
    columns: Ints

    def __matmul__(self, other: Floats) -> Floats:
        return self.single @ other + self.full @ other[self.columns]

    def squared(self) -> Floats:
        return self.full @ self.full.T + np.diag(self.single.power(2).sum(axis=1))


class _Parts:
    """The loadings' cosine and sine parts, laid out so that combining them is quick."""

    def __init__(self, cosine: sparse.csr_array, sine: sparse.csr_array) -> None:
        both = np.array([cosine.toarray(), sine.toarray()], np.float32)
        used = (both[0] != 0) | (both[1] != 0)
        self._columns = np.flatnonzero(used.sum(axis=0) > 1)
        used[:, self._columns] = False
        self._layout = sparse.csr_array(used)
        self._single, self._full = both[:, used], np.ascontiguousarray(both[..., self._columns])

    def combined(self, weights: Floats) -> _Loadings:
        """With (cosine and sine, state) weights."""
        layout, weights = self._layout, weights.astype(np.float32)
        values = (self._single * weights[:, layout.indices]).sum(axis=0)
        single = sparse.csr_array((values, layout.indices, layout.indptr), layout.shape)
        full = (self._full * weights[:, None, self._columns]).sum(axis=0)
        return _Loadings(single, full, self._columns)


class Stps:
    def __init__(self, basis: Basis, terms: Sequence[Term], variances: Floats) -> None:
        """`variances` is (term + 1, pattern), as `learn_variances` gives it."""
        self._white = variances[-1].astype(np.float32)
        cosines, sines, prior, memories, frequencies = [], [], [], [], []
        for term, variance in zip(terms, variances[:-1], strict=True):
            rank = min(term.rank, basis.size)
            plain = sparse.eye_array(basis.size, rank, format="csr")
            if term.rotary:
                turned = basis.quarter_turn[:, :rank]
                turned = sparse.csr_array(np.where(np.abs(turned) > 0.02, turned, 0) / np.sqrt(2))
                phases = [(plain / np.sqrt(2), turned), (turned, -plain / np.sqrt(2))]
            elif term.frequency:
                phases = [(plain, 0 * plain), (0 * plain, plain)]
            else:
                phases = [(plain, 0 * plain)]
            for cosine, sine in phases:
                cosines.append(cosine)
                sines.append(sine)
                prior.append(variance[:rank])
                memories.append(np.full(rank, term.memory))
                frequencies.append(np.full(rank, term.frequency))
        self._cosine, self._sine = sparse.hstack(cosines).tocsr(), sparse.hstack(sines).tocsr()
        self._parts = _Parts(self._cosine, self._sine)
        self._prior = np.concatenate(prior).astype(np.float32)
        self._memory, self._frequency = np.concatenate(memories), np.concatenate(frequencies)

    def ignorance(self, time: float) -> State:
        return State(time, np.zeros(len(self._prior)), np.diag(self._prior))

    def assimilate(
        self, state: State, fit: Fit, doubts: Floats | None = None, teaches: bool = True
    ) -> State:
        """The state after one more hour's radials, whose coefficients also hold `doubts` · z.

        An hour whose doubts are themselves a guess `teaches` nothing of z.
        """
        fading = self._fading(fit.time - state.time)
        mean, covariance = state.mean * fading, state.covariance * fading
        covariance *= fading[:, None]
        covariance[np.diag_indices_from(covariance)] += self._prior * (1 - fading**2)
        loadings = self._loadings(fit.time)
        cross = loadings @ covariance
        predicted = loadings @ cross.T + np.diag(self._white)

        # With UᵀU = GᵀR⁻¹G, the radials amount to one unit-variance observation Ua of each
        # pattern. The jitter lets U exist where the radars see nothing.
        jitter = 1e-6 * float(fit.information.trace()) * np.eye(len(predicted))
        root = linalg.cholesky(fit.information + jitter, check_finite=False)
        surprise = _solve(root.T, fit.evidence - fit.information @ (loadings @ mean))
        total = root @ predicted @ root.T + np.eye(len(root))
        spread = linalg.cholesky(total, lower=True, check_finite=False)
        gain = _solve(spread, root).astype(np.float32) @ cross
        covariance -= gain.T @ gain
        surprise, taught = _solve(spread, surprise), state.taught
        if taught is None and doubts is not None:
            count = doubts.shape[1]
            taught = Taught(np.zeros((len(mean), count)), np.zeros((count, count)), np.zeros(count))
        if taught:
            shadow = taught.shadow * fading[:, None]
            unforeseen = (0.0 if doubts is None else doubts) - loadings @ shadow
            felt = _solve(spread, root @ unforeseen)
            taught = Taught(
                shadow + gain.T @ felt.astype(np.float32),
                taught.information + teaches * felt.T @ felt,
                taught.evidence + teaches * surprise @ felt,
                taught.hours + teaches,
            )
        return State(fit.time, mean + surprise.astype(np.float32) @ gain, covariance, taught)

    def coefficients(self, mean: Floats, known_at: float, time: float) -> Floats:
        """The patterns' expected coefficients, from a state's mean at an earlier time."""
        faded, phase = mean * self._fading(time - known_at), self._frequency * time
        return self._cosine @ (faded * np.cos(phase)) + self._sine @ (faded * np.sin(phase))

    def shadow(self, state: State, time: float) -> Floats | float:
        """(pattern, unknown): how much of the unknowns' past effect `coefficients` carries on."""
        if state.taught is None:
            return 0.0
        faded = state.taught.shadow * self._fading(time - state.time)[:, None]
        return self._loadings(time) @ faded

    def covariance(self, state: State, time: float) -> Floats:
        """The covariance of the error of `coefficients`."""
        fading = self._fading(time - state.time)
        faded = self._loadings(time, fading)
        renewed = self._loadings(time, np.sqrt(self._prior * (1 - fading**2)))
        return faded @ (faded @ state.covariance).T + renewed.squared()

    def _fading(self, lead: float) -> Floats:
        return np.exp(-max(lead, 0.0) / self._memory).astype(np.float32)

    def _loadings(self, time: float, scale: Floats | float = 1.0) -> _Loadings:
        phase = self._frequency * time
        return self._parts.combined(scale * np.array([np.cos(phase), np.sin(phase)]))


def _solve(lower: Floats, right: Floats) -> Floats:
    return linalg.solve_triangular(lower, right, lower=True, check_finite=False)
