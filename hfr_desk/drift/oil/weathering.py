"""The weathering of each particle along its own track, by its own age and in its own wind."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.oil import Oil
from hfr_desk.core.times import MINUTE
from hfr_desk.drift.advection import step_times
from hfr_desk.drift.oil import processes, properties

STEP = 10 * MINUTE
"""Steps ten times shorter change no share at a whole hour by more than two points."""
_GAS_CONSTANT = 8.314
_TRACE = 1e-12


@dataclass(frozen=True, eq=False)
class Weathering:
    """Shares of each particle's own fresh mass, as (time, particle)."""

    evaporated: Floats
    dispersed: Floats
    water: Floats
    """The share of water in its emulsion."""

    @property
    def remaining(self) -> Floats:
        return np.maximum(1 - self.evaporated - self.dispersed, 0.0)


def weather(
    oil: Oil,
    slick_volume: float,
    temperature: float,
    wind_speed: Callable[[float], Floats],
    times: Floats,
    born: Floats,
    stopped: Floats,
    step: float = STEP,
) -> Weathering:
    """Weather each particle from when it is `born` until it has `stopped`, recording at `times`.

    Each is a sample of a slick of `slick_volume` m³, in water of `temperature` kelvin.
    `wind_speed` gives the wind at every particle at a time.

    Pseudo-components evaporate by Raoult's law (Jones 1997): dmᵢ/dt = −K A (1 − Y) Pᵢ mᵢ / (R T n),
    where K is the mass transfer, A the area, Y the share of water, Pᵢ the vapour pressure and n
    the moles left. Waves disperse all components alike. Each step decays exponentially, at the
    rates of its middle.
    """
    pressure = properties.vapour_pressure(properties.BOILING_POINTS, temperature)[:, None]
    moles_per_kg = 1 / properties.molar_mass(properties.BOILING_POINTS)
    fresh, fractions = properties.fresh_viscosity(oil, temperature), properties.mass_fractions(oil)
    most_water, onset = properties.most_water(oil), properties.emulsion_onset(oil)
    mass = np.repeat(fractions[:, None], len(born), axis=1)
    evaporated, dispersed, water = state = np.zeros((3, len(born)))

    def distilled(mass: Floats) -> Floats:
        """The share that the oil still afloat has lost to the air, whatever has dispersed."""
        return np.minimum(evaporated / np.maximum(evaporated + mass.sum(axis=0), _TRACE), 1.0)

    def rates(mass: Floats, wind: Floats, thickness: Floats) -> tuple[Floats, Floats]:
        """Of evaporation, by component, and of dispersion, per second."""
        left = np.maximum(mass.sum(axis=0), _TRACE)
        area = (1 - water) / oil.density * np.minimum(1 / thickness, left / processes.THINNEST)
        moles = np.maximum(moles_per_kg @ mass, _TRACE)
        airing = processes.mass_transfer(wind) * area / (_GAS_CONSTANT * temperature * moles)
        viscosity = properties.weathered_viscosity(fresh, distilled(mass), water)
        return airing * pressure, processes.entrainment(wind, viscosity) * area / left

    recorded, wanted = [state.copy()], set(times.tolist())
    for now, then in pairwise(step_times(times, step).tolist()):
        begin = np.maximum(born, now)
        span = np.maximum(np.minimum(stopped, then) - begin, 0.0)
        wind = wind_speed((now + then) / 2)
        thickness = processes.slick_thickness(slick_volume, oil.density, begin + span / 2 - born)
        to_air, to_water = rates(mass, wind, thickness)
        to_air, to_water = rates(mass * np.exp(-(to_air + to_water) * span / 2), wind, thickness)
        lost = -mass * np.expm1(-(to_air + to_water) * span)
        sunk = (lost * to_water / np.maximum(to_air + to_water, _TRACE)).sum(axis=0)
        mass -= lost
        evaporated += lost.sum(axis=0) - sunk
        dispersed += sunk
        if most_water:
            mixing = span * (distilled(mass) >= onset)
            water[:] = processes.water_after(water, wind, mixing, most_water)
        if then in wanted:
            recorded.append(state.copy())
    return Weathering(*np.stack(recorded, axis=1))
