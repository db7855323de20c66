"""Sensitive places, and the extent of a place or a release."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Arrival, Drift, PlaceThreat
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen, strokes
from hfr_desk.gui.map.legend import Entry, Sample
from hfr_desk.gui.map.words import arrival_in_words

Threats = dict[Place, tuple[PlaceThreat, Drift]]

_SQUARE = ((-5, -5), (5, -5), (5, 5), (-5, 5))
_HOVER_PIXELS = 9
_MOST_LABELS = 12


class Places(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.places: Sequence[Place] = ()
        self._threats: Threats = {}

    def show_places(self, places: Sequence[Place], drifts: Sequence[Drift] = ()) -> None:
        """The drifts give each place its chance."""
        self.places, self._threats = places, worst_threats(drifts)
        self.update()

    def draw(self, canvas: Canvas) -> None:
        draw_places(canvas, self.places, self._threats)

    def key(self) -> list[Entry]:
        return place_key(self.places, theme.colours())

    def describe(self, lon: float, lat: float) -> str:
        points = np.array([shapely.Point(place.lon, place.lat) for place in self.places])
        if not len(points) or (apart := self.pixels_from(lon, lat, points)).min() > _HOVER_PIXELS:
            return ""
        place = self.places[int(apart.argmin())]
        if place not in self._threats:
            return place.name
        threat, drift = self._threats[place]
        if not threat.covered:
            return f"{place.name}: outside radar coverage, so the threat is not known"
        return f"{place.name}: {arrival_in_words(threat.arrival, drift, self.display)}"


def worst_threats(drifts: Sequence[Drift]) -> Threats:
    """For each place, the threat from whichever release is likeliest to reach it."""
    pairs = [(threat, drift) for drift in drifts for threat in drift.places]
    return {pair[0].place: pair for pair in sorted(pairs, key=lambda pair: pair[0].arrival.chance)}


def draw_places(canvas: Canvas, places: Sequence[Place], threats: Threats) -> None:
    """Of many places in view, only the most threatened are named."""
    named, pixel = [], metres_per_degree(0.0)[1] / canvas.pixels_per_degree
    for place in places:
        lon = canvas.near(place.lon)
        inside = canvas.shown.contains(lon, place.lat)
        if place.outline or place.radius > 6 * pixel:
            draw_extent(canvas, place, canvas.colours.place)
        if inside:
            arrival = threats[place][0].arrival if place in threats else Arrival(0.0)
            colour = canvas.colours.place if arrival.known else canvas.colours.caution
            colour = colour if place in threats else canvas.colours.muted
            colour = canvas.colours.alarm if arrival.chance else colour
            canvas.marker(lon, place.lat, _SQUARE, colour)
            named.append((arrival, lon, place, colour))
    for arrival, lon, place, colour in sorted(named, key=lambda n: -n[0].chance)[:_MOST_LABELS]:
        told = f": {arrival.percent}" if arrival.chance or not arrival.known else ""
        canvas.text(lon, place.lat, place.name + told, colour)


def place_key(places: Sequence[Place], colours: theme.Palette) -> list[Entry]:
    sample = Sample(fill=QColor(colours.place), corners=_SQUARE)
    return [(sample, "Sensitive place")] if places else []


def draw_extent(canvas: Canvas, subject: Release | Place, colour: str) -> None:
    """Its line or outline, and dotted, the reach of its radius."""
    if not subject.outline and not subject.radius:
        return
    own, reach = extent(subject)
    turn = canvas.near(subject.lon) - subject.lon
    line = strokes(shapely.get_parts(own)) if shapely.get_dimensions(own) == 1 else outline(own)
    dotted = pen(colour, 1.4, Qt.PenStyle.DotLine)
    canvas.shape(outline(reach).translated(turn, 0), dotted, theme.faded(colour, 25))
    fill = theme.faded(colour, 60 if own.area else 0)
    canvas.shape(line.translated(turn, 0), pen(colour, 1.6 if own.area else 3), fill)


@lru_cache(maxsize=1024)
def extent(subject: Release | Place) -> tuple[shapely.Geometry, shapely.Geometry]:
    """Its own geometry and the area within its radius, unbroken by the date line."""
    own = shapely.transform(
        subject.geometry, lambda at: np.column_stack([wrap(at[:, 0], subject.lon), at[:, 1]])
    )
    if not subject.radius:
        return own, shapely.Polygon()
    metres = np.array(metres_per_degree(subject.lat))
    around = shapely.transform(own, lambda at: at * metres).buffer(subject.radius)
    return own, shapely.transform(around, lambda at: at / metres)
