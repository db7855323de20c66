"""Every drift format, as the recipients' libraries read it."""

import csv
import html
import json
import zipfile
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import xarray

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import area
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.deployment.export import DRAWN, DRIFT_FORMATS, save_drifts
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.writing.csv_text import cell
from tests.formats.drifts import CALM, NO_WIND, SIMULATED, START, assorted, made_up
from tests.records import read_features

ENDINGS = [ending for ending in DRIFT_FORMATS if ending not in DRAWN]
GIS = [ending for ending in ENDINGS if ending != ".nc"]
STALE = Caution("stale-data", Severity.UNRELIABLE, "The data are old.")
KML = {"k": "http://www.opengis.net/kml/2.2"}


@pytest.fixture
def save(tmp_path):
    def saved(ending, drifts, **options):
        read.cache_clear()
        save_drifts(drifts, path := tmp_path / f"drift{ending}", Snapshot(), **options)
        return path

    return saved


def features(path, layer=None):
    return [each for each in read(path) if layer in (None, each.get("Layer", each["layer"]))]


@cache
def read(path):
    if path.suffix == ".csv":
        found = read_features(path, X_POSSIBLE_NAMES="Longitude", Y_POSSIBLE_NAMES="Latitude")
    else:
        found = read_features(f"/vsizip/{path}" if path.suffix == ".zip" else path)
    return found


def texts(path):
    if path.suffix != ".nc":
        return {value for each in features(path) for value in each.values() if type(value) is str}
    with xarray.open_dataset(path) as dataset:
        return {*dataset.attrs.values(), *dataset.release_name.values, *dataset.place_name.values}


def kml(path):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read("doc.kml"))


@pytest.mark.parametrize("ending", ENDINGS)
def test_names_stay_text(save, ending):
    names = ["=1+1", "<b>", "Sørøya", 'a,"b";c & ]]> 海', "bell\a nul\0 \udc80"]
    expected = {*names[:-1], "bell␇ nul␀ \ufffd"}
    if ending == ".csv":
        expected = expected - {"=1+1"} | {"'=1+1"}
    found = texts(save(ending, [made_up(name) for name in names]))
    assert expected <= found
    assert all(any(f"{name} farm" in text for text in found) for name in names[:-1])


@pytest.mark.parametrize("ending", ENDINGS)
def test_warnings_and_simulation_are_in_the_data_themselves(save, ending):
    found = texts(save(ending, [made_up(cautions=[SIMULATED, CALM])]))
    assert any(f"SIMULATED DATA. {NO_WIND}" in text for text in found)
    plain = " ".join(texts(save(ending, [made_up()])))
    assert "SIM" not in plain
    assert "WARNING" not in plain


@pytest.mark.parametrize("ending", ENDINGS)
def test_each_says_how_it_was_made(save, ending):
    content = (path := save(ending, assorted())).read_bytes()
    if ending in (".zip", ".kmz"):
        with zipfile.ZipFile(path) as archive:
            content = archive.read("README.txt" if ending == ".zip" else "doc.kml")
    for words in (b"Made up for a test", b"HFR Desk 1", b"Written", b"BACKWARD RUN"):
        assert words in content


@pytest.mark.parametrize("ending", GIS)
@pytest.mark.parametrize("lon", [179.985, 181.0])
def test_nothing_spans_the_world_at_the_date_line(save, ending, lon):
    shapes = [each["shape"] for each in features(save(ending, assorted(lon=lon, lat=-17.0)))]
    points = shapely.get_coordinates(shapes)
    assert 178.9 < np.abs(points[:, 0]).min() <= np.abs(points[:, 0]).max() <= 180
    assert np.allclose(points[:, 1], -17, atol=0.11)
    assert len(set(np.sign(points[:, 0]))) == (1 if lon == 181 else 2)
    # A route is a list of waypoints, between which a plotter takes the short way.
    parts = shapely.get_parts(
        [s for s in shapes if ending != ".gpx" or s.geom_type != "LineString"]
    )
    west, _, east, _ = shapely.bounds(parts).T
    assert (east - west).max() < 0.1


@pytest.mark.parametrize("ending", [".zip", ".geojson"])
def test_gis_layers(save, ending):
    path = save(ending, assorted())
    leak, slick, _ = features(path, "best_track")
    assert shapely.get_coordinates(leak["shape"])[[0, -1]] == pytest.approx(
        np.array([[3.3, 42], [3.33, 42]])
    )
    assert (leak["Warnings"], bool(slick["Warnings"])) == (NO_WIND, False)
    assert (slick["End"], slick["StatusCode"]) == ("2023-03-04T16:30:00Z", 3)
    assert shapely.get_coordinates(slick["shape"])[[0, -1], 0] == pytest.approx([3.3, 3.315])

    def particle(spill, number):
        own = (
            p for p in features(path, "particles") if (p["Spill_id"], p["LE_id"]) == (spill, number)
        )
        return [(p["Hour"], p["Age"], p["StatusCode"]) for p in own]

    assert particle(1, 2) == [(2, 1800, 2), (3, 5400, 2)]
    assert particle(2, 3) == [(0, 0, 2), (-1, 3600, 2), (-2, 7200, 3), (-3, 10800, 3)]
    last = features(path, "search_area")[0]
    assert (last["Hour"], last["Prob"], last["Ashore_pct"], last["Left_pct"]) == (3, 90, 25, 25)
    assert area(last["shape"]) / 1e6 == pytest.approx(last["Area_km2"], abs=1e-3)
    shore = features(path, "shoreline_impact")[0]
    assert (shore["Chance_pct"], shore["Earliest"]) == (25, "2023-03-04T19:30:00Z")
    farm, intake = features(path, "places")[:2]
    assert (farm["Place"], farm["Likely"]) == ("Leak farm", "2023-03-04T20:00:00Z")
    assert (intake["Chance_pct"], intake["Likely"]) == (0, None)
    disc, _ = features(path, "release_area")
    assert area(disc["shape"]) == pytest.approx(np.pi * 300**2, rel=0.01)
    assert disc["Until"] == "2023-03-04T20:00:00Z"
    assert [each["Name"] for each in features(path, "release_line")] == ["Wake"]


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_drift_that_threatens_nothing_and_stops_at_once(save, ending):
    drift = made_up()
    stuck = replace(
        drift.best_track, lon=np.full((19, 1), 3.3), stopped=np.array([START]), fate=np.array([7])
    )
    path = save(ending, [replace(drift, best_track=stuck, shore=(), places=(), areas=())])
    if ending == ".nc":
        with xarray.open_dataset(path) as dataset:
            assert dataset.status[0].values.tolist() == [7] * 4
    else:
        assert shapely.get_coordinates(features(path)[0]["shape"])[0].tolist() == [3.3, 42]


def test_long_warnings_run_on_in_a_shapefile_with_the_worst_first(save):
    long = Caution("site-silent", Severity.CAUTION, "Site Sørøya has given nothing. " * 20 + "End.")
    others = [Caution("x", Severity.NOTE, f"Note {n}: " + "海" * 50) for n in range(12)]
    drifts = [made_up(cautions=[*others, long, CALM, STALE]), made_up()]
    track, plain = features(save(".zip", drifts), "best_track")
    pieces = [text for name, text in track.items() if "Warn" in name and text]
    assert " ".join(pieces) == " ".join(each.text for each in (STALE, long, CALM, *others))
    assert all(any(each.text in piece for piece in pieces) for each in (STALE, CALM, *others))
    assert (track["Trust"], track["Codes"]) == ("unreliable", "stale-data site-silent no-wind x")
    assert (plain["Trust"], plain["Warnings"]) == ("good", None)


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_worst_verdict_and_every_caution_reach_each_format(save, ending):
    found = texts(save(ending, [made_up(cautions=[CALM]), made_up("B", cautions=[STALE])]))
    for words in ("unreliable", STALE.text.lower(), NO_WIND.lower()):
        assert any(words in text.lower() for text in found)


def test_particles_that_slide_along_the_shore_count_as_ashore(save):
    drift = replace(made_up(), landings=START + HOUR * np.array([0.5, 1.5, 2.5]))
    areas = features(save(".zip", [drift]), "search_area")
    assert {each["Hour"]: each["Ashore_pct"] for each in areas} == {1: 25, 2: 50, 3: 75}
    assert features(save(".csv", [drift]), "best_track")[-1]["Ashore_pct"] == "75"


@pytest.mark.parametrize("ending", GIS)
def test_patches_and_what_was_seen_are_drawn(save, ending):
    slick = shapely.box(3.6, 42.2, 3.62, 42.21)
    fixes = Fix(START, 42.1, 3.7), Fix(START + HOUR, 42.11, 3.71)
    seen = Drifter("Buoy", fixes), Drifter("Flight", (Fix(START, 42.205, 3.61, slick.wkt),))
    drift = replace(made_up(), patch_tracks=(made_up(lon=3.5).best_track,))
    found = features(save(ending, [drift], bulletin=Bulletin(drifters=seen)))
    shapes = [each["shape"] for each in found]
    shapes += [shapely.from_wkt(each["Outline"]) for each in found if each.get("Outline")]
    points = {tuple(each) for each in shapely.get_coordinates(shapes).round(4).tolist()}
    assert {(3.5, 42), (3.53, 42), (3.7, 42.1), (3.71, 42.11), (3.62, 42.21)} <= points


def test_each_shapefile_has_a_style_that_names_only_its_own_fields(save):
    path = save(".zip", assorted())
    fields = {each["layer"]: set(each) for each in features(path)}
    with zipfile.ZipFile(path) as archive:
        for layer, names in fields.items():
            rules = ElementTree.fromstring(archive.read(f"{layer}.qml")).findall(".//rule")
            assert rules
            assert {n for rule in rules for n in rule.get("filter", "").split('"')[1::2]} <= names


def test_hourly_files_divide_the_combined_layers(save):
    found = features(save(".zip", assorted(), hourly_files=True))
    for layer in ("particles", "search_area"):
        hourly = [each for each in found if each["layer"].startswith(f"{layer}_")]
        assert len(hourly) == sum(each["layer"] == layer for each in found)
        assert all(parse_time(e["layer"][-14:]) == parse_time(e["Time"]) for e in hourly)


def test_geojson_rings_turn_as_the_standard_asks(save):
    found = json.loads(save(".geojson", assorted()).read_text("utf-8"))["features"]
    first = next(each for each in found if each["properties"]["Layer"] == "search_area")
    assert [shapely.LinearRing(r).is_ccw for r in first["geometry"]["coordinates"][0]] == [1, 0]


@pytest.mark.parametrize("backward", [False, True])
def test_kmz_shows_one_hour_at_a_time(save, backward):
    drift = made_up(backward=backward, until=START + (-2 if backward else 2) * HOUR)
    marks = [each for each in features(save(".kmz", [drift])) if each["begin"]]
    for hour, count in enumerate([3, 3, 4, 4]):
        time = START + (-hour if backward else hour) * HOUR
        shown = [m for m in marks if parse_time(m["begin"]) <= time <= parse_time(m["end"])]
        dots = [m["shape"] for m in shown if m["Name"].startswith("Particles")]
        assert len(shapely.get_coordinates(dots)) == count
        assert sum("search area" in m["Name"] for m in shown) == 2 * bool(hour)
        assert shown[-1]["shape"].x == pytest.approx(3.3 + 0.01 * min(hour, 1.5 if backward else 3))


def test_kmz_balloons_hold_no_markup_of_the_users_and_need_no_network(save):
    name = "<b>&amp; $[id]"
    root = kml(save(".kmz", [made_up(name)]))
    lines = [line for d in root.iterfind(".//k:description", KML) for line in d.text.split("<br/>")]
    assert not any("<" in line or "$[" in line for line in lines)
    assert name in map(html.unescape, lines)
    assert {each.text for each in root.iterfind(".//k:href", KML)} == {"dot.png"}


def test_gpx_has_short_distinct_waypoints_and_tracks_that_run_forward(save):
    path = save(".gpx", assorted())
    names = [each["name"] for each in features(path, "waypoints")]
    assert names[:6] == ["1-WARNING", "Leak", "1-041900Z", "1-042000Z", "1-042100Z", "1-SHORE1"]
    assert len(set(names)) == len(names)
    assert [each["name"] for each in features(path, "routes")] == ["Leak", "Slick", "Wake"]
    slick = [each for each in features(path, "track_points") if each["track_fid"] == 1]
    assert np.diff([parse_time(each["time"]) for each in slick]).tolist() == [600] * 9
    assert [slick[0]["shape"].x, slick[-1]["shape"].x] == [3.315, 3.3]


def test_an_intricate_outline_fits_a_plotter_and_a_spreadsheet(save):
    angle = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    ring = (0.02 + 0.001 * np.sin(300 * angle)) * np.array([np.cos(angle), np.sin(angle)])
    outline = shapely.Polygon(ring.T + np.array([3.3, 42]))
    drifts = [made_up(outline=outline.wkt)]
    edge = next(e for e in features(save(".gpx", drifts), "tracks") if e["name"] == "1-RELEASE")
    assert shapely.get_num_coordinates(edge["shape"]) <= 100
    assert shapely.hausdorff_distance(edge["shape"], outline.exterior) < 0.003
    text = features(save(".csv", drifts))[0]["Outline"]
    assert len(text) < 32767
    assert shapely.from_wkt(text).area == pytest.approx(outline.area, rel=0.1)


def test_csv_is_one_plain_table(save):
    with save(".csv", assorted(lon=-3.3, lat=-42.0)).open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    slick = [row for row in rows if (row["Name"], row["Layer"]) == ("Slick", "best_track")]
    assert [(row["Hour"], row["Longitude"], row["Status"]) for row in slick] == [
        ("0", "-3.300000", "afloat"),
        ("-1", "-3.290000", "afloat"),
        ("-1.5", "-3.285000", "ashore"),
    ]
    assert sum(row["Layer"] == "particles" for row in rows) == 3 * 16 - 2
    assert rows[0]["Warnings"] == NO_WIND


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\r1", "-A1"])
def test_a_cell_cannot_be_a_formula(text):
    assert cell(text) == "'" + text


def test_numbers_stay_numbers():
    values = -3.5, "-3.5", "-1e-05", np.int64(-2), np.nan, None, "1+1"
    assert list(map(cell, values)) == ["-3.5", "-3.5", "-1e-05", "-2", "", "", "1+1"]


def test_trajectories(save):
    with xarray.open_dataset(save(".nc", assorted())) as dataset:
        assert dataset.spill_id.values.tolist() == [1] * 5 + [2] * 5 + [3] * 5
        assert dataset.lon[0].values == pytest.approx([3.3, 3.31, 3.32, 3.33])
        assert dataset.lon[2].values == pytest.approx([np.nan, np.nan, 3.305, 3.315], nan_ok=True)
        assert dataset.lon[5].values == pytest.approx([3.315, 3.315, 3.31, 3.3])
        assert dataset.status[5].values.tolist() == [3, 3, 2, 2]
        assert dataset.time[5, -1] == dataset.time[0, 0] == np.datetime64("2023-03-04T18:00")
        assert dataset.shore_chance.values.tolist() == [0.25] * 3
        assert np.isnat(dataset.place_likely.values).tolist() == [False, True] * 3
        assert dataset.warnings == f"Leak: {NO_WIND}"
