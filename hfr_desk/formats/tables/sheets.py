"""Rows of cells, from delimited text."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import limits

Row = tuple[int, list[str]]
"""Its line in the file, from 1, and its cells."""

SEPARATORS = "\t;,|"
SPACES = " "
_SPACED = re.compile(
    r"""\d+[-/.]\d+[-/.]\d+\ \d+:\d\S*  # A date and its time are one cell,
    | "[^"]*" | \S+(?:\ [(\[][^)\]]*[)\]])?  # as are quoted words, and a heading and its unit.""",
    re.VERBOSE,
)


def split(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not empty."""
    rows = _spaced(text) if separator == SPACES else _delimited(text, separator)
    return ((line, cells) for line, cells in rows if any(cells))


def _spaced(text: str) -> Iterator[Row]:
    width = None
    for line, words in enumerate(io.StringIO(text), 1):
        cells = [cell.strip('"') for cell in _SPACED.findall(words.lstrip("#"))]
        if width and len(cells) < width == len(words.split()):
            cells = words.split()
        width = len(cells) or width
        yield line, cells


def _delimited(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 1 and any(c.count(separator) > 3 for c in cells):
                raise csv.Error  # An open quotation mark has swallowed the rows below it.
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise FormatError(f"A quotation mark in line {line} is never closed. Remove it.") from error


def limited(rows: Iterator[Row]) -> list[Row]:
    kept = list(itertools.islice(rows, limits.TABLE_ROWS + 1))
    if len(kept) > limits.TABLE_ROWS:
        raise FormatError(f"It has over {limits.TABLE_ROWS:,} rows. Keep the days that you need.")
    return kept
