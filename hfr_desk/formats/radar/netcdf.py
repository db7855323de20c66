"""NetCDF with radials or with a grid of total currents, by CF's standard names.

Published files bend the conventions, so values are unpacked here instead of by the library.
"""

import re
import warnings
from collections.abc import Iterator, Sequence

import netCDF4
import numpy as np
import xarray as xr

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.geodesy import circular_mean, course, wrap
from hfr_desk.core.radials import Radials, Site, Vectors
from hfr_desk.core.times import MINUTE, to_seconds
from hfr_desk.core.totals import cell_size, totals_as_radials
from hfr_desk.formats import limits
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.radar.lluv import INVALID

_AWAY = "radial_sea_water_velocity_away_from_instrument"
_TOWARD = "radial_sea_water_velocity_toward_instrument"
_NAMES = {
    "east": (r"(surface_)?eastward_sea_water_velocity", "water_u", "uo", "ewct", "ucur", "u"),
    "north": (r"(surface_)?northward_sea_water_velocity", "water_v", "vo", "nsct", "vcur", "v"),
    "lon": ("longitude", "lon", "longitude"),
    "lat": ("latitude", "lat", "latitude"),
    "time": ("time", "time"),
    "radial": (f"{_AWAY}|{_TOWARD}",),
}
"""A pattern for the standard name, then the names to fall back on where a file gives none."""
_SPEED_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_OVERALL_FLAGS = ("qcflag", "qc_primary_flag")
_SPEED_FLAGS = ("cspd_qc", "qc303_maxspeed")
_FAILED = 4


def read_netcdf(data: bytes, results_too: bool = True) -> list[Radials]:
    """One `Radials` for each time in the file. Our own results count only if asked for."""
    try:
        with LOCK, netCDF4.Dataset("memory", memory=data) as source:
            if any(variable.size > limits.GRID_VALUES for variable in source.variables.values()):
                raise FormatError(
                    f"It has a variable of over {limits.GRID_VALUES:,} values. "
                    "Keep only the area and the days that you need."
                )
            with warnings.catch_warnings(action="ignore"):
                store = xr.backends.NetCDF4DataStore(source)
                dataset = xr.open_dataset(store, decode_cf=False).load()
    except (OSError, RuntimeError, ValueError, IndexError, AttributeError) as error:
        raise IncompleteFileError(
            "The NetCDF file is cut short or damaged. If it is not still arriving, copy it again."
        ) from error
    if not results_too and str(dataset.attrs.get("software")).startswith("HFR Desk"):
        return []
    radial = _find(dataset, "radial")
    return list(_totals(dataset) if radial is None else _radials(dataset, radial))


def _totals(dataset: xr.Dataset) -> Iterator[Radials]:
    east, north = _find(dataset, "east"), _find(dataset, "north")
    if east is None or north is None or set(east.dims) != set(north.dims):
        raise FormatError(
            "It has no eastward and northward sea-water velocity on one grid. "
            "Use a file of currents with CF standard names."
        )
    times, lon, lat, (u, v, flags) = _table(
        dataset, [_speed(east), _speed(north), _flags(dataset, [east, north])]
    )
    site = Site(_name(dataset, "TOTALS"), float(np.median(lat)), circular_mean(lon))
    lon, simulated = wrap(lon, site.lon), "simulated" in dataset.attrs
    size = cell_size(lon, lat)
    for time, *velocity, flag in zip(times, u, v, flags, strict=True):
        yield totals_as_radials(
            site, time, lon, lat, np.column_stack(velocity), _as_vendor(flag), simulated, size
        )


def _radials(dataset: xr.Dataset, radial: xr.DataArray) -> Iterator[Radials]:
    toward = _speed(radial) * (-1 if radial.attrs["standard_name"] == _AWAY else 1)
    times, lon, lat, (velocity, flags) = _table(dataset, [toward, _flags(dataset, [radial])])
    site = Site(_name(dataset, "RADAR"), *_origin(dataset))
    lon = wrap(lon, site.lon)
    # Files disagree on which way their direction variable points; the site's position cannot.
    heading = course(site.lon, site.lat, lon, lat)[1]
    stated = re.match(r"\s*\d+\.?\d*", str(dataset.attrs.get("RangeResolutionKMeters", "")))
    size = (
        1e3 * float(stated[0]) if stated and 0.01 <= float(stated[0]) <= 50 else cell_size(lon, lat)
    )
    pattern = str(dataset.attrs.get("PatternType", "")).lower()
    for time, values, flag in zip(times, velocity, flags, strict=True):
        error, source = np.full(len(lon), np.nan, np.float32), np.zeros(len(lon), np.int8)
        known = np.abs(values) < 1e3
        vectors = Vectors(lon, lat, values, heading, error, source)[known]
        yield Radials(site, time, vectors, _as_vendor(flag[known]), size, pattern=pattern)


def _table(
    dataset: xr.Dataset, variables: Sequence[xr.DataArray]
) -> tuple[list[float], Floats, Floats, list[Floats]]:
    """Times, the points' positions, and each variable as (time, point) at its top level."""
    own = variables[0].dims
    time, lon, lat = (_find(dataset, name, own) for name in ("time", "lon", "lat"))
    if time is None or lon is None or lat is None or time.ndim > 1 or not lon.ndim:
        raise FormatError("Its currents lack time, longitude or latitude. Use a CF file with them.")
    lon, lat = xr.broadcast(_unpacked(lon), _unpacked(lat))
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


def _find(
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
        v for v in usable if str(v.name).lower() in fallbacks and "standard_name" not in v.attrs
    ]
    return max(named + bare, key=lambda variable: variable.ndim, default=None)


def _unpacked(variable: xr.DataArray) -> xr.DataArray:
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
    # Some writers store plain floats and leave the scale that was meant for integers on them.
    if raw.dtype.kind == "f" and scale < 1 and not (np.abs(values) > 10).any():
        scale = 1.0
    values *= scale
    values += offset
    return xr.DataArray(values, dims=variable.dims)


def _speed(variable: xr.DataArray) -> xr.DataArray:
    units = str(variable.attrs.get("units", "")).lower()
    short = re.sub(r"[\s.*^]", "", units).replace("centi", "c").replace("milli", "m")
    match = re.fullmatch(
        r"([cm]?m)(?:et(?:er|re)s?)?(?:(?:/|per)s(?:ec(?:ond)?)?|s(?:ec(?:ond)?)?-1)", short
    )
    if not match:
        raise FormatError(
            f"The units of {variable.name} are '{units}'. Give them as m s-1 or cm s-1."
        )
    return _unpacked(variable) * _SPEED_UNITS[match[1]]


def _flags(dataset: xr.Dataset, variables: Sequence[xr.DataArray]) -> xr.DataArray:
    """Whether the producer failed each vector.

    Its speed test is left to our own, which spares real strong currents. Its overall flag, which
    includes that test, counts only where the separate tests are not given.
    """
    listed = " ".join(str(v.attrs.get("ancillary_variables", "")) for v in variables)
    names = [
        name
        for name in listed.replace(",", " ").split()
        if name in dataset
        and _FAILED in np.ravel(dataset[name].attrs.get("flag_values", [])).tolist()
        and set(dataset[name].dims) <= set(variables[0].dims)
    ]
    separate = [name for name in names if name.lower() not in _OVERALL_FLAGS + _SPEED_FLAGS]
    failed = xr.DataArray(np.zeros(variables[0].shape, bool), dims=variables[0].dims)
    for name in separate or names:
        failed = failed | (_unpacked(dataset[name]) == _FAILED)
    return failed


def _as_vendor(failed: Floats) -> Ints:
    return (INVALID * failed).astype(np.int32)


def _times(variable: xr.DataArray) -> list[float]:
    """To the minute, since some files hold days as single-precision floats.

    The calendar is taken as standard: files that say Julian mean the count of days.
    """
    values, units = _unpacked(variable).values.ravel(), str(variable.attrs.get("units", ""))
    try:
        if not np.isfinite(values).all():
            raise ValueError
        moments = netCDF4.num2date(
            values, units, only_use_cftime_datetimes=False, only_use_python_datetimes=True
        )
        times = [round(to_seconds(moment) / MINUTE) * MINUTE for moment in np.asarray(moments)]
    except (ValueError, OverflowError, TypeError):
        times = []
    if not times or not 0 < min(times) <= max(times) < 7e9:
        raise FormatError(
            f"Its times ('{units}') are unreadable. Use units like 'hours since 2020-01-01'."
        )
    return times


def _name(dataset: xr.Dataset, fallback: str) -> str:
    """The site's code: 'HIGE' from 'HFR-EUSKOOS-HIGE', and 'ROT' from 'ROT, Rottnest Shelf'."""
    for attribute in ("Site", "platform_code", "site_code"):
        if words := re.findall(r"[\w-]+", str(dataset.attrs.get(attribute, ""))):
            code = words[0].upper().removesuffix("-TOTAL").rpartition("-")[2]
            return code or fallback
    return fallback


def _origin(dataset: xr.Dataset) -> tuple[float, float]:
    if "SLTR" in dataset and "SLNR" in dataset:
        place = [float(_unpacked(dataset[name]).values.ravel()[0]) for name in ("SLTR", "SLNR")]
    else:
        place = list(map(float, re.findall(r"-?\d+\.?\d*", str(dataset.attrs.get("Origin", "")))))
    if len(place) != 2 or not (abs(place[0]) < 89 and abs(place[1]) <= 360):
        raise FormatError(
            "It does not give the radar's position (SLTR and SLNR, or Origin). Add it."
        )
    return place[0], float(wrap(place[1]))
