"""Broken inputs that once gave a confident answer, and a sound one that must still earn it."""

import json
import time
from dataclasses import replace

import numpy as np
import pytest
import xarray

from hfr_desk import Deployment
from hfr_desk.cli.main import main
from hfr_desk.core.cautions import Caution, Severity, verdict, worst_first
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import make_map
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.formats.wind.source import WindSource
from tests import oceans
from tests.records import read_layer


def doubts(result):
    return {each.code for each in result.cautions if each.severity != Severity.NOTE}


def as_if_real(folder, hours, start=oceans.START):
    """The small simulated deployment's files for those hours, without their mark."""
    for file in oceans.small(max(hours) + 1).files():
        if (hour := round((file.time - oceans.START) / HOUR)) in hours:
            write_lluv(replace(file, time=start + hour * HOUR, simulated=False), folder)
    return folder


def totals(path, hours, hole=False):
    """0.3 m/s toward the east on a 3 km grid in the South Atlantic."""
    lat, lon = -40 + 0.027 * np.arange(-10, 10), -30 + 0.035 * np.arange(-10, 10)
    u = np.full((len(hours), 20, 20), 0.3)
    if hole:
        u[:, 8:13, 9:16] = np.nan
    axes, named = ("time", "lat", "lon"), "surface_{}ward_sea_water_velocity".format
    xarray.Dataset(
        {
            "u": (axes, u, {"units": "m s-1", "standard_name": named("east")}),
            "v": (axes, 0 * u, {"units": "m s-1", "standard_name": named("north")}),
        },
        {
            "time": ("time", list(hours), {"units": "hours since 2023-03-04"}),
            "lat": ("lat", lat, {"units": "degrees_north"}),
            "lon": ("lon", lon, {"units": "degrees_east"}),
        },
    ).to_netcdf(path, engine="scipy")
    return Deployment(path, as_of=np.datetime64("2023-03-04") + np.timedelta64(hours[-1], "h"))


def test_the_verdict_is_the_worst_severity_and_recent_trouble_comes_first():
    note, old, new = (
        Caution("a", Severity.NOTE, ""),
        Caution("b", Severity.CAUTION, "", 1.0),
        Caution("c", Severity.CAUTION, "", 2.0),
    )
    worst = Caution("d", Severity.UNRELIABLE, "", 0.0)
    assert worst_first([note, old, new, worst, old]) == (worst, new, old, note)
    verdicts = [verdict(each) for each in ([], [note], [note, old], [old, worst])]
    assert verdicts == ["good", "good", "caution", "unreliable"]


def test_a_sound_deployment_with_a_wind_is_good(catalonia):
    as_of = parse_time("2023-03-04T12:00")
    settings = Settings(wind=WindSource("NW 10 kn"))
    snapshot = catalonia.updated(catalonia.inventory.roots, settings, as_of)
    drift = make_drift(snapshot, DriftRequest(Release("", 42.1, 3.55, as_of, kind="oil")))
    assert (drift.trust, doubts(drift)) == ("good", set())


@pytest.mark.parametrize(("age", "trust"), [(2, None), (5, "caution"), (30, "unreliable")])
def test_data_grow_stale_by_the_clock_unless_a_time_was_asked_for(tmp_path, age, trust):
    snapshot = Snapshot().updated([as_if_real(tmp_path, range(3))], Settings())
    clock = snapshot.now + age * HOUR
    for make in (make_map, make_forecast):
        stale = [c.severity for c in make(snapshot, clock=clock).cautions if c.code == "stale-data"]
        assert stale == ([trust] if trust else [])
        assert "stale-data" not in doubts(make(snapshot.at(snapshot.now), clock=clock))


def test_old_data_are_called_stale_in_words_json_and_shapefiles(tmp_path, capsys):
    folder, out = as_if_real(tmp_path, range(3)), tmp_path / "drift.zip"
    words = ["drift", str(folder), "--at", "42.1,3.3", "--particles", "100", "--out", str(out)]
    assert main([*words, "--json"]) == 0
    (result,) = json.loads(capsys.readouterr().out)
    assert (result["trust"], result["cautions"][0]["code"]) == ("unreliable", "stale-data")
    for layer in ("best_track", "search_area"):
        assert "STALE" in read_layer(out, layer)[2]["Warnings"][0]
    assert main(words) == 0
    assert "UNRELIABLE (stale-data" in capsys.readouterr().out


def test_files_from_the_future_do_not_become_now(tmp_path):
    last = time.time() // HOUR * HOUR
    folder = as_if_real(tmp_path, [0, 1, 2, 8, 9], last - 2 * HOUR)
    field = make_forecast(Snapshot().updated([folder], Settings()))
    assert field.times[0] == last
    assert doubts(field) >= {"clock"} and "stale-data" not in doubts(field)


def test_hours_on_both_sides_of_an_outage_are_a_short_history(tmp_path):
    snapshot = Snapshot().updated([as_if_real(tmp_path, [0, 1, 2, 27, 28])], Settings())
    assert "short-history" in doubts(make_forecast(snapshot))


@pytest.mark.parametrize("run", [{"backward": True}, {"time": "2023-03-04T12:00"}])
def test_a_track_through_an_outage_says_so(tmp_path, run):
    hours = [hour for hour in range(25) if not 14 < hour < 22]
    drift = totals(tmp_path / "gap.nc", hours).drift(lat=-40, lon=-30.1, particles=100, **run)
    (gap,) = (each for each in drift.cautions if each.code == "data-gap")
    assert "did not measure 7 h" in gap.text and drift.trust != "good"


@pytest.mark.parametrize("hole", [False, True])
def test_a_track_through_water_that_is_never_measured_says_so(tmp_path, hole):
    drift = totals(tmp_path / "a.nc", range(14), hole).drift(lat=-40, lon=-30.0, particles=100)
    assert doubts(drift) == ({"poor-view"} if hole else set())


@pytest.mark.parametrize(("kind", "unused"), [(None, True), ("oil", False)])
def test_a_slick_that_ignores_the_given_wind_says_how_to_make_it_oil(small, kind, unused):
    slick = [(42.1, 3.3), (42.1, 3.31), (42.11, 3.31)]
    drift = Deployment(small).drift(area=slick, wind="N 15 kn", object=kind, particles=100)
    said = [each.text for each in drift.cautions if each.code == "wind-unused"]
    assert ["--object oil" in text for text in said] == [True] * unused
    assert ("wind-unused" in doubts(drift)) == unused
