"""Files as they come in the field: late, cut, replaced, doubled, and from drives that vanish."""

import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.times import DAY, HOUR, MINUTE
from hfr_desk.deployment import inventory, mode_cache
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import make_forecast, prepare_next_hour
from hfr_desk.deployment.maps import MapRequest, forecast_area, make_map
from hfr_desk.deployment.settings import ExcludedSpan, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import file_reports, site_states
from hfr_desk.forecast import forecasting
from hfr_desk.formats.radar.lluv_writer import lluv_text, write_lluv
from hfr_desk.mapping import area, maps
from hfr_desk.quality import screening
from hfr_desk.simulation.radar import observe
from tests import oceans
from tests.deployment.counting import count_calls
from tests.fingerprints import fingerprint


@pytest.fixture
def folder(small, tmp_path):
    return shutil.copytree(small, tmp_path / "radials")


def look(folder, before=None, settings=None):
    return (before or Snapshot()).updated([folder], settings or Settings())


def statuses(snapshot):
    return [entry.status for entry in snapshot.entries if entry.status != "ok"]


def afresh(folder):
    CACHE.clear()
    return look(folder)


def test_a_new_file_costs_only_its_own_work_and_gives_what_a_fresh_start_would(
    tmp_path, monkeypatch
):
    *earlier, last = oceans.small(14).files()
    for file in earlier:
        write_lluv(file, tmp_path)
    snapshot = afresh(tmp_path)
    make_forecast(snapshot)
    assert look(tmp_path, snapshot) is snapshot
    steps = [
        (inventory, "read_file"),
        (screening, "check"),
        (maps, "fit_radials"),
    ]
    calls = [count_calls(monkeypatch, *step) for step in (*steps, (area, "find_domain"))]
    write_lluv(last, tmp_path)
    updated = make_forecast(look(tmp_path, snapshot))
    assert list(map(len, calls)) == [1, 1, 1, 0]
    assert np.array_equal(
        updated.velocity, make_forecast(afresh(tmp_path)).velocity, equal_nan=True
    )


def test_the_order_of_arrival_does_not_matter(small, tmp_path):
    paths, snapshot = sorted(small.iterdir()), None
    for number in np.random.default_rng(0).permutation(len(paths)):
        shutil.copy(paths[number], tmp_path)
        snapshot = look(tmp_path, snapshot)
        if len(snapshot.files) == len(paths) - 2:
            make_forecast(snapshot)
    assert np.array_equal(
        make_forecast(snapshot).velocity, make_forecast(afresh(small)).velocity, equal_nan=True
    )


def test_a_half_written_file_waits_and_a_replaced_one_takes_over_when_whole(folder):
    file = oceans.small(7).files()[-1]
    text, path = lluv_text(file), folder / "new.ruv"
    path.write_text(text[:4000])
    waiting = look(folder)
    assert (statuses(waiting), waiting.now) == (["incomplete"], file.time - HOUR)
    path.write_text(text)
    whole = look(folder, waiting)
    assert (statuses(whole), whole.now) == ([], file.time)
    other = lluv_text(file.select(np.arange(len(file)) % 9 > 0))
    path.write_text(other[:4000])
    during = look(folder, whole)
    assert fingerprint(during.files[-1]) == fingerprint(whole.files[-1])
    path.write_text(other)
    assert len(look(folder, during).files[-1]) < len(whole.files[-1])


@pytest.mark.parametrize("hours", [[0], [3], [5], range(6)])
def test_hours_without_a_vector_are_valid_and_stop_nothing(folder, hours):
    for file in oceans.small().files():
        if (file.time - oceans.START) / HOUR in hours:
            write_lluv(file.select(np.zeros(len(file), bool)), folder)
    snapshot = look(folder)
    assert statuses(snapshot) == ["empty"] * 2 * len(hours)
    assert [report["rows"] for report in file_reports(snapshot.entries)].count(0) == 2 * len(hours)
    assert (site_states(snapshot, None)[0].state.value == "Fault") == (5 in hours)
    if len(hours) == 6:
        with pytest.raises(HfrError, match="no usable vector"):
            make_forecast(snapshot)
    else:
        assert "(5 hourly maps)" in make_forecast(snapshot).notes["data_history"]


def test_one_observation_is_used_once_and_the_measured_pattern_first(folder):
    file = oceans.small().files()[-1]
    write_lluv(replace(file, pattern="ideal"), folder)
    shutil.copy(sorted(folder.glob("RDLm*"))[0], folder / "Copy of it.RUV")
    snapshot = look(folder)
    assert (statuses(snapshot), len(snapshot.files)) == (["duplicate"] * 2, 12)
    assert {each.pattern for each in snapshot.files} == {"measured"}
    ideal = look(folder, snapshot, Settings().with_options({"pattern": "ideal"}))
    assert [each.pattern for each in ideal.files].count("ideal") == 1


@pytest.mark.parametrize("mount_point_stays", [False, True])
def test_a_folder_that_vanishes_loses_nothing_and_is_taken_up_again(folder, mount_point_stays):
    snapshot, away = look(folder), folder.rename(folder.with_name("away"))
    if mount_point_stays:
        folder.mkdir()
    gone = look(folder, snapshot)
    assert (gone.inventory.missing, len(gone.files)) == ((folder,), 12)
    write_lluv(oceans.small(7).files()[-1], away)
    shutil.copytree(away, folder, dirs_exist_ok=True)
    back = look(folder, gone)
    assert (back.inventory.missing, len(back.files)) == ((), 13)


def test_a_site_that_joins_moves_or_dies(folder):
    before, scenario = look(folder), oceans.small(9)
    joiner = replace(scenario.radars[1], name="BEGU", lat=41.95, lon=3.235)
    mover = replace(scenario.radars[1], lat=42.04, lon=3.2)
    for radar in (joiner, mover):
        for file in list(observe(radar, scenario.ocean, 9))[6:]:
            write_lluv(file, folder)
    after = look(folder, before)
    assert (
        forecast_area(after).domain.water.bounds[1]
        < forecast_area(before).domain.water.bounds[1] - 0.05
    )
    reasons = {each.site.name: each.reason for each in site_states(after, None)}
    assert reasons["BEGU"] == "Reporting every 1 h."
    assert "moved" in reasons["MEDA"]
    assert "silent for 3 h" in reasons["ROSA"]
    assert "ROSA has given nothing usable for 3 h" in make_forecast(after).notes["warnings"]


def test_mixed_cadences_and_stamps_off_the_hour(tmp_path):
    scenario = oceans.small()
    late = replace(scenario.ocean, start=oceans.START + 7 * MINUTE)
    for file in (
        *observe(scenario.radars[0], scenario.ocean, 4),
        *observe(scenario.radars[1], late, 4, 0, 20 * MINUTE),
    ):
        write_lluv(file, tmp_path)
    snapshot = look(tmp_path)
    assert snapshot.now == oceans.START + 3 * HOUR + 47 * MINUTE
    assert make_map(snapshot, MapRequest("uwls")).notes["sites"].count("(to") == 2
    assert {each.state.value for each in site_states(snapshot, None)} == {"OK"}
    field = make_forecast(snapshot)
    truth = field.grid.spread(late.velocity(*field.grid.nodes, snapshot.now))
    assert np.nanmedian(np.abs(field.masked(field.velocity)[0] - truth)) < 0.03


def test_a_wrong_clock_or_another_coast_does_not_take_over(folder):
    file = oceans.small().files()[-1]
    write_lluv(replace(file, time=file.time + 36500 * DAY), folder)
    write_lluv(replace(file, time=file.time - 30 * DAY), folder)
    snapshot = look(folder)
    assert (statuses(snapshot), snapshot.now) == (["future"], file.time)
    assert "6 hourly maps" in make_forecast(snapshot).notes["data_history"]
    write_lluv(oceans.tidal(6).files()[-1], folder)
    with pytest.raises(HfrError, match="one coast at a time"):
        make_forecast(look(folder))


def test_exclusions_and_shifts_take_effect_and_are_recorded(small):
    ring = ((3.3, 42.1), (3.4, 42.1), (3.4, 42.2), (3.3, 42.2))
    settings = Settings().corrected(
        excluded_sites=("ROSA",),
        excluded_spans=(ExcludedSpan.hour("", oceans.START + HOUR),),
        excluded_areas=(ring,),
        time_shifts=(("MEDA", 10 * MINUTE),),
    )
    snapshot = look(small, settings=settings)
    assert [(f.time - oceans.START) / MINUTE for f in snapshot.files] == [10, 130, 190, 250, 310]
    vectors = snapshot.files[0].vectors
    assert not ((np.abs(vectors.lon - 3.35) < 0.05) & (np.abs(vectors.lat - 42.15) < 0.05)).any()
    assert make_map(snapshot, MapRequest("oi")).notes["corrections"].count("excluded") == 3


def test_a_release_in_the_past_goes_through_the_observed_currents(small):
    snapshot, ocean = look(small), oceans.small().ocean
    start = oceans.START + 40 * MINUTE
    drift = make_drift(snapshot, DriftRequest(Release("", 42.15, 3.4, start)))
    assert drift.particles.times[[0, 1, -1]].tolist() == [
        start,
        oceans.START + HOUR,
        snapshot.now + 12 * HOUR,
    ]
    lon, lat = np.array([3.4]), np.array([42.15])
    for time in np.arange(start, snapshot.now, MINUTE):
        ((u, v),) = ocean.velocity(lon, lat, time)
        lon, lat = lon + u * MINUTE / 82.6e3, lat + v * MINUTE / 111.1e3
    now = np.searchsorted(drift.best_track.times, snapshot.now)
    assert (
        np.hypot(
            82.6 * (drift.best_track.lon[now] - lon), 111.1 * (drift.best_track.lat[now] - lat)
        )
        < 0.5
    )
    with pytest.raises(HfrError, match="Release later"):
        make_drift(snapshot, DriftRequest(Release("", 42.15, 3.4, oceans.START - HOUR)))


def test_modes_are_cached_and_a_damaged_or_unwritable_cache_is_no_harm(
    small, tmp_path, monkeypatch
):
    monkeypatch.setenv("HFR_DESK_HOME", str(tmp_path))
    computed = count_calls(monkeypatch, mode_cache, "compute_modes")
    first = make_map(afresh(small)).velocity
    (cached,) = tmp_path.rglob("*.npz")
    whole = cached.read_bytes()
    for content, count in (
        (whole, 1),
        (whole[:9000] + b"damage" + whole[9006:], 2),
        (whole[:99], 3),
    ):
        cached.write_bytes(content)
        assert np.array_equal(make_map(afresh(small)).velocity, first, equal_nan=True)
        assert len(computed) == count
    monkeypatch.setenv("HFR_DESK_HOME", os.fspath(cached))
    assert np.array_equal(make_map(afresh(small)).velocity, first, equal_nan=True)


def test_a_folder_that_drops_its_oldest_hour_has_the_next_one_prepared(tmp_path, monkeypatch):
    files, snapshot = oceans.small(16).files(), None

    def roll(first):
        for path in tmp_path.iterdir():
            if int(path.stem[-4:-2]) < first:
                path.unlink()
        for file in files[2 * (first + 13 if first else 0) : 2 * (first + 14)]:
            write_lluv(file, tmp_path)
        return look(tmp_path, snapshot)

    snapshot = roll(0)
    assert snapshot.foreseen().files == snapshot.files
    snapshot = roll(1)
    prepare_next_hour(snapshot, silent, snapshot.now - 3 * HOUR)
    steps = (area, "find_domain"), (forecasting, "learn_terms"), (maps, "fit_radials")
    calls = [count_calls(monkeypatch, *step) for step in steps]
    prepared = make_forecast(roll(2))
    assert list(map(len, calls)) == [0, 0, 1]
    fresh = make_forecast(afresh(tmp_path))
    assert np.array_equal(prepared.velocity, fresh.velocity, equal_nan=True)


def test_a_drift_from_the_past_shares_the_map_s_forecast(folder, monkeypatch):
    snapshot, calls = afresh(folder), count_calls(monkeypatch, forecasting, "calibrate")
    make_forecast(snapshot)
    make_drift(snapshot, DriftRequest(Release("", 42.15, 3.4, snapshot.now - 2 * HOUR)))
    assert len(calls) == 1
