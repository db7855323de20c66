"""The timeline's bar, and the strip of wind below it."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QAbstractSlider, QSizePolicy, QWidget

from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR, tick
from hfr_desk.core.wind import in_unit
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.map.wind import draw_vane

_FORECAST_WIDTH = 0.33
_MARGIN = 10
_Ticks = list[tuple[QRectF, str]]


class Track(QAbstractSlider):
    """Observed steps are solid and forecast steps hatched. A break in the data is a slit."""

    chosen = Signal(float)
    """The time that was clicked. The slider's value counts the timeline's stops."""

    def __init__(self, currents: Currents) -> None:
        super().__init__()
        self._currents = currents
        self._ticks: tuple[object, _Ticks] = None, []
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().height() + 14)
        self.setMinimumWidth(200)
        self.setToolTip("Click or drag to choose the time shown (UTC). Ctrl+G types one")
        self.setAccessibleName("Timeline")

    def places(self) -> Floats:
        """The x of each step. The forecast keeps its room however long the record grows."""
        past, count = len(self._currents.observed), len(self._currents.steps)
        knots = [(0, 0.0)] * (past > 1) + [
            (past - 1, 1 - _FORECAST_WIDTH),
            (max(count - 1, past), 1.0),
        ]
        return _MARGIN + (self.width() - 2 * _MARGIN) * np.interp(
            range(count), *np.transpose(knots)
        )

    def place(self, times: Floats | float) -> Floats:
        """The x of any time."""
        return np.asarray(np.interp(times, self._currents.steps, self.places()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._currents.observed:
            apart = np.abs(self.place(np.array(self._currents.stops)) - event.position().x())
            self.chosen.emit(self._currents.stops[int(apart.argmin())])

    def paintEvent(self, event: QPaintEvent) -> None:
        steps, past = self._currents.steps, len(self._currents.observed)
        if not past:
            return
        x, height = self.places().tolist(), self.fontMetrics().height() + 2
        colours = theme.colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            observed = QRectF(_MARGIN, 7, x[past - 1] - _MARGIN, height)
            ahead = QRectF(observed.right(), 7, self.width() - _MARGIN - observed.right(), height)
            painter.fillRect(observed, QColor(colours.tones["chosen"][0]))
            painter.fillRect(
                ahead, QColor(colours.tones["caution" if len(steps) > past else "info"][0])
            )
            hatch = QBrush(theme.faded(colours.forecast, 110), Qt.BrushStyle.BDiagPattern)
            painter.fillRect(ahead, hatch)
            gaps = np.diff(steps[:past])
            for step in np.flatnonzero(gaps > max(1.9 * np.median(gaps), HOUR)) if past > 1 else ():
                painter.fillRect(
                    QRectF((x[step] + x[step + 1]) / 2 - 1, 7, 2, height),
                    QColor(colours.base),
                )
            painter.setPen(QColor(colours.tones["chosen"][1]))
            painter.drawText(observed, Qt.AlignmentFlag.AlignCenter, "Observed")
            painter.setPen(QColor(colours.ink))
            text = "Forecast" if len(steps) > past else "No forecast yet"
            painter.drawText(ahead, Qt.AlignmentFlag.AlignCenter, text)
            self._draw_ticks(painter, steps, x, observed.bottom())
            self._draw_now(painter, ahead)
            here = float(self.place(self._currents.time))
            painter.setPen(QPen(QColor(colours.ink), 4 if self.hasFocus() else 2))
            painter.drawLine(QPointF(here, 3), QPointF(here, observed.bottom() + 3))
            painter.setBrush(QColor(colours.ink))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawPolygon(
                QPolygonF([QPointF(here - 7, 0), QPointF(here + 7, 0), QPointF(here, 9)])
            )

    def _draw_now(self, painter: QPainter, bar: QRectF) -> None:
        now, colours = self._currents.now, theme.colours()
        if now is not None and now <= self._currents.steps[-1]:
            x, width = float(self.place(now)), self.fontMetrics().horizontalAdvance("Now") + 8
            flag = QRectF(min(x, bar.right() - width), bar.top(), width, bar.height())
            painter.fillRect(flag, QColor(colours.base))
            painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, "Now")
            painter.fillRect(
                QRectF(x - 1, bar.top() - 4, 2, bar.height() + 8), QColor(colours.alarm)
            )

    def _draw_ticks(
        self, painter: QPainter, steps: list[float], x: list[float], top: float
    ) -> None:
        if self._ticks[0] != (steps, x):
            self._ticks = (steps, x), self._choose_ticks(steps, x, top)
        for box, text in self._ticks[1]:
            painter.drawLine(QPointF(box.center().x(), top), QPointF(box.center().x(), top + 4))
            painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, text)

    def _choose_ticks(self, steps: list[float], x: list[float], top: float) -> _Ticks:
        """The roundest times first, and then whatever else has room."""
        taken: _Ticks = []
        hours, past = np.divmod(np.rint(steps).astype(int), int(HOUR))
        for step in np.lexsort((-np.gcd(hours, 24), past // 60))[:200]:
            if any(other.left() < x[step] < other.right() for other, _ in taken):
                continue
            text = tick(steps[step])
            width = self.fontMetrics().horizontalAdvance(text) + 22
            box = QRectF(x[step] - width / 2, top + 4, width, self.height() - top - 4)
            inside = -11 <= box.left() <= self.width() - width + 11
            if inside and not any(box.intersects(other) for other, _ in taken):
                taken.append((box, text))
        return taken


class WindStrip(QWidget):
    """An arrow and a speed wherever there is room. Times with no wind are hatched."""

    def __init__(self, track: Track) -> None:
        super().__init__()
        self._track = track
        self.velocity: Floats = np.empty((0, 2))
        """At each of the track's steps; NaN where it is not known."""
        self.unit = "m/s"
        self.setFixedHeight(self.fontMetrics().height() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        x, colours = self._track.places(), theme.colours()
        if not len(x) or len(x) != len(self.velocity):
            return
        edges = np.concatenate([[_MARGIN], (x[1:] + x[:-1]) / 2, [self.width() - _MARGIN]])
        known = np.isfinite(self.velocity[:, 0])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for run in np.split(np.arange(len(x)), np.flatnonzero(np.diff(known)) + 1):
                left, right = edges[run[0]], edges[run[-1] + 1]
                box = QRectF(left, 0, right - left, self.height())
                if known[run[0]]:
                    painter.fillRect(box, QColor(colours.tones["info"][0]))
                    self._draw_known(painter, box, x[run], self.velocity[run])
                else:
                    hatch = QBrush(theme.faded(colours.muted, 70), Qt.BrushStyle.FDiagPattern)
                    painter.fillRect(box, hatch)
                    if box.width() > self.fontMetrics().horizontalAdvance(" Not known "):
                        painter.setPen(QColor(colours.ink))
                        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, "Not known")

    def _draw_known(self, painter: QPainter, box: QRectF, x: Floats, velocity: Floats) -> None:
        side, colours = box.height() - 5, theme.colours()
        width = side + self.fontMetrics().horizontalAdvance("88") + 4
        free = box.left()
        for place, each in zip(x.tolist(), velocity, strict=True):
            left = place - width / 2
            if left >= free and left + width <= box.right() + 4:
                free = left + width + 6
                draw_vane(painter, QRectF(left, 2.5, side, side), each, colours.wind)
                painter.setPen(QColor(colours.ink))
                painter.drawText(
                    QRectF(left + side + 3, 0, width, box.height()),
                    Qt.AlignmentFlag.AlignVCenter,
                    f"{in_unit(math.hypot(*each), self.unit):.0f}",
                )
