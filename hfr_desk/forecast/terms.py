"""The temporal model: the terms of Barrick and others (2012, eq. 8) as a Gaussian process.

Every pattern's coefficient is a sum of terms with covariance

    variance · exp(−|τ| / memory) · cos(frequency · τ).

The constant is joined by terms that fade, the trend becomes a very slow oscillation, and the
harmonics may wander in amplitude and phase. Inertial currents turn one way only, which ties each
pattern to its own quarter turn and halves the unknowns.
"""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR

M2 = 2 * np.pi / (12.4206 * HOUR)
K1 = 2 * np.pi / (23.9345 * HOUR)
GROUP_STARTS = (0, 4, 16, 64)
"""Patterns are grouped by rank, from the broadest to the finest, and groups learn apart."""
_ALL = 10_000


@dataclass(frozen=True)
class Term:
    name: str
    memory: float
    frequency: float
    rank: int
    """Only this many patterns carry the term, which keeps the filter's state small."""
    shares: tuple[float, ...]
    """The term's default variance in each group of patterns, as a share of the radials' own."""
    rotary: bool = False
    if_steady: bool = False
    """Its share holds only for a record that hardly varies; elsewhere it would overfit."""

    def correlation(self, lag: Floats) -> Floats:
        return np.exp(-np.abs(lag) / self.memory) * np.cos(self.frequency * lag)


def temporal_terms(lat: float) -> tuple[Term, ...]:
    """The fast term comes last."""
    return (
        Term("constant", 10_000 * HOUR, 0.0, 32, (0.25, 0.25, 0.25, 0.25), if_steady=True),
        Term("trend", 2000 * HOUR, 2 * np.pi / (300 * HOUR), 16, (0.1, 0.1, 0.01, 0.01)),
        Term("steady", 70 * HOUR, 0.0, _ALL, (0.25, 0.3, 0.3, 0.3)),
        Term("slow", 18 * HOUR, 0.0, _ALL, (0.25, 0.3, 0.35, 0.35)),
        Term("semidiurnal", 300 * HOUR, M2, 64, (0.1, 0.05, 0.02, 0.02)),
        Term("diurnal", 72 * HOUR, K1, 32, (0.01, 0.01, 0.005, 0.005)),
        Term("inertial", 24 * HOUR, coriolis(lat), 64, (0.07, 0.05, 0.03, 0.02), rotary=True),
        Term("fast", 3 * HOUR, 0.0, _ALL, (0.04, 0.08, 0.15, 0.2)),
    )


def groups(size: int) -> Ints:
    """The group of each pattern."""
    return np.searchsorted(GROUP_STARTS, np.arange(size), side="right") - 1
