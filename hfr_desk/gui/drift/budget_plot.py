"""The oil budget as a stacked plot, which the window and the briefing both draw."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from hfr_desk.core.oil import FATES, OilBudget
from hfr_desk.core.oil_text import final_rows
from hfr_desk.core.times import HOUR, to_datetime
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import pen

_STACK = {
    "ashore": Qt.BrushStyle.NoBrush,
    "afloat": Qt.BrushStyle.NoBrush,
    "left": Qt.BrushStyle.DiagCrossPattern,
    "dispersed": Qt.BrushStyle.BDiagPattern,
    "evaporated": Qt.BrushStyle.NoBrush,
}
"""From the bottom up, each with a hatching that tells it from its neighbours without colour."""
_HOURS = 1, 2, 3, 6, 12, 24, 48
_Align = Qt.AlignmentFlag


class BudgetPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.budget: OilBudget | None = None
        self.setMinimumHeight(7 * self.fontMetrics().height())
        self.setAccessibleName("The oil budget by hour")
        theme.changed.connect(self.update)

    def show_budget(self, budget: OilBudget | None) -> None:
        self.budget = budget
        self.setVisible(budget is not None)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        if self.budget:
            with QPainter(self) as painter:
                draw_budget(painter, QRectF(self.rect()), self.budget, theme.colours())


def draw_budget(painter: QPainter, box: QRectF, budget: OilBudget, colours: theme.Palette) -> None:
    """The key gives the shares at the end. It stands beside a wide plot, and under a narrow one."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    metrics = painter.fontMetrics()
    line, rows = metrics.height(), dict(zip(FATES, final_rows(budget), strict=True))
    texts = {
        fate: f"{title}: {share}" + f", {amount}" * bool(amount)
        for fate in reversed(_STACK)
        for title, share, amount in [rows[fate]]
        if share != "0%" or fate == "ashore"
    }
    key = QRectF(0, 0, max(map(metrics.horizontalAdvance, texts.values())), len(texts) * line)
    key.setWidth(key.width() + 1.5 * line)
    plot = box.adjusted(metrics.horizontalAdvance("100%") + 5, line / 2, -1.3 * line, -1.4 * line)
    if box.width() > 2.6 * key.width():
        key.moveTopRight(QPointF(box.right(), plot.top()))
        plot.setRight(key.left() - 1.5 * line)
    else:
        key.moveBottomLeft(QPointF(plot.left(), box.bottom()))
        plot.setBottom(plot.bottom() - key.height())
    times, below = budget.times, np.full(len(budget.times), plot.bottom())
    x = plot.left() + plot.width() * (times - times[0]) / (times[-1] - times[0])
    for fate in _STACK:
        above = below - plot.height() * budget.share(fate)
        corners = [*zip(x, below, strict=True), *zip(x[::-1], above[::-1], strict=True)]
        _fill(painter, QPolygonF([QPointF(*each) for each in corners]), fate, colours)
        below = above
    for number, (fate, text) in enumerate(texts.items()):
        top = key.top() + number * line
        _fill(painter, QPolygonF(QRectF(key.left(), top + 2, line, line - 4)), fate, colours)
        painter.setPen(QColor(colours.ink))
        painter.drawText(QPointF(key.left() + 1.4 * line, top + metrics.ascent()), text)
    _draw_axes(painter, plot, float(times[0]), float(times[-1]), colours)
    painter.restore()


def _fill(painter: QPainter, shape: QPolygonF, fate: str, colours: theme.Palette) -> None:
    colour = {
        "ashore": QColor(colours.threat[2]),
        "afloat": QColor(colours.ink),
        "left": theme.faded(colours.lost, 90),
        "dispersed": theme.faded(colours.observed, 110),
        "evaporated": theme.faded(colours.threat[0], 90),
    }[fate]
    painter.setPen(pen(colours.muted, 0.6))
    for brush in (QBrush(colour), QBrush(QColor(colours.muted), _STACK[fate])):
        painter.setBrush(brush)
        painter.drawPolygon(shape)


def _draw_axes(
    painter: QPainter, plot: QRectF, start: float, end: float, colours: theme.Palette
) -> None:
    metrics = painter.fontMetrics()
    line, wide = metrics.height(), metrics.horizontalAdvance("00:00") + 10
    painter.setPen(pen(colours.ink, 0.8))
    for share in (0.0, 0.5, 1.0):
        y = plot.bottom() - share * plot.height()
        label = QRectF(plot.left() - 104, y - line / 2, 100, line)
        painter.drawText(label, _Align.AlignRight, f"{share:.0%}")
    painter.drawText(
        QRectF(plot.left() - 104, plot.bottom() + 4, 100, line), _Align.AlignRight, "UTC"
    )
    per_second = plot.width() / (end - start)
    step = HOUR * next((each for each in _HOURS if each * HOUR * per_second >= wide), _HOURS[-1])
    for time in np.arange(np.ceil(start / step) * step, end + 1, step).tolist():
        x, moment = plot.left() + (time - start) * per_second, to_datetime(time)
        painter.drawLine(QPointF(x, plot.bottom()), QPointF(x, plot.bottom() + 3))
        if x - plot.left() > wide / 2 - 4:
            text = f"{moment:%H:%M}" if moment.hour else f"{moment.day} {moment:%b}"
            painter.drawText(
                QRectF(x - 50, plot.bottom() + 4, 100, line), _Align.AlignHCenter, text
            )
