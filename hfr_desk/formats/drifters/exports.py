"""Trackers' exports that are not plain tables with headings, brought to rows."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.code_pages import Guess
from hfr_desk.formats.geometry.gdal import Layer
from hfr_desk.formats.geometry.markup import parse_xml
from hfr_desk.formats.geometry.wgs84 import in_wgs84
from hfr_desk.formats.tables import dates, sheets
from hfr_desk.formats.tables.headings import words_of
from hfr_desk.formats.tables.layout import Layout
from hfr_desk.formats.text import decode

_SPOT = re.compile(r"""\s*"?\d[^,;\t\n]{9,30}([,;\t])"?\d-\d{5,9}"?\1"?[A-Z][A-Z_ -]+"?\1""")
_SPOT_HEADINGS = ["time", "drifter", "message type", "latitude", "longitude"]
_KML_ONLY = {"tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "end", "id"}


def with_known_headings(data: bytes) -> bytes | Layout:
    """A SPOT tracker's export has no headings, but is known by its serial numbers."""
    if not (spot := _SPOT.match(decode(data[:400]))):
        return data
    rows = sheets.limited(sheets.split(decode(data), spot[1]))
    more = max(len(cells) for _, cells in rows) - len(_SPOT_HEADINGS)
    return Layout("", _SPOT_HEADINGS + ["message"] * more, [], rows)


def json_rows(data: bytes) -> Layout:
    """Every object that has a latitude, with the values of the objects that hold it."""
    text = decode(data)
    try:
        several = re.match(r"\s*\{.*\}\s*\n\s*\{", text)  # A log with an object on each line.
        nodes = [json.loads(each) for each in (text.strip().split("\n") if several else [text])]
        found = list(_records(nodes, {}))
    except (ValueError, TypeError, RecursionError) as error:
        raise FormatError("Its JSON is damaged. Download it again.") from error
    if not found:
        raise FormatError("It is JSON without positions. Export the track as CSV or GPX.")
    return _layout(found, "record")


def xml_rows(data: bytes) -> Layout:
    """As for JSON: every element that has a latitude, with the values of those that hold it."""
    try:
        found = list(_records(_as_object(parse_xml(data)), {}))
    except RecursionError as error:
        raise FormatError("Its XML is nested too deeply. Export the track as CSV.") from error
    if not found:
        raise FormatError("It is XML without positions. Export the track as CSV or GPX.")
    return _layout(found, "record")


def layer_rows(layers: Sequence[Layer], stem: str, is_gpx: bool) -> Layout:
    """The points of a vector file. In GPX a track is a drifter, as are waypoints with one name."""
    records, guess = [], None
    pointed = [(layer, rows) for layer in layers if (rows := _points(layer))]
    for layer, rows in pointed:
        places = in_wgs84([layer.geometries[row] for row in rows], layer.crs)
        guess = guess or layer.guess
        tracks = len(set(layer.fields.get("part", [])))
        for row, place in zip(rows, places, strict=True):
            own = {key: cells[row] for key, cells in layer.fields.items()}
            if is_gpx:
                number = f" {int(own['part']) + 1}" if tracks > 1 else ""
                name = own.get("name") or stem + (number if tracks else " sightings")
                own = {"drifter": name, "time (UTC)": own.get("time", "")}
            elif "tessellate" in own:
                own = _from_kml(own, layer, stem if len(pointed) == 1 else layer.name)
            own = {key: cell for key, cell in own.items() if not _is_coordinate(key)}
            records.append(own | {"latitude": f"{place.y:.7f}", "longitude": f"{place.x:.7f}"})
    if not any(dates.form_of(cell) for record in records for cell in record.values()):
        raise FormatError(
            "It has no position with a time. Export the track with its times, or load the file "
            "as an outline or as places (--outline, --places)."
        )
    return _layout(records, "point", guess)


def _points(layer: Layer) -> list[int]:
    shapes = enumerate(layer.geometries)
    return [row for row, each in shapes if each and each.geom_type == "Point"]


def _from_kml(own: dict[str, str], layer: Layer, otherwise: str) -> dict[str, str]:
    """Some trackers name a placemark by its time or number, and its folder by the drifter."""
    name = own.get("Name", "")
    counted = name.isdigit() and layer.fields["Name"].count(name) == 1
    name = otherwise if not name or counted or dates.form_of(name) else name
    left = _KML_ONLY | {"Name", "description", "timestamp", "begin"}
    time = own.get("timestamp") or own.get("begin")
    rest = {key: cell for key, cell in own.items() if key not in left}
    return {"drifter": name} | ({"fix time (UTC)": time} if time else {}) | rest


def _is_coordinate(key: str) -> bool:
    return bool({"lat", "latitude", "lon", "long", "lng", "longitude"} & set(words_of(key)))


def _as_object(element: Element) -> dict[str, Any]:
    values = {child.tag: (child.text or "").strip() for child in element if not len(child)}
    inner = [_as_object(child) for child in element if len(child) or child.attrib]
    return {**element.attrib, **{key: text for key, text in values.items() if text}, "": inner}


def _listed_rows(node: dict[str, Any]) -> list[dict[str, Any]]:
    """A table within JSON: ERDDAP's and pandas' rows under their headings, or a list a column."""
    headings = node.get("columnNames", node.get("columns"))
    rows = node.get("rows", node.get("data"))
    if not isinstance(headings, list) or not isinstance(rows, list):
        headings = [key for key, value in node.items() if isinstance(value, list)]
        rows = list(zip(*(node[key] for key in headings), strict=False))
    if not any(_is_coordinate(str(each)) for each in headings):
        return []
    return [dict(zip(map(str, headings), row, strict=False)) for row in rows]


def _records(node: Any, outer: Mapping[str, str]) -> Iterator[dict[str, str]]:
    if isinstance(node, list):
        for each in node:
            yield from _records(each, outer)
    elif isinstance(node, dict):
        own = {
            key: f"{value:.7f}" if isinstance(value, float) and value % 1 else str(value)
            for key, value in node.items()
            if isinstance(value, str | int | float)
        }
        parts = _listed_rows(node) or node.values()
        inner = [r for value in parts for r in _records(value, {**outer, **own})]
        yield from inner or [{**outer, **own}] * any(map(_is_coordinate, own))


def _layout(records: list[dict[str, str]], word: str, guess: Guess | None = None) -> Layout:
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = ((n, [record.get(key, "") for key in keys]) for n, record in enumerate(records, 1))
    return Layout("", keys, [], sheets.limited(rows), guess=guess, row_word=word)
