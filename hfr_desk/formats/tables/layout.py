"""Finding a table in a file: its separator, its title, its headings and its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.tables import dates, sheets
from hfr_desk.formats.tables.headings import Column, is_unit, named
from hfr_desk.formats.text import decode

MOMENT = (
    "date time", "timestamp", "date and time", "valid time", "observation time", "sample time",
    "fix time", "gps time", "position time", "time", "utc", "gmt", "local time", "utc time",
    "epoch", "unix time", "zeit", "uhrzeit", "tid", "tidspunkt", "heure", "hora", "ora", "klokke",
    "date heure", "fecha hora", "when", "hour", "hhmm", "hh",
)  # fmt: skip
DATE = ("date", "sample date", "utc date", "local date", "datum", "dato", "fecha", "data", "day")
PARTS = (("year", "yyyy", "yy", "yr"), ("month", "mo", "mon", "mm"), ("day", "dd", "dy"))
LATITUDE = ("latitude", "lat", "latitud", "latitudine", "breite", "breddegrad", "gps latitude")
LONGITUDE = (
    "longitude", "lon", "long", "lng", "longitud", "longitudine", "länge", "lengdegrad",
    "gps longitude",
)  # fmt: skip
POSITION = ("position", "pos", "lat lon", "lat long", "coordinates", "posisjon", "posición")
_USUAL = (*MOMENT, *DATE, "year", "month", *LATITUDE, *LONGITUDE, *POSITION)
_HEADER_WITHIN = 200


@dataclass(frozen=True)
class Layout:
    title: str
    """Whatever stands above the headings."""
    headings: list[str]
    units: list[str]
    body: list[sheets.Row]
    decimal_mark: str = "."
    """The one that goes with its separator."""
    remarks: tuple[str, ...] = ()


def layout_of(data: bytes, names: Sequence[str]) -> Layout:
    """The separator, or the sheet, is the one that gives the most headings that are known."""
    if data.startswith(b"PK"):
        found = sheets.workbook(data)
        return _parted(max(found, key=lambda rows: _header(rows, names)[0], default=[]), names)
    text = decode(data).rstrip("\0")
    if "\0" in text[:20] or text.count("\0") > len(text) / 50:
        raise FormatError("It is not text, and may be an old .xls workbook. Save it as CSV.")
    text = text.replace("\0", "")
    start = "\n".join(text[:100_000].split("\n")[:_HEADER_WITHIN]).replace('"', "")
    scores = {s: _header(list(sheets.split(start, s)), names)[0] for s in sheets.SEPARATORS}
    separator = max(scores, key=scores.__getitem__) if any(scores.values()) else sheets.SPACES
    layout = _parted(sheets.limited(sheets.split(text, separator)), names)
    try:
        decode(data, legacy=False)
    except FormatError:
        remark = "It is not UTF-8, so its letters were read as Western European."
        layout = replace(layout, remarks=(remark,))
    return replace(layout, decimal_mark=",") if separator == ";" else layout


def _parted(rows: list[sheets.Row], names: Sequence[str]) -> Layout:
    if not rows:
        raise FormatError("It is empty. Choose a file that has data.")
    score, header = _header(rows, names)
    if not score:
        examples = ", ".join(f"'{name}'" for name in ("time", "latitude", *names[:1]))
        raise FormatError(f"It has no row of headings such as {examples}. Add one above the data.")
    title = " ".join(cell for _, cells in rows[:header] for cell in cells if cell)
    headings = rows[header][1]
    body = [row for row in rows[header + 1 :] if row[1] != headings and not _comment(row[1])]
    units = body.pop(0)[1] if body and _are_units(body[0][1]) else []
    if not body:
        raise FormatError("It has headings but no rows. Choose a file that has data.")
    return Layout(title, headings, units, body)


def _header(rows: list[sheets.Row], names: Sequence[str]) -> tuple[int, int]:
    """How much the likeliest row looks like headings, and its place."""
    best = (0, 0)
    for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        columns = [Column(i, c) for i, c in enumerate(cells) if re.match(r"[\W_]*[^\W\d]", c)]
        known = named(columns, (*names, *_USUAL)) if len(columns) > 1 else []
        score = len(known) + len(named(known, names))
        best = (score, place) if score > best[0] else best
    return best


def _comment(cells: list[str]) -> bool:
    ruled = all(re.fullmatch(r"[-=:+ ]*", cell) for cell in cells) and "---" in "".join(cells)
    return ruled or (cells[0].startswith("#") and not any(cells[1:]))


def _are_units(cells: list[str]) -> bool:
    figures = any(re.search(r"\d\d|^[-+]?\d", cell) and not dates.zone_in(cell) for cell in cells)
    return not figures and (any(map(is_unit, cells)) or set(cells) <= {"", "-"})
