"""CSV that a spreadsheet shows as it was written."""

import csv
import io
import math
import re
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path

from hfr_desk.formats.writing.atomic import replacing

_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f]*[-=+@\uff1d\uff0b\uff0d\uff20]")
_NEGATIVE = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def cell(value: object) -> str:
    """Text that would run as a formula gains a leading apostrophe. None and NaN are empty."""
    if value is None:
        return ""
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return f"{float(value):.12g}" if math.isfinite(value) else ""
    text = str(value).replace("\x00", "\u2400")  # Many readers take a NUL for the end of the text.
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles every letter beyond ASCII."""
    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_csv(rows: Iterable[Iterable[object]], path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(csv_bytes(rows))
