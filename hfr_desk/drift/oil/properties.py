"""The properties of an oil that weathering needs, estimated from those that were measured."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.oil import CUT_TEMPERATURES, REFERENCE_TEMPERATURE, Oil

BOILING_POINTS = np.convolve(CUT_TEMPERATURES, [0.5, 0.5], "valid")
"""Kelvin. Each pseudo-component boils at the middle of its range."""
_ATMOSPHERE = 101325.0


def mass_fractions(oil: Oil) -> Floats:
    """The fresh oil's share in each pseudo-component."""
    return np.diff([0.0, *oil.boiled, 1.0])


def molar_mass(boiling_point: Floats) -> Floats:
    """kg/mol of the alkane that boils there (Riazi 2005, eq. 2.48 and table 2.6)."""
    return (49.677 * (6.98291 - np.log(1070.0 - boiling_point))) ** 1.5 / 1e3


def vapour_pressure(boiling_point: Floats, temperature: float) -> Floats:
    """Pascals, by Antoine's equation with the estimates of Lyman and others (1990, ch. 14).

    The estimates run high for heavier liquids: at 25 °C by 17% for octane and 44% for decane.
    """
    gas_constant, compressibility = 1.987, 0.97  # The method counts in calories.
    entropy = 8.75 + gas_constant * np.log(boiling_point)
    antoine = 0.19 * boiling_point - 18.0
    boiling, ambient = boiling_point - antoine, temperature - antoine
    scale = entropy * boiling**2 / (compressibility * gas_constant * boiling_point)
    return _ATMOSPHERE * np.exp(scale * (1 / boiling - 1 / ambient))


def fresh_viscosity(oil: Oil, temperature: float) -> float:
    """Kinematic, in m²/s (Andrade 1930)."""
    coldness = 1 / temperature - 1 / REFERENCE_TEMPERATURE
    return oil.viscosity * float(np.exp(oil.viscosity_slope * coldness))


def weathered_viscosity(fresh: float, evaporated: Floats, water: Floats) -> Floats:
    """The viscosity after a share has evaporated and a share of water has been taken up.

    It rises exponentially with evaporation (Mackay and others 1983), and with water as in Pal and
    Rhodes (1989). The constants are those of ADIOS2 (Lehr and others 2002).
    """
    packing = water / 0.84
    thickening = np.clip(1500.0 * np.sqrt(fresh), 1.0, 10.0)
    return fresh * np.exp(thickening * evaporated) * (1 + packing / (1.187 - packing)) ** 2.49


def most_water(oil: Oil) -> float:
    """The largest share of water in its emulsion, as ADIOS2 has it: less for a thick oil."""
    if not oil.crude:
        return 0.0
    thickness = max(oil.viscosity * oil.density / 0.05, 1.0)
    return max(0.9 - 0.0952 * float(np.log(thickness)), 0.0)


def emulsion_onset(oil: Oil) -> float:
    """The share that must evaporate before a crude takes up water.

    As in ADIOS2, it is the mean of an estimate from the asphaltenes, which stabilise the droplets,
    and of the share that boils below 483 K in a crude of this gravity.
    """
    api = max(141.5 * 999.0 / oil.density - 131.5, 1.0)
    if oil.asphaltenes > 0:
        stabilised = np.clip(0.20219 - 0.168 * np.log10(oil.asphaltenes), 0.0, 0.303)
    else:
        stabilised = np.clip(0.78935 * np.log10(api) - 1.038, 0.08, 0.303)
    light = (483.0 - (532.98 - 3.1295 * api)) / (1356.7 - 247.36 * np.log(api))
    return float(stabilised + np.clip(light, 0.0, 0.4)) / 2
