"""Which vectors of a radar's NetCDF file its producer flagged."""

import re

import numpy as np
import xarray as xr

from hfr_desk.core.radials import FAILED_BY_PRODUCER
from hfr_desk.formats.quality_flags import failed_by_attributes
from hfr_desk.formats.radar.lluv import QUALITY_COLUMN, vendor_flags
from hfr_desk.formats.radar.netcdf_values import find, unpacked

_VENDOR = ("vector_flag", "vflg", "seasonde_lluv_vflg")
_OVERALL = ("qcflag", "qc_primary_flag", "primary_flag_qc", "prim")
_JUDGED = ("radial", "direction", "east", "north", "lon", "lat", "time")
_QUALITY_NAME = re.compile(r".*(_qc|_quality_control)|qc_?flag", re.IGNORECASE)


def vector_flags(dataset: xr.Dataset, speed: xr.DataArray) -> xr.DataArray:
    """`Radials.flags` for each of the given speeds, which are in m/s."""
    flags = xr.zeros_like(speed, np.int32)
    tests = {}
    for name in _flag_names(dataset, speed):
        values = _values(dataset[name])
        if name.lower() in _VENDOR:
            flags = flags | values.copy(data=vendor_flags(np.nan_to_num(values.values)))
        else:
            tests[name] = values.copy(data=failed_by_attributes(values.values, dataset[name].attrs))
    broken = [tests.pop(name) for name in list(tests) if _broken(dataset[name], tests[name], speed)]
    for name, failed in tests.items():
        for excused in broken if name.lower() in _OVERALL else ():
            failed = failed & ~excused
        flags = flags | (FAILED_BY_PRODUCER * failed).astype(np.int32)
    return flags


def _flag_names(dataset: xr.Dataset, speed: xr.DataArray) -> list[str]:
    """All flags on the currents' grid, except those that belong to some other quantity."""
    judged = {each.name for what in _JUDGED if (each := find(dataset, what)) is not None}
    owners: dict[str, set[object]] = {}
    for name, variable in dataset.variables.items():
        listed = str(variable.attrs.get("ancillary_variables", "")).replace(",", " ").split()
        for flag in (*listed, f"{name}_qc", f"{name}_QC", f"{name}_quality_control"):
            owners.setdefault(flag, set()).add(name)
    return [
        name
        for name in map(str, dataset.variables)
        if set(dataset[name].dims) <= set(speed.dims)
        and _is_flag(name, dataset[name])
        and (name not in owners or owners[name] & judged or name.lower() in _OVERALL)
    ]


def _is_flag(name: str, variable: xr.DataArray) -> bool:
    named = name.lower() in _VENDOR or QUALITY_COLUMN.fullmatch(name)
    stated = "flag_meanings" in variable.attrs or _QUALITY_NAME.fullmatch(name)
    return variable.dtype.kind in "fiuS" and bool(named or stated or name.lower() in _OVERALL)


def _values(variable: xr.DataArray) -> xr.DataArray:
    """SeaDataNet and Argo store each flag as one character."""
    if variable.dtype.kind != "S":
        return unpacked(variable)
    text = np.asarray(variable.values)
    digits = np.where(np.char.isdigit(text), text, b"nan")
    return xr.DataArray(digits.astype(float), dims=variable.dims)


def _broken(test: xr.DataArray, failed: xr.DataArray, speed: xr.DataArray) -> bool:
    """Whether a speed test mostly fails vectors that are under the limit that it states itself.

    A European node's file of 2019 fails 676 of 678 vectors, of about 0.1 m/s, for being over 1.2.
    """
    about = f"{test.attrs.get('long_name', '')} {test.attrs.get('comment', '')}".lower()
    limit = re.search(r"velocity threshold.*threshold set to (\d+\.?\d*) m/s", about)
    return bool(limit and (failed & (speed < float(limit[1]))).sum() > speed.count() / 2)
