"""Drifts as one GeoJSON feature collection (RFC 7946), with the shapefiles' fields."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hfr_desk.core.cautions import verdict
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.layers import KEY, drift_layers
from hfr_desk.formats.drift.wording import account, joint_notes, title
from hfr_desk.formats.writing.account import all_cautions, caution_records, legible
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.layers import Layer, whole

_DECIMALS = 7
"""Of a degree: a centimetre."""


def write_geojson(drifts: Sequence[Drift], path: Path, bulletin: Bulletin) -> None:
    cautions = all_cautions(drifts)
    head = {
        "type": "FeatureCollection",
        "title": legible(title(drifts, bulletin)),
        "trust": verdict(cautions).value,
        "cautions": caution_records(cautions),
        "description": f"{account(drifts, bulletin)}\n{KEY}",
        "notes": {name: legible(text) for name, text in joint_notes(drifts).items() if text},
    }
    features = (feature for layer in drift_layers(drifts, bulletin) for feature in _features(layer))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as file:
        # A feature at a time, since a large ensemble has a million of them.
        file.write(_json(head).removesuffix("}") + ',"features":[')
        for number, feature in enumerate(features):
            file.write(f"{',' * bool(number)}\n{_json(feature)}")
        file.write("\n]}\n")


def _features(layer: Layer) -> Iterator[dict[str, Any]]:
    for shape, values in layer.rows:
        properties: dict[str, Any] = {"Layer": layer.name}
        for (name, _, decimals, _), value in zip(layer.fields, values, strict=True):
            if value is not None:
                value = whole(value) if decimals is None else round(value, decimals)
            properties[name] = value
        if layer.kind == "point":
            geometry = {"type": "Point", "coordinates": [round(x, _DECIMALS) for x in shape]}
        else:
            geometry = _rounded(shape).__geo_interface__
        yield {"type": "Feature", "properties": properties, "geometry": geometry}


def _rounded(shape: shapely.Geometry) -> shapely.Geometry:
    """Shorter numbers, unless that would pinch a polygon."""
    rounded = shapely.transform(shape, lambda points: np.round(points, _DECIMALS))
    return rounded if rounded.is_valid else shape


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
