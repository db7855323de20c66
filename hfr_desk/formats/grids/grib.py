"""GRIB 1 and 2: the fields of wind and of current in a file, decoded by ecCodes.

A field is known by its numbers in the WMO's tables (Manual on Codes, volume I.2), never by its
place in the file.
"""

import threading
from calendar import timegm
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats import limits
from hfr_desk.formats.grids.grib_messages import DAMAGED, check_groups, messages_in
from hfr_desk.formats.grids.netcdf_grid import Bounds, Placement, curved, straight
from hfr_desk.formats.grids.regridding import x_axis_angle
from hfr_desk.formats.reading import naming

_PARTS = ("direction", "speed", "u", "v")
_FIRST_NUMBERS = {"wind": 31, "current": 47}
"""In GRIB 1, the four `_PARTS` follow one another from these numbers."""
_CATEGORIES = {(0, 2): "wind", (10, 1): "current"}
"""In GRIB 2, by discipline and category. The four `_PARTS` are their numbers 0 to 3."""
_ECMWF = {(128, 165): "u", (128, 166): "v"}
"""ECMWF's own numbers in GRIB 1 for the wind at 10 m."""
_SURFACE, _ABOVE_GROUND_1, _ABOVE_GROUND_2, _BELOW_SEA = 1, 105, 103, 160
_GRIDS = ("regular_ll", "regular_gg", "rotated_ll", "lambert", "polar_stereographic", "mercator")
_REDUCED = ("reduced_gg", "reduced_ll")
"""Grids whose rows have fewer points toward the poles, as ECMWF's own have."""
_TIME_UNITS = (*range(8), *range(10, 15), 254)
_LOCK = threading.Lock()
"""ecCodes keeps its tables in shared state, and not every build guards them."""


@dataclass(frozen=True)
class Field:
    """One quantity at one time, still packed."""

    medium: str
    """'wind' or 'current'."""
    part: str
    level: float | None
    """Metres above the ground, or below the sea's surface. None for any other kind of level."""
    time: float
    run: float
    """When the model's run began."""
    member: int
    grid: str
    """Equal for equal grids."""
    message: bytes


@dataclass(frozen=True, eq=False)
class Series:
    times: Floats
    place: Placement
    velocity: Floats
    """East and north in m/s, as (row, column, time, 2). NaN where the file has no value."""
    turned: bool
    """Whether the file's components were along its grid's axes."""


def fields_in(data: bytes) -> tuple[list[Field], bool]:
    """The fields of wind and current, and whether part of the file is lost."""
    messages, lost = messages_in(data)
    fields = []
    for message in messages:
        with _handle(message) as get:
            if named := _named(get):
                fields.append(Field(*named, *_times(get), get("md5GridSection", str), message))
    return fields, lost


def fields_of_files(files: Mapping[Path, bytes], what: str) -> tuple[list[Field], str, list[str]]:
    """All the fields, a name for the files together, and remarks. An error names its file."""
    fields, remarks = [], []
    for path, data in files.items():
        with naming(path, what):
            own, lost = fields_in(data)
        fields += own
        remarks += [f"part of {path.name} is cut off or damaged, and is left out"] * lost
    first, *others = (path.name for path in files)
    return fields, first + f" and {len(others)} more" * bool(others), remarks


def pairs_of(fields: Sequence[Field]) -> list[tuple[Field, Field]]:
    """For each time, u and v or else speed and direction: of the newest run's first member."""
    groups: dict[tuple[float, float, int, str], dict[str, Field]] = {}
    for field in fields:
        groups.setdefault((field.time, field.run, -field.member, field.grid), {})[field.part] = (
            field
        )
    pairs = {}
    for (time, *_), parts in sorted(groups.items()):
        for first, second in (("speed", "direction"), ("u", "v")):
            if first in parts and second in parts:
                pairs[time] = parts[first], parts[second]
    return list(pairs.values())


def decoded(pairs: Sequence[tuple[Field, Field]], bounds: Bounds | None) -> Series:
    """The part of one grid that is in the bounds. A wind comes from its direction; water goes."""
    with _handle(pairs[0][0].message) as get:
        if get("gridType", str) in _REDUCED:
            (place, points, weights), angle = _filled_out(get, bounds), None
        else:
            place, angle = _place(get, bounds)
            order = _as_rows(get, np.arange(get("numberOfDataPoints", int)))
            points, weights = order[np.ix_(*place.chosen.values())][None], np.ones(1)
        along_grid = angle is not None and bool(get("uvRelativeToGrid", int, 0))
    if len(pairs) * points[0].size > limits.GRID_VALUES:
        raise FormatError("It is too large. Keep only the area and the days that you need.")
    slices = []
    for first, second in pairs:
        a, b = (_values(each)[points] for each in (first, second))
        if first.part == "speed":
            vectors = a * 1j * np.exp(-1j * np.radians(b)) * (-1) ** (first.medium == "wind")
        else:
            vectors = a + 1j * b
        slices.append((weights * vectors).sum(axis=0))
    velocity = np.stack(slices, axis=-1)
    if along_grid and angle is not None:
        velocity = velocity * np.exp(1j * angle)[..., None]
    times = np.array([first.time for first, _ in pairs])
    return Series(times, place, np.stack([velocity.real, velocity.imag], axis=-1), along_grid)


@contextmanager
def _handle(message: bytes) -> Iterator[Any]:
    """A function that gives a key's value as a type, or a default if it has none."""
    try:
        import eccodes
    except (ImportError, RuntimeError, OSError) as error:
        raise HfrError(
            "GRIB files cannot be read, because the ecCodes library does not load. "
            "Install HFR Desk again, or type the wind."
        ) from error

    def get(key: str, kind: type = float, default: object = None) -> Any:
        if kind is np.ndarray:
            eccodes.codes_set(handle, "missingValue", 1e20)
            return eccodes.codes_get_double_array(handle, key)
        if default is not None and (
            not eccodes.codes_is_defined(handle, key) or eccodes.codes_is_missing(handle, key)
        ):
            return default
        return eccodes.codes_get(handle, key, kind)

    try:
        with _LOCK:
            handle = eccodes.codes_new_from_message(message)
            try:
                yield get
            finally:
                eccodes.codes_release(handle)
    except (eccodes.CodesInternalError, ValueError, pyproj.exceptions.ProjError) as error:
        raise FormatError(DAMAGED) from error


def _named(get: Any) -> tuple[str, str, float | None] | None:
    """The medium, the part and the level. Extremes over a time are not the mean wind."""
    if get("edition", int) == 1:
        table, number = get("table2Version", int), get("indicatorOfParameter", int)
        if get("centre", int) == 98 and (table, number) in _ECMWF:
            return "wind", _ECMWF[table, number], 10.0
        standard = table < 128 or table == 253  # HARMONIE's table keeps the WMO's numbers.
        found = [m for m, first in _FIRST_NUMBERS.items() if standard and 0 <= number - first < 4]
        if not found:
            return None
        medium, number = found[0], number - _FIRST_NUMBERS[found[0]]
        kind, value, above = get("indicatorOfTypeOfLevel", int), get("level"), _ABOVE_GROUND_1
    else:
        medium = _CATEGORIES.get((get("discipline", int), get("parameterCategory", int)), "")
        number = get("parameterNumber", int)
        if not medium or number > 3 or get("typeOfStatisticalProcessing", int, 0):
            return None
        if get("derivedForecast", int, 0) > 1 or get("probabilityType", int, -1) >= 0:
            return None
        kind, above = get("typeOfFirstFixedSurface", int), _ABOVE_GROUND_2
        value = get("scaledValueOfFirstFixedSurface", int, 0)
        value /= 10.0 ** get("scaleFactorOfFirstFixedSurface", int, 0)
    measured = kind == (above if medium == "wind" else _BELOW_SEA)
    return medium, _PARTS[number], float(value) if measured else 0.0 if kind == _SURFACE else None


def _times(get: Any) -> tuple[float, float, int]:
    """The valid time, the run's start, and the number in an ensemble."""
    unit = "unitOfTimeRange" if get("edition", int) == 1 else "indicatorOfUnitForForecastTime"
    if get(unit, int, 255) not in _TIME_UNITS:  # ecCodes would never return.
        raise FormatError(DAMAGED)
    moments = []
    for name in ("validity", "data"):
        day, clock = get(f"{name}Date", int), get(f"{name}Time", int)
        moments.append(timegm((day // 10000, day // 100 % 100, day % 100, *divmod(clock, 100), 0)))
    return moments[0], moments[1], get("perturbationNumber", int, 0)


def _as_rows(get: Any, values: np.ndarray) -> np.ndarray:
    """As (row, column), from the order in which the file scans its grid."""
    shape = get("Nj", int), get("Ni", int)
    by_column = get("jPointsAreConsecutive", int, 0)
    lines = values.reshape(shape[::-1] if by_column else shape).copy()
    if get("alternativeRowScanning", int, 0):
        lines[1::2] = lines[1::2, ::-1]
    return lines.T if by_column else lines


def _values(field: Field) -> Floats:
    with _handle(field.message) as get:
        if get("numberOfDataPoints", int) > limits.GRID_VALUES or (
            get("numberOfValues", int) > get("numberOfDataPoints", int)
        ):
            raise FormatError(DAMAGED)
        check_groups(field.message)
        values = get("values", np.ndarray)
        return np.where(np.abs(values) < 1e19, values, np.nan)


def _place(get: Any, bounds: Bounds | None) -> tuple[Placement, Floats | None]:
    """Where the values lie, and for a curved grid the angle of its x axis from east."""
    kind = get("gridType", str)
    if kind not in _GRIDS:
        raise FormatError(
            f"Its kind of grid ({kind}) is not read. Ask for a grid of latitude and longitude."
        )
    rows, columns = get("Nj", int), get("Ni", int)
    if rows * columns != get("numberOfDataPoints", int) or rows * columns > limits.GRID_VALUES:
        raise FormatError(DAMAGED)
    if min(rows, columns) < 2:
        raise FormatError("Its grid is a single line. Ask for a larger area.")
    east = -1 if get("iScansNegatively", int) else 1
    lon, lat = (get(f"{name}OfFirstGridPointInDegrees") for name in ("longitude", "latitude"))
    if kind.endswith(("_ll", "_gg")):
        width = east * (get("longitudeOfLastGridPointInDegrees") - lon) % 360 or 360
        x = lon + east * np.linspace(0, width, columns)
        y = np.linspace(lat, get("latitudeOfLastGridPointInDegrees"), rows)
        if kind == "regular_gg":
            y = _as_rows(get, get("latitudes", np.ndarray))[:, 0]
        if kind != "rotated_ll":
            return straight(["row", "column"], x, y, bounds), None
        lons, lats = _unrotated(get, *np.meshgrid(x, y))
    else:
        plane, north = pyproj.Proj(get("projString", str)), 2 * get("jScansPositively", int) - 1
        dx, dy = (get(f"D{a}InMetres") for a in ("ij" if kind == "mercator" else "xy"))
        left, bottom = plane(lon, lat)
        x, y = left + east * dx * np.arange(columns), bottom + north * dy * np.arange(rows)
        xs, ys = np.meshgrid(x, y)
        lons, lats = plane(xs, ys, inverse=True)
    if not np.isfinite(lons + lats).all():
        raise FormatError(DAMAGED)
    place = curved(["row", "column"], lons, lats, bounds, east < 0)
    return place, x_axis_angle(place)


def _filled_out(get: Any, bounds: Bounds | None) -> tuple[Placement, Ints, Floats]:
    """A reduced grid as a full one: the two points of its row about each node, and weights."""
    if get("numberOfDataPoints", int) > limits.GRID_VALUES:
        raise FormatError(DAMAGED)
    lon, lat = get("longitudes", np.ndarray), get("latitudes", np.ndarray)
    rows = np.split(np.arange(len(lat)), np.flatnonzero(np.diff(lat)) + 1)
    longest = max(rows, key=len)
    if min(len(rows), len(longest)) < 2:
        raise FormatError("Its grid is a single line. Ask for a larger area.")
    place = straight(["row", "column"], lon[longest], lat[[row[0] for row in rows]], bounds)
    points, shares = [], []
    for row in (rows[index] for index in place.chosen["row"]):
        own = wrap(lon[row], float(place.lon.mean()))
        share, before = np.modf(np.interp(place.lon, np.sort(own), np.arange(len(row))))
        points.append(row[own.argsort()].take(before.astype(int) + np.c_[[0, 1]], mode="clip"))
        shares.append([1 - share, share])
    return place, np.stack(points, axis=1), np.stack(shares, axis=1)


def _unrotated(get: Any, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    pole = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": -get("latitudeOfSouthernPoleInDegrees"),
        "grid_north_pole_longitude": get("longitudeOfSouthernPoleInDegrees") - 180,
    }
    to_globe = pyproj.Transformer.from_crs(pyproj.CRS.from_cf(pole), "EPSG:4326", always_xy=True)
    return to_globe.transform(lon, lat)
