"""Simulated records with a known response to the wind, like that of Kim and others (2009)."""

import numpy as np

from hfr_desk.analysis.vectors import as_complex
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.mapping.radial_series import RadialSeries
from hfr_desk.simulation.weather import changeable_wind

TWO_YEARS = 17520
GAIN = 3.0
"""In m/s per pascal: about 2% of a wind of 5 m/s."""


def driven(stress, east, north, lat=32.6, magnitude=0.0):
    """The current, with an inertial ringing, that settles so many degrees right of each stress."""
    lags = np.arange(144)
    kernel = np.exp(-lags * (1 / 20 + 1j * coriolis(lat) * HOUR)) / np.sqrt(lags + 0.3)
    turned = np.exp(-1j * np.radians([east, north]))
    forcing = turned[0] * stress.real + turned[1] * 1j * stress.imag + magnitude * np.abs(stress)
    return GAIN * np.convolve(forcing, kernel / kernel.sum())[: len(stress)]


def with_gaps(values, share, random):
    """Half of the missing hours are single, and half are outages of up to three days."""
    missing = random.random(len(values)) < share / 2
    for start in random.integers(len(values), size=round(share / 2 * len(values) / 36)):
        missing[start : start + random.integers(1, 72)] = True
    values = values.copy()
    values[missing] = np.nan
    return values


def record(hours, east, north, seed=0, lat=32.6, magnitude=0.0):
    """The current with tides, a mean and 5.5 cm/s of noise, and the wind; both with gaps."""
    random, time = np.random.default_rng([seed, 1]), np.arange(hours)
    wind = changeable_wind(hours, 4.0, seed, breeze=2.0) + np.array([1.0, -0.5])
    current = driven(as_complex(wind_stress(wind)), east, north, lat, magnitude)
    current += 0.08 * np.cos(2 * np.pi * time / 12.4206) + 0.04j * np.sin(
        2 * np.pi * time / 23.9345
    )
    current += 0.03 - 0.1j + as_complex(random.normal(0, 0.055, (hours, 2)))
    return with_gaps(current, 0.1, random), with_gaps(wind, 0.085, random)


def one_radar(hours, veering, seed=0, fan=120.0, eddies=0.05):
    """200 cells in a fan of beams, and the wind. Slow eddies are both uniform and of three sizes.

    Each cell has its own mean, 5.5 cm/s of noise and gaps. Strong winds lose a third of the fan.
    """
    random, (current, wind) = (
        np.random.default_rng([seed, 2]),
        record(hours, veering, veering, seed),
    )
    place = np.linspace(-0.5, 0.5, 200)
    look = np.exp(1j * np.radians(random.uniform(0, 360) + fan * place))
    flow = current[:, None] + 0 * look
    for waves in range(4):
        shape = np.cos(np.pi * waves * place + random.uniform(0, 2 * np.pi) * bool(waves))
        flow = flow + np.outer(as_complex(changeable_wind(hours, eddies, [seed, 3, waves])), shape)
    speeds = (flow / look).real + random.normal(0, 0.1, 200) + random.normal(0, 0.055, flow.shape)
    speeds[random.random(flow.shape) < 0.15] = np.nan
    speed = np.hypot(*wind.T)
    speeds[speed > np.nanquantile(speed, 0.85), :66] = np.nan
    looks = np.column_stack([look.real, look.imag])
    site = np.zeros(200, int)
    return RadialSeries(HOUR * np.arange(hours), speeds, looks, place, place, site, ("SIM",)), wind
