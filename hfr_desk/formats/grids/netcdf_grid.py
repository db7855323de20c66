"""A NetCDF variable's place on the globe, and the part of it that lies near a deployment."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pyproj

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import circular_mean, wrap
from hfr_desk.formats import limits
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.reading import first_bytes

Bounds = tuple[float, float, float, float]
"""West, south, east and north. The east may pass 180."""

_DAMAGED = "It is cut short or damaged. Copy it again."
_AXES = {
    "lon": ("longitude", r"degrees?_?e(ast)?", r"(nav_|x)?lon(g|gitude)?(_rho|_0)?"),
    "lat": ("latitude", r"degrees?_?n(orth)?", r"(nav_|x)?lat(itude)?(_rho|_0)?"),
}


@dataclass(frozen=True, eq=False)
class Placement:
    chosen: Mapping[str, Ints]
    """The indices to read along each horizontal dimension, rows first. None for a station."""
    lon: Floats
    lat: Floats
    """Ascending axes if the grid follows the meridians; otherwise both as (row, column)."""

    @property
    def rectangular(self) -> bool:
        return self.lon.ndim == 1


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    size, classic = path.stat().st_size, first_bytes(path).startswith(b"CDF")
    # From the disk, the library reads what is missing from a classic file as zeros.
    data = path.read_bytes() if size <= 4 * limits.TEXT_BYTES else None
    try:
        with (
            LOCK,
            warnings.catch_warnings(action="ignore"),
            netCDF4.Dataset("memory", memory=data) if data else netCDF4.Dataset(path) as dataset,
        ):
            variables = dataset.variables.values()
            if classic and sum(v.size * v.dtype.itemsize for v in variables) > size:
                raise FormatError(_DAMAGED)
            yield dataset
    except (OSError, RuntimeError, ValueError, IndexError, TypeError) as error:
        raise FormatError(_DAMAGED) from error


def said(variable: Any, attribute: str) -> str:
    return str(getattr(variable, attribute, "")).strip()


def find(dataset: netCDF4.Dataset, standard_name: str, name: str) -> list[Any]:
    """The variables whose standard name fits a pattern, and then those whose own name does."""
    variables = list(dataset.variables.values())
    found = [v for v in variables if re.fullmatch(standard_name, said(v, "standard_name"))]
    return found + [v for v in variables if re.fullmatch(name, v.name, re.I) and v not in found]


def floats(variable: Any, where: Any = ...) -> Floats:
    return np.ma.filled(np.ma.asarray(variable[where]).astype(float), np.nan)


def read(variable: Any, chosen: Mapping[str, Ints]) -> Floats:
    """The values at these indices, with axes in their order. Other dimensions give their first."""
    if np.prod([float(len(indices)) for indices in chosen.values()]) > limits.GRID_VALUES:
        raise FormatError(
            f"'{variable.name}' has over {limits.GRID_VALUES:,} values. "
            "Keep only the area and the days that you need."
        )
    own = [name for name in variable.dimensions if name in chosen]
    spans = {name: slice(int(chosen[name].min()), int(chosen[name].max()) + 1) for name in own}
    ordered = {name: np.unique(chosen[name]) for name in own}
    # A slice is by far the faster, but a region across the file's seam would span the globe.
    sparse = {name for name in own if spans[name].stop - spans[name].start > 4 * len(chosen[name])}
    where = [ordered[n] if n in sparse else spans.get(n, 0) for n in variable.dimensions]
    values = floats(variable, tuple(where) or ...)
    for axis, name in enumerate(own):
        indices = chosen[name]
        places = (
            np.searchsorted(ordered[name], indices) if name in sparse else indices - indices.min()
        )
        values = values.take(places, axis)
    return values.transpose([own.index(name) for name in chosen if name in own])


def place(
    dataset: netCDF4.Dataset, variable: Any, bounds: Bounds | None, besides: str = ""
) -> Placement:
    """Where the values lie. `besides` is a dimension that is not horizontal, such as time."""
    lon, lat = (_coordinate(dataset, variable, axis) for axis in ("lon", "lat"))
    if lon is None or lat is None:
        names = [n for n in variable.dimensions if n != besides and len(dataset.dimensions[n]) > 1]
        if len(names) < 2:
            return Placement({}, np.empty(0), np.empty(0))
        return _curved(dataset, names[-2:], *_unprojected(dataset, variable, names[-2:]), bounds)
    names = [
        name
        for name in dict.fromkeys(lat.dimensions + lon.dimensions)
        if name != besides and len(dataset.dimensions[name]) > 1
    ]
    if not names:
        return Placement({}, np.empty(0), np.empty(0))
    if len(names) != 2:
        raise FormatError("It holds a list of places, not a grid. Use a grid, or one station.")
    whole = {name: np.arange(len(dataset.dimensions[name])) for name in names}
    lons, lats = read(lon, whole), read(lat, whole)
    if not (np.abs(lats) <= 90).all() or not (np.abs(lons) <= 720).all():
        raise FormatError("Some of its longitudes or latitudes are missing or impossible.")
    if lons.ndim == lats.ndim == 1:
        return _straight(names, lons, lats, bounds)
    return _curved(dataset, names, lons, lats, bounds)


def _coordinate(dataset: netCDF4.Dataset, variable: Any, axis: str) -> Any:
    standard_name, units, name = _AXES[axis]
    by_units = [
        v for v in dataset.variables.values() if re.fullmatch(units, said(v, "units"), re.I)
    ]
    fitting = (
        v
        for v in find(dataset, standard_name, name) + by_units
        if set(v.dimensions) <= set(variable.dimensions)
        and not said(v, "standard_name").startswith("grid_")
    )
    return max(fitting, key=lambda v: v.size, default=None)


def _unprojected(
    dataset: netCDF4.Dataset, variable: Any, names: list[str]
) -> tuple[Floats, Floats]:
    """Longitude and latitude from a projection's or a rotated pole's axes."""
    mapping = dataset.variables.get(said(variable, "grid_mapping"))
    axes = [dataset.variables.get(name) for name in names]
    if mapping is None or None in axes:
        if names == ["y", "x"] and None not in axes and _in_degrees(axes):  # As GMT writes them.
            return tuple(np.meshgrid(floats(axes[1]), floats(axes[0])))  # type: ignore[return-value]
        raise FormatError("It gives no longitude and latitude. Use a CF file that has them.")
    try:
        crs = pyproj.CRS.from_cf({name: mapping.getncattr(name) for name in mapping.ncattrs()})
        to_globe = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (pyproj.exceptions.ProjError, KeyError) as error:
        raise FormatError("Its projection is unknown. Add longitude and latitude.") from error
    scaled = [floats(a) * (1e3 if said(a, "units").startswith("k") else 1) for a in axes]
    planes = np.meshgrid(*scaled, indexing="ij")
    return to_globe.transform(*(planes if _is_x(axes[0]) else planes[::-1]))


def _in_degrees(axes: list[Any]) -> bool:
    named = all(said(axis, "units").startswith("deg") or not said(axis, "units") for axis in axes)
    fine = np.ptp(floats(axes[1])) < len(axes[1]) - 1  # Neither metres nor mere indices.
    return bool(named and fine and np.abs(floats(axes[0])).max() <= 90)


def _is_x(axis: Any) -> bool:
    names = ("projection_x_coordinate", "grid_longitude")
    return (
        said(axis, "axis") == "X"
        or said(axis, "standard_name") in names
        or axis.name in ("x", "rlon")
    )


def _straight(names: list[str], lon: Floats, lat: Floats, bounds: Bounds | None) -> Placement:
    around = np.sort(lon % 360)
    gaps = np.diff(around, append=around[0] + 360)
    if gaps.max() > 1.5 * np.median(gaps):  # A region, whose seam goes where it has no data.
        lon = wrap(lon, around[gaps.argmax()] + gaps.max() / 2 + 180)
        lon = lon + wrap(lon.mean(), _middle(bounds)) - lon.mean()
    else:
        lon = wrap(lon, _middle(bounds))
    lon, columns = np.unique(lon.round(7), return_index=True)
    lat, rows = np.unique(lat, return_index=True)
    across = _within(lon, bounds[0], bounds[2]) if bounds else slice(None)
    up = _within(lat, bounds[1], bounds[3]) if bounds else slice(None)
    return Placement({names[0]: rows[up], names[1]: columns[across]}, lon[across], lat[up])


def _within(axis: Floats, low: float, high: float) -> slice:
    """The stretch that brackets these limits, and at least two values."""
    first = int(np.clip(np.searchsorted(axis, low) - 1, 0, max(len(axis) - 2, 0)))
    return slice(first, max(int(np.searchsorted(axis, high)) + 1, first + 2))


def _middle(bounds: Bounds | None) -> float:
    return (bounds[0] + bounds[2]) / 2 if bounds else 0.0


def _curved(
    dataset: netCDF4.Dataset, names: list[str], lon: Floats, lat: Floats, bounds: Bounds | None
) -> Placement:
    """Its columns run along the grid's x axis, whichever way the file stores them."""
    if names[0] in dataset.variables and _is_x(dataset[names[0]]):
        names, lon, lat = names[::-1], lon.T, lat.T
    rows, columns = np.arange(lon.shape[0]), np.arange(lon.shape[1])
    if names[1] in dataset.variables and np.diff(floats(dataset[names[1]]))[0] < 0:
        columns = columns[::-1]
    lon = wrap(lon, _middle(bounds) if bounds else circular_mean(lon))
    if bounds:
        west, south, east, north = bounds
        beyond = np.maximum.reduce([west - lon, lon - east, south - lat, lat - north])
        near = beyond <= max(beyond.min(), 0)
        spans = (np.flatnonzero(near.any(axis=axis)) for axis in (1, 0))
        rows, columns = (
            each[(each >= span[0] - 2) & (each <= span[-1] + 2)]
            for each, span in zip((rows, columns), spans, strict=True)
        )
    part = np.ix_(rows, columns)
    return Placement({names[0]: rows, names[1]: columns}, lon[part], lat[part])
