"""A latitude or a longitude that is spread over columns: degrees, minutes, seconds and a letter."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hfr_desk.core.errors import FormatError
from hfr_desk.formats.tables import numerals
from hfr_desk.formats.tables.headings import Column, named, words_of
from hfr_desk.formats.tables.roles import LATITUDE, LONGITUDE

_PARTS = (
    re.compile(r"°|º|\b(?:deg\w*|grad\w*|d+|dd+m+s*|dms?|ddm)\b"),
    re.compile(r"(?<!['’′])['’′](?!['’′])|\b(?:(?:dec)?min(?:s|ut\w*)?|m+)\b"),
    re.compile(r"[\"”″]|['’′]{2}|\b(?:se[ckg](?:s|[ou]nd\w*)?|s+)\b"),
)
_SCALE = re.compile(r"(?:1[eE]|10\^|(?<=[a-z])E)[-+]?0?([2-9])\b|[*x×] ?1((?:,?0){2,9})\b")
_PACKED = re.compile(r"ddmm(?!s)", re.I)
_FILLER = re.compile(r"decimal|dec|arc|unnamed|\d+|[nsew]")
_WHOLE = re.compile(r"([-+−]?(?:[NSEW] ?)?\d{1,3})(?:[.,]0*)?( ?[°º]? ?[NSEW]?)", re.I)


@dataclass(frozen=True)
class Spread:
    numbers: list[Column]
    """The degrees, and then the minutes and the seconds if it has them."""
    cells: list[str]
    """Each row's parts, joined. Empty if one is missing."""
    whole: bool
    """Whether the degrees have no decimals, so that minutes may belong to them."""


def spread(
    columns: Sequence[Column], texts: Callable[[Column], list[str]], first: Column, letters: str
) -> Spread:
    """`first` is a column with the name of the axis whose hemispheres are `letters`."""
    names, others = (LATITUDE.headings, LONGITUDE.headings)[:: 1 if letters == "NS" else -1]
    filled = [column for column in columns if any(texts(column))]
    sides = [c for c in filled if {cell.upper() for cell in texts(c)} <= {"", *letters}]
    own = [c for c in filled if c not in sides and _rest(c, names) is not None]
    degrees = next((c for c in named(own, names) if not _part(c, names)), first)
    numbers, cells = [degrees], _unscaled(degrees, texts(degrees))
    given = [cell for cell in cells if not numerals.is_missing(cell)]
    if _part(degrees, names) == 1 and any(numerals.number(cell) < 60 for cell in given):
        raise unclear(degrees)
    # By most rows, or one slip of the pen would lose the minutes of all the others.
    if whole := sum(bool(_WHOLE.fullmatch(cell)) for cell in given) >= len(given) / 2:
        free = [c for c in filled if c not in sides and _rest(c, others) is None]
        for part in (1, 2):
            after = [c for c in free if c.index == _next(numbers[-1], sides) and _bare(c, names)]
            found = [c for c in (*own, *after) if c not in numbers and _part(c, names) == part]
            found = found or [c for c in after if not c.heading and _sixtieths(texts(c))]
            if not found:
                break
            numbers.append(found[0])
        # Numbers that are left over may be minutes under a heading that is not known.
        end = min((c.index for c in named(filled, others)), default=0)
        for column in free:
            near = column in own or column.index == _next(numbers[-1], sides) < end
            if near and column not in numbers and _sixtieths(texts(column)):
                raise unclear(column)
    if len(numbers) > 1:
        cells = [_WHOLE.sub(r"\1\2", cell) if _WHOLE.fullmatch(cell) else "" for cell in cells]
    places = {column.index + 1 for column in numbers}
    side = [c for c in sides if _names_a_side(c, names, letters)]
    side = side or [c for c in sides if c.index in places]
    side = side or [c for c in sides if c.index == degrees.index - 1 and not c.heading]
    if not side and _PACKED.search(degrees.heading + degrees.below):
        cells = [_lettered(cell, letters) for cell in cells]
    parts = [_unscaled(column, texts(column)) for column in numbers[1:]]
    rows = zip(cells, *parts, *map(texts, side[:1]), strict=True)
    return Spread(numbers, [_joined(row) for row in rows], whole)


def unclear(column: Column) -> FormatError:
    return FormatError(
        f"Column {column.index + 1}, '{column.heading}', may be a part of a position. Head the "
        "parts 'lat deg', 'lat min', 'lon deg' and 'lon min', or give decimal degrees."
    )


def _unscaled(column: Column, cells: list[str]) -> list[str]:
    """Whole numbers under such as 'lat (min*1e5)' or 'latitudeE7', with their decimal point."""
    scale = _SCALE.search(f"{column.heading} {column.below}")
    cells = [numerals.without_exponent(cell) for cell in cells]
    if not scale:
        return cells
    power = int(scale[1]) if scale[1] else len(scale[2].replace(",", ""))
    counts = [re.fullmatch(r"(-?\d{1,15})(?:\.0*)?", cell) for cell in cells]
    return [f"{int(n[1]) / 10**power:.9f}" if n else c for n, c in zip(counts, cells, strict=True)]


def _lettered(cell: str, letters: str) -> str:
    """'0330.0W' for '-330.0', which only its heading marks as degrees and minutes."""
    if match := re.fullmatch(r"([-+]?)(\d{1,5})([.,]\d+)?", cell):
        return f"{match[2].zfill(4)}{match[3] or ''}{letters[match[1] == '-']}"
    return cell


def _joined(parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return parts[0]
    if any(map(numerals.is_missing, parts)):
        return ""
    if any(part.startswith("-") for part in parts[1:]):  # Some loggers sign every part.
        if parts[0].strip("0+") and not parts[0].startswith("-"):
            return "?"
        parts = ["-" + parts[0].lstrip("-+"), *(part.lstrip("-") for part in parts[1:])]
    text = " ".join(parts)
    text = re.sub(r"(?<=\d)[.,]0*(?=['′]? \d)", "", text)
    return re.sub(r"^([^A-Za-z]+?) ?([NSEWnsew])( \d.*)", r"\1\3 \2", text)


def _rest(column: Column, names: Sequence[str]) -> str | None:
    """The heading's words besides the axis's name; None if it does not have that name."""
    words = " ".join(words_of(column.heading))
    name = "|".join(sorted(names, key=len, reverse=True))
    rest, count = re.subn(rf"\b(?:{name})(?=(?:deg|min|sec)\w*|[dms]?\b)", " ", words)
    return rest if count else None


def _part(column: Column, names: Sequence[str]) -> int | None:
    """0 for degrees or the whole angle, 1 for minutes, 2 for seconds; None if it is not said."""
    rest = _rest(column, names)
    words = words_of(column.heading if rest is None else rest) + words_of(column.below)
    said = " ".join([*words, re.sub(r"\w", "", column.heading + column.below)])
    return next((part for part, form in enumerate(_PARTS) if form.search(said)), None)


def _bare(column: Column, names: Sequence[str]) -> bool:
    """Whether the heading names nothing but the axis or a part, unlike 'depth (m)'."""
    rest = _rest(column, names)
    words = words_of(column.heading if rest is None else rest)
    return all(any(form.fullmatch(word) for form in (*_PARTS, _FILLER)) for word in words)


def _next(column: Column, sides: Sequence[Column]) -> int:
    return column.index + 1 + any(side.index == column.index + 1 for side in sides)


def _sixtieths(cells: Sequence[str]) -> bool:
    given = [cell for cell in cells if not numerals.is_missing(cell)]
    values = [numerals.number(cell.rstrip("'′\"″ NSEW")) for cell in given]
    return sum(0 <= value < 60 for value in values) > len(values) / 2


def _names_a_side(column: Column, names: Sequence[str], letters: str) -> bool:
    words = "".join(words_of(column.heading))
    pair = letters.lower()
    return _rest(column, names) is not None or words in (pair, pair[::-1]) or words[:3] == "hem"
