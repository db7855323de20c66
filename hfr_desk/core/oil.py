"""An oil, a spill of it, and the budget of what becomes of it."""

import re
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.quantities import parse_quantity
from hfr_desk.core.times import DAY, HOUR, MINUTE

ZERO_CELSIUS = 273.15
REFERENCE_TEMPERATURE = ZERO_CELSIUS + 15
CUT_TEMPERATURES = (266.0, 310.0, 353.0, 483.0, 563.0, 650.0, 800.0, 950.0, 1050.0)
"""The bounds in kelvin of the eight boiling ranges into which NOAA's ADIOS oil database divides
every oil for GNOME and OpenOil. Using the same ranges keeps our budget comparable with theirs."""
FATES = ("afloat", "evaporated", "dispersed", "ashore", "left")
FATE_TITLES = ("Afloat", "Evaporated", "Dispersed", "Ashore", "Left coverage")

_US_GALLON = 3.785411784e-3
_UNITS = {
    "m3|cbm|cum|cubicmet(er|re)s?": (1.0, "m³"),
    "l|ltrs?|lit(er|re)s?": (1e-3, "litres"),
    "bbls?|barrels?": (42 * _US_GALLON, "barrels"),
    "(us)?gal(lon)?s?": (_US_GALLON, "US gallons"),
    "(uk|imp|imperial)gal(lon)?s?": (4.54609e-3, "imperial gallons"),
    "t|mt|te|(metric)?ton(ne)?s?": (1e3, "tonnes"),
    "kgs?|kilo(gram)?s?": (1.0, "kg"),
}
_SIZES = {name: size for size, name in _UNITS.values()}
_MASSES = ("tonnes", "kg")
_PERIODS = {"s|sec|second": "s", "min|minute": "min", "h|hr|hour": "h", "d|day": "day"}
_SECONDS = {"s": 1.0, "min": MINUTE, "h": HOUR, "day": DAY}
_SPELLINGS = {
    **{unit: (name, "") for unit, (_, name) in _UNITS.items()},
    **{
        f"({unit})(/|per|an?)({period})": (name, per)
        for unit, (_, name) in _UNITS.items()
        for period, per in _PERIODS.items()
    },
    "bpd|bopd": ("barrels", "day"),
}
_LARGEST = 1e7
"""Cubic metres or tonnes: some ten times the largest spill on record."""
_TRACE = 1e-5
"""A smaller share of a spill is given no figure."""
_WATER_CELSIUS = -2.0, 40.0


@dataclass(frozen=True)
class Oil:
    """A fresh oil's properties."""

    name: str
    density: float
    """kg/m³ at 15 °C."""
    viscosity: float
    """Kinematic, in m²/s at 15 °C."""
    viscosity_slope: float
    """B in kelvin, where the viscosity goes as exp(B / T) (Andrade 1930)."""
    boiled: tuple[float, ...]
    """The share of the mass that has boiled off at each inner one of `CUT_TEMPERATURES`."""
    crude: bool = False
    """Only crude oils take up water."""
    asphaltenes: float = 0.0
    """Their share of the mass; 0 if it is not known."""


@dataclass(frozen=True)
class Amount:
    """How much was spilled, or how fast, in the unit that the operator gave."""

    value: float
    unit: str
    per: str = ""
    """For a rate: 's', 'min', 'h' or 'day'."""

    def __str__(self) -> str:
        """Text that `parse_amount` reads back."""
        number = f"{self.value:.10g}"
        number += "0" * bool(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", number))
        return f"{number} {self.unit}" + f"/{self.per}" * bool(self.per)

    def unit_mass(self, density: float) -> float:
        """Kilograms in one of its units."""
        return _SIZES[self.unit] * (1.0 if self.unit in _MASSES else density)

    def in_all(self, seconds: float) -> "Amount":
        """What a rate comes to in that time."""
        return Amount(self.value * seconds / _SECONDS[self.per], self.unit) if self.per else self

    def mass(self, density: float, seconds: float) -> float:
        """Kilograms in all. `seconds` is how long a rate lasts."""
        return self.in_all(seconds).value * self.unit_mass(density)


@dataclass(frozen=True)
class Spill:
    """What is known of spilled oil. Any part may be unknown."""

    oil: Oil | None = None
    amount: Amount | None = None
    water_temperature: float | None = None
    """Kelvin."""
    spilled: float | None = None
    """When it was spilled, for a slick that is started again from a later sighting."""

    @property
    def described(self) -> bool:
        """Whether its budget says more than the particles do."""
        return bool(self.oil or self.amount)


@dataclass(frozen=True, eq=False)
class OilBudget:
    """What has become of the oil at each time of the ensemble's tracks."""

    times: Floats
    shares: Floats
    """As (time, fate) in the order of `FATES`, of the oil released by then. Rows sum to 1."""
    water_fraction: Floats
    """The share of water in the emulsion that is afloat."""
    remaining: Floats
    """The share of its own oil that each particle still holds, as (time, particle)."""
    particle_mass: float | None = None
    """Kilograms in each particle at its release; None if no amount was given."""
    released: Floats | None = None
    """Kilograms released by each time."""
    unit: str = "kg"
    unit_mass: float = 1.0
    """The unit in which the operator gave the amount, and its kilograms."""

    def share(self, fate: str) -> Floats:
        return self.shares[:, FATES.index(fate)]

    @property
    def mass(self) -> Floats | None:
        """Each particle's kilograms of oil, without its water, as (time, particle)."""
        return None if self.particle_mass is None else self.particle_mass * self.remaining

    def amount_text(self, kilograms: float) -> str:
        """In the operator's unit, to two figures, since no more are known."""
        if self.released is not None and kilograms < _TRACE * self.released[-1]:
            return "traces"
        value = float(f"{kilograms / self.unit_mass:.2g}")
        number = f"{value:,.0f}" if value >= 10 else np.format_float_positional(value, trim="-")
        return f"{number} {self.unit}"


def parse_amount(text: str) -> Amount:
    """Such as '100 m3', '5000 litres', '30 t', '200 bbl', '900 gal' or '10 m3/h'."""
    example = "100 m3, 5000 litres, 30 tonnes, 200 barrels, 900 gallons or 10 m3/h"
    value, (unit, per) = parse_quantity(text, _SPELLINGS, "The amount", example)
    amount = Amount(value, unit, per)
    if not 0 < amount.mass(1e3, HOUR) <= _LARGEST * 1e3:
        raise HfrError(f"The amount cannot be '{text}'. Use over 0 and up to {_LARGEST:,.0f} m³.")
    return amount


def parse_water_temperature(text: str) -> float:
    """Kelvin, from degrees Celsius, or from Fahrenheit where the text says so."""
    scales = {"(deg(rees?)?)?(c|celsius)?": (0.0, 1.0), "(deg(rees?)?)?f(ahrenheit)?": (32.0, 1.8)}
    value, (zero, size) = parse_quantity(text, scales, "The water temperature", "15 C or 59 F")
    celsius, (low, high) = (value - zero) / size, _WATER_CELSIUS
    if not low <= celsius <= high:
        raise HfrError(
            f"The water temperature cannot be '{text}'. Use {low:g} to {high:g} °C, "
            "or write F after degrees Fahrenheit."
        )
    return ZERO_CELSIUS + celsius
