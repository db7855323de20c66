"""The valid time, issuing and the Python API's data, on the small simulated deployment."""

import json
from datetime import datetime

import numpy as np
import pytest
import xarray

from hfr_desk import Deployment, HfrError
from hfr_desk.cli.main import main
from hfr_desk.project.project import Project, load_project, save_project
from hfr_desk.project.saver import Saver
from hfr_desk.project.store import open_project
from tests.oceans import SMALL_SEA
from tests.records import read_features

LAT, LON = SMALL_SEA
QUICK = {"lat": LAT, "lon": LON, "particles": 200, "hours": 4}
FLAGS = [f"--{name}={value}" for name, value in QUICK.items()]


@pytest.fixture(scope="module")
def sea(small):
    return Deployment(small, as_of=np.datetime64("2021-06-01T05:00"))


@pytest.fixture
def project(small, tmp_path):
    save_project(Project((small,)), path := tmp_path / "spill.hfrdesk")
    return path


def run(capsys, *words):
    status = main(list(map(str, words)))
    said = capsys.readouterr()
    return json.loads(said.out) if status == 0 else said.err


def layer(path, name):
    return [each for each in read_features(f"/vsizip/{path}") if each["layer"] == name]


def same_data(dataset, path):
    with xarray.open_dataset(path) as saved:
        xarray.testing.assert_allclose(saved, dataset)
        assert (saved.trust, saved.cautions) == (dataset.trust, dataset.cautions)


def test_maps_and_forecasts_are_the_datasets_that_are_saved(sea, tmp_path):
    sea.save_map(tmp_path / "map.nc", "oi", datetime.fromisoformat("2021-06-01T06:00+02:00"))
    same_data(sea.map("oi", np.datetime64("2021-06-01T04:00")), tmp_path / "map.nc")
    sea.save_forecast(tmp_path / "forecast.nc")
    same_data(forecast := sea.forecast(), tmp_path / "forecast.nc")
    assert "short-history" in [each["code"] for each in json.loads(forecast.cautions)]
    assert sea.forecast(hours=3).sizes["time"] == 4
    assert sea.map(time=forecast.time[0]).time.values[0] == forecast.time.values[0]


@pytest.mark.parametrize("command", ["map", "forecast"])
def test_currents_carry_the_verdict_in_the_json_and_the_shapefile(capsys, small, tmp_path, command):
    told = run(capsys, command, small, "--hours=1", "--json", "--out", tmp_path / "a.zip")
    point = layer(tmp_path / "a.zip", "currents")[0]
    warnings = " ".join(text for name, text in point.items() if "Warn" in name and text)
    assert point["Trust"] == told["trust"] != "good"
    assert warnings == " ".join(each["text"] for each in told["cautions"])
    assert "stale-data" in point["Codes"].split()


def test_oil_is_the_same_in_the_dataset_the_json_and_the_files(sea, tmp_path):
    result = sea.drift(**QUICK, oil="diesel", amount="10 t", wind="W 10 kn")
    result.save(tmp_path / "a.nc", tmp_path / "a.zip")
    same_data(dataset := result.to_xarray(), tmp_path / "a.nc")
    (told,) = result.to_json()
    last = told["oil_budget"][-1]
    held = 100 * (last["afloat_pct"] + last["ashore_pct"] + last["left_pct"])
    assert 0 < held < 10_000, "some has evaporated"
    assert float(dataset.mass[:, -1].sum()) == pytest.approx(held, rel=1e-3)
    particles = layer(tmp_path / "a.zip", "particles")
    assert sum(p["Mass"] for p in particles if p["Valid"]) == pytest.approx(held, rel=1e-3)
    assert (result.trust, [each.code for each in result.cautions]) == (
        told["trust"],
        [each["code"] for each in told["cautions"]],
    )
    assert all(each.text in str(result) for each in result.cautions)


def test_a_search_plan_goes_to_the_plotter_and_the_gis(sea, tmp_path):
    unit = {"search_speed": 12, "sweep_width": "0.3 NM", "on_scene": 1}
    result = sea.drift(**QUICK, object="person", wind="W 10 kn", **unit)
    result.save(tmp_path / "a.gpx", tmp_path / "a.zip")
    plan = result.to_json()[0]["search_plan"]
    route = next(e for e in read_features(tmp_path / "a.gpx") if e["layer"] == "routes")
    steered = [(each["lon"], each["lat"]) for each in plan["route"]]
    assert np.allclose(route["shape"].coords, steered, atol=1e-5)
    (rectangle,) = layer(tmp_path / "a.zip", "search_plan")
    assert rectangle["POS_pct"] == pytest.approx(100 * plan["success"], abs=0.11)


def test_the_end_and_the_area_are_for_the_valid_time(sea, tmp_path):
    def at(time):
        return sea.drift(**QUICK, valid_at=time)

    early, half, late, end = (at(t).to_json()[0] for t in ("07:00", "07:30", "08:00", None))
    assert half["end"]["time"] == "2021-06-01T07:30:00Z"
    assert early["area_km2"] < half["area_km2"] < late["area_km2"] < end["area_km2"]
    middle = (early["end"]["lon"] + late["end"]["lon"]) / 2
    assert half["end"]["lon"] == pytest.approx(middle, abs=5e-4)
    at(np.datetime64("2021-06-01T07:30")).save(tmp_path / "a.zip")
    valid = [each for each in layer(tmp_path / "a.zip", "search_area") if each["Valid"]]
    assert [each["Prob"] for each in valid] == [90, 50]
    assert valid[0]["Area_km2"] == pytest.approx(half["area_km2"], abs=0.01)
    back = sea.drift(**QUICK, backward=True, valid_at="03:00").to_json()[0]
    assert back["end"]["time"] == "2021-06-01T03:00:00Z"
    with pytest.raises(HfrError, match="outside the run, which is from 2021-06-01 05:00"):
        at("10:00")


def test_issuing_from_the_command_line(capsys, project, tmp_path):
    seen = tmp_path / "seen.csv"
    seen.write_text(f"name,time,lat,lon\nBuoy,2021-06-01T05:00Z,{LAT + 0.05},{LON}\n")

    def drift(as_of, *more):
        words = project, *FLAGS, "--time=2021-06-01T03:00", f"--as-of=2021-06-01T{as_of}", "--json"
        return run(capsys, "drift", *words, "--out", tmp_path / "a.zip", *more)

    before = project.read_bytes()
    assert "forecast" not in drift("03:00")[0]
    assert project.read_bytes() == before
    assert drift("03:00", "--issue", "--incident=Cala")[0]["forecast"]["number"] == 1
    second = drift("05:00", "--issue", "--drifters", seen)[0]["forecast"]
    assert (second["number"], second["supersedes"]) == (2, 1)
    assert second["change"]["times"] == ["2021-06-01T07:00:00Z"] * 2
    assert [miss["sighting"] for miss in second["earlier_misses"]] == ["Buoy"]
    assert [(e["Incident"], e["Forecast"]) for e in layer(tmp_path / "a.zip", "best_track")] == [
        ("Cala", 2)
    ]
    assert [each["Name"] for each in layer(tmp_path / "a.zip", "sightings")] == ["Buoy"]
    assert not layer(tmp_path / "a.zip", "superseded_area")
    drift("05:00", "--issue", "--with-superseded")
    assert [each["Forecast"] for each in layer(tmp_path / "a.zip", "superseded_area")] == [1]
    assert [each.number for each in load_project(project)[0].issued] == [1, 2]
    window = Saver()
    window.adopt(open_project([project]))
    assert "open in a window" in drift("05:00", "--issue")
    window.close()


@pytest.mark.parametrize(
    ("same", "other"),
    [
        ({"oil": "diesel", "amount": "10 t"}, {"amount": "20 t"}),
        ({"search_speed": 12, "sweep_width": "0.3 NM", "on_scene": 1}, {"on_scene": 2}),
    ],
)
def test_another_amount_or_search_plan_is_another_forecast(project, tmp_path, same, other):
    def number(flags):
        result = Deployment(project).drift(**QUICK, **flags, issue=True)
        result.save(tmp_path / "a.gpx")
        return result.to_json()[0]["forecast"]["number"]

    assert [number(same), number(same), number(same | other)] == [1, 1, 2]


def test_several_files_are_replaced_together_or_not_at_all(capsys, small, tmp_path):
    (tmp_path / "a.zip").write_text("earlier")
    (tmp_path / "b.csv").mkdir()
    outs = "--out", tmp_path / "a.zip", "--out", tmp_path / "b.csv"
    assert "b.csv" in run(capsys, "drift", small, *FLAGS, *outs)
    assert (tmp_path / "a.zip").read_text() == "earlier"
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.zip", "b.csv"]


def test_mistakes_are_refused_in_words(sea, small, tmp_path):
    places = tmp_path / "places.csv"
    places.write_text(f"name,lat,lon\nFarm,{LAT},{LON}\n")
    for mistake, words in (
        (lambda: Deployment(small, tmp_path / "gone"), "gone does not exist"),
        (Deployment, "Give the radar files"),
        (lambda: sea.drift(), "needs a position"),
        (lambda: sea.drift(**QUICK, colour="red"), "no setting 'colour'"),
        (lambda: sea.drift(**QUICK, with_superseded=True), "Add --issue"),
        (lambda: sea.drift(**QUICK, places=places).save(places), "one of the input files"),
        (lambda: sea.map(time=np.datetime64("NaT")), "missing"),
    ):
        with pytest.raises(HfrError, match=words):
            mistake()
