"""A map's frame on paper: fitting degrees to a box, the border, and the locator."""

import numpy as np
import shapely
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.map.land import draw_land
from hfr_desk.gui.map.layer import Canvas, outline, pen
from hfr_desk.gui.map.legend import round_up
from hfr_desk.gui.map.towns import draw_towns
from hfr_desk.gui.map.view import degree_labels, minute_labels
from hfr_desk.gui.theme import DAY

COVERAGE_EDGE = DAY.muted, 1, Qt.PenStyle.DashDotLine
RADAR = ((0, -5), (4.5, 3.5), (-4.5, 3.5))
_FINENESS = 2.0
_MINUTES = 0.5, 1, 2, 5, 10, 15, 30


def open_canvas(painter: QPainter, box: QRectF, bounds: Bounds, chart: Chart) -> Canvas:
    """A white map of these bounds. It is clipped to the box until the painter is restored."""
    west, south, east, north = bounds
    per_lon, per_lat = metres_per_degree((south + north) / 2)
    scale = min(box.width() / ((east - west) * per_lon), box.height() / ((north - south) * per_lat))
    transform = QTransform.fromTranslate(box.center().x(), box.center().y())
    transform.scale(scale * per_lon, -scale * per_lat)
    transform.translate(-(west + east) / 2, -(south + north) / 2)
    painter.fillRect(box, QColor("white"))
    painter.setClipRect(box)
    painter.setTransform(transform)
    canvas = Canvas(painter, transform.inverted()[0].mapRect(box), DAY, chart.display)
    canvas.fineness = _FINENESS
    return canvas


def draw_coverage(canvas: Canvas, chart: Chart) -> None:
    """The water beyond the radars' coverage is grey."""
    if chart.water:
        beyond = outline(shapely.box(*chart.coastline.bounds).difference(chart.water))
        canvas.shape(beyond, Qt.PenStyle.NoPen, QColor(DAY.sea))
        canvas.shape(outline(canvas.simplified(chart.water)), pen(*COVERAGE_EDGE))


def draw_locator(painter: QPainter, box: QRectF, chart: Chart, shown: QRectF) -> None:
    """The coast, the radars and their coverage, with a frame around what the map has `shown`."""
    painter.save()
    canvas = open_canvas(painter, box, chart.region, chart)
    draw_coverage(canvas, chart)
    draw_land(canvas, chart.coastline)
    for _, lon, lat in chart.sites:
        canvas.marker(canvas.near(lon), lat, RADAR, DAY.ink)
    frame = shapely.box(shown.left(), shown.top(), shown.right(), shown.bottom())
    canvas.shape(outline(frame), pen(DAY.drift, 1.5))
    canvas.taken.append(canvas.transform.mapRect(shown))
    draw_towns(canvas)
    painter.restore()
    _draw_border(painter, box)


def _draw_border(painter: QPainter, box: QRectF) -> None:
    painter.setPen(pen("black", 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)


def draw_frame(canvas: Canvas) -> None:
    """A border, with degrees along its foot and up its left side."""
    painter, box, shown = canvas.painter, canvas.box, canvas.shown
    _draw_border(painter, box)
    height = painter.fontMetrics().height()
    for letters, low, high, pixels in (
        ("EW", shown.left(), shown.right(), box.width()),
        ("NS", shown.top(), shown.bottom(), box.height()),
    ):
        step = round_up((high - low) * 70 / pixels, (1, 2, 5, 10))
        labels, least = degree_labels, 60 * (high - low) * 70 / pixels
        if canvas.display.angle_unit != "degrees" and least <= _MINUTES[-1]:
            labels, step = minute_labels, min(each for each in _MINUTES if each >= least) / 60
        rim = (high - low) * 22 / pixels
        values = (step * np.arange(np.ceil((low + rim) / step), (high - rim) / step)).tolist()
        for value, text in zip(values, labels(values, step, letters), strict=True):
            x, y = canvas.pixels(value, value)[0]
            painter.save()
            if letters == "EW":
                painter.translate(x, box.bottom())
                reach, top = 3, 3
            else:
                painter.translate(box.left(), y)
                painter.rotate(-90)
                reach, top = -3, -3 - height
            painter.drawLine(0, 0, 0, reach)
            painter.drawText(QRectF(-50, top, 100, height), Qt.AlignmentFlag.AlignCenter, text)
            painter.restore()
