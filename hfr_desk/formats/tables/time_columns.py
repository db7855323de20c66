"""Which columns give a table's times, by their headings or else by their content."""

import itertools
import re
from collections import Counter

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.formats.tables import dates, zone_words
from hfr_desk.formats.tables.cells import Cells
from hfr_desk.formats.tables.headings import Column, named, words_of
from hfr_desk.formats.tables.roles import DATE, DAY, MINUTE, MONTH, TIME, YEAR, YEAR_DAY

_ABOUT_TIME = re.compile(r"time|date|epoch|stamp|utc|gmt|zeit|heure|hora|\btid|\bts\b")
_MEASURED = re.compile(
    r"\b(?:gps|gnss|fix|pos|position|loc|location|device|data|acq\w*|obs\w*|meas\w*|sampl\w*)\b"
)
_OTHER_EVENT = re.compile(
    r"\b(?:rec(?:ei\w+|v|vd|eption)|rcvd?|[rt]x|sen[dt]|trans\w+|msg|message|upload\w*|download\w*"
    r"|server|gateway|deliver\w+|process\w+|insert\w*|creat\w+|updat\w+|modif\w+|export\w*"
    r"|deploy\w*|launch\w*|first|last|end|issued?|run|analys\w+|duration|elapsed|age)\b"
)
"""Words for when a report was passed on, or for some other event than the measurement."""
_AGREEING = 0.8
"""The share of a column's cells that must have one form. It leaves room for a few slips."""


def times_of(table: Cells, hour: float | None, zone: str) -> Floats:
    """See `Table.times`."""
    clock, day = _columns(table)
    clocks = _clocks(table, clock) if clock else []
    parts = [found[0] for r in (YEAR, MONTH, DAY) if (found := named(table.columns, r.headings))]
    used = [column for column in (clock, day) if column]
    if len(parts) == 3:
        days = list(map(dates.from_parts, *map(table.texts, parts)))
    elif (counted := table.find(*YEAR_DAY.headings)) and not _has_dates(table, used):
        days, clocks = _from_year_days(table, counted, clocks)
    elif day:
        days = table.texts(day)
    else:
        days, clocks = table.texts(clock or table.require("time")), []
    said = zone_words.zone_in(" ".join(map(_wording, used[:1])))
    said = said or zone_words.zone_in(" ".join(column.heading for column in used))
    zones = table.find("time zone", "tz")
    if zones and len(regions := set(table.texts(zones)) - {""}) == 1 and "/" in min(regions):
        said = said or min(regions).lower()
    elif zones and not table.zone:
        cells = [f"{a} {b}" for a, b in zip(clocks or days, table.texts(zones), strict=True)]
        days, clocks = (days, cells) if clocks else (cells, [])
    unknown = zone_words.possible_zone(" ".join(map(_asides, used)))
    zone = "" if table.zone else said or zone or unknown or _zone_in_title(table.title)
    times, remarks = dates.read_times(days, clocks, zone, table.answers, hour)
    for remark in remarks:
        table.remark(remark)
    shown = [" ".join(each).strip() for each in itertools.zip_longest(days, clocks, fillvalue="")]
    return table.checked(times, shown, "a date and time, such as 2023-03-04 18:30")


def _has_dates(table: Cells, columns: list[Column]) -> bool:
    return any(_form(table, column) in ("moment", "date") for column in columns)


def _from_year_days(table: Cells, column: Column, clocks: list[str]) -> tuple[list[str], list[str]]:
    """Dates, and times of day: the days' fractions if they have any, or else `clocks`."""
    if not (year := table.find(*YEAR.headings)):
        raise FormatError(f"{table.called(column)} gives days of no stated year. Add a 'year'.")
    counts = table.numbers(column, [cell.replace(",", ".") for cell in table.texts(column)])
    if (counts < 1).any():
        raise FormatError(f"{table.called(column)} counts from 0. Make 1 January day 1.")
    table.remark(f"{table.called(column)} was read with 1 January as day 1.")
    days = [
        dates.from_parts(each, f"{count // 1:03.0f}")
        for each, count in zip(table.texts(year), counts, strict=True)
    ]
    return days, [f"{share:.8f}" for share in counts % 1] if (counts % 1 > 0).any() else clocks


def _columns(table: Cells) -> tuple[Column | None, Column | None]:
    """The column with the time of day, and the one with the date if that is another."""
    known = table.filled(TIME.headings)
    clock = min(known, key=lambda c: zone_words.zone_in(_wording(c)) != "utc", default=None)
    day = table.find(*DATE.headings)
    if TIME.key in table.chosen or all(named(table.columns, r.headings) for r in (YEAR, MONTH)):
        return clock or table.find("hr"), day  # Elsewhere, 'HR' may be the humidity.
    forms: dict[str, list[Column]] = {"moment": [], "date": [], "clock": [], "": []}
    for column in table.unassigned():
        forms[_form(table, column)].append(column)
    moments = forms["moment"]
    if not clock and (day or len(forms["date"]) == 1) and day not in moments:
        clocks = [c for c in forms["clock"] if not _OTHER_EVENT.search(_words(c))]
        clock = table.recognise(TIME, clocks[0]) if len(clocks) == 1 else None
    if not day and clock not in moments and len(forms["date"]) == 1 and (clock or not moments):
        day = table.recognise(DATE, forms["date"][0])
    headed = clock or day
    if headed and headed not in moments:
        return clock, day
    ranks = {column: _rank(table, column, column == headed) for column in moments}
    best = [column for column in moments if ranks[column] == min(ranks.values())]
    if len({tuple(table.sample(column)) for column in best}) > 1:
        raise FormatError(f"Its times may be under {' or '.join(map(table.called, best))}.")
    if not best or best[0] == headed:
        return clock, day
    return table.recognise(TIME, best[0]), None


def _rank(table: Cells, column: Column, headed: bool) -> tuple[bool, ...]:
    """Least for the likeliest time of the measurement. `headed` is for a known heading."""
    words, zone = _words(column), zone_words.zone_in(_wording(column))
    return (
        bool(_OTHER_EVENT.search(words)),
        len(set(table.sample(column))) == 1,
        zone.startswith("l"),
        not _MEASURED.search(words),
        not headed,
        zone != "utc",
    )


def _form(table: Cells, column: Column) -> str:
    """What `dates.form_of` says of most of its cells. A bare number needs more evidence."""
    cells = table.sample(column)
    forms = Counter(map(dates.form_of, cells)).most_common(1)
    if not forms or forms[0][1] < _AGREEING * len(cells):
        return ""
    if not re.fullmatch(r"[\d.,]+", cells[0]) or cells[0].count(".") == 2:
        return forms[0][0]
    posix = re.match(r"[12]\d{9}", cells[0]) and len(set(cells)) > max(len(cells) / 4, 3)
    titled = _ABOUT_TIME.search(_words(column)) or named([column], TIME.headings)
    return forms[0][0] if titled or (posix and not re.search(r"\bid\b", _words(column))) else ""


def _clocks(table: Cells, column: Column) -> list[str]:
    cells = table.texts(column)
    if not all(len(cell) < 3 for cell in cells):
        return cells
    others = [c for c in named(table.columns, MINUTE.headings) if c.index > column.index]
    found = table.chosen.get(MINUTE.key) or (others[0] if others else None)
    minutes = table.texts(found) if found else ["0"] * len(cells)
    return [hour and f"{hour}:{minute:0>2}" for hour, minute in zip(cells, minutes, strict=True)]


def _words(column: Column) -> str:
    return " ".join(words_of(column.heading))


def _wording(column: Column) -> str:
    """All that its heading says, with such as 'LocalTime' taken apart."""
    return f"{column.heading} {column.below} {_words(column)}"


def _asides(column: Column) -> str:
    """What may be a zone: its brackets, and the words after 'time' as in 'Time MSK'."""
    *before, after = _ABOUT_TIME.split(_words(column))
    if not before or named([column], (*TIME.headings, *DATE.headings)):
        return column.asides
    ship = re.findall(r"\bship\b", _words(column))
    return _OTHER_EVENT.sub("", _MEASURED.sub("", " ".join([column.asides, after, *ship])))


def _zone_in_title(title: str) -> str:
    """A title's words are a zone only where it speaks of time: 'est' is also French."""
    about_time = re.search(r"time|zone|utc|gmt|zeit|heure|hora|\btid", title, re.I)
    return zone_words.zone_in(title) if about_time else ""
