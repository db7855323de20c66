"""Which columns give a table's positions, by their headings or else by their content."""

import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import course
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.formats.tables import degree_columns, numerals
from hfr_desk.formats.tables.cells import Cells
from hfr_desk.formats.tables.headings import Column, unit_among, words_of
from hfr_desk.formats.tables.roles import LATITUDE, LONGITUDE, POSITION, Role

_NOT_THE_POSITION = re.compile(
    r"err\w*|acc\w*|std|sd|sigma|qc|flag|quality|deploy\w*|start|end|first|home|min\w*|sec\w*|max"
)
_PRECISE = re.compile(r"[-+−]?\d{1,3}[.,]\d{3,}")
_WKT = re.compile(r"(?:SRID=4326;)?POINT ?Z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)", re.I)
_BARE_PAIR = re.compile(r"[(\[]?([-+]?[\d.]+)[ ,;/]+([-+]?[\d.]+)[)\]]?")
_AXES = {*LATITUDE.headings, *LONGITUDE.headings}
WITHIN_REACH = 1000e3
"""Metres from the radars. Beyond the longest range, and a drifter's month at sea."""
_Parse = Callable[[str], Any]


def positions_of(table: Cells, near: tuple[float, float] | None) -> tuple[Floats, Floats]:
    """See `Table.positions`."""
    if not table.filled(LATITUDE.headings) or table.chosen.get(POSITION.key):
        if both := table.find(*POSITION.headings) or _combined(table):
            cells, words = table.texts(both), words_of(both.heading)
            axes = [word in LONGITUDE.headings for word in words if word in _AXES]
            parse = partial(_pair, east_first=axes == [True, False])
            pairs = np.array([_tried(parse, cell, (np.nan, np.nan)) for cell in cells])
            return table.checked(pairs[:, 0], cells, "a position"), pairs[:, 1]
        if LATITUDE.key not in table.chosen and not table.filled(LONGITUDE.headings):
            _recognise(table, near)
    north, east = _spread(table, LATITUDE, "NS"), _spread(table, LONGITUDE, "EW")
    fewer, more = sorted((north, east), key=lambda each: len(each.numbers))
    if fewer.whole and len(fewer.numbers) < len(more.numbers):
        raise degree_columns.unclear(more.numbers[-1])
    lat = _degrees(table, north, LATITUDE, "NS", parse_latitude)
    lon = _degrees(table, east, LONGITUDE, "EW", parse_longitude)
    lost = np.isnan(lat + lon)
    return np.where(lost, np.nan, lat), np.where(lost, np.nan, lon)


def _combined(table: Cells) -> Column | None:
    """The one column of WKT points, or with both axes in its heading, as in 'Approx Lat/Lng'."""
    found = [
        column
        for column in table.unassigned()
        for words in [set(words_of(column.heading))]
        if _mostly(_WKT, table.sample(column))
        or (words & set(LATITUDE.headings) and words & set(LONGITUDE.headings))
        if not any(map(_NOT_THE_POSITION.fullmatch, words))
    ]
    if len(found) != 1 or POSITION.key in table.chosen or _mentioning(table.columns, LATITUDE):
        return None
    return table.recognise(POSITION, found[0])


def _pair(cell: str, east_first: bool) -> tuple[float, float]:
    if bare := _WKT.fullmatch(cell) or (east_first and _BARE_PAIR.fullmatch(cell)):
        return parse_latitude(bare[2]), parse_longitude(bare[1])
    return parse_position(cell)


def _recognise(table: Cells, near: tuple[float, float] | None) -> None:
    """Gives the usual headings to the one pair of columns that can only be the position."""
    free = [column for column in table.unassigned() if table.sample(column)]
    pairs = list(itertools.product(_mentioning(free, LATITUDE), _mentioning(free, LONGITUDE)))
    if not pairs:
        north, east = (_lettered(table, free, letters) for letters in ("NS", "EW"))
        pairs = list(itertools.product(north, east))
    if not pairs:
        precise = [c for c in free if _mostly(_PRECISE, table.sample(c))]
        axes = {words_of(column.heading): column for column in precise}
        if ("x",) in axes and ("y",) in axes:
            pairs = [(axes["y",], axes["x",])]
        elif near:
            pairs = [p for p in itertools.permutations(precise, 2) if _lie_near(table, *p, near)]
    if len(pairs) == 1:
        for role, column in zip((LATITUDE, LONGITUDE), pairs[0], strict=True):
            table.recognise(role, column)
            headed = replace(column, heading=f"{role.key} ({column.heading})")
            table.columns = [headed if each == column else each for each in table.columns]


def _mentioning(columns: list[Column], role: Role) -> list[Column]:
    """Such as 'Fix Lat' and 'decimalLatitude', but not 'Lat error'."""
    return [
        column
        for column in columns
        if set(words := words_of(column.heading)) & set(role.headings)
        and not any(map(_NOT_THE_POSITION.fullmatch, words))
        and not (set(words) & set(LATITUDE.headings) and set(words) & set(LONGITUDE.headings))
    ]


def _lettered(table: Cells, columns: list[Column], letters: str) -> list[Column]:
    angle = re.compile(rf"[{letters}] ?\d+[.,°º ]\d.*|\d+[.,°º ] ?\d.*[{letters}]")
    return [column for column in columns if _mostly(angle, table.sample(column))]


def _mostly(form: re.Pattern[str], cells: list[str]) -> bool:
    return sum(bool(form.fullmatch(cell)) for cell in cells) > len(cells) / 2


def _lie_near(table: Cells, north: Column, east: Column, near: tuple[float, float]) -> bool:
    """Whether two neighbouring columns, read as latitude and longitude, fit the deployment."""
    lat, lon = (
        np.median([_tried(parse_longitude, cell, 999) for cell in table.sample(column)])
        for column in (north, east)
    )
    if abs(north.index - east.index) != 1 or abs(lat) > 90 or abs(lon) > 360:
        return False
    return float(course(near[1], near[0], float(lon), float(lat))[2]) < WITHIN_REACH


def _spread(table: Cells, role: Role, letters: str) -> degree_columns.Spread:
    found = table.filled(role.headings)
    first = found[0] if found else table.require(*role.headings)
    spread = degree_columns.spread(table.columns, table.texts, first, letters)
    if len(spread.numbers) == 1:
        table.find(*role.headings)  # Refuses two columns with one heading.
    return spread


def _degrees(
    table: Cells, spread: degree_columns.Spread, role: Role, letters: str, parse: _Parse
) -> Floats:
    cells = spread.cells
    values = np.array([_tried(parse, cell, np.nan) for cell in cells])
    said = " and ".join(column.unit for column in spread.numbers[:2])
    negative = unit_among(said, {letters[1]: True, role.units[1]: True})
    if negative and not unit_among(said, {letters[0]: True}):
        unsigned = [not re.search(f"[-−{letters}]", cell.upper()) for cell in cells]
        values[unsigned] *= -1
    return table.checked(values, cells, f"a {role.key}")


def _tried(parse: _Parse, cell: str, otherwise: Any) -> Any:
    try:
        return otherwise if numerals.is_missing(cell) else parse(cell)
    except HfrError:
        return otherwise
