"""The response as a regression at each frequency (Kim, Cornuelle and Terrill 2009, eq. 22, 23)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hfr_desk.analysis.vectors import Complexes, as_vectors
from hfr_desk.analysis.wind_response.response import Estimate, Form, Response, channels
from hfr_desk.analysis.wind_response.ridge import BLOCKS, NormalEquations, cross_validated
from hfr_desk.analysis.wind_response.series import bridged, detided
from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR

LONGEST_SEGMENT = 192
"""Hours: a third longer than the longest lag, since a quarter of it goes to negative lags."""
_LEAST_SEGMENTS = 5
"""A judgement: the record must be this many times as long as a segment."""
_SHORT_GAP = 3
"""Hours. Interpolation over a longer gap would lose the semidiurnal band."""


class SpectralRegression:
    """One current against the stress, both hourly with NaN in gaps, in half-overlapping segments.

    Short gaps are bridged. Longer ones are cut from both series alike: zeros in only one of them,
    as in the paper, would bias the response low.
    """

    def __init__(
        self, current: Complexes, stress: Complexes, longest: int = LONGEST_SEGMENT
    ) -> None:
        present = np.isfinite(current) & np.isfinite(stress)
        length = 4 * (min(longest, int(present.sum()) // _LEAST_SEGMENTS) // 4)
        series = np.full((len(present), 5), np.nan)
        measured = np.column_stack([as_vectors(current), channels(stress)])[present]
        series[present] = detided(measured, present)
        near = np.convolve(present, np.ones(_SHORT_GAP), "same") > 0
        series = bridged(series) * near[:, None]
        used = sliding_window_view(present, length)[:: length // 2].any(axis=1)
        segments = sliding_window_view(series, length, axis=0)[:: length // 2][used]
        spectra = np.fft.fft(segments * np.hanning(length + 1)[:-1]).transpose(2, 0, 1)
        self._current, self._stress = spectra[..., 0] + 1j * spectra[..., 1], spectra[..., 2:]
        """(frequency, segment) and (frequency, segment, channel)."""
        self.frequencies = 2 * np.pi * np.fft.fftfreq(length, HOUR)
        self.segments = len(segments)

    def estimate(self, form: Form) -> Estimate:
        """Ridge regression over the segments, at each frequency (eq. 23)."""
        design = self._stress @ form.mixing
        products = design.conj() * self._current[..., None]
        blocks = np.array_split(np.arange(self.segments), min(BLOCKS, self.segments))
        ridge = cross_validated(
            NormalEquations(
                np.array([design[:, b].conj().swapaxes(1, 2) @ design[:, b] for b in blocks]),
                np.array([products[:, b].sum(axis=1) for b in blocks]),
                float(np.sum(np.abs(self._current) ** 2)),
            )
        )
        length = len(self.frequencies)
        lags = np.arange(length) - length // 4

        def response(transfer: Complexes) -> Response:
            kernel = np.fft.ifft(form.mixing @ transfer.swapaxes(-1, -2))
            return Response(lags, kernel[..., lags])

        return Estimate(
            response(ridge.coefficients),
            response(ridge.replicates),
            ridge.fitted_ratio,
            ridge.held_out_ratio,
        )

    def stress_power(self) -> Floats:
        """Of the stress east and north, as (2, frequency), in no particular unit."""
        return np.sum(np.abs(self._stress[..., :2]) ** 2, axis=1).T

    def residual_ratios(self, response: Response) -> tuple[Floats, Floats]:
        """β² at each of `frequencies`: of the rotary current (eq. 30), and of u and v (31, 32)."""
        phases = np.exp(-1j * HOUR * np.outer(self.frequencies, response.lags))
        driven = np.einsum("fsc,fc->fs", self._stress, phases @ response.kernel.T)

        def powers(rotary: Complexes) -> Floats:
            mirrored = np.roll(rotary[::-1], 1, axis=0).conj()
            return np.sum(np.abs([rotary, rotary + mirrored, rotary - mirrored]) ** 2, axis=-1)

        ratios = powers(self._current - driven) / np.maximum(powers(self._current), 1e-30)
        return ratios[0], ratios[1:]
