"""Coastal towns, by which people name a place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import compass_point, course, metres_per_degree, wrap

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

    def in_words(self, display: Display) -> str:
        """Such as 'near L'Estartit' or '12 km north-east of Begur'."""
        if self.distance <= _NEAR:
            return f"near {self.town}"
        return f"{display.distance(self.distance)} {compass_point(self.direction)} of {self.town}"


def vicinities(
    towns: Sequence[Town], places: Sequence[tuple[float, float]]
) -> list[Vicinity | None]:
    """For each longitude and latitude; None where no town is within `FURTHEST`."""
    if not towns or not places:
        return [None] * len(places)
    lon, lat = np.array([(town.lon, town.lat) for town in towns]).T
    x, y = np.array(places).T
    east, north = metres_per_degree(y[:, None])
    nearest = np.hypot(wrap(lon - x[:, None]) * east, (lat - y[:, None]) * north).argmin(axis=1)
    directions, _, distances = course(lon[nearest], lat[nearest], x, y)
    return [
        Vicinity(towns[each].name, distance, direction) if distance <= FURTHEST else None
        for each, distance, direction in zip(
            nearest.tolist(), distances.tolist(), directions.tolist(), strict=True
        )
    ]
