"""The briefing's map: each release as it ends, with the legend beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.releases import middle
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.maps import forecast_area
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.gui.briefing import tables, wording
from hfr_desk.gui.briefing.sheet import font
from hfr_desk.gui.map import fields
from hfr_desk.gui.map.drift import draw_drifts, drift_key, label_release, label_track
from hfr_desk.gui.map.land import draw_land
from hfr_desk.gui.map.layer import DIAMOND, Canvas, outline, pen
from hfr_desk.gui.map.legend import Entry, Ruler, Sample, draw_legend, legend_size, round_up
from hfr_desk.gui.map.places import draw_places, extent, place_key, worst_threats
from hfr_desk.gui.map.view import degree_labels
from hfr_desk.gui.map.wind import draw_wind, wind_key
from hfr_desk.gui.theme import DAY, faded

_FINENESS = 2.0
_ARROWS = "#8894a0"
_ARROW = ((-9, 0), (9, 0), (5, -2), (9, 0), (5, 2), (9, 0))
_MOST_TIMED = 4


@dataclass(frozen=True, eq=False)
class Chart:
    drifts: Sequence[Drift]
    display: Display
    bounds: Bounds
    coastline: Coastline
    water: shapely.Geometry | None
    """What the radars cover."""
    currents: CurrentField | None
    wind: Wind | None

    @classmethod
    def of(cls, drifts: Sequence[Drift], snapshot: Snapshot) -> Self:
        """A forecast that was kept from an earlier time is not drawn over today's sea."""
        bounds, water, currents, wind = _bounds(drifts), None, None, None
        if snapshot.files and all(drift.as_of == snapshot.now for drift in drifts):
            water = forecast_area(snapshot).domain.water
            currents, wind = make_forecast(snapshot).slices(slice(1)), snapshot.wind
        if wind and not all(wind.source in drift.notes.get("wind", "") for drift in drifts):
            wind = None
        coastline = surroundings(bounds, snapshot.coastline)
        return cls(drifts, snapshot.settings.display, bounds, coastline, water, currents, wind)

    @property
    def dateline(self) -> str:
        times = sorted({drift.as_of for drift in self.drifts})
        return (
            f"From radar data as of {' and '.join(map(self.display.stamp, times[:4]))}. "
            "The map shows the end of the run. WGS84; directions from true north."
        )

    def draw(self, painter: QPainter, box: QRectF, size: int, lettered: bool) -> None:
        """If `lettered`, the stretches of shore in the table of threats are marked."""
        painter.save()
        painter.setFont(font(size))
        metrics, entries = painter.fontMetrics(), self._key()
        key = QRectF(QPointF(), legend_size(metrics, None, entries))
        key.moveTopRight(box.topRight() + QPointF(7, -7))
        draw_legend(painter, key, None, entries, "black")
        inner = box.adjusted(metrics.height() + 4, 0, 7 - key.width(), -metrics.height() - 4)
        painter.fillRect(inner, QColor("white"))
        painter.save()
        painter.setClipRect(inner)
        painter.setTransform(transform := self._fitted(inner))
        canvas = Canvas(painter, transform.inverted()[0].mapRect(inner), DAY, self.display)
        canvas.fineness = _FINENESS
        self._draw_sea(canvas)
        self._draw_drifts(canvas, lettered)
        painter.restore()
        _draw_frame(canvas)
        painter.restore()

    def _fitted(self, box: QRectF) -> QTransform:
        west, south, east, north = self.bounds
        per_lon, per_lat = metres_per_degree((south + north) / 2)
        metres = (east - west) * per_lon, (north - south) * per_lat
        scale = min(box.width() / metres[0], box.height() / metres[1])
        transform = QTransform.fromTranslate(box.center().x(), box.center().y())
        transform.scale(scale * per_lon, -scale * per_lat)
        return transform.translate(-(west + east) / 2, -(south + north) / 2)

    def _draw_sea(self, canvas: Canvas) -> None:
        if self.currents and self.water:
            water = outline(self.water)
            beyond = outline(shapely.box(*self.coastline.bounds).difference(self.water))
            canvas.shape(beyond, Qt.PenStyle.NoPen, QColor(DAY.sea))
            canvas.shape(water, pen(DAY.muted, 1, Qt.PenStyle.DashDotLine))
            fields.draw_hatches(canvas, fields.poorly_seen(self.currents), water)
            speed = np.linalg.norm(self.currents.masked(self.currents.velocity), axis=-1)
            top = max(float(np.nanquantile(speed, 0.98)), 0.05)
            fields.draw_currents(canvas, self.currents, top, _ARROWS)
        draw_land(canvas, self.coastline)

    def _draw_drifts(self, canvas: Canvas, lettered: bool) -> None:
        drifts, painter = self.drifts, canvas.painter
        ends = [float(drift.particles.times[-1]) for drift in drifts]
        draw_drifts(canvas, [(*each, DAY.drift) for each in zip(drifts, ends, strict=True)])
        for drift in drifts:
            hours = [drift.best_track.at(time) for time in drift.particles.times[1:-1]]
            canvas.dots(canvas.pixels(*np.reshape(hours, (-1, 2)).T), DAY.ink, 4.5)
        per_lat = metres_per_degree(canvas.shown.center().y())[1]
        ruler = Ruler.at(per_lat / canvas.pixels_per_degree, self.display)
        box = QRectF(QPointF(), ruler.size(painter.fontMetrics()))
        box.moveBottomLeft(canvas.box.bottomLeft() + QPointF(7, -7))
        painter.fillRect(box, faded(DAY.base, 220))
        ruler.draw(painter, box, DAY.ink)
        canvas.taken.append(box)
        if self.wind:
            as_of = drifts[0].as_of
            draw_wind(canvas, self.wind, as_of, self.display.time_of_day(as_of))
        for stretch in tables.stretches(drifts) if lettered else ():
            lat, lon = middle(stretch.threat.line)
            canvas.text(canvas.near(lon), lat, stretch.letter)
        for name, drift, end in zip(wording.numbered(drifts), drifts, ends, strict=True):
            label_release(canvas, drift.release, drift, name, DAY.ink)
            if len(drifts) <= _MOST_TIMED:
                label_track(canvas, drift, end)
        threats = worst_threats(drifts)
        draw_places(canvas, list(threats), threats)

    def _key(self) -> list[Entry]:
        entries: list[Entry] = [(Sample(fill=QColor(DAY.drift), corners=DIAMOND), "Start")]
        entries += drift_key(self.drifts, DAY)
        entries += place_key(list(worst_threats(self.drifts)), DAY) + wind_key(self.wind, DAY)
        if self.currents:
            edge = Sample(pen(DAY.muted, 1, Qt.PenStyle.DashDotLine), QColor(DAY.sea))
            entries += [
                (Sample(pen(_ARROWS, 1.3), corners=_ARROW), "Current, as-of time"),
                *fields.hatch_key(self.currents, DAY),
                (edge, "Outside coverage"),
            ]
        return entries


def _bounds(drifts: Sequence[Drift]) -> Bounds:
    """Around the starts, the tracks, the areas and the threatened shore, with room for labels."""
    points = []
    for drift in drifts:
        shapes = [*extent(drift.release), *(each.shape for each in drift.areas)]
        points += [
            shapely.get_coordinates([*shapes, *(each.line for each in drift.shore)]),
            np.column_stack([drift.best_track.lon[:, 0], drift.best_track.lat[:, 0]]),
        ]
    lon, lat = np.concatenate(points).T
    lon = wrap(lon, float(drifts[0].best_track.lon[0, 0]))
    per_lon, per_lat = metres_per_degree(lat.mean())
    return bounds_around(
        lon, lat, max(0.12 * max(np.ptp(lon) * per_lon, np.ptp(lat) * per_lat), 2e3)
    )


def _draw_frame(canvas: Canvas) -> None:
    """A border, with degrees along its foot and up its left side."""
    painter, box, shown = canvas.painter, canvas.box, canvas.shown
    painter.setPen(pen("black", 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
    height = painter.fontMetrics().height()
    for letters, low, high, pixels in (
        ("EW", shown.left(), shown.right(), box.width()),
        ("NS", shown.top(), shown.bottom(), box.height()),
    ):
        step = round_up((high - low) * 70 / pixels, (1, 2, 5, 10))
        rim = (high - low) * 22 / pixels
        values = (step * np.arange(np.ceil((low + rim) / step), (high - rim) / step)).tolist()
        for value, text in zip(values, degree_labels(values, step, letters), strict=True):
            x, y = canvas.pixels(value, value)[0]
            painter.save()
            if letters == "EW":
                painter.translate(x, box.bottom())
                reach, top = 3, 3
            else:
                painter.translate(box.left(), y)
                painter.rotate(-90)
                reach, top = -3, -3 - height
            painter.drawLine(0, 0, 0, reach)
            painter.drawText(QRectF(-50, top, 100, height), Qt.AlignmentFlag.AlignCenter, text)
            painter.restore()
