"""A record of NOAA's ADIOS oil database, as the JSON that its website and its library save."""

import json
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from hfr_desk.core.errors import FormatError
from hfr_desk.core.oil import CUT_TEMPERATURES, REFERENCE_TEMPERATURE, ZERO_CELSIUS, Oil
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.text import decode

# Each unit's offset and factor to SI, by its letters and digits alone.
_Units = dict[str, tuple[float, float]]
_TEMPERATURE: _Units = {
    "k|kelvin": (0, 1), "(deg)?c|celsius": (ZERO_CELSIUS, 1), "(deg)?f|fahrenheit": (459.67, 5 / 9),
}  # fmt: skip
_DENSITY: _Units = {"kgm3|gl": (0, 1), "gcm3|gml|gcc|kgl": (0, 1e3), "sg": (0, 999.0)}
_KINEMATIC: _Units = {"m2s": (0, 1), "cst|mm2s|centistokes?": (0, 1e-6), "st|cm2s": (0, 1e-4)}
_DYNAMIC: _Units = {"kgms|pas|nsm2": (0, 1), "cp|mpas|centipoise": (0, 1e-3), "p|poise": (0, 0.1)}
_SHARE: _Units = {"fraction|1": (0, 1), "%|percent": (0, 0.01), "mgg|gkg": (0, 1e-3)}
_EXPANSION = 8e-4
"""The share of its density that an oil loses per kelvin, as ADIOS assumes."""
_VISCOSITY_SLOPE = 5000.0
"""Kelvin, as ADIOS assumes of an oil whose viscosity was measured at one temperature."""
_CRUDES = ("crude", "bitumen blend", "tight oil")
_REMEDY = "Choose a fuller record, or the nearest built-in oil."


def read_adios(path: Path) -> Oil:
    with naming(path, "oil record", "choose a built-in oil"):
        try:
            record = json.loads(decode(contents(path)))
            return oil_from_record(record, path.stem)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise FormatError(
                "It is not one oil's JSON record from the ADIOS oil database. Download it again."
            ) from error


def oil_from_record(record: dict[str, Any], name: str) -> Oil:
    """The fresh oil, which is a record's first sample. `name` serves if it has none."""
    record = record.get("data", record)
    record = record.get("attributes", record)
    about, fresh = record["metadata"], record["sub_samples"][0]
    physical = fresh.get("physical_properties", {})
    crude = any(word in str(about.get("product_type")).lower() for word in _CRUDES)
    density = _density(physical, about.get("API"))
    viscosity, slope = _viscosity(physical, density)
    return Oil(
        " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(about.get("name") or name)).split()),
        density,
        viscosity,
        slope,
        _boiled(fresh.get("distillation_data", {}), density, crude),
        crude,
        _si(fresh.get("SARA", {}).get("asphaltenes"), _SHARE) or 0.0,
    )


def _density(physical: dict[str, Any], api: float | None) -> float:
    if measured := _pairs(physical.get("densities"), "density", _DENSITY):
        kelvin, density = min(measured, key=lambda pair: abs(pair[0] - REFERENCE_TEMPERATURE))
        density *= 1 + _EXPANSION * (kelvin - REFERENCE_TEMPERATURE)
    elif api is not None and api > -100:
        density = 141.5 / (131.5 + api) * 999.0
    else:
        raise FormatError(f"It gives no density. {_REMEDY}")
    if not 500 < density < 1300:
        raise FormatError(f"Its density of {density:.4g} kg/m³ is not an oil's. Check the unit.")
    return density


def _viscosity(physical: dict[str, Any], density: float) -> tuple[float, float]:
    """At 15 °C, and the slope of its logarithm against 1 / T."""
    dynamic = _pairs(physical.get("dynamic_viscosities"), "viscosity", _DYNAMIC)
    measured = _pairs(physical.get("kinematic_viscosities"), "viscosity", _KINEMATIC)
    measured += [(kelvin, value / density) for kelvin, value in dynamic]
    if not (measured := [pair for pair in measured if min(pair) > 0]):
        raise FormatError(f"It gives no viscosity. {_REMEDY}")
    kelvin, values = np.array(measured).T
    coldness, logarithm = 1 / kelvin - 1 / REFERENCE_TEMPERATURE, np.log(values)
    slope = _VISCOSITY_SLOPE
    if np.ptp(kelvin) > 1:
        slope = max(float(np.polyfit(coldness, logarithm, 1)[0]), 0.0)
    nearest = np.abs(coldness).argmin()
    return math.exp(logarithm[nearest] - slope * coldness[nearest]), slope


def _boiled(distillation: dict[str, Any], density: float, crude: bool) -> tuple[float, ...]:
    """The curve is carried on in straight lines to 0 and 100%. Volumes are taken as masses."""
    cuts = sorted(set(_pairs(distillation.get("cuts"), "fraction", _SHARE, "vapor_temp")))
    if len({share for _, share in cuts}) >= 2:
        kelvin, share = np.array(cuts).T
        if share.min() < 0 or share.max() > 1.001 or (np.diff(share) < -0.02).any():
            raise FormatError(f"Its distillation cuts do not rise from 0 to 100%. {_REMEDY}")
        share = np.maximum.accumulate(np.minimum(share, 1.0))
        second = int(np.argmax(share > share[0])) or -1
        early, overall = (
            (kelvin[each] - kelvin[0]) / max(share[each] - share[0], 1e-6) for each in (second, -1)
        )
        ends = kelvin[0] - share[0] * early, kelvin[-1] + (1 - share[-1]) * overall
        kelvin, share = np.r_[ends[0], kelvin, ends[1]], np.r_[0.0, share, 1.0]
    elif crude and (api := 141.5 * 999.0 / density - 131.5) > 1:
        # ADIOS2's straight boiling curve for a crude of known gravity (Lehr and others 2002).
        first = 457.16 - 3.3447 * api
        kelvin, share = np.array([first, first + 1356.7 - 247.36 * math.log(api)]), np.arange(2.0)
    else:
        raise FormatError(f"It gives no distillation cuts, which evaporation needs. {_REMEDY}")
    return tuple(np.interp(CUT_TEMPERATURES[1:-1], kelvin, share).tolist())


def _pairs(
    entries: list[dict[str, Any]] | None, name: str, units: _Units, temperature: str = "ref_temp"
) -> list[tuple[float, float]]:
    """The temperature and the value of each entry that has both."""
    pairs = [
        (_si(each.get(temperature), _TEMPERATURE), _si(each.get(name), units))
        for each in entries or ()
    ]
    return [(kelvin, value) for kelvin, value in pairs if kelvin and value is not None]


def _si(measurement: dict[str, Any] | None, units: _Units) -> float | None:
    """A measurement's value, or the middle of its range."""
    measurement = measurement or {}
    value, *limits = (measurement.get(key) for key in ("value", "min_value", "max_value"))
    given = [float(each) for each in (limits if value is None else [value]) if each is not None]
    if not given or not math.isfinite(sum(given)):
        return None
    unit = str(measurement.get("unit"))
    letters = re.sub(r"[^a-z\d%]", "", unit.lower().replace("³", "3").replace("²", "2"))
    for pattern, (offset, factor) in units.items():
        if re.fullmatch(pattern, letters):
            return (sum(given) / len(given) + offset) * factor
    raise FormatError(f"It uses the unit '{unit}', which is not known here. Convert it to SI.")
