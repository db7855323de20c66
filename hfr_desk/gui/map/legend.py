"""The legend and the scale bar: as functions of a painter, and as widgets over the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from hfr_desk.core.display import Display
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Corners, pen, polygon

_PAD = 7
_SWATCH = 22
_Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class Sample:
    """How something looks: a line; or with corners, a shape; or with a fill alone, an area."""

    line: QPen | None = None
    fill: QColor | None = None
    corners: Corners = ()


Entry = tuple[QBrush | Sample, str]


@dataclass(frozen=True)
class Scale:
    title: str
    colours: pg.ColorMap
    top: float
    bottom: float = 0.0
    ends: tuple[str, str] = ("", "")
    """What the bottom and the top mean, in a word each."""


def round_up(value: float, steps: Sequence[float] = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


def legend_size(metrics: QFontMetrics, scale: Scale | None, entries: Sequence[Entry]) -> QSize:
    widths = [metrics.horizontalAdvance(text) + _SWATCH + 8 for _, text in entries]
    widths += [140, metrics.horizontalAdvance(scale.title) if scale else 0]
    lines = len(entries) + (3 + any(scale.ends) if scale else 0)
    widths.append(metrics.horizontalAdvance("    ".join(scale.ends)) if scale else 0)
    return QSize(max(widths) + 2 * _PAD, metrics.height() * lines + 2 * _PAD)


def draw_legend(
    painter: QPainter, box: QRectF, scale: Scale | None, entries: Sequence[Entry], ink: str
) -> None:
    height = painter.fontMetrics().height()
    line = QRectF(box.left() + _PAD, box.top() + _PAD, box.width() - 2 * _PAD, height)
    painter.setPen(QColor(ink))
    if scale:
        painter.drawText(line, _Align.AlignLeft, scale.title)
        bar = line.translated(0, height).adjusted(0, 2, 0, -2)
        painter.setBrush(QBrush(scale.colours.getGradient(bar.topLeft(), bar.topRight())))
        painter.drawRect(bar)
        line.translate(0, 2 * height)
        for side, share in (
            (_Align.AlignLeft, 0),
            (_Align.AlignHCenter, 0.5),
            (_Align.AlignRight, 1),
        ):
            painter.drawText(line, side, f"{scale.bottom + share * (scale.top - scale.bottom):g}")
        line.translate(0, height)
        if any(scale.ends):
            painter.drawText(line, _Align.AlignLeft, scale.ends[0])
            painter.drawText(line, _Align.AlignRight, scale.ends[1])
            line.translate(0, height)
    for sample, text in entries:
        _draw_sample(painter, QRectF(line.left(), line.top() + 2, _SWATCH, height - 4), sample)
        painter.drawText(line.adjusted(_SWATCH + 6, 0, 0, 0), _Align.AlignLeft, text)
        line.translate(0, height)


def _draw_sample(painter: QPainter, box: QRectF, sample: QBrush | Sample) -> None:
    painter.save()
    painter.setRenderHints(
        QPainter.RenderHint.Antialiasing | QPainter.RenderHint.NonCosmeticBrushPatterns
    )
    if isinstance(sample, QBrush):
        painter.fillRect(box, sample)
    else:
        painter.setPen(Qt.PenStyle.NoPen if sample.line is None else sample.line)
        painter.setBrush(Qt.BrushStyle.NoBrush if sample.fill is None else sample.fill)
        if sample.corners:
            painter.drawPolygon(polygon(sample.corners, box.center()))
        elif sample.fill is not None:
            painter.drawRect(box)
        else:
            middle = box.center().y()
            painter.drawLine(QPointF(box.left() + 2, middle), QPointF(box.right() - 2, middle))
    painter.restore()


@dataclass(frozen=True)
class Ruler:
    """A round distance of some 70 to 175 pixels, in the operator's unit."""

    metres: float = 0.0
    pixels: float = 0.0
    text: str = ""

    @classmethod
    def at(cls, metres_per_pixel: float, display: Display) -> "Ruler":
        name, size = display.length_unit
        if not display.nautical and 70 * metres_per_pixel <= 500:
            name, size = "m", 1.0
        count = round_up(70 * metres_per_pixel / size, (1, 2, 5, 10))
        return cls(count * size, count * size / metres_per_pixel, f"{count:g} {name}")

    def size(self, metrics: QFontMetrics) -> QSize:
        return QSize(round(self.pixels) + 2 * _PAD, metrics.height() + 12)

    def draw(self, painter: QPainter, box: QRectF, ink: str) -> None:
        left, right, y = box.left() + _PAD, box.right() - _PAD, box.bottom() - 5
        painter.setPen(pen(ink, 2))
        painter.drawText(box.adjusted(0, 2, 0, 0), _Align.AlignHCenter, self.text)
        corners = ((left, y - 5), (left, y), (right, y), (right, y - 5))
        painter.drawPolyline([QPointF(*corner) for corner in corners])


class _Overlay(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def painter(self) -> QPainter:
        painter = QPainter(self)
        painter.fillRect(self.rect(), theme.faded(theme.colours().base, 220))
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
        self.setVisible(bool(scale or entries))
        if (size := legend_size(self.fontMetrics(), scale, entries)) != self.size():
            self.resize(size)
            self.resized.emit()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with self.painter() as painter:
            draw_legend(painter, QRectF(self.rect()), self.scale, self.entries, theme.colours().ink)


class ScaleBar(_Overlay):
    ruler = Ruler()

    def set_scale(self, metres_per_pixel: float, display: Display) -> None:
        self.ruler = Ruler.at(metres_per_pixel, display)
        self.resize(self.ruler.size(self.fontMetrics()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with self.painter() as painter:
            self.ruler.draw(painter, QRectF(self.rect()), theme.colours().ink)
