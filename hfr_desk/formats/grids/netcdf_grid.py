"""A NetCDF variable's place on the globe, and the part of it that lies near a deployment."""

import math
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
from hfr_desk.formats.netcdf import LOCK, from_memory
from hfr_desk.formats.reading import first_bytes

Bounds = tuple[float, float, float, float]
"""West, south, east and north. The east may pass 180."""

_DAMAGED = "It is cut short or damaged. Copy it again."
_MOST_PICKED = 2000
"""The library reads listed indices one by one. A mesh's many are read as a slice instead."""
_REACH = 4.0
"""Degrees of latitude about the radars: further than the longest range and a day's drift."""
_LENGTHS = {
    r"m|met(er|re)s?|": 1.0, r"km|kilomet(er|re)s?": 1e3, r"100 *km": 1e5, r"ft|f(oo|ee)t": 0.3048,
    r"us_survey_f(oo|ee)t": 1200 / 3937,
}  # fmt: skip
_AXES = {
    "lon": ("longitude", r"degrees?_?e(ast)?", r"(nav_|x)?lon(g|gitude)?(c|_rho|_[uv0])?"),
    "lat": ("latitude", r"degrees?_?n(orth)?", r"(nav_|x)?lat(itude)?(c|_rho|_[uv0])?"),
}


class IncompleteError(FormatError):
    """The file lacks something that another file may hold."""


@dataclass(frozen=True, eq=False)
class Placement:
    chosen: Mapping[str, Ints]
    """The indices to read along each horizontal dimension, rows first. None for a station."""
    lon: Floats
    lat: Floats
    """Ascending axes if the grid follows the meridians; otherwise in the values' own shape."""

    @property
    def is_mesh(self) -> bool:
        return len(self.chosen) == 1

    @property
    def rectangular(self) -> bool:
        return self.lon.ndim == 1 and not self.is_mesh


def bounds_about(centre: tuple[float, float] | None) -> Bounds | None:
    """The region of a wind's or a model's grid that is read, about a latitude and longitude."""
    if centre is None:
        return None
    lat, lon = centre
    across = _REACH / max(math.cos(math.radians(lat)), 0.1)
    return lon - across, lat - _REACH, lon + across, lat + _REACH


@contextmanager
def opened(file: Path | bytes) -> Iterator[netCDF4.Dataset]:
    """A file, or its content. A path is made absolute, so that it cannot pass for a URL."""
    size = len(file) if isinstance(file, bytes) else file.stat().st_size
    # From the disk, the library reads what is missing from a classic file as zeros.
    if isinstance(file, Path) and size <= 4 * limits.TEXT_BYTES:
        file = file.read_bytes()
    classic = (file if isinstance(file, bytes) else first_bytes(file)).startswith(b"CDF")
    try:
        with (
            LOCK,
            warnings.catch_warnings(action="ignore"),
            from_memory(file)
            if isinstance(file, bytes)
            else netCDF4.Dataset(file.resolve()) as dataset,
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
    # A slice is by far the faster, but a region across the file's seam would span the globe.
    sparse = {name for name in own if spans[name].stop - spans[name].start > 4 * len(chosen[name])}
    sparse = {name for name in sparse if len(chosen[name]) <= _MOST_PICKED}
    ordered = {name: np.unique(chosen[name]) for name in sparse}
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
    dataset: netCDF4.Dataset,
    variable: Any,
    bounds: Bounds | None,
    besides: str = "",
    meshes: bool = False,
) -> Placement:
    """Where the values lie. `besides` is a dimension that is not horizontal, such as time."""
    lon, lat = (_coordinate(dataset, variable, axis) for axis in ("lon", "lat"))
    if (lon is None or lat is None) and (between := _between_rho_points(dataset, variable)):
        return _curved(dataset, list(variable.dimensions[-2:]), *between, bounds)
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
        return Placement({}, floats(lon).ravel()[:1], floats(lat).ravel()[:1])
    if len(names) != 2 and not (meshes and len(names) == 1 and lon.dimensions == lat.dimensions):
        raise FormatError("It holds a list of places, not a grid. Use a grid, or one station.")
    whole = {name: np.arange(len(dataset.dimensions[name])) for name in names}
    lons, lats = read(lon, whole), read(lat, whole)
    if not (np.abs(lats) <= 90).all() or not (np.abs(lons) <= 720).all():
        raise FormatError("Some of its longitudes or latitudes are missing or impossible.")
    if not np.ptp(lons) or not np.ptp(lats):
        raise FormatError("Its longitudes or latitudes are all alike. Use a file that has them.")
    if len(names) == 1:
        return _mesh(names[0], lons, lats, bounds)
    if lons.ndim == lats.ndim == 1:
        return straight(names, lons, lats, bounds)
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


def _between_rho_points(dataset: netCDF4.Dataset, variable: Any) -> tuple[Floats, Floats] | None:
    """ROMS's u and v lie midway between its rho points, which may be the only ones given."""
    lon, lat = (next(iter(find(dataset, "-", f"(nav_)?{n}_rho")), None) for n in ("lon", "lat"))
    if lon is None or lat is None or lon.ndim != 2 or variable.ndim < 2:
        return None
    rows, columns = np.subtract(lon.shape, variable.shape[-2:])
    if not {rows, columns} <= {0, 1}:
        return None
    height, width = variable.shape[-2:]
    lons = floats(lon)
    lons, lats = (
        (each[:height, :width] + each[rows:, columns:]) / 2
        for each in (wrap(lons, circular_mean(lons)), floats(lat))
    )
    return lons, lats


def _mesh(name: str, lon: Floats, lat: Floats, bounds: Bounds | None) -> Placement:
    """The points in the bounds; or all of them, if few are."""
    lon = wrap(lon, _middle(bounds) if bounds else circular_mean(lon))
    west, south, east, north = bounds or (-np.inf, -90, np.inf, 90)
    near = np.flatnonzero((lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))
    near = near if len(near) > 4 else np.arange(len(lon))
    return Placement({name: near}, lon[near], lat[near])


def _unprojected(
    dataset: netCDF4.Dataset, variable: Any, names: list[str]
) -> tuple[Floats, Floats]:
    """Longitude and latitude from a projection's or a rotated pole's axes."""
    mapping = dataset.variables.get(said(variable, "grid_mapping").split(":")[0])
    axes = [dataset.variables.get(name) for name in names]
    if mapping is None or None in axes:
        if names == ["y", "x"] and None not in axes and _in_degrees(axes):  # As GMT writes them.
            return tuple(np.meshgrid(floats(axes[1]), floats(axes[0])))  # type: ignore[return-value]
        raise IncompleteError(
            "It gives no longitude and latitude. Load the file of its grid together with it."
        )
    attributes = {name: mapping.getncattr(name) for name in mapping.ncattrs()}
    try:
        worded = "crs_wkt" in attributes or "spatial_ref" in attributes
        size = 1.0 if pyproj.CRS.from_cf(attributes).is_geographic else _metres_in(axes[0])
        # CF gives the false origin in the axes' own unit, and PROJ takes it in metres.
        for name in {"false_easting", "false_northing"} & set(attributes):
            attributes[name] = float(attributes[name]) * size
        if 0 < float(attributes.get("earth_radius", 0)) < 1e4:  # As older THREDDS servers write it.
            attributes["earth_radius"] = float(attributes["earth_radius"]) * 1e3
        crs = pyproj.CRS.from_cf(attributes)
        if worded and crs.is_projected:
            size /= crs.axis_info[0].unit_conversion_factor
        to_globe = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (pyproj.exceptions.ProjError, KeyError) as error:
        raise FormatError("Its projection is unknown. Add longitude and latitude.") from error
    planes = np.meshgrid(*(size * floats(axis) for axis in axes), indexing="ij")
    return to_globe.transform(*(planes if _is_x(axes[0]) else planes[::-1]))


def _metres_in(axis: Any) -> float:
    units = said(axis, "units").lower()
    for spelling, size in _LENGTHS.items():
        if re.fullmatch(spelling, units):
            return size
    raise FormatError(f"Its grid is in '{units}', which is not known. Add longitude and latitude.")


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


def straight(names: list[str], lon: Floats, lat: Floats, bounds: Bounds | None) -> Placement:
    """The part of a grid with these axes that is in the bounds, in ascending order."""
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
    descends = names[1] in dataset.variables and np.diff(floats(dataset[names[1]]))[0] < 0
    return curved(names, lon, lat, bounds, bool(descends))


def curved(
    names: list[str], lon: Floats, lat: Floats, bounds: Bounds | None, x_descends: bool
) -> Placement:
    """The part of a grid of (row, column) positions that is in the bounds, with x ascending."""
    rows, columns = np.arange(lon.shape[0]), np.arange(lon.shape[1])[:: -1 if x_descends else 1]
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
