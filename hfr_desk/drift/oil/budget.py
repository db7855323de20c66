"""A spill's oil budget, from the tracks of its particles."""

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.oil import REFERENCE_TEMPERATURE, OilBudget, Spill
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Status, Tracks
from hfr_desk.core.wind import Wind
from hfr_desk.drift.oil.weathering import Weathering, weather
from hfr_desk.drift.seeding import Source

ASSUMED_WIND = 5.0
"""m/s where no wind is given: a gentle breeze, in which no oil disperses."""
ASSUMED_VOLUME = 100.0
"""m³ that spread where no amount is given."""
ASSUMED_DENSITY = 900.0
"""kg/m³ of an oil whose type is not given: that of a medium to heavy crude."""
_POOLING = HOUR
"""A continuous source spreads as separate slicks, each of the oil released in this time. Assumed:
in an hour a usual current carries the oil further than it has spread."""


def oil_budget(release: Release, source: Source, particles: Tracks, wind: Wind | None) -> OilBudget:
    """Where the oil is at each of the particles' times.

    Particles carry equal masses, and stop weathering once ashore or out of coverage.
    """
    spill, duration = release.spill, 0.0 if release.until is None else release.until - release.time
    times, count = particles.times, len(particles.born)
    density = spill.oil.density if spill.oil else ASSUMED_DENSITY
    total = spill.amount.mass(density, duration) if spill.amount else ASSUMED_VOLUME * density
    slick_volume = total / density * _POOLING / max(duration, _POOLING)
    state = _weathering(spill, slick_volume, particles, wind, release.oil_age)
    remaining, status = state.remaining, np.array([particles.status(time) for time in times])
    afloat, ashore, left = (
        remaining * (status == each)
        for each in (Status.AFLOAT, Status.ASHORE, Status.LEFT_COVERAGE)
    )
    parts = np.column_stack(
        [each.sum(axis=1) for each in (afloat, state.evaporated, state.dispersed, ashore, left)]
    )
    emulsion = (afloat / (1 - state.water)).sum(axis=1)
    water = np.divide(emulsion - parts[:, 0], emulsion, np.zeros(len(times)), where=emulsion > 0)
    shares = parts / parts.sum(axis=1, keepdims=True)
    if not spill.amount:
        return OilBudget(times, shares, water, remaining.astype(np.float32))
    released = total * _followed(release, source, times)
    return OilBudget(
        times,
        shares,
        water,
        remaining.astype(np.float32),
        float(released[-1] / count),
        released,
        spill.amount.unit,
        spill.amount.unit_mass(density),
    )


def mass_arriving(
    budget: OilBudget, particles: Tracks, which: Ints, arrived: Floats
) -> float | None:
    """The kilograms of oil in some particles, each at its own time; None if no amount is known."""
    if budget.particle_mass is None:
        return None
    times = budget.times
    after = np.clip(times.searchsorted(arrived), 1, len(times) - 1)
    # A particle weathers only for that part of the interval in which it is afloat.
    begin = np.maximum(times[after - 1], particles.born[which])
    end = np.minimum(times[after], particles.stopped[which])
    part = np.clip((arrived - begin) / np.maximum(end - begin, 1e-3), 0.0, 1.0)
    first, second = budget.remaining[after - 1, which], budget.remaining[after, which]
    return budget.particle_mass * float(np.sum(first + part * (second - first)))


def _followed(release: Release, source: Source, times: Floats) -> Floats:
    """The share of the whole spill that has entered covered water by each time.

    What an outline has on land is a flaw of the drawing, and holds no oil.
    """
    covered = 1 - source.outside / (1 - source.on_land)
    if source.afloat is not None:
        return covered * source.afloat.searchsorted(times) / len(source.afloat)
    if release.until is None:
        return np.full(len(times), covered)
    return covered * np.minimum((times - release.time) / (release.until - release.time), 1.0)


def _weathering(
    spill: Spill, volume: float, particles: Tracks, wind: Wind | None, age: float
) -> Weathering:
    """Oil that is `age` seconds old at the start has weathered there for that long."""
    if spill.oil is None:
        return Weathering(*np.zeros((3, *particles.lon.shape)))

    def wind_speed(time: float) -> Floats:
        if wind is None:
            return np.array([ASSUMED_WIND])
        lon, lat = particles.at(time) if wind.gridded else np.zeros((2, 1))
        return np.hypot(*wind.at(time, lon, lat).T)

    temperature = spill.water_temperature or REFERENCE_TEMPERATURE
    times, born, stopped = particles.times, particles.born, particles.stopped
    times = np.append(times[0] - age, times) if age else times
    state = weather(spill.oil, volume, temperature, wind_speed, times, born - age, stopped)
    kept = slice(-len(particles.times), None)
    return Weathering(state.evaporated[kept], state.dispersed[kept], state.water[kept])
