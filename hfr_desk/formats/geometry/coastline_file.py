"""An operator's own coastline: a vector file in any CRS, or BNA."""

import math
from collections.abc import Sequence
from pathlib import Path

import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import area, polygons
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.geometry import layers
from hfr_desk.formats.geometry.bna import read_bna
from hfr_desk.formats.geometry.gdal import EXPORT, Layer
from hfr_desk.formats.geometry.gshhg import world_coastline
from hfr_desk.formats.geometry.wgs84 import in_wgs84
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.tables.headings import words_of
from hfr_desk.formats.text import decode

_Piece = tuple[shapely.Geometry, bool]
"""A polygon, and whether it is land."""
_LAND = {"land", "lndare", "island", "islands", "mainland"}
_WATER = {"sea", "water", "waters", "ocean", "lake", "lakes"}
_MOSTLY = 0.75
_SURELY_CHARTED = 200e6
"""Square metres. Far more than any reclaimed land or island that the world shoreline lacks."""
_COMPARED = 2.0
"""Degrees to each side. So much of a large file is enough to tell land from sea."""
_ALONGSIDE = 0.05
"""Degrees, about 5 km: how near the shore the edge of a polygon of the sea comes."""


def read_coastline(path: Path) -> Coastline:
    """The file's land. Its bounds are where it replaces the world shoreline."""
    with naming(path, "coastline", "return to the built-in coastline"):
        data = contents(path, limits.FILE_BYTES)
        kinds.refuse(data, "a coastline", (*layers.KINDS, kinds.BNA))
        if kinds.kind_of(data) not in layers.KINDS:
            pieces, reach = read_bna(decode(data))
            land = _nested(pieces, None)
            return Coastline(land, (_nested([(reach, True)], None) if reach else land).bounds)
        layer = _land_layer(layers.read_layers(path, data))
        land = _nested(_pieces(layer), layer.crs)
        labels = [path.stem, layer.name, *(cells[0] for cells in layer.fields.values())]
        _refuse_sea(land, {word for label in labels for word in words_of(label)})
        return Coastline(land, land.bounds)


def _land_layer(found: list[Layer]) -> Layer:
    drawn = [layer for layer in found if any(each and each.length for each in layer.geometries)]
    if not drawn:
        raise FormatError("It has no polygons. Use a file that holds the land as polygons.")
    land = [layer for layer in drawn if _LAND & set(words_of(layer.name))] or drawn
    if len(land) > 1:
        names = ", ".join(f"'{layer.name}'" for layer in land[:6])
        raise FormatError(f"It holds {len(land)} layers ({names}). Export the land's by itself.")
    return land[0]


def _pieces(layer: Layer) -> list[_Piece]:
    """GSHHG's even levels are lakes. Of closed lines, each one within another changes sides."""
    levels = next((cells for key, cells in layer.fields.items() if key.lower() == "level"), [])
    levels = levels if "1" in levels else ["1"] * len(layer.geometries)
    parts = [
        (part, level not in ("2", "4"))
        for geometry, level in zip(layer.geometries, levels, strict=True)
        for part in shapely.get_parts(shapely.get_parts(geometry))
        if not part.is_empty
    ]
    if found := [(part, is_land) for part, is_land in parts if part.geom_type == "Polygon"]:
        return found
    lines = [part for part, _ in parts if part.geom_type == "LineString"]
    rings = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    if not all(ring.is_closed for ring in rings):
        raise FormatError("It has open lines, which do not say which side is land. Use polygons.")
    inside = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings if len(ring.coords) > 3]
    tree = shapely.STRtree(inside)
    return [(each, len(tree.query(each, "covered_by")) % 2 == 1) for each in inside]


def _nested(pieces: Sequence[_Piece], crs: str | None) -> shapely.MultiPolygon:
    """The land. A lake is cut out of whatever is larger, so that an island in it stays."""
    if not pieces:
        raise FormatError("It has no polygons. Use a file that holds the land as polygons.")
    placed = shapely.make_valid(in_wgs84([shape for shape, _ in pieces], crs))
    land, lakes = (
        [p for shape, (_, is_land) in zip(placed, pieces, strict=True) if is_land == wanted
         for p in polygons(shape)]
        for wanted in (True, False)
    )  # fmt: skip
    tree = shapely.STRtree(lakes)
    for index, shape in enumerate(land):
        if smaller := [lakes[i] for i in tree.query(shape) if lakes[i].area < shape.area]:
            land[index] = shape.difference(shapely.union_all(smaller))
    if not land:
        raise FormatError(f"Its polygons of land have no area. {EXPORT}")
    return shapely.MultiPolygon(polygons(shapely.union_all(land)))


def _refuse_sea(land: shapely.MultiPolygon, words: set[str]) -> None:
    """Polygons of the water would turn the map inside out. `words` are those of their names.

    They are known by lying in the world shoreline's water, with one more sign: their name, a great
    size alongside the shore, or that shoreline's land in the part of their box that they leave.
    """
    if words & _LAND:
        return
    centre = max(land.geoms, key=lambda part: part.area).representative_point()
    window = centre.buffer(_COMPARED).envelope.intersection(land.envelope)
    west, south, east, north = window.buffer(_ALONGSIDE).bounds
    box = math.floor(west), max(math.floor(south), -90), math.ceil(east), min(math.ceil(north), 90)
    world, own = world_coastline(box).land, land.intersection(window)
    wet, rest = own.difference(world), window.difference(own)
    if wet.area <= _MOSTLY * own.area:
        return
    at_shore = own.dwithin(world, _ALONGSIDE) or land.envelope.area > (4 * _COMPARED) ** 2
    if (
        words & _WATER
        or (at_shore and area(shapely.MultiPolygon(polygons(wet))) > _SURELY_CHARTED)
        or (rest.area > own.area / 10 and rest.intersection(world).area > _MOSTLY * rest.area)
    ):
        raise FormatError(
            f"Its polygons seem to hold the water: {wet.area / own.area:.0%} of them is sea on the "
            "built-in shoreline. Use polygons of the land. If these are land, put the word 'land' "
            "in the file's name."
        )
