"""The briefing's map as a picture, with what a reader must know written around it."""

import math

from PySide6.QtCore import QBuffer, QIODevice, QRectF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPainter

from hfr_desk.formats.drift.wording import account
from hfr_desk.formats.writing.account import verdict_attributes
from hfr_desk.gui.briefing import drawing, wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.masthead import masthead
from hfr_desk.gui.briefing.sheet import Sheet

_WIDTH, _MAP_HEIGHT, _MARGIN = 1000, 620, 16
_SIZE = 12
_FINENESS = 2


def as_png(chart: Chart) -> bytes:
    scrap = QImage(1, 1, QImage.Format.Format_RGB32)
    with QPainter(scrap) as painter:
        height = math.ceil(_compose(painter, chart, trial=True))
    image = QImage(_FINENESS * _WIDTH, _FINENESS * height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_FINENESS)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _compose(painter, chart, trial=False)
    image.setText("Title", wording.title(chart.drifts, chart.bulletin))
    image.setText("Software", chart.drifts[0].notes.get("software", "HFR Desk"))
    image.setText("Description", account(chart.drifts, chart.bulletin))
    image.setText("Trust", verdict_attributes(*chart.drifts)["trust"])
    for number, drift in enumerate(chart.drifts, 1):
        image.setText(f"Release {number}", wording.record(drift))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def _compose(painter: QPainter, chart: Chart, trial: bool) -> float:
    """Returns the height."""
    sheet = Sheet(painter, _MARGIN, _WIDTH - 2 * _MARGIN, _MARGIN, _SIZE, trial)
    for block in masthead(chart):
        block(sheet)
    if not trial:
        box = QRectF(sheet.left, sheet.y, sheet.width, _MAP_HEIGHT)
        drawing.draw_map(painter, box, chart, _SIZE, marked=False)
    sheet.y += _MAP_HEIGHT + 6
    sheet.facts(wording.facts(chart.drifts))
    sheet.y += 4
    sheet.text(wording.method(chart.drifts), -2)
    return sheet.y + _MARGIN
