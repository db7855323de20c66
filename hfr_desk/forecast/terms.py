"""The temporal model: the terms of Barrick and others (2012, eq. 8) as a Gaussian process.

Every pattern's coefficient is a sum of terms with covariance

    variance · exp(−|τ| / memory) · cos(frequency · τ).

The constant is joined by terms that fade, and the harmonics may wander in amplitude and phase. The
trend has the smooth Matérn covariance (1 + |τ| / memory) · exp(−|τ| / memory), so it goes on for a
while and then turns back. Inertial and diurnal currents mostly turn with the hemisphere, which ties
each pattern to its own quarter turn.
"""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR

M2 = 2 * np.pi / (12.4206 * HOUR)
K1 = 2 * np.pi / (23.9345 * HOUR)
WHITE = (0.01, 0.03)
"""The default shares of the variance that is gone by the next map."""
_ALL = 10_000


@dataclass(frozen=True)
class Term:
    name: str
    memory: float
    frequency: float
    rank: int
    """Only this many patterns carry the term, which keeps the filter's state small."""
    shares: tuple[float, float]
    """Its default variance in the broadest and the finest patterns, as a share of the radials'."""
    rotary: float = 0.0
    """The share of it that only rotates: clockwise if positive (Gonella's rotary coefficient)."""
    smooth: bool = False

    def correlation(self, lag: Floats) -> Floats:
        elapsed = np.abs(lag) / self.memory
        return (1 + self.smooth * elapsed) * np.exp(-elapsed) * np.cos(self.frequency * lag)


def temporal_terms(lat: float) -> tuple[Term, ...]:
    """The terms at a latitude.

    Their memories and shares were searched for the least error against later radials, on the
    records that docs/methods/skill.md marks as used for choosing.
    """
    clockwise = float(np.sign(lat))
    return (
        Term("mean", 20_000 * HOUR, 0.0, _ALL, (0.25, 0.4)),
        Term("lasting", 70 * HOUR, 0.0, 64, (0.2, 0.2)),
        Term("slow", 12 * HOUR, 0.0, _ALL, (0.1, 0.12)),
        Term("fast", 3 * HOUR, 0.0, 128, (0.08, 0.2)),
        Term("trend", 12 * HOUR, 0.0, 32, (0.02, 0.02), smooth=True),
        Term("semidiurnal", 300 * HOUR, M2, 64, (0.05, 0.015)),
        Term("diurnal", 72 * HOUR, K1, 32, (0.008, 0.008), 0.3 * clockwise),
        Term("inertial", 120 * HOUR, abs(coriolis(lat)), 64, (0.15, 0.03), 0.6 * clockwise),
    )
