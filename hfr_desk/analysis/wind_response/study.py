"""All estimates of one current's response to the wind, and tests of whether they are real."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from hfr_desk.analysis.vectors import Complexes, as_complex, as_vectors
from hfr_desk.analysis.wind_response.ekman import Layer, fit_layer
from hfr_desk.analysis.wind_response.frequency_domain import SpectralRegression
from hfr_desk.analysis.wind_response.response import ANISOTROPIC, FORMS, ISOTROPIC, Estimate, Form
from hfr_desk.analysis.wind_response.series import bridged
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.analysis.wind_response.stress import stress_of_speed, wind_stress
from hfr_desk.analysis.wind_response.time_domain import LaggedRegression
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import DAY, HOUR

LEAST_HOURS = 240
"""Five spectral segments of two days each."""
CYCLE_A_DAY = 2 * np.pi / DAY
_HALF_WIDTH = 2.6
"""Standard errors in half of a 95% interval: Student's t for the five or so independent spells of
weather in a week. tests/benchmarks/wind_estimates.py counts how often it holds a planted angle."""
_LEAST_CHANGE = 1e-4
"""In pascals. A stress that varies less than this is a constant with rounding."""
_LEAST_EXPLAINED = 0.03
_LARGEST_ERROR = 15.0
_LEAST_SIGNIFICANCE = 4.0
_LEAST_EVIDENCE = 45.0
"""These four were set so that unrelated simulated winds seldom pass them all
(tests/benchmarks/wind_estimates.py)."""
_LEAST_SHARE = 0.05
"""A judgement: the least share of the stress's variance from which a response is estimated."""
_FITTED_BAND = 2.5 * CYCLE_A_DAY
"""Ekman's theory is fitted up to here, which holds the inertial frequency at any latitude."""


class FailedTest(Enum):
    """Why a steady response means nothing."""

    LITTLE_EXPLAINED = auto()
    CHANCE = auto()
    UNSTABLE = auto()
    NO_WEATHER = auto()


@dataclass(frozen=True, eq=False)
class Study:
    """The response of one series of total currents, in every form and both domains."""

    lat: float
    hours: int
    """With both wind and current."""
    wind_speed: float
    """Its RMS over those hours."""
    in_time: Mapping[Form, Estimate]
    in_frequency: Mapping[Form, Estimate]
    spectra: SpectralRegression
    layers: Mapping[Form, tuple[Layer, float]]
    """The theory that fits each linear estimate, and the share of it that the theory misses."""
    across_share: float
    """The share of the stress's variance that lies across its main axis."""
    failed: FailedTest | None
    """The first test that the time domain's steady isotropic response fails."""

    @property
    def stress(self) -> float:
        """That of the RMS wind."""
        return stress_of_speed(self.wind_speed)

    @property
    def one_sided(self) -> bool:
        """Whether the wind keeps too closely to one line for an anisotropic estimate."""
        return self.across_share < _LEAST_SHARE


def study_response(
    current: Complexes,
    wind: Floats,
    lat: float,
    settings: WindResponseSettings,
    progress: Progress = silent,
) -> Study:
    """Estimate each form of the response in time and in frequency, and fit Ekman's theory.

    Kim, Cornuelle and Terrill (2009), section 4 and appendix B. The current and the (hour, 2) wind
    are hourly, with NaN in their gaps.
    """
    stress = as_complex(wind_stress(wind))
    both = check_overlap(current, stress, LEAST_HOURS)
    progress("Regressing on the earlier wind", 0.0)
    lagged = LaggedRegression(current, stress, settings.longest_lag)
    spectra = SpectralRegression(current, stress, settings.longest_lag * 4 // 3)
    in_time, in_frequency = {}, {}
    for number, form in enumerate(FORMS, 1):
        progress("Regressing on the earlier wind", number / (len(FORMS) + 1))
        in_time[form], in_frequency[form] = lagged.estimate(form), spectra.estimate(form)
    fitted = np.abs(spectra.frequencies) <= _FITTED_BAND
    frequencies, power = spectra.frequencies[fitted], spectra.stress_power()[:, fitted]
    layers = {}
    for form, weights in ((ISOTROPIC, power.sum(axis=0)[None]), (ANISOTROPIC, power)):
        progress("Fitting Ekman's theory", 1.0)
        response = in_time[form].response
        transfer = np.array([response.transfer(frequencies, to) for to in (1, 1j)[: len(weights)]])
        layers[form] = fit_layer(
            frequencies, transfer, np.sqrt(weights), coriolis(lat), settings.depth or np.inf
        )
    variances = np.linalg.eigvalsh(np.cov(stress[both].real, stress[both].imag))
    across = float(variances[0] / variances.sum())
    failed = first_failed_test(in_time[ISOTROPIC], lagged.evidence(), stress)
    speed = rms_speed(wind[both])
    return Study(
        lat, int(both.sum()), speed, in_time, in_frequency, spectra, layers, across, failed
    )


def check_overlap(current: Complexes, stress: Complexes, least_hours: int) -> Bools:
    """The hours that have both, or an error if they are too few or the wind never changes."""
    both = np.isfinite(current) & np.isfinite(stress)
    if (hours := int(both.sum())) < least_hours:
        raise HfrError(
            f"The wind response needs {least_hours} hours ({least_hours * HOUR / DAY:.0f} days) "
            f"with both currents and wind, and there are {hours}: the currents have "
            f"{np.isfinite(current).sum()}, and the wind covers {np.isfinite(stress).sum()} of "
            f"their {len(current)}-hour span. Add more of whichever is short."
        )
    if np.std(stress[both]) < _LEAST_CHANGE:
        raise HfrError(
            "The wind never changes, so its effect cannot be told from the mean current. "
            "Load a record of the measured wind."
        )
    return both


def interval_of(veering: float, error: float) -> tuple[float, float]:
    """The 95% interval of an angle in degrees, from its standard error."""
    reach = min(_HALF_WIDTH * error, 180.0)
    return veering - reach, veering + reach


def rms_speed(wind: Floats) -> float:
    """The root mean square speed of (hour, 2) winds."""
    return float(np.sqrt(np.mean(np.sum(wind**2, axis=1))))


def first_failed_test(estimate: Estimate, evidence: float, forcing: Complexes) -> FailedTest | None:
    """The first test that a steady isotropic response fails, if any."""
    gain, gain_error = estimate.gain()
    if 1 - estimate.held_out_ratio < _LEAST_EXPLAINED:
        return FailedTest.LITTLE_EXPLAINED
    if evidence < _LEAST_EVIDENCE:
        return FailedTest.CHANCE
    if estimate.veering()[1] > _LARGEST_ERROR or gain < _LEAST_SIGNIFICANCE * gain_error:
        return FailedTest.UNSTABLE
    filled = as_complex(bridged(as_vectors(forcing)))
    power = np.abs(np.fft.fft((filled - filled.mean()) * np.hanning(len(filled)))) ** 2
    slow = np.abs(np.fft.fftfreq(len(filled), HOUR)) < 0.5 / DAY
    return FailedTest.NO_WEATHER if power[slow].sum() < _LEAST_SHARE * power.sum() else None
