"""A simulated deployment, described in TOML and written out as LLUV files."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import to_seconds
from hfr_desk.formats.geometry.gshhg import world_coastline
from hfr_desk.formats.radar.lluv_writer import write_lluv
from hfr_desk.simulation.ocean import Eddy, Ocean, Stream, Tide, Turbulence, WindChange
from hfr_desk.simulation.radar import Radar, observe

_FLOWS: dict[str, Any] = {
    "stream": Stream,
    "tide": Tide,
    "eddy": Eddy,
    "wind_change": WindChange,
    "turbulence": Turbulence,
}


@dataclass(frozen=True)
class Scenario:
    ocean: Ocean
    radars: tuple[Radar, ...]
    hours: float
    seed: int = 0

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Each table holds the fields of the class that it is named after."""
        plan = tomllib.loads(text)
        radars = tuple(Radar(**radar) for radar in plan["radar"])
        flows = [kind(**flow) for name, kind in _FLOWS.items() for flow in plan.get(name, [])]
        lon, lat = np.array([(radar.lon, radar.lat) for radar in radars]).T
        coast = world_coastline(bounds_around(lon, lat, 1.3 * max(each.reach for each in radars)))
        ocean = Ocean(plan["lat"], plan["lon"], to_seconds(plan["start"]), flows, coast)
        return cls(ocean, radars, plan["hours"], plan.get("seed", 0))

    def files(self) -> list[Radials]:
        files = (f for r in self.radars for f in observe(r, self.ocean, self.hours, self.seed))
        return sorted(files, key=lambda file: file.time)

    def write(self, folder: Path) -> list[Path]:
        return [write_lluv(file, folder) for file in self.files()]
