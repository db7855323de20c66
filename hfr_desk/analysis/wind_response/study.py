"""Every estimate of one current's response to the wind, and how far it can be believed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.wind_response.ekman import Layer, fit_layer
from hfr_desk.analysis.wind_response.frequency_domain import SpectralRegression
from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    FORMS,
    ISOTROPIC,
    Complexes,
    Estimate,
    Form,
    as_complex,
)
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.analysis.wind_response.time_domain import LaggedRegression
from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import DAY, HOUR

LEAST_HOURS = 240
CYCLE_A_DAY = 2 * np.pi / DAY
_LEAST_CHANGE = 1e-4
_LEAST_EXPLAINED = 0.03
_LARGEST_ERROR = 15.0
_LEAST_SIGNIFICANCE = 4.0
_LEAST_EVIDENCE = 45.0
"""Unrelated simulated winds seldom reach this."""
_LEAST_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Study:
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
    evidence: float

    @property
    def stress(self) -> float:
        """That of the typical wind."""
        return float(wind_stress(np.array([self.wind_speed, 0.0]))[0])

    @property
    def doubt(self) -> str:
        """Why the steady isotropic response means nothing, if it does not."""
        estimate = self.in_time[ISOTROPIC]
        gain, gain_error = estimate.gain()
        if (explained := 1 - estimate.held_out_ratio) < _LEAST_EXPLAINED:
            return f"the wind explains only {max(explained, 0):.0%} of the current's variance"
        if self.evidence < _LEAST_EVIDENCE:
            return "the wind explains no more than an unrelated one might by chance"
        if estimate.veering()[1] > _LARGEST_ERROR or gain < _LEAST_SIGNIFICANCE * gain_error:
            return "the wind explains too little: the answer differs widely within the record"
        power, slow = (
            self.spectra.stress_power(),
            np.abs(self.spectra.frequencies) < CYCLE_A_DAY / 2,
        )
        if power[:, slow].sum() < _LEAST_SHARE * power.sum():
            return "the wind hardly changes from one day to the next"
        return ""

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
    """From an hourly current and (hour, 2) wind, each with NaN in its gaps."""
    stress = as_complex(wind_stress(wind))
    both = np.isfinite(current) & np.isfinite(stress)
    if (hours := int(both.sum())) < LEAST_HOURS:
        raise HfrError(
            f"The wind response needs {LEAST_HOURS} hours ({LEAST_HOURS * HOUR / DAY:.0f} days) "
            f"with both currents and wind, and there are {hours}: the currents have "
            f"{np.isfinite(current).sum()}, and the wind covers {np.isfinite(stress).sum()} of "
            f"their {len(current)}-hour span. Add more of whichever is short."
        )
    if np.std(stress[both]) < _LEAST_CHANGE:
        raise HfrError(
            "The wind never changes, so its effect cannot be told from the mean current. "
            "Load a record of the measured wind."
        )
    progress("Regressing on the earlier wind", 0.0)
    lagged = LaggedRegression(current, stress, settings.longest_lag)
    spectra = SpectralRegression(current, stress, settings.longest_lag * 4 // 3)
    in_time, in_frequency = {}, {}
    for number, form in enumerate(FORMS, 1):
        progress("Regressing on the earlier wind", number / (len(FORMS) + 1))
        in_time[form], in_frequency[form] = lagged.estimate(form), spectra.estimate(form)
    fitted = np.abs(spectra.frequencies) <= 2.5 * CYCLE_A_DAY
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
    speed = float(np.sqrt(np.mean(np.sum(wind[both] ** 2, axis=1))))
    across = float(variances[0] / variances.sum())
    return Study(
        lat, hours, speed, in_time, in_frequency, spectra, layers, across, lagged.evidence()
    )
