"""An ocean made of formulas. It owes nothing to the modes that the product fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import coriolis, metres_per_degree, wrap
from hfr_desk.core.times import HOUR

Complex = NDArray[np.complex128]
_RASTER = 400


class Flow(Protocol):
    def __call__(self, place: Complex, time: float) -> Complex:
        """u + iv in m/s, at x + iy metres from the origin and `time` seconds from the start."""


def _toward(degrees: float) -> complex:
    return complex(1j * np.exp(-1j * np.radians(degrees)))


@dataclass(frozen=True)
class Stream:
    """A steady current: uniform, or a Gaussian jet `offset` metres left of the origin."""

    speed: float
    toward: float
    width: float = np.inf
    offset: float = 0.0

    def __call__(self, place: Complex, time: float) -> Complex:
        across = (place / _toward(self.toward)).imag - self.offset
        return self.speed * _toward(self.toward) * np.exp(-((across / self.width) ** 2))


@dataclass(frozen=True)
class Tide:
    """A current ellipse whose phase travels along its major axis."""

    period_hours: float
    major: float
    minor: float
    toward: float
    phase: float = 0.0
    wavelength: float = 900e3

    def __call__(self, place: Complex, time: float) -> Complex:
        cycles = (
            time / (self.period_hours * HOUR)
            - (place / _toward(self.toward)).real / self.wavelength
        )
        angle = 2 * np.pi * cycles + np.radians(self.phase)
        return _toward(self.toward) * (self.major * np.cos(angle) + 1j * self.minor * np.sin(angle))


@dataclass(frozen=True)
class Eddy:
    """A drifting Gaussian vortex, fastest at `radius`; a positive speed is anticlockwise."""

    speed: float
    radius: float
    east: float
    north: float
    drift: float = 0.0
    toward: float = 0.0

    def __call__(self, place: Complex, time: float) -> Complex:
        centre = complex(self.east, self.north) + self.drift * _toward(self.toward) * time
        arm = (place - centre) / self.radius
        return 1j * self.speed * arm * np.exp((1 - np.abs(arm) ** 2) / 2)


@dataclass(frozen=True)
class WindChange:
    """A damped slab set going by a new wind: it swings inertially about its final drift."""

    at_hours: float
    speed: float
    toward: float
    lat: float
    damping_hours: float = 12.0

    def __call__(self, place: Complex, time: float) -> Complex:
        since = max(time - self.at_hours * HOUR, 0.0)
        swing = np.exp(-since * (1 / (self.damping_hours * HOUR) + 1j * coriolis(self.lat)))
        return np.full(place.shape, self.speed * _toward(self.toward) * (1 - swing))


@dataclass(frozen=True)
class Turbulence:
    """Random non-divergent waves with `speed` RMS. The short ones change the fastest."""

    speed: float
    shortest: float
    longest: float
    hours: float
    """How long the longest waves take to change."""
    seed: int = 0

    def __call__(self, place: Complex, time: float) -> Complex:
        random, count = np.random.default_rng(self.seed), 40
        length = self.shortest * (self.longest / self.shortest) ** random.random(count)
        axis = np.exp(2j * np.pi * random.random(count))
        rate = random.standard_normal(count) / (self.hours * HOUR) * np.sqrt(self.longest / length)
        size = length ** (1 / 3)
        cycles = (place[..., None] / axis).real / length + random.random(count)
        waves = np.cos(2 * np.pi * cycles - rate * time)
        return waves @ (1j * axis * size * self.speed * np.sqrt(2 / np.square(size).sum()))


@dataclass(frozen=True, eq=False)
class Ocean:
    lat: float
    lon: float
    start: float
    flows: Sequence[Flow]
    coastline: Coastline
    coastal_width: float = 4e3
    """Within about this distance of land, the flow turns to run along the coast."""

    def velocity(self, lon: Floats, lat: Floats, time: float) -> Floats:
        """East and north in m/s, as (point, 2)."""
        lon = wrap(lon, self.lon)
        east, north = metres_per_degree(self.lat)
        place = (lon - self.lon) * east + 1j * (lat - self.lat) * north
        flow = sum((part(place, time - self.start) for part in self.flows), 0 * place)
        west, south, far_east, far_north = self.coastline.bounds
        cell = np.array([(lat - south) / (far_north - south), (lon - west) / (far_east - west)])
        offshore = ndimage.map_coordinates(
            self._offshore, cell * (_RASTER - 1), order=1, mode="nearest"
        )
        flow = flow - offshore * (flow * offshore.conj()).real
        return np.column_stack([flow.real, flow.imag])

    @cached_property
    def _offshore(self) -> Complex:
        """The direction away from land, fading from 1 at the shore to 0 at sea."""
        west, south, east, north = self.coastline.bounds
        lon, lat = np.meshgrid(np.linspace(west, east, _RASTER), np.linspace(south, north, _RASTER))
        land = self.coastline.on_land(lon, lat)
        if not land.any():
            return np.zeros(land.shape, complex)
        per_lon, per_lat = metres_per_degree(self.lat)
        step = np.array([(north - south) * per_lat, (east - west) * per_lon]) / (_RASTER - 1)
        distance = ndimage.distance_transform_edt(~land, step) - ndimage.distance_transform_edt(
            land, step
        )
        up, right = np.gradient(ndimage.gaussian_filter(distance, 1.5e3 / step), *step)
        return (right + 1j * up) * np.exp(-np.maximum(distance, 0) / (2 * self.coastal_width))
