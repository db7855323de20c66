"""Layers for values on a grid: colour, arrows, and hatching where the radars see poorly."""

import contourpy
import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QImage, QPainter, QPainterPath

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.legend import Scale

ONE_DIRECTION = QBrush(theme.faded(theme.DAY.muted, 95), Qt.BrushStyle.BDiagPattern)
UNSEEN = QBrush(theme.faded(theme.DAY.muted, 130), Qt.BrushStyle.FDiagPattern)
UNSEEN_KEY = QBrush(theme.faded(theme.DAY.muted, 130), Qt.BrushStyle.DiagCrossPattern)
ARROW_PIXELS = 26.0
"""The distance between arrows, and about the length of one at the top of the speed scale."""


class Colours(Layer):
    """Values on a regular grid as smooth colour, cut off at the edge of the water."""

    def __init__(self) -> None:
        super().__init__()
        self._image: QImage | None = None
        self._box, self._clip = QRectF(), QPainterPath()

    def clear(self) -> None:
        self._image = None
        self.update()

    def clip_to(self, water: shapely.Geometry | None) -> None:
        self._clip = QPainterPath() if water is None else outline(water)

    def show_values(self, lon: Floats, lat: Floats, values: Floats, scale: Scale) -> None:
        share = (np.nan_to_num(values) - scale.bottom) / (scale.top - scale.bottom)
        rgba = np.ascontiguousarray(scale.colours.map(np.clip(share, 0, 1), pg.ColorMap.BYTE))
        rgba[..., 3] = 255 * np.isfinite(values)
        self._image = QImage(rgba.data, len(lon), len(lat), QImage.Format.Format_RGBA8888).copy()
        dx, dy = lon[1] - lon[0], lat[1] - lat[0]
        self._box = QRectF(lon[0] - dx / 2, lat[0] - dy / 2, dx * len(lon), dy * len(lat))
        self.update()

    def draw(self, canvas: Canvas) -> None:
        if self._image is not None:
            self.clip(canvas)
            canvas.painter.setTransform(canvas.transform)
            canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            canvas.painter.drawImage(self._box, self._image)

    def clip(self, canvas: Canvas) -> None:
        if not self._clip.isEmpty():
            canvas.painter.setClipPath(
                canvas.transform.map(self._clip), Qt.ClipOperation.IntersectClip
            )


class Arrows(Layer):
    """The currents' arrows, thinned to the zoom. Poorly seen water is washed out and hatched."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self._colours = colours
        self.field: CurrentField | None = None
        self.top_speed, self.drawn, self.wanted = 1.0, 0, True
        self._hatches: list[tuple[QPainterPath, QBrush]] = []

    def show_field(self, field: CurrentField | None, top_speed: float = 1.0) -> None:
        self.field, self.top_speed, self._hatches = field, top_speed, []
        if field is not None:
            known = np.isfinite(field.velocity[0, ..., 0])
            seen = np.ma.masked_array(np.nan_to_num(field.seen[0]), ~known)
            contours = contourpy.contour_generator(field.grid.lon, field.grid.lat, seen)
            for level, brush in ((Seen.WELL, ONE_DIRECTION), (Seen.ONE_DIRECTION, UNSEEN)):
                filled = zip(*contours.filled(-1, level - 0.5), strict=True)
                rings = [shapely.Polygon(r) for p, cuts in filled for r in np.split(p, cuts[1:-1])]
                self._hatches.append((outline(shapely.GeometryCollection(rings)), brush))
        self.update()

    def draw(self, canvas: Canvas) -> None:
        if (field := self.field) is None:
            return
        canvas.painter.save()
        self._colours.clip(canvas)
        for path, brush in self._hatches:
            canvas.shape(path, Qt.PenStyle.NoPen, theme.faded(canvas.colours.base, 70))
            canvas.shape(path, Qt.PenStyle.NoPen, brush)
        canvas.painter.restore()
        grid = field.grid
        cell = canvas.pixels_per_degree * (grid.lat[1] - grid.lat[0])
        stride = max(round(ARROW_PIXELS / cell), 1)
        rows, columns = np.nonzero(grid.covered & np.isfinite(field.velocity[0, ..., 0]))
        chosen = np.flatnonzero((rows % stride == 0) & (columns % stride == 0) & self.wanted)
        chosen = chosen[canvas.thinned(grid.lon[columns[chosen]], grid.lat[rows[chosen]], 1)]
        rows, columns, self.drawn = rows[chosen], columns[chosen], len(chosen)
        pixels = canvas.pixels(grid.lon[columns], grid.lat[rows])
        vectors = field.velocity[0, rows, columns] * min(stride * cell, 60) * 1.2 / self.top_speed
        well = field.seen[0, rows, columns] == Seen.WELL
        canvas.arrows(pixels[well], vectors[well], pen(theme.colours().ink, 1.3))
        canvas.arrows(
            pixels[~well], vectors[~well], pen(theme.faded(theme.colours().ink, 135), 1.0)
        )
