"""Which of a NetCDF file's variables are the wind at 10 m, by what the file says of them."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

import netCDF4
import numpy as np

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.formats.grids.netcdf_grid import IncompleteError, find, floats, said
from hfr_desk.formats.wind.conventions import HIGHEST

_COMPONENT = (
    r"air_{0}|{0}_?\d+m?n?|\d+{0}|{0}as|{0}_?wi?nd(_?\d+m?)?|wind_?{0}(_?\d+m?)?|{0}_?grd.*"
    r"|{0}-component_of_wind.*|{1}_wind(_\w+)?|{2}ward_wind|wnd{2[0]}wd"
)
_EAST = "(grid_)?eastward_wind|x_wind", _COMPONENT.format("u", "x", "east")
_NORTH = "(grid_)?northward_wind|y_wind", _COMPONENT.format("v", "y", "north")
_SPEED = "wind_speed", r"wind_?sp(ee)?d(_\w+|\d+m?)?|wspd|ws\d+|si10|wind_\d+m\w*"
_DIRECTION = "wind_(from|to)_direction", r"wind_?(from_|to_)?dir(ection)?(_\w+|\d+m?)?|wdir\w*"
_NOT_THE_MEAN = re.compile(
    r"gust|max|minimum|(?<!\d )\bmin\b|stress|bias|error|\bstd|deviation|\bsdd|shear|storm|flag"
    r"|\bqc|apparent|relative wind"
)
_ALOFT = re.compile(
    r"\d ?(mb|hpa|pa)\b|isobaric|pressure|prs\b|\bpl\b|sigma|sig\d|hybrid|tropo|trop\b|\bpbl"
    r"|boundary.?layer|\bpv\b|vorticity"
)
_HEIGHT = re.compile(
    r"(\d+(?:\.\d+)?)[ -]?(?:m(?![a-z/]| s\b)|met(?:er|re)s?\b(?! per)|m ?above)"
    r"|^(?:[uv]|ws|si|wdir)(\d+)n?\b|^(\d+)[uv]\b"
)
_STATED_HEIGHTS = ("sensor_height", "height", "anemometer_height", "height_above_sea_level")
_PRESSURES = ("pa", "hpa", "mb", "mbar", "millibar", "millibars")
_LOWEST_SIGMA = 40.0
"""The height in metres of NCEP's 'near-surface' level, at 0.995 of the surface pressure."""
_UNSTATED = 7.0
"""A wind of no stated height ranks as one that is this many metres from 10 m."""


@dataclass(frozen=True, eq=False)
class Level:
    height: float | None = None
    """In metres. None if the file does not say, and infinite for a wind aloft."""
    index: dict[str, Ints] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Choice:
    first: Any
    second: Any
    polar: bool
    """Whether they are a speed and a direction, and not two components."""
    height: float | None
    level: dict[str, Ints]


def choose_wind(dataset: netCDF4.Dataset) -> Choice:
    """The pair nearest to 10 m. Components come first, and a real wind before a neutral one."""
    choices, lone, apart = [], [], False
    for names, polar in (((_EAST, _NORTH), False), ((_SPEED, _DIRECTION), True)):
        firsts, seconds = (
            [(v, _level(dataset, v)) for v in find(dataset, *each) if _is_mean(v)] for each in names
        )
        lone += [variable.name for variable, _ in firsts + seconds]
        for first, level in firsts:
            mates = [v for v, own in seconds if own.height in (level.height, None)]
            fitting = [v for v in mates if set(v.dimensions) == set(first.dimensions)]
            apart |= bool(mates and not fitting)
            if fitting:
                second = max(fitting, key=lambda v: _likeness(v.name, first.name))
                choices.append(Choice(first, second, polar, level.height, level.index))
    if not choices:
        raise IncompleteError(_lack(dataset, lone, apart))
    best = min(choices, key=_rank)
    if (best.height or 0) > HIGHEST:
        raise FormatError(
            f"Its wind, '{best.first.name}', is on pressure levels or high above the sea. "
            "Use the wind at 10 m."
        )
    return best


def _rank(choice: Choice) -> tuple[float, bool, bool, int]:
    off = _UNSTATED if choice.height is None else abs(choice.height - 10)
    neutral = bool(re.search(r"neutral|\dn\b", _about(choice.first)))
    return off, neutral, choice.polar, choice.first.ndim


def _likeness(one: str, other: str) -> float:
    """Greater for names such as 'u10n' and 'v10n', which differ only where they must."""
    return SequenceMatcher(None, one, other).ratio()


def _lack(dataset: netCDF4.Dataset, lone: list[str], apart: bool) -> str:
    if apart:
        return "Its wind's two parts are on different grids. Use the wind at 10 m on one grid."
    if lone:
        return (
            f"It has only a part of the wind, '{lone[0]}'. Load the files of both parts together."
        )
    if find(dataset, r".*sea_water.*velocity.*", r"water_u|uo|ubar"):
        return "It has no wind, but currents. Load it as a model's currents (--currents)."
    return (
        "It has no wind. Use a file with the standard names eastward_wind and northward_wind, "
        "or wind_speed and wind_from_direction."
    )


def _about(variable: Any) -> str:
    words = (said(variable, name) for name in ("level", "GRIB_typeOfLevel", "long_name"))
    return " ; ".join([variable.name, *words]).lower().replace("_", " ")


def _is_mean(variable: Any) -> bool:
    return variable.dtype != str and not _NOT_THE_MEAN.search(_about(variable))


def _level(dataset: netCDF4.Dataset, variable: Any) -> Level:
    """By a coordinate, else by an attribute, else by the words that describe it.

    A station's altitude is that of the ground, and says nothing of its mast.
    """
    for name in dict.fromkeys([*variable.dimensions, *said(variable, "coordinates").split()]):
        if (axis := dataset.variables.get(name)) is None or axis.ndim > 1:
            continue
        units, kind = said(axis, "units").lower(), said(axis, "standard_name") or name.lower()
        if units in _PRESSURES or re.match(r"(air_)?pressure|isobaric|plev", kind):
            return Level(np.inf)
        upright = re.fullmatch(r"\w*height\w*|z|lev(el)?\d*|lv_htgl\d*", kind)
        foreign = name not in variable.dimensions and re.search(r"\b10 ?m", _about(variable))
        if upright and not foreign and re.fullmatch(r"m|met(er|re)s?", units):
            heights = floats(axis).ravel()
            if not np.isfinite(heights).any() or "surface" in kind or "sea_level" in kind:
                continue
            best = int(np.nanargmin(np.abs(heights - 10)))
            several = name in variable.dimensions and len(heights) > 1
            return Level(float(heights[best]), {name: np.array([best])} if several else {})
    if re.search(r"sig.*995|995.*sig", about := _about(variable)):
        return Level(_LOWEST_SIGMA)
    if _ALOFT.search(about):
        return Level(np.inf)
    for name in _STATED_HEIGHTS:
        if stated := re.fullmatch(r"(\d+(?:\.\d*)?) ?(m|met(er|re)s?)?", said(variable, name)):
            return Level(float(stated[1]))
    found = _HEIGHT.search(about)
    return Level(float(found[1] or found[2] or found[3]) if found else None)
