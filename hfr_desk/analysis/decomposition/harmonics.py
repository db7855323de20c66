"""Pure tides by least squares on gappy hourly currents (Kim 2009, section 5.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from hfr_desk.analysis.decomposition.constituents import CONSTITUENTS, Constituent, span_needed
from hfr_desk.analysis.vectors import Complexes, as_complex
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import DAY, HOUR

_MOST_INFLATION = 4.0
"""A judgement: how far gaps may raise a coefficient's variance, against evenly spread hours."""
_HOURS_PER_TERM = 2
"""A judgement: with fewer, the residual leaves too little to estimate the error from."""
_POINTS_AT_ONCE = 64
"""It bounds the memory."""
_NOISE_BAND = 0.25 / DAY
_NOISE_BINS = 3
"""Judgements: a tide's noise is the residual within this band of it, or in at least so many
bins."""


@dataclass(frozen=True, eq=False)
class Tides:
    """u + iv = Σ (A w + C w̄), where w is each constituent's `wave` (Kim 2009, eq. 5.27).

    The arrays are (constituent, point), and NaN where a point's hours are too few or too bunched.
    """

    constituents: Sequence[Constituent]
    anticlockwise: Complexes
    clockwise: Complexes
    """A and C, complex, in m/s."""
    error: Floats
    """The standard error of either axis of an ellipse, in m/s."""
    freedom: Floats
    """The degrees of freedom behind that error."""

    def at(self, times: Floats) -> Floats:
        """The tidal current as (time, point, 2)."""
        waves = _waves(self.constituents, times)
        current = waves @ self.anticlockwise + waves.conj() @ self.clockwise
        return np.stack([current.real, current.imag], axis=-1)

    def of(self, points: Bools) -> "Tides":
        arrays: tuple[Any, ...] = self.anticlockwise, self.clockwise, self.error, self.freedom
        return Tides(self.constituents, *(each[:, points] for each in arrays))

    @property
    def significant(self) -> Bools:
        """Whether an ellipse is larger than noise would make it, 19 times in 20."""
        by_chance = 4 * special.fdtri(4, self.freedom, 0.95)
        return self.major**2 + self.minor**2 > by_chance * self.error**2

    @property
    def major(self) -> Floats:
        return np.abs(self.anticlockwise) + np.abs(self.clockwise)

    @property
    def minor(self) -> Floats:
        """Negative where the current turns clockwise."""
        return np.abs(self.anticlockwise) - np.abs(self.clockwise)

    @property
    def direction(self) -> Floats:
        """Of the major axis, from 0 to 180 degrees clockwise from true north."""
        return (90 - np.degrees(np.angle(self.anticlockwise * self.clockwise)) / 2) % 180

    @property
    def phase(self) -> Floats:
        """The Greenwich phase lag of the fastest flow toward `direction`, in degrees."""
        return (90 - self.direction - np.degrees(np.angle(self.anticlockwise))) % 360


def resolved(times: Floats) -> list[Constituent]:
    """The constituents that measurements at these times tell apart.

    Rayleigh's criterion looks only at the span, which two short stays a month apart would pass.
    So a constituent must also leave the fit well conditioned.
    """
    span = float(np.ptp(times)) + HOUR if len(times) else 0.0
    chosen: list[Constituent] = []
    for each in CONSTITUENTS:
        if span >= span_needed(each):
            design = _design([*chosen, each], times)
            if _well_conditioned((design.T @ design)[None])[0]:
                chosen.append(each)
    return chosen


def fit_tides(
    times: Floats,
    velocity: Floats,
    constituents: Sequence[Constituent] | None = None,
    progress: Progress = silent,
) -> Tides:
    """Fit (time, point, 2) currents with NaN in their gaps; by default with all that is resolved.

    A mean and a trend are fitted too, so that they do not leak into the tides.
    """
    if constituents is None:
        constituents = resolved(times[np.isfinite(velocity.sum(axis=2)).any(axis=1)])
    design, points, fits = _design(constituents, times), velocity.shape[1], []
    for first in range(0, points, _POINTS_AT_ONCE):
        progress("Fitting the tides", first / points)
        fits.append(_fit(constituents, times, design, velocity[:, first : first + _POINTS_AT_ONCE]))
    return Tides(constituents, *map(np.hstack, zip(*fits, strict=True)))


def _fit(
    constituents: Sequence[Constituent], times: Floats, design: Floats, velocity: Floats
) -> tuple[Complexes, Complexes, Floats, Floats]:
    known, terms = np.isfinite(velocity.sum(axis=2)), design.shape[1]
    normal = np.stack([(design.T * hours) @ design for hours in known.T])
    sound = _well_conditioned(normal)
    inverse = np.linalg.inv(np.where(sound[:, None, None], normal, np.eye(terms)))
    inverse[~sound] = np.nan
    current = np.where(known, as_complex(velocity), 0)
    fitted = np.einsum("pij,jp->ip", inverse, design.T @ current)
    cosine, sine = fitted[2::2], fitted[3::2]
    residual = np.where(known & sound, current - design @ fitted, 0)
    gain = np.einsum("pii->ip", inverse)
    noise, freedom = _noise(constituents, times, residual, known)
    error = np.sqrt(noise * (gain[2::2] + gain[3::2]) / 2)
    return (cosine - 1j * sine) / 2, (cosine + 1j * sine) / 2, error, freedom


def _waves(constituents: Sequence[Constituent], times: Floats) -> Complexes:
    waves = np.array([each.wave(times) for each in constituents], complex)
    return np.ascontiguousarray(waves.reshape(len(constituents), len(times)).T)


def _design(constituents: Sequence[Constituent], times: Floats) -> Floats:
    """Columns for the mean and the trend, then each constituent's cosine and sine."""
    trend = (times - times.mean()) / max(float(np.ptp(times)), HOUR)
    return np.column_stack([np.ones(len(times)), trend, _waves(constituents, times).view(float)])


def _well_conditioned(normal: Floats) -> Bools:
    """Whether each of (point, term, term) normal matrices pins down every constituent."""
    hours, terms = normal[:, 0, 0], normal.shape[1]
    inverse = np.linalg.inv(normal + 1e-7 * np.eye(terms))
    inflation = np.einsum("pii->pi", inverse)[:, 2:].max(axis=1, initial=0) * hours / 2
    return (hours >= _HOURS_PER_TERM * terms) & (inflation < _MOST_INFLATION)


def _noise(
    constituents: Sequence[Constituent], times: Floats, residual: Complexes, known: Bools
) -> tuple[Floats, Floats]:
    """The variance of white noise as strong as the residual near each tide, and its freedom.

    The sea is far from white, so the residual's whole variance would flatter a diurnal tide.
    """
    hours = np.rint((times - times[0]) / HOUR).astype(int)
    even = np.zeros((hours[-1] + 1, residual.shape[1]), complex)
    even[hours] = residual
    power = np.abs(np.fft.fft(even, axis=0)) ** 2 / np.maximum(known.sum(axis=0), 1) / 2
    frequency = np.abs(np.fft.fftfreq(len(even), HOUR))
    reach = max(_NOISE_BAND, _NOISE_BINS / (len(even) * HOUR))
    fitted = np.array([each.frequency for each in constituents])
    noise, bins = np.empty((2, len(fitted), residual.shape[1]))
    for row, centre in enumerate(fitted):
        near = np.abs(frequency - centre) <= reach
        # Each constituent in the band has emptied two bins, and so have the mean and the trend.
        emptied = 2 * np.count_nonzero(np.abs(np.append(fitted, 0) - centre) <= reach)
        bins[row] = max(near.sum() - emptied, 1)
        noise[row] = power[near].sum(axis=0) / bins[row]
    # Gaps tie neighbouring bins together.
    return noise, 2 * bins * known.sum(axis=0) / len(even)
