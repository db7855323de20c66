"""A report's maps: coloured cells, arrows and ellipses beside the coast."""

import html

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.report import Chart
from hfr_desk.gui import theme
from hfr_desk.gui.analysis.graphs import colour_range
from hfr_desk.gui.map.layer import Canvas, Layer, pen
from hfr_desk.gui.map.legend import Scale, round_up
from hfr_desk.gui.map.view import MapView
from hfr_desk.reports.run import Result

_LEAST_STEP, _MOST_STEP = 20.0, 60.0
"""Pixels between arrows or ellipses."""
_OVERLAP = 1.1
"""Grids are seldom quite square, and the sea should not show between the cells."""
_DIAMOND = [(0, -7), (7, 0), (0, 7), (-7, 0)]
_SMALL_CELL = 8
_ABOVE_SCALE_BAR = 44


class ChartView(MapView):
    def __init__(self, chart: Chart, result: Result) -> None:
        super().__init__()
        self.setTitle(html.escape(chart.title), size="9pt")
        if not len(chart.lon):
            return
        self.land.set_coastline(result.coastline)
        self.set_display(result.snapshot.settings.display)
        colours, scale = theme.colours(), None
        if chart.values is not None:
            low, high = colour_range(chart.values, chart.signed)
            low, high = -round_up(-low) if low else 0.0, round_up(high)
            shades = colours.signed if chart.signed else colours.speed
            scale = Scale(chart.value_label, shades, high, low)
            self.add(_Cells(chart, scale), 0)
        self.add(_Marks(chart), 20)
        self.add(Spot(result.request.place), 30)
        self.subject = shapely.multipoints(np.column_stack([chart.lon, chart.lat])).convex_hull
        self.key.describe(scale)
        self.frame(bounds_around(chart.lon, chart.lat, 2 * chart.spacing))


class Spot(Layer):
    """The point that is analysed, as latitude and longitude."""

    def __init__(self, place: tuple[float, float] | None = None) -> None:
        super().__init__()
        self.place = place

    def draw(self, canvas: Canvas) -> None:
        if self.place:
            lat, lon = self.place
            canvas.marker(wrap(lon, canvas.shown.center().x()), lat, _DIAMOND, canvas.colours.drift)


def _cell_pixels(chart: Chart, canvas: Canvas) -> float:
    return float(chart.spacing / metres_per_degree(chart.lat[0])[1] * canvas.pixels_per_degree)


class _Cells(Layer):
    def __init__(self, chart: Chart, scale: Scale) -> None:
        super().__init__()
        assert chart.values is not None
        self._chart, self._known = chart, np.isfinite(chart.values)
        shares = (chart.values[self._known] - scale.bottom) / (scale.top - scale.bottom)
        self._colours = np.ascontiguousarray(scale.colours.map(shares)).reshape(-1, 4)

    def draw(self, canvas: Canvas) -> None:
        """Into an image, since a plume has far too many cells to paint one by one."""
        chart, view = self._chart, canvas.transform.mapRect(canvas.shown).toAlignedRect()
        side = int(_OVERLAP * _cell_pixels(chart, canvas)) + 1
        middles = canvas.pixels(chart.lon[self._known], chart.lat[self._known])
        corners = np.rint(middles - side / 2 - view.topLeft().toTuple()).astype(int)
        size = view.width(), view.height()
        shown = ((corners > -side) & (corners < size)).all(axis=1)
        pixels = np.zeros((*size[::-1], 4), np.uint8)
        if side > _SMALL_CELL:
            for (x, y), colour in zip(corners[shown].tolist(), self._colours[shown], strict=True):
                pixels[max(y, 0) : y + side, max(x, 0) : x + side] = colour
        else:
            for step in np.ndindex(side, side):
                x, y = np.clip(corners[shown] + step, 0, np.subtract(size, 1)).T
                pixels[y, x] = self._colours[shown]
        canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
        canvas.painter.drawImage(view, QImage(pixels.data, *size, QImage.Format.Format_RGBA8888))


class _Marks(Layer):
    """The arrows and the ellipses, and a sample of each to measure them by."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart = chart

    def draw(self, canvas: Canvas) -> None:
        chart, ink = self._chart, pen(canvas.colours.ink, 1.2)
        cell = _cell_pixels(chart, canvas)
        step = min(cell * np.ceil(_LEAST_STEP / cell), _MOST_STEP)
        if chart.arrows is not None:
            shown, usual = self._shown(canvas, np.hypot(*chart.arrows.T), step)
            middles = canvas.pixels(chart.lon[shown], chart.lat[shown])
            canvas.arrows(middles, chart.arrows[shown] * step / usual, ink)
            middle = _sample(canvas, 0, step, f"{chart.arrow_label}: {usual:g}")
            canvas.arrows(middle[None], np.array([[step, 0.0]]), ink)
        if chart.ellipses is not None:
            sizes = np.where(np.isfinite(chart.ellipses).all(axis=1), chart.ellipses[:, 0], np.nan)
            shown, usual = self._shown(canvas, sizes, step)
            dashed = pen(canvas.colours.drift, 1.2, Qt.PenStyle.DashLine)
            middles = canvas.pixels(chart.lon[shown], chart.lat[shown])
            reach = 0.6 * step
            for middle, (major, minor, turn) in zip(middles, chart.ellipses[shown], strict=True):
                axes = major * reach / usual, abs(minor) * reach / usual
                _ellipse(canvas, middle, *axes, turn, dashed if minor < 0 else ink)
            row = int(chart.arrows is not None)
            middle = _sample(
                canvas, row, 2 * reach, f"{chart.ellipse_label}: {usual:g} from the centre"
            )
            _ellipse(canvas, middle, reach, 5, 90, ink)

    def _shown(self, canvas: Canvas, sizes: Floats, step: float) -> tuple[Ints, float]:
        """The points to draw, and the size that fills a step."""
        known = np.flatnonzero(np.isfinite(sizes))
        large = float(np.quantile(sizes[known], 0.9)) if len(known) else 0.0
        lon, lat = self._chart.lon, self._chart.lat
        # Thinning keeps the first in each square, and the most central make the evenest pattern.
        within = (canvas.pixels(lon[known], lat[known]) - canvas.pixels(0, 0)) / step % 1
        known = known[np.argsort(np.hypot(*(within - 0.5).T))]
        shown = canvas.thinned(lon[known], lat[known], step)
        return known[shown], round_up(large or 1.0)


def _ellipse(
    canvas: Canvas, middle: Floats, major: float, minor: float, direction: float, line: QPen
) -> None:
    painter = canvas.painter
    painter.save()
    painter.translate(*middle)
    painter.rotate(direction)
    painter.setPen(line)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QPointF(), max(minor, 0.1), max(major, 0.1))
    painter.restore()


def _sample(canvas: Canvas, row: int, width: float, text: str) -> Floats:
    """Write a line of the key above the scale bar, and give the middle of the room left in it."""
    painter, view = canvas.painter, canvas.transform.mapRect(canvas.shown)
    height = painter.fontMetrics().height() + 6
    box = QRectF(0, 0, width + painter.fontMetrics().horizontalAdvance(text) + 22, height)
    box.moveBottomLeft(view.bottomLeft() + QPointF(8, -_ABOVE_SCALE_BAR - row * height))
    painter.fillRect(box, theme.faded(canvas.colours.base, 235))
    painter.setPen(QColor(canvas.colours.ink))
    painter.drawText(box.adjusted(width + 14, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    return np.array([box.left() + 7 + width / 2, box.center().y()])
