"""How a change of wind enters the forecast, as Barrick and others (2012, section 6) propose.

The wind is passed through a few simple responses, of which the first has the shape of a damped
Ekman layer. The current is a linear regression on these: it starts from a typical sea's
coefficients, and the filter learns corrections that turn it, stretch it and let it vary in space.

A gale is not taken by its stress. Stronger winds mix deeper, and on a real record a quadratic law
extrapolated badly into a storm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from hfr_desk.analysis.vectors import Complexes, as_complex, as_vectors
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.field import between
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.mapping.oma.basis import Basis

MEMORY = 72
"""Hours after which the sea has forgotten a wind: six times the slowest response's time."""
_DAMPING = 1 / (12 * HOUR)
_LAGS = (2 * HOUR, 12 * HOUR)
"""Of a quick drift downwind, and of a slow one, as when the sea leans on a coast."""
_MIXING_WIND = 10.0
"""In m/s. The current grows as the wind to the power 1.5 up to this speed, and then as the wind."""
_TYPICAL = (0.005, 0.004, 0.0035, 0.0)
"""Each response's current as a share of such a wind at 45° of latitude, before any is learned: 1%
in all. That is the low end for HF radars, since too strong a response does more harm than none."""
_GAIN_SPREAD = 0.4
_SPREADS = ((0.001, 0.001, 0.001, 0.0015), (0.0007, 0.0007, 0.0007, 0.0007))
"""The standard deviation of a factor on the whole, and of each share: alike for all winds, and by
the wind's direction. With wider ones, half a day's tide was taken for a response to the wind."""
_TROPICAL_GAIN = 1.3
"""The most that a weak Coriolis force may add. Nothing here has been measured in the tropics."""
_LOCAL_RESPONSE = 2
_LOCAL_PATTERNS = 16
_LOCAL_SPREAD = 0.002
"""The quick drift may also vary over the broadest patterns, by this share of the wind."""
_DECIMALS = 4
_LEAST_STEPS = 12
_SCATTER = 4.0
"""In m/s: the largest departure from a steady wind that is put down to gusts and to rounding."""
_JUDGED = 7 * 24
"""So many of a forcing's last hours tell whether it is steady."""

REGRESSORS = 1 + 4 * len(_TYPICAL) + 2 * _LOCAL_PATTERNS


@dataclass(frozen=True, eq=False)
class Forcing:
    """The wind at one place, as each of the simple responses passes it on."""

    times: Floats
    responses: Floats
    """(time, response, east and north), in m/s of wind."""
    known: Bools
    """Whether the wind was reported near each time, and not merely bridged or held."""

    def at(self, time: float) -> Floats:
        """Rounded, so that a wind that does not change gives exact zeros and equal digests."""
        return np.round(between(self.times, self.responses, time), _DECIMALS) + 0.0

    def sampled(self, times: Sequence[float]) -> Self:
        """Only its values at these times, in order, so that no other time can matter."""
        responses = np.array([self.at(time) for time in times])
        known = np.interp(times, self.times, self.known) >= 0.5
        return replace(self, times=np.array(times, float), responses=responses, known=known)

    def relative_to(self, times: Sequence[float]) -> Self:
        """Less its mean over these times. The radar already sees what a steady wind drives."""
        usual = np.mean([between(self.times, self.responses, time) for time in times], axis=0)
        return replace(self, responses=self.responses - usual)


def wind_forcing(wind: Wind, lat: float, lon: float, start: float, end: float) -> Forcing | None:
    """The wind convolved with each response. None if it is unknown here at all times that matter.

    Gaps are bridged, and the first and last winds are held: an unknown wind is not a calm.
    """
    times = HOUR * np.arange(start // HOUR - MEMORY, end // HOUR + 2)
    blowing = as_complex(wind.series(times, lon, lat))
    known = np.isfinite(blowing)
    if not known.any():
        return None
    if _only_scatters(blowing[-_JUDGED:]):
        blowing = np.full_like(blowing, np.nanmean(blowing[-_JUDGED:]))
    blowing = np.interp(times, times[known], blowing[known])
    blowing *= np.sqrt(np.minimum(np.abs(blowing) / _MIXING_WIND, 1))
    responses = np.column_stack([np.convolve(blowing, each, "valid") for each in _kernels(lat)])
    return Forcing(times[MEMORY:], as_vectors(responses), known[MEMORY:])


def _only_scatters(hourly: Complexes) -> bool:
    """Whether the wind is steady but for an anemometer's scatter, which the sea ignores.

    Scatter's variance is half the mean square of its hourly steps. Weather's is far more.
    """
    steps = np.abs(np.diff(hourly))
    if np.count_nonzero(np.isfinite(steps)) < _LEAST_STEPS:
        return False
    departures = np.abs(hourly - np.nanmean(hourly))
    unrelated = np.nanmean(departures**2) < 0.75 * np.nanmean(steps**2)
    return bool(unrelated and np.nanmax(departures) < _SCATTER)


@lru_cache(4)
def _kernels(lat: float) -> list[Complexes]:
    """Hourly weights on a wind that is linear between hours, each with a steady gain of one at 45°.

    The Ekman layer's impulse response goes as exp(−(r + if)t) / √t, whose transform is eq. 11 of
    Kim, Cornuelle and Terrill (2009) with friction. Then come a slab, which rings for longer, and
    the two drifts downwind.
    """
    edges = np.linspace(0, np.sqrt(MEMORY * HOUR), 2001) ** 2  # Finest where the first is infinite.
    time, step = ((np.sqrt(edges[1:]) + np.sqrt(edges[:-1])) / 2) ** 2, np.diff(edges)
    ringing = np.exp(-(_DAMPING + 1j * coriolis(lat)) * time)
    impulses = [ringing / np.sqrt(time), ringing, *(np.exp(-time / lag) + 0j for lag in _LAGS)]
    shares = np.maximum(1 - np.abs(time / HOUR - np.arange(MEMORY + 1)[:, None]), 0)
    slab = abs(_DAMPING + 1j * coriolis(45.0)) / abs(_DAMPING + 1j * coriolis(lat))
    gains = np.minimum([np.sqrt(slab), slab, 1.0, 1.0], _TROPICAL_GAIN)
    return [
        gain * shares @ (impulse * step) / abs(impulse @ step)
        for gain, impulse in zip(gains, impulses, strict=True)
    ]


class Coupling:
    """Turns the responses at one time into the patterns' coefficients.

    A uniform current is projected onto the patterns, so that it follows the coast.
    """

    def __init__(self, basis: Basis) -> None:
        self._uniform = np.tensordot(basis.weights, basis.velocity, 1).T.astype(float)
        self._local = np.eye(basis.size, _LOCAL_PATTERNS) * np.sqrt(basis.variances)[:, None]

    def typical(self, responses: Floats) -> Floats:
        """What they would drive in a typical sea."""
        return self._uniform @ (_TYPICAL @ responses)

    def regressors(self, responses: Floats) -> Floats:
        """(pattern, regressor): the corrections to that, for coefficients of unit variance."""
        alike, directed = np.array(_SPREADS) * as_complex(responses)
        turned = np.concatenate([alike, 1j * alike, directed.conj(), 1j * directed.conj()])
        local = np.kron(_LOCAL_SPREAD * responses[_LOCAL_RESPONSE], self._local)
        gain = _GAIN_SPREAD * self.typical(responses)
        return np.column_stack([gain, self._uniform @ as_vectors(turned).T, local])

    def mean_current(self, coefficients: Floats) -> Floats:
        """East and north, averaged over the domain."""
        return coefficients @ self._uniform
