"""Layers as shapefiles in EPSG:4326, at the root of a zip archive."""

import io
import math
import zipfile
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import pyproj
import shapefile

from hfr_desk.formats.writing.account import legible
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.layers import Layer

_KINDS = {"point": shapefile.POINT, "line": shapefile.POLYLINE, "polygon": shapefile.POLYGON}
_TEXT_BYTES = 254
"""The most that a field holds. Longer text runs on in fields such as Warnings2 and Warnings3."""
_LONGEST_WORD = 40


def write_shapefiles(layers: Iterable[Layer], readme: str, path: Path) -> None:
    projection = pyproj.CRS.from_epsg(4326).to_wkt("WKT1_ESRI")
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for layer in layers:
            for ending, content in _files(layer).items():
                archive.writestr(f"{layer.name}.{ending}", content.getvalue())
            archive.writestr(f"{layer.name}.prj", projection)
            archive.writestr(f"{layer.name}.cpg", "UTF-8")
        archive.writestr("README.txt", legible(readme))


def _files(layer: Layer) -> dict[str, io.BytesIO]:
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    surely_held = _TEXT_BYTES - _LONGEST_WORD - 4
    counts = [1 + math.ceil(max(f.size - _TEXT_BYTES, 0) / surely_held) for f in layer.fields]
    with shapefile.Writer(shapeType=_KINDS[layer.kind], **files) as writer:
        for (name, size, decimals), count in zip(layer.fields, counts, strict=True):
            writer.field(
                name, "C" if decimals is None else "N", min(size, _TEXT_BYTES), decimals or 0
            )
            for more in map(str, range(2, count + 1)):
                writer.field(name[: 10 - len(more)] + more, "C", _TEXT_BYTES, 0)
        for shape, values in layer.rows:
            if layer.kind == "point":
                writer.point(*shape)
            else:
                writer.shape(shape.__geo_interface__)
            record: list[object] = []
            for value, field, count in zip(values, layer.fields, counts, strict=True):
                record += _pieces(value or "", count) if field.decimals is None else [value]
            writer.record(*record)
    return files


@lru_cache(maxsize=64)
def _pieces(text: str, count: int) -> tuple[str, ...]:
    """Text over so many fields, broken between words where that is possible."""
    pieces, rest = [], legible(text)
    for _ in range(count):
        piece = rest.encode()[:_TEXT_BYTES].decode(errors="ignore")
        start, _space, word = piece.rpartition(" ")
        if piece != rest and start and len(word.encode()) < _LONGEST_WORD:
            piece = start
        pieces.append(piece.rstrip())
        rest = rest[len(piece) :].lstrip(" ")
    return tuple(pieces)
