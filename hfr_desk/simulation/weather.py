"""Simulated winds, and a mixed layer that they drive."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hfr_desk.analysis.constants import WATER_DENSITY
from hfr_desk.analysis.vectors import as_complex
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.simulation.ocean import Complex

_STEPS = 6


def changeable_wind(hours: int, speed: float, seed: int = 0, breeze: float = 0.0) -> Floats:
    """Hourly (east, north): weather of `speed` RMS that lasts a day or two, and a sea breeze."""
    random = np.random.default_rng(seed)
    kicks, memory = random.standard_normal((2, hours + 199)), np.exp(-np.arange(200) / 30)
    weather = np.column_stack([np.convolve(each, memory, "valid") for each in kicks])
    daily = 2 * np.pi * np.arange(hours) / 24
    sea_breeze = breeze * np.column_stack([np.cos(daily), -0.4 * np.sin(daily)])
    return speed * weather / np.sqrt(2 * np.sum(memory**2)) + sea_breeze


@dataclass(frozen=True, eq=False)
class MixedLayer:
    """A damped slab, dw/dt = τ/(ρh) − (r + if)w, under a skin that goes straight downwind.

    It owes nothing to the Ekman layer that the forecast starts from.
    """

    wind: Floats
    """Hourly (east, north) from the ocean's start, before which it was steady."""
    lat: float
    depth: float = 10.0
    damping_hours: float = 10.0
    skin: float = 0.007
    """As a share of the wind."""

    def __call__(self, place: Complex, time: float) -> Complex:
        steps = np.arange(len(self._current))
        return np.full(place.shape, np.interp(time / HOUR * _STEPS, steps, self._current))

    @cached_property
    def _current(self) -> Complex:
        hours = np.arange((len(self.wind) - 1) * _STEPS + 1) / _STEPS
        wind = np.column_stack([np.interp(hours, np.arange(len(c)), c) for c in self.wind.T])
        rate = 1 / (self.damping_hours * HOUR) + 1j * coriolis(self.lat)
        balanced = as_complex(wind_stress(wind)) / (WATER_DENSITY * self.depth * rate)
        slab, kept = [balanced[0]], np.exp(-rate * HOUR / _STEPS)
        for target in (balanced[1:] + balanced[:-1]) / 2:
            slab.append(target + kept * (slab[-1] - target))
        return np.array(slab) + self.skin * as_complex(wind)
