"""The timeline: observed time, then forecast time, with play and step."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import (
    QAbstractSlider,
    QHBoxLayout,
    QSizePolicy,
    QStyle,
    QToolButton,
    QWidget,
)

from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR, duration, stamp, tick, to_datetime
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.widgets import hinted, label

_FRAME_MS = 350
_FORECAST_WIDTH = 0.33
_MARGIN = 10
_Icon = QStyle.StandardPixmap


class Track(QAbstractSlider):
    """Observed steps are solid and forecast steps hatched. A break in the data is a slit."""

    def __init__(self, currents: Currents) -> None:
        super().__init__()
        self._currents = currents
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().height() + 14)
        self.setMinimumWidth(200)
        self.setToolTip("Click or drag to choose a time (UTC)")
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

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._currents.observed:
            self.setValue(int(np.abs(self.places() - event.position().x()).argmin()))

    def paintEvent(self, event: QPaintEvent) -> None:
        steps, past = self._currents.steps, len(self._currents.observed)
        if not past:
            return
        x, height = self.places().tolist(), self.fontMetrics().height() + 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            observed = QRectF(_MARGIN, 7, x[past - 1] - _MARGIN, height)
            ahead = QRectF(observed.right(), 7, self.width() - _MARGIN - observed.right(), height)
            painter.fillRect(observed, QColor(theme.colours().observed))
            painter.fillRect(
                ahead, QColor(theme.colours().tones["caution" if len(steps) > past else "info"][0])
            )
            hatch = QBrush(theme.faded(theme.colours().forecast, 110), Qt.BrushStyle.BDiagPattern)
            painter.fillRect(ahead, hatch)
            gaps = np.diff(steps[:past])
            for step in np.flatnonzero(gaps > max(1.9 * np.median(gaps), HOUR)) if past > 1 else ():
                painter.fillRect(
                    QRectF((x[step] + x[step + 1]) / 2 - 1, 7, 2, height),
                    QColor(theme.colours().base),
                )
            painter.setPen(QColor(theme.colours().base))
            painter.drawText(observed, Qt.AlignmentFlag.AlignCenter, "Observed")
            painter.setPen(QColor(theme.colours().ink))
            text = "Forecast" if len(steps) > past else "No forecast yet"
            painter.drawText(ahead, Qt.AlignmentFlag.AlignCenter, text)
            self._draw_ticks(painter, steps, x, observed.bottom())
            here = x[min(self.value(), len(x) - 1)]
            painter.setPen(QPen(QColor(theme.colours().ink), 4 if self.hasFocus() else 2))
            painter.drawLine(QPointF(here, 3), QPointF(here, observed.bottom() + 3))
            painter.setBrush(QColor(theme.colours().ink))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawPolygon(
                QPolygonF([QPointF(here - 7, 0), QPointF(here + 7, 0), QPointF(here, 9)])
            )

    def _draw_ticks(
        self, painter: QPainter, steps: list[float], x: list[float], top: float
    ) -> None:
        """Label the roundest times first, and then whatever else has room."""
        taken: list[QRectF] = []
        moments = [to_datetime(step) for step in steps]
        order = sorted(
            range(len(steps)), key=lambda i: (moments[i].minute, -np.gcd(moments[i].hour, 24))
        )
        for step in order[:200]:
            text = tick(steps[step])
            width = self.fontMetrics().horizontalAdvance(text) + 22
            box = QRectF(x[step] - width / 2, top + 4, width, self.height() - top - 4)
            if -11 <= box.left() <= self.width() - width + 11 and not any(
                map(box.intersects, taken)
            ):
                taken.append(box)
                painter.drawLine(QPointF(x[step], top), QPointF(x[step], top + 4))
                painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, text)


class Timeline(QWidget):
    def __init__(self, currents: Currents) -> None:
        super().__init__()
        self._currents = currents
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self.back = self._button(_Icon.SP_MediaSeekBackward, "One step back (Ctrl+Left)")
        self.play = self._button(_Icon.SP_MediaPlay, "Play or pause (Ctrl+Space)")
        self.forward = self._button(_Icon.SP_MediaSeekForward, "One step on (Ctrl+Right)")
        self.track, self.clock = Track(currents), label(wrap=False, bold=True)
        self.clock.setMinimumWidth(
            self.clock.fontMetrics().horizontalAdvance("8888-88-88 88:88 UTC ")
        )
        self.play.setCheckable(True)
        self.play.toggled.connect(self._toggled)
        self.back.clicked.connect(lambda: self.step(-1))
        self.forward.clicked.connect(lambda: self.step(1))
        self.track.valueChanged.connect(self._slid)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        for part in (self.back, self.play, self.forward, self.track, self.clock):
            layout.addWidget(part)
        currents.steps_changed.connect(self._refresh)
        currents.time_changed.connect(self._refresh)
        theme.follow(self._refresh)

    def step(self, count: int) -> None:
        self.track.setValue(self.track.value() + count)

    def _button(self, icon: QStyle.StandardPixmap, hint: str) -> QToolButton:
        result = hinted(QToolButton(), hint)
        result.setIcon(self.style().standardIcon(icon))
        result.setMinimumSize(32, 32)
        return result

    def _slid(self, index: int) -> None:
        self._currents.go_to(self._currents.steps[index])

    def _toggled(self, playing: bool) -> None:
        self.play.setIcon(
            self.style().standardIcon(_Icon.SP_MediaPause if playing else _Icon.SP_MediaPlay)
        )
        if not playing:
            self._timer.stop()
            return
        if self.track.value() == self.track.maximum():
            self.track.setValue(
                len(self._currents.observed) - 1 if self._currents.in_forecast else 0
            )
        self._timer.start()

    def _advance(self) -> None:
        if self._currents.settled:
            self.step(1)
            self.play.setChecked(self.track.value() < self.track.maximum())

    def _refresh(self) -> None:
        currents, steps = self._currents, self._currents.steps
        self.setEnabled(bool(steps))
        self.track.blockSignals(True)
        self.track.setRange(0, max(len(steps) - 1, 0))
        self.track.setValue(int(np.searchsorted(steps, currents.time)))
        self.track.blockSignals(False)
        self.track.update()
        kind, colour = "Observed", theme.colours().observed
        if currents.in_forecast:
            kind, colour = (
                f"Forecast +{duration(currents.time - currents.observed[-1])}",
                theme.colours().forecast,
            )
        self.clock.setText(f"{stamp(currents.time)}\n{kind}" if steps else "")
        self.clock.setStyleSheet(f"color: {colour}")
