"""A map that pans and zooms: north up, with degrees on its axes, a scale bar and a legend."""

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.gui import theme
from hfr_desk.gui.map.land import Land
from hfr_desk.gui.map.legend import Legend, ScaleBar
from hfr_desk.gui.map.pointer import Pointer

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
_ZOOMS = {Qt.Key.Key_Plus: 2 / 3, Qt.Key.Key_Equal: 2 / 3, Qt.Key.Key_Minus: 1.5}
_MINUTES, _TICK_PIXELS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60), 90
_TABBED = Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason


def degree_labels(values: Sequence[float], spacing: float, letters: str) -> list[str]:
    """For ticks so far apart; `letters` is 'EW' or 'NS'."""
    digits = max(0, math.ceil(-math.log10(spacing) - 1e-9))
    return [f"{abs(x):.{digits}f}°{letters[int(x < 0)]}" for x in wrap(np.array(values))]


def minute_labels(values: Sequence[float], spacing: float, letters: str) -> list[str]:
    """As `degree_labels`, in degrees and minutes."""
    digits, labels = int(60 * spacing < 0.99), []
    for x in wrap(np.array(values)):
        whole, minutes = divmod(round(abs(x) * 60, digits), 60)
        labels.append(f"{whole:.0f}°{minutes:0{2 + 2 * digits}.{digits}f}'{letters[int(x < 0)]}")
    return labels


class _Degrees(pg.AxisItem):
    in_minutes = False

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        least = 60 * abs(high - low) * _TICK_PIXELS / max(size, 1)
        minutes = next((each for each in _MINUTES if each >= least), None)
        if self.in_minutes and minutes:
            return [(minutes / 60, 0)]
        return list(super().tickSpacing(low, high, size))

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        labels = minute_labels if self.in_minutes else degree_labels
        return labels(values, spacing, "EW" if self.orientation == "bottom" else "NS")


class MapView(pg.PlotWidget):
    clicked = Signal(float, float)
    pointed = Signal(float, float)
    """Both give the longitude, then the latitude."""
    dragged = Signal(object, float, float)
    """A handle's key, and the longitude and latitude where it was dropped."""
    picked = Signal(object)
    """The key of a handle that was clicked and not moved."""

    def __init__(self) -> None:
        axes = {side: _Degrees(side, maxTickLength=5) for side in ("bottom", "left")}
        super().__init__(axisItems=axes, enableMenu=False)
        for axis in axes.values():
            axis.setStyle(maxTickLevel=0)
        self.box: pg.ViewBox = self.getViewBox()
        self.box.disableAutoRange()
        self.box.setLimits(minYRange=0.002, maxYRange=60)
        self.hideButtons()
        self.display = Display()
        self.labels: list[QRectF] = []
        """Where this paint has put labels so far, so that the layers keep clear of each other."""
        self.land, self.pointer = self.add(Land(), 10), self.add(Pointer(), 90)
        self._held: tuple[Hashable, QPoint] | None = None
        self.setAccessibleName("Map")
        self.setAccessibleDescription(
            "Arrow keys move the map, finely with Shift; + and - zoom; Enter clicks at the middle"
        )
        self.key, self._scale_bar = Legend(self), ScaleBar(self)
        self.framed: Bounds | None = None
        """What the view is fitted to. None once the operator has moved the map."""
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
        self.viewport().update()  # The axes' corner belongs to no item, and keeps what was there.

    def set_display(self, display: Display) -> None:
        if display != self.display:
            self.display = display
            for axis in map(self.getAxis, ("bottom", "left")):
                axis.in_minutes, axis.picture = display.angle_unit != "degrees", None
            self._decorate()
            self.viewport().update()

    def set_handles(self, handles: Mapping[Hashable, tuple[float, float]]) -> None:
        """The markers that can be dragged, each at its longitude and latitude."""
        self.pointer.handles = handles
        if self._held and self._held[0] not in handles:
            self._drop()

    def add(self, item: pg.GraphicsObject, depth: float) -> pg.GraphicsObject:
        item.setZValue(depth)
        self.box.addItem(item, ignoreBounds=True)
        return item

    def frame(self, bounds: Bounds, padding: float = 0.03) -> None:
        """Show this box, and go on fitting it to the widget until the operator moves the map."""
        west, south, east, north = self.framed = bounds
        self.set_placed(True)
        per_lon, per_lat = metres_per_degree((south + north) / 2)
        self.box.setAspectLocked(True, per_lon / per_lat)
        self.box.setRange(xRange=(west, east), yRange=(south, north), padding=padding)
        self._padding = padding

    @property
    def bounds(self) -> Bounds:
        (west, east), (south, north) = self.box.viewRange()
        return west, south, east, north

    def zoom(self, factor: float) -> None:
        self._let_go()
        self.box.scaleBy((factor, factor))

    def pixel(self, lon: float, lat: float) -> QPoint:
        return self.mapFromScene(self.box.mapViewToScene(QPointF(lon, lat)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, shown = event.key(), self.box.viewRect()
        if not self.placed:
            super().keyPressEvent(event)
        elif key in _PANS:
            self._let_go()
            fine = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            step = np.multiply(_PANS[Qt.Key(key)], self.box.viewPixelSize()) * (4 if fine else 40)
            self.box.translateBy(tuple(step))
            self._aim(True)
        elif key in _ZOOMS:
            self.zoom(_ZOOMS[Qt.Key(key)])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # A first Enter only shows where the next will land.
            if self.pointer.aiming and not event.isAutoRepeat() and abs(shown.center().y()) < 89:
                self.clicked.emit(shown.center().x(), shown.center().y())
            self._aim(True)
        elif key == Qt.Key.Key_Escape and self._held:
            self._drop()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._aim(event.reason() in _TABBED)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._aim(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._aim(False)
        key = self.pointer.handle_at(self._place(event))
        if key is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held = key, event.position().toPoint()
        elif not self._held:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = self._place(event)
        if self._held:
            key, start = self._held
            moved = (event.position().toPoint() - start).manhattanLength()
            if self.pointer.carried or moved >= QApplication.startDragDistance() / 2:
                self.pointer.carried = self.pointer.handles[key], place
                self.pointer.update()
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
                self.pointed.emit(place.x(), place.y())
            return
        if event.buttons() or self.pointer.handle_at(place) is None:
            self.viewport().unsetCursor()
        else:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._held:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            key, carried, place = self._held[0], self.pointer.carried, self._place(event)
            self._drop()
            if not carried:
                self.picked.emit(key)
            elif self.box.viewRect().contains(place) and abs(place.y()) < 89:
                self.dragged.emit(key, place.x(), place.y())

    def paintEvent(self, event: QPaintEvent) -> None:
        overlays = self.key, self._scale_bar
        self.labels = [QRectF(each.geometry()) for each in overlays if each.isVisible()]
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.viewport().update()
        # The base class resizes while it is being built.
        if framed := self.__dict__.get("framed"):
            self.frame(framed, self._padding)

    def _place(self, event: QMouseEvent) -> QPointF:
        return self.box.mapSceneToView(self.mapToScene(event.position().toPoint()))

    def _drop(self) -> None:
        self._held = self.pointer.carried = None
        self.pointer.update()
        self.viewport().unsetCursor()

    def _aim(self, aiming: bool) -> None:
        if (aiming := aiming and self.placed) != self.pointer.aiming:
            self.pointer.aiming = aiming
            self.pointer.update()
        if aiming:
            self.pointed.emit(*self.box.viewRect().center().toTuple())

    def _let_go(self) -> None:
        self.framed = None

    def _clicked(self, event: pg.GraphicsScene) -> None:
        inside = self.box.sceneBoundingRect().contains(event.scenePos())
        plain = event.button() == Qt.MouseButton.LeftButton and not event.double()
        if self.placed and inside and plain and not event.isAccepted():
            place = self.box.mapSceneToView(event.scenePos())
            if abs(place.y()) < 89:
                self.clicked.emit(place.x(), place.y())

    def _moved(self, position: QPointF) -> None:
        panning = bool(self.scene().dragButtons)  # The same place stays under the pointer.
        if self.placed and not panning and self.box.sceneBoundingRect().contains(position):
            place = self.box.mapSceneToView(position)
            self.pointed.emit(place.x(), place.y())

    def _decorate(self) -> None:
        inner = self.mapFromScene(self.box.sceneBoundingRect()).boundingRect()
        shown = self.box.viewRect()
        per_lat = metres_per_degree(shown.center().y())[1]
        self._scale_bar.set_scale(shown.height() * per_lat / max(inner.height(), 1), self.display)
        self._scale_bar.move(inner.left() + 8, inner.bottom() - self._scale_bar.height() - 6)
        room = inner.adjusted(6, 6, -6, -6)
        places = [
            QStyle.alignedRect(Qt.LayoutDirection.LeftToRight, corner, self.key.size(), room)
            for corner in _CORNERS
        ]
        if self.framed:  # Only then, so that the legend does not jump about as the map is moved.
            self._corner = int(np.argmin([self._hidden_by(place) for place in places]))
        self.key.move(places[self._corner].topLeft())

    def _hidden_by(self, place: QRect) -> float:
        box = self.box.mapSceneToView(self.mapToScene(place)).boundingRect()
        covered = shapely.box(box.left(), box.top(), box.right(), box.bottom())
        return float(self.subject.intersection(covered).area)
