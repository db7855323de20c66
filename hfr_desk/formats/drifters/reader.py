"""Drifter tracks and sightings. Every format is first brought to rows, and then read alike."""

import re
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course
from hfr_desk.core.times import MINUTE, stamp
from hfr_desk.formats import kinds, limits
from hfr_desk.formats.drifters import exports, nmea, trajectories
from hfr_desk.formats.drifters.identity import DRIFTER, Rows, names_of_rows
from hfr_desk.formats.geometry import layers
from hfr_desk.formats.reading import contents, naming, unwrapped
from hfr_desk.formats.tables import dates
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.layout import Layout
from hfr_desk.formats.tables.roles import POSITIONS, TIMES
from hfr_desk.formats.tables.table import Table, read_table

ENDINGS = (
    "*.csv *.txt *.tsv *.xlsx *.xls *.ods *.gpx *.kml *.kmz *.nmea *.log *.nc *.drift *.json "
    "*.geojson *.shp *.gpkg *.xml *.tcx *.zip *.gz"
)
_ROLES = (DRIFTER, *TIMES, *POSITIONS)
_KINDS = (*layers.KINDS, kinds.NETCDF, kinds.NMEA, kinds.JSON, kinds.XML, kinds.WORKBOOK)
_NDBC = re.compile(r"#?YY(YY)? MM DD hh")
_OF_A_GIS = re.compile(rb'"(?:Feature|features|(?:Multi)?(?:Polygon|LineString))\w*"|\0')
"""What a tracker's own JSON lacks, although it may have a member called 'coordinates'."""
_FASTEST = 5.0
"""In m/s: faster than any open-water current."""


def read_drifters(
    path: Path, answers: Answers, near: tuple[float, float] | None = None
) -> tuple[list[Drifter], list[str]]:
    """The drifters, in the order of their names, and remarks for the operator.

    `near` is the radars' latitude and longitude, as for `Table.positions`.
    """
    drifters, remarks = _tracks(path, "drifter file", answers, near)
    return drifters, remarks + [remark for each in drifters for remark in _leaps(each)]


def read_ship(
    path: Path, answers: Answers, near: tuple[float, float] | None = None
) -> tuple[Drifter, list[str]]:
    """A ship's track, from any file that could hold a drifter's; and remarks."""
    ships, remarks = _tracks(path, "ship's track", answers, near)
    if len(ships) > 1:
        names = ", ".join(each.name for each in ships[:3]) + ", …" * (len(ships) > 3)
        raise HfrError(
            f"The ship's track {path} holds {len(ships)} tracks ({names}). "
            "Keep only the rows of the ship that leaks."
        )
    return ships[0], remarks


def _tracks(
    path: Path, what: str, answers: Answers, near: tuple[float, float] | None
) -> tuple[list[Drifter], list[str]]:
    with naming(path, what), read_table(_rows(path, answers), path.name, answers, _ROLES) as table:
        return _drifters(table, path.stem, near), table.remarks


def _rows(path: Path, answers: Answers) -> bytes | Layout:
    """The file's rows, or its content if it is a table already."""
    data = unwrapped(contents(path, limits.FILE_BYTES))
    kinds.refuse(data, "a drifter's track", _KINDS)
    kind = kinds.kind_of(data)
    if kind == kinds.NETCDF:
        return trajectories.rows_of(data, path.stem)
    limits.check_size(len(data), limits.TEXT_BYTES, "It")
    if kind == kinds.NMEA:
        return nmea.rows_of(data)
    if kind == kinds.JSON or (kind == kinds.GEOJSON and not _OF_A_GIS.search(data)):
        return exports.json_rows(data)
    if kind == kinds.XML:
        return exports.xml_rows(data)
    if kind in layers.KINDS:
        found = layers.read_layers(path, data, answers.code_page, timed=True)
        return exports.layer_rows(found, path.stem, kind == kinds.GPX)
    return exports.with_known_headings(data)


def _drifters(table: Table, stem: str, near: tuple[float, float] | None) -> list[Drifter]:
    ndbc = _NDBC.match(" ".join(column.heading for column in table.columns))
    lat, lon = table.positions(near)
    try:
        times = table.times(zone="utc" if ndbc else "")
    except FormatError as error:
        if any(dates.form_of(cell) for column in table.columns for cell in table.sample(column)):
            raise
        raise FormatError(
            f"{error} If it has no times, load it as places or an outline (--places, --outline)."
        ) from error
    kept = table.complete(times, lat)
    unfixed = kept & (lat == 0) & (lon == 0)
    table.skip(unfixed, "0°N 0°E is what a receiver without a fix reports")
    failed = kept & table.flagged("position location loc gps fix time latitude longitude lat lon")
    table.skip(failed, "its producer marks the fix as bad")
    kept &= ~unfixed & ~failed
    if not kept.any():
        raise FormatError("It has no good position with a time. Export the track again.")
    names = names_of_rows(table, Rows(np.flatnonzero(kept), times, lat, lon), stem)
    unnamed = kept & (np.array(names) == "")
    table.skip(unnamed, "it names no drifter")
    lon = np.where(lon > 180, lon - 360, lon)
    drifters, repeated = _grouped(names, times, lat, lon, kept & ~unnamed)
    if repeated.sum() > kept.sum() / 4:
        raise FormatError(
            f"Line {table.lines[repeated.argmax()]} and others repeat a time at another place. "
            "If it holds several drifters, head the column of their names 'drifter'."
        )
    table.skip(repeated, "an earlier row has the same drifter and time")
    return drifters


def _grouped(
    names: list[str], times: Floats, lat: Floats, lon: Floats, kept: Bools
) -> tuple[list[Drifter], Bools]:
    """Also the rows that put a drifter somewhere else at a time that it already has."""
    fixes: dict[str, dict[float, Fix]] = {}
    repeated = np.zeros(len(kept), bool)
    for row in np.flatnonzero(kept):
        fix = Fix(float(times[row]), float(lat[row]), float(lon[row]))
        repeated[row] = fixes.setdefault(names[row], {}).setdefault(fix.time, fix) != fix
    return [
        Drifter(name, tuple(fix for _, fix in sorted(fixes[name].items())))
        for name in sorted(fixes)
    ], repeated


def _leaps(drifter: Drifter) -> list[str]:
    time, lat, lon = np.array([(fix.time, fix.lat, fix.lon) for fix in drifter.fixes]).T
    if len(time) < 2:
        return []
    # A receiver's scatter between fixes that are seconds apart is no leap.
    speed = course(lon[:-1], lat[:-1], lon[1:], lat[1:])[2] / np.maximum(np.diff(time), MINUTE / 2)
    if speed.max() <= _FASTEST:
        return []
    return [
        f"{drifter.name} moves at {speed.max():,.0f} m/s before {stamp(time[speed.argmax() + 1])}: "
        "it was on a boat, or a fix is wrong."
    ]
