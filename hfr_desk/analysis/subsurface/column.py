"""A real column of water, and the scales that make it the paper's (Shen and Evans 2002, 2.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hfr_desk.analysis.constants import GRAVITY, WATER_DENSITY
from hfr_desk.analysis.subsurface.continuation import Solution, follow
from hfr_desk.analysis.subsurface.projection import Projection, depth_mean, velocity_at
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR

TIDAL_CYCLE = 12.42 * HOUR
"""The period of M2."""
LEAST_LATITUDE = 10.0
"""A judgement: nearer the equator, the profile would take over two days to settle."""
_USUAL_VISCOSITY = 0.01
"""In m²/s, as in Shen and Evans (2002)."""
_WIND_MIXING = 1 / 200
"""Of u*²/f. It holds the surface's Ekman current to 14 u*, or about 2% of the wind."""
_DEEPEST = 24.0
"""In Ekman depths. Between its two boundary layers deeper water moves as one, and is left out."""
_SETTLING = 4.8
"""In units of 1/f. Sooner than this, the twin experiment's error is over a quarter of the speed."""
_SHEAR_ERROR, _FLOW_ERROR = 0.5, 0.3
"""Judgements, which `added_error` explains."""


@dataclass(frozen=True)
class Column:
    """A depth in metres, a latitude, and an eddy viscosity in m²/s."""

    depth: float
    lat: float
    viscosity: float

    @property
    def rate(self) -> float:
        return abs(coriolis(self.lat))

    @property
    def ekman_depth(self) -> float:
        return float(np.sqrt(2 * self.viscosity / self.rate))

    @property
    def deepest(self) -> float:
        """Any deeper column is solved as one of this depth."""
        return _DEEPEST * self.ekman_depth

    @property
    def half(self) -> float:
        """The paper's H."""
        return min(self.depth, self.deepest) / 2

    @property
    def ekman_number(self) -> float:
        return self.viscosity / (self.rate * self.half**2)

    @property
    def modes(self) -> int:
        """Nine at the paper's E = 0.02. A Chebyshev series resolves a layer of width ∝ 1/N²."""
        return max(9, int(np.ceil(4 * np.sqrt(self.half / self.ekman_depth) - 0.01)))

    def levels(self, below: Floats | float, depth: Floats | float) -> Floats:
        """The paper's z, so many metres `below` the surface of water of some `depth`."""
        half = np.minimum(depth, self.deepest) / 2
        above_bed = np.subtract(depth, below)
        return np.where(below < half, 1 - below / half, np.clip(above_bed / half - 1, -1, 0))


@dataclass(frozen=True, eq=False)
class Profiles:
    """The currents in a column, hour by hour, under any number of places."""

    column: Column
    projection: Projection
    solution: Solution

    def velocity(self, below: Floats) -> Floats:
        """East and north in m/s, as (time, depth, place, 2)."""
        levels = self.column.levels(below, self.column.depth)
        return self._parts(velocity_at(self.solution.amplitudes, levels))

    def at_levels(self, levels: Floats) -> Floats:
        """At one level for each place, as (time, place, 2)."""
        shapes = np.polynomial.chebyshev.chebvander(levels, self.projection.modes - 1)
        return self._parts(np.einsum("tnp,pn->tp", self.solution.amplitudes, shapes))

    @cached_property
    def slope(self) -> Floats:
        """The rise of the sea surface to the east and north, midway between the hours."""
        found = self.projection.pressure_gradient(self.solution.amplitudes, self.solution.ekman)
        return self._parts(found) * self.column.rate / GRAVITY

    @property
    def viscosity(self) -> Floats:
        return self.solution.ekman / self.column.ekman_number * self.column.viscosity

    def _parts(self, values: Complexes) -> Floats:
        return np.stack([values.real, np.sign(self.column.lat) * values.imag], axis=-1)


def project(
    column: Column,
    surface: Floats,
    stress: Floats,
    window: float,
    weight: float,
    variable: bool = False,
    progress: Progress = silent,
) -> Profiles:
    """From hourly surface currents in m/s and stresses in pascals, each (time, place, 2).

    The south is solved as its mirror image. The problem is linear, so speeds keep their unit.
    """
    check_latitude(column.lat)
    check_span(min(window, (len(surface) - 1) * HOUR), "the window is")
    mirror = np.array([1, 1j * np.sign(column.lat)])
    data = surface @ mirror, stress @ mirror / (WATER_DENSITY * column.rate * column.half)
    projection = Projection(column.modes, column.rate * HOUR, weight)
    count, usual = int(np.ceil(window / HOUR)) + 1, column.ekman_number
    solution = follow(projection, *data, count, usual, 0.0, progress)
    settled = solution.amplitudes[min(count, len(surface)) // 2 :]
    if variable and (energy := float(np.mean(np.abs(depth_mean(settled)) ** 2))):
        # As in section 4, b makes E equal to its usual value on average.
        solution = follow(projection, *data, count, usual, usual / energy, progress)
    return Profiles(column, projection, solution)


def check_latitude(lat: float) -> None:
    if abs(lat) < LEAST_LATITUDE:
        raise HfrError(
            f"At {abs(lat):.1f}°{'N' if lat >= 0 else 'S'} the site is too near the equator for "
            f"currents below the surface: the method rests on the Earth's rotation, and needs "
            f"{LEAST_LATITUDE:g}° of latitude. Use the surface currents."
        )


def check_span(span: float, what: str, remedy: str = "Use a longer window.") -> None:
    if span < TIDAL_CYCLE:
        raise too_short(span, what, remedy)


def too_short(span: float, what: str, remedy: str) -> HfrError:
    return HfrError(
        "Currents below the surface need a window of at least a tidal cycle "
        f"({TIDAL_CYCLE / HOUR:.2f} h), and {what} {round(span / HOUR, 1):g} h. {remedy}"
    )


def usual_window(lat: float) -> float:
    """The paper's 7.6/f, in whole hours, and at least a tidal cycle."""
    rate = abs(coriolis(max(abs(lat), LEAST_LATITUDE)))
    return float(np.ceil(max(7.6 / rate, TIDAL_CYCLE) / HOUR)) * HOUR


def settling_time(lat: float) -> float:
    """How long after the first surface current the profile is unreliable."""
    return _SETTLING / abs(coriolis(lat))


def usual_viscosity(stress: Floats, lat: float) -> float:
    """The paper's 0.01 m²/s, or more if the wind's mean stress would overdrive so thin a layer."""
    friction = float(np.linalg.norm(stress, axis=-1).mean()) / WATER_DENSITY
    return max(_USUAL_VISCOSITY, _WIND_MIXING * friction / abs(coriolis(lat)))


def added_error(column: Column, below: Floats | float, surface: Floats, deep: Floats) -> Floats:
    """An allowance for each component's standard error, from (time, ..., 2) hourly velocities.

    Half the shear stands for a viscosity that is wrong by a factor of three. A share of the
    surface speed stands for the flow that leaves no trace there, and starts out larger by the
    unknown first profile. The shares are judgements: no current meter has tested them. The
    surface current's own scatter from hour to hour comes on top.
    """

    def size(velocity: Floats) -> Floats:
        return np.sqrt(np.mean(velocity**2, axis=(0, -1)))

    elapsed = (np.arange(len(deep)) * HOUR * column.rate).reshape(-1, *[1] * (deep.ndim - 2))
    hidden = (_FLOW_ERROR + 1.5 * np.exp(-elapsed / 2)) * -np.expm1(-below / column.ekman_depth)
    noise = size(np.diff(surface, 2, axis=0)) / np.sqrt(6)
    settled = slice(len(deep) // 2, None)
    shear = _SHEAR_ERROR * size((deep - surface)[settled])
    return np.sqrt(shear**2 + (hidden * size(surface)) ** 2 + noise**2)
