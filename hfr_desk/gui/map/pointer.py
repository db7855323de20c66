"""What the operator's hand is doing on the map: dragging a marker, or aiming by keyboard."""

from collections.abc import Hashable, Mapping

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt

from hfr_desk.core.geodesy import course
from hfr_desk.gui.map.layer import DIAMOND, Canvas, Layer, pen, strokes

_GRASP_PIXELS = 10


class Pointer(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.handles: Mapping[Hashable, tuple[float, float]] = {}
        self.carried: tuple[tuple[float, float], QPointF] | None = None
        """Where a marker was picked up, and where it is now."""
        self.aiming = False

    def handle_at(self, place: QPointF) -> Hashable | None:
        """The nearest within reach; of several at one place, the last."""
        keys = list(self.handles)[::-1]
        if not keys:
            return None
        points = shapely.points([self.handles[key] for key in keys])
        apart = self.pixels_from(place.x(), place.y(), points)
        return keys[apart.argmin()] if apart.min() <= _GRASP_PIXELS else None

    def draw(self, canvas: Canvas) -> None:
        colours = canvas.colours
        if self.carried:
            (lon, lat), place = self.carried
            start, end = (canvas.near(lon), lat), (place.x(), place.y())
            line = pen(colours.ink, 1.5, Qt.PenStyle.DashLine)
            canvas.haloed(strokes([shapely.LineString([start, end])]), line)
            canvas.marker(*end, DIAMOND, colours.ink)
            moved = canvas.display.distance(float(course(*start, *end)[2]))
            canvas.text(*end, f"{canvas.display.position(end[1], end[0])}, {moved}")
        if self.aiming:
            middle = canvas.box.center()
            arms = [
                QPointF(*way) * reach for way in np.r_[np.eye(2), -np.eye(2)] for reach in (5, 18)
            ]
            for line in (pen(colours.base, 5), pen(colours.ink, 2)):
                canvas.painter.setPen(line)
                canvas.painter.drawLines([middle + arm for arm in arms])
            canvas.taken.append(QRectF(middle.x() - 18, middle.y() - 4, 36, 8))
            centre = canvas.shown.center()
            canvas.text(centre.x(), centre.y(), "Arrows move, Enter clicks")
