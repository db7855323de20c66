"""Rows of cells, from delimited text or an .xlsx workbook."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import limits
from hfr_desk.formats.geometry.markup import parse_xml
from hfr_desk.formats.reading import unzipped

Row = tuple[int, list[str]]
"""Its line in the file, from 1, and its cells."""

SEPARATORS = "\t;,|"
SPACES = " "
_AS_CSV = "Save the sheet as CSV."
_COLUMNS = 1000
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


def workbook(data: bytes) -> list[list[Row]]:
    """Each sheet's rows. Dates come as serial numbers, and formulas as their last values."""
    parts = unzipped(data, (".xml",), 2 * limits.TEXT_BYTES)
    if "xl/workbook.xml" not in parts:
        raise FormatError(f"It is an archive or an .ods file, not an .xlsx workbook. {_AS_CSV}")
    if re.search(rb'date1904="(1|true)"', parts["xl/workbook.xml"]):
        raise FormatError(f"It counts its dates from 1904. {_AS_CSV}")
    shared = parts.get("xl/sharedstrings.xml")
    strings = [_string(each) for each in parse_xml(shared)] if shared else []
    names = [name for name in parts if re.fullmatch(r"xl/worksheets/[^/]+", name)]
    try:
        return [
            limited(_rows(parse_xml(parts[name]), strings))
            for name in sorted(names, key=lambda name: (len(name), name))
        ]
    except (ValueError, IndexError) as error:
        raise FormatError(f"The workbook is damaged. {_AS_CSV}") from error


def _rows(sheet: Element, strings: list[str]) -> Iterator[Row]:
    for count, row in enumerate(sheet.iter("row"), 1):
        cells: list[str] = []
        for cell in row.iter("c"):
            place = 0
            for letter in cell.get("r", "").rstrip("0123456789"):
                place = 26 * place + ord(letter) - ord("A") + 1
            if place > _COLUMNS:
                break
            value = cell.findtext("v") or _string(cell.find("is"))
            value = strings[int(value)] if cell.get("t") == "s" and value else value
            cells += [""] * (place - 1 - len(cells)) + [value.replace("\xa0", " ").strip()]
        if any(cells):
            yield int(row.get("r", count)), cells


def _string(item: Element | None) -> str:
    runs = [] if item is None else item.findall("t") + item.findall("r/t")
    return "".join(run.text or "" for run in runs)
