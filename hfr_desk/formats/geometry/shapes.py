"""Named points, lines and polygons, for slick outlines and sensitive places."""

from dataclasses import dataclass, replace
from pathlib import Path

import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import polygons
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.geometry import layers
from hfr_desk.formats.geometry.gdal import Layer
from hfr_desk.formats.geometry.wgs84 import in_wgs84
from hfr_desk.formats.reading import contents, unwrapped
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.place_table import read_rows

ENDINGS = (
    "*.geojson *.json *.shp *.zip *.gpkg *.fgb *.kml *.kmz *.gpx *.gml *.xml *.wkt *.csv *.txt "
    "*.xlsx *.xls *.ods"
)


@dataclass(frozen=True)
class Shape:
    name: str
    geometry: shapely.Geometry
    """In WGS84. It is valid and of one kind, and may have several parts."""
    group: str = ""
    """The layer, folder or property that holds it."""
    listed: bool = False
    """Whether it is a row of a table."""
    radius: float | None = None
    """In metres, if its row gives one."""


def read_shapes(
    path: Path,
    answers: Answers,
    near: tuple[float, float] | None = None,
    corners: bool = False,
    remarks: list[str] | None = None,
) -> list[Shape]:
    """From a vector file, or from a table of places or, if `corners`, of an outline's corners.

    A closed line is an outline, and so a polygon. A shape without a name takes the file's, with
    a number. `near` is as for `Table.positions`. `remarks` gains what was assumed of a table.
    """
    said = [] if remarks is None else remarks
    data = unwrapped(contents(path, limits.FILE_BYTES))
    kinds.refuse(data, "an outline or a list of places", (*layers.KINDS, kinds.WORKBOOK))
    if kinds.kind_of(data) in layers.KINDS:
        found = layers.read_layers(path, data, answers.code_page)
        shapes = [shape for layer in found for shape in _placed(layer)]
    else:
        limits.check_size(len(data), limits.TEXT_BYTES, "It")
        shapes = [
            Shape(name, shapely.Point(lon, lat), listed=True, radius=radius)
            for name, lat, lon, radius in read_rows(data, path.name, answers, near, corners, said)
        ]
    if not shapes:
        raise FormatError("It has no points, lines or polygons. Choose a file that has some.")
    return [
        replace(each, name=each.name or path.stem + f" {number}" * (len(shapes) > 1))
        for number, each in enumerate(shapes, 1)
    ]


def _placed(layer: Layer) -> list[Shape]:
    """A place that was left out would seem to be safe, so one without a position is an error."""
    groups = layer.fields.get("role", [layer.name] * len(layer.geometries))
    present = []
    for name, geometry, group in zip(layers.names_of(layer), layer.geometries, groups, strict=True):
        if geometry is not None and not geometry.is_empty:
            present.append(Shape(name, geometry, group))
        elif name:
            raise FormatError(f"'{name}' has no position. Give it one, or remove it.")
    if not present:
        return []
    geometries = in_wgs84([each.geometry for each in present], layer.crs)
    return [
        replace(shape, geometry=part)
        for shape, geometry in zip(present, geometries, strict=True)
        for part in _by_kind(geometry)
    ]


def _by_kind(geometry: shapely.Geometry) -> list[shapely.Geometry]:
    found: dict[int, list[shapely.Geometry]] = {}
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        if part.is_empty:
            continue
        if part.geom_type == "LineString" and part.is_closed and len(part.coords) > 3:
            part = shapely.Polygon(part)
        if not part.is_valid:
            part = shapely.make_valid(part)
            part = shapely.union_all(polygons(part)) if part.area else part
        found.setdefault(int(shapely.get_dimensions(part)), []).append(part)
    if 2 in found and len(found.get(0, [])) == 1:
        del found[0]  # KML anchors an area's label with a point.
    if len(found.get(1, [])) > 1:
        found[1] = [shapely.multilinestrings(shapely.get_parts(found[1]))]
    return [parts[0] if len(parts) == 1 else shapely.union_all(parts) for parts in found.values()]
