"""An operator's own coastline: a shapefile in any CRS, GeoJSON or BNA."""

import csv
import io
import json
import math
import struct
import warnings
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pyproj
import shapefile
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.geodesy import polygons, wrap
from hfr_desk.formats import limits
from hfr_desk.formats.text import decode

_SHAPEFILE = b"\x00\x00\x27\x0a"
_EXPORT = "Export it again from your GIS."


def read_coastline(path: Path) -> Coastline:
    """The file's land. Its bounds are where it replaces the world shoreline."""
    try:
        limits.check_size(path.stat().st_size, limits.FILE_BYTES, "It")
        data = path.read_bytes()
        if data.startswith(b"PK"):
            return _zipped_shapefile(data)
        if data.startswith(_SHAPEFILE):
            beside = {p.name.lower(): p for p in path.parent.iterdir()}.get(
                f"{path.stem.lower()}.prj"
            )
            return _shapefile(data, beside.read_bytes() if beside else None)
        text = decode(data).strip()
        return _geojson(text) if text.startswith("{") else _bna(text)
    except OSError as error:
        raise HfrError(
            f"The coastline {path} cannot be opened ({error.strerror}). "
            "Put it back, or return to the built-in coastline."
        ) from error
    except FormatError as error:
        raise HfrError(f"The coastline {path} is not usable. {error}") from error


def _zipped_shapefile(data: bytes) -> Coastline:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {member.filename.lower(): member for member in archive.infolist()}
            total = sum(member.file_size for member in members.values())
            limits.check_size(total, limits.UNPACKED_BYTES, "Unpacked, it")
            found = [n for n in members if n.endswith(".shp") and PurePosixPath(n).name[0] != "."]
            if len(found) != 1:
                raise FormatError(f"It holds {len(found)} shapefiles. Unpack it and choose one.")
            prj = members.get(found[0][:-3] + "prj")
            return _shapefile(archive.read(members[found[0]]), archive.read(prj) if prj else None)
    except (zipfile.BadZipFile, RuntimeError, EOFError) as error:
        raise FormatError(f"The archive is damaged. {_EXPORT}") from error


def _shapefile(data: bytes, prj: bytes | None) -> Coastline:
    if len(data) < 100 or 2 * int.from_bytes(data[24:28], "big") > len(data):
        raise FormatError(f"It is cut short. {_EXPORT}")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            shapefile.Reader(shp=io.BytesIO(data)) as reader,
        ):
            shapes = [
                shape(each) for each in reader.iterShapes() if each.shapeType != shapefile.NULL
            ]
    except (
        shapefile.ShapefileException,
        struct.error,
        ShapelyError,
        KeyError,
        ValueError,
    ) as error:
        raise FormatError(f"It is damaged. {_EXPORT}") from error
    return _land(shapes, decode(prj) if prj else None)


def _geojson(text: str) -> Coastline:
    def geometries(node: Any) -> list[shapely.Geometry]:
        if node is None:
            return []
        if node["type"] == "FeatureCollection":
            return [each for feature in node["features"] for each in geometries(feature)]
        return geometries(node["geometry"]) if node["type"] == "Feature" else [shape(node)]

    try:
        document = json.loads(text)
        crs = (document.get("crs") or {}).get("properties", {}).get("name")
        with np.errstate(invalid="ignore"):
            shapes = geometries(document)
    except json.JSONDecodeError as error:
        raise FormatError(f"Its JSON breaks at line {error.lineno}. {_EXPORT}") from error
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RecursionError,
        ShapelyError,
    ) as error:
        raise FormatError(f"It is not valid GeoJSON. {_EXPORT}") from error
    return _land(shapes, crs)


def _bna(text: str) -> Coastline:
    """GNOME's maps: type 1 is land and 2 is water within it; 'Map Bounds' gives their reach."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(", \t")]
    land: list[shapely.Polygon] = []
    lakes: list[shapely.Polygon] = []
    reach, position = None, 0
    while position < len(lines):
        number, line = lines[position]
        try:
            *names, count = (word.strip() for word in next(csv.reader([line.rstrip(", ")])))
            size = abs(int(count))
            block = lines[position + 1 : position + 1 + size]
            points = [tuple(map(float, row.replace(",", " ").split())) for _, row in block]
        except (ValueError, csv.Error):
            names, size, points = [], 0, []
        if not names or any(len(p) != 2 or not all(map(math.isfinite, p)) for p in points):
            raise FormatError(
                f"The block at line {number} is not BNA. Use a shapefile, GeoJSON or BNA."
            )
        if len(points) < size:
            raise FormatError(f"It is cut short in the block at line {number}. {_EXPORT}")
        position += size + 1
        name = names[0].lower().replace(" ", "")
        if int(count) < 3 or name == "spillablearea":
            continue
        polygon = shapely.Polygon(points)
        if name == "mapbounds":
            reach = polygon
        else:
            (lakes if names[-1] == "2" and len(names) > 1 else land).append(polygon)
    coast = _land(land, None)
    water = _land(lakes, None).land if lakes else shapely.MultiPolygon()
    bounds = _land([reach], None).bounds if reach else coast.bounds
    return Coastline(shapely.MultiPolygon(polygons(coast.land.difference(water))), bounds)


def _land(shapes: Sequence[shapely.Geometry], crs: str | None) -> Coastline:
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(list(shapes)))) if shapes else []
    lines = [part for part in parts if part.geom_type == "LineString"]
    found = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
    if not np.isfinite(shapely.get_coordinates(list(parts) or None)).all():
        raise FormatError(f"It has coordinates that are not numbers. {_EXPORT}")
    if lines and not found:
        rings = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
        if not all(ring.is_closed for ring in rings):
            raise FormatError(
                "It has open lines, which do not say which side is land. Use polygons."
            )
        found = [shapely.Polygon(ring) for ring in rings if len(ring.coords) > 3]
    if not found:
        raise FormatError("It has no polygons. Use a file that holds the land as polygons.")
    land = shapely.GeometryCollection(found)
    if crs:
        size = np.ptp(np.reshape(land.bounds, (2, 2)), axis=0).max()
        land = shapely.transform(land.segmentize(size / 200 or 1), _to_wgs84(crs))
    points = shapely.get_coordinates(land)
    if not (np.abs(points) <= (360, 90)).all():
        raise FormatError(
            "Its coordinates are not longitude and latitude. Keep the .prj file beside a "
            "shapefile, or export it in WGS84."
        )
    if np.ptp(wrap(points[:, 0], 180)) + 1 < min(np.ptp(points[:, 0]), 180):  # It straddles 180°.
        land = shapely.transform(land, lambda p: np.column_stack([wrap(p[:, 0], 180), p[:, 1]]))
    valid = [piece for part in land.geoms for piece in polygons(shapely.make_valid(part))]
    if not valid:
        raise FormatError(f"Its polygons have no area. {_EXPORT}")
    merged = shapely.MultiPolygon(polygons(shapely.union_all(valid)))
    return Coastline(merged, merged.bounds)


def _to_wgs84(crs: str) -> Callable[[Any], Any]:
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise FormatError("Its coordinate system is unknown. Export it in WGS84.") from error
    return lambda points: np.column_stack(transformer.transform(*points.T))
