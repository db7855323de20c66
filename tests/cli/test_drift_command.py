import csv
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr

import hfr_desk
from hfr_desk.core.geodesy import course
from tests.records import read_layer

QUICK = ["--particles", 60, "--hours", 3]
AT_SEA = ["--at", "42°06′N 3°18′E", *QUICK]


def end_of(path):
    return read_layer(path, "best_track")[1][0].coords[-1]


def test_a_wind_typed_or_saved_by_a_spreadsheet_pushes_oil_and_not_water(run, small):
    rows = "".join(f"01.06.2021 {hour:02}:00;10,0;180\r\n" for hour in range(13))
    Path("vind.csv").write_text(f"Målt på kaia\r\n\r\nTime;Speed;Direction\r\n{rows}", "cp1252")
    run("drift", small, *AT_SEA, "--wind", "S 10 m/s", "--out", "water.zip")
    typed = run("drift", small, *AT_SEA, "--object", "oil", "--wind", "S 10 m/s", "--out", "a.zip")
    assert "Wind: 10.0 m/s from 180° during the run" in typed.out
    direction, _, metres = course(*end_of("water.zip"), *end_of("a.zip"))
    assert (np.cos(np.radians(direction)), metres) == pytest.approx((1, 3240), rel=0.2)
    loading = ["drift", small, *AT_SEA, "--object", "oil", "--wind", "vind.csv", "--out", "b.zip"]
    loading += ["--date-order", "day-first"]
    assert "--wind-unit" in run(*loading, status=2).err
    run(*loading, "--wind-unit", "m/s")
    assert end_of("b.zip") == pytest.approx(end_of("a.zip"), abs=1e-4)


def test_oil_without_wind_says_so_in_every_export(run, small):
    endings = ("geojson", "gpx", "csv", "nc", "kmz", "zip", "png", "pdf")
    outs = [word for ending in endings for word in ("--out", f"a.{ending}")]
    assert "NO WIND" in run("drift", small, *AT_SEA, "--object", "oil", *outs).err
    for ending in endings[:4]:
        assert b"NO WIND" in Path(f"a.{ending}").read_bytes()
    for ending in endings[4:6]:
        with zipfile.ZipFile(f"a.{ending}") as archive:
            assert any(b"NO WIND" in archive.read(name) for name in archive.namelist())
    assert [Path(f"a.{each}").read_bytes()[1:4] for each in endings[6:]] == [b"PNG", b"PDF"]


def test_a_slick_from_a_file_its_threat_and_a_drifter(run, small):
    slick = shapely.box(3.14, 42.16, 3.17, 42.19)
    Path("slick.geojson").write_text(shapely.to_geojson(slick))
    Path("d.csv").write_text("time,lat,lon\n2021-06-01T06:00Z,42.17,3.15\n")
    words = ["drift", small, "--outline", "slick.geojson", *QUICK, "--object", "oil"]
    words += ["--wind", "E 25 kn", "--place", "Farm=42.17,3.13", "--drifters", "d.csv"]
    (result,) = json.loads(run(*words, "--out", "a.nc", "--json").out)
    assert sum(each["chance"] for each in result["shore"]) > 0.5
    assert result["places"][0]["earliest"] <= result["places"][0]["likely"]
    assert [row["time"] for row in result["drifters"][0]["scores"]] == ["2021-06-01T06:00:00Z"]
    printed = run(*words, "--out", "a.csv", "--units", "nautical", "--local-time", "+2").out
    assert all(text in printed for text in (" NM² at ", "(07:00 local)", "25 kn", "\nFarm "))
    assert "is one of the input files" in run(*words, "--out", "d.csv", status=2).err


def test_no_export_calls_a_place_outside_coverage_safe(run, small):
    outs = [
        word for end in ("zip", "geojson", "csv", "nc", "gpx") for word in ("--out", f"a.{end}")
    ]
    assert "not known" in run("drift", small, *AT_SEA, "--place", "Far=43.0,5.0", *outs).out
    assert np.isnan(read_layer("a.zip", "places")[2]["Chance_pct"][0])
    features = (
        each["properties"] for each in json.loads(Path("a.geojson").read_text())["features"]
    )
    assert [each["Chance_pct"] for each in features if each["Layer"] == "places"] == [None]
    with Path("a.csv").open(encoding="utf-8-sig") as rows:
        assert [row["Chance_pct"] for row in csv.DictReader(rows) if row["Place"]] == [""]
    with xr.open_dataset("a.nc") as tracks:
        assert np.isnan(tracks["place_chance"].item())
    assert "Not known" in Path("a.gpx").read_text("utf-8")


def test_a_backward_run_stops_where_the_currents_begin(run, small):
    printed = run(
        "drift", small, "--at", "42.1 3.3", "--particles", 20, "--backward", "--out", "a.zip"
    )
    assert "Traced back 5 h: " in printed.out
    assert "The trace ends at 2021-06-01 00:00 UTC" in printed.err


def test_a_source_along_a_line_and_a_restart_from_a_fix(run, small):
    line = ["--line", "42.1,3.3,42.12,3.35", "--time", "03:30", "--until", "06:00"]
    printed = run("drift", small, *line, *QUICK, "--out", "a.zip", "--hourly-files")
    assert "a line at 42.1100°N 3.3250°E from 2021-06-01 03:30 UTC until" in printed.out
    Path("d.csv").write_text(
        "id,time,lat,lon\n7,2021-06-01 02:00,42.1,3.3\n7,2021-06-01 04:20,42.11,3.31"
    )
    printed = run("drift", small, "--drifters", "d.csv", "--from-fix", *QUICK, "--out", "a.zip")
    assert "7, 42.1100°N 3.3100°E at 2021-06-01 04:20 UTC" in printed.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--at", "42,5,3"], "42.5"),
        (["--lat", "42.1"], "Give both --lat and --lon"),
        (["--area", "42.1,3.3,42.2,3.4,42.1,3.4,42.2,3.3"], "crosses itself"),
        ([*AT_SEA, "--wind", "gone.csv"], "gone.csv"),
        ([*AT_SEA, "--wind", "NW 15"], "no unit"),
        ([*AT_SEA, "--time", "04:20 local"], "--local-time"),
        ([*AT_SEA, "--downwind", "300"], "from 0 to 20 %"),
        ([*AT_SEA, "--object", "kayack"], "kayak"),
        ([*AT_SEA, "--oil", "olive"], "light-crude"),
        ([*AT_SEA, "--amount", "100"], "its unit"),
        ([*AT_SEA, "--amount", "1,500 t"], "two ways"),
        ([*AT_SEA, "--oil", "diesel", "--object", "raft"], "--object oil"),
        ([*AT_SEA, "--search-speed", "10"], "needs --sweep-width and --on-scene"),
        ([*AT_SEA, "--searched", "42,3,42.1,3,42.1,3.1"], "pod 60%"),
        ([*AT_SEA, "--searched", "42,3,42.1,3,42.2,3 from 05:00 to 06:00 pod 50"], "no size"),
    ],
)
def test_a_mistake_is_one_line(run, small, words, message):
    printed = run("drift", small, *words, "--out", "a.zip", status=2)
    assert message in printed.err
    assert printed.err.count("\n") == 1


def test_a_layer_and_classic_netcdf(run, small):
    run("map", small, "--layer", "vorticity", "--method", "oi", "--out", "v.nc")
    with xr.open_dataset("v.nc") as layer:
        assert float(abs(layer["vorticity"]).max()) > 1e-6
    run("map", small, "--method", "oi", "--netcdf3", "--out", "c.nc")
    assert Path("c.nc").read_bytes()[:3] == b"CDF"


def test_the_api_takes_a_wind_and_a_kind(small, tmp_path):
    radars = hfr_desk.Deployment(small, settings={"particles": 20, "hours": 3}, wind="W 40 kn")
    assert "to the east" in radars.save_drift(tmp_path / "a.gpx", 42.1, 3.3, kind="raft")


def test_an_oil_by_name_or_by_its_record_gives_a_budget_and_amounts_by_town(run, small, data):
    words = ["drift", small, "--at", "42.17 3.15", *QUICK, "--wind", "E 25 kn", "--out", "a.zip"]
    words += ["--amount", "600 bbl", "--water-temperature", 12]
    record = data / "reference" / "oils" / "GN00002.json"
    named, loaded = (
        json.loads(run(*words, "--oil", oil, "--json").out)[0] for oil in ("Diesel", record)
    )
    end = named["oil_budget"][-1]
    for key in ("evaporated_pct", "ashore_pct", "released_kg"):
        assert end[key] == pytest.approx(loaded["oil_budget"][-1][key], rel=0.02)
    assert min(end["evaporated_pct"], end["dispersed_pct"], end["ashore_pct"]) > 1
    ashore = sum(each["oil_kg"] for each in named["shore"])
    assert ashore == pytest.approx(end["released_kg"] * end["ashore_pct"] / 100, rel=0.01)
    assert f"ashore near {named['shore'][0]['near']}" in named["summary"]
    printed = run(*words, "--oil", "diesel", "--positions", "minutes").out
    assert "Release 1, 42°10.20'N 003°09.00'E at" in printed
    assert all(text in printed for text in ("% evaporated (", " barrels)", " Share "))


def test_a_search_is_planned_for_a_plotter_and_its_result_is_taken_back(run, small):
    words = ["drift", small, *AT_SEA, "--object", "fishing-vessel-1", "--wind", "N 10 kn", "--json"]
    unit = ["--search-speed", 10, "--sweep-width", "0.5 NM", "--on-scene", "90 min"]
    (first,) = json.loads(run(*words, *unit, "--search-start", "06:30", "--out", "a.gpx").out)
    plan = first["search_plan"]
    assert (plan["start"], plan["end"]) == ("2021-06-01T06:30:00Z", "2021-06-01T08:00:00Z")
    assert f'<rtept lat="{plan["route"][-1]["lat"]:.6f}"' in Path("a.gpx").read_text("utf-8")
    (second,) = json.loads(run(*words, "--searched", plan["searched"], "--out", "a.zip").out)
    assert second["searched_success"] == pytest.approx(plan["success"], abs=0.1)
    assert second["area_km2"] > first["area_km2"]
