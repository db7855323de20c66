"""Band-pass filtering of gappy series by weighted least squares (Kim 2009, section 5.3.3)."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft, ndimage
from scipy.sparse.linalg import LinearOperator, cg

from hfr_desk.analysis.spectra import short_gaps_filled
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import DAY, HOUR

Band = tuple[float, float]
"""From one frequency to another, in cycles a day, in both senses of rotation."""

LOW: Band = 0.0, 0.4
_DIURNAL, _SEMIDIURNAL = (0.7, 1.3), (1.7, 2.3)
"""The low band is Kim's. The tidal bands hold every constituent of their kind, with its flanks."""
_INERTIAL_WIDTH = 0.15
"""A judgement: eddies shift the inertial peak by about this many cycles a day."""
_NOISE_ABOVE = 3.0
"""Cycles a day. Above the tidal bands, the spectrum's median is taken for the noise."""
_SMOOTHED_OVER = 0.1
"""Cycles a day: a sixth of a tidal band, so that the prior keeps the band's shape."""
_STRONGEST = 1e3
"""The largest ratio of signal to noise. More would slow the fit and change it by under 0.1%."""
_PADDING = 240
"""Hours: several periods of the low band's upper edge."""
_TOLERANCE = 1e-3
_MOST_STEPS = 100
"""With these two, a point's bands are within 2% of the exact solution on simulated records."""


def inertial_frequency(lat: float) -> float:
    """In cycles a day."""
    return abs(coriolis(lat)) * DAY / (2 * np.pi)


def bands_at(lat: float) -> list[Band]:
    """Low, diurnal and semidiurnal. The one nearest to the inertial frequency widens to hold it.

    At Kim's latitude that is the diurnal band as it stands, but beyond 49° it is the semidiurnal.
    """
    bands, inertial = [LOW, _DIURNAL, _SEMIDIURNAL], inertial_frequency(lat)
    own = int(np.argmin([max(low - inertial, inertial - high) for low, high in bands]))
    below = bands[own - 1][1] if own else 0.0
    above = bands[own + 1][0] if own < 2 else np.inf
    bands[own] = (
        max(min(bands[own][0], inertial - _INERTIAL_WIDTH), below),
        min(max(bands[own][1], inertial + _INERTIAL_WIDTH), above),
    )
    return bands


def fit_bands(series: Complexes, bands: Sequence[Band]) -> list[Complexes]:
    """Each band's share of complex (time, point) anomalies, at every hour, even in the gaps.

    m = (GᴴR⁻¹G + P⁻¹)⁻¹GᴴR⁻¹u (eq. 5.11). G is the Fourier basis at the measured hours, R is the
    white floor of the point's spectrum and P what the spectrum has above it. G is applied by FFT
    and the equations are solved by conjugate gradients, since years hold thousands of frequencies.
    """
    hours = len(series)
    # Without padding, the fit would have to join the end of the record to its start.
    size = fft.next_fast_len(hours + min(hours, _PADDING))
    frequency = np.abs(fft.fftfreq(size, HOUR / DAY))
    member = np.full(size, -1)
    for number, (low, high) in enumerate(bands):
        member[(frequency >= low) & (frequency <= high)] = number
    fitted = np.flatnonzero(member >= 0)
    known = np.isfinite(series.T)
    damping = (1 / _signal_to_noise(series, frequency)[:, fitted]).astype(np.float32)

    def in_time(coefficients: Complexes) -> Complexes:
        spectrum = np.zeros((len(coefficients), size), np.complex64)
        spectrum[:, fitted] = coefficients
        return fft.ifft(spectrum, norm="ortho", overwrite_x=True)[:, :hours]

    def in_frequency(values: Complexes) -> Complexes:
        return fft.fft(np.where(known, values, 0), size, norm="ortho")[:, fitted]

    coefficients = _solved(
        lambda trial: in_frequency(in_time(trial)) + damping * trial,
        in_frequency(np.ascontiguousarray(series.T, np.complex64)),
        damping + (known.sum(axis=1, keepdims=True) / size).astype(np.float32),
    )
    return [in_time(coefficients * (member[fitted] == n)).T for n in range(len(bands))]


def _signal_to_noise(series: Complexes, frequency: Floats) -> Floats:
    """P over R, as (point, frequency)."""
    size = len(frequency)
    power = np.abs(fft.fft(np.nan_to_num(short_gaps_filled(series)).T, size)) ** 2
    width = max(_SMOOTHED_OVER / frequency[1], 3 * size / len(series))
    power = ndimage.uniform_filter1d(power, int(width) | 1, mode="wrap")
    floor = np.median(power[:, frequency > _NOISE_ABOVE], axis=1, keepdims=True)
    return np.clip(power / np.maximum(floor, 1e-20) - 1, 1e-2, _STRONGEST)


def _solved(
    operator: Callable[[Complexes], Complexes], target: Complexes, diagonal: Floats
) -> Complexes:
    """Conjugate gradients for all the rows at once, preconditioned by the system's diagonal."""
    shape, size = target.shape, (target.size, target.size)
    system = LinearOperator(size, lambda x: operator(x.reshape(shape)).ravel(), dtype=target.dtype)
    scaling = LinearOperator(size, lambda x: x / diagonal.ravel(), dtype=target.dtype)
    found = cg(system, target.ravel(), rtol=_TOLERANCE, maxiter=_MOST_STEPS, M=scaling)[0]
    return found.reshape(shape)
