"""Layers as shapefiles in EPSG:4326, at the root of a zip archive."""

import io
import struct
import zipfile
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapefile

from hfr_desk.core.arrays import Floats
from hfr_desk.formats.writing.account import legible
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.layers import Field, Layer, in_pieces

_KINDS = {"line": shapefile.POLYLINE, "polygon": shapefile.POLYGON}
_BATCH = 20_000
"""Rows that are held at a time, since a large ensemble has a million."""


def write_shapefiles(layers: Iterable[Layer], readme: str, path: Path) -> None:
    projection = pyproj.CRS.from_epsg(4326).to_wkt("WKT1_ESRI")
    with (
        replacing(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        for layer in layers:
            files = _files(layer) | {"prj": projection.encode(), "cpg": b"UTF-8"}
            for ending, content in (files | {"qml": layer.style}).items():
                if content:
                    archive.writestr(f"{layer.name}.{ending}", content)
        archive.writestr("README.txt", legible(readme))


def _files(layer: Layer) -> dict[str, bytes]:
    """Points and tables are packed here by the column, which is several times as fast as pyshp.

    The layouts are those of ESRI's Shapefile Technical Description (1998) and of dBASE III.
    """
    rows, records = iter(layer.rows), []
    shapes: list[Any] = []
    while batch := list(islice(rows, _BATCH)):
        shapes += [shape for shape, _ in batch]
        columns = zip(*(values for _, values in batch), strict=True)
        cells = [_cells(*each) for each in zip(layer.fields, columns, strict=True)]
        records.append(b" " + b" ".join(map(b"".join, zip(*cells, strict=True))))
    table = b"".join([_table_header(layer.fields, len(shapes)), *records, b"\x1a"])
    if layer.kind == "point":
        return _points(np.reshape(shapes, (-1, 2))) | {"dbf": table}
    shp, shx = io.BytesIO(), io.BytesIO()
    with shapefile.Writer(shapeType=_KINDS[layer.kind], shp=shp, shx=shx) as writer:
        for shape in shapes:
            writer.shape(shape.__geo_interface__)
    return {"shp": shp.getvalue(), "shx": shx.getvalue(), "dbf": table}


def _cells(field: Field, values: Sequence[Any]) -> list[bytes]:
    """Text that is too long for one field runs on in others, such as Warnings2 and Warnings3."""

    def packed(value: Any) -> bytes:
        if field.decimals is None:
            pieces = (piece.encode().ljust(field.size) for piece in in_pieces(value or ""))
            return b"".join(pieces).ljust(field.size * field.pieces)
        text = "" if value is None else f"{value:{field.size}.{field.decimals}f}"
        return text.encode()[: field.size] or b"*" * field.size

    known = {value: packed(value) for value in set(values)}
    return list(map(known.__getitem__, values))


def _table_header(fields: Sequence[Field], count: int) -> bytes:
    described = [
        struct.pack(
            "<11sc4xBB14x",
            (name[: 10 - len(more)] + more).encode(),
            b"C" if decimals is None else b"N",
            size,
            decimals or 0,
        )
        for name, size, decimals, pieces in fields
        for more in ["", *map(str, range(2, pieces + 1))]
    ]
    today, width = datetime.now(UTC), 1 + sum(field.size * field.pieces for field in fields)
    sizes = count, 33 + 32 * len(described), width
    head = struct.pack("<4BIHH20x", 3, today.year - 1900, today.month, today.day, *sizes)
    return b"".join([head, *described, b"\r"])


def _points(points: Floats) -> dict[str, bytes]:
    """Lengths and offsets are in 16-bit words: 50 for the header, and 4 + 10 for each point."""
    count = len(points)
    records = np.zeros(count, [("head", ">i4", 2), ("kind", "<i4"), ("place", "<f8", 2)])
    records["head"] = np.column_stack([np.arange(count) + 1, np.full(count, 10)])
    records["kind"], records["place"] = shapefile.POINT, points
    index = np.column_stack([50 + 14 * np.arange(count), np.full(count, 10)]).astype(">i4")
    box = (*points.min(axis=0), *points.max(axis=0)) if count else (0.0,) * 4
    header = struct.pack("<2i4d32x", 1000, shapefile.POINT, *box)
    return {
        ending: struct.pack(">i20xi", 9994, 50 + body.nbytes // 2) + header + body.tobytes()
        for ending, body in (("shp", records), ("shx", index))
    }
