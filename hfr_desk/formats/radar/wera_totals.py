"""WERA's total currents as text (.cur_asc): the stations, a grid, and a row for each vector."""

import math
import re
from datetime import UTC, datetime

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.radials import INVALID, Radials, Site
from hfr_desk.core.totals import totals_as_radials
from hfr_desk.formats import limits
from hfr_desk.formats.radar.ctf import RECOPY

_KM_PER_DEGREE = 111.12
"""WERA's own figure: 60 nautical miles."""
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_NUMBER = r"([-+]?\d{1,6}\.?\d*)"
_STAMP = r"(\d\d?)-([A-Za-z]{3})-(\d{4}) +(\d\d?):(\d\d) +(\S+)"
_START = re.compile(rf"\s*\d+\s*\n *{_STAMP}.*(North|South)", re.IGNORECASE)
_STATION = re.compile(rf"{_NUMBER} +(North|South) +{_NUMBER} +(East|West)", re.IGNORECASE)
_GRID = re.compile(
    rf"LAT\(1,1\).*\n *-+\s*\n *{_NUMBER} +{_NUMBER} +{_NUMBER} +(\d{{1,5}}) +(\d{{1,5}})\s+"
    r"(\d{1,9})\s*\n *(IX .*)\n *-+[ \r]*(?:\n|\Z)"
)


def is_wera_totals(head: str) -> bool:
    return _START.match(head) is not None


def read_wera_totals(text: str) -> Radials:
    """IX counts east and IY south, both from 1 at the grid's north-west corner.

    KL is 0 where two stations or more saw the cell. Any other row is one radial, and no total.
    """
    grid, station = _GRID.search(text), _STATION.search(text)
    if grid is None or station is None:
        raise IncompleteFileError(f"Its WERA header is cut short or damaged. {RECOPY}")
    north, west, step, _, height, count = map(float, grid.groups()[:6])
    if not (abs(north) < 89 and abs(west) <= 360 and 0.01 <= step <= 50):
        raise FormatError(f"Its grid's corner or its step DGT is impossible. {RECOPY}")
    columns = _columns(grid[7], text[grid.end() :], int(count))
    # The stations name their hemispheres, and the corner lies near them with or without a sign.
    station_lat = abs(float(station[1])) * (-1 if station[2].lower() == "south" else 1)
    station_lon = abs(float(station[3])) * (-1 if station[4].lower() == "west" else 1)
    north = north if abs(north - station_lat) < 5 else -north
    west = west if abs(wrap(west - station_lon)) < 10 else -west
    lat_step = step / _KM_PER_DEGREE
    middle = north - lat_step * (height - 1) / 2
    lat = north - lat_step * (columns["IY"] - 1)
    lon = wrap(west) + lat_step / math.cos(math.radians(middle)) * (columns["IX"] - 1)
    if not ((np.abs(lat - station_lat) < 20) & (np.abs(wrap(lon - station_lon)) < 40)).all():
        raise FormatError(f"It has vectors far from its stations. {RECOPY}")
    site = Site("WERA", middle, float(wrap(west)))
    velocity = np.column_stack([columns["U"], columns["V"]])
    flags = (INVALID * (columns.get("KL", np.zeros(len(lon))) != 0)).astype(np.int32)
    return totals_as_radials(site, _time(text), lon, lat, velocity, flags, resolution=1e3 * step)


def _columns(headings: str, body: str, count: int) -> dict[str, Floats]:
    names = [word.partition("[")[0].upper() for word in headings.split()]
    if not {"IX", "IY", "U", "V"} <= set(names) or "U[m/s]" not in headings:
        raise FormatError("Its table lacks IX, IY, U[m/s] or V[m/s]. Export it with them.")
    if count > limits.ROWS:
        raise FormatError(f"It is over the limit of {limits.ROWS:,} rows. Export a smaller grid.")
    # Fortran fills a field with stars when the value does not fit.
    words = re.sub(r"\*+", " nan ", body).split()
    if len(words) < count * len(names):
        raise IncompleteFileError(f"It is cut short of its {count} rows. {RECOPY}")
    try:
        values = np.array(words, float).reshape(count, len(names))
    except ValueError:
        raise FormatError(f"Its table is not {count} rows of numbers. {RECOPY}") from None
    return dict(zip(names, values.T, strict=True))


def _time(text: str) -> float:
    """The first station's time."""
    match = re.search(_STAMP, text)
    assert match
    day, month, year, hour, minute, zone = match.groups()
    if zone.upper() not in ("UTC", "GMT"):
        raise FormatError(f"Its time is in {zone[:10]!r}. Set the radar's clock to UTC.")
    try:
        date = int(year), _MONTHS.index(month.upper()) + 1, int(day)
        moment = datetime(*date, int(hour), int(minute), tzinfo=UTC)
    except ValueError:
        moment = None
    if moment is None or not 1970 < moment.year < 2200:
        raise FormatError(f"Its time {match[0]!r} is no date and time. Check the radar's clock.")
    return moment.timestamp()
