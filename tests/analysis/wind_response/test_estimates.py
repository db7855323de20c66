"""The estimators, on simulated records with a planted response."""

import numpy as np
import pytest

from hfr_desk.analysis.vectors import as_complex, as_vectors
from hfr_desk.analysis.wind_response.frequency_domain import SpectralRegression
from hfr_desk.analysis.wind_response.response import ANISOTROPIC, ISOTROPIC, Form
from hfr_desk.analysis.wind_response.series import area_mean
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.analysis.wind_response.study import CYCLE_A_DAY, FailedTest, study_response
from hfr_desk.analysis.wind_response.time_domain import LaggedRegression, wind_driven
from hfr_desk.core.errors import HfrError
from hfr_desk.simulation.weather import changeable_wind
from tests.analysis.wind_response.planted import GAIN, TWO_YEARS, driven, record

BRIEF = WindResponseSettings(longest_lag=36)


def regressions(current, wind, longest=72):
    stress = as_complex(wind_stress(wind))
    return LaggedRegression(current, stress, longest), SpectralRegression(current, stress)


@pytest.mark.parametrize(
    ("form", "east", "north", "within"), [(ISOTROPIC, 42, 42, 2), (ANISOTROPIC, 71, 10, 4)]
)
def test_two_noisy_gappy_years_give_the_planted_angles(form, east, north, within):
    both = [each.estimate(form) for each in regressions(*record(TWO_YEARS, east, north))]
    band = CYCLE_A_DAY * np.linspace(-0.8, 1.5, 24)
    for toward, planted in ((1, east), (1j, north)):
        for estimate in both:
            veering, error = estimate.veering(toward)
            assert veering == pytest.approx(planted, abs=within)
            assert abs(veering - planted) / 4 < error < within
            assert estimate.gain(toward)[0] == pytest.approx(GAIN, rel=0.04)
            third_day = estimate.response.spin_up(toward, 72)[-1] / toward
            assert -np.angle(third_day, deg=True) == pytest.approx(planted, abs=within)
        in_time, in_frequency = (each.response.transfer(band, toward) for each in both)
        assert np.linalg.norm(in_time - in_frequency) < 0.1 * np.linalg.norm(in_time)
    assert both[0].held_out_ratio == pytest.approx(both[1].held_out_ratio, abs=0.03)


def test_the_magnitude_term_tells_opposite_winds_apart():
    for regression in regressions(*record(3000, 42, 42, magnitude=0.4), longest=60):
        linear, nonlinear = map(regression.estimate, (ISOTROPIC, Form(nonlinear=True)))
        assert nonlinear.held_out_ratio < linear.held_out_ratio - 0.01
        asymmetry = (nonlinear.response.steady(1) + nonlinear.response.steady(-1)) / 2
        assert asymmetry == pytest.approx(0.4 * GAIN, abs=0.25)


def test_the_wind_explains_its_own_frequencies_and_not_the_noise():
    spectra = regressions(*record(3000, 42, 42), longest=12)[1]
    rotary, components = spectra.residual_ratios(spectra.estimate(ISOTROPIC).response)
    cycles = np.abs(spectra.frequencies) / CYCLE_A_DAY
    for ratios in (rotary, *components):
        assert ratios[cycles < 0.2].max() < 0.1
        assert np.median(ratios[cycles > 6]) > 0.8


def test_an_unrelated_wind_and_a_bare_sea_breeze_are_doubted():
    current, wind = record(600, 42, 42)
    assert not study_response(current, wind, 32.6, BRIEF).failed
    unrelated = study_response(current, changeable_wind(600, 4, 9), 32.6, BRIEF)
    assert unrelated.failed in (FailedTest.LITTLE_EXPLAINED, FailedTest.CHANCE)
    breeze = changeable_wind(600, 0.2, breeze=6.0)
    current = driven(as_complex(wind_stress(breeze)), 42, 42)
    assert study_response(current, breeze, 32.6, BRIEF).failed


def test_each_point_gets_its_own_wind_driven_part():
    random, stress = np.random.default_rng(0), wind_stress(changeable_wind(900, 5.0))
    parts = [driven(as_complex(stress), *angles) for angles in ((42, 42), (71, 10), (42, 42))]
    true = as_vectors(np.column_stack(parts))
    velocity = true + 0.2 + random.normal(0, 0.055, true.shape)
    velocity[random.random(true.shape[:2]) < 0.3] = velocity[50:, 2] = np.nan
    stress[400:410] = np.nan
    found = wind_driven(velocity, stress)
    assert np.isnan(found[400:410]).all()
    assert np.isnan(found[:, 2]).all()
    assert np.sqrt(np.nanmean((found - true)[100:] ** 2)) < 0.15 * true.std()
    with pytest.raises(HfrError, match="needs 72 hours"):
        wind_driven(velocity[:60], stress[:60])


def test_the_area_mean_does_not_jump_with_the_coverage():
    velocity = np.zeros((10, 2, 2))
    velocity[:, 0], velocity[:2, 0] = 1.0, np.nan
    assert not area_mean(velocity).any()
