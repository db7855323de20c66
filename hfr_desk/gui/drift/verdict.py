"""The verdict as a mark whose shape, sign and word each tell it, without its colour."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

from hfr_desk.core.cautions import Trust
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import pen

MEANINGS = {
    Trust.GOOD: "No check found a reason to doubt this forecast.",
    Trust.CAUTION: "Use this forecast with more doubt than usual.",
    Trust.UNRELIABLE: "Do not act on this forecast until you have fixed the cause.",
}
_TURNS = [math.pi / 8 * step for step in range(1, 16, 2)]
_OUTLINES = {
    Trust.CAUTION: [(0, -1), (1.08, 0.9), (-1.08, 0.9)],
    Trust.UNRELIABLE: [(1.08 * math.cos(turn), 1.08 * math.sin(turn)) for turn in _TURNS],
}
_SIGNS: dict[Trust, list[list[tuple[float, float]]]] = {
    Trust.GOOD: [[(-0.48, 0.02), (-0.14, 0.38), (0.48, -0.36)]],
    Trust.CAUTION: [[(0, -0.34), (0, 0.2)], [(0, 0.6), (0, 0.61)]],
    Trust.UNRELIABLE: [[(-0.4, -0.4), (0.4, 0.4)], [(-0.4, 0.4), (0.4, -0.4)]],
}
_SIDE = 44
"""Pixels, about 11 mm on a laptop."""


def ink_of(trust: Trust, colours: theme.Palette) -> str:
    return {Trust.GOOD: colours.good, Trust.CAUTION: colours.caution}.get(trust, colours.alarm)


def draw_mark(painter: QPainter, box: QRectF, trust: Trust, colours: theme.Palette) -> None:
    """A tick in a circle, an exclamation mark in a triangle, or a cross in an octagon."""
    middle, radius = box.center(), min(box.width(), box.height()) / 2

    def placed(points: list[tuple[float, float]]) -> QPolygonF:
        return QPolygonF([middle + QPointF(radius * x, radius * y) for x, y in points])

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink_of(trust, colours)))
    if trust in _OUTLINES:
        painter.drawPolygon(placed(_OUTLINES[trust]))
    else:
        painter.drawEllipse(middle, radius, radius)
    painter.setPen(pen(colours.base, radius / 4))
    for stroke in _SIGNS[trust]:
        painter.drawPolyline(placed(stroke))
    painter.restore()


def mark_icon(trust: Trust | None) -> QIcon:
    if trust is None:
        return QIcon()
    picture = QPixmap(_SIDE, _SIDE)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        draw_mark(painter, QRectF(picture.rect()).adjusted(2, 2, -2, -2), trust, theme.colours())
    return QIcon(picture)


class VerdictMark(QWidget):
    """The mark with its word below. Hidden while there is no verdict."""

    def __init__(self) -> None:
        super().__init__()
        self.trust: Trust | None = None
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(1.1 * font.pointSizeF())
        self.setFont(font)
        self.hide()

    def text(self) -> str:
        return self.trust.upper() if self.trust else ""

    def show_trust(self, trust: Trust | None) -> None:
        self.trust, metrics = trust, self.fontMetrics()
        width = max(metrics.horizontalAdvance(self.text()), _SIDE) + 8
        self.setFixedSize(width, _SIDE + metrics.height() + 2)
        self.setAccessibleName(f"Verdict: {trust}")
        self.setToolTip(MEANINGS[trust] if trust else "")
        self.setVisible(trust is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.trust:
            with QPainter(self) as painter:
                draw_mark(painter, QRectF(0, 1, self.width(), _SIDE), self.trust, theme.colours())
                painter.setPen(QColor(ink_of(self.trust, theme.colours())))
                below = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
                painter.drawText(self.rect(), below, self.text())
