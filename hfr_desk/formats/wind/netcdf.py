"""Wind from NetCDF: a model's grid, in any projection, or one station."""

import re
from collections.abc import Mapping
from typing import Any

import netCDF4
import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.core.wind import Wind
from hfr_desk.formats.grids.netcdf_grid import Bounds, Placement, place, read, said
from hfr_desk.formats.grids.netcdf_times import times_of
from hfr_desk.formats.grids.regridding import x_axis_angle
from hfr_desk.formats.quality_flags import failed_by_attributes
from hfr_desk.formats.tables.answers import ASK, Answers
from hfr_desk.formats.tables.headings import unit_among, words_of
from hfr_desk.formats.wind import conventions
from hfr_desk.formats.wind.gridded import axes_in_words, wind_of
from hfr_desk.formats.wind.variables import choose_wind

_ALIGNED = np.radians(1.0)
_MOST_SHEETS = 64
_QUALITY = {"qc", "qartod", "quality", "control", "flag", "flags", "qcflag"}
_SENSES = {"from direction": "from", "to direction": "to", "towards": "to"}


def read_wind_netcdf(
    dataset: netCDF4.Dataset, name: str, answers: Answers, bounds: Bounds | None = None
) -> Wind:
    """With `bounds`, only that part of a grid is read, so the file may cover the globe."""
    wind = choose_wind(dataset)
    first, second = wind.first, wind.second
    along, times = times_of(dataset, first)
    source = place(dataset, first, bounds, along)
    chosen = {**source.chosen, **({along: np.arange(len(times))} if along else {}), **wind.level}
    shape = (*map(len, source.chosen.values()), len(times))
    (a, failed_a), (b, failed_b) = (_values(dataset, each, chosen) for each in (first, second))
    unit, words = _unit(first, answers)
    a, b = conventions.of_a_grid(a.reshape(shape), unit), b.reshape(shape)
    how = [f"'{first.name}' and '{second.name}'", words]
    if wind.polar:
        b = np.degrees(b) % 360 if said(second, "units").startswith("rad") else b
        named = f"{said(second, 'standard_name')} {second.name} {said(second, 'long_name')}"
        sense, words = conventions.settled_sense(unit_among(named, _SENSES), answers)
        velocity = conventions.velocity_of(a, np.where((b < 0) & (b >= -180), b + 360, b), sense)
    else:
        b = conventions.of_a_grid(b, _unit(second, answers)[0])
        angle = _turn(dataset, first, source, answers)
        turned = (a + 1j * b) * (1.0 if angle is None else np.exp(1j * angle)[..., None])
        velocity, words = np.stack([turned.real, turned.imag], -1), axes_in_words(angle is not None)
    factor, scaled = conventions.to_ten_metres(wind.height)
    remarks = ["values that its producer flagged as bad are left out"] * (failed_a or failed_b)
    return wind_of(name, times, factor * velocity, source, bounds, [*how, words, *scaled], remarks)


def _values(
    dataset: netCDF4.Dataset, variable: Any, chosen: Mapping[str, Ints]
) -> tuple[Floats, bool]:
    """The values without those that the producer failed, and whether there were any such.

    A further dimension is merged if each value is on one of its sheets only. ERA5 so keeps final
    and preliminary hours apart by `expver`, and a buoy's wind is at one of its `DEPTH`s.
    """
    sizes = {n: len(dataset.dimensions[n]) for n in variable.dimensions if n not in chosen}
    sheets = {name: np.arange(min(size, _MOST_SHEETS)) for name, size in sizes.items() if size > 1}
    wanted = {**sheets, **chosen}
    values, failed = read(variable, wanted), False
    for name, flags in dataset.variables.items():
        if flags.dimensions != variable.dimensions or not _judges(name, variable):
            continue
        if said(flags, "flag_meanings") or re.search(r"(qc|qc_agg|quality_control)$", name, re.I):
            bad = failed_by_attributes(read(flags, wanted), flags.__dict__) & np.isfinite(values)
            values, failed = np.where(bad, np.nan, values), failed or bool(bad.any())
    for name in sheets:
        known = np.isfinite(values)
        if known.sum(axis=0).max() > 1 and name != "expver":
            raise FormatError(f"Its wind has several values along '{name}'. Keep one of them.")
        values = np.take_along_axis(values, known.argmax(axis=0)[None], axis=0)[0]
    return values, failed


def _judges(name: str, variable: Any) -> bool:
    """Whether the variable points to this one, or this name speaks of no other quantity."""
    words, own = set(words_of(name)), {*words_of(variable.name), "wind", "wspd", "wdir"}
    by_name = bool(words & _QUALITY) and words <= own | _QUALITY | {"agg", "primary", "status"}
    return by_name or name in said(variable, "ancillary_variables").split()


def _unit(variable: Any, answers: Answers) -> tuple[str, str]:
    """GrADS's servers give it only in brackets in the long name."""
    spellings = conventions.UNITS | {"meter second": "m/s", "metre second": "m/s"}
    bracketed = " ".join(re.findall(r"[\[(](.*?)[\])]", said(variable, "long_name")))
    unit = unit_among(said(variable, "units") or bracketed, spellings)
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
