"""NOAA GNOME's maps, in the BNA format."""

import csv
import math

import shapely

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.geometry.gdal import EXPORT


def read_bna(text: str) -> tuple[list[tuple[shapely.Polygon, bool]], shapely.Polygon | None]:
    """Each polygon with whether it is land (type 1) or water (type 2); and the 'Map Bounds'."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(", \t")]
    found = []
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
                f"The block at line {number} is not BNA. Use BNA or a GIS file of the land."
                if position
                else "It is a table or other text. Use polygons of the land, as BNA or a GIS file."
            )
        if len(points) < size:
            raise FormatError(f"It is cut short in the block at line {number}. {EXPORT}")
        position += size + 1
        name = names[0].lower().replace(" ", "")
        if int(count) < 3 or name == "spillablearea":
            continue
        polygon = shapely.Polygon(points)
        if name == "mapbounds":
            reach = polygon
        else:
            found.append((polygon, names[-1] != "2" or len(names) == 1))
    return found, reach
