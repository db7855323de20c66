"""The briefing's map: each release at the valid time, with the legend and the locator beside it."""

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.releases import middle
from hfr_desk.core.times import HOUR, time_of_day, to_datetime
from hfr_desk.core.tracks import Drift, SearchArea
from hfr_desk.formats.drift.shapes import superseded_areas, widest_area
from hfr_desk.gui.briefing import frame, tables, wording
from hfr_desk.gui.briefing.chart import Chart
from hfr_desk.gui.briefing.sheet import font
from hfr_desk.gui.map import fields
from hfr_desk.gui.map.drift import draw_drifts, drift_key, label_release, label_track
from hfr_desk.gui.map.drifters import draw_drifters, drifter_key
from hfr_desk.gui.map.land import draw_land
from hfr_desk.gui.map.layer import DIAMOND, Canvas, outline, pen
from hfr_desk.gui.map.legend import Entry, Ruler, Sample, draw_legend, legend_size, round_up
from hfr_desk.gui.map.ocean_model import model_key
from hfr_desk.gui.map.places import draw_places, place_key, worst_threats
from hfr_desk.gui.map.search import draw_search, search_key
from hfr_desk.gui.map.towns import draw_towns
from hfr_desk.gui.map.wind import draw_wind, wind_key
from hfr_desk.gui.theme import DAY, faded

_COLOURS = (DAY.drift, *DAY.series[1:2], *DAY.series[3:])
"""One for each release. Blue and green are left for sightings and places."""
_CURRENTS = "#8894a0"
_ARROW = ((-9, 0), (9, 0), (5, -2), (9, 0), (5, 2), (9, 0))
_ARROW_LENGTH, _ARROW_SPACING = 18.0, 36.0
_EARLY_HOURS = 3, 6
_EARLY_LINE = 1.2, Qt.PenStyle.DotLine
_SUPERSEDED_LINE = DAY.kept, 1.8, Qt.PenStyle.DashDotLine
_MOST_TIMED = 4
_LOCATOR_HEIGHTS = 90, 170


def least_height(painter: QPainter, chart: Chart, size: int) -> float:
    """What the legend and the locator need."""
    painter.setFont(font(size))
    return legend_size(painter.fontMetrics(), None, _key(chart)).height() + _LOCATOR_HEIGHTS[0] + 12


def draw_map(painter: QPainter, box: QRectF, chart: Chart, size: int, marked: bool) -> None:
    """If `marked`, the stretches of shore in the table of threats are marked."""
    painter.save()
    painter.setFont(font(size))
    metrics, entries = painter.fontMetrics(), _key(chart)
    key = QRectF(QPointF(), legend_size(metrics, None, entries))
    key.moveTopRight(box.topRight() + QPointF(7, -7))
    draw_legend(painter, key, None, entries, "black")
    inner = box.adjusted(metrics.height() + 4, 0, 7 - key.width(), -metrics.height() - 4)
    painter.save()
    canvas = frame.open_canvas(painter, inner, chart.bounds, chart)
    _draw_sea(canvas, chart)
    _draw_drifts(canvas, chart)
    _draw_badges(canvas, chart)
    _draw_labels(canvas, chart, marked)
    painter.restore()
    frame.draw_frame(canvas)
    top = max(key.bottom(), inner.bottom() - _LOCATOR_HEIGHTS[1])
    painter.setFont(font(size - 2))
    locator = QRectF(QPointF(key.left() + 7, top), QPointF(box.right(), inner.bottom()))
    frame.draw_locator(painter, locator, chart, canvas.shown)
    painter.restore()


def _draw_sea(canvas: Canvas, chart: Chart) -> None:
    frame.draw_coverage(canvas, chart)
    if chart.currents and chart.water:
        fields.draw_hatches(canvas, fields.poorly_seen(chart.currents), outline(chart.water))
        # On a lattice of the page, since a small map may hold only a few nodes of the grid.
        shown, box = canvas.shown, canvas.box
        lon, lat = (
            each.ravel()
            for each in np.meshgrid(
                np.linspace(shown.left(), shown.right(), round(box.width() / _ARROW_SPACING)),
                np.linspace(shown.top(), shown.bottom(), round(box.height() / _ARROW_SPACING)),
            )
        )
        velocity = chart.currents.grid.interpolate(chart.currents.velocity[0], lon, lat)
        known = np.isfinite(velocity[:, 0]) & shapely.contains_xy(chart.water, lon, lat)
        arrows = velocity[known] * _ARROW_LENGTH / _key_speed(chart.currents, chart)
        canvas.arrows(canvas.pixels(lon[known], lat[known]), arrows, pen(_CURRENTS, 1.1), 4)
        if chart.model:  # Its arrows get the same scale.
            top = _key_speed(chart.currents, chart) * 1.2 * fields.ARROW_PIXELS / _ARROW_LENGTH
            chart.model.draw(canvas, chart.times[0], top)
    draw_land(canvas, chart.coastline)


def _key_speed(currents: CurrentField, chart: Chart) -> float:
    """A round speed for the legend's arrow: about the fastest near the forecast."""
    west, south, east, north = chart.bounds
    lon, lat = np.meshgrid(np.linspace(west, east, 12), np.linspace(south, north, 12))
    speed = np.hypot(*currents.grid.interpolate(currents.velocity[0], lon.ravel(), lat.ravel()).T)
    unit = chart.display.current_unit[1]
    return unit * round_up(0.7 * float(np.nanmax(speed, initial=0.05)) / unit, (1, 2, 3, 5, 10))


def _draw_drifts(canvas: Canvas, chart: Chart) -> None:
    for _, area in superseded_areas(chart.drifts, chart.bulletin):
        canvas.haloed(outline(canvas.simplified(area.shape)), pen(*_SUPERSEDED_LINE))
    for area in _compared_areas(chart):
        canvas.shape(outline(canvas.simplified(area.shape)), pen(DAY.drift, *_SUPERSEDED_LINE[1:]))
    drawn = [
        (drift, time, _colour(number))
        for number, (drift, time) in enumerate(zip(chart.drifts, chart.times, strict=True))
    ]
    draw_drifts(canvas, drawn)
    for number, drift in enumerate(chart.drifts):
        draw_search(canvas, drift)
        for _, area in _early_areas(drift, chart):
            path = outline(canvas.simplified(area.shape))
            canvas.shape(path, pen(_colour(number), *_EARLY_LINE))


def _early_areas(drift: Drift, chart: Chart) -> list[tuple[int, SearchArea]]:
    """The 90% areas after 3 and 6 h of forecast, unless a valid time was chosen."""
    times, sense = drift.particles.times, drift.particles.sense
    if chart.bulletin.valid_at is not None or len(chart.drifts) > _MOST_TIMED:
        return []
    start = max(times[0], drift.as_of) if sense > 0 else times[0]
    found = []
    for hours in _EARLY_HOURS:  # The nearest of the run's own hours, which the table lists.
        time = times[np.abs(times - start - sense * hours * HOUR).argmin()]
        if time != times[-1] and (area := widest_area(drift, time)) and area.shape:
            found.append((hours, area))
    return found


def _compared_areas(chart: Chart) -> list[SearchArea]:
    """Where a superseded forecast ends before the valid time: this one's areas for that time."""
    times = {area.time for _, area in superseded_areas(chart.drifts, chart.bulletin)}
    found = (widest_area(drift, time) for drift in chart.drifts for time in times - {*chart.times})
    return [area for area in found if area and area.shape]


def _draw_badges(canvas: Canvas, chart: Chart) -> None:
    """The scale, and the wind above it."""
    painter, metrics, time = canvas.painter, canvas.painter.fontMetrics(), chart.times[0]
    per_lat = metres_per_degree(canvas.shown.center().y())[1]
    ruler = Ruler.at(per_lat / canvas.pixels_per_degree, chart.display)
    box = QRectF(QPointF(), ruler.size(metrics))
    box.moveBottomLeft(canvas.box.bottomLeft() + QPointF(7, -7))
    painter.fillRect(box, faded(DAY.base, 220))
    ruler.draw(painter, box, DAY.ink)
    canvas.taken.append(box)
    if chart.wind:
        draw_wind(canvas, chart.wind, time, time_of_day(time))
    elif words := wording.shortened(wording.note(chart.drifts, "wind"), 60):
        text = f"Wind: {words}"
        badge = QRectF(0, 0, metrics.horizontalAdvance(text) + 10, metrics.height() + 4)
        badge.moveBottomLeft(box.topLeft() - QPointF(0, 3))
        painter.fillRect(badge, faded(DAY.base, 220))
        painter.setPen(QColor(DAY.ink))
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, text)
        canvas.taken.append(badge)


def _draw_labels(canvas: Canvas, chart: Chart, marked: bool) -> None:
    """The most needed first, since each takes the best room that is left."""
    drifts, bulletin = chart.drifts, chart.bulletin
    for stretch in tables.stretches(drifts) if marked else ():
        lat, lon = middle(stretch.threat.line)
        if canvas.shown.contains(canvas.near(lon), lat):
            canvas.text(canvas.near(lon), lat, stretch.mark)
    draw_drifters(canvas, bulletin.drifters, chart.times[0])
    for name, drift, time in zip(wording.numbered(drifts), drifts, chart.times, strict=True):
        label_release(canvas, drift.release, drift, wording.shortened(name, 40), DAY.ink)
        if len(drifts) <= _MOST_TIMED:
            label_track(canvas, drift, time)
    threats = worst_threats(drifts)
    draw_places(canvas, list(threats), threats)
    for _, area in superseded_areas(drifts, bulletin):
        number = bulletin.supersedes and bulletin.supersedes.number
        _label_area(canvas, drifts[0], area, f"Forecast {number}", DAY.kept)
    for area in _compared_areas(chart):
        _label_area(canvas, drifts[0], area, f"Forecast {bulletin.number}", DAY.drift)
    for number, (drift, time) in enumerate(zip(drifts, chart.times, strict=True)):
        for hours, area in _early_areas(drift, chart):
            _label_area(
                canvas, drift, area, f"{drift.particles.sense * hours:+} h", _colour(number)
            )
        last = float(drift.particles.times[-1])
        if time != last and not drift.release.backward and (end := widest_area(drift, last)):
            _label_area(canvas, drift, end, "", _colour(number))
    draw_towns(canvas)


def _label_area(canvas: Canvas, drift: Drift, area: SearchArea, text: str, colour: str) -> None:
    """With its time, as far from the best track as the map allows.

    Beside the track, it would be taken for one of the track's hours.
    """
    lon, lat = shapely.get_coordinates(area.shape).T
    lon, shown = canvas.near(lon), canvas.shown
    box = shapely.box(shown.left(), shown.top(), shown.right(), shown.bottom())
    if (inside := shapely.contains_xy(box, lon, lat)).any():
        best = drift.best_track
        track = shapely.multipoints(canvas.pixels(canvas.near(best.lon[:, 0]), best.lat[:, 0]))
        apart = shapely.distance(track, shapely.points(canvas.pixels(lon, lat)))
        far = np.where(inside, apart, -1).argmax()
        words = f"{text}, " * bool(text) + f"{to_datetime(area.time):%H:%M}"
        canvas.text(lon[far], lat[far], words, colour)


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def _key(chart: Chart) -> list[Entry]:
    drifts = chart.drifts
    entries: list[Entry] = [
        (Sample(fill=QColor(_colour(number)), corners=DIAMOND), name)
        for number, name in enumerate(
            [f"Start of {n + 1}" for n in range(len(drifts))]
            if 1 < len(drifts) <= len(_COLOURS)
            else ["Start"]
        )
    ]
    entries += drift_key(drifts, DAY) + search_key(drifts, DAY)
    if any(_early_areas(drift, chart) for drift in drifts):
        entries.append((Sample(pen(DAY.drift, *_EARLY_LINE)), "90% at 3 and 6 h"))
    shown = zip(drifts, chart.times, strict=True)
    if any(time < drift.particles.times[-1] for drift, time in shown):
        entries.append((Sample(pen(DAY.drift, 1, Qt.PenStyle.DashLine)), "90% at the run's end"))
    if superseded_areas(drifts, chart.bulletin):
        entries.append((Sample(pen(*_SUPERSEDED_LINE)), "Superseded 90% area"))
    entries += drifter_key(chart.bulletin.drifters, DAY)
    entries += place_key(list(worst_threats(drifts)), DAY) + wind_key(chart.wind, DAY)
    if currents := chart.currents:
        speed = chart.display.current(_key_speed(currents, chart))
        words = f"Current {speed}, {to_datetime(chart.times[0]):%H:%M}"
        entries.append((Sample(pen(_CURRENTS, 1.1), corners=_ARROW), words))
        entries += fields.hatch_key(currents, DAY)
    entries += model_key(DAY) if chart.model else []
    if chart.water:
        entries.append((Sample(pen(*frame.COVERAGE_EDGE), QColor(DAY.sea)), "Outside coverage"))
        entries.append((Sample(fill=QColor(DAY.ink), corners=frame.RADAR), "Radar, in the locator"))
    return entries
