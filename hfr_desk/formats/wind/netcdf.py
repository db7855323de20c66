"""Wind from NetCDF: a model's grid, in any projection, or one station."""

import re
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from scipy import ndimage

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.core.times import to_seconds
from hfr_desk.core.wind import Wind
from hfr_desk.formats.grids.netcdf_grid import (
    Bounds,
    Placement,
    find,
    floats,
    opened,
    place,
    read,
    said,
)
from hfr_desk.formats.grids.regridding import regridded, x_axis_angle
from hfr_desk.formats.tables.answers import ASK, Answers
from hfr_desk.formats.tables.headings import unit_among
from hfr_desk.formats.wind import conventions

_COMPONENT = (
    r"air_{0}|{0}_?10m?|10{0}|{0}as|{0}_?wi?nd(_?10m?)?|wind_?{0}(_?10m?)?|{0}grd(_?10m.*)?"
    r"|{0}-component_of_wind.*|{1}_wind(_10m)?|{2}ward_wind"
)
_EAST = "(grid_)?eastward_wind|x_wind", _COMPONENT.format("u", "x", "east")
_NORTH = "(grid_)?northward_wind|y_wind", _COMPONENT.format("v", "y", "north")
_SPEED = "wind_speed", r"wind_?sp(ee)?d(_?10m?)?|wspd|ws10|si10"
_DIRECTION = "wind_(from|to)_direction", r"wind_?(from_|to_)?dir(ection)?(_?10m?)?|wdir(10)?"
_ALIGNED = np.radians(1.0)


def read_wind_netcdf(path: Path, answers: Answers, bounds: Bounds | None = None) -> Wind:
    """With `bounds`, only that part of a grid is read, so the file may cover the globe."""
    with opened(path) as dataset:
        first, second, polar = _variables(dataset)
        along, times = _times(dataset, first)
        source = place(dataset, first, bounds, along)
        level, height = _level(dataset, first, {along, *source.chosen})
        chosen = {**source.chosen, **({along: np.arange(len(times))} if along else {}), **level}
        shape = (*map(len, source.chosen.values()), len(times))
        a, b = (read(variable, chosen).reshape(shape) for variable in (first, second))
        unit, words = _unit(first, answers)
        a, how = conventions.in_metres_a_second(a, unit), [words]
        if polar:
            b = np.degrees(b) % 360 if said(second, "units").startswith("rad") else b
            named = f"{said(second, 'standard_name')} {second.name} {said(second, 'long_name')}"
            senses = {"from direction": "from", "to direction": "to", "towards": "to"}
            sense, words = conventions.settled_sense(unit_among(named, senses), answers)
            velocity = conventions.velocity_of(a, b, sense)
        else:
            b = conventions.in_metres_a_second(b, _unit(second, answers)[0])
            angle = _turn(dataset, first, source, answers)
            turned = (a + 1j * b) * (1.0 if angle is None else np.exp(1j * angle)[..., None])
            velocity = np.stack([turned.real, turned.imag], axis=-1)
            words = "components " + (
                "toward" if angle is None else "turned from the grid's axes to"
            )
            words += " east and north"
    factor, scaled = conventions.to_ten_metres(height)
    times, velocity, remarks = _whole(times, factor * velocity)
    text = conventions.account(path.name, times, [*how, words, *scaled, "times in UTC"], remarks)
    if not source.chosen:
        return Wind.uniform(times, velocity, text)
    lon, lat, velocity = regridded(velocity, source, bounds)
    return Wind(times, np.ascontiguousarray(np.moveaxis(velocity, 2, 0)), text, lon, lat)


def _variables(dataset: netCDF4.Dataset) -> tuple[Any, Any, bool]:
    """Two components, or else a speed and a direction."""
    for names, polar in (((_EAST, _NORTH), False), ((_SPEED, _DIRECTION), True)):
        first, second = (
            min(
                (v for v in find(dataset, *each) if not re.search("gust|max", v.name, re.I)),
                key=lambda v: (not re.search(r"(?<!\d)10(?!\d)|height", v.name), v.ndim),
                default=None,
            )
            for each in names
        )
        if first is not None and second is not None:
            if set(first.dimensions) != set(second.dimensions):
                raise FormatError(
                    f"'{first.name}' and '{second.name}' are on different grids. "
                    "Use a file with the wind at 10 m on one grid."
                )
            return first, second, polar
    raise FormatError(
        "It has no wind. Use a file with the standard names eastward_wind and northward_wind, "
        "or wind_speed and wind_from_direction."
    )


def _times(dataset: netCDF4.Dataset, variable: Any) -> tuple[str, Floats]:
    """The time's dimension, if it has one, and its values; NaN for those that are missing."""
    clocks = [
        v
        for v in dataset.variables.values()
        if " since " in said(v, "units").lower()
        and set(v.dimensions) <= set(variable.dimensions)
        and sum(size > 1 for size in v.shape) <= 1
    ]
    # A forecast also carries the time at which its run began.
    clock = max(
        clocks,
        key=lambda v: (v.size, not re.search("ref", v.name + said(v, "standard_name"))),
        default=None,
    )
    if clock is None or not clock.size:
        raise FormatError("Its wind has no times. Use a CF file with a time coordinate.")
    counts = floats(clock).ravel()
    known = np.isfinite(counts)
    times = np.full(len(counts), np.nan)
    try:
        moments = netCDF4.num2date(
            counts[known],
            re.sub(r"^\w+ since", lambda m: m[0].lower(), said(clock, "units"), flags=re.I),
            said(clock, "calendar").lower() or "standard",
            only_use_cftime_datetimes=False,
        )
        times[known] = [round(to_seconds(moment)) for moment in np.array(moments, ndmin=1)]
    except (ValueError, OverflowError, AttributeError) as error:
        raise FormatError(
            f"Its times, in '{said(clock, 'units')}', are not dates of the real calendar. "
            "Use a CF file with a standard calendar."
        ) from error
    return clock.dimensions[int(np.argmax(clock.shape))] if clock.ndim else "", times


def _level(
    dataset: netCDF4.Dataset, variable: Any, used: set[str]
) -> tuple[dict[str, Ints], float | None]:
    """The index of the level nearest to 10 m, and its height if the file gives one."""
    level: dict[str, Ints] = {}
    height = None
    for name in dict.fromkeys([*variable.dimensions, *said(variable, "coordinates").split()]):
        axis = dataset.variables.get(name)
        units = "" if axis is None or name in used else said(axis, "units").lower()
        several = name in variable.dimensions and name not in used
        several = several and len(dataset.dimensions[name]) > 1
        if units in ("pa", "hpa", "mb", "millibar", "millibars"):
            raise FormatError("Its wind is on pressure levels. Use the wind at 10 m.")
        if re.fullmatch(r"m|met(er|re)s?", units) and re.search(
            "height|^z$|lev", f"{name} {said(axis, 'standard_name')}".strip()
        ):
            heights = floats(axis).ravel()
            best = int(np.nanargmin(np.abs(heights - 10)))
            height = float(heights[best])
            level |= {name: np.array([best])} if several else {}
        elif several:
            raise FormatError(f"Its wind has several values along '{name}'. Keep one of them.")
    return level, height


def _unit(variable: Any, answers: Answers) -> tuple[str, str]:
    spellings = conventions.UNITS | {"meter second": "m/s", "metre second": "m/s"}
    unit = unit_among(said(variable, "units"), spellings)
    return conventions.settled_unit(unit, answers, f"The variable '{variable.name}'")


def _turn(
    dataset: netCDF4.Dataset, east: Any, source: Placement, answers: Answers
) -> Floats | None:
    """The angle by which components along the grid's axes must be turned, if they are so."""
    if source.rectangular or np.abs(angle := x_axis_angle(source)).max() < _ALIGNED:
        return None
    name, relative = said(east, "standard_name"), said(east, "GRIB_uvRelativeToGrid")
    if relative in ("0", "1"):
        return angle if relative == "1" else None
    if name in ("x_wind", "grid_eastward_wind") or "MAP_PROJ" in dataset.ncattrs():  # WRF.
        return angle
    if name == "eastward_wind" or "eastward" in said(east, "long_name").lower():
        return None
    if answers.wind_axes == ASK:
        raise AmbiguityError(
            f"Its grid is turned by up to {np.degrees(np.abs(angle).max()):.0f}°, and "
            f"'{east.name}' may point east or along the grid. "
            "Give the wind's axes (--wind-axes true or grid).",
            {"true": "True east and north", "grid": "The grid's own x and y"},
            "wind-axes",
        )
    return angle if answers.wind_axes == "grid" else None


def _whole(times: Floats, velocity: Floats) -> tuple[Floats, Floats, list[str]]:
    """In order of time and without gaps. `velocity` is (time, 2) or (row, column, time, 2)."""
    missing = np.isnan(velocity.sum(axis=-1))
    usable = np.flatnonzero(np.isfinite(times) & ~missing.reshape(-1, len(times)).all(axis=0))
    if not usable.size:
        raise FormatError("It has no wind near the radars. Use a file that covers them.")
    kept = usable[np.unique(times[usable], return_index=True)[1]]
    remarks = []
    if skipped := len(times) - len(kept):
        remarks.append(f"{skipped:,} of its {len(times):,} times were skipped as empty or repeated")
    velocity, missing = velocity[..., kept, :], missing[..., kept]
    if missing.any():
        remarks.append(f"{missing.mean():.1%} of its values were missing and took the nearest")
        for step in np.flatnonzero(missing.any(axis=(0, 1))):
            row, column = ndimage.distance_transform_edt(missing[..., step], None, False, True)
            velocity[:, :, step] = velocity[row, column, step]
    return times[kept], velocity, remarks
