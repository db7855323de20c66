"""Layers for the radars: their sites, their vectors, and the vectors that were rejected."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QBrush, QColor

from hfr_desk.core.geodesy import wrap
from hfr_desk.gui import theme
from hfr_desk.gui.map.fields import ARROW_PIXELS
from hfr_desk.gui.map.layer import Canvas, Layer, pen
from hfr_desk.gui.map.legend import Entry
from hfr_desk.gui.map.still import Still
from hfr_desk.quality.qartod import Checked, Fault

_TRIANGLE = [(0, -9), (8, 6), (-8, 6)]
_HOVER_PIXELS = 8


class Markers(Layer):
    """Named places, each as (longitude, latitude, text, colour)."""

    def __init__(self) -> None:
        super().__init__()
        self.places: Sequence[tuple[float, float, str, str]] = ()

    def show_places(self, places: Sequence[tuple[float, float, str, str]]) -> None:
        self.places = places
        self.update()

    def draw(self, canvas: Canvas) -> None:
        for lon, lat, text, colour in self.places:
            lon = canvas.near(lon)
            canvas.marker(lon, lat, _TRIANGLE, colour)
            canvas.text(lon, lat, text, colour, side=-1)


class Vectors(Still):
    def __init__(self) -> None:
        super().__init__()
        self.files: Sequence[tuple[Checked, str]] = ()
        self.top_speed = 1.0
        self.kept = self.rejected = False

    def show_files(self, files: Sequence[tuple[Checked, str]], top_speed: float) -> None:
        """Each file with its site's colour."""
        self.files, self.top_speed = files, top_speed
        self.redraw()

    @property
    def blank(self) -> bool:
        return not (self.files and (self.kept or self.rejected))

    def draw(self, canvas: Canvas) -> None:
        for checked, colour in self.files:
            if self.kept:
                vectors = checked.kept.vectors
                lon = canvas.near(vectors.lon)
                chosen = canvas.thinned(lon, vectors.lat, 12)
                length = vectors.velocity[chosen, None] * ARROW_PIXELS * 1.2 / self.top_speed
                pixels = canvas.pixels(lon[chosen], vectors.lat[chosen])
                canvas.arrows(pixels, vectors.look[chosen] * length, pen(colour, 1.2))
            if self.rejected:
                vectors = checked.file.vectors[checked.failed != 0]
                lon = canvas.near(vectors.lon)
                chosen = canvas.thinned(lon, vectors.lat, 6)
                arms = np.array([(-3, -3), (3, 3), (-3, 3), (3, -3)])
                ends = canvas.pixels(lon[chosen], vectors.lat[chosen])[:, None] + arms
                canvas.painter.setPen(pen(canvas.colours.alarm, 1.4))
                canvas.painter.drawLines([QPointF(*end) for end in ends.reshape(-1, 2).tolist()])

    def key(self) -> list[Entry]:
        entries = [(ink, f"{each.file.site.name} radials") for each, ink in self.files if self.kept]
        if self.rejected and self.files:
            entries.append((theme.colours().alarm, "× Rejected"))
        return [(QBrush(QColor(ink)), text) for ink, text in entries]

    def describe(self, lon: float, lat: float) -> str:
        """The shown vector under the pointer in words, with the reason if it was rejected."""
        width, height = self.getViewBox().viewPixelSize()
        found = []
        for checked, _ in self.files:
            vectors, bad = checked.file.vectors, checked.failed != 0
            apart = np.hypot(wrap(vectors.lon - lon) / width, (vectors.lat - lat) / height)
            apart[np.where(bad, not self.rejected, not self.kept)] = np.inf
            if len(apart) and apart[nearest := apart.argmin()] < _HOVER_PIXELS:
                speed = float(vectors.velocity[nearest])
                text = f"{checked.file.site.name} {'+' * (speed > 0)}{self.display.current(speed)}"
                for word, faults in (("rejected", checked.failed), ("suspect", checked.suspect)):
                    text += (
                        f", {word}: {Fault(int(faults[nearest])).text}" if faults[nearest] else ""
                    )
                found.append((not bad[nearest], apart[nearest], text))
        return min(found)[2] if found else ""
