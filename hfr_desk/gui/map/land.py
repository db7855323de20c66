"""The land, filled, and no finer than the pixels can show."""

import math

import numpy as np
import shapely
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from hfr_desk.core.coastline import Coastline
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen


class Land(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.coastline: Coastline | None = None
        self._levels: dict[int, np.ndarray] = {}
        self._picture: tuple[object, QImage] | None = None

    def set_coastline(self, coastline: Coastline | None) -> None:
        if coastline is not self.coastline:
            self.coastline, self._levels, self._picture = coastline, {}, None
            self.update()

    def draw(self, canvas: Canvas) -> None:
        """From a picture that lasts until the view moves, since playback redraws often."""
        if self.coastline is None:
            return
        box = canvas.transform.mapRect(canvas.shown).toAlignedRect()
        ratio = canvas.painter.device().devicePixelRatioF()
        key = canvas.shown, box, ratio, canvas.colours
        if self._picture is None or self._picture[0] != key:
            image = QImage(box.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            if image.isNull():
                return
            image.setDevicePixelRatio(ratio)
            image.fill(0)
            with QPainter(image) as painter:
                painter.setTransform(
                    canvas.transform * QTransform.fromTranslate(-box.x(), -box.y())
                )
                self._render(Canvas(painter, canvas.shown, canvas.colours), self.coastline)
            self._picture = key, image
        canvas.painter.drawImage(QPointF(box.topLeft()), self._picture[1])

    def _render(self, canvas: Canvas, coastline: Coastline) -> None:
        level = math.floor(math.log2(0.7 / canvas.pixels_per_degree))
        if level not in self._levels:
            parts = shapely.get_parts(coastline.land)
            self._levels[level] = shapely.simplify(parts, 2.0**level, preserve_topology=False)
        margin = canvas.shown.height() / 50
        box = canvas.shown.adjusted(-margin, -margin, margin, margin)
        view = box.left(), box.top(), box.right(), box.bottom()
        parts = self._levels[level]
        west, south, east, north = shapely.bounds(parts).T
        parts = parts[(west < view[2]) & (east > view[0]) & (south < view[3]) & (north > view[1])]
        for part in shapely.clip_by_rect(parts, *view):
            canvas.shape(outline(part), pen(canvas.colours.shore), QColor(canvas.colours.land))
        # Beyond the loaded shoreline nothing is known, and it must not pass for open sea.
        unknown = shapely.box(*view).difference(shapely.box(*coastline.bounds))
        canvas.shape(outline(unknown), Qt.PenStyle.NoPen, QColor(canvas.colours.uncharted))
