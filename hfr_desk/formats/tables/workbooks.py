"""The sheets of an .xlsx, .xls or .ods workbook, read by calamine."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from hfr_desk.core.errors import FormatError
from hfr_desk.formats import limits
from hfr_desk.formats.reading import unzipped
from hfr_desk.formats.tables.sheets import Row, limited

_AS_CSV = "Save the sheet as CSV."
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"')


def sheets_of(data: bytes) -> dict[str, list[Row]]:
    """Each visible sheet's rows, by name. Dates come as ISO text, formulas as their values."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    if data.startswith(b"PK"):
        for part in unzipped(data, (".xml",), 2 * limits.TEXT_BYTES).values():
            _check_extent(part)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return {
            name: limited(_rows(book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
            for name in shown
        }
    except CalamineError as error:
        raise FormatError(f"The workbook is damaged or has a password. {_AS_CSV}") from error


def _check_extent(sheet: bytes) -> None:
    """Calamine keeps every cell up to the furthest one, so a stray value could fill the memory."""
    cells = _CELL.findall(sheet)
    rows = max((int(row) for _, row in cells), default=0)
    letters = max((column for column, _ in cells), key=lambda each: (len(each), each), default=b"")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
    if rows * columns > limits.GRID_VALUES:
        raise FormatError(
            f"It has cells as far out as column {letters.decode()} and row {rows:,}. "
            "Copy the table to a new workbook."
        )


def _rows(sheet: list[list[Any]]) -> Iterator[Row]:
    for line, values in enumerate(sheet, 1):
        cells = list(map(_text, values))
        if any(cells):
            yield line, cells


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).replace("\xa0", " ").strip()
