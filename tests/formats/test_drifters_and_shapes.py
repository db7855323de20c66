import json
import zipfile

import pyproj
import pytest
import shapefile
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.formats.drifters.reader import read_drifters
from hfr_desk.formats.geometry import shapes
from hfr_desk.formats.imports import read_places, read_slick
from hfr_desk.formats.tables.answers import Answers

START = parse_time("2023-03-14T06:00")
TRACKS = [
    Drifter("=1+1", (Fix(START, -42.5, 179.99),)),
    Drifter("Sørøya", (Fix(START, 42.0, 3.0), Fix(START + HOUR, 42.01, 3.0))),
]
GPX = """<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="-42.5" lon="179.99"><time>2023-03-14T07:00:00+01:00</time><name>=1+1</name></wpt>
<wpt lat="1" lon="2"><name>Harbour</name></wpt>
<trk><name>Sørøya</name>
<trkseg><trkpt lat="42" lon="3"><time>2023-03-14T06:00:00Z</time></trkpt></trkseg>
<trkseg><trkpt lat="42.01" lon="3"><time>2023-03-14T07:00:00.000Z</time></trkpt></trkseg>
</trk></gpx>"""


def saved(tmp_path, name, text, encoding="utf-8"):
    (tmp_path / name).write_text(text, encoding)
    return tmp_path / name


def read_shapes(path):
    return [(each.name, each.geometry) for each in shapes.read_shapes(path, Answers())]


def read_outline(path):
    return read_slick([path], Answers())[0]


def drifters_of(tmp_path, text, encoding="utf-8"):
    return read_drifters(saved(tmp_path, "buoy.txt", text, encoding), Answers())


def test_several_drifters_in_one_table(tmp_path):
    drifters, remarks = drifters_of(
        tmp_path,
        "Drifter;Time (UTC);Latitude;Longitude\n"
        "Sørøya;14.03.2023 07:00;42 00,6 N;3 E\n=1+1;14.03.2023 06:00;-42,5;179,99\n"
        "Sørøya;14.03.2023 06:30;0;0\nSØRØYA;14.03.2023 06:00;4,2E+01;3\n"
        "Sørøya;14.03.2023 06:00;42;3\n"
        "Sørøya;;42;3\n",
    )
    assert drifters == TRACKS
    assert [remark[:18] for remark in remarks[1:]] == ["Line 7 was skipped", "Line 4 was skipped"]


def test_gpx_tracks_and_timed_waypoints(tmp_path):
    drifters, remarks = drifters_of(tmp_path, GPX, "latin-1")
    assert drifters == TRACKS
    assert remarks == ["Point 2 was skipped: a value is missing or cannot be read."]


def test_a_single_sighting_takes_the_name_of_its_file(tmp_path):
    drifters, _ = drifters_of(tmp_path, "time,position\n2023-03-14T06:00Z,42 30 N 3 15 W")
    assert drifters == [Drifter("buoy", (Fix(START, 42.5, -3.25),))]


def test_row_numbers_are_not_drifters_and_a_leap_is_pointed_out(tmp_path):
    rows = "".join(f"{n},2023-03-14T0{n}:00Z,{lat},3\n" for n, lat in enumerate([42, 42, 43]))
    (drifter,), remarks = drifters_of(tmp_path, "id,time,lat,lon\n" + rows)
    assert len(drifter.fixes) == 3
    assert "31 m/s before 2023-03-14 02:00 UTC" in remarks[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,lat,lon\n2023-03-14T06:00Z,42,3\n2023-03-14T06:00Z,43,3", "several drifters"),
        ("lat,lon\n42,3", "such as 'time'"),
        ('<gpx><wpt lat="1" lon="2"/></gpx>', "no position with a time"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        (GPX[:-20], "breaks at line"),
    ],
)
def test_bad_drifter_files(tmp_path, text, cause):
    with pytest.raises(HfrError, match=rf"buoy\.txt.*{cause}"):
        drifters_of(tmp_path, text)


SLICK = shapely.box(3.0, 42.0, 3.1, 42.1).difference(shapely.box(3.04, 42.04, 3.06, 42.06))
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name><![CDATA[<b>]]></name><Point><coordinates> 3.2, 42.2, 0 </coordinates></Point>
</Placemark><Placemark><name>Sørøya</name><MultiGeometry><Polygon><outerBoundaryIs><LinearRing>
<coordinates>3,42 3.1,42 3.1,42.1 3,42.1 3,42</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>3.04,42.04 3.06,42.04 3.06,42.06 3.04,42.06
</coordinates></LinearRing></innerBoundaryIs></Polygon></MultiGeometry></Placemark>
</Folder></Document></kml>"""


def zipped(path, *members):
    with zipfile.ZipFile(path, "w") as archive:
        for member in members:
            archive.write(member, f"inner/{member.name}")
    return path


def geojson(tmp_path, *features):
    listed = [
        {"type": "Feature", "properties": about, "geometry": each and each.__geo_interface__}
        for about, each in features
    ]
    return saved(
        tmp_path, "places.json", json.dumps({"type": "FeatureCollection", "features": listed})
    )


@pytest.mark.parametrize("form", ["geojson", "kml", "kmz"])
def test_named_points_and_polygons(tmp_path, form):
    path = saved(tmp_path, "doc.kml", KML)
    if form == "kmz":
        path = zipped(tmp_path / "places.kmz", path)
    elif form == "geojson":
        point = {"kind": "intake", "NAME": "<b>"}, shapely.Point(3.2, 42.2, 5)
        path = geojson(tmp_path, point, ({"area": 3, "sted": "Sørøya"}, SLICK))
    (first, point), (second, polygon) = read_shapes(path)
    assert (first, second, point) == ("<b>", "Sørøya", shapely.Point(3.2, 42.2))
    assert polygon.equals(SLICK)


@pytest.mark.parametrize(("name", "page"), [("Sørøya", ""), ("Мурманск", "1251")])
def test_a_projected_shapefile_zipped_or_not(tmp_path, name, page):
    utm = pyproj.Proj("EPSG:32631")
    with shapefile.Writer(tmp_path / "slick", encoding=f"cp{page or 1252}") as writer:
        writer.field("Name", "C")
        writer.shape(shapely.transform(SLICK, utm, interleaved=False).__geo_interface__)
        writer.record(name)
    (tmp_path / "slick.cpg").write_text(page)
    with pytest.raises(HfrError, match=r"Keep the \.prj"):
        read_shapes(tmp_path / "slick.shp")
    (tmp_path / "slick.prj").write_text(utm.crs.to_wkt("WKT1_ESRI"))
    for path in (tmp_path / "slick.shp", zipped(tmp_path / "all.zip", *tmp_path.glob("slick.*"))):
        ((found, polygon),) = read_shapes(path)
        assert found == name
        assert polygon.hausdorff_distance(SLICK) < 1e-4


def test_gpx_and_tables_of_places(tmp_path):
    found = dict(read_shapes(saved(tmp_path, "plotter.gpx", GPX)))
    assert found["Harbour"] == shapely.Point(2, 1)
    assert found["Sørøya"] == shapely.MultiPoint([(3, 42), (3, 42.01)])  # A segment is a break.
    table = "Places\n\nName;Lat;Lon\nFish farm;42 30 N;3,25 W\n"
    assert read_shapes(saved(tmp_path, "a.csv", table)) == [
        ("Fish farm", shapely.Point(-3.25, 42.5))
    ]
    with pytest.raises(HfrError, match="Line 5 has no position"):
        read_shapes(saved(tmp_path, "a.csv", table + "Intake;42;\n"))


def test_a_closed_line_across_the_date_line_is_a_small_outline(tmp_path):
    ring = shapely.LineString([(179.9, -17), (-179.9, -17), (-179.9, -16.9), (179.9, -17)])
    ((name, outline),) = read_shapes(geojson(tmp_path, (None, ring)))
    assert (name, outline.area) == ("places", pytest.approx(0.01))


def test_an_outline_that_crosses_itself_is_mended(tmp_path):
    bow = shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])
    assert read_shapes(geojson(tmp_path, ({}, bow)))[0][1].area == pytest.approx(0.5)


def test_a_place_without_a_position_is_not_dropped_silently(tmp_path):
    with pytest.raises(HfrError, match="'Intake' has no position"):
        read_shapes(geojson(tmp_path, ({"name": "Intake"}, None), ({}, SLICK)))
    with pytest.raises(HfrError, match="no points, lines or polygons"):
        read_shapes(geojson(tmp_path))


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("lat,lon\n42,3\n42,4\n43,4\n43,3", 1),
        ("name,lat,lon\nA,-35,179.5\nB,-35,-179.5\nC,-34,-179.5\nA,-35,179.5", 0.5),
        ("name,lat,lon\nA,1,1\nA,1,2\nA,2,2\nB,5,5\nB,5,6\nB,6,6", 1),
    ],
)
def test_a_table_of_corners_is_an_outline(tmp_path, text, area):
    assert read_outline(saved(tmp_path, "slick.csv", text)).area == pytest.approx(area)


@pytest.mark.parametrize("rows", ["42,3\n42,4", "42,3\n43,4\n42,4\n43,3", "1,1\n2,2\n3,3"])
def test_corners_that_make_no_outline(tmp_path, rows):
    with pytest.raises(HfrError, match=r"slick\.csv .* do not make an outline"):
        read_outline(saved(tmp_path, "slick.csv", f"lat,lon\n{rows}"))


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [("radius (km)", "1.5", 1500), ("Radius_NM", "2", 3704), ("radius", "250 m", 250)],
)
def test_a_place_takes_its_radius(tmp_path, heading, cell, metres):
    path = saved(tmp_path, "places.csv", f"name,lat,lon,{heading}\nA,42,3,{cell}\nB,43,3,")
    assert [place.radius for place in read_places(path)] == [metres, 500]


@pytest.mark.parametrize(("heading", "cell"), [("radius", "2"), ("radius (km)", "-2")])
def test_a_doubtful_radius_is_refused(tmp_path, heading, cell):
    with pytest.raises(HfrError, match=r"places\.csv.*radius.*line 2"):
        read_places(saved(tmp_path, "places.csv", f"name,lat,lon,{heading}\nA,42,3,{cell}"))
