"""xarray Datasets that follow the CF conventions, and writing them as NetCDF."""

import errno
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import Grid
from hfr_desk.formats.netcdf import LOCK
from hfr_desk.formats.writing.account import legible
from hfr_desk.formats.writing.atomic import replacing

if TYPE_CHECKING:
    import xarray

TIME_UNITS = "seconds since 1970-01-01 00:00:00"
MISSING = -9999.0
Variable = tuple[tuple[str, ...], Any, dict[str, Any], dict[str, Any]]
"""Dimensions, values, attributes and encoding, as xarray takes them."""
_COMPRESSED = {"zlib": True, "complevel": 1}


def cf_dataset(
    variables: Mapping[str, Variable],
    coordinates: Mapping[str, Variable],
    title: str,
    notes: Mapping[str, str],
    **more: str,
) -> "xarray.Dataset":
    """With the notes as attributes, and WGS84 in the variable `crs` for `grid_mapping` to name."""
    import xarray  # It takes half a second to load, which the main job does not need.

    software = notes.get("software", "HFR Desk")
    attributes = {
        "Conventions": "CF-1.8",
        "title": title,
        "source": f"HF radar, processed by {software}",
        "history": f"Written by {software} {notes.get('written', '')}".strip(),
    } | {re.sub(r"\W", "_", name, flags=re.ASCII): text for name, text in notes.items()}
    # WKT 1, which every version of GDAL reads.
    wgs84 = pyproj.CRS.from_epsg(4326).to_cf(wkt_version="WKT1_GDAL")
    crs = (), np.int32(0), {"long_name": "WGS84 longitude and latitude"} | wgs84
    return xarray.Dataset(
        {**variables, "crs": crs},
        coordinates,
        {name: legible(text) for name, text in (attributes | more).items() if text},
    )


def numbers(
    dimensions: tuple[str, ...], values: Any, kind: str, long_name: str, **attributes: Any
) -> Variable:
    """Stored as the type `kind`. None and NaN are missing, which a count (i4) never is."""
    held = np.asarray(values, kind if kind in ("i4", "f4") else float)
    encoding = {"dtype": kind, "_FillValue": None if kind == "i4" else MISSING, **_COMPRESSED}
    return dimensions, held, {"long_name": long_name} | attributes, encoding


def times(dimensions: tuple[str, ...], seconds: Any, long_name: str, **attributes: Any) -> Variable:
    moments = np.round(1e6 * np.asarray(seconds, float)).astype("datetime64[us]")
    encoding = {"_FillValue": MISSING, **_COMPRESSED}
    return dimensions, moments, {"long_name": long_name} | attributes, encoding


def texts(dimension: str, name: str, values: Any, long_name: str) -> Variable:
    encoding = {"dtype": "S1", "char_dim_name": f"{name}_length", **_COMPRESSED}
    held = np.array([legible(text) for text in values], object)
    return (dimension,), held, {"long_name": long_name}, encoding


def on_grid(values: ArrayLike, long_name: str, units: str, **attributes: Any) -> Variable:
    dimensions = "time", "lat", "lon"
    return numbers(
        dimensions, values, "f4", long_name, units=units, grid_mapping="crs", **attributes
    )


def grid_axes(seconds: Floats, grid: Grid) -> dict[str, Variable]:
    axes = {
        "time": times(("time",), seconds, "Time", standard_name="time", axis="T"),
        "lat": numbers(
            ("lat",), grid.lat, "f8", "Latitude",
            standard_name="latitude", units="degrees_north", axis="Y",
        ),
        "lon": numbers(
            ("lon",), grid.lon, "f8", "Longitude",
            standard_name="longitude", units="degrees_east", axis="X",
        ),
    }  # fmt: skip
    return {name: (*axis[:3], {"_FillValue": None}) for name, axis in axes.items()}


def write_dataset(
    dataset: "xarray.Dataset", path: Path, file_format: str = "NETCDF4_CLASSIC"
) -> None:
    """Write to any path, although on Windows the netCDF library opens only ASCII ones.

    For other paths the file is made in memory. That is not done for all, because the library can
    read such a file but cannot add to it.
    """
    stored = dataset.copy()
    for name, variable in dataset.variables.items():
        if variable.dtype.kind == "M":  # xarray would drop the time of day, which GNOME reads.
            seconds = (variable.values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
            attributes = variable.attrs | {"units": TIME_UNITS, "calendar": "standard"}
            stored[name] = variable.dims, seconds, attributes, variable.encoding
    how: dict[str, Any] = {"engine": "netcdf4", "format": file_format}
    with replacing(path) as scratch, LOCK:
        try:
            if str(scratch.absolute()).isascii():
                stored.to_netcdf(scratch.absolute(), **how)
            else:
                scratch.write_bytes(stored.to_netcdf(**how))
        except RuntimeError as error:  # HDF5 reports a full disk in its own words.
            raise OSError(errno.EIO, f"the disk may be full ({error})") from error
