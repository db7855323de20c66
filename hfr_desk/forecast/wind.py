"""How a change of wind enters the forecast (Barrick and others 2012, section 6).

The stress is passed through a few simple seas, of which the first is a damped Ekman layer. The
true response is taken to be some mix of these, turned, stretched and varying a little from place
to place. The mix starts as the Ekman layer alone, and the filter learns the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from scipy import linalg

from hfr_desk.analysis.wind_response.response import Complexes, as_complex, as_vectors
from hfr_desk.analysis.wind_response.stress import WATER_DENSITY, wind_stress
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.field import between
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.mapping.oma.basis import Basis

MEMORY = 120
"""Hours after which the sea has forgotten a wind."""
_VISCOSITY = 0.008
_DAMPING = 1 / (24 * HOUR)
_USUAL_STRESS = 0.15
"""That of 10 m/s, which drives about 16 cm/s through the Ekman layer at middle latitudes."""
_SLAB_DEPTH = 20.0
_SPREADS = ((0.35, 0.15), (0.5, 0.1), (0.5, 0.1), (0.25, 0.1), (0.3, 0.25))
"""How much of each sea there may be besides: alike for all winds, and by the wind's direction."""
_LOCAL_SEAS = [0, 4]
_LOCAL_PATTERNS = 16
_LOCAL_SPREAD = 0.25
_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Forcing:
    """What the wind at one place would drive in each of the simple seas."""

    times: Floats
    currents: Floats
    """(time, sea, east and north)."""
    known: Bools
    """Whether the wind was reported near each time, and not merely bridged or held."""

    def at(self, time: float) -> Floats:
        """Rounded, so that a wind that does not change gives exact zeros and equal digests."""
        return np.round(between(self.times, self.currents, time), _DECIMALS) + 0.0

    def sampled(self, times: Sequence[float]) -> Self:
        """Only its values at these times, in order, so that no other time can matter."""
        currents = np.array([self.at(time) for time in times])
        known = np.interp(times, self.times, self.known) >= 0.5
        return replace(self, times=np.array(times, float), currents=currents, known=known)

    def relative_to(self, times: Sequence[float]) -> Self:
        """Less its mean over these times. The radar already sees what a steady wind drives."""
        usual = np.mean([between(self.times, self.currents, time) for time in times], axis=0)
        return replace(self, currents=self.currents - usual)


def wind_forcing(wind: Wind, lat: float, lon: float, start: float, end: float) -> Forcing | None:
    """None if the wind is not known here at any time that matters.

    Gaps are bridged, and the first and last winds are held: an unknown wind is not a calm.
    """
    times = HOUR * np.arange(start // HOUR - MEMORY, end // HOUR + 2)
    stress = as_complex(wind_stress(wind.series(times, lon, lat)))
    known = np.isfinite(stress)
    if not known.any():
        return None
    stress = np.interp(times, times[known], stress[known])
    # Stronger winds mix deeper, so real currents lie between going as the stress and as its root.
    rooted = stress * np.sqrt(_USUAL_STRESS / np.maximum(np.abs(stress), 1e-12))
    ekman, *others = _kernels(lat)
    pairs = [(ekman, (stress + rooted) / 2), (ekman, (stress - rooted) / 2)]
    pairs += [(kernel, stress) for kernel in others]
    currents = np.column_stack([np.convolve(push, kernel, "valid") for kernel, push in pairs])
    return Forcing(times[MEMORY:], as_vectors(currents), known[MEMORY:])


@lru_cache(4)
def _kernels(lat: float) -> list[Complexes]:
    """Hourly weights on a stress that is linear between hours, in m/s per pascal.

    The Ekman layer's is exp(−(r + if)t) / (ρ √(πνt)), whose transform is eq. 11 of Kim, Cornuelle
    and Terrill (2009) with friction. Then come a slab, which rings for longer; a quick drift
    downwind; and a slow one, as when the sea leans on a coast.
    """
    edges = np.linspace(0, np.sqrt(MEMORY * HOUR), 4001) ** 2  # Finest where the first is infinite.
    time, step = ((np.sqrt(edges[1:]) + np.sqrt(edges[:-1])) / 2) ** 2, np.diff(edges)
    ringing = np.exp(-(_DAMPING + 1j * coriolis(lat)) * time) / WATER_DENSITY
    impulses = [ringing / np.sqrt(np.pi * _VISCOSITY * time), ringing / _SLAB_DEPTH]
    impulses += [np.exp(-time / lag) / lag + 0j for lag in (HOUR, 12 * HOUR)]
    shares = np.maximum(1 - np.abs(time / HOUR - np.arange(MEMORY + 1)[:, None]), 0)
    return [shares @ (impulse * step) for impulse in impulses]


@dataclass(frozen=True, eq=False)
class Belief:
    """What is known of the mix: it is `mean` + `spread` · z, with z of unit variance."""

    mean: Floats
    spread: Floats

    @classmethod
    def of(cls, information: Floats, evidence: Floats) -> Self:
        """Of such a z itself, given the log likelihood −½ zᵀ·information·z + evidenceᵀ·z."""
        unit = np.eye(len(evidence))
        spread = linalg.solve_triangular(linalg.cholesky(information + unit), unit)
        return cls(spread @ (evidence @ spread), spread)

    def within(self, lesson: "Belief") -> "Belief":
        """This belief, once that is known of its z."""
        return Belief(self.mean + self.spread @ lesson.mean, self.spread @ lesson.spread)


class Coupling:
    """The dot products of a uniform current with the patterns, for each unknown of the mix."""

    def __init__(self, basis: Basis) -> None:
        self._uniform = np.tensordot(basis.weights, basis.velocity, 1).T.astype(float)
        self._local = np.eye(basis.size, _LOCAL_PATTERNS) * np.sqrt(basis.variances)[:, None]
        spreads = np.repeat(np.transpose(_SPREADS), 2, axis=0).ravel()
        spreads = np.append(spreads, [_LOCAL_SPREAD] * (2 * len(_LOCAL_SEAS) * _LOCAL_PATTERNS))
        self.prior = Belief(np.eye(len(spreads))[0], np.diag(spreads))

    def loadings(self, currents: Floats) -> Floats:
        """(pattern, unknown), from the simple seas' currents at one time."""
        plain = as_complex(currents)
        turned = np.concatenate([plain, 1j * plain, plain.conj(), 1j * plain.conj()])
        local = np.kron(currents[_LOCAL_SEAS].ravel(), self._local)
        return np.hstack([self._uniform @ as_vectors(turned).T, local])

    def mean_current(self, coefficients: Floats) -> Floats:
        """East and north, averaged over the domain."""
        return coefficients @ self._uniform
