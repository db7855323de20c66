"""The briefing as one A4 page. The text comes first, and the map takes the room that is left."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from hfr_desk.gui.briefing import tables, wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.sheet import Sheet, masthead

_MARGIN = 36
"""In 96ths of an inch, as are all lengths here."""
_LEAST_MAP = 310


@dataclass(frozen=True)
class _Detail:
    size: int
    """Of the type."""
    every: int
    """Hours between listed positions."""
    places: int
    releases: int


_DETAILS = (
    _Detail(11, 1, 12, 8),
    _Detail(10, 1, 8, 8),
    _Detail(9, 1, 6, 8),
    *(_Detail(9, every, 5, 8) for every in (2, 3, 6, 12)),
    *(_Detail(9, 24, 4, releases) for releases in (8, 6, 4, 3, 2)),
    _Detail(8, 24, 2, 1),
)
"""From the fullest to the barest. The first that leaves room for the map is used."""


def as_pdf(chart: Chart) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(wording.title(chart.drifts))
    writer.setCreator(chart.drifts[0].notes.get("software", "HFR Desk"))
    with QPainter(writer) as painter:
        record = "\n".join(map(wording.record, chart.drifts))
        writer.addFileAttachment("how-it-was-made.txt", record.encode(), "text/plain")
        for detail in _DETAILS:
            sheet = Sheet(painter, _MARGIN, writer.width() - 2 * _MARGIN, _MARGIN, detail.size)
            trial = replace(sheet, trial=True)
            masthead(trial, chart.drifts, chart.dateline, detail.releases)
            _particulars(trial, chart, detail)
            if (room := writer.height() - _MARGIN - trial.y) >= _LEAST_MAP:
                break
        masthead(sheet, chart.drifts, chart.dateline, detail.releases)
        chart.draw(
            painter,
            QRectF(sheet.left, sheet.y, sheet.width, room),
            min(detail.size, 10),
            lettered=True,
        )
        sheet.y += room
        _particulars(sheet, chart, detail)
    return bytes(buffer.data().data())


def _particulars(sheet: Sheet, chart: Chart, detail: _Detail) -> None:
    drifts, display = chart.drifts[: detail.releases], chart.display
    sheet.heading("Hourly positions" if detail.every == 1 else f"Positions every {detail.every} h")
    _positions(sheet, chart, detail)
    sheet.heading("Shoreline threat and sensitive places")
    rows = tables.threats(chart.drifts, display, detail.places, detail.releases)
    sheet.table(tables.threat_headings(chart.drifts), rows, stretch=0)
    sheet.y += 2
    sheet.text(max((drift.notes.get("threat", "") for drift in drifts), key=len), -2)
    sheet.heading("How far to trust it")
    sheet.facts(wording.facts(drifts))
    sheet.y += 5
    sheet.text(f"{wording.method(drifts)} Every setting is in this file's attachment.", -2)


def _positions(sheet: Sheet, chart: Chart, detail: _Detail) -> None:
    """In two columns. A release that runs on into the second is named again there."""
    rows: tables.Rows = []
    for name, drift in zip(
        wording.numbered(chart.drifts), chart.drifts[: detail.releases], strict=False
    ):
        rows += [[name]] * (len(chart.drifts) > 1) + tables.positions(
            drift, chart.display, detail.every
        )
    split = (len(rows) + 1) // 2
    split -= len(rows[split - 1]) == 1
    first, second = rows[:split], rows[split:]
    if second and len(second[0]) > 1:
        second = [row for row in first if len(row) == 1][-1:] + second
    halves = sheet.halves()
    for half, own in zip(halves, (first, second), strict=True):
        half.table(tables.position_headings(chart.display), own)
    sheet.y = max(half.y for half in halves)
