import json

import pytest

from hfr_desk import Deployment
from hfr_desk.cli.main import main


def test_columns_and_files_add_up_and_a_ship_leaks_along_its_track(small, tmp_path, capsys):
    (tmp_path / "a.csv").write_text("Was;A;B\nHolm;3,3;42,2\n")
    (tmp_path / "b.csv").write_text("P;Q;R\n42,0;3,3;Bucht\n")
    (tmp_path / "ship.csv").write_text(
        "time,lat,lon\n2021-06-01T03:00Z,42.1,3.3\n2021-06-01T05:00Z,42.1,3.4\n"
    )
    out = tmp_path / "drift.geojson"
    words = [
        "drift", small, "--hours", "1", "--particles", "20", "--json", "--out", out,
        "--places", tmp_path / "a.csv", "--columns", "a.csv: lat=B, lon=A",
        "--places", tmp_path / "b.csv", "--columns", "b.csv: lat=1, lon=2, name=3",
        "--ship-track", tmp_path / "ship.csv", "--time", "2021-06-01T04:00Z",
    ]  # fmt: skip
    assert main(list(map(str, words))) == 0
    (result,) = json.loads(capsys.readouterr().out)
    assert sorted(place["name"] for place in result["places"]) == ["Bucht", "Holm"]
    features = json.loads(out.read_text("utf-8"))["features"]
    (best,) = (each for each in features if each["properties"]["Layer"] == "best_track")
    assert best["geometry"]["coordinates"][0][0] == pytest.approx([3.35, 42.1], abs=1e-4)


def test_a_second_object_is_pointed_out_and_every_text_export_has_the_codes(
    small, tmp_path, capsys
):
    outs = [tmp_path / f"drift.{ending}" for ending in ("csv", "gpx")]
    words = [
        "drift", small, "--hours", "1", "--particles", "20", "--at", "42.1,3.3",
        "--object", "oil", "--object", "person", "--out", outs[0], "--out", outs[1],
    ]  # fmt: skip
    assert main(list(map(str, words))) == 0
    assert "--object is given twice" in capsys.readouterr().err
    assert all("stale-data" in out.read_text("utf-8") for out in outs)


def test_python_takes_a_list_of_inputs_and_shows_the_verdict(small):
    radars = Deployment(sorted(small.iterdir()), settings={"hours": 1, "particles": 20})
    assert "stale-data" in repr(radars.drift(lat=42.1, lon=3.3))
