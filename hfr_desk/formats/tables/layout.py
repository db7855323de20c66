"""Finding a table in a file: its separator, its title, its headings and its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import kinds
from hfr_desk.formats.code_pages import Guess, read_text
from hfr_desk.formats.reading import unwrapped
from hfr_desk.formats.tables import roles, sheets, workbooks, zone_words
from hfr_desk.formats.tables.headings import Column, is_unit, named
from hfr_desk.formats.tables.sheets import Row

_USUAL = (
    *(name for role in (roles.TIME, roles.DATE, *roles.POSITIONS[:3]) for name in role.headings),
    "year",
    "month",
)
_HEADER_WITHIN = 200
_FIGURE = re.compile(
    r"[-+−]?\d+(?:[.,]\d+)?|\d+[-/.:]\d+[-/.:\dT Z+]*(?: ?[AP]M)?"
    r"|[NSEW]? ?\d+[.,° ][\d.,°'′\"″ ]+[NSEW]?"
)
"""A number, a date, a time or an angle."""
_MEASUREMENT = re.compile(r"[-+−]?\d+[.,]\d{3,}$|\d+[-/.]\d+[-/.]\d+[ T]\d+:\d\d")
"""What no heading is."""
_DEPTH = re.compile(r"-?\d+(?:[.,]\d+)? ?m?")
"""What the headings of a table of profiles are, after its time."""


@dataclass(frozen=True)
class Layout:
    title: str
    """Whatever stands above the headings."""
    headings: list[str]
    """Empty strings, in a table that has none."""
    units: list[str]
    body: list[Row]
    decimal_mark: str = "."
    """The one that goes with its separator."""
    remarks: tuple[str, ...] = ()
    guess: Guess | None = None
    """Of its code page, if it names none and is not Unicode."""
    row_word: str = "line"
    """What the rows' numbers count."""

    @property
    def columns(self) -> list[Column]:
        return [Column(i, h, "".join(self.units[i : i + 1])) for i, h in enumerate(self.headings)]


def layout_of(data: bytes, names: Sequence[str], code_page: str = "", join: bool = False) -> Layout:
    """The separator, or the sheet, is the one that gives the most headings that are known.

    If none is known, it is the one that gives the most numbers and dates. With `join`, the sheets
    that have the same headings are one table.
    """
    data = unwrapped(data)
    kinds.refuse(data, "a table", (kinds.WORKBOOK,))
    if kinds.kind_of(data) == kinds.WORKBOOK:
        return _from_sheets(workbooks.sheets_of(data), names, join)
    text, guess = read_text(data, code_page)
    text = text.rstrip("\0")
    if "\0" in text[:20] or text.count("\0") > len(text) / 50:
        raise FormatError("It is not text, and its kind is not known. Export it as CSV.")
    text = text.replace("\0", "")
    start = "\n".join(text[:100_000].split("\n")[:_HEADER_WITHIN])
    separator = max((*sheets.SEPARATORS, sheets.SPACES), key=lambda each: _fit(start, each, names))
    layout = _parted(sheets.limited(sheets.split(text, separator)), names)
    return replace(layout, decimal_mark="," if separator == ";" else ".", guess=guess)


def _from_sheets(found: dict[str, list[Row]], names: Sequence[str], join: bool) -> Layout:
    """Joined sheets get a column of their names, since each may be one drifter's."""
    best = max(found, key=lambda name: _score(found[name], names), default="")
    main, tables = _parted(found.get(best, []), names), {}
    for name, rows in found.items():
        with suppress(FormatError):
            tables[name] = _parted(rows, names)
    alike = [name for name in tables if join and tables[name].headings == main.headings] or [best]
    if len(alike) > 1:
        width = len(main.headings)
        body = [
            (line, [*cells[:width], *[""] * (width - len(cells)), name])
            for name in alike
            for line, cells in tables[name].body
        ]
        main = replace(main, headings=[*main.headings, "sheet name"], body=body)
    if len(tables) == 1:
        return main
    listed = ", ".join(f"'{name}'" for name in alike)
    return replace(main, remarks=(*main.remarks, f"Of its sheets, these were read: {listed}."))


def _fit(start: str, separator: str, names: Sequence[str]) -> tuple[int, int]:
    """Spaces also part the words of a heading, so they count only if no separator fits."""
    rows = list(sheets.split(start.replace('"', ""), separator))
    known, figures = _score(rows, names)
    if separator == sheets.SPACES:
        return 0, figures + known
    return known, figures * any(len(cells) > 1 for _, cells in rows)


def _score(rows: list[Row], names: Sequence[str]) -> tuple[int, int]:
    return _header(rows, names)[0], sum(_figures(cells) for _, cells in rows[:_HEADER_WITHIN])


def _figures(cells: list[str]) -> int:
    return sum(bool(_FIGURE.fullmatch(cell)) for cell in cells)


def _parted(rows: list[Row], names: Sequence[str]) -> Layout:
    if not rows:
        raise FormatError("It is empty. Choose a file that has data.")
    score, header = _header(rows, names)
    first, width = _first_values(rows)
    if score < 2 and first is not None and not (score and len(rows[header][1]) >= width - 1):
        header = _unknown_header(rows, first, width)
        if header < 0:
            body = [row for row in rows[first:] if not _comment(row[1])]
            return Layout(_joined(rows[:first]), [""] * width, [], body)
    elif not score and not (len(rows) > 1 and len(rows[0][1]) == len(rows[1][1]) > 1):
        raise FormatError("It has no rows of values. Choose a table, such as a CSV file.")
    header, body, remarks = _main_block(rows, header, names)
    units = body.pop(0)[1] if body and _are_units(body[0][1]) else []
    if not body:
        raise FormatError("It has headings but no rows. Choose a file that has data.")
    return Layout(_joined(rows[:header]), rows[header][1], units, body, remarks=remarks)


def _header(rows: list[Row], names: Sequence[str]) -> tuple[int, int]:
    """How much the likeliest row looks like headings, and its place."""
    scores = [_as_headings(cells, names) for _, cells in rows[:_HEADER_WITHIN]]
    return max(scores, default=0), scores.index(max(scores)) if scores else 0


def _as_headings(cells: list[str], names: Sequence[str]) -> int:
    columns = [Column(i, c) for i, c in enumerate(cells) if re.match(r"[\W_]*[^\W\d]", c)]
    depths = len(cells) > 2 and all(map(_DEPTH.fullmatch, cells[1:]))
    if (len(columns) < 2 and not depths) or any(map(_MEASUREMENT.match, cells)):
        return 0
    known = named(columns, (*names, *_USUAL))
    return len(known) + len(named(known, names))


def _first_values(rows: list[Row]) -> tuple[int | None, int]:
    """The place of the first row of values, if there is one, and how wide such rows are."""
    widths = {
        place: len(cells)
        for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN])
        if len(cells) > 1 and _figures(cells) >= min(2, len(cells) - 1)
    }
    if not widths:
        return None, 0
    usual = Counter(reversed(widths.values())).most_common(1)[0][0]
    first = next(place for place, width in widths.items() if width >= usual)
    return first, max(width for place, width in widths.items() if place >= first)


def _unknown_header(rows: list[Row], first: int, width: int) -> int:
    """The place of the row of words above the values and their units; -1 if there is none."""
    above = [
        place
        for place in range(max(first - 2, 0), first)
        if len(cells := rows[place][1]) >= width and sum(map(bool, cells)) > width / 2
    ]
    if len(above) == 2 and _are_units(rows[above[1]][1]):
        return above[0]
    return above[-1] if above else -1


def _main_block(
    rows: list[Row], header: int, names: Sequence[str]
) -> tuple[int, list[Row], tuple[str, ...]]:
    """The place of the headings, their rows, and a remark on any rows under other headings.

    A later row of headings starts a new block. Blocks with the same headings, in any order, are
    one table. Of several tables the longest is read.
    """
    blocks: dict[tuple[str, ...], tuple[int, list[Row]]] = {}
    own = rows[header][1]
    for place, (line, cells) in enumerate(rows[header:], header):
        worded = not any(cell[:1].isdigit() for cell in cells)
        if cells == own or (worded and _as_headings(cells, names) > 1 and not _are_units(cells)):
            own = cells
            start, body = blocks.setdefault(tuple(sorted(cells)), (place, []))
            order = [] if own == rows[start][1] else [own.index(each) for each in rows[start][1]]
        elif not _comment(cells):
            body.append((line, ["".join(cells[i : i + 1]) for i in order] or cells))
    start, body = max(blocks.values(), key=lambda block: len(block[1]))
    left = sum(len(each) for _, each in blocks.values()) - len(body)
    remark = f"Only the rows under the headings in line {rows[start][0]} were read."
    return start, body, (remark,) * bool(left)


def _joined(rows: list[Row]) -> str:
    return " ".join(cell for _, cells in rows for cell in cells if cell)


def _comment(cells: list[str]) -> bool:
    ruled = all(re.fullmatch(r"[-=:+ ]*", cell) for cell in cells) and "---" in "".join(cells)
    return ruled or (cells[0].startswith("#") and not any(cells[1:]))


def _are_units(cells: list[str]) -> bool:
    figures = any(re.search(r"\d\d|^[-+]?\d", c) and not zone_words.zone_in(c) for c in cells)
    return not figures and (any(map(is_unit, cells)) or set(cells) <= {"", "-"})
