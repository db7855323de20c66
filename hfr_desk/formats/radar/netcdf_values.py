"""Finding a radar's variables in a NetCDF file, and unpacking their values.

Published files bend the conventions, so values are unpacked here instead of by the library.
"""

import re
from collections.abc import Sequence
from datetime import datetime

import netCDF4
import numpy as np
import xarray as xr

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import DAY, HOUR, MINUTE, to_seconds
from hfr_desk.formats import limits
from hfr_desk.formats.radar.lluv import averaging_time

AWAY = "radial_sea_water_velocity_away_from_instrument"
_TOWARD = "radial_sea_water_velocity_toward_instrument"
_NAMES = {
    "east": (r"(surface_)?eastward_sea_water_velocity", "water_u", "uo", "ewct", "ucur", "u"),
    "north": (r"(surface_)?northward_sea_water_velocity", "water_v", "vo", "nsct", "vcur", "v"),
    "lon": ("longitude", "lon", "longitude"),
    "lat": ("latitude", "lat", "latitude"),
    "time": ("time", "time"),
    "radial": (f"{AWAY}|{_TOWARD}", "ssr_surface_radial_sea_water_speed"),
    "direction": (
        "direction_of_radial_vector_.*",
        "ssr_surface_radial_direction_of_sea_water_velocity",
    ),
}
"""A pattern for the standard name, then the names to fall back on where a file gives none."""
_SPEED_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_ROUND_TIMES = tuple(minutes * MINUTE for minutes in (60, 30, 10, 15, 5))
"""The steps at which radars write files, the commonest first."""


def table(
    dataset: xr.Dataset, variables: Sequence[xr.DataArray]
) -> tuple[list[float], Floats, Floats, list[Floats]]:
    """Times, the points' positions, and each variable as (time, point) at its top level."""
    own = variables[0].dims
    time, lon, lat = (find(dataset, name, own) for name in ("time", "lon", "lat"))
    if time is None or lon is None or lat is None or time.ndim > 1 or not lon.ndim:
        raise FormatError("Its currents lack time, longitude or latitude. Use a CF file with them.")
    lon, lat = xr.broadcast(unpacked(lon), unpacked(lat))
    if set(time.dims) <= set(lon.dims) and len(np.unique(time.values)) == 1:
        time = time.isel(dict.fromkeys(time.dims, 0))  # hfradarpy lists one map's rows along time.
    if set(time.dims) & set(lon.dims) or not lon.size:
        raise FormatError("Its positions are missing or move with time. Use a fixed grid.")
    levels = {
        name: int(np.abs(dataset[name].values).argmin()) if name in dataset.variables else 0
        for name in own
        if name not in (*time.dims, *lon.dims)
    }
    placed = ((abs(lon) <= 360) & (abs(lat) <= 90)).values.ravel()
    if not placed.any() or not time.size:
        raise FormatError("It holds no valid position or time. Export it again.")
    columns = [
        each.isel(levels).transpose(*time.dims, *lon.dims).values.reshape(time.size, -1)[:, placed]
        for each in variables
    ]
    if np.isfinite(columns[0]).sum(axis=1).max() > limits.ROWS:
        raise FormatError(
            f"It has over {limits.ROWS:,} vectors at one time. Cut out the area you need."
        )
    return _times(time), lon.values.ravel()[placed], lat.values.ravel()[placed], columns


def find(
    dataset: xr.Dataset, what: str, within: Sequence[object] | None = None
) -> xr.DataArray | None:
    standard, *fallbacks = _NAMES[what]
    usable = [
        dataset[name]
        for name, variable in dataset.variables.items()
        if variable.dtype.kind in "fiu" and (within is None or set(variable.dims) <= set(within))
    ]
    named = [v for v in usable if re.fullmatch(standard, str(v.attrs.get("standard_name", "")))]
    bare = [
        v
        for v in usable
        if str(v.name).lower() in fallbacks and not str(v.attrs.get("standard_name", "")).strip()
    ]
    return max(named + bare, key=lambda variable: variable.ndim, default=None)


def unpacked(variable: xr.DataArray) -> xr.DataArray:
    raw, about = np.asarray(variable.values), variable.attrs
    values = raw.astype(float)
    default = netCDF4.default_fillvals.get(raw.dtype.str[1:])
    for marker in (about.get("_FillValue", default), about.get("missing_value")):
        if np.asarray(marker).dtype.kind in "fiu":
            values[np.isin(raw, np.asarray(marker))] = np.nan
    try:
        scale, offset = float(about.get("scale_factor", 1)), float(about.get("add_offset", 0))
    except (TypeError, ValueError) as error:
        raise FormatError(f"The scale of {variable.name} is no number. Export it again.") from error
    if scale < 1 and _already_scaled(values[np.isfinite(values)], scale):
        scale = 1.0
    values *= scale
    values += offset
    return xr.DataArray(values, dims=variable.dims)


def _already_scaled(values: Floats, scale: float) -> bool:
    """Some writers store plain floats and leave the scale that was meant for integers on them.

    Such values have fractions, and the scale would put them all under 0.01, which no sea is.
    """
    return bool((values % 1).any() and scale * np.abs(values).max() < 0.01)


def speed(variable: xr.DataArray) -> xr.DataArray:
    units = str(variable.attrs.get("units", "")).lower()
    short = re.sub(r"[\s.*^]", "", units).replace("centi", "c").replace("milli", "m")
    match = re.fullmatch(
        r"([cm]?m)(?:et(?:er|re)s?)?(?:(?:/|per)s(?:ec(?:ond)?)?|s(?:ec(?:ond)?)?-1)", short
    )
    if not match:
        raise FormatError(
            f"The units of {variable.name} are '{units}'. Give them as m s-1 or cm s-1."
        )
    return unpacked(variable) * _SPEED_UNITS[match[1]]


def site_code(dataset: xr.Dataset, fallback: str) -> str:
    """The site's code: 'HIGE' from 'HFR-EUSKOOS-HIGE', and 'ROT' from 'ROT, Rottnest Shelf'."""
    for attribute in ("Site", "platform_code", "site_code"):
        if words := re.findall(r"[\w-]+", str(dataset.attrs.get(attribute, ""))):
            code = words[0].upper().removesuffix("-TOTAL").rpartition("-")[2]
            return code or fallback
    return fallback


def averaging(dataset: xr.Dataset) -> float:
    """The seconds that each map averages, from CODAR's attribute or from ACDD's; 0 if unstated."""
    if "TimeCoverage" in dataset.attrs:
        return averaging_time(str(dataset.attrs["TimeCoverage"]))
    time, stated = find(dataset, "time"), str(dataset.attrs.get("time_coverage_duration", ""))
    match = re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", stated.strip())
    if not match or time is None or time.size > 1:  # Then it is the length of the whole record.
        return 0.0
    hours, minutes, seconds = map(float, match.groups("0"))
    return min(hours * HOUR + minutes * MINUTE + seconds, DAY)


def _times(variable: xr.DataArray) -> list[float]:
    """The calendar is taken as standard: files that say Julian mean the count of days."""
    values, units = unpacked(variable).values.ravel(), str(variable.attrs.get("units", ""))

    def seconds(counts: Floats) -> list[float]:
        moments: Sequence[datetime] = netCDF4.num2date(
            counts, units, only_use_cftime_datetimes=False, only_use_python_datetimes=True
        )  # type: ignore[assignment]
        return [to_seconds(moment) for moment in moments]

    try:
        if not (np.abs(values) < 1e30).all():
            raise ValueError
        single = values.astype(np.float32)
        coarse = variable.dtype.kind == "f" and (single == values).all()
        times, nearby = seconds(values), seconds(values + coarse * np.spacing(single))
    except (ValueError, OverflowError, TypeError):
        times = []
    if not times or not 0 < min(times) <= max(times) < 7e9:
        raise FormatError(
            f"Its times ('{units}') are unreadable. Use units like 'hours since 2020-01-01'."
        )
    return [_rounded(time, abs(other - time)) for time, other in zip(times, nearby, strict=True)]


def _rounded(time: float, precision: float) -> float:
    """The roundest time that the stored number can stand for, and at least a whole minute.

    Days since 1950 in single precision have steps of 169 s, so 01:00 is stored as 00:59:04.
    """
    near = (step for step in _ROUND_TIMES if abs(time - round(time / step) * step) <= precision)
    step = next(near, MINUTE)
    return round(time / step) * step
