"""A report's plots and sections."""

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QGraphicsPathItem

from hfr_desk.core.arrays import Floats
from hfr_desk.core.report import Curve, Plot, Section
from hfr_desk.core.times import DAY, HOUR, tick, to_datetime
from hfr_desk.gui import theme
from hfr_desk.gui.widgets import plot

_MANY_POINTS = 1000
"""Qt takes seconds to draw a wide or smoothed line through many more than this."""
_LEAST_RANGE = 0.5
"""So that the rounding in a mixed water column is not drawn as layers."""
_SYMBOLS = "ostd"
_KEY_LETTERS = 76
"""As many as fit in one row of the key."""


class _Powers(pg.AxisItem):
    """For logarithms. pyqtgraph's own writes so many numbers that they run together."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted(np.clip([low, high], -300, 300))
        room = size / max(high - low, 1e-9)
        firsts = (1,) if room < 110 else (1, 2, 5) if room < 900 else range(1, 10)
        decades = np.arange(np.floor(low), high + 1, np.ceil(30 / max(room, 1)))
        ticks = (decades[:, None] + np.log10(firsts)).ravel()
        return [(1.0, ticks[(ticks >= low) & (ticks <= high)].tolist())]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{float(f'{10**value:.1g}'):g}" for value in values]


class _Times(pg.AxisItem):
    """In UTC, and with the month beside each day."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        least = abs(high - low) * 75 / max(size, 1)
        steps = (HOUR * hours for hours in (1, 2, 3, 6, 12, 24, 48))
        return [(next((step for step in steps if step >= least), np.ceil(least / DAY) * DAY), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        years = "%b %Y" if spacing > 30 * DAY else ""
        return [
            "" if not 0 < time < 7e9 else format(to_datetime(time), years) if years else tick(time)
            for time in values
        ]


_AXES = {"log": _Powers, "time": _Times}


class GraphView(pg.GraphicsLayoutWidget):
    """In the colours of the moment; it is built anew when they change."""

    def __init__(self, part: Plot | Section) -> None:
        super().__init__()
        self.setBackground(theme.colours().base)
        scales = {"bottom": part.x_scale, "left": part.y_scale}
        axes = {side: _AXES[scale](side) for side, scale in scales.items() if scale in _AXES}
        self.item = item = plot(part.title, axisItems=axes)
        self.addItem(item, 0, 0)
        for side, text in (("bottom", part.x_label), ("left", part.y_label)):
            axis = item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(html.escape(text))
            axis.setStyle(maxTextLevel=0 if side in axes else 1)
        item.invertY(part.y_scale == "downward")
        if isinstance(part, Plot):
            item.setAspectLocked(part.equal_axes)
        else:
            self._section(part)
        self._curves(part)
        if part.unreliable:
            self._doubt(_scaled(np.array(part.unreliable), part.x_scale))

    def _curves(self, part: Plot | Section) -> None:
        lines = [self._curve(part, curve, number) for number, curve in enumerate(part.curves)]
        named = [(line, c.label) for line, c in zip(lines, part.curves, strict=True) if c.label]
        if named:
            widest = max(len(label) for _, label in named) + 8
            key = pg.LegendItem(
                colCount=max(_KEY_LETTERS // widest, 1), labelTextColor=theme.colours().ink
            )
            for line, label in named:
                key.addItem(line, html.escape(label))
            key.mouseDragEvent = lambda event: None
            self.addItem(key, 1, 0)
            key.setFixedHeight(24 * -(-len(named) // key.columnCount) + 6)

    def _curve(self, part: Plot | Section, curve: Curve, number: int) -> pg.PlotDataItem:
        series = theme.colours().series
        colour = series[number % len(series)] if isinstance(part, Plot) else theme.colours().drift
        x, y = _scaled(curve.x, part.x_scale), _scaled(curve.y, part.y_scale)
        known = np.isfinite(x) & np.isfinite(y)
        if curve.error is not None:
            low, high = (_scaled(curve.y + s * curve.error, part.y_scale) for s in (-1, 1))
            # On a logarithmic axis, an error that reaches zero runs a decade below the curve.
            low = np.where(np.isnan(low), y[known].min(initial=np.inf) - 1, low)
            self._errors(x, y, low, high, colour, curve.style == "dots")
        dots = {"pen": None, "symbolBrush": colour, "symbolPen": None}
        if curve.style == "dots":
            size, symbol = 3 if len(x) > 200 else 7, _SYMBOLS[number % len(_SYMBOLS)]
            return self.item.plot(x[known], y[known], symbol=symbol, symbolSize=size, **dots)
        alone = known & ~np.append(known[1:], False) & ~np.append(False, known[:-1])
        if 0 < alone.sum() <= _MANY_POINTS:
            self.item.plot(x[alone], y[alone], symbol="o", symbolSize=3, **dots)
        style = Qt.PenStyle.DotLine if number >= len(series) else Qt.PenStyle.SolidLine
        few = len(x) <= _MANY_POINTS
        line = pg.mkPen(
            colour, width=1 + few, style=Qt.PenStyle.DashLine if curve.style == "dashed" else style
        )
        if not known.any():
            x = y = np.empty(0)
        return self.item.plot(x, y, pen=line, connect="finite", antialias=few)

    def _errors(
        self, x: Floats, y: Floats, low: Floats, high: Floats, colour: str, bars: bool
    ) -> None:
        known = np.flatnonzero(np.isfinite(x + low + high))
        if bars and len(known):
            top, bottom = (high - y)[known], (y - low)[known]
            self.item.addItem(
                pg.ErrorBarItem(x=x[known], y=y[known], top=top, bottom=bottom, pen=colour)
            )
        elif len(known):
            for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
                around = np.append(x[run], x[run][::-1]), np.append(low[run], high[run][::-1])
                band = QGraphicsPathItem(pg.arrayToQPath(*around))
                band.setBrush(theme.faded(colour, 50))
                band.setPen(pg.mkPen(None))
                self.item.addItem(band)

    def _section(self, part: Section) -> None:
        low, high = colour_range(part.values, part.signed)
        if not part.from_zero and np.isfinite(part.values).any():
            low = float(np.nanmin(part.values))
            high = max(float(np.nanmax(part.values)), low + _LEAST_RANGE)
        image = pg.ImageItem(axisOrder="row-major")
        inset = (high - low) / 100  # Or pyqtgraph draws the lowest values as it draws missing ones.
        image.setImage(np.clip(part.values, low + inset, high - inset), levels=(low, high))
        (left, width), (top, height) = _extent(part.x), _extent(part.y)
        image.setRect(QRectF(left, top, width, height))
        self.item.addItem(image)
        self.item.getViewBox().setDefaultPadding(0)
        self.item.getViewBox().setBackgroundColor(theme.colours().uncharted)  # Missing is not zero.
        bar = pg.ColorBarItem(
            (low, high),
            width=14,
            colorMap=theme.colours().signed if part.signed else theme.colours().speed,
            label=html.escape(part.value_label),
            interactive=False,
            colorMapMenu=False,
        )
        bar.setImageItem(image, insert_in=self.item)

    def _doubt(self, stretch: Floats) -> None:
        ink = theme.colours().ink
        region = pg.LinearRegionItem(
            stretch, brush=theme.faded(ink, 45), pen=pg.mkPen(ink), movable=False
        )
        region.setZValue(5)
        self.item.addItem(region, ignoreBounds=True)
        self.addLabel("The shaded stretch is not to be trusted", 2, 0, size="9pt", color=ink)


def colour_range(values: Floats, signed: bool) -> tuple[float, float]:
    """From zero, or evenly about it."""
    known = np.asarray(values, float)[np.isfinite(values)]
    top = float(np.abs(known).max(initial=0)) or 1.0
    return (-top, top) if signed else (min(float(known.min(initial=0)), 0.0), top)


def _scaled(values: Floats, scale: str) -> Floats:
    values = np.where(np.isfinite(values), values, np.nan)
    return np.log10(np.where(values > 0, values, np.nan)) if scale == "log" else values


def _extent(centres: Floats) -> tuple[float, float]:
    step = float(centres[1] - centres[0]) if len(centres) > 1 else 1.0
    return float(centres[0]) - step / 2, step * len(centres)
