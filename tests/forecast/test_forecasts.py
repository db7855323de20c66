"""Forecasts from files: against simulated truth, against later radials, and in their own words."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import Seen
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.simulation.ocean import WindChange
from tests import oceans
from tests.benchmarks import real_skill
from tests.benchmarks.simulated_skill import against_truth


@pytest.fixture(scope="module")
def stormy(tmp_path_factory):
    """Twenty hours with a three-hour gap, and a change of wind after seventeen."""
    scenario = oceans.small(20, silent_hours=(5, 6, 7))
    flows = [*scenario.ocean.flows, WindChange(17, 0.3, 90, 42.1)]
    scenario = replace(scenario, ocean=replace(scenario.ocean, flows=flows))
    return oceans.opened(scenario, tmp_path_factory.mktemp("stormy"), own_coast=False)


def after(snapshot, hours):
    return snapshot.at(oceans.START + hours * HOUR)


@pytest.mark.parametrize(("ocean", "ratio"), [(oceans.tidal, 0.4), (oceans.boundary_current, 1.0)])
def test_half_a_day_beats_persistence_against_the_truth(ocean, ratio, tmp_path):
    scenario = ocean(12)
    snapshot = oceans.opened(scenario, tmp_path)
    (ours, persistence), check = against_truth(snapshot, scenario.ocean, snapshot.now)
    assert np.sqrt(ours / persistence) < ratio
    assert np.nanmean(check.held[1]) > 0.8


def test_a_steady_current_is_held(tmp_path):
    scenario = oceans.straight_coast([oceans.Stream(0.3, 0)], 13, noise=0.02)
    field = make_forecast(oceans.opened(scenario, tmp_path))
    assert np.nanmean(field.velocity[12, ..., 1]) == pytest.approx(0.3, rel=0.07)


@pytest.mark.parametrize(("ocean", "ratio"), [(oceans.tide_free, 0.95), (oceans.strong_current, 1)])
def test_smooth_tide_free_currents_are_forecast_better_than_by_persistence(ocean, ratio, tmp_path):
    scenario = ocean(18)
    snapshot = oceans.opened(scenario, tmp_path)
    (ours, persistence), _ = against_truth(snapshot, scenario.ocean, snapshot.now)
    assert np.sqrt(ours / persistence) < ratio


@pytest.mark.parametrize(("ocean", "ratio"), [(oceans.strong_current, 1), (oceans.wandering, 1.03)])
def test_smooth_totals_of_a_strong_current_lose_nothing_to_persistence(ocean, ratio, tmp_path):
    """For a random walk persistence is the best forecast there is, so a near tie is the aim."""
    scenario = ocean(25)
    snapshot = oceans.opened_as_totals(scenario, tmp_path)
    squares = [against_truth(snapshot, scenario.ocean, snapshot.now - h * HOUR)[0] for h in (0, 12)]
    assert np.sqrt(np.divide(*np.sum(squares, axis=0))) < ratio


@pytest.mark.parametrize(("folder", "origin"), [("liguria", "2022"), ("biscay", "2018")])
def test_real_forecasts_beat_the_yardstick(data, folder, origin, tmp_path):
    record = real_skill.Record(folder, f"{origin}-09-01T11:00")
    rms, share, checks = real_skill.measure(record, tmp_path / folder)
    assert share > 0.6
    assert rms["ours"] < rms["yardstick"]
    assert rms["ours"] < 0.89 * rms["persistence"]
    assert real_skill.held(checks["own"]).min() > 85


def test_it_works_from_the_first_map_and_says_what_it_stands_on(stormy):
    first, later = make_forecast(after(stormy, 0)), make_forecast(after(stormy, 16))
    assert first.notes["data_history"] == "Stands on a single map."
    assert "not been checked" in first.notes["expected_error"]
    assert "too short" in first.notes["warnings"]
    assert later.notes["data_history"] == "Stands on 17 h of history (14 hourly maps)."
    assert later.notes["expected_error"].startswith("Typical")
    assert later.notes["warnings"] == ""
    assert np.isfinite(first.velocity[:, first.grid.covered]).all()
    assert np.nanmedian(first.covariance[6, ..., 0]) > 2 * np.nanmedian(later.covariance[6, ..., 0])


def test_errors_grow_with_the_lead_in_a_gap_and_where_radars_see_poorly(stormy):
    field = make_forecast(after(stormy, 16))
    variance = field.covariance[..., :2].sum(axis=-1)
    well, poorly = (
        field.grid.covered & (field.seen[0] == s) for s in (Seen.WELL, Seen.ONE_DIRECTION)
    )
    assert variance[0, well].mean() < variance[12, well].mean()
    assert variance[0, well].mean() < variance[0, poorly].mean()
    before, inside = make_forecast(after(stormy, 4)), make_forecast(after(stormy, 7))
    assert inside.times[0] == oceans.START + 7 * HOUR
    assert np.nanmean(inside.covariance[0, ..., 0]) > np.nanmean(before.covariance[0, ..., 0])
    assert "3 h older" in inside.notes["warnings"]


def test_a_wind_shift_is_warned_of(stormy):
    assert "The wind may have shifted" in make_forecast(stormy).notes["warnings"]


def test_nothing_after_the_as_of_time_changes_a_forecast(stormy, tmp_path, monkeypatch):
    as_of = oceans.START + 11 * HOUR
    make_forecast(stormy)  # Whatever the whole record leaves in the caches must not leak either.
    expected = make_forecast(stormy.at(as_of))
    monkeypatch.setenv("HFR_DESK_HOME", str(tmp_path / "home"))
    for entry in stormy.entries:
        if entry.file.time <= as_of:
            shutil.copy(entry.label, tmp_path)
    only_past = make_forecast(Snapshot().updated([tmp_path], Settings(), as_of))
    for file in oceans.small(15, reach=60e3, noise=0.3).files()[-6:]:
        write_lluv(file, tmp_path)
        write_lluv(replace(file, site=replace(file.site, name="LATE", lat=41.0)), tmp_path)
    other_future = make_forecast(Snapshot().updated([tmp_path], Settings(), as_of))
    for field in (only_past, other_future):
        assert np.array_equal(field.velocity, expected.velocity, equal_nan=True)
        assert np.array_equal(field.covariance, expected.covariance, equal_nan=True)
        assert field.notes == expected.notes


def test_the_other_models(stormy):
    def forecast(hours, **options):
        changed = replace(stormy, settings=Settings().with_options(options))
        return make_forecast(after(changed, hours))

    ours, held, paper = (forecast(16, model=model) for model in ("stps", "persistence", "barrick"))
    assert np.array_equal(held.velocity[12], ours.velocity[0], equal_nan=True)
    assert np.nanmedian(np.abs(paper.velocity[6] - ours.velocity[6])) < 0.04
    for option in ({"k": 1}, {"energy-percent": 50}, {"scale-km": 8}, {"terms": "constant"}):
        assert (
            np.nanmax(np.abs(forecast(16, model="barrick", **option).velocity - paper.velocity))
            > 0.01
        )
    for hours, terms in (
        (16, "constant,trend,diurnal,semidiurnal,inertial"),
        (1, "constant,semidiurnal"),
    ):
        with pytest.raises(HfrError, match="ill-conditioned"):
            forecast(hours, model="barrick", terms=terms)


def test_a_real_storm_s_onset_is_a_sudden_change_and_a_quiet_hour_is_not(data):
    def codes(origin):
        paths, _ = next(real_skill.Record("new-jersey", origin, histories=(20,)).forecasts())
        snapshot = Snapshot().updated(paths, Settings(), parse_time(origin))
        return [each.code for each in make_forecast(snapshot).cautions]

    assert "sudden-change" in codes("2018-03-02T14:00")
    assert "sudden-change" not in codes("2018-03-05T12:00")
