"""The land, filled, and no finer than the pixels can show."""

import math
from functools import lru_cache

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.progress import Progress
from hfr_desk.gui.map.layer import Canvas, outline, pen
from hfr_desk.gui.map.still import Still

_USUAL_LEVELS = range(-10, -15, -1)
"""For views from about 80 km down to 5 km high."""


class Land(Still):
    def __init__(self) -> None:
        super().__init__()
        self.coastline: Coastline | None = None

    @property
    def blank(self) -> bool:
        return self.coastline is None

    def set_coastline(self, coastline: Coastline | None) -> None:
        if coastline is not self.coastline:
            self.coastline = coastline
            self.redraw()

    def draw(self, canvas: Canvas) -> None:
        if self.coastline:
            draw_land(canvas, self.coastline)


def draw_land(canvas: Canvas, coastline: Coastline) -> None:
    level = math.floor(math.log2(0.7 / canvas.pixels_per_degree))
    parts, (west, south, east, north) = _simplified(coastline, level)
    margin = 10 / canvas.pixels_per_degree
    box = canvas.shown.adjusted(-margin, -margin, margin, margin)
    view = box.left(), box.top(), box.right(), box.bottom()
    parts = parts[(west < view[2]) & (east > view[0]) & (south < view[3]) & (north > view[1])]
    land = outline(shapely.clip_by_rect(parts, *view))
    # Qt is far quicker with a hairline over a rough fill than with a smooth, wide outline.
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    canvas.shape(land, Qt.PenStyle.NoPen, QColor(canvas.colours.land))
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    canvas.shape(land, pen(canvas.colours.shore, 0.8 if canvas.on_paper else 0))
    # Beyond the loaded shoreline nothing is known, and it must not pass for open sea.
    unknown = shapely.box(*view).difference(shapely.box(*coastline.bounds))
    canvas.shape(outline(unknown), Qt.PenStyle.NoPen, QColor(canvas.colours.uncharted))


def prepare_land(coastline: Coastline, progress: Progress) -> None:
    """Simplify it for the usual zooms on a worker, so that a first zoom does not stall the map."""
    for level in _USUAL_LEVELS:
        progress("", 0.0)
        _simplified(coastline, level)


@lru_cache(maxsize=16)
def _simplified(coastline: Coastline, level: int) -> tuple[np.ndarray, Floats]:
    """The polygons to within 2**level degrees, and their bounds."""
    parts = shapely.simplify(shapely.get_parts(coastline.land), 2.0**level, preserve_topology=False)
    return parts, shapely.bounds(parts).T
