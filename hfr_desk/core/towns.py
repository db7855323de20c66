"""The world's coastal towns, by which people name a place.

They are in resources/towns.zip, which packaging/towns.py makes from GeoNames (CC BY 4.0). It has a
table for each square of `TILE` degrees, so that a coast reads only its own few hundred lines.
"""

import math
import zipfile
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Bounds, bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import compass_point, course, metres_per_degree
from hfr_desk.core.resources import resource

TILE = 5
FURTHEST = 150e3
"""Metres beyond which a town is no help in naming a place."""
_NEAR = 5e3
"""Metres within which a place is called near a town: about the gap between coastal villages."""


@dataclass(frozen=True)
class Town:
    name: str
    lon: float
    lat: float
    population: int
    sea_to_east: bool = False
    """Whether the nearest shore lies to its east. A map puts the name over land."""


@dataclass(frozen=True)
class Vicinity:
    """Where a place lies from the nearest town."""

    town: str
    distance: float
    direction: float

    @property
    def close(self) -> bool:
        return self.distance <= _NEAR

    def in_words(self, display: Display) -> str:
        """Such as 'near L'Estartit' or '12 km north-east of Begur'."""
        if self.close:
            return f"near {self.town}"
        return f"{display.distance(self.distance)} {compass_point(self.direction)} of {self.town}"


@lru_cache(maxsize=4096)
def vicinity(lat: float, lon: float) -> Vicinity | None:
    """None where no town is within `FURTHEST`."""
    towns, places = _around(round(lat), round(lon))
    if not towns:
        return None
    town = towns[int(np.hypot(*((places - (lon, lat)) * metres_per_degree(lat)).T).argmin())]
    direction, _, distance = course(town.lon, town.lat, lon, lat)
    return Vicinity(town.name, float(distance), float(direction)) if distance <= FURTHEST else None


@lru_cache(maxsize=16)
def _around(lat: int, lon: int) -> tuple[list[Town], Floats]:
    """The towns that may name a place within half a degree, and their longitudes and latitudes."""
    square = np.array([-0.5, 0.5])
    towns = towns_within(bounds_around(lon + square, np.clip(lat + square, -85, 85), FURTHEST))
    return towns, np.array([(town.lon, town.lat) for town in towns])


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
