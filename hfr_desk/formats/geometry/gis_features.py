"""Named geometries from GeoJSON and from shapefiles, and their way to WGS84."""

import codecs
import io
import json
import struct
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapefile
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats import limits
from hfr_desk.formats.reading import contents, unzipped
from hfr_desk.formats.tables.headings import Column, named
from hfr_desk.formats.text import decode

SHAPEFILE = b"\x00\x00\x27\x0a"
EXPORT = "Export it again from your GIS."
NAMES = (
    "name", "place", "place name", "site", "site name", "label", "title", "navn", "nom", "nombre",
    "nome", "naam", "namn", "location", "station", "description",
)  # fmt: skip
_SIDECARS = (".prj", ".dbf", ".cpg")
_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, RecursionError, ShapelyError)

Feature = tuple[str, shapely.Geometry | None]
"""The name is empty, and the geometry None, if the file gives none."""


@dataclass(frozen=True)
class Layer:
    features: list[Feature]
    crs: str | None = None
    """None for longitude and latitude."""


def geojson_layer(text: str) -> Layer:
    def features(node: Any) -> list[Feature]:
        if node is None:
            return []
        if node["type"] == "FeatureCollection":
            return [each for feature in node["features"] for each in features(feature)]
        if node["type"] != "Feature":
            return [("", shape(node))]
        geometry = None if node["geometry"] is None else shape(node["geometry"])
        return [(_name(node.get("properties") or {}), geometry)]

    try:
        document = json.loads(text)
        crs = (document.get("crs") or {}).get("properties", {}).get("name")
        with np.errstate(invalid="ignore"):
            return Layer(features(document), crs)
    except json.JSONDecodeError as error:
        raise FormatError(f"Its JSON breaks at line {error.lineno}. {EXPORT}") from error
    except _DAMAGE as error:
        raise FormatError(f"It is not valid GeoJSON. {EXPORT}") from error


def shapefile_beside(path: Path, data: bytes) -> dict[str, bytes]:
    """A shapefile's parts, by ending."""
    beside = {each.name.lower(): each for each in path.parent.iterdir()}
    found = {end: beside.get(path.stem.lower() + end) for end in _SIDECARS}
    return {".shp": data} | {e: contents(p, limits.FILE_BYTES) for e, p in found.items() if p}


def shapefiles_in(archive: bytes) -> list[dict[str, bytes]]:
    members = unzipped(archive, (".shp", *_SIDECARS), limits.UNPACKED_BYTES)
    return [
        {
            end: members[name[:-4] + end]
            for end in (".shp", *_SIDECARS)
            if name[:-4] + end in members
        }
        for name in members
        if name.endswith(".shp")
    ]


def shapefile_layer(parts: Mapping[str, bytes], with_names: bool) -> Layer:
    data = parts[".shp"]
    if len(data) < 100 or 2 * int.from_bytes(data[24:28], "big") > len(data):
        raise FormatError(f"It is cut short. {EXPORT}")
    table = {"dbf": io.BytesIO(parts[".dbf"])} if with_names and ".dbf" in parts else {}
    features: list[Feature] = []
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            shapefile.Reader(shp=io.BytesIO(data), encoding="latin-1", **table) as reader,
        ):
            for index, each in enumerate(reader.iterShapes()):
                record = reader.record(index) if table else None
                if table and record is None:  # It has been deleted.
                    continue
                name = _recoded(_name(record.as_dict()), parts.get(".cpg", b"")) if record else ""
                features.append((name, None if each.shapeType == shapefile.NULL else shape(each)))
    except (shapefile.ShapefileException, struct.error, *_DAMAGE) as error:
        raise FormatError(f"It is damaged. {EXPORT}") from error
    return Layer(features, decode(parts[".prj"]) if parts.get(".prj") else None)


def in_wgs84(geometries: list[shapely.Geometry], crs: str | None) -> list[shapely.Geometry]:
    """In two dimensions. Longitudes pass 180 if the geometries together straddle it."""
    flat = shapely.force_2d(geometries)
    if not np.isfinite(shapely.get_coordinates(flat)).all():
        raise FormatError(f"It has coordinates that are not numbers. {EXPORT}")
    if crs:
        try:
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise FormatError("Its coordinate system is unknown. Export it in WGS84.") from error
        if not transformer.source_crs or not transformer.source_crs.is_geographic:
            size = np.ptp(np.reshape(shapely.total_bounds(flat), (2, 2)), axis=0).max()
            flat = shapely.segmentize(flat, size / 200 or 1)  # Straight edges become curves.
        flat = shapely.transform(flat, lambda p: np.column_stack(transformer.transform(*_axes(p))))
    points = shapely.get_coordinates(flat)
    if not (np.abs(points) <= (360, 90)).all():
        raise FormatError(
            "Its coordinates are not longitude and latitude. Keep the .prj file beside a "
            "shapefile, or export it in WGS84."
        )
    if np.ptp(wrap(points[:, 0], 180)) + 1 < min(np.ptp(points[:, 0]), 180):
        flat = shapely.transform(flat, lambda p: np.column_stack([wrap(p[:, 0], 180), p[:, 1]]))
    return list(flat)


def _axes(points: Any) -> Any:
    """pyproj mistakes an array of one element for a scalar."""
    return points.T.tolist() if len(points) == 1 else points.T


def _name(properties: Mapping[str, Any]) -> str:
    """The property that is called a name, or else the first that is text."""
    given = [(key, value) for key, value in properties.items() if value not in (None, "")]
    found = named([Column(index, key) for index, (key, _) in enumerate(given)], NAMES)
    texts = [given[found[0].index][1]] if found else [v for _, v in given if isinstance(v, str)]
    return str(texts[0]).strip(" \0") if texts else ""


def _recoded(name: str, cpg: bytes) -> str:
    """From the bytes, which Latin-1 kept as they were, by the code page that the .cpg names."""
    data, page = name.encode("latin-1"), decode(cpg).strip().removeprefix("ANSI ")
    try:
        page = f"iso8859-{page[4:]}" if page.startswith("8859") else page
        return data.decode(codecs.lookup(f"cp{page}" if page.isdigit() else page).name)
    except (LookupError, ValueError):
        return decode(data)
