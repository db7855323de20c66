import csv

import numpy as np
import pytest

from hfr_desk.core.oil import ZERO_CELSIUS, Oil
from hfr_desk.core.times import HOUR
from hfr_desk.drift.oil import processes, properties
from hfr_desk.drift.oil.weathering import weather
from hfr_desk.formats.oils.table import built_in_oils, find_oil

HOURS = HOUR * np.arange(13)


def weathered(oil, winds=(5.0,), celsius=15.0, volume=100.0, born=0.0, stopped=np.inf, **step):
    """One particle for each wind."""
    winds, born, stopped = np.broadcast_arrays(np.array(winds, float), born, stopped)
    kelvin = ZERO_CELSIUS + celsius
    return weather(oil, volume, kelvin, lambda _: winds, HOURS, born, stopped, **step)


@pytest.mark.parametrize("volume", [1.0, 100.0])
def test_evaporation_and_water_uptake_are_within_ten_points_of_openoil(data, volume):
    with (data / "reference" / "openoil-weathering.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 18
    for row in rows:
        oil = find_oil(row["oil"].lower().removeprefix("generic "))
        state = weathered(oil, [float(row["wind_m_s"])], float(row["water_c"]), volume)
        ours = [100 * each[int(row["hours"]), 0] for each in (state.evaporated, state.water)]
        theirs = float(row["evaporated_pct"]), float(row["water_fraction_pct"])
        assert ours == pytest.approx(theirs, abs=10), row
        assert ours[0] == pytest.approx(theirs[0], abs=1.55), row  # As the manual says.


@pytest.mark.parametrize("oil", built_in_oils().values(), ids=built_in_oils())
def test_more_wind_and_warmer_water_leave_less_oil(oil):
    cold, warm = (weathered(oil, [0, 3, 5, 8, 12, 30], celsius) for celsius in (-2, 35))
    for state in (cold, warm):
        assert (np.diff(state.remaining, axis=0) <= 1e-12).all()
        assert (np.diff(state.remaining[1]) <= 1e-9).all()
        assert (state.evaporated + state.dispersed <= 1 + 1e-9).all()
        assert not state.dispersed[:, :3].any()
    assert (warm.evaporated[1] > cold.evaporated[1]).all()
    assert cold.evaporated[-1, 0] > 0


def test_a_large_slick_is_thicker_and_evaporates_more_slowly():
    small, large = (weathered(find_oil("jet"), volume=v).evaporated[3, 0] for v in (10, 10_000))
    assert large < 0.5 * small


def test_a_pure_liquid_evaporates_at_the_rate_of_its_vapour_pressure():
    pure = Oil("Pure", 800.0, 1e-6, 0.0, (0, 0, 0, 1, 1, 1, 1))
    boils = properties.BOILING_POINTS[3]
    flux = 0.0025 * 5**0.78 * properties.vapour_pressure(boils, 288.15) / (8.314 * 288.15)
    # Fay's area grows as √t, so over a time its mean is two thirds of its last value.
    mean_area = 2 / 3 / processes.slick_thickness(1e4, 800.0, 12 * HOUR)
    exact = flux * properties.molar_mass(boils) * mean_area / 800.0 * 12 * HOUR
    assert weathered(pure, volume=1e4).evaporated[-1, 0] == pytest.approx(exact, rel=0.01)


def test_the_estimates_against_measured_octane_and_decane():
    boils = np.array([398.8, 447.3])
    assert properties.molar_mass(boils) == pytest.approx([0.1142, 0.1423], rel=0.02)
    measured = np.array([1870, 185])  # Pa at 25 °C. The docstring gives this bias.
    ratio = properties.vapour_pressure(boils, 298.15) / measured
    assert ratio == pytest.approx([1.17, 1.44], abs=0.01)
    assert properties.vapour_pressure(boils[:1], 398.8) == pytest.approx(101325)


def test_a_gale_disperses_diesel_and_hardly_any_heavy_fuel_oil():
    diesel, heavy = (weathered(find_oil(each), [15]).dispersed[-1, 0] for each in ("diesel", "hfo"))
    assert diesel > 0.7
    assert heavy < 0.02


def test_each_particle_weathers_by_its_own_age_until_it_stops():
    born, stopped = HOUR * np.array([0, 4, 0]), np.array([np.inf, np.inf, 2 * HOUR])
    first, late, stranded = weathered(find_oil("jet"), [9], born=born, stopped=stopped).remaining.T
    assert late == pytest.approx(np.r_[np.ones(4), first[:9]])
    assert stranded == pytest.approx(np.r_[first[:2], np.full(11, first[2])])


def test_shorter_steps_change_little():
    usual, fine = (weathered(find_oil("light-crude"), [5, 15], step=step) for step in (600, 60))
    assert usual.remaining == pytest.approx(fine.remaining, abs=0.02)
