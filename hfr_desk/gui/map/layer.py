"""The base of the map's layers, which draw in pixels so that lines and arrows keep their size."""

from typing import Any

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.gui import theme


class Canvas:
    """A painter in pixels, and the way to them from degrees."""

    def __init__(self, painter: QPainter, shown: QRectF, colours: theme.Palette) -> None:
        self.colours = colours
        self.painter, self.shown, self.transform = painter, shown, painter.transform()
        self._scale = np.array([self.transform.m11(), self.transform.m22()])
        self._shift = np.array([self.transform.dx(), self.transform.dy()])
        painter.setTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @property
    def pixels_per_degree(self) -> float:
        return abs(self._scale[1])

    def pixels(self, lon: Any, lat: Any) -> Floats:
        return np.column_stack([lon, lat]) * self._scale + self._shift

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

    def arrows(self, middles: Floats, vectors: Floats, line: QPen) -> None:
        """Arrows about these pixels, with (east, north) lengths in pixels."""
        middle, arrow = middles @ np.array([1, 1j]), vectors @ np.array([1, -1j])
        tip, length = middle + arrow / 2, np.maximum(np.abs(arrow), 1e-6)
        barb = -arrow / length * np.minimum(5.0, 0.5 * length + 1)
        ends = [tip - arrow, tip, tip, tip + barb * np.exp(0.45j), tip, tip + barb * np.exp(-0.45j)]
        points = np.column_stack(ends).ravel()
        self.painter.setPen(line)
        self.painter.drawLines([QPointF(point.real, point.imag) for point in points.tolist()])

    def dots(self, pixels: Floats, colour: QColor | str, size: float) -> None:
        self.painter.setPen(pen(colour, size))
        self.painter.drawPointsNp(*np.ascontiguousarray(pixels.T, float))

    def marker(self, lon: float, lat: float, corners: list[tuple[int, int]], colour: str) -> None:
        x, y = self.pixels(lon, lat)[0]
        self.painter.setPen(pen(self.colours.base, 1.5))
        self.painter.setBrush(QColor(colour))
        self.painter.drawPolygon(QPolygonF([QPointF(x + dx, y + dy) for dx, dy in corners]))

    def text(self, lon: float, lat: float, text: str, colour: str = "", side: int = 1) -> None:
        """A label on the right of a place, or with a `side` of -1 on its left."""
        x, y = self.pixels(lon, lat)[0]
        box = QRectF(self.painter.fontMetrics().boundingRect(text)).adjusted(-4, -1, 4, 1)
        box.moveCenter(QPointF(x + side * (box.width() / 2 + 9), y))
        self.painter.fillRect(box, theme.faded(self.colours.base, 215))
        self.painter.setPen(QColor(colour or self.colours.ink))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class Layer(pg.GraphicsObject):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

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
            self.draw(Canvas(painter, self.boundingRect().normalized(), theme.colours()))
        finally:
            painter.restore()


def pen(
    colour: QColor | str, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def outline(geometry: shapely.Geometry) -> QPainterPath:
    """Polygons as a path in degrees."""
    rings = shapely.get_rings(shapely.get_parts(geometry))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    if not len(points):
        return QPainterPath()
    return pg.arrayToQPath(*points.T, connect=np.append(ring[1:] == ring[:-1], False))
