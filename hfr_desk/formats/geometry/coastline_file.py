"""An operator's own coastline: a shapefile in any CRS, GeoJSON or BNA."""

import csv
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import polygons
from hfr_desk.formats import limits
from hfr_desk.formats.geometry import gis_features
from hfr_desk.formats.geometry.gis_features import EXPORT
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.text import decode


def read_coastline(path: Path) -> Coastline:
    """The file's land. Its bounds are where it replaces the world shoreline."""
    with naming(path, "coastline", "return to the built-in coastline"):
        data = contents(path, limits.FILE_BYTES)
        if data.startswith(b"PK"):
            found = gis_features.shapefiles_in(data)
            if len(found) != 1:
                raise FormatError(f"It holds {len(found)} shapefiles. Unpack it and choose one.")
            layer = gis_features.shapefile_layer(found[0], False)
        elif data.startswith(gis_features.SHAPEFILE):
            layer = gis_features.shapefile_layer(gis_features.shapefile_beside(path, data), False)
        elif (text := decode(data).strip()).startswith("{"):
            layer = gis_features.geojson_layer(text)
        else:
            return _bna(text)
        return _land([each for _, each in layer.features if each is not None], layer.crs)


def _bna(text: str) -> Coastline:
    """GNOME's maps: type 1 is land and 2 is water within it; 'Map Bounds' gives their reach."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(", \t")]
    land: list[shapely.Polygon] = []
    lakes: list[shapely.Polygon] = []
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
                f"The block at line {number} is not BNA. Use a shapefile, GeoJSON or BNA."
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
            (lakes if names[-1] == "2" and len(names) > 1 else land).append(polygon)
    coast = _land(land, None)
    water = _land(lakes, None).land if lakes else shapely.MultiPolygon()
    bounds = _land([reach], None).bounds if reach else coast.bounds
    return Coastline(shapely.MultiPolygon(polygons(coast.land.difference(water))), bounds)


def _land(shapes: Sequence[shapely.Geometry], crs: str | None) -> Coastline:
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(list(shapes)))) if shapes else []
    lines = [part for part in parts if part.geom_type == "LineString"]
    found = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
    if not np.isfinite(shapely.get_coordinates(list(parts) or None)).all():
        raise FormatError(f"It has coordinates that are not numbers. {EXPORT}")
    if lines and not found:
        rings = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
        if not all(ring.is_closed for ring in rings):
            raise FormatError(
                "It has open lines, which do not say which side is land. Use polygons."
            )
        found = [shapely.Polygon(ring) for ring in rings if len(ring.coords) > 3]
    if not found:
        raise FormatError("It has no polygons. Use a file that holds the land as polygons.")
    land = gis_features.in_wgs84(found, crs)
    valid = [piece for part in land for piece in polygons(shapely.make_valid(part))]
    if not valid:
        raise FormatError(f"Its polygons have no area. {EXPORT}")
    merged = shapely.MultiPolygon(polygons(shapely.union_all(valid)))
    return Coastline(merged, merged.bounds)
