"""Layers as shapefiles in EPSG:4326, at the root of a zip archive."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path

import pyproj
import shapefile

from hfr_desk.formats.writing.account import legible
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.layers import Layer, in_pieces

_KINDS = {"point": shapefile.POINT, "line": shapefile.POLYLINE, "polygon": shapefile.POLYGON}


def write_shapefiles(layers: Iterable[Layer], readme: str, path: Path) -> None:
    projection = pyproj.CRS.from_epsg(4326).to_wkt("WKT1_ESRI")
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for layer in layers:
            for ending, content in _files(layer).items():
                archive.writestr(f"{layer.name}.{ending}", content.getvalue())
            archive.writestr(f"{layer.name}.prj", projection)
            archive.writestr(f"{layer.name}.cpg", "UTF-8")
            if layer.style:
                archive.writestr(f"{layer.name}.qml", layer.style)
        archive.writestr("README.txt", legible(readme))


def _files(layer: Layer) -> dict[str, io.BytesIO]:
    """Text that is too long for one field runs on in others, such as Warnings2 and Warnings3."""
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(shapeType=_KINDS[layer.kind], **files) as writer:
        for name, size, decimals, pieces in layer.fields:
            writer.field(name, "C" if decimals is None else "N", size, decimals or 0)
            for more in map(str, range(2, pieces + 1)):
                writer.field(name[: 10 - len(more)] + more, "C", size, 0)
        for shape, values in layer.rows:
            if layer.kind == "point":
                writer.point(*shape)
            else:
                writer.shape(shape.__geo_interface__)
            record: list[object] = []
            for value, field in zip(values, layer.fields, strict=True):
                if field.decimals is None:
                    pieces_of_text = in_pieces(value or "")
                    record += pieces_of_text + ("",) * (field.pieces - len(pieces_of_text))
                else:
                    record.append(value)
            writer.record(*record)
    return files
