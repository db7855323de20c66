from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.times import HOUR, MINUTE, parse_time, stamp
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.quality.health import State, site_health
from hfr_desk.quality.qartod import Fault, check
from hfr_desk.quality.thresholds import Thresholds
from hfr_desk.simulation.ocean import Stream, Tide, WindChange
from tests import oceans


def series(flows=None, hours=8, **radar):
    radar = {"gaps": 0.0, "outliers": 0.0, "noise": 0.03} | radar
    files = oceans.straight_coast(flows or [Stream(0.2, 0)], hours, **radar).files()
    return [file for file in files if file.site.name == "NORD"]


def checked(files, **limits):
    results = []
    for file in files:
        nowhere = np.zeros(len(file), bool)
        results.append(check(file, nowhere, nowhere, results[-24:], Thresholds(**limits)))
    return results


def altered(file, where, change):
    velocity = file.vectors.velocity.copy()
    velocity[where] += change
    return replace(file, vectors=replace(file.vectors, velocity=velocity))


def having(result, fault):
    return np.flatnonzero(result.failed & fault).tolist()


def test_a_spike_fails_speed_median_and_change():
    *past, file = series()
    result = checked([*past, altered(altered(file, 200, 3.0), 300, 0.45)])[-1]
    assert having(result, Fault.SPEED) == having(result, Fault.CHANGE) == [200]
    assert having(result, Fault.MEDIAN) == [200, 300]
    assert len(result.kept) == result.count - 2


def test_a_file_with_a_sliver_of_the_usual_count_fails_but_a_small_site_does_not():
    files = series()
    thin = [file.select(np.arange(len(file)) % 15 == 0) for file in files]
    assert Fault.COUNT in checked([*files[:-1], thin[-1]])[-1].verdict
    assert not any(each.rejected for each in checked(thin))
    assert all(each.rejected for each in checked(thin, count_fail=150))


def test_a_sudden_swing_of_the_mean_bearing_fails_once():
    files = series()
    halves = [file.select(file.vectors.lat > file.site.lat) for file in files[-2:]]
    results = checked(files[:-2] + halves)
    assert Fault.BEARING in results[-2].verdict
    assert not results[-1].rejected
    assert Fault.BEARING in results[-1].doubts


def test_a_site_that_freezes_stays_rejected():
    files = series(hours=4)
    frozen = [replace(files[-1], time=files[-1].time + HOUR * hour) for hour in range(1, 40)]
    results = checked(files + frozen)
    assert not results[4].rejected
    assert all(Fault.STUCK in each.verdict for each in results[5:])


@pytest.mark.parametrize(
    "flows",
    [
        [Stream(2.8, 0, 14e3, -22e3)],
        [Tide(12.4206, 2.2, 0.2, 20, 0)],
        [Tide(12.4206, 2.2, 0.2, 20, 90)],
        [WindChange(8, 0.5, 45, 35.0)],
    ],
    ids=["boundary current", "tidal race from peak flow", "tidal race from slack", "storm"],
)
def test_real_strong_currents_are_not_thrown_away(flows):
    assert min(len(each.kept) / each.count for each in checked(series(flows, 16))) > 0.93


def test_a_site_whose_last_file_is_noise_is_at_fault():
    *past, last = series()
    noise = np.random.default_rng(0).normal(0, 0.6, len(last))
    health = site_health(checked([*past, altered(last, slice(None), noise)]), last.time, False)
    assert health.state is State.FAULT
    assert "unlike any current" in health.reason


def test_a_threshold_that_the_operator_sets_is_applied_as_given():
    (result,) = checked(series([Stream(1.0, 0)], 1), speed_fail=0.5, speed_suspect=0.3)
    speed, measured = np.abs(result.file.vectors.velocity), result.file.flags == 0
    assert having(result, Fault.SPEED) == np.flatnonzero(measured & (speed > 0.5)).tolist()
    assert np.array_equal(result.suspect != 0, (result.failed == 0) & (speed > 0.3))


def test_only_the_catalan_nonsense_is_rejected_and_the_forecast_does_not_feel_it(catalonia):
    rejected = [(each.file.site.name, stamp(each.file.time)) for each in catalonia.faulty]
    assert rejected == [("BEGU", "2023-03-07 11:00 UTC"), ("CREU", "2023-03-07 11:00 UTC")]
    as_of = parse_time("2023-03-07T14:00")
    last_day = [path for path in catalonia.inventory.found if "_03_07_" in path.name]
    forecasts = [
        make_forecast(Snapshot().updated(paths, catalonia.settings, as_of)).velocity
        for paths in (last_day, [path for path in last_day if "_1100" not in path.name])
    ]
    assert np.sqrt(np.nanmean((forecasts[0] - forecasts[1]) ** 2)) < 0.01


@pytest.mark.parametrize(
    ("age", "live", "change", "state", "words"),
    [
        (100 * MINUTE, True, {}, State.OK, "every 1 h"),
        (150 * MINUTE, True, {}, State.LATE, "No file for 2.5 h"),
        (2 * HOUR, False, {}, State.SILENT, "Site silent for 2 h"),
        (0, False, {"trip_code": 10.0}, State.CHECK, "code 0A"),
        (0, False, {"reflected_power": 15.0}, State.CHECK, "reflected"),
        (0, False, {"forward_power": 9.0}, State.CHECK, "fallen to 9 W"),
        (0, False, {"noise_floor": -110.0}, State.CHECK, "interference"),
        (0, False, {"amplifier_temperature": 61.0}, State.CHECK, "61 °C"),
    ],
)
def test_a_sites_state_comes_with_its_reason(age, live, change, state, words):
    *past, last = series(hours=4)
    files = checked([*past, replace(last, diagnostics=last.diagnostics | change)])
    health = site_health(files, last.time + age, live)
    assert health.state is state
    assert words in health.reason
