"""Search plans, and the areas where searches found nothing."""

from collections.abc import Sequence

import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath

from hfr_desk.core.search import Points, Search
from hfr_desk.core.tracks import Drift
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, pen, strokes
from hfr_desk.gui.map.legend import Entry, Sample

_START = ((0, -6), (6, 5), (-6, 5))
_LEAST_SPACING = 3
"""Pixels between legs, under which the route would be a blot that hides the particles."""
_LEAST_SIDE = 30
"""Pixels in the shorter side of a rectangle whose corners are lettered."""


class Searches(Layer):
    def __init__(self) -> None:
        super().__init__()
        self._drifts: Sequence[Drift] = ()

    def show_drifts(self, drifts: Sequence[Drift]) -> None:
        self._drifts = drifts
        self.update()

    def draw(self, canvas: Canvas) -> None:
        for drift in self._drifts:
            draw_search(canvas, drift)

    def key(self) -> list[Entry]:
        return search_key(self._drifts, theme.colours())


def draw_search(canvas: Canvas, drift: Drift) -> None:
    colours = canvas.colours
    for search in _finished(drift):
        ring = _path(canvas, (*search.corners, search.corners[0]))
        dashes = pen(colours.ink, 1.2, Qt.PenStyle.DashLine)
        canvas.shape(ring, dashes, QBrush(theme.faded(colours.ink, 35)))
    if not (plan := drift.plan):
        return
    corners, pixel = plan.search.corners, 111e3 / canvas.pixels_per_degree
    if plan.spacing > _LEAST_SPACING * pixel:
        canvas.shape(_path(canvas, plan.route), pen(colours.sighting, 1.0))
    canvas.haloed(_path(canvas, (*corners, corners[0])), pen(colours.sighting, 2.2))
    lon, lat = plan.route[0]
    canvas.marker(canvas.near(lon), lat, _START, colours.sighting)
    if min(plan.length, plan.width) > _LEAST_SIDE * pixel:
        middle = plan.search.shape.centroid.x
        for letter, (lon, lat) in zip("ABCD", corners, strict=True):
            canvas.text(canvas.near(lon), lat, letter, colours.sighting, 1 if lon > middle else -1)


def search_key(drifts: Sequence[Drift], colours: theme.Palette) -> list[Entry]:
    entries: list[Entry] = []
    if any(drift.plan for drift in drifts):
        entries.append((Sample(pen(colours.sighting, 2.2)), "Search plan"))
        entries.append((Sample(fill=QColor(colours.sighting), corners=_START), "Start of search"))
    if any(map(_finished, drifts)):
        dashes = pen(colours.ink, 1.2, Qt.PenStyle.DashLine)
        entries.append((Sample(dashes, theme.faded(colours.ink, 35)), "Searched, nothing found"))
    return entries


def _finished(drift: Drift) -> tuple[Search, ...]:
    return drift.release.searched if drift.release.searchable else ()


def _path(canvas: Canvas, points: Points) -> QPainterPath:
    turn = canvas.near(points[0][0]) - points[0][0]
    return strokes([shapely.LineString(points)]).translated(turn, 0)
