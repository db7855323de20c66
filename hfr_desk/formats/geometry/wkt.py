"""Lines and polygons as well-known text: by themselves, or in a column of a table."""

import re

import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.code_pages import read_text
from hfr_desk.formats.geometry.gdal import EXPORT, Layer
from hfr_desk.formats.tables import sheets

_SHAPE = re.compile(
    r"(?:SRID=(\d+);)?((?:MULTI)?(?:POLYGON|LINESTRING|POINT) ?Z?M? ?\([-+\d.e\s,()]*\))", re.I
)
_MARK = "\ue000"
"""Stands for a shape while the rest of the text is parted into cells."""


def read(data: bytes, code_page: str) -> list[Layer]:
    """The other columns of a table become the shapes' attributes."""
    text, guess = read_text(data, code_page)
    found, rest = _SHAPE.findall(text), _SHAPE.sub(_MARK, text)
    try:
        shapes = [shapely.from_wkt(words, on_invalid="fix") for _, words in found]
    except ShapelyError:
        shapes = []
    if not shapes or None in shapes or re.search(r"(?i)(?:POLYGON|STRING|POINT)[ ZM]*\(", rest):
        raise FormatError(f"Some of its coordinates cannot be read. {EXPORT}")
    separator = max(sheets.SEPARATORS, key=rest.lstrip().partition("\n")[0].count)
    headings, *rows = (cells for _, cells in sheets.split(rest, separator))
    crs = f"EPSG:{found[0][0]}" if found[0][0] else None
    if _MARK in "".join(headings) or any("".join(row).count(_MARK) > 1 for row in rows):
        return [Layer("", shapes, {}, crs)]
    remaining = iter(shapes)
    geometries = [next(remaining) if _MARK in "".join(row) else None for row in rows]
    columns = {key: ["".join(row[i : i + 1]) for row in rows] for i, key in enumerate(headings)}
    fields = {key: cells for key, cells in columns.items() if _MARK not in "".join(cells)}
    return [Layer("", geometries, fields, crs, guess)]
