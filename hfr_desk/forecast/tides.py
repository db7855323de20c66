"""Pure tides in the broadest patterns, from a record long enough to tell them apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from hfr_desk.analysis.decomposition.harmonics import resolved
from hfr_desk.core.arrays import Floats
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

_SIGNIFICANT = 3.0
"""A constituent is kept if it has this many times the power that the rest would lend it by chance.
Two is usual in harmonic analysis; hours that are close together make the chance power greater."""


@dataclass(frozen=True, eq=False)
class Tides:
    names: tuple[str, ...]
    frequencies: Floats
    amplitudes: Floats
    """(cosines and then sines, pattern)."""

    def coefficients(self, time: float) -> Floats:
        return _harmonics(self.frequencies, time) @ self.amplitudes


def fit_tides(basis: Basis, fits: Sequence[Fit]) -> Tides:
    """Harmonic analysis by generalised least squares, keeping the significant constituents.

    All that is not tide is noise with the patterns' prior, so each hour counts only in the
    directions that its radars saw. The hours need not be evenly spaced.
    """
    times = np.array([fit.time for fit in fits])
    tried = resolved(times)
    frequencies = 2 * np.pi * np.array([each.frequency for each in tried])
    design = np.array([[*_harmonics(frequencies, time), 1.0] for time in times])
    prior = np.diag(1 / (np.mean([fit.signal_variance for fit in fits]) * basis.variances))
    information = np.array([fit.information for fit in fits], float)
    passed = prior @ np.linalg.inv(information + prior)
    evidence = np.einsum("tpq,tq->tp", passed, [fit.evidence for fit in fits])
    gram = np.einsum("ti,tj,tpq->ipjq", design, design, passed @ information, optimize=True)
    size = design.shape[1] * basis.size
    gram = gram.reshape(size, size) + np.kron(np.eye(design.shape[1]), prior)
    amplitudes = linalg.cho_solve(linalg.cho_factor(gram), (design.T @ evidence).ravel())
    amplitudes = amplitudes.reshape(-1, basis.size)
    rest = np.array([fit.coefficients for fit in fits]) - design @ amplitudes
    chance = 4 * np.square(rest).sum() / (len(fits) * max(len(fits) - design.shape[1], 1))
    pairs = amplitudes[:-1].reshape(2, len(tried), basis.size)
    kept = np.square(pairs).sum(axis=(0, 2)) > _SIGNIFICANT * chance
    names = tuple(each.name for each, used in zip(tried, kept, strict=True) if used)
    return Tides(names, frequencies[kept], pairs[:, kept].reshape(-1, basis.size))


def _harmonics(frequencies: Floats, time: float) -> Floats:
    return np.concatenate([np.cos(frequencies * time), np.sin(frequencies * time)])
