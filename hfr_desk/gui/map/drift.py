"""The layer for drift forecasts: best track, particles and search areas."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor

from hfr_desk.core.field import between
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import Release
from hfr_desk.core.times import time_of_day
from hfr_desk.core.tracks import Drift, Status
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.legend import Entry
from hfr_desk.gui.releases import Row

AREA_ALPHA = {0.9: 45, 0.5: 75}
STOPPED = {Status.ASHORE: "ink", Status.LEFT_COVERAGE: "lost"}
_DIAMOND = [(0, -7), (7, 0), (0, 7), (-7, 0)]
_MOST_DOTS = 3000


class Drifts(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.time = 0.0
        self._pending: Release | None = None
        self._chosen: Release | None = None

    def show_rows(
        self, rows: Sequence[Row], chosen: Release | None, pending: Release | None, time: float
    ) -> None:
        self.rows, self._chosen, self._pending, self.time = rows, chosen, pending, time
        self.update()

    def key(self) -> list[Entry]:
        fates = [row.drift.particles.fate for row in self.rows if row.drift]
        if not fates:
            return []
        inner, outer = sum(AREA_ALPHA.values()), AREA_ALPHA[0.9]
        areas = [
            (QBrush(theme.faded(theme.colours().drift, alpha)), f"{percent}% search area")
            for percent, alpha in ((50, inner), (90, outer))
        ]
        met = [fate for fate in STOPPED if fate in np.concatenate(fates)]
        return areas + [
            (QBrush(QColor(getattr(theme.colours(), STOPPED[fate]))), fate.text.capitalize())
            for fate in met
        ]

    def draw(self, canvas: Canvas) -> None:
        for row in sorted(self.rows, key=lambda row: row.release == self._chosen):
            if row.drift:
                colour = (
                    theme.colours().kept
                    if row.kept
                    else theme.colours().drift
                    if row.current
                    else theme.colours().muted
                )
                self._draw_drift(canvas, row.drift, colour)
        if pending := self._pending:
            lon = wrap(pending.lon, canvas.shown.center().x())
            canvas.marker(lon, pending.lat, _DIAMOND, theme.colours().muted)
            canvas.text(lon, pending.lat, "Forecasting…")

    def _draw_drift(self, canvas: Canvas, drift: Drift, colour: str) -> None:
        """As it stands at the time shown; or, if that is not after its start, as it ends."""
        particles, track = drift.particles, drift.best_track
        start, end = particles.times[0], particles.times[-1]
        running = start < self.time <= end and self.time != drift.as_of
        time = self.time if running else end
        hour = min((area.time for area in drift.areas), key=lambda each: abs(each - time))
        for area in reversed(drift.areas):
            if area.time == hour:
                fill = theme.faded(colour, AREA_ALPHA[area.probability])
                canvas.shape(outline(area.shape), pen(colour, 1.4), fill)
            elif area.time == end and area.probability == 0.9:
                canvas.shape(outline(area.shape), pen(colour, 1.0, Qt.PenStyle.DashLine))
        lon, lat = (between(particles.times, each, time) for each in (particles.lon, particles.lat))
        pixels, status = canvas.pixels(lon, lat)[:_MOST_DOTS], particles.status(time)[:_MOST_DOTS]
        canvas.dots(pixels[status == Status.AFLOAT], theme.faded(colour, 95), 2.0)
        for fate, ink in STOPPED.items():
            canvas.dots(pixels[status == fate], getattr(canvas.colours, ink), 3.5)
        path = pg.arrayToQPath(track.lon[:, 0], track.lat[:, 0])
        canvas.shape(path, pen(canvas.colours.base, 4.5))
        canvas.shape(path, pen(theme.colours().ink, 2))
        here = [float(np.interp(time, track.times, each[:, 0])) for each in (track.lon, track.lat)]
        canvas.dots(canvas.pixels(*here), canvas.colours.base, 11)
        canvas.dots(canvas.pixels(*here), theme.colours().ink, 8)
        origin, side = (track.lon[0, 0], track.lat[0, 0]), 1 if here[0] >= track.lon[0, 0] else -1
        canvas.marker(*origin, _DIAMOND, colour)
        if drift.release == self._chosen:
            canvas.text(here[0], here[1], time_of_day(time), side=side)
        if len(self.rows) > 1:
            canvas.text(*origin, drift.release.name, colour, -side)
