"""Tables as people save them: any separator, encoding, title, row of units or empty rows.

    with open_table(path, answers, "sample table", COUNT) as table:
        times, (lat, lon) = table.times(), table.positions()
        counts = table.numbers(table.require(*COUNT))
        kept = table.complete(times, lat, counts)
        remarks = table.remarks

Every array has a value for each row, in the file's order, and NaN where there is none.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.formats.reading import contents, naming
from hfr_desk.formats.tables import dates, degree_columns, numerals
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, named, unit_among
from hfr_desk.formats.tables.layout import (
    DATE,
    LATITUDE,
    LONGITUDE,
    MOMENT,
    PARTS,
    POSITION,
    Layout,
    layout_of,
)

_LISTED = 5


class Table:
    """`remarks` gathers what was assumed and what was skipped, as the columns are read."""

    def __init__(self, layout: Layout, answers: Answers) -> None:
        self.answers, self._likely_mark = answers, layout.decimal_mark
        self.title, self.remarks = layout.title, list(layout.remarks)
        headings, units, body = layout.headings, layout.units, layout.body
        self.columns = [Column(i, h, "".join(units[i : i + 1])) for i, h in enumerate(headings)]
        self.lines = [line for line, _ in body]
        width = len(headings)
        # Which of too many cells belongs to which heading cannot be told.
        crowded = [line for line, cells in body if any(cells[width:])]
        if len(crowded) > len(body) / 2:
            raise FormatError(
                f"Line {crowded[0]} has more cells than there are headings. If commas both part "
                "the columns and mark decimals, save it with semicolons."
            )
        self._rows = [[] if any(cells[width:]) else cells for _, cells in body]

    def find(self, *names: str) -> Column | None:
        """The column with the earliest of these names, whatever its case, spacing and unit."""
        found = self._filled(names)
        for other in found[1:]:
            if other.heading == found[0].heading and self.texts(other) != self.texts(found[0]):
                raise FormatError(f"Two columns are headed '{other.heading}'. Remove one.")
        return found[0] if found else None

    def require(self, *names: str) -> Column:
        if column := self.find(*names):
            return column
        headings = ", ".join(f"'{column.heading[:30]}'" for column in self.columns[:12])
        raise FormatError(
            f"It has no values under a heading such as '{names[0]}'; its headings are {headings}. "
            "Add or rename that column."
        )

    def texts(self, column: Column) -> list[str]:
        return [cells[column.index] if column.index < len(cells) else "" for cells in self._rows]

    def numbers(self, column: Column, cells: Sequence[str] | None = None) -> Floats:
        """`cells` stand in for the column's own, once the caller has taken words out of them."""
        cells = self.texts(column) if cells is None else cells
        doubtful = next(filter(numerals.reads_both_ways, cells), "")
        mark = self._decimal_mark(column, cells, doubtful) if doubtful else "."
        values = {cell: numerals.number(cell, mark) for cell in set(cells)}
        return self._checked(np.array([values[cell] for cell in cells]), cells, "a number")

    def times(self, hour: float | None = None, zone: str = "") -> Floats:
        """From one column, a date and a time, or a year, a month, a day, an hour and a minute.

        A table of dates alone is refused, unless `hour` gives their time of day. `zone` is
        for a format that has its own, and is in lower case.
        """
        used = self._filled(MOMENT)
        used = sorted(used, key=lambda c: dates.zone_in(c.heading + " " + c.below) != "utc")[:1]
        clocks = self._clocks(used[0]) if used else []
        parts = [found[0] for names in PARTS if (found := named(self.columns, names))]
        if len(parts) == len(PARTS):
            days = list(map(dates.from_parts, *map(self.texts, parts)))
        elif day := self.find(*DATE):
            days, used = self.texts(day), [*used, day]
        else:
            days, clocks = self.texts(used[0] if used else self.require("time")), []
        said = dates.zone_in(" ".join(f"{column.heading} {column.below}" for column in used[:1]))
        said = said or dates.zone_in(" ".join(column.heading for column in used))
        zones = self.find("time zone", "tz")
        if zones and len(regions := set(self.texts(zones)) - {""}) == 1 and "/" in min(regions):
            said = said or min(regions).lower()
        elif zones:
            cells = [f"{a} {b}" for a, b in zip(clocks or days, self.texts(zones), strict=True)]
            days, clocks = (days, cells) if clocks else (cells, [])
        unknown = dates.possible_zone(" ".join(column.asides for column in used))
        zone = said or zone or unknown or self._zone_in_title()
        times, remarks = dates.read_times(days, clocks, zone, self.answers, hour)
        self.remarks += [remark for remark in remarks if remark not in self.remarks]
        shown = [
            " ".join(each).strip() for each in itertools.zip_longest(days, clocks, fillvalue="")
        ]
        return self._checked(times, shown, "a date and time, such as 2023-03-04 18:30")

    def positions(self) -> tuple[Floats, Floats]:
        """Latitude and longitude, from a column each or from one for both."""
        if not self._filled(LATITUDE) and (both := self.find(*POSITION)):
            cells = self.texts(both)
            pairs = np.array([_tried(parse_position, cell, (np.nan, np.nan)) for cell in cells])
            return self._checked(pairs[:, 0], cells, "a position"), pairs[:, 1]
        north, east = self._spread(LATITUDE, "NS"), self._spread(LONGITUDE, "EW")
        fewer, more = sorted((north, east), key=lambda each: len(each.numbers))
        if fewer.whole and len(fewer.numbers) < len(more.numbers):
            raise degree_columns.unclear(more.numbers[-1])
        lat = self._degrees(north, "latitude", "NS", "south", parse_latitude)
        lon = self._degrees(east, "longitude", "EW", "west", parse_longitude)
        lost = np.isnan(lat + lon)
        return np.where(lost, np.nan, lat), np.where(lost, np.nan, lon)

    def complete(self, *values: Floats) -> Bools:
        """The rows that have all of these values. The others are named in the remarks."""
        kept = np.isfinite(np.sum(values, axis=0))
        if not kept.any():
            raise FormatError("None of its rows is complete. Fill in the missing values.")
        self.skip(~kept, "a value is missing or cannot be read")
        return kept

    def skip(self, rows: Bools, why: str) -> None:
        if lines := [self.lines[row] for row in np.flatnonzero(rows)]:
            self.remarks.append(_skipped(lines, why))

    def _filled(self, names: Sequence[str]) -> list[Column]:
        return [column for column in named(self.columns, names) if any(self.texts(column))]

    def _checked(self, values: Floats, cells: Sequence[str], kind: str) -> Floats:
        """A few bad cells are gaps; a column of them is the wrong column, or an unknown form."""
        gaps = np.flatnonzero(np.isnan(values)).tolist()
        bad = [r for r in gaps if not numerals.is_missing(cells[r])]
        if len(bad) > np.isfinite(values).sum():
            line, cell = self.lines[bad[0]], cells[bad[0]][:40]
            raise FormatError(f"'{cell}' in line {line} is not {kind}. Correct that column.")
        return values

    def _decimal_mark(self, column: Column, cells: Sequence[str], doubtful: str) -> str:
        marks = numerals.marks_shown(cells)
        if len(marks) != 1 and self.answers.decimal_mark in ("point", "comma"):
            return "." if self.answers.decimal_mark == "point" else ","
        marks = marks or numerals.marks_shown(itertools.chain(*self._rows[:1000]))
        marks = marks or {mark for mark in "." + self._likely_mark if mark in doubtful}
        if len(marks) == 1:
            return marks.pop()
        point, comma = (f"{numerals.number(doubtful, mark):g}" for mark in ".,")
        raise AmbiguityError(
            f"{doubtful} under '{column.heading}' may be {point} or {comma}. "
            "Give the decimal mark (--decimal-mark point or comma).",
            {"point": f"{doubtful} is {point}", "comma": f"{doubtful} is {comma}"},
            "decimal-mark",
        )

    def _clocks(self, column: Column) -> list[str]:
        cells = self.texts(column)
        if not all(len(cell) < 3 for cell in cells):
            return cells
        others = [
            c for c in named(self.columns, ("minute", "min", "mn", "mm")) if c.index > column.index
        ]
        minutes = self.texts(others[0]) if others else ["0"] * len(cells)
        return [
            hour and f"{hour}:{minute:0>2}" for hour, minute in zip(cells, minutes, strict=True)
        ]

    def _zone_in_title(self) -> str:
        """A title's words are a zone only where it speaks of time: 'est' is also French."""
        about_time = re.search(r"time|zone|utc|gmt|zeit|heure|hora|\btid", self.title, re.I)
        return dates.zone_in(self.title) if about_time else ""

    def _spread(self, names: Sequence[str], letters: str) -> degree_columns.Spread:
        found = self._filled(names)
        first = found[0] if found else self.require(*names)
        spread = degree_columns.spread(self.columns, self.texts, first, letters)
        if len(spread.numbers) == 1:
            self.find(*names)  # Refuses two columns with one heading.
        return spread

    def _degrees(
        self,
        spread: degree_columns.Spread,
        name: str,
        letters: str,
        negative: str,
        parse: Callable[[str], float],
    ) -> Floats:
        cells = spread.cells
        values = np.array([_tried(parse, cell, np.nan) for cell in cells])
        said = " and ".join(column.unit for column in spread.numbers[:2])
        if unit_among(said, {letters[1]: True, negative: True}) and not unit_among(
            said, {letters[0]: True}
        ):
            unsigned = [not re.search(f"[-−{letters}]", cell.upper()) for cell in cells]
            values[unsigned] *= -1
        return self._checked(values, cells, f"a {name}")


@contextmanager
def open_table(path: Path, answers: Answers, what: str, names: Sequence[str]) -> Iterator[Table]:
    """The file's table. Any error inside the block names the file as `what` it is."""
    with naming(path, what):
        yield parse_table(contents(path), answers, names)


def parse_table(data: bytes, answers: Answers, names: Sequence[str]) -> Table:
    """`names` are headings to expect besides those of times and positions; they mark the header."""
    return Table(layout_of(data, names), answers)


def _skipped(lines: Sequence[int], why: str) -> str:
    listed = ", ".join(map(str, lines[:_LISTED])) + ("…" if len(lines) > _LISTED else "")
    if len(lines) == 1:
        return f"Line {listed} was skipped: {why}."
    return f"{len(lines):,} rows were skipped (lines {listed}): {why}."


def _tried(parse: Callable[[str], object], cell: str, otherwise: object) -> object:
    try:
        return otherwise if numerals.is_missing(cell) else parse(cell)
    except HfrError:
        return otherwise
