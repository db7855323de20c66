import json
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import shapely
import xarray as xr

import hfr_desk
from hfr_desk.cli import commands
from hfr_desk.core.geodesy import area
from hfr_desk.core.releases import Release
from hfr_desk.deployment.log import log_path
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.geometry.gshhg import world_coastline
from hfr_desk.project.project import Project, save_project
from tests import oceans
from tests.records import read_currents, read_layer

AT_SEA = ["--lat", "42.1", "--lon", "3.3"]


def test_drift_writes_shapefiles_that_gdal_reads(run, small):
    printed = run(
        "drift", small, *AT_SEA, "--particles", 300, "--name", "Sørøya <b>", "--out", "a.ZIP"
    )
    assert "In 12 h: " in printed.out
    with zipfile.ZipFile("a.ZIP") as archive:
        names, account = set(archive.namelist()), archive.read("README.txt").decode()
    layers, endings = (
        ("best_track", "particles", "search_area", "shoreline_impact", "release"),
        ("shp", "shx", "dbf", "prj", "cpg", "qml"),
    )
    assert names == {f"{layer}.{ending}" for layer in layers for ending in endings} | {"README.txt"}
    assert all(
        words in account
        for words in ("SIMULATED", "6 h of history", "Q202 speed", "Expected error")
    )
    crs, (track,), fields = read_layer("a.ZIP", "best_track")
    assert (crs, track.coords[0], fields["Name"][0]) == ("EPSG:4326", (3.3, 42.1), "Sørøya <b>")
    _, points, particles = read_layer("a.ZIP", "particles")
    assert len(points) == 13 * 300
    assert not world_coastline((2, 41, 5, 43)).on_land(*shapely.get_coordinates(points).T).any()
    _, areas, fields = read_layer("a.ZIP", "search_area")
    assert sorted(zip(fields["Hour"], fields["Prob"], strict=True)) == [
        (h, p) for h in range(1, 13) for p in (50, 90)
    ]
    for shape, time, chance, size in zip(
        areas, fields["Time"], fields["Prob"], fields["Area_km2"], strict=True
    ):
        assert shape.is_valid
        assert area(shape) / 1e6 == pytest.approx(size, abs=1e-3)
        assert shapely.intersects(shape, points[particles["Time"] == time]).mean() == pytest.approx(
            chance / 100, abs=0.06
        )


def test_the_forecast_follows_the_netcdf_contract(run, small):
    run(
        "forecast",
        small,
        "--as-of",
        "2021-06-01T06:30+02:00",
        "--hours",
        3,
        "--qc-speed-fail",
        180,
        "--out",
        "f.nc",
    )
    with xr.open_dataset("f.nc") as dataset:
        assert [str(t)[11:16] for t in dataset.time.values] == ["04:30", "05:30", "06:30", "07:30"]
        assert dataset.water_u.dims == dataset.water_v_error.dims == ("time", "lat", "lon")
        assert dataset.water_v.standard_name == "surface_northward_sea_water_velocity"
        assert (np.diff(dataset.lat) > 0).all() and (np.diff(dataset.lon) > 0).all()
        land = world_coastline((2, 41, 5, 43)).on_land(*np.meshgrid(dataset.lon, dataset.lat))
        assert land.any() and np.isnan(dataset.water_u.values[:, land]).all()
        assert dataset.grid_type == "REGULAR"
        assert "SIMULATED" in dataset.title
        assert "Q202 speed, fail: 180 cm/s" in dataset.quality_control


@pytest.mark.parametrize(
    ("method", "measure"),
    [("oi", "uncertainty_index"), ("oma", "uncertainty_index"), ("uwls", "gdop"), ("wls", "gdop")],
)
def test_every_method_maps_the_chosen_time(run, small, method, measure):
    run("map", small, "--method", method, "--time", "2021-06-01T02:00", "--out", "m.nc")
    values, _ = read_currents("m.nc")
    assert values["time"].tolist() == [oceans.START + 7200]
    assert np.array_equal(np.isfinite(values[measure]), np.isfinite(values["water_u"]))
    assert -0.1 < np.nanmean(values["water_v"]) < 0.02


def test_a_bad_file_is_reported_and_stops_nothing(run, small, tmp_path):
    shutil.copytree(small, "in")
    (tmp_path / "in" / "broken.ruv").write_bytes(bytes(range(256)))
    before = {path: path.read_bytes() for path in (tmp_path / "in").iterdir()}
    assert "broken.ruv: It is neither LLUV" in run("map", "in", "--out", "in/m.nc").err
    run("map", "in", "--out", "in/m.nc")
    reports = json.loads(run("inspect", "in", "--json").out)
    assert [report["status"] for report in reports] == ["ok"] * 12 + ["unreadable", "ignored"]
    assert list(reports[0]) == ["path", "site", "time", "rows", "kept", "status", "problems"]
    assert (reports[0]["site"], reports[0]["time"]) == ("MEDA", "2021-06-01T00:00:00Z")
    assert reports[0]["rows"] > reports[0]["kept"] > 100
    assert "ROSA at 42.2380°N 3.2400°E: OK." in run("inspect", "in").out
    assert all(path.read_bytes() == content for path, content in before.items())


def test_skill_reports_every_measure_for_every_model(run, small):
    report = json.loads(run("skill", small, "--json").out)
    assert (len(report["origins"]), list(report["models"])) == (
        3,
        ["stps", "persistence", "barrick"],
    )
    ours = report["models"]["stps"]
    assert 4 < ours["radial_rms_cm_s"][0] < 12
    assert ours["separation_km"][0] < ours["separation_km"][2]
    assert ours["separation_km"][3] is None
    assert "ill-conditioned" in report["models"]["barrick"]["refused"]
    assert report["modes"][0]["energy_cm2_s2"] > report["modes"][-1]["energy_cm2_s2"]
    assert "Later tracks in the 90% area" in run("skill", small, "--start", "2021-06-01T04:00").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("drift {} --lat 42.1 --lon 3.0 --out a.zip", "is on land"),
        ("drift {} --lat 42.1 --lon 4.5 --out a.zip", "outside radar coverage"),
        ("drift {} --lat 142 --lon 3 --out a.zip", "not a latitude"),
        ("drift {} --lat 42.1 --out a.zip", "both --lat and --lon"),
        ("drift {} --lat 42.1 --lon 3.3 --particles 1e9 --out a.zip", "from 1 to 100,000"),
        ("drift {} --lat 42.1 --lon 3.3 --out a.doc", "end the name with .zip"),
        ("forecast {} --hours nan --out a.nc", "from 1 to 48 h"),
        ("forecast {} --as-of 2020-01-01 --out a.nc", "first file is from 2021-06-01"),
        ("forecast {} --as-of 2021-07-01 --out a.nc", "too old to forecast from"),
        ("forecast {} --as-of yesterday --out a.nc", "not a time"),
        ("map {} --time 2021-06-02T00:00 --out a.nc", "nearest are at 2021-06-01 05:00"),
        ("map {} --out nowhere/a.nc", "folder does not exist"),
        ("map {} --exclude-site ROSE --out a.nc", "The sites are MEDA, ROSA"),
        ("map {} --coastline nothing.shp --out a.nc", "nothing.shp cannot be opened"),
        ("map {} --method magic --out a.nc", "invalid choice"),
        ("map {} --method uwls --exclude-site ROSA --out a.nc", "two sites"),
        ("map . --out a.nc", "No radar files in"),
        ("map missing --out a.nc", "missing does not exist"),
        ("forcast", "neither a command"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(run, small, tmp_path, words, cause):
    printed = run(*(word.format(small) for word in words.split()), status=2)
    assert cause in printed.err
    assert (printed.err.count("\n"), printed.out, list(tmp_path.iterdir())) == (1, "", [])


def test_an_unexpected_error_goes_to_the_log(run, small, monkeypatch):
    monkeypatch.setattr(commands, "run", lambda _: 1 / 0)
    assert str(log_path()) in run("inspect", small, status=1).err
    assert "ZeroDivisionError" in log_path().read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_shows_the_command_line_equivalent(run, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert "hfr-desk drift --demo --lat" in run("--demo", status=2).err


def test_a_project_supplies_inputs_settings_and_releases(run, small, tmp_path):
    releases = tuple(
        Release(name, 42.1, lon, oceans.START + 5 * 3600) for name, lon in (("A", 3.3), ("B", 3.35))
    )
    save_project(
        Project((small,), Settings().with_options({"particles": 7}), releases),
        tmp_path / "p.hfrdesk",
    )
    run("drift", "p.hfrdesk", "--hours", 2, "--out", "a.zip")
    assert read_layer("a.zip", "best_track")[2]["Name"].tolist() == ["A", "B"]
    assert len(read_layer("a.zip", "particles")[1]) == 2 * 7 * 3


def test_a_drift_across_180_degrees_is_cut_at_the_meridian(run, tmp_path):
    scenario = oceans.straight_coast([oceans.Stream(0.4, 80)], 2, (-40.0, 179.8))
    scenario.write(tmp_path / "in")
    coast = oceans.write_coast(scenario, tmp_path / "land.json")
    run("drift", "in", "--coastline", coast, "--lat", "-40", "--lon", "179.97", "--out", "a.zip")
    for layer in ("best_track", "search_area"):
        west, _, east, _ = shapely.bounds(shapely.get_parts(read_layer("a.zip", layer)[1])).T
        assert (west.min(), east.max()) == (-180, 180)
        assert (east - west).max() < 1


def test_the_python_api_gives_what_the_command_line_does_and_loads_no_qt(run, small):
    assert hfr_desk.__all__ == ["Deployment", "HfrError"]
    run("drift", small, *AT_SEA, "--seed", 3, "--particles", 20, "--out", "cli.zip")
    script = (
        "import sys, hfr_desk, hfr_desk.cli.main\n"
        "radars = hfr_desk.Deployment(sys.argv[1], settings={'seed': 3, 'particles': 20})\n"
        "radars.save_map('m.nc', 'oi'); radars.save_forecast('f.nc')\n"
        "assert radars.save_drift('api.zip', 42.1, 3.3).startswith('In 12 h')\n"
        "assert 'PySide6' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, small], check=True)
    ours, theirs = (
        shapely.get_coordinates(read_layer(name, "particles")[1]) for name in ("cli.zip", "api.zip")
    )
    assert ours == pytest.approx(theirs, abs=1e-4)
    assert len(read_currents("f.nc")[0]["time"]) == 13
