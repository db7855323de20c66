"""The times of a NetCDF variable, in any calendar that has the real one's dates."""

import re
from calendar import timegm
from time import strptime
from typing import Any

import netCDF4
import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import MINUTE
from hfr_desk.formats.grids.netcdf_grid import floats, said

_CALENDARS = {"": "standard", "gregorian_proleptic": "proleptic_gregorian"}
"""Older versions of ROMS write the second."""
_ROUND_STEPS = (60 * MINUTE, 30 * MINUTE, 10 * MINUTE, MINUTE)


def times_of(dataset: netCDF4.Dataset, variable: Any) -> tuple[str, Floats]:
    """The time's dimension, if it has one, and its values; NaN for those that are missing."""
    clocks = [
        each
        for each in dataset.variables.values()
        if re.search(r" since \d+-\d", _units(each))
        and set(each.dimensions) <= set(variable.dimensions)
        and sum(size > 1 for size in each.shape) <= 1
    ]
    clock = max(clocks, key=lambda each: (not _is_start(each), each.size), default=None)
    if clock is None and (written := _written(dataset, variable)):
        return written
    if clock is None or not clock.size:
        raise FormatError(
            f"'{variable.name}' has no dates. Use a CF file, whose time has units such as "
            "'hours since 2023-03-04'."
        )
    counts = floats(clock).ravel()
    times = _seconds(clock, counts)
    if "Itime" in dataset.variables and "Itime2" in dataset.variables:  # FVCOM's exact times.
        days, milliseconds = dataset["Itime"], dataset["Itime2"]
        times = _seconds(days, floats(days).ravel()) + floats(milliseconds).ravel() / 1e3
    elif clock.dtype == np.float32:
        times = _as_meant(times, _seconds(clock, counts + np.spacing(counts.astype("f4"))) - times)
    along = clock.dimensions[int(np.argmax(clock.shape))] if clock.ndim else ""
    return _with_leads(dataset, variable, along, times) if _is_start(clock) else (along, times)


def _written(dataset: netCDF4.Dataset, variable: Any) -> tuple[str, Floats] | None:
    """Dates that are spelled out: WRF's as text, and CDO's as numbers such as 20230304.25."""
    for each in dataset.variables.values():
        if not each.ndim or each.dimensions[0] not in variable.dimensions:
            continue
        if each.name == "Times" and each.ndim == 2:
            each.set_auto_chartostring(False)
            texts = [row.tobytes()[:19].decode().replace("_", "T") for row in np.asarray(each[:])]
            return each.dimensions[0], np.array(texts, "datetime64[s]").astype(float)
        if said(each, "units") == "day as %Y%m%d.%f" and each.ndim == 1:
            days, shares = np.divmod(floats(each), 1)
            starts = [timegm(strptime(f"{day:.0f}", "%Y%m%d")) for day in days]
            return each.dimensions[0], starts + np.round(shares * 1440) * MINUTE
    return None


def _units(clock: Any) -> str:
    """CROCO and HYCOM may give the origin apart."""
    units = re.sub(r"^\w+ since", lambda m: m[0].lower(), said(clock, "units"), flags=re.I)
    origin = said(clock, "time_origin")
    return f"{units} since {origin}" if origin and " " not in units else units


def _is_start(clock: Any) -> bool:
    """Whether it is the time at which a forecast's run began, and not the time that it is for."""
    return bool(re.search("ref|initial|_run$", f"{said(clock, 'standard_name')} {clock.name}"))


def _with_leads(
    dataset: netCDF4.Dataset, variable: Any, along: str, starts: Floats
) -> tuple[str, Floats]:
    sizes = {"d": 1440 * MINUTE, "h": 60 * MINUTE, "m": MINUTE, "s": 1.0}
    for lead in dataset.variables.values():
        size = sizes.get(said(lead, "units")[:1].lower())
        fits = set(lead.dimensions) <= set(variable.dimensions) and lead.ndim <= 1
        if size and fits and said(lead, "standard_name") == "forecast_period":
            if lead.size > 1 and len(starts) > 1 and lead.dimensions != (along,):
                raise FormatError("It holds several runs of the model. Keep the newest.")
            along = lead.dimensions[0] if lead.size > 1 else along
            return along, starts + size * floats(lead).ravel()
    return along, starts


def _seconds(clock: Any, counts: Floats) -> Floats:
    """A date keeps its name, so 4 March of a calendar without leap years is the real 4 March."""
    calendar, known = said(clock, "calendar").lower(), np.isfinite(counts)
    times = np.full(len(counts), np.nan)
    try:
        if calendar.startswith("360"):
            raise ValueError(calendar)
        moments = netCDF4.num2date(counts[known], _units(clock), _CALENDARS.get(calendar, calendar))
        times[known] = [
            timegm(each.timetuple()[:6]) + round(each.microsecond / 1e6)
            for each in np.array(moments, ndmin=1)
        ]
    except (ValueError, OverflowError, AttributeError) as error:
        raise FormatError(
            f"Its times, in '{said(clock, 'units')}', are not dates of the real calendar. "
            "Use a CF file with a standard calendar."
        ) from error
    return times


def _as_meant(times: Floats, precision: Floats) -> Floats:
    """Single precision blurs a time. The roundest times within that blur are taken."""
    for step in _ROUND_STEPS:
        rounded = np.round(times / step) * step
        if not (np.abs(rounded - times) > np.abs(precision)).any():
            return rounded
    return times
