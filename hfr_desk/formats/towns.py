"""The world's coastal towns, from resources/towns.zip, which packaging/towns.py makes.

The names are from GeoNames (CC BY 4.0). The archive has a table for each square of `TILE` degrees,
so that a coast reads only its own few hundred lines.
"""

import math
import zipfile
from functools import lru_cache

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.resources import resource
from hfr_desk.core.towns import Town

TILE = 5


def towns_within(bounds: Bounds) -> list[Town]:
    """The largest first. Their longitudes run as the box's do, which may pass 180."""
    west, south, east, north = bounds
    towns = [
        town
        for column in range(math.floor(west / TILE), math.floor(east / TILE) + 1)
        for row in range(math.floor(south / TILE), math.floor(north / TILE) + 1)
        for town in _tile(column * TILE, row * TILE)
        if west <= town.lon <= east and south <= town.lat <= north
    ]
    return sorted(towns, key=lambda town: -town.population)


@lru_cache(maxsize=64)
def _tile(west: int, south: int) -> tuple[Town, ...]:
    """A line is a name, thousandths of a degree east and north of the corner, a population, and
    the side of the shore as E or W."""
    with zipfile.ZipFile(resource("towns.zip")) as archive:
        try:
            text = archive.read(tile_name(west, south)).decode("utf-8")
        except KeyError:
            return ()
    return tuple(
        Town(name, west + int(east) / 1e3, south + int(north) / 1e3, int(people), side == "E")
        for name, east, north, people, side in (line.split("\t") for line in text.splitlines())
    )


def tile_name(west: int, south: int) -> str:
    return f"{west % 360}E{south}N.tsv"
