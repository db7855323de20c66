"""GeoJSON, and Esri's JSON and TopoJSON, checked before and after GDAL reads them.

GDAL drops a patch with a bad coordinate in silence, and would fetch a CRS that is given as a link.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import kinds
from hfr_desk.formats.code_pages import read_text
from hfr_desk.formats.geometry.gdal import EXPORT, Layer, read_copy

_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, RecursionError)
_NEXT = re.compile(r"[^\s\x00\x1a\x1e]")
_TIME_LISTS = ("coordTimes", "times", "timestamps", "time")


def read(data: bytes, code_page: str, timed: bool) -> list[Layer]:
    """If `timed`, a line with a list of times among its properties comes as points."""
    text, guess = read_text(data, code_page)
    systems: list[Any] = []

    def without_crs(node: dict[str, Any]) -> dict[str, Any]:
        for key in [key for key in node if key.lower() in ("crs", "coordrefsys")]:
            system = node.pop(key)
            systems.extend([system] if isinstance(system, dict) else [])
        return node

    try:
        documents = list(_documents(text, json.JSONDecoder(object_hook=without_crs)))
        document = documents[0] if len(documents) == 1 else _collection(documents)
        if timed and document.get("type") in ("Feature", "FeatureCollection"):
            points = [p for each in document.get("features", [document]) for p in _points(each)]
            document = {"type": "FeatureCollection", "features": points}
        prepared, count = json.dumps(document, allow_nan=False).encode(), _positions(document)
        crs = _crs(systems[-1]) if systems else None
    except json.JSONDecodeError as error:
        raise FormatError(f"Its JSON breaks at line {error.lineno}. {EXPORT}") from error
    except _DAMAGE as error:
        raise FormatError(f"It is not valid GeoJSON. {EXPORT}") from error
    kinds.refuse(prepared, "GeoJSON", (kinds.GEOJSON, kinds.JSON))
    layers = read_copy({"layer.json": prepared}, "layer.json")
    if sum(shapely.get_num_coordinates(each.geometries).sum() for each in layers) < count:
        raise FormatError(f"Some of its coordinates cannot be read. {EXPORT}")
    return [replace(layer, crs=crs or layer.crs, guess=guess) for layer in layers]


def _documents(text: str, decoder: json.JSONDecoder) -> Iterator[Any]:
    """The only one, the members of a list, or those of a sequence (RFC 8142)."""
    position = 0
    while start := _NEXT.search(text, position):
        node, position = decoder.raw_decode(text, start.start())
        yield from node if isinstance(node, list) else [node]


def _collection(documents: list[Any]) -> dict[str, Any]:
    features = [
        {"type": "Feature", "geometry": each} if "coordinates" in each else each
        for document in documents
        for each in document.get("features", [document])
    ]
    return {"type": "FeatureCollection", "features": features}


def _crs(system: dict[str, Any]) -> str:
    about = system.get("properties") or {}
    if "name" not in about and "code" not in about:
        raise FormatError("Its coordinate system is only a link. Export it in WGS84.")
    return str(about.get("name") or f"EPSG:{about['code']}")


def _positions(node: Any) -> int:
    """How many the document holds."""
    if isinstance(node, dict):
        members = ("features", "geometry", "geometries", "coordinates")
        return sum(_positions(node.get(member)) for member in members)
    if not isinstance(node, list) or not node:
        return 0
    return sum(map(_positions, node)) if isinstance(node[0], list | dict) else 1


def _points(feature: dict[str, Any]) -> Iterator[dict[str, Any]]:
    about, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
    lists = about | (about.get("coordinateProperties") or {})
    times = next((lists[key] for key in _TIME_LISTS if isinstance(lists.get(key), list)), None)
    if times is None:
        yield feature
        return
    places = geometry["coordinates"]
    if geometry["type"] == "MultiLineString":
        places, times = ([each for part in both for each in part] for both in (places, times))
    plain = {key: value for key, value in about.items() if not isinstance(value, list | dict)}
    for place, time in zip(places, times, strict=True):
        point = {"type": "Point", "coordinates": place}
        yield {"type": "Feature", "properties": plain | {"fix time": str(time)}, "geometry": point}
