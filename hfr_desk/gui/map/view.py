"""A map that pans and zooms: north up, with degrees on its axes, a scale bar and a legend."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QStyle

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.gui import theme
from hfr_desk.gui.map.land import Land
from hfr_desk.gui.map.legend import Legend, ScaleBar

_Align = Qt.AlignmentFlag
_CORNERS = (
    _Align.AlignRight | _Align.AlignBottom,
    _Align.AlignRight | _Align.AlignTop,
    _Align.AlignLeft | _Align.AlignTop,
)
_PANS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class _Degrees(pg.AxisItem):
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        digits = max(0, math.ceil(-math.log10(spacing) - 1e-9))
        plus, minus = "EW" if self.orientation == "bottom" else "NS"
        return [f"{abs(x):.{digits}f}°{plus if x >= 0 else minus}" for x in wrap(np.array(values))]


class MapView(pg.PlotWidget):
    clicked = Signal(float, float)
    pointed = Signal(float, float)
    """Both give the longitude, then the latitude."""

    def __init__(self) -> None:
        axes = {side: _Degrees(side, maxTickLength=5) for side in ("bottom", "left")}
        super().__init__(axisItems=axes, enableMenu=False)
        for axis in axes.values():
            axis.setStyle(maxTickLevel=0)
        self.box: pg.ViewBox = self.getViewBox()
        self.box.disableAutoRange()
        self.box.setLimits(minYRange=0.002, maxYRange=60)
        self.hideButtons()
        self.land = self.add(Land(), 10)
        self.key, self._scale_bar = Legend(self), ScaleBar(self)
        self._framed: Bounds | None = None
        self._corner = 0
        self.subject: shapely.Geometry = shapely.Polygon()
        """What the legend should hide the least of."""
        self.scene().sigMouseClicked.connect(self._clicked)
        self.scene().sigMouseMoved.connect(self._moved)
        self.box.sigRangeChangedManually.connect(self._let_go)
        self.box.sigTransformChanged.connect(self._decorate)
        self.key.resized.connect(self._decorate)
        self.set_placed(False)
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self.setBackground(theme.colours().paper)
        self.box.setBackgroundColor(theme.colours().sea)

    def set_placed(self, placed: bool) -> None:
        """Until the map is of somewhere, it shows no degrees or scale and takes no click."""
        self.placed = placed
        for side in ("bottom", "left"):
            self.showAxis(side, placed)
        self._scale_bar.setVisible(placed)

    def add(self, item: pg.GraphicsObject, depth: float) -> pg.GraphicsObject:
        item.setZValue(depth)
        self.box.addItem(item, ignoreBounds=True)
        return item

    def frame(self, bounds: Bounds) -> None:
        """Show this box, and go on fitting it to the widget until the operator moves the map."""
        west, south, east, north = self._framed = bounds
        self.set_placed(True)
        per_lon, per_lat = metres_per_degree((south + north) / 2)
        self.box.setAspectLocked(True, per_lon / per_lat)
        self.box.setRange(xRange=(west, east), yRange=(south, north), padding=0.03)

    def zoom(self, factor: float) -> None:
        self._let_go()
        self.box.scaleBy((factor, factor))

    def pixel(self, lon: float, lat: float) -> QPoint:
        return self.mapFromScene(self.box.mapViewToScene(QPointF(lon, lat)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if pan := _PANS.get(Qt.Key(event.key())):
            self._let_go()
            shown = self.box.viewRect()
            self.box.translateBy((pan[0] * shown.width() / 8, pan[1] * shown.height() / 8))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if framed := self.__dict__.get(
            "_framed"
        ):  # The base class resizes while it is being built.
            self.frame(framed)

    def _let_go(self) -> None:
        self._framed = None

    def _clicked(self, event: pg.GraphicsScene) -> None:
        inside = self.box.sceneBoundingRect().contains(event.scenePos())
        plain = event.button() == Qt.MouseButton.LeftButton and not event.double()
        if self.placed and inside and plain and not event.isAccepted():
            place = self.box.mapSceneToView(event.scenePos())
            if abs(place.y()) < 89:
                self.clicked.emit(place.x(), place.y())

    def _moved(self, position: QPointF) -> None:
        if self.placed and self.box.sceneBoundingRect().contains(position):
            place = self.box.mapSceneToView(position)
            self.pointed.emit(place.x(), place.y())

    def _decorate(self) -> None:
        inner = self.mapFromScene(self.box.sceneBoundingRect()).boundingRect()
        shown = self.box.viewRect()
        per_lat = metres_per_degree(shown.center().y())[1]
        self._scale_bar.set_scale(shown.height() * per_lat / max(inner.height(), 1))
        self._scale_bar.move(inner.left() + 8, inner.bottom() - self._scale_bar.height() - 6)
        room = inner.adjusted(6, 6, -6, -6)
        places = [
            QStyle.alignedRect(Qt.LayoutDirection.LeftToRight, corner, self.key.size(), room)
            for corner in _CORNERS
        ]
        if self._framed:  # Only then, so that the legend does not jump about as the map is moved.
            self._corner = int(np.argmin([self._hidden_by(place) for place in places]))
        self.key.move(places[self._corner].topLeft())

    def _hidden_by(self, place: QRect) -> float:
        box = self.box.mapSceneToView(self.mapToScene(place)).boundingRect()
        covered = shapely.box(box.left(), box.top(), box.right(), box.bottom())
        return float(self.subject.intersection(covered).area)
