"""The rates of spreading, evaporation, natural dispersion and water uptake.

The choice of equations follows ADIOS2 (Lehr and others 2002). Winds are in m/s at 10 m.
"""

import numpy as np

from hfr_desk.core.arrays import Floats

SEA_DENSITY = 1025.0
THINNEST = 1e-3
"""Metres at which the thick part of a slick, which holds nearly all its oil, stops spreading.
This is OpenOil's film. ADIOS2 spreads on to 0.1 mm (Lehr and others 2002), which evaporates up to
25 points more of a spill of 1 m³. The thicker film errs toward more oil afloat."""
_GRAVITY = 9.81
_SEA_VISCOSITY = 1.2e-6
_LEAST_BUOYANCY = 0.005
"""An oil about as dense as the sea is spread as if it were this much lighter, and is flagged."""
_LIGHTEST_AIR = 1.0
"""Oil evaporates in a calm too: as in this wind, which is GNOME's floor."""
_WHITECAP_WIND = 5.0
"""No waves break in less wind (Holthuijsen and Herbers 1986)."""


def slick_thickness(volume: float, density: float, age: Floats) -> Floats:
    """The mean thickness in metres of a volume that was spilled `age` seconds ago.

    Its radius is the lesser of Fay's (1971) gravity-inertia and gravity-viscous laws, with the
    constants 1.14 and 0.98 of Fannelop and Waldman (1972). Published values of the second reach
    1.45. The lowest keeps the most oil afloat.
    """
    reduced_gravity = _GRAVITY * max(1 - density / SEA_DENSITY, _LEAST_BUOYANCY)
    inertial = 1.14 * (reduced_gravity * volume * age**2) ** (1 / 4)
    viscous = 0.98 * (reduced_gravity * volume**2 * age**1.5 / np.sqrt(_SEA_VISCOSITY)) ** (1 / 6)
    return volume / np.maximum(np.pi * np.minimum(inertial, viscous) ** 2, 1e-9)


def mass_transfer(wind: Floats) -> Floats:
    """The speed in m/s at which the air carries vapour away.

    It is 0.0025 U^0.78 (Mackay and Matsugu 1973), and above 10 m/s grows as U², as in ADIOS2.
    """
    wind = np.maximum(wind, _LIGHTEST_AIR)
    return 0.0025 * np.maximum(wind**0.78, 0.06 * wind**2)


def entrainment(wind: Floats, viscosity: Floats) -> Floats:
    """The kg/m²/s of slick that breaking waves drive down for good (Delvigne and Sweeney 1988).

    The rate is C D^0.57 F V. D is the energy that a breaker dissipates, F the share of the sea
    that breaks each second, and V the integral over droplets under 70 µm, which do not rise
    again. C is ADIOS2's fit to the viscosity. The waves are those of a fully developed sea
    (Pierson and Moskowitz 1964).
    """
    height = 0.0246 * wind**2 / np.sqrt(2)  # Root mean square.
    period = 2 * np.pi * 1.17 * np.maximum(wind, _WHITECAP_WIND) / (0.877 * _GRAVITY)
    dissipation = 0.0034 * SEA_DENSITY * _GRAVITY * height**2
    breaking = 0.032 * np.maximum(wind - _WHITECAP_WIND, 0.0) / period
    return 2400.0 * np.exp(-73.682 * np.sqrt(viscosity)) * dissipation**0.57 * breaking * 3.9e-8


def water_after(water: Floats, wind: Floats, seconds: Floats, most: float) -> Floats:
    """The emulsion's share of water Y after some seconds more (Eley and others 1988).

    The droplets' surface grows at first order, at a rate that goes as U². With ADIOS2's droplets
    of 10 µm down to 1 µm, the ratio r = Y / (1 − Y) follows dr/dt = 2.024e-6 U² (1 − r / 10 R),
    until it reaches R, its value at the `most` water.
    """
    ceiling = 10 * most / (1 - most)
    gap = (ceiling - water / (1 - water)) * np.exp(-2.024e-6 * wind**2 * seconds / ceiling)
    return np.minimum((ceiling - gap) / (1 + ceiling - gap), most)
