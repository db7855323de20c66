"""Spectra of hourly series with gaps, from overlapping segments (Kim 2009, section 5.2.3).

Series are (time, point) with NaN in their gaps. A current is u + iv, so that its positive
frequencies turn anticlockwise and its negative ones clockwise. Frequencies are in hertz.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.times import HOUR

Series = NDArray[Any]
"""Real or complex."""

_BRIDGED_HOURS = 3
"""A quarter of a semidiurnal cycle. A straight line across more would cut off its peak."""
_SHORTEST_SEGMENT, _LONGEST_SEGMENT = 120, 1440
"""Hours. Five days part the low from the diurnal band, and 60 days part M2 from N2."""


@dataclass(frozen=True, eq=False)
class Coherence:
    """Magnitude-squared coherence and phase, by Welch's method."""

    frequency: Floats
    squared: Floats
    phase: Floats
    """Degrees by which the first series leads the second."""
    chance: float
    """What unrelated series exceed at one frequency in twenty."""


def short_gaps_filled(series: Series) -> Series:
    """Straight lines across gaps of a few hours, where zeros would smear the peaks over all."""
    filled, hours = series.copy(), np.arange(len(series))
    for column in filled.T:
        known = np.flatnonzero(np.isfinite(column))
        if 1 < len(known) < len(hours):
            gaps = np.flatnonzero(np.isnan(column[known[0] : known[-1]])) + known[0]
            after = np.searchsorted(known, gaps)
            gaps = gaps[known[after] - known[after - 1] <= _BRIDGED_HOURS + 1]
            column[gaps] = np.interp(gaps, known, column[known])
    return filled


def segment_hours(hours: int) -> int:
    """A quarter of the record, which trades resolution against scatter."""
    return min(hours, int(np.clip(hours // 4, _SHORTEST_SEGMENT, _LONGEST_SEGMENT)))


def rotary_spectrum(current: Series, length: int) -> tuple[Floats, Floats]:
    """Ascending frequencies, and each point's density, whose integral is its variance."""
    coefficients, known = _segments(current, length)
    # Dividing by the window's energy at measured hours makes up for the zeros in long gaps.
    energy = (known * _window(length) ** 2).sum(axis=(0, 1))
    density = HOUR * (np.abs(coefficients) ** 2).sum(axis=0) / np.where(energy, energy, np.nan)
    return fft.fftshift(fft.fftfreq(length, HOUR)), fft.fftshift(density, axes=0)


def coherence(first: Floats, second: Floats, length: int) -> Coherence:
    """Of two real series of one dimension, at the hours that both have."""
    pair = np.column_stack([first, second])
    coefficients, known = _segments(pair + 0 * pair[:, ::-1], length)
    one, other = np.moveaxis(coefficients[:, 1 : length // 2], -1, 0)
    cross = (one * other.conj()).sum(axis=0)
    powers = (np.abs(one) ** 2).sum(axis=0) * (np.abs(other) ** 2).sum(axis=0)
    # Hann windows that overlap by half are all but independent, and those that overlap more not.
    hours = np.isfinite(pair).all(axis=1).sum()
    independent = max(min(known[..., 0].mean(axis=1).sum(), 1.9 * hours / length - 1), 1.01)
    return Coherence(
        fft.fftfreq(length, HOUR)[1 : length // 2],
        np.abs(cross) ** 2 / np.where(powers, powers, np.nan),
        np.degrees(np.angle(cross)),
        float(1 - 0.05 ** (1 / (independent - 1))),
    )


def _window(length: int) -> Floats:
    return np.sin(np.pi * (np.arange(length) + 0.5) / length)[:, None] ** 2


def _segments(series: Series, length: int) -> tuple[Series, Bools]:
    """The transform of each windowed segment, and its known hours, as (segment, length, point)."""
    series = short_gaps_filled(series)
    known = np.isfinite(series)
    mean = np.nansum(series, axis=0) / np.maximum(known.sum(axis=0), 1)
    count = int(np.ceil(2 * (len(series) - length) / length)) + 1
    hours = np.linspace(0, len(series) - length, count).astype(int)[:, None] + np.arange(length)
    anomaly = np.where(known, series - mean, 0)
    return fft.fft(anomaly[hours] * _window(length), axis=1), known[hours]
