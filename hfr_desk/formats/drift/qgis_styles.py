"""QGIS styles (.qml). QGIS applies one by itself when it lies beside a shapefile of its name."""

from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hfr_desk.formats.writing.layers import Kind
from hfr_desk.formats.writing.xml_writing import add, xml_bytes

_DRIFT, _INK, _GREY, _SEEN = "200,20,120", "20,20,20", "110,110,110", "0,130,90"
_PLACE, _PLAN = "0,100,200", "230,110,0"
_SYMBOLS = {
    "point": ("marker", "SimpleMarker"),
    "line": ("line", "SimpleLine"),
    "polygon": ("fill", "SimpleFill"),
}


class _Rule(NamedTuple):
    label: str
    rgb: str
    size: float
    """Of a marker, or a line's width, in millimetres."""
    where: str = ""
    """A QGIS expression that picks its features."""
    fill: int = 0
    """A polygon's opacity, from 0 to 255."""
    form: str = ""
    """A marker's shape, or a line's dashes."""
    shown: bool = True


_RULES = {
    "best_track": [_Rule("Best track", _INK, 0.7)],
    "particles": [
        _Rule("Afloat at the valid time", _DRIFT, 0.7, '"Valid" = 1 AND "StatusCode" = 2'),
        _Rule("Ashore", _INK, 1.0, '"Valid" = 1 AND "StatusCode" = 3'),
        _Rule("Left radar coverage", _GREY, 1.0, '"Valid" = 1 AND "StatusCode" = 7'),
        _Rule("Other times", _GREY, 0.5, '"Valid" = 0', shown=False),
    ],
    "search_area": [
        _Rule("90% area at the valid time", _DRIFT, 0.4, '"Valid" = 1 AND "Prob" = 90', 45),
        _Rule("50% area at the valid time", _DRIFT, 0.7, '"Valid" = 1 AND "Prob" = 50', 75),
        _Rule("90% area at other times", _DRIFT, 0.15, '"Valid" = 0 AND "Prob" = 90', 0, "dot"),
        _Rule("50% area at other times", _GREY, 0.15, '"Valid" = 0 AND "Prob" = 50', shown=False),
    ],
    "shoreline_impact": [
        _Rule("Under 1% of the particles", "240,200,0", 1.0, '"Chance_pct" < 1'),
        _Rule("1 to 10%", "255,128,0", 1.4, '"Chance_pct" >= 1 AND "Chance_pct" < 10'),
        _Rule("10% or more", "224,0,0", 2.0, '"Chance_pct" >= 10'),
    ],
    "superseded_area": [_Rule("Superseded 90% area", _GREY, 0.5, form="dash dot")],
    "drifter_tracks": [_Rule("Drifter", _SEEN, 0.4)],
    "search_plan": [_Rule("Rectangle to search", _PLAN, 0.7)],
    "search_route": [_Rule("Search route", _PLAN, 0.3)],
    "searched_area": [_Rule("Searched, nothing found", _GREY, 0.4, fill=40, form="dash")],
}
_SPOTS = {
    "release": ("Release", _DRIFT, "diamond"),
    "places": ("Sensitive place", _PLACE, "square"),
    "sightings": ("Observed", _SEEN, "star"),
}
"""Layers of points, which may have a second and a third layer for their lines and areas."""


def qgis_style(name: str, kind: Kind) -> bytes:
    """A rule-based renderer for the layer of this name; empty if it has none."""
    if spot := _SPOTS.get(name.split("_")[0]):
        label, rgb, marker = spot
        rules = [_Rule(label, rgb, 3.5, form=marker) if kind == "point" else
                 _Rule(label, rgb, 0.5, fill=50)]  # fmt: skip
    elif not (rules := _RULES.get(name, [])):
        return b""
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = add(root, "renderer-v2", type="RuleRenderer")
    listed, symbols = add(renderer, "rules", key="root"), add(renderer, "symbols")
    for number, rule in enumerate(rules):
        entry = add(listed, "rule", key=f"rule{number}", symbol=str(number), label=rule.label)
        entry.attrib |= {"filter": rule.where} if rule.where else {}
        entry.attrib |= {} if rule.shown else {"checkstate": "0"}
        symbol = add(symbols, "symbol", type=_SYMBOLS[kind][0], alpha="1")
        symbol.set("name", str(number))
        layer = add(symbol, "layer", enabled="1")
        layer.set("class", _SYMBOLS[kind][1])
        options = add(layer, "Option", type="Map")
        for key, value in _properties(rule, kind).items():
            add(options, "Option", type="QString", value=value).set("name", key)
    return xml_bytes(root)


def _properties(rule: _Rule, kind: Kind) -> Mapping[str, str]:
    solid, size = f"{rule.rgb},255", str(rule.size)
    if kind == "point":
        return {"name": rule.form or "circle", "color": solid, "size": size, "outline_style": "no"}
    if kind == "line":
        return {"line_color": solid, "line_width": size, "line_style": rule.form or "solid"}
    return {
        "color": f"{rule.rgb},{rule.fill}",
        "style": "solid" if rule.fill else "no",
        "outline_color": solid,
        "outline_width": size,
        "outline_style": rule.form or "solid",
    }
