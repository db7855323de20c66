"""Radials in NetCDF: the European node's, hfradarpy's (gridded and tabular) and IMOS's."""

import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.radials import MISSING_SPEED, Radials, Site, Vectors
from hfr_desk.core.totals import cell_size
from hfr_desk.formats.radar.netcdf_flags import vector_flags
from hfr_desk.formats.radar.netcdf_values import (
    AWAY,
    averaging,
    find,
    site_code,
    speed,
    table,
    unpacked,
)

_NO_ORIGIN = "It does not give the radar's position (SLTR and SLNR, or Origin). Add it."


def radials_in(dataset: xr.Dataset, radial: xr.DataArray) -> Iterator[Radials]:
    """One `Radials` for each time of the variable `radial`."""
    if find(dataset, "time") is None and (stamp := dataset.attrs.get("time_coverage_start")):
        dataset = dataset.assign(time=((), 0, {"units": f"seconds since {stamp}"}))  # As IMOS's.
    stated = speed(radial)
    pointing = _pointing(dataset, radial)
    columns = [stated, vector_flags(dataset, abs(stated)), *pointing]
    times, lon, lat, (velocity, flags, *directions) = table(dataset, columns)
    origin = _origin(dataset) or _meeting_point(lon, lat, directions)
    site = Site(site_code(dataset, "RADAR"), *origin)
    lon = wrap(lon, site.lon)
    heading = course(site.lon, site.lat, lon, lat)[1]
    if directions:
        velocity = velocity * np.sign(np.cos(np.radians(directions[0] - heading)))
    elif radial.attrs.get("standard_name") == AWAY:
        velocity = -velocity
    size, span = _range_cell(dataset) or cell_size(lon, lat), averaging(dataset)
    pattern = str(dataset.attrs.get("PatternType", "")).lower()
    for time, values, flag in zip(times, velocity, flags, strict=True):
        error, source = np.full(len(lon), np.nan, np.float32), np.zeros(len(lon), np.int8)
        known = np.abs(values) < MISSING_SPEED
        vectors = Vectors(lon, lat, values, heading, error, source)[known]
        yield Radials(site, time, vectors, flag[known], size, pattern=pattern, averaging=span)


def _pointing(dataset: xr.Dataset, radial: xr.DataArray) -> list[xr.DataArray]:
    """The direction of a positive value, where the standard name does not settle it.

    IMOS gives a speed and a direction. hfradarpy writes either sign under one standard name, but
    its `u` and `v` are always right. Other files disagree on which way their direction points.
    """
    if not str(radial.attrs.get("standard_name", "")).strip():
        direction = find(dataset, "direction", radial.dims)
        if direction is None:
            raise FormatError("Its radial speeds have no directions. Export it with them.")
        return [unpacked(direction).broadcast_like(unpacked(radial))]
    if radial.name == "velocity" and all(
        name in dataset and dataset[name].dims == radial.dims for name in "uv"
    ):
        east, north, along = (unpacked(each) for each in (dataset["u"], dataset["v"], radial))
        return [along.copy(data=np.degrees(np.arctan2(east * along, north * along)))]
    return []


def _range_cell(dataset: xr.Dataset) -> float | None:
    stated = re.match(r"\s*\d+\.?\d*", str(dataset.attrs.get("RangeResolutionKMeters", "")))
    return 1e3 * float(stated[0]) if stated and 0.01 <= float(stated[0]) <= 50 else None


def _origin(dataset: xr.Dataset) -> tuple[float, float] | None:
    """The site's latitude and longitude, if the file states them."""
    if "SLTR" in dataset and "SLNR" in dataset:
        words = str([float(unpacked(dataset[name]).values.ravel()[0]) for name in ("SLTR", "SLNR")])
    else:
        words = str(dataset.attrs.get("Origin", ""))
    for about in (dataset.attrs, *(each.attrs for each in dataset.variables.values())):
        if not words and "seasonde_Origin_Latitude" in about:
            words = f"{about['seasonde_Origin_Latitude']} {about.get('seasonde_Origin_Longitude')}"
    if not words:
        return None
    place = list(map(float, re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", words)))
    if len(place) != 2 or not (abs(place[0]) < 89 and abs(place[1]) <= 360):
        raise FormatError(_NO_ORIGIN)
    return place[0], float(wrap(place[1]))


def _meeting_point(lon: Floats, lat: Floats, directions: list[Floats]) -> tuple[float, float]:
    """The latitude and longitude where the beams meet, for a file that does not state its site.

    Each beam is a great circle, and the site is the point most nearly on all of them.
    """
    known = np.isfinite(directions[0][0]) if directions else np.zeros(len(lon), bool)
    if known.sum() < 10:
        raise FormatError(_NO_ORIGIN)
    x, y, turn = np.radians([lon[known], lat[known], directions[0][0][known]])
    up = np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
    east = np.column_stack([-np.sin(x), np.cos(x), 0 * x])
    poles = np.cos(turn)[:, None] * east - np.sin(turn)[:, None] * np.cross(up, east)
    _, misses, axes = np.linalg.svd(poles, full_matrices=False)
    if (
        misses[2] > 0.003 * misses[1]
    ):  # The beams pass more than some kilometres from any one point.
        raise FormatError(_NO_ORIGIN)
    site = axes[2] * np.sign(axes[2] @ up[0])
    place = np.degrees([np.arcsin(site[2]), np.arctan2(site[1], site[0])]).round(3)
    return float(place[0]), float(place[1])
