"""A table of sensitive places, or of an outline's corners."""

import re

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.geodesy import course
from hfr_desk.formats.kinds import WrongKindError
from hfr_desk.formats.tables import numerals
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, unit_among, words_of
from hfr_desk.formats.tables.roles import DATE, NAMES, POSITIONS, TIME, Role
from hfr_desk.formats.tables.table import Table, read_table

_NAME = Role("name", "Name", (*NAMES, "id"))
_NUMBERED = tuple(f"{shape} id" for shape in ("patch", "slick", "polygon", "shape", "part"))
_PATCH = Role("name", "Patch", (*NAMES, "patch", "slick", "polygon", "part", "id", *_NUMBERED))
_RADIUS = Role("radius", "Radius", ("radius", "buffer", "rayon", "raggio"), ("m", "km", "NM"))
_LENGTHS = {
    spelling: metres
    for metres, spellings in {
        1.0: "m, metres, meters, metre, meter",
        1000.0: "km, kilometres, kilometers",
        1852.0: "nm, nmi, nautical miles, nautical mile",
    }.items()
    for spelling in spellings.split(", ")
}
_WIDEST = 100e3
_FIXES_OF_A_TRACK = 5
"""Timed rows for each name, beyond which a table is no list of places."""


def read_rows(
    data: bytes,
    file: str,
    answers: Answers,
    near: tuple[float, float] | None,
    corners: bool,
    remarks: list[str],
) -> list[tuple[str, float, float, float | None]]:
    """Each row's name, latitude, longitude and radius in metres.

    A place that was left out would seem to be safe, so no row is skipped. `remarks` gains what
    was assumed.
    """
    roles = (_PATCH, *POSITIONS) if corners else (_NAME, *POSITIONS, _RADIUS)
    with read_table(data, file, answers, roles) as table:
        lat, lon = table.positions(near)
        if (lost := np.flatnonzero(np.isnan(lat))).size:
            raise FormatError(
                f"Line {table.lines[lost[0]]} has no position that can be read. "
                "Correct or remove it."
            )
        column = table.find(*roles[0].headings)
        if not column and not corners and _NAME.key not in table.chosen:
            column = _first_words(table)
        names = table.names(column) if column else [""] * len(lat)
        if _is_track(table, names) and not (corners and _goes_round(lat, lon)):
            raise WrongKindError(
                f"It is a track, not {'an outline' if corners else 'a list of places'}. "
                "Load it as drifters or as a ship's track (--drifters, --ship-track)."
            )
        if corners and not column and len(sizes := _blocks(table.lines)) > 1 and min(sizes) > 2:
            names = [f"Patch {n}" for n, size in enumerate(sizes, 1) for _ in range(size)]
            table.remark(f"Its {len(sizes)} blocks of rows were read as a patch each.")
        radii = [None] * len(lat) if corners else _radii(table)
        remarks += table.remarks
        return list(zip(names, lat.tolist(), lon.tolist(), radii, strict=True))


def _blocks(lines: list[int]) -> list[int]:
    """The number of rows in each run that no empty line breaks."""
    return np.diff([0, *np.flatnonzero(np.diff(lines) > 1) + 1, len(lines)]).tolist()


def _is_track(table: Table, names: list[str]) -> bool:
    timed = table.filled((*TIME.headings, *DATE.headings))
    changing = any(len(set(table.texts(column))) > _FIXES_OF_A_TRACK for column in timed)
    return changing and not table.chosen and len(names) > _FIXES_OF_A_TRACK * len(set(names))


def _goes_round(lat: Floats, lon: Floats) -> bool:
    """An aircraft's log round a slick has times too, but comes back toward its start."""
    steps = course(np.roll(lon, 1), np.roll(lat, 1), lon, lat)[2]
    return bool(steps[0] < steps[1:].sum() / 2)


def _first_words(table: Table) -> Column | None:
    """The names, under a heading that is not known or under none."""
    for column in table.unassigned():
        cells = table.sample(column)
        if cells and all(re.search(r"[^\W\d_]{3}|[^\x00-\u2e7f]", cell) for cell in cells):
            return column
    return None


def _radii(table: Table) -> list[float | None]:
    known = set(_RADIUS.headings)
    column = next((c for c in table.columns if known & set(words_of(c.heading))), None)
    column = table.chosen.get(_RADIUS.key, column)
    if column is None:
        return [None] * len(table.lines)
    cells = table.texts(column)
    parts = [re.fullmatch(r"(.*\d) ?([A-Za-z ]+)", cell) for cell in cells]
    values = table.numbers(column, [p[1] if p else c for p, c in zip(parts, cells, strict=True)])
    usual = unit_among(f"{column.heading} and {column.below}", _LENGTHS)
    radii: list[float | None] = []
    for line, cell, part, value in zip(table.lines, cells, parts, values.tolist(), strict=True):
        size = _LENGTHS.get(part[2].strip().lower()) if part else usual
        if numerals.is_missing(cell):
            radii.append(None)
        elif not size:
            raise FormatError(
                f"The radius in line {line} has no unit that is known. "
                "Head the column 'radius (m)', 'radius (km)' or 'radius (NM)'."
            )
        elif not 0 < value * size <= _WIDEST:
            raise FormatError(
                f"The radius '{cell}' in line {line} is not a length above 0 and up to "
                f"{_WIDEST / 1000:.0f} km. Correct it, or leave it empty."
            )
        else:
            radii.append(value * size)
    return radii
