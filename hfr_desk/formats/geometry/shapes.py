"""Named points, lines and polygons, for slick outlines and sensitive places."""

import re
from pathlib import Path

import numpy as np
import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import polygons
from hfr_desk.formats import limits
from hfr_desk.formats.geometry import gis_features
from hfr_desk.formats.geometry.gis_features import Feature, Layer
from hfr_desk.formats.geometry.markup import is_xml, parse_xml
from hfr_desk.formats.geometry.xml_features import xml_features
from hfr_desk.formats.reading import contents, naming, unzipped
from hfr_desk.formats.tables import numerals
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import unit_among, words_of
from hfr_desk.formats.tables.table import Table, parse_table
from hfr_desk.formats.text import decode

ENDINGS = "*.geojson *.json *.shp *.zip *.kml *.kmz *.gpx *.csv *.txt *.xlsx"
_RADIUS = {"radius", "buffer", "rayon", "raggio"}
_LENGTHS = {
    spelling: metres
    for metres, spellings in {
        1.0: "m, metres, meters, metre, meter",
        1000.0: "km, kilometres, kilometers",
        1852.0: "nm, nmi, nautical miles, nautical mile",
    }.items()
    for spelling in spellings.split(", ")
}
_WIDEST = 100e3


def read_shapes(path: Path) -> list[tuple[str, shapely.Geometry]]:
    """From GeoJSON, shapefiles, KML, KMZ, GPX or a table of names and positions, in WGS84.

    Each geometry is valid and of one kind, and may have several parts. A closed line is an
    outline, and so a polygon. A shape without a name takes the file's, with a number.
    """
    with naming(path, "file"):
        shapes = [each for layer in _layers(path) for each in _placed(layer)]
        if not shapes:
            raise FormatError("It has no points, lines or polygons. Choose a file that has some.")
    return [
        (name or (path.stem if len(shapes) == 1 else f"{path.stem} {number}"), geometry)
        for number, (name, geometry) in enumerate(shapes, 1)
    ]


def is_table(path: Path) -> bool:
    """Whether `read_shapes` gives a point for each of its rows, in their order."""
    with naming(path, "file"):
        return _drawn_layers(path, contents(path, limits.TEXT_BYTES)) is None


def read_radii(path: Path) -> list[float | None]:
    """In metres, for each row of a table of places; None where it gives none."""
    with naming(path, "file"):
        return _radii(parse_table(contents(path, limits.TEXT_BYTES), Answers(), gis_features.NAMES))


def _radii(table: Table) -> list[float | None]:
    column = next((c for c in table.columns if _RADIUS & set(words_of(c.heading))), None)
    if column is None:
        return [None] * len(table.lines)
    cells = table.texts(column)
    parts = [re.fullmatch(r"(.*\d) ?([A-Za-z ]+)", cell) for cell in cells]
    values = table.numbers(column, [p[1] if p else c for p, c in zip(parts, cells, strict=True)])
    usual = unit_among(f"{column.heading} and {column.below}", _LENGTHS)
    radii: list[float | None] = []
    for line, cell, part, value in zip(table.lines, cells, parts, values.tolist(), strict=True):
        size = _LENGTHS.get(part[2].strip().lower()) if part else usual
        if numerals.is_missing(cell):
            radii.append(None)
        elif not size:
            raise FormatError(
                f"The radius in line {line} has no unit that is known. "
                "Head the column 'radius (m)', 'radius (km)' or 'radius (NM)'."
            )
        elif not 0 < value * size <= _WIDEST:
            raise FormatError(
                f"The radius '{cell}' in line {line} is not a length above 0 and up to "
                f"{_WIDEST / 1000:.0f} km. Correct it, or leave it empty."
            )
        else:
            radii.append(value * size)
    return radii


def _layers(path: Path) -> list[Layer]:
    data = contents(path, limits.TEXT_BYTES)
    layers = _drawn_layers(path, data)
    return [Layer(_listed(data))] if layers is None else layers


def _drawn_layers(path: Path, data: bytes) -> list[Layer] | None:
    """None for a table."""
    if data.startswith(gis_features.SHAPEFILE):
        return [gis_features.shapefile_layer(gis_features.shapefile_beside(path, data), True)]
    if data.startswith(b"PK") and b"xl/workbook.xml" not in data:
        documents = unzipped(data, (".kml",), limits.TEXT_BYTES).values()
        return [Layer(xml_features(parse_xml(each))) for each in documents] + [
            gis_features.shapefile_layer(parts, True) for parts in gis_features.shapefiles_in(data)
        ]
    if is_xml(data):
        return [Layer(xml_features(parse_xml(data)))]
    if decode(data[:400]).lstrip().startswith("{"):
        return [gis_features.geojson_layer(decode(data))]
    return None


def _listed(data: bytes) -> list[Feature]:
    """A place that was left out would seem to be safe, so no row is skipped."""
    table = parse_table(data, Answers(), gis_features.NAMES)
    lat, lon = table.positions()
    if (lost := np.flatnonzero(np.isnan(lat))).size:
        raise FormatError(
            f"Line {table.lines[lost[0]]} has no position that can be read. Correct or remove it."
        )
    column = table.find(*gis_features.NAMES, "id")
    names = table.texts(column) if column else [""] * len(lat)
    return list(zip(names, shapely.points(lon, lat), strict=True))


def _placed(layer: Layer) -> list[tuple[str, shapely.Geometry]]:
    for name, geometry in layer.features:
        if name and (geometry is None or geometry.is_empty):
            raise FormatError(f"'{name}' has no position. Give it one, or remove it.")
    present = [(name, each) for name, each in layer.features if each and not each.is_empty]
    if not present:
        return []
    geometries = gis_features.in_wgs84([each for _, each in present], layer.crs)
    return [
        (name, part)
        for (name, _), geometry in zip(present, geometries, strict=True)
        for part in _by_kind(geometry)
    ]


def _by_kind(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    kinds: dict[int, list[shapely.Geometry]] = {}
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        if part.geom_type == "LineString" and part.is_closed and len(part.coords) > 3:
            part = shapely.Polygon(part)
        if not part.is_valid:
            part = shapely.make_valid(part)
            part = shapely.union_all(polygons(part)) if part.area else part
        kinds.setdefault(int(shapely.get_dimensions(part)), []).append(part)
    if 2 in kinds and len(kinds.get(0, [])) == 1:
        del kinds[0]  # KML anchors an area's label with a point.
    return [parts[0] if len(parts) == 1 else shapely.union_all(parts) for parts in kinds.values()]
