"""The names of coastal towns."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from hfr_desk.core.towns import towns_within
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer

_WIDEST = 12.0
"""Degrees of latitude in view, beyond which no town is named."""
_SQUARE = 45
"""Only the largest town in each square of so many pixels is tried."""
_CLEAR = 10, 9
"""Pixels that a name keeps from other labels, across and up, so that names never crowd the map."""


class Towns(Layer):
    """It goes on top, so that it is drawn last and takes only the room that is left."""

    def draw(self, canvas: Canvas) -> None:
        draw_towns(canvas)


def draw_towns(canvas: Canvas) -> None:
    """The largest first. A name that would cover a label or a marker is left out."""
    shown, painter = canvas.shown, canvas.painter
    if shown.height() > _WIDEST or shown.width() > 4 * _WIDEST:
        return
    towns = towns_within((shown.left(), shown.top(), shown.right(), shown.bottom()))
    lon, lat = np.reshape([(town.lon, town.lat) for town in towns], (-1, 2)).T
    painter.save()
    font, pixels = painter.font(), canvas.pixels(lon, lat)
    font.setItalic(True)
    painter.setFont(font)
    metrics, (across, up) = painter.fontMetrics(), _CLEAR
    for number in np.sort(canvas.thinned(lon, lat, _SQUARE)).tolist():
        name, place = towns[number].name, QPointF(*pixels[number])
        box = QRectF(0, 0, metrics.horizontalAdvance(name) + 4, metrics.height())
        for side in (-1, 1) if towns[number].sea_to_east else (1, -1):
            box.moveCenter(place + QPointF(side * (box.width() / 2 + 4), 0))
            room = box.adjusted(-across, -up, across, up)
            if canvas.box.contains(box) and not any(map(room.intersects, canvas.taken)):
                canvas.taken.append(QRectF(box))
                canvas.dots(pixels[[number]], canvas.colours.muted, 4)
                painter.fillRect(box, theme.faded(canvas.colours.land, 150))
                painter.setPen(QColor(canvas.colours.ink))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
                break
    painter.restore()
