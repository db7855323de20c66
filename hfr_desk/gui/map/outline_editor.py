"""Marking a point, or drawing or changing a line or a polygon, on the map."""

from collections.abc import Callable, Sequence

import pyqtgraph as pg
import shapely
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import drawn
from hfr_desk.deployment.settings import Ring
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.widgets import Notice, button, row

_MARK = "Click it on the map."
_DRAW = "Click its corners in order, then Apply (Ctrl+Enter). Corners can be dragged."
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

    toggled = Signal()

    def __init__(self, view: MapView) -> None:
        super().__init__()
        self._view, self._shape = view, None
        self._accept: Callable[[Ring], None] | None = None
        self._subject, self._drawing, self._least = "", False, 3
        self.notice = Notice()
        self.apply = button("Apply", "Use this outline", self._apply)
        self.apply.setShortcut("Ctrl+Return")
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

    def begin(
        self, subject: str, corners: Ring, accept: Callable[[Ring], None], least: int = 3
    ) -> None:
        """`least` is the fewest corners: 1 for a point, 2 for a line and 3 for a polygon."""
        self._subject, self._accept, self._drawing = subject, accept, not corners
        self._least = least
        for each in (self.apply, self.afresh):
            each.setVisible(least > 1)
        self._show(corners)
        self.show()
        self._view.setFocus()
        self.toggled.emit()

    def click(self, lon: float, lat: float) -> None:
        if self._least == 1 and (accept := self._accept):
            self.end()
            accept(((lon, lat),))
        elif self._drawing:
            self._show((*self.corners, (lon, lat)))

    def end(self) -> None:
        self._accept = None
        self._show(())
        self.hide()
        self.toggled.emit()

    def _afresh(self) -> None:
        self._drawing = True
        self._show(())

    def _show(self, corners: Ring) -> None:
        how = _MARK if self._least == 1 else _DRAW if self._drawing else _EDIT
        self.notice.say(f"{self._subject}: {how}", "info")
        self.apply.setEnabled(len(corners) >= self._least)
        if self._shape is not None:
            self._view.box.removeItem(self._shape)
        self._shape = None
        if corners:
            line = pg.mkPen(theme.colours().drift, width=2)
            shape = pg.PolyLineROI(
                corners,
                closed=len(corners) >= self._least == 3,
                movable=False,
                rotatable=False,
                resizable=True,
                pen=line,
                handlePen=line,
                hoverPen=line,
                handleHoverPen=pg.mkPen(theme.colours().ink, width=3),
            )
            for segment in (
                shape.segments if self._drawing else ()
            ):  # A click there is a corner too.
                segment.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            self._shape = self._view.add(shape, 60)

    def _apply(self) -> None:
        corners, accept = self.corners, self._accept
        try:
            drawn(corners, self._least == 3)
        except HfrError as error:
            self.notice.say(f"{self._subject}: {error}")
            return
        if accept:
            self.end()
            accept(corners)
