import numpy as np
import pytest

from hfr_desk.analysis import spectra
from hfr_desk.analysis.decomposition import pressure
from hfr_desk.analysis.decomposition.bands import bands_at, inertial_frequency
from hfr_desk.analysis.decomposition.split import split_series
from hfr_desk.core.times import DAY
from tests.analysis.decomposition import seas


@pytest.mark.parametrize("lat", [0, 13, -18, 32.6, -42, 48, 50, 71, 89])
def test_one_band_holds_the_inertial_frequency_and_none_overlap(lat):
    bands = bands_at(lat)
    assert sum(low <= inertial_frequency(lat) <= high for low, high in bands) == 1
    assert (np.diff(np.ravel(bands)) >= 0).all()


def test_the_bands_are_recovered_through_gaps_and_add_up():
    _, true, _ = seas.planted(60, 3)
    total = sum(true.values())
    parts = split_series(total, true["tides"], true["wind"], bands_at(35))
    np.testing.assert_allclose(sum(parts.values()), total, atol=1e-9)
    for name in ("low_frequency", "diurnal", "semidiurnal"):
        assert np.array_equal(np.isnan(parts[name]), np.isnan(total))
        # The noise of 4.2 cm/s has about 1 cm/s in each band, which nothing could remove.
        assert np.nanstd(parts[name] - true[name]) < 0.015


def test_white_noise_is_left_in_the_residual():
    noise = np.random.default_rng(0).normal(size=(500, 8, 2)) @ [1, 1j]
    assert split_series(noise, 0 * noise, None, bands_at(35))["residual"].var() > 0.93 * noise.var()


def test_a_rotary_spectrum_keeps_the_sense_and_the_variance_despite_gaps():
    current = 0.2 * np.exp(-2j * np.pi * np.arange(2000) / 20)[:, None] + 5
    current[seas.gaps(np.random.default_rng(0), current.shape)] = np.nan
    frequency, density = spectra.rotary_spectrum(current, 240)
    assert frequency[density.argmax()] * DAY == pytest.approx(-1.2)
    assert density.sum() * np.diff(frequency)[0] == pytest.approx(0.04, rel=0.03)
    assert density[frequency > 0].sum() < 0.01 * density.sum()


def test_coherence_finds_a_delay_and_knows_its_own_noise():
    one, other = np.random.default_rng(0).normal(size=(2, 6000))
    found = spectra.coherence(one, np.roll(one, 1) + other, 400)
    assert found.squared.mean() == pytest.approx(0.5, abs=0.04)
    assert np.median(found.phase - 360 * found.frequency * 3600) == pytest.approx(0, abs=2)
    unrelated = spectra.coherence(one, other, 400)
    assert 0.015 < np.mean(unrelated.squared > unrelated.chance) < 0.09


def test_the_frictional_balance_is_recovered():
    level = seas.band_noise(np.random.default_rng(0), (3000, 1), -0.3, 0.3, 0.05)[:, 0].real
    friction, distance = 0.724e-6, 150e3
    southwest = np.exp(1j * np.radians(90 - 200))
    balance = pressure.regress(southwest * np.roll(level, 42) / distance / friction, level)
    assert (balance.lag, round(balance.direction)) == (42, 200) and balance.chance < 1e-6
    assert balance.friction(distance) == pytest.approx(friction, rel=1e-3)


def test_unrelated_gauges_are_seldom_believed():
    noise = seas.band_noise(np.random.default_rng(0), (500, 80), -0.3, 0.3, 1.0)
    chances = [pressure.regress(noise[:, n], noise[:, n + 40].real).chance for n in range(40)]
    assert np.mean(np.array(chances) < 0.05) <= 0.1 and np.median(chances) < 0.8
