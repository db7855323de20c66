"""The base of the map's layers, which draw in pixels so that lines and arrows keep their size.

A `Canvas` needs only a painter, so the window and the briefing draw with the same functions.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import wrap
from hfr_desk.gui import theme

Corners = Sequence[tuple[float, float]]
"""A marker's shape, in pixels from its place."""

DIAMOND: Corners = ((0, -7), (7, 0), (0, 7), (-7, 0))
_LONGEST_LABEL = 230
_DEEPEST_PILE = 24


class Canvas:
    """A painter in pixels, and the way to them from degrees."""

    def __init__(
        self,
        painter: QPainter,
        shown: QRectF,
        colours: theme.Palette,
        display: Display | None = None,
    ) -> None:
        """The painter comes with the transform from degrees, and `shown` is in degrees."""
        self.painter, self.shown, self.transform = painter, shown, painter.transform()
        self.colours, self.display = colours, display or Display()
        self.box = self.transform.mapRect(shown)
        self.fineness = painter.device().devicePixelRatioF()
        """The device's dots to one of our pixels."""
        self.taken: list[QRectF] = []
        """Where there are labels already."""
        self._scale = np.array([self.transform.m11(), self.transform.m22()])
        self._shift = np.array([self.transform.dx(), self.transform.dy()])
        painter.setTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @property
    def pixels_per_degree(self) -> float:
        return abs(self._scale[1])

    @property
    def on_paper(self) -> bool:
        return self.painter.paintEngine().type() == QPaintEngine.Type.Pdf

    def near(self, lon: Any) -> Any:
        """The same longitudes, on the view's side of the date line."""
        return wrap(lon, self.shown.center().x())

    def pixels(self, lon: Any, lat: Any) -> Floats:
        (wide, high), (left, top) = self._scale, self._shift
        return np.column_stack([lon * wide + left, lat * high + top])

    def simplified(self, geometry: Any) -> Any:
        """Without the detail that is finer than half a pixel."""
        return shapely.simplify(geometry, 0.5 / self.pixels_per_degree, preserve_topology=False)

    def thinned(self, lon: Floats, lat: Floats, spacing: float) -> Ints:
        """The points in view, at most one to each square of so many pixels."""
        shown = self.shown
        visible = np.flatnonzero(
            (lon > shown.left())
            & (lon < shown.right())
            & (lat > shown.top())
            & (lat < shown.bottom())
        )
        squares = np.floor(np.column_stack([lon, lat])[visible] * self._scale / spacing)
        return visible[np.unique(squares @ np.array([1, 1j]), return_index=True)[1]]

    def shape(
        self, path: QPainterPath, line: QPen | Qt.PenStyle, fill: Any = Qt.BrushStyle.NoBrush
    ) -> None:
        self.painter.setPen(line)
        self.painter.setBrush(fill)
        self.painter.drawPath(self.transform.map(path))

    def haloed(self, path: QPainterPath, line: QPen) -> None:
        """A line that shows on any background."""
        self.shape(path, pen(self.colours.base, line.widthF() + 2.5))
        self.shape(path, line)

    def arrows(self, middles: Floats, vectors: Floats, line: QPen, head: float = 5.0) -> None:
        draw_arrows(self.painter, middles, vectors, line, head)

    def dots(self, pixels: Floats, colour: QColor | str, size: float) -> None:
        self.painter.setPen(pen(colour, size))
        self.painter.drawPointsNp(*np.ascontiguousarray(pixels.T, float))

    def cloud(self, pixels: Floats, colour: QColor, size: float) -> None:
        """Dots by the ten thousand, stamped into a picture, since Qt takes 10 µs to draw each."""
        box, fineness = self.box, self.fineness
        x, y = pixels.T
        inside = (x > box.left()) & (x < box.right()) & (y > box.top()) & (y < box.bottom())
        if not inside.any():
            return
        if self.on_paper:  # A PDF's reader would blur the picture.
            self.dots(np.unique(np.round(pixels[inside] * 2), axis=0) / 2, colour, size)
            return
        side = max(round(size * fineness), 1)
        x, y = (np.rint(each[inside] * fineness - side / 2).astype(np.intp) for each in (x, y))
        left, top = int(x.min()), int(y.min())
        width, height = int(x.max()) - left + side, int(y.max()) - top + side
        offsets = np.arange(side) - (side - 1) / 2
        rows, columns = np.nonzero(np.hypot(offsets, offsets[:, None]) <= side / 2)
        touched = (((y - top) * width + x - left)[:, None] + rows * width + columns).ravel()
        pile, picture = np.zeros((2, height * width), np.uint32)
        np.add.at(pile, touched, np.uint32(1))
        picture[touched] = _piled(colour)[np.minimum(pile[touched], _DEEPEST_PILE)]
        image = QImage(picture.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        target = QRectF(left / fineness, top / fineness, width / fineness, height / fineness)
        self.painter.drawImage(target, image)

    def marker(self, lon: float, lat: float, corners: Corners, colour: str) -> None:
        x, y = self.pixels(lon, lat)[0]
        self.painter.setPen(pen(self.colours.base, 1.5))
        self.painter.setBrush(QColor(colour))
        self.painter.drawPolygon(polygon(corners, QPointF(x, y)))
        self.taken.append(QRectF(x - 6, y - 6, 12, 12))

    def text(self, lon: float, lat: float, text: str, colour: str = "", side: int = 1) -> None:
        """A label on the right of a place, or with a `side` of -1 on its left.

        It goes to another side if it would cover a label or a marker there, or leave the map.
        """
        place, metrics = QPointF(*self.pixels(lon, lat)[0]), self.painter.fontMetrics()
        if not self.box.contains(place):
            return
        text = " ".join(text.split())
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, _LONGEST_LABEL)
        centred = QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height() + 1)
        centred.moveCenter(place)
        across, up = side * (centred.width() / 2 + 9), centred.height() + 2
        shifts = [
            (dx, dy) for dy in up * np.array([0, -1, 1, -2, 2, -3, 3]) for dx in (across, -across)
        ]
        box = self._roomiest(centred.translated(*shift) for shift in shifts)
        self.taken.append(box)
        if abs(box.center().y() - place.y()) > 1:
            self.painter.setPen(pen(colour or self.colours.ink, 0.8))
            edge = box.left() if box.left() > place.x() else box.right()
            self.painter.drawLine(place, QPointF(edge, box.center().y()))
        self.painter.fillRect(box, theme.faded(self.colours.base, 215))
        self.painter.setPen(QColor(colour or self.colours.ink))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def small_text(self, lon: float, lat: float, text: str) -> None:
        """A lesser label beside a place. It is left out if there is no room."""
        place, font = QPointF(*self.pixels(lon, lat)[0]), self.painter.font()
        self.painter.save()
        if font.pixelSize() > 0:
            font.setPixelSize(round(0.85 * font.pixelSize()))
        else:
            font.setPointSizeF(0.85 * font.pointSizeF())
        self.painter.setFont(font)
        metrics = self.painter.fontMetrics()
        centred = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
        centred.moveCenter(place)
        across, up = centred.width() / 2 + 5, centred.height() / 2 + 4
        for shift in ((across, -up), (-across, up), (across, up), (-across, -up)):
            box = centred.translated(*shift)
            if self.box.contains(box) and not any(map(box.intersects, self.taken)):
                self.taken.append(box)
                self.painter.fillRect(box, theme.faded(self.colours.base, 170))
                self.painter.setPen(QColor(self.colours.ink))
                self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
                break
        self.painter.restore()

    def _roomiest(self, boxes: Iterable[QRectF]) -> QRectF:
        tried = []
        for box in boxes:
            clashes = 2 * (not self.box.contains(box)) + sum(map(box.intersects, self.taken))
            if not clashes:
                return box
            tried.append((clashes, box))
        return min(tried, key=lambda each: each[0])[1]


class Layer(pg.GraphicsObject):
    """Something drawn on a `MapView`."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    @property
    def display(self) -> Display:
        return self.getViewWidget().display

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.save()
        try:
            shown = self.boundingRect().normalized()
            canvas = Canvas(painter, shown, theme.colours(), self.display)
            canvas.taken = self.getViewWidget().labels
            self.present(canvas)
        finally:
            painter.restore()

    def present(self, canvas: Canvas) -> None:
        self.draw(canvas)

    def pixels_from(self, lon: float, lat: float, geometries: Any) -> Floats:
        """How far on the screen each geometry is from a place."""
        pixel = np.array(self.getViewBox().viewPixelSize())

        def on_screen(points: Floats) -> Floats:
            return np.column_stack([wrap(points[:, 0] - lon), points[:, 1] - lat]) / pixel

        return shapely.distance(shapely.transform(geometries, on_screen), shapely.Point(0, 0))


def pen(
    colour: QColor | str, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def polygon(corners: Corners, middle: QPointF) -> QPolygonF:
    return QPolygonF([middle + QPointF(*corner) for corner in corners])


def draw_arrows(
    painter: QPainter, middles: Floats, vectors: Floats, line: QPen, head: float = 5.0
) -> None:
    """Arrows about these pixels, with (east, north) lengths in pixels."""
    middle, arrow = middles @ np.array([1, 1j]), vectors @ np.array([1, -1j])
    tip, length = middle + arrow / 2, np.maximum(np.abs(arrow), 1e-6)
    barb = -arrow / length * np.minimum(head, 0.5 * length + 1)
    ends = [tip - arrow, tip, tip, tip + barb * np.exp(0.45j), tip, tip + barb * np.exp(-0.45j)]
    lines = np.column_stack(ends).view(float).reshape(-1, 4)
    line = QPen(line)
    line.setCapStyle(Qt.PenCapStyle.SquareCap)  # Round ends take Qt several times as long.
    painter.setPen(line)
    painter.drawLines(list(map(QLineF, *lines.T.tolist())))


def outline(geometry: shapely.Geometry) -> QPainterPath:
    """Polygons as a path in degrees."""
    return strokes(shapely.get_rings(shapely.get_parts(geometry)))


def strokes(lines: Any) -> QPainterPath:
    """A sequence of lines as a path in degrees."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    if not len(points):
        return QPainterPath()
    return pg.arrayToQPath(*points.T, connect=np.append(line[1:] == line[:-1], False))


def _piled(colour: QColor) -> Ints:
    """The premultiplied pixel that 0, 1, 2... dots of a colour make, one over another."""
    alpha = 1 - (1 - colour.alphaF()) ** np.arange(_DEEPEST_PILE + 1)
    channels = np.outer(alpha, [255, colour.red(), colour.green(), colour.blue()])
    return (channels.astype(np.uint32) << np.array([24, 16, 8, 0], np.uint32)).sum(axis=1)
