"""The legend and the scale bar, which float over the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import pen

_PAD = 7
_SWATCH = 22

Entry = tuple[QBrush, str]


@dataclass(frozen=True)
class Scale:
    title: str
    colours: pg.ColorMap
    top: float
    bottom: float = 0.0


def round_up(value: float, steps: Sequence[float] = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


class _Overlay(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def painter(self) -> QPainter:
        painter = QPainter(self)
        painter.fillRect(self.rect(), theme.faded(theme.colours().base, 220))
        painter.setPen(QColor(theme.colours().ink))
        return painter


class Legend(_Overlay):
    resized = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.scale: Scale | None = None
        self.entries: Sequence[Entry] = ()
        self.hide()

    def describe(self, scale: Scale | None, entries: Sequence[Entry] = ()) -> None:
        self.scale, self.entries = scale, entries
        metrics = self.fontMetrics()
        widths = [metrics.horizontalAdvance(text) + _SWATCH + 6 for _, text in entries]
        widths += [140, metrics.horizontalAdvance(scale.title) if scale else 0]
        self.resize(
            max(widths) + 2 * _PAD, metrics.height() * (len(entries) + 3 * bool(scale)) + 2 * _PAD
        )
        self.setVisible(bool(scale or entries))
        self.resized.emit()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        height, align = self.fontMetrics().height(), Qt.AlignmentFlag
        line = QRectF(_PAD, _PAD, self.width() - 2 * _PAD, height)
        with self.painter() as painter:
            if scale := self.scale:
                painter.drawText(line, align.AlignLeft, scale.title)
                bar = line.translated(0, height).adjusted(0, 2, 0, -2)
                painter.setBrush(QBrush(scale.colours.getGradient(bar.topLeft(), bar.topRight())))
                painter.drawRect(bar)
                line.translate(0, 2 * height)
                for side, share in (
                    (align.AlignLeft, 0),
                    (align.AlignHCenter, 0.5),
                    (align.AlignRight, 1),
                ):
                    painter.drawText(
                        line, side, f"{scale.bottom + share * (scale.top - scale.bottom):g}"
                    )
                line.translate(0, height)
            for brush, text in self.entries:
                painter.fillRect(QRectF(line.left(), line.top() + 2, _SWATCH, height - 4), brush)
                painter.drawText(line.adjusted(_SWATCH + 6, 0, 0, 0), align.AlignLeft, text)
                line.translate(0, height)


class ScaleBar(_Overlay):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.metres = 0.0

    def set_scale(self, metres_per_pixel: float) -> None:
        self.metres = round_up(70 * metres_per_pixel, (1, 2, 5, 10))
        self.resize(
            round(self.metres / metres_per_pixel) + 2 * _PAD, self.fontMetrics().height() + 12
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        text = f"{self.metres / 1e3:g} km" if self.metres >= 1e3 else f"{self.metres:g} m"
        left, right, y = _PAD, self.width() - _PAD, self.height() - 5
        with self.painter() as painter:
            painter.drawText(self.rect().adjusted(0, 2, 0, 0), Qt.AlignmentFlag.AlignHCenter, text)
            painter.setPen(pen(theme.colours().ink, 2))
            corners = ((left, y - 5), (left, y), (right, y), (right, y - 5))
            painter.drawPolyline([QPointF(*corner) for corner in corners])
