"""Marking a point, or drawing or changing a line or a polygon, on the map.

The outline is one layer that lasts as long as the map. pyqtgraph's `PolyLineROI` is not used:
when Python's collector frees a discarded one, its handles are deleted twice and the program dies.
"""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
import shapely
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import drawn
from hfr_desk.deployment.settings import Ring
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen, strokes
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.widgets import Notice, button, row

_MARK = "Click it on the map."
_DRAW = "Click its corners in order, then Apply (Ctrl+Enter). Ctrl+Z takes back a corner."
_EDIT = "Drag a corner, or click an edge to add one. Then Apply (Ctrl+Enter)."
_EDGE_PIXELS = 8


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


class _Sketch(Layer):
    """The outline that is being worked on."""

    def __init__(self) -> None:
        super().__init__()
        self.corners: Ring = ()
        self.closed = False

    @property
    def edges(self) -> list[shapely.LineString]:
        """Edge i starts at corner i."""
        ends = self.corners[1:] + self.corners[: self.closed and len(self.corners) > 2]
        return [shapely.LineString(pair) for pair in zip(self.corners, ends, strict=False)]

    def draw(self, canvas: Canvas) -> None:
        if self.corners:
            canvas.haloed(strokes(self.edges), pen(canvas.colours.drift, 2))
            pixels = canvas.pixels(*np.transpose(self.corners))
            canvas.dots(pixels, canvas.colours.drift, 11)
            canvas.dots(pixels, canvas.colours.base, 6)


class OutlineEditor(QWidget):
    """A bar of instructions and buttons, shown while an outline is being worked on."""

    toggled = Signal()
    changed = Signal()

    def __init__(self, view: MapView) -> None:
        super().__init__()
        self._view, self._sketch = view, view.add(_Sketch(), 60)
        self._accept: Callable[[Ring], None] | None = None
        self._subject, self._drawing, self._least = "", False, 3
        self._before: list[tuple[Ring, bool]] = []
        self._after: list[tuple[Ring, bool]] = []
        self.notice = Notice()
        self.apply = button("Apply", "Use this outline (Ctrl+Enter)", self._apply)
        self.afresh = button(
            "Start again",
            "Clear the outline and click new corners",
            lambda: self._change((), drawing=True),
        )
        for keys, action in (
            ("Ctrl+Return", self._apply),
            ("Ctrl+Enter", self._apply),
            ("Esc", self.end),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(action)
        cancel = button("Cancel", "Change nothing (Esc)", self.end)
        layout = row(self.notice, self.afresh, self.apply, cancel)
        layout.setStretch(0, 1)
        layout.setContentsMargins(4, 0, 4, 0)
        self.setLayout(layout)
        self.hide()
        view.dragged.connect(self._dragged)

    @property
    def active(self) -> bool:
        return self._accept is not None

    @property
    def corners(self) -> Ring:
        return self._sketch.corners

    @property
    def can_undo(self) -> bool:
        return bool(self._before)

    @property
    def can_redo(self) -> bool:
        return bool(self._after)

    def begin(
        self, subject: str, corners: Ring, accept: Callable[[Ring], None], least: int = 3
    ) -> None:
        """`least` is the fewest corners: 1 for a point, 2 for a line and 3 for a polygon."""
        self._subject, self._accept, self._least = subject, accept, least
        self._before, self._after, self._sketch.closed = [], [], least == 3
        for each in (self.apply, self.afresh):
            each.setVisible(least > 1)
        self._show(corners, drawing=not corners)
        self.show()
        self.toggled.emit()
        self._view.setFocus()

    def click(self, lon: float, lat: float) -> None:
        corners, new = self.corners, (round(lon, 5), round(lat, 5))
        if self._least == 1 and (accept := self._accept):
            self.end()
            accept((new,))
        elif self._drawing:
            self._change((*corners, new), drawing=True)
        elif edges := self._sketch.edges:
            apart = self._sketch.pixels_from(lon, lat, np.array(edges))
            if apart.min() <= _EDGE_PIXELS:
                after = int(apart.argmin()) + 1
                self._change((*corners[:after], new, *corners[after:]), drawing=False)

    def undo(self) -> None:
        if self._before:
            self._after.append((self.corners, self._drawing))
            self._show(*self._before.pop())

    def redo(self) -> None:
        if self._after:
            self._before.append((self.corners, self._drawing))
            self._show(*self._after.pop())

    def end(self) -> None:
        self._accept, self._before, self._after = None, [], []
        self._show((), drawing=False)
        self.hide()
        self.toggled.emit()

    def _dragged(self, key: Hashable, lon: float, lat: float) -> None:
        if isinstance(key, int):
            corners = list(self.corners)
            corners[key] = round(lon, 5), round(lat, 5)
            self._change(tuple(corners), self._drawing)

    def _change(self, corners: Ring, drawing: bool) -> None:
        self._before.append((self.corners, self._drawing))
        self._after.clear()
        self._show(corners, drawing)

    def _show(self, corners: Ring, drawing: bool) -> None:
        self._sketch.corners, self._drawing = tuple(corners), drawing
        self._sketch.update()
        how = _MARK if self._least == 1 else _DRAW if drawing else _EDIT
        self.notice.say(f"{self._subject}: {how}", "info")
        self.apply.setEnabled(len(corners) >= self._least)
        self.changed.emit()

    def _apply(self) -> None:
        corners, accept = self.corners, self._accept
        if not accept or len(corners) < max(self._least, 2):
            return
        try:
            drawn(corners, self._least == 3)
        except HfrError as error:
            self.notice.say(f"{self._subject}: {error}")
        else:
            self.end()
            accept(corners)
