"""Numbers with a decimal point or a decimal comma, and marks for those that are missing."""

import math
import re
from collections.abc import Iterable

_ABSENT = re.compile(r"[-–—?.*/]*|#?n[/.]?a\.?|nan|null|none|nil|mm?|missing|no data", re.I)
_FILL = re.compile(r"-9{3,}(?:[.,][09]*)?|-3276[78]")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_TIDY = str.maketrans({"−": "-", "–": "-", "\u202f": " ", "\u2009": " "}) | {
    full_width: chr(full_width - 0xFEE0) for full_width in range(0xFF0B, 0xFF1A)
}


def is_missing(cell: str) -> bool:
    return bool(_ABSENT.fullmatch(cell) or _FILL.fullmatch(cell))


def reads_both_ways(cell: str) -> bool:
    """Such as 1,234, which is either a little over one or over a thousand."""
    return bool(_EITHER.fullmatch(cell.translate(_TIDY)))


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    found = set()
    for cell in set(cells):
        fitting = [m for m, form in _SPELLINGS.items() if form.fullmatch(cell.translate(_TIDY))]
        if len(fitting) == 1:
            found.add(fitting[0])
    return found


def without_exponent(cell: str) -> str:
    """42.125 for 4.2125E+01, and anything else as it is."""
    return f"{number(cell):.9f}" if re.fullmatch(r"[-+]?\d[.,]\d+[eE][-+]\d+", cell) else cell


def number(cell: str, mark: str = ".") -> float:
    """NaN if it is none. `mark` is the decimal mark of a cell that reads both ways."""
    cell = cell.translate(_TIDY)
    for each in (mark, ".,".replace(mark, "")):
        if _SPELLINGS[each].fullmatch(cell) and not _FILL.fullmatch(cell):
            value = float(re.sub(rf"[^-+\deE{each}]", "", cell).replace(",", "."))
            return value if math.isfinite(value) else math.nan
    return math.nan
