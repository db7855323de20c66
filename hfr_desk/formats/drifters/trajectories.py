"""Drifter tracks in NetCDF: every layout of CF's trajectories (CF 1.10, appendix H.4)."""

import re
import warnings
from collections import Counter
from datetime import datetime
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import iso
from hfr_desk.formats import limits
from hfr_desk.formats.kinds import WrongKindError
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.quality_flags import failed_by_attributes
from hfr_desk.formats.tables.layout import Layout
from hfr_desk.formats.text import decode

_NAMES = {"latitude": "lat(itude)?", "longitude": "lon(g|gitude)?", "time": "time|juld"}
_UNITS = {"latitude": "degrees?_?n", "longitude": "degrees?_?e", "time": r"\w+ since "}
_FLAGS = re.compile(r"(position|pos|location|gps|time|juld|lat\w*|lon\w*)_(qc|flag|quality)\w*")
_IDENTITIES = re.compile(r"trajectory|id|wmo|(platform|drifter|buoy)_?(names?|id|code|number)?")
_PADDING = b"\xff" * (1 << 16)
"""The library reads past the end of a small classic file that it opens in memory. This
reads as NaN, so what a file lacks is missing and not nought."""


def rows_of(data: bytes, stem: str) -> Layout:
    """A row for each fix. A track without a name takes `stem`, with a number if there are more."""
    import netCDF4

    try:
        with (
            LOCK,
            warnings.catch_warnings(action="ignore"),
            netCDF4.Dataset("track", memory=data + _PADDING) as dataset,
        ):
            dataset.set_auto_chartostring(False)
            sizes = (each.size * each.dtype.itemsize for each in dataset.variables.values())
            if data.startswith(b"CDF") and sum(sizes) > len(data):
                raise OSError
            columns = _columns(dataset, stem)
    except (OSError, RuntimeError, IndexError, ValueError, TypeError) as error:
        raise FormatError("It is cut short or damaged. Download it again.") from error
    rows = [(n, list(cells)) for n, cells in enumerate(zip(*columns.values(), strict=True), 1)]
    if not rows:
        raise FormatError("It has no position with a time. Choose a file that has data.")
    return Layout("", list(columns), [], rows, row_word="point")


def _columns(dataset: Any, stem: str) -> dict[str, list[str]]:
    lat, lon, time = (_coordinate(dataset, name) for name in _NAMES)
    gridded = any(
        lat.dimensions != lon.dimensions and {*lat.dimensions, *lon.dimensions} <= set(v.dimensions)
        for v in dataset.variables.values()
    )
    along = set(time.dimensions) <= set(lat.dimensions) or time.shape == lat.shape
    if gridded or lat.shape != lon.shape or not along or not (lat.ndim and time.ndim):
        raise WrongKindError(
            "It holds a grid or a fixed station, not tracks. Load it as wind or a model's currents "
            "(--wind, --currents), or open it with the radar files."
        )
    if lat.size > limits.GRID_VALUES:
        raise FormatError("It holds too many positions. Keep the drifters that you need.")
    north, east, seconds = _floats(lat).ravel(), _floats(lon).ravel(), _seconds(time)
    seconds = _spread(seconds, time, lat)
    kept = np.flatnonzero(np.isfinite(north + east + seconds))
    if len(kept) > limits.TABLE_ROWS:
        raise FormatError(f"It has over {limits.TABLE_ROWS:,} fixes. Keep those that you need.")
    columns = {
        "time": [iso(each) for each in seconds[kept]],
        "latitude": [f"{each:.7f}" for each in north[kept]],
        "longitude": [f"{each:.7f}" for each in east[kept]],
        "quality": ["bad" if each else "" for each in _failed(dataset, lat, lon, time)[kept]],
    }
    dimension, track = _tracks(dataset, lat, time)
    if dimension:
        names = _names(dataset, dimension, stem)
        return {"drifter": [names[each] for each in track[kept]]} | columns
    # A plain list of fixes, as ERDDAP writes: any label may tell its drifters apart.
    for variable in dataset.variables.values():
        whole = variable.dtype is str or variable.dtype.kind in "Siu"
        if whole and variable.name not in columns and variable not in (lat, lon, time):
            key = "drifter" if _said(variable, "cf_role") == "trajectory_id" else variable.name
            if variable.dimensions[:1] == lat.dimensions and len(cells := _texts(variable)) == len(
                north
            ):
                columns[key] = [cells[each] for each in kept]
            elif key == "drifter" and len(cells := _texts(variable)) == 1:
                columns[key] = [cells[0] or stem] * len(kept)
    return columns


def _said(variable: Any, attribute: str) -> str:
    return str(getattr(variable, attribute, "")).strip()


def _coordinate(dataset: Any, name: str) -> Any:
    """The largest that fits, since a file may also give where each drifter was launched."""
    ranked = [
        (variable.size, 2 * standard + named, variable.name)
        for variable in dataset.variables.values()
        for standard in [_said(variable, "standard_name") == name]
        for named in [bool(re.fullmatch(_NAMES[name], variable.name.lower()))]
        if standard or named or re.match(_UNITS[name], _said(variable, "units").lower())
    ]
    if not ranked:
        raise WrongKindError(f"It is a NetCDF file with no {name}, so it holds no tracks.")
    return dataset[max(ranked, key=lambda each: (each[1] > 0, *each))[2]]


def _floats(variable: Any) -> Floats:
    return np.ma.filled(np.ma.asarray(variable[...]).astype(float), np.nan)


def _texts(variable: Any) -> list[str]:
    values = np.ma.getdata(variable[...])
    if values.dtype.kind == "S":
        rows = values.reshape(-1, values.shape[-1] if values.ndim else 1)
        return [decode(row.tobytes().rstrip(b"\0")).strip() for row in rows]
    return [str(each).strip().removesuffix(".0") for each in values.ravel().tolist()]


def _seconds(time: Any) -> Floats:
    import netCDF4

    counts, units = _floats(time), _said(time, "units")
    counts[np.abs(counts) > 9e18] = np.nan  # How xarray writes a missing time.
    if not np.isfinite(counts).any():
        return counts
    middle = float(np.round(np.nanmedian(counts)))
    step, _, origin = units.partition(" since ")
    nano = step.lower() in ("nanoseconds", "ns")
    try:
        calendar = _said(time, "calendar").lower() or "standard"
        pair = np.array([middle, middle + 1000]) if not nano else middle / 1e9 + np.array([0, 1])
        dated: Any = netCDF4.num2date(pair, f"seconds since {origin}" * nano or units, calendar)
        first, second = (datetime.fromisoformat(f"{d.isoformat()}Z").timestamp() for d in dated)
    except (ValueError, OverflowError, TypeError) as error:
        raise FormatError(
            f"Its times ('{units}') are unreadable. Use units like 'hours since 2020-01-01'."
        ) from error
    seconds = first + (counts - middle) * (1e-9 if nano else round((second - first) / 1000, 9))
    return np.where((seconds > 0) & (seconds < 7e9), seconds, np.nan)


def _spread(values: Any, variable: Any, like: Any) -> Any:
    """A variable's values for each of the positions, in their order."""
    if not set(variable.dimensions) <= set(like.dimensions):
        return values.ravel()  # OceanSITES gives each coordinate a dimension of its own.
    order = [variable.dimensions.index(d) for d in like.dimensions if d in variable.dimensions]
    shape = [
        n if d in variable.dimensions else 1
        for d, n in zip(like.dimensions, like.shape, strict=True)
    ]
    return np.broadcast_to(values.transpose(order).reshape(shape), like.shape).ravel()


def _failed(dataset: Any, lat: Any, lon: Any, time: Any) -> Bools:
    linked = " ".join(_said(each, "ancillary_variables") for each in (lat, lon, time)).split()
    failed = np.zeros(lat.size, bool)
    for name, variable in dataset.variables.items():
        flags = _FLAGS.fullmatch(name.lower()) or (
            name in linked and _said(variable, "flag_meanings")
        )
        if flags and variable.shape == lat.shape and variable.dtype is not str:
            values = np.ma.getdata(variable[...])
            digits = values.view(np.uint8) - 48.0 if values.dtype.kind == "S" else _floats(variable)
            failed |= failed_by_attributes(digits, variable.__dict__).ravel()
    return failed


def _tracks(dataset: Any, lat: Any, time: Any) -> tuple[str, Ints]:
    """The dimension that counts the tracks, if there is one, and each position's place along it."""
    if lat.ndim == 2:
        marked = [v for v in dataset.variables.values() if _said(v, "cf_role") == "trajectory_id"]
        hints = [d for v in marked for d in v.dimensions[:1] if d in lat.dimensions]
        hints += [d for d in lat.dimensions if d not in time.dimensions]
        hints += [d for d in lat.dimensions if not re.match("obs|time", d.lower())]
        dimension = [*hints, lat.dimensions[0]][0]
        return dimension, np.indices(lat.shape)[lat.dimensions.index(dimension)].ravel()
    for name, variable in dataset.variables.items():
        if (dimension := _said(variable, "instance_dimension")) and variable.shape == lat.shape:
            return dimension, np.nan_to_num(_floats(variable)).astype(int)
        counts_rows = _said(variable, "sample_dimension") == lat.dimensions[0]
        if (counts_rows or name.lower() == "rowsize") and variable.ndim == 1:
            sizes = np.nan_to_num(_floats(variable)).astype(int)
            if not 0 < sizes.sum() <= lat.size:
                raise ValueError(name)
            return variable.dimensions[0], np.repeat(np.arange(len(sizes)), sizes)
    return "", np.zeros(lat.size, int)


def _names(dataset: Any, dimension: str, stem: str) -> list[str]:
    """A different one for each track."""
    count = len(dataset.dimensions[dimension])
    own = [v for v in dataset.variables.values() if v.dimensions[:1] == (dimension,)]
    marked = [v for v in own if _said(v, "cf_role") == "trajectory_id"]
    marked += [v for v in own if _IDENTITIES.fullmatch(v.name.lower())]
    names = next((texts for v in marked if len(texts := _texts(v)) == count), [""] * count)
    if names == list(map(str, range(count))):
        names = [""] * count
    names = [name or stem for name in names]
    uses = Counter(name.casefold() for name in names)
    return [f"{name} {n}" if uses[name.casefold()] > 1 else name for n, name in enumerate(names, 1)]
