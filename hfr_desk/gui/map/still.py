"""What is slow to draw and seldom changes, kept as a picture."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QRegion, QTransform

from hfr_desk.gui.map.layer import Canvas, Layer

_Draw = Callable[[Canvas], None]

_RIM = 64
"""Pixels around the view that a pan fills in ahead of need."""
_REACH = 50
"""How far in pixels something may be drawn from its own place."""


class Picture:
    """Playback reuses it. A pan slides it, and draws only the strips that come in."""

    def __init__(self) -> None:
        self._picture: QImage | None = None
        self._to_picture = QTransform()
        self._drawn_for: object = None
        self._slid, self._filled = QPointF(), QRect()

    def show(self, canvas: Canvas, draw: _Draw, subject: object = None) -> None:
        """It is drawn afresh when `subject`, the zoom, the size or the palette has changed."""
        # Less a hair, or an edge that falls on a pixel's would flicker across it with rounding.
        box = canvas.box.adjusted(0.01, 0.01, -0.01, -0.01).toAlignedRect()
        fineness = canvas.fineness
        if box.isEmpty():
            return
        rim = round(_RIM * fineness)
        view = QRect(
            rim, rim, math.ceil(box.width() * fineness), math.ceil(box.height() * fineness)
        )
        whole = view.adjusted(-rim, -rim, rim, rim)
        corner = QPointF(rim, rim) / fineness - QPointF(box.topLeft())
        wanted = canvas.transform * QTransform.fromTranslate(corner.x(), corner.y())
        drawn_for, middle = (whole, fineness, canvas.colours, subject), canvas.shown.center()
        slide = (wanted.map(middle) - self._to_picture.map(middle)) * fineness
        near = slide.manhattanLength() < whole.width()
        if self._picture is None or drawn_for != self._drawn_for or not near or self._zoom(wanted):
            self._picture = QImage(whole.size(), QImage.Format.Format_ARGB32_Premultiplied)
            self._picture.setDevicePixelRatio(fineness)
            self._picture.fill(0)
            self._to_picture, self._drawn_for, self._slid = wanted, drawn_for, QPointF()
            self._fill(self._picture, view, canvas, draw)
            self._filled = view
        # By whole dots, so that the picture is never blurred, nor more than half a dot out.
        elif self._filled.contains(view.translated(-(step := slide.toPoint()))):
            view.translate(-step)
        else:
            moved = QPointF(step) / fineness
            self._picture = self._picture.copy(whole.translated(-step))
            self._to_picture *= QTransform.fromTranslate(moved.x(), moved.y())
            self._slid += moved
            missing = QRegion(whole) - QRegion(self._filled.translated(step))
            for strip in missing:  # type: ignore[attr-defined]
                self._fill(self._picture, strip, canvas, draw)
            self._filled = whole
        canvas.painter.drawImage(box.topLeft(), self._picture, view)

    def _zoom(self, wanted: QTransform) -> bool:
        have = self._to_picture
        pairs = (wanted.m11(), have.m11()), (wanted.m22(), have.m22())
        return not all(math.isclose(*pair, rel_tol=1e-6) for pair in pairs)

    def _fill(self, picture: QImage, strip: QRect, like: Canvas, draw: _Draw) -> None:
        area = QTransform.fromScale(1 / like.fineness, 1 / like.fineness).mapRect(QRectF(strip))
        shown = self._to_picture.inverted()[0].mapRect(
            area.adjusted(-_REACH, -_REACH, _REACH, _REACH)
        )
        with QPainter(picture) as painter:
            painter.setClipRect(area)
            painter.setBrushOrigin(self._slid)  # So that hatching meets across the seam.
            painter.setTransform(self._to_picture)
            draw(Canvas(painter, shown, like.colours, like.display))


class Still(Layer):
    """A layer that is all one `Picture`."""

    def __init__(self) -> None:
        super().__init__()
        self._picture = Picture()

    @property
    def blank(self) -> bool:
        """Whether there is nothing to draw."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Call when what `draw` would draw has changed."""
        self._picture = Picture()
        self.update()

    def present(self, canvas: Canvas) -> None:
        if not self.blank:
            self._picture.show(canvas, self.draw)
