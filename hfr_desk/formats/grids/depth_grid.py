"""Water depths from NetCDF (such as GEBCO), an ESRI ASCII grid or XYZ text."""

import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pyproj
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import wrap
from hfr_desk.formats.grids import netcdf_grid
from hfr_desk.formats.grids.netcdf_grid import Bounds, said
from hfr_desk.formats.netcdf import SIGNATURES
from hfr_desk.formats.reading import contents, first_bytes
from hfr_desk.formats.tables.headings import Column, named, unit_among
from hfr_desk.formats.text import decode

_STANDARD = "sea_floor_depth.*|height_above_(mean_sea_level|reference_ellipsoid)|.*altitude|height"
_NAMES = r"elevation|depth|deptho|bathy(metry)?|topo(graphy)?|z|h|band1|rose|altitude"
_AXES = (
    ("longitude", "lon", "long", "x", "easting"),
    ("latitude", "lat", "y", "northing"),
    ("depth", "elevation", "z", "height", "bathymetry"),
)
_UNITS = {"ft": "feet", "feet": "feet", "foot": "feet", "fathom": "fathoms", "fathoms": "fathoms"}
_METRES = {"metres": 1.0, "feet": 0.3048, "fathoms": 1.8288}
_NO_GRID = "It is not a depth grid. Use NetCDF, ESRI ASCII, or rows of longitude, latitude, depth."
_AGREEMENT = 0.8
_DEEPEST = 11_000.0


@dataclass(frozen=True, eq=False)
class Soundings:
    lon: Floats
    lat: Floats
    values: Floats
    """As in the file, with either sign; NaN where it has none."""
    unit: str = "metres"
    heights: bool = False
    """Whether the file says that its values are positive upward."""

    def depths(self, lon: Floats, lat: Floats, sea: Bools) -> tuple[Floats, str]:
        """Metres of water at places, from the nearest values, and how, in words.

        Files disagree on the sign and often mislabel it, so it is the one that the `sea` has.
        Land is zero, and a place that the file does not cover is NaN.
        """
        away, nearest = self._tree.query(self._plane(lon, lat))
        reach = self._tree.query(self._tree.data[nearest], [min(5, len(self.lon))])[0][:, 0]
        values = np.where(away <= reach, self.values[nearest], np.nan) * _METRES[self.unit]
        values[np.abs(values) > _DEEPEST] = np.nan
        known = values[np.isfinite(values) & sea]
        if not known.size:
            raise FormatError("It has no values where the radars see. Use one that covers them.")
        sign = -1 if self.heights or np.median(known) < 0 else 1
        if np.mean(sign * known > 0) < _AGREEMENT:
            raise FormatError(
                "It shows land over much of the sea that the radars see. Check its area and its "
                "datum, or type the water depth."
            )
        words = f"in {self.unit}, {'negative' if sign < 0 else 'positive'} below the surface"
        return np.maximum(sign * values, 0), words

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._plane(self.lon, self.lat), balanced_tree=False, compact_nodes=False)

    def _plane(self, lon: Floats, lat: Floats) -> Floats:
        squeeze = np.cos(np.radians(self.lat.mean()))
        return np.column_stack([wrap(lon, float(self.lon[0])) * squeeze, lat])


def read_soundings(path: Path, bounds: Bounds) -> Soundings:
    """The part of the file about the bounds."""
    if first_bytes(path).startswith(SIGNATURES):
        return _netcdf(path, bounds)
    if first_bytes(path).startswith((b"II*\0", b"MM\0*")):
        raise FormatError("It is a GeoTIFF. Download or export it as NetCDF or ESRI ASCII.")
    text = decode(contents(path))
    try:
        esri = re.search(r"(?im)^\s*ncols\s", text[:2000])
        x, y, values, unit = _esri(text[esri.start() :]) if esri else _xyz(text)
    except (ValueError, LookupError) as error:
        raise FormatError(_NO_GRID) from error
    if (prj := path.with_suffix(".prj")).exists():
        try:
            to_globe = pyproj.Transformer.from_crs(decode(contents(prj)), 4326, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise FormatError("Its coordinate system is unknown. Export it in WGS84.") from error
        x, y = to_globe.transform(x, y)
    if not ((np.abs(x) <= 360) & (np.abs(y) <= 90)).all():
        raise FormatError(
            "Its first two columns or its corner are not longitude and latitude. "
            "Keep its .prj file beside it, or export it in WGS84."
        )
    return Soundings(x, y, values, unit)


def _netcdf(path: Path, bounds: Bounds) -> Soundings:
    with netcdf_grid.opened(path) as dataset:
        found = [v for v in netcdf_grid.find(dataset, _STANDARD, _NAMES) if v.ndim == 2]
        source = netcdf_grid.place(dataset, found[0], bounds) if found else None
        if not source or not source.chosen:
            raise FormatError("It has no grid named 'elevation' or 'depth'. Use one like GEBCO's.")
        values = netcdf_grid.read(found[0], source.chosen)
        heights = said(found[0], "positive") == "up" or "height" in said(found[0], "standard_name")
        unit = unit_among(said(found[0], "units"), _UNITS) or "metres"
    lon, lat = (
        np.meshgrid(source.lon, source.lat) if source.rectangular else (source.lon, source.lat)
    )
    return Soundings(lon.ravel(), lat.ravel(), values.ravel(), unit, heights)


def _esri(text: str) -> tuple[Floats, Floats, Floats, str]:
    words = text.replace(",", ".").lower().split()
    header = {}
    while words[0][0].isalpha() and words[0] != "nan":
        header[words[0]] = float(words[1])
        del words[:2]
    rows, columns = int(header["nrows"]), int(header["ncols"])
    if len(words) != rows * columns:
        raise FormatError(
            f"It has {len(words):,} values where its header promises {rows * columns:,}. "
            "Copy it again."
        )
    values = np.array(words, float)
    values[values == header.get("nodata_value", -9999)] = np.nan

    def centres(axis: str, count: int) -> Floats:
        size = header.get("cellsize") or header[f"d{axis}"]
        if f"{axis}llcenter" in header:
            return header[f"{axis}llcenter"] + size * np.arange(count)
        return header[f"{axis}llcorner"] + size * (np.arange(count) + 0.5)

    x, y = np.meshgrid(centres("x", columns), centres("y", rows)[::-1])  # The north comes first.
    return x.ravel(), y.ravel(), values, "metres"


def _xyz(text: str) -> tuple[Floats, Floats, Floats, str]:
    """Longitude, latitude and value, in that order unless headings give another."""
    text = unicodedata.normalize("NFKC", text).replace('"', "").replace("−", "-")
    first = re.search(r"(?m)^[ \t]*[-+]?\d[-+\d.,eE]*[ \t;,]+[-+]?\d.*", text)
    if not first:
        raise FormatError(_NO_GRID)
    marks = [mark for mark in ";\t" if mark in first[0]]
    spaced = len(first[0].split()) > 2 and ", " not in first[0]
    mark = marks[0] if marks else " " if spaced else ","
    order, unit = [0, 1, 2], "metres"
    above = text[: first.start()].splitlines()[::-1]
    for count, heading in enumerate(above, 1):
        cells = heading.lstrip("# ").split(None if mark == " " else mark)
        found = [named([Column(*each) for each in enumerate(cells)], names) for names in _AXES]
        if all(found):
            order = [columns[0].index for columns in found]
            unit = unit_among(" ".join(above[:count]), _UNITS) or unit
            break
    body = text[first.start() :] if mark == "," else text[first.start() :].replace(",", ".")
    line = len(above)

    def lines() -> Iterator[str]:
        nonlocal line
        for each in io.StringIO(body):
            line += 1
            if each.strip(";, \t\n"):
                yield each

    try:
        rows = np.loadtxt(lines(), delimiter=mark.strip(" ") or None, usecols=order, ndmin=2)
    except ValueError as error:
        raise FormatError(f"Line {line} is not three numbers. Correct or remove it.") from error
    rows[np.isin(rows[:, 2], (-9999, 9999)), 2] = np.nan
    return rows[:, 0], rows[:, 1], rows[:, 2], unit
