"""Slicks, places and coastlines as GIS programs and analysts write them."""

import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
from pyogrio.raw import write

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.formats.imports import read_drifters, read_places, read_slick
from hfr_desk.formats.tables.answers import Answers

PATCHES = [shapely.box(3.5, 42.1, 3.6, 42.12), shapely.box(3.7, 42.2, 3.71, 42.21)]
SLICK = shapely.MultiPolygon(PATCHES)


def slick(*paths):
    return read_slick(paths, Answers(), (42.0, 3.4))


def saved(tmp_path, text, name="slick.txt"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return tmp_path / name


def same(found, expected=SLICK):
    return found.symmetric_difference(expected).area < 0.005 * expected.area


def exported(path, driver, shapes, crs="EPSG:4326", **details):
    move = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    wkb = shapely.to_wkb(shapely.transform(shapes, move, interleaved=False))
    names = [np.array(["Bóia", "Мыс"][: len(shapes)], object)]
    write(path, wkb, names, ["name"], driver=driver, crs=crs, geometry_type="Polygon", **details)
    return path


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25831", "EPSG:3035"])
@pytest.mark.parametrize(
    ("driver", "ending", "options"),
    [
        ("GPKG", "gpkg", {}),
        ("FlatGeobuf", "fgb", {"SPATIAL_INDEX": "NO"}),
        ("GeoJSON", "geojson", {}),
        ("GeoJSONSeq", "geojsonl", {}),
        ("GML", "gml", {}),
        ("GML", "gml", {"FORMAT": "GML2"}),
        ("KML", "kml", {}),
        ("ESRI Shapefile", "shp", {}),
        ("OpenFileGDB", "gdb", {}),
    ],
)
def test_what_a_gis_exports(tmp_path, driver, ending, options, crs):
    path = exported(tmp_path / f"a.{ending}", driver, PATCHES, crs, **options)
    if path.is_dir():
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            for member in path.iterdir():
                archive.write(member, f"a.gdb/{member.name}")
        path = tmp_path / "a.zip"
    before = set(tmp_path.iterdir())
    assert same(slick(path)[0])
    assert [place.name for place in read_places(path)] == ["Bóia", "Мыс"]
    assert set(tmp_path.iterdir()) == before


def listed(patch, form="{x} {y}"):
    return " ".join(form.format(x=x, y=y) for x, y in patch.exterior.coords)


def gml_polygon(patch, system, form):
    ring = f"<gml:LinearRing><gml:posList>{listed(patch, form)}</gml:posList></gml:LinearRing>"
    return f"<gml:Polygon {system}><gml:exterior>{ring}</gml:exterior></gml:Polygon>"


@pytest.mark.parametrize(
    ("system", "form"),
    [
        ('srsName="CRS:84"', "{x} {y}"),
        ('srsName="urn:ogc:def:crs:EPSG::4326"', "{y} {x}"),
        ('srsName="EPSG:4326"', "{y} {x}"),  # Against the rule, but it is what many write.
        ('srsName="CRS:84" srsDimension="3"', "{x} {y} 0"),
        ("", "{x} {y}"),
    ],
)
def test_a_satellite_report_without_its_centre_and_its_frame(tmp_path, system, form):
    frame = gml_polygon(shapely.box(2, 41, 5, 44), system, form)
    centre = f"<gml:Point {system}><gml:pos>{form.format(x=3.9, y=42.5)}</gml:pos></gml:Point>"
    spills = "".join(
        f"<oil><centre>{centre}</centre><extent>{gml_polygon(each, system, form)}</extent></oil>"
        for each in PATCHES
    )
    text = f'<report xmlns:gml="http://www.opengis.net/gml"><footprint>{frame}</footprint>{spills}'
    assert same(slick(saved(tmp_path, text + "</report>"))[0])


def test_each_segment_of_a_gpx_track_is_a_patch(tmp_path):
    point = '<trkpt lat="{y}" lon="{x}"/>'
    segments = "".join(f"<trkseg>{listed(each, point)}</trkseg>" for each in PATCHES)
    assert same(slick(saved(tmp_path, f"<gpx><trk>{segments}</trk></gpx>"))[0])


@pytest.mark.parametrize(
    "text",
    [
        SLICK.wkt,
        "\n".join(each.wkt for each in PATCHES),
        "id,WKT\n" + "\n".join(f'{n},"{each.wkt}"' for n, each in enumerate(PATCHES)),
        json.dumps(SLICK.__geo_interface__),
        json.dumps([{"type": "Feature", "geometry": p.__geo_interface__} for p in PATCHES]),
        json.dumps(
            {
                "geometryType": "esriGeometryPolygon",
                "spatialReference": {"wkid": 4326},
                "features": [{"geometry": {"rings": [p.exterior.coords[::-1]]}} for p in PATCHES],
            }
        ),
        "\n".join(listed(each, "{y:.4f},{x:.4f}").replace(" ", "\n") for each in PATCHES),
    ],
    ids=["WKT", "WKTs", "CSV", "bare", "list", "Esri", "corners"],
)
def test_outlines_as_text(tmp_path, text):
    assert same(slick(saved(tmp_path, text))[0])


def test_two_files_make_one_slick(tmp_path):
    paths = [exported(tmp_path / f"{n}.gpkg", "GPKG", [each]) for n, each in enumerate(PATCHES)]
    assert same(slick(*paths)[0])


def test_a_patch_that_cannot_be_read_is_not_dropped_in_silence(tmp_path):
    text = json.dumps(SLICK.__geo_interface__).replace("3.71", '"x"', 1)
    with pytest.raises(HfrError, match="coordinates cannot be read"):
        slick(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>b.shp</SrcDataSource>",
        "<kml><NetworkLink><Link><href>b.kml</href></Link></NetworkLink></kml>",
        '{"type": "Point", "coordinates": [3, 42], "crs": {"properties": {"href": "b.prj"}}}',
    ],
)
def test_links_are_not_followed(tmp_path, text):
    with pytest.raises(HfrError, match="link"):
        slick(saved(tmp_path, text))


def test_an_island_in_a_lake_is_land(tmp_path):
    rings = [("1", 0.4), ("2", 0.2), ("1", 0.1)]
    squares = [(kind, shapely.Point(-84.7, 45.8).buffer(size).envelope) for kind, size in rings]
    text = "".join(f'"a","{kind}",5\n{listed(p, "{x},{y}")}\n' for kind, p in squares)
    coast = read_coastline(saved(tmp_path, text.replace(" ", "\n")))
    found = coast.on_land(np.array([-84.7, -84.55, -84.4]), np.full(3, 45.8))
    assert found.tolist() == [True, False, True]


def test_polygons_of_the_sea_are_no_coastline(tmp_path):
    text = json.dumps(shapely.box(3.3, 41.8, 4.2, 42.6).__geo_interface__)
    with pytest.raises(HfrError, match="seem to hold the water"):
        read_coastline(saved(tmp_path, text, "chart.json"))
    assert read_coastline(saved(tmp_path, text, "new land.json")).land.area == pytest.approx(0.72)


READERS = {
    "drifters": lambda path: read_drifters(path, Answers()),
    "places": read_places,
    "outline": slick,
    "coastline": read_coastline,
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"GRIB\0\0\0\x02" + bytes(40), "GRIB weather file.*--wind"),
        (b"%CTF: 1.00\n%FileType: LLUV rdls", "radar's file.*INPUT"),
        (b"%PDF-1.7", "PDF document.*CSV"),
        (b"\x89PNG\r\n", "picture.*Draw"),
        (b"<!DOCTYPE html><html><body>", "web page.*Download"),
        (b'PROJCS["UTM"]', r"part of a shapefile.*\.shp"),
    ],
)
def test_a_file_of_another_kind_is_refused_by_what_it_is(tmp_path, reader, content, words):
    with pytest.raises(HfrError, match=rf"slick\.txt.*{words}"):
        READERS[reader](saved(tmp_path, content))


_TRACK = "time,lat,lon\n" + "".join(f"2023-03-04T0{n}:00Z,42.{n},3.{n * n:02}\n" for n in range(8))
_WIND = "time,wind speed (kn),wind direction\n2023-03-04T00:00Z,10,270\n"


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        ("places", _TRACK, "--drifters"),
        ("outline", _TRACK, "--drifters"),
        ("coastline", _TRACK, "table.*polygons"),
        ("drifters", _WIND, "--wind"),
        ("places", _WIND, "--wind"),
        ("drifters", "name,lat,lon\nFarm,42,3\nIntake,42.1,3", "--places"),
        ("drifters", json.dumps(SLICK.__geo_interface__), "--outline"),
    ],
)
def test_a_sound_file_in_the_wrong_place_is_sent_to_the_right_one(tmp_path, reader, text, words):
    with pytest.raises(HfrError, match=words):
        READERS[reader](saved(tmp_path, text))
