"""Drifters and sightings: where something really was."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtGui import QColor
from shapely.affinity import translate

from hfr_desk.core.arrays import Floats
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import DAY, HOUR
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, outline, pen
from hfr_desk.gui.map.legend import Entry, Sample

_STAR = tuple(
    (float(reach * np.sin(turn)), float(-reach * np.cos(turn)))
    for reach, turn in zip((9, 4) * 5, np.arange(10) * np.pi / 5, strict=True)
)
_BRIDGED = 3 * HOUR
_HOVER_PIXELS = 8


@dataclass(frozen=True, eq=False)
class Trail:
    """A drifter's fixes as arrays."""

    name: str
    times: Floats
    lon: Floats
    lat: Floats
    shapes: tuple[shapely.Geometry, ...] = ()
    """The outlines that were sighted."""

    @classmethod
    def of(cls, drifter: Drifter) -> "Trail":
        times, lon, lat = np.array([(fix.time, fix.lon, fix.lat) for fix in drifter.fixes]).T
        shapes = tuple(shapely.from_wkt(fix.outline) for fix in drifter.fixes if fix.outline)
        return cls(drifter.name, times, np.unwrap(lon, period=360), lat, shapes)

    def known_at(self, time: float) -> float:
        """This time if fixes close together lie either side of it; else that of the nearest fix."""
        after = int(np.searchsorted(self.times, time))
        if 0 < after < len(self.times) and self.times[after] - self.times[after - 1] <= _BRIDGED:
            return time
        return float(self.times[np.abs(self.times - time).argmin()])


class Drifters(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.drifters: Sequence[Drifter] = ()
        self.time = 0.0
        self.moment: float | None = None
        self._trails: list[Trail] = []

    def show_drifters(self, drifters: Sequence[Drifter], time: float) -> None:
        if drifters is not self.drifters:
            self._trails = [Trail.of(drifter) for drifter in drifters]
        self.drifters, self.time = drifters, time
        self.update()

    def show_moment(self, moment: float | None) -> None:
        self.moment = moment
        if self.drifters:
            self.update()

    def draw(self, canvas: Canvas) -> None:
        for trail in self._trails:
            _draw_trail(canvas, trail, self.time if self.moment is None else self.moment)

    def key(self) -> list[Entry]:
        return drifter_key(self.drifters, theme.colours())

    def describe(self, lon: float, lat: float) -> str:
        """The fix under the pointer."""
        width, height = self.getViewBox().viewPixelSize()
        found = []
        for trail in self._trails:
            apart = np.hypot(wrap(trail.lon - lon) / width, (trail.lat - lat) / height)
            if apart.min() < _HOVER_PIXELS:
                seen = self.display.stamp(trail.times[apart.argmin()])
                found.append((apart.min(), f"{trail.name}, seen here {seen}"))
        return min(found)[1] if found else ""


def draw_drifters(canvas: Canvas, drifters: Sequence[Drifter], time: float) -> None:
    for drifter in drifters:
        _draw_trail(canvas, Trail.of(drifter), time)


def drifter_key(drifters: Sequence[Drifter], colours: theme.Palette) -> list[Entry]:
    sample = Sample(fill=QColor(colours.sighting), corners=_STAR)
    return [(sample, "Drifter or sighting")] if drifters else []


def _draw_trail(canvas: Canvas, trail: Trail, time: float) -> None:
    """The star is labelled with its own time, which is not the map's when there is no fix near."""
    colour, known = canvas.colours.sighting, trail.known_at(time)
    here = [float(np.interp(known, trail.times, each)) for each in (trail.lon, trail.lat)]
    turn = canvas.near(here[0]) - here[0]
    lon, lat = trail.lon + turn, trail.lat
    for shape in trail.shapes:
        west = shape.bounds[0]
        path = outline(canvas.simplified(translate(shape, canvas.near(west) - west)))
        canvas.shape(path, pen(colour, 1.6), theme.faded(colour, 50 * bool(shape.area)))
    # A long record has many fixes to a pixel, and drawing them all would slow playback.
    moved = np.diff(np.floor(canvas.pixels(lon, lat) / 3), axis=0).any(axis=1)
    kept = np.append(True, moved)
    canvas.shape(pg.arrayToQPath(lon[kept], lat[kept]), pen(colour))
    canvas.cloud(canvas.pixels(lon, lat), QColor(colour), 4)
    canvas.marker(here[0] + turn, here[1], _STAR, colour)
    text = f"{trail.name}, {canvas.display.when(known, time - time % DAY)}"
    canvas.text(here[0] + turn, here[1], text, colour)
