import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapefile
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.formats.geometry.gshhg import world_coastline

ISLAND = shapely.box(3.0, 42.0, 3.2, 42.2).difference(shapely.box(3.05, 42.05, 3.1, 42.1))
BNA = """\
"Map Bounds","2",4
2.5,41.5
3.5,41.5
3.5,42.5
2.5,42.5
"Île, grande","1",4
3.0,42.0
3.2,42.0
3.2,42.2
3.0,42.2
"Lake","2",4
3.05,42.05
3.1,42.05
3.1,42.1
3.05,42.1
"""
GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "geometry": ISLAND.__geo_interface__}],
    }
)


@pytest.mark.parametrize(
    ("bounds", "land", "water"),
    [
        ((2, 41, 5, 43), (3.0, 42.0), (3.5, 42.0)),
        ((179, -18, 181, -16), (-179.95, -16.85), (-179.5, -16.5)),
        ((-90, 47, -87, 49), (-88.83, 48.0), (-87.5, 47.7)),
        ((-2, 49, 2, 52), (-0.001, 51.0), (0.0, 50.3)),
    ],
    ids=["Catalonia", "Taveuni, across 180°", "Isle Royale in Lake Superior", "Greenwich"],
)
def test_the_world_shoreline(bounds, land, water):
    assert world_coastline(bounds).on_land(*np.transpose([land, water])).tolist() == [True, False]


def utm_shapefile(folder):
    to_utm = pyproj.Transformer.from_crs(4326, 32631, always_xy=True)
    projected = shapely.transform(ISLAND.segmentize(0.01), to_utm.transform, interleaved=False)
    with shapefile.Writer(folder / "land") as writer:
        writer.field("id", "N")
        writer.shape(projected.__geo_interface__)
        writer.record(1)
    (folder / "land.PRJ").write_text(pyproj.CRS(32631).to_wkt("WKT1_ESRI"))
    return folder / "land.shp"


def test_every_format_gives_the_same_land(tmp_path):
    paths = [utm_shapefile(tmp_path), tmp_path / "a.zip", tmp_path / "a.bna", tmp_path / "a.json"]
    with zipfile.ZipFile(paths[1], "w") as archive:
        for name in ("land.shp", "land.PRJ"):
            archive.write(tmp_path / name, f"folder/{name}")
    paths[2].write_bytes(BNA.replace("\n", "\r\n").encode("cp1252"))
    paths[3].write_text(GEOJSON, "utf-16")
    for path in paths:
        assert read_coastline(path).land.symmetric_difference(ISLAND).area < 1e-4 * ISLAND.area
    assert read_coastline(paths[2]).bounds == (2.5, 41.5, 3.5, 42.5)


def test_projected_coordinates_without_their_prj_are_refused(tmp_path):
    path = utm_shapefile(tmp_path)
    (tmp_path / "land.PRJ").unlink()
    with pytest.raises(HfrError, match=r"land.shp.*Keep the \.prj"):
        read_coastline(path)


def test_open_lines_do_not_say_which_side_is_land(tmp_path):
    (tmp_path / "a.json").write_text('{"type": "LineString", "coordinates": [[3, 42], [4, 43]]}')
    with pytest.raises(HfrError, match="open lines"):
        read_coastline(tmp_path / "a.json")


@given(
    text=st.sampled_from([BNA, GEOJSON]),
    place=st.integers(0, 400),
    length=st.integers(0, 30),
    junk=st.sampled_from(
        ["", "nan", "NaN", "-1", "1e999", "null", "[]", "{}", '"', "\n", "\0", "9999"]
    ),
)
def test_any_damage_gives_a_message_or_valid_land(tmp_path_factory, text, place, length, junk):
    path, place = tmp_path_factory.getbasetemp() / "damaged", place % len(text)
    path.write_text(text[:place] + junk + text[place + length :], "utf-8")
    try:
        assert read_coastline(path).land.is_valid
    except HfrError as error:
        assert str(path) in str(error)
