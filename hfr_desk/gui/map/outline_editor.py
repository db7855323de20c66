"""Drawing or changing a polygon on the map."""

from collections.abc import Callable, Sequence

import pyqtgraph as pg
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from hfr_desk.deployment.settings import Ring
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.widgets import Notice, button, row

_DRAW = "Click its corners on the map, in order. Corners can be dragged."
_EDIT = "Drag its corners, or click an edge for a new one. It may run over land."


class Outlines(Layer):
    """The areas that the operator has excluded."""

    def __init__(self) -> None:
        super().__init__()
        self.rings: Sequence[Ring] = ()

    def draw(self, canvas: Canvas) -> None:
        for ring in self.rings:
            line = pen(theme.colours().alarm, 1.5, Qt.PenStyle.DashLine)
            canvas.shape(
                outline(shapely.Polygon(ring)), line, theme.faded(theme.colours().alarm, 25)
            )
            canvas.text(*ring[0], "Excluded", theme.colours().alarm)


class OutlineEditor(QWidget):
    """A bar of instructions and buttons, shown while an outline is being worked on."""

    def __init__(self, view: MapView) -> None:
        super().__init__()
        self._view, self._shape = view, None
        self._accept: Callable[[Ring], None] | None = None
        self._subject, self._drawing = "", False
        self.notice = Notice()
        self.apply = button("Apply", "Use this outline", self._apply)
        self.afresh = button(
            "Start afresh", "Clear the outline and click new corners", self._afresh
        )
        layout = row(
            self.notice, self.afresh, self.apply, button("Cancel", "Change nothing", self.end)
        )
        layout.setStretch(0, 1)
        layout.setContentsMargins(4, 0, 4, 0)
        self.setLayout(layout)
        self.hide()

    @property
    def active(self) -> bool:
        return self._accept is not None

    @property
    def corners(self) -> Ring:
        shape: pg.PolyLineROI | None = self._shape
        points = [shape.mapToParent(p) for _, p in shape.getLocalHandlePositions()] if shape else []
        return tuple((round(point.x(), 5), round(point.y(), 5)) for point in points)

    def begin(self, subject: str, corners: Ring, accept: Callable[[Ring], None]) -> None:
        self._subject, self._accept, self._drawing = subject, accept, not corners
        self._show(corners)
        self.show()

    def click(self, lon: float, lat: float) -> None:
        if self._drawing:
            self._show((*self.corners, (lon, lat)))

    def end(self) -> None:
        self._accept = None
        self._show(())
        self.hide()

    def _afresh(self) -> None:
        self._drawing = True
        self._show(())

    def _show(self, corners: Ring) -> None:
        self.notice.say(f"{self._subject}: {_DRAW if self._drawing else _EDIT}", "info")
        self.apply.setEnabled(len(corners) >= 3)
        if self._shape is not None:
            self._view.box.removeItem(self._shape)
        self._shape = None
        if corners:
            line = pg.mkPen(theme.colours().drift, width=2)
            shape = pg.PolyLineROI(
                corners,
                closed=len(corners) > 2,
                movable=False,
                rotatable=False,
                resizable=True,
                pen=line,
                handlePen=line,
                hoverPen=line,
                handleHoverPen=pg.mkPen(theme.colours().ink, width=3),
            )
            self._shape = self._view.add(shape, 60)

    def _apply(self) -> None:
        corners, accept = self.corners, self._accept
        if len(corners) < 3 or not shapely.Polygon(corners).is_valid:
            self.notice.say(f"{self._subject}: the outline crosses itself. Move a corner.")
        elif accept:
            self.end()
            accept(corners)
