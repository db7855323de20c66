"""Layers for values on a grid: colour, arrows, and hatching where the radars see poorly."""

import contourpy
import numpy as np
import shapely
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QImage, QPainter, QPainterPath

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.field import CurrentField, Seen
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, outline, pen
from hfr_desk.gui.map.legend import Entry, Scale
from hfr_desk.gui.map.still import Still

ARROW_PIXELS = 26.0
"""The distance between arrows, and about the length of one at the top of the speed scale."""

_HATCHES = {Seen.WELL: Qt.BrushStyle.BDiagPattern, Seen.ONE_DIRECTION: Qt.BrushStyle.FDiagPattern}
"""For water that is seen worse than each. Where no radar looks, the two cross."""
_HATCH_ALPHA = 110


class Colours(Still):
    """Values on a regular grid as smooth colour, cut off at the edge of the water."""

    def __init__(self) -> None:
        super().__init__()
        self._image: QImage | None = None
        self._box = QRectF()
        self.water = QPainterPath()

    @property
    def blank(self) -> bool:
        return self._image is None

    def clear(self) -> None:
        self._image = None
        self.redraw()

    def clip_to(self, water: shapely.Geometry | None) -> None:
        self.water = QPainterPath() if water is None else outline(water)
        self.redraw()

    def show_values(
        self, lon: Floats, lat: Floats, values: Floats, scale: Scale, sure: Bools | None = None
    ) -> None:
        """Values that are not `sure` are faded."""
        share = (np.nan_to_num(values) - scale.bottom) / (scale.top - scale.bottom)
        table = scale.colours.getLookupTable(nPts=256, alpha=True)
        rgba = table[np.rint(255 * np.clip(share, 0, 1)).astype(np.uint8, order="C")]
        rgba[..., 3] = np.isfinite(values) * (255 if sure is None else np.where(sure, 255, 80))
        self._image = QImage(rgba.data, len(lon), len(lat), QImage.Format.Format_RGBA8888).copy()
        dx, dy = lon[1] - lon[0], lat[1] - lat[0]
        self._box = QRectF(lon[0] - dx / 2, lat[0] - dy / 2, dx * len(lon), dy * len(lat))
        self.redraw()

    def draw(self, canvas: Canvas) -> None:
        if self._image is not None:
            clip(canvas, self.water)
            canvas.painter.setTransform(canvas.transform)
            canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            canvas.painter.drawImage(self._box, self._image)


class Arrows(Still):
    """The currents' arrows, thinned to the zoom. Poorly seen water is washed out and hatched."""

    def __init__(self, colours: Colours) -> None:
        super().__init__()
        self._colours = colours
        self.field: CurrentField | None = None
        self.top_speed, self.drawn, self.wanted = 1.0, 0, True
        self._hatches: dict[Seen, QPainterPath] = {}

    @property
    def blank(self) -> bool:
        return self.field is None

    def show_field(self, field: CurrentField | None, top_speed: float = 1.0) -> None:
        before, self.field, self.top_speed = self.field, field, top_speed
        # All the hours of a forecast are seen alike.
        if not (before and field and before.grid is field.grid and _seen_alike(before, field)):
            self._hatches = poorly_seen(field) if field else {}
        self.redraw()

    def draw(self, canvas: Canvas) -> None:
        if self.field:
            draw_hatches(canvas, self._hatches, self._colours.water)
            ink = canvas.colours.ink
            self.drawn = (
                draw_currents(canvas, self.field, self.top_speed, ink) if self.wanted else 0
            )


def _seen_alike(one: CurrentField, other: CurrentField) -> bool:
    seen = (each.seen[0] + 0 * each.velocity[0, ..., 0] for each in (one, other))
    return np.array_equal(next(seen), next(seen), equal_nan=True)


def clip(canvas: Canvas, water: QPainterPath) -> None:
    if not water.isEmpty():
        canvas.painter.setClipPath(canvas.transform.map(water), Qt.ClipOperation.IntersectClip)


def poorly_seen(field: CurrentField) -> dict[Seen, QPainterPath]:
    """Where the first slice is seen worse than each level."""
    known = np.isfinite(field.velocity[0, ..., 0])
    seen = np.ma.masked_array(np.nan_to_num(field.seen[0]), ~known)
    contours, paths = contourpy.contour_generator(field.grid.lon, field.grid.lat, seen), {}
    for level in _HATCHES:
        filled = zip(*contours.filled(-1, level - 0.5), strict=True)
        rings = [shapely.Polygon(r) for p, cuts in filled for r in np.split(p, cuts[1:-1])]
        paths[level] = outline(shapely.GeometryCollection(rings))
    return paths


def draw_hatches(canvas: Canvas, hatches: dict[Seen, QPainterPath], water: QPainterPath) -> None:
    canvas.painter.save()
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    canvas.painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
    clip(canvas, water)
    ink = theme.faded(canvas.colours.muted, _HATCH_ALPHA)
    for level, path in hatches.items():
        canvas.shape(path, Qt.PenStyle.NoPen, theme.faded(canvas.colours.base, 70))
        canvas.shape(path, Qt.PenStyle.NoPen, QBrush(ink, _HATCHES[level]))
    canvas.painter.restore()


def hatch_key(field: CurrentField, colours: theme.Palette) -> list[Entry]:
    seen = field.seen[0][field.grid.covered & np.isfinite(field.velocity[0, ..., 0])]
    return [
        (QBrush(theme.faded(colours.muted, _HATCH_ALPHA + 40), pattern), words)
        for level, pattern, words in (
            (Seen.ONE_DIRECTION, Qt.BrushStyle.BDiagPattern, "One radar direction"),
            (Seen.NOT_AT_ALL, Qt.BrushStyle.DiagCrossPattern, "No radar: inferred"),
        )
        if level in seen
    ]


def draw_currents(canvas: Canvas, field: CurrentField, top_speed: float, ink: str) -> int:
    """The first slice's arrows; returns how many."""
    grid = field.grid
    cell = canvas.pixels_per_degree * (grid.lat[1] - grid.lat[0])
    stride = max(round(ARROW_PIXELS / cell), 1)
    known = grid.covered & np.isfinite(field.velocity[0, ..., 0])
    rows, columns = (stride * each for each in np.nonzero(known[::stride, ::stride]))
    chosen = canvas.thinned(grid.lon[columns], grid.lat[rows], 1)
    rows, columns = rows[chosen], columns[chosen]
    pixels = canvas.pixels(grid.lon[columns], grid.lat[rows])
    vectors = field.velocity[0, rows, columns] * min(stride * cell, 60) * 1.2 / top_speed
    well = field.seen[0, rows, columns] == Seen.WELL
    canvas.arrows(pixels[well], vectors[well], pen(ink, 1.3))
    canvas.arrows(pixels[~well], vectors[~well], pen(theme.faded(ink, 135), 1.0))
    return len(chosen)
