"""A simulated direction-finding radar, with its noise, gaps and outliers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.geodesy import travel
from hfr_desk.core.radials import Radials, Site, Vectors
from hfr_desk.core.times import HOUR
from hfr_desk.simulation.ocean import Ocean

_OUTSIDE_VALID_AREA = 128
_LONGEST_LAND_PATH = 4e3


@dataclass(frozen=True)
class Radar:
    name: str
    lat: float
    lon: float
    resolution: float = 2e3
    reach: float = 80e3
    noise: float = 0.05
    """RMS error at half range, in m/s. Part of it lingers from one file to the next."""
    gaps: float = 0.15
    outliers: float = 0.005
    silent_hours: tuple[float, ...] = ()
    bearing_error: float = 0.0
    """The files place each cell this many degrees clockwise of where it really is."""


def observe(
    radar: Radar, ocean: Ocean, hours: float, seed: int = 0, interval: float = HOUR
) -> Iterator[Radials]:
    """The files that the radar writes from the ocean's start, for so many hours."""
    random = np.random.default_rng([seed, *radar.name.encode()])
    ranges = radar.resolution * np.arange(1, int(radar.reach / radar.resolution) + 1)
    bearing, distance = np.meshgrid(np.arange(2.0, 360.0, 5.0), ranges, indexing="ij")
    lon, lat, heading = travel(radar.lon, radar.lat, bearing, distance)
    land = ocean.coastline.on_land(lon, lat)
    visible = np.cumsum(land, axis=1) * radar.resolution <= max(
        _LONGEST_LAND_PATH, radar.resolution
    )
    lon, lat, bearing, distance = (each[visible] for each in (lon, lat, bearing, distance))
    land = land[visible]
    angle = np.radians(heading[visible])
    look = np.column_stack([np.sin(angle), np.cos(angle)])
    reported = travel(radar.lon, radar.lat, bearing + radar.bearing_error, distance)
    far = distance / radar.reach
    spread = radar.noise * (0.7 + 0.6 * far)
    error = random.standard_normal(len(lon))
    for elapsed in np.arange(0.0, hours * HOUR, interval):
        error = 0.4 * error + np.sqrt(1 - 0.4**2) * random.standard_normal(len(lon))
        time, daily = ocean.start + elapsed, np.sin(2 * np.pi * elapsed / (24 * HOUR))
        velocity = (ocean.velocity(lon, lat, time) * look).sum(axis=1) + spread * error
        velocity += (random.random(len(lon)) < radar.outliers) * random.normal(0, 0.6, len(lon))
        present = random.random(len(lon)) >= radar.gaps * (
            0.5 + 2.5 * (far * (1 + 0.1 * daily)) ** 4
        )
        if random.random() < 2 * radar.gaps:
            present &= np.abs(bearing - random.choice(bearing)) > 8
        stated = spread * random.uniform(0.5, 1.3, len(lon))
        if elapsed / HOUR in radar.silent_hours:
            continue
        vectors = Vectors(
            reported[0], reported[1], velocity, reported[2], stated, np.zeros(len(lon), np.int8)
        )
        yield Radials(
            Site(radar.name, radar.lat, radar.lon),
            float(time),
            vectors[present],
            _OUTSIDE_VALID_AREA * land[present],
            radar.resolution,
            pattern="measured",
            simulated=True,
            diagnostics={
                "signal_to_noise": 42 - 4 * daily + random.normal(),
                "noise_floor": -134 + 4 * daily + random.normal(),
                "forward_power": 40 + random.normal(0, 0.5),
                "reflected_power": 2 + random.normal(0, 0.2),
                "receiver_temperature": 22 + 2 * daily,
                "amplifier_temperature": 31 + 2 * daily,
            },
        )
