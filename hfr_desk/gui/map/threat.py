"""The shoreline, coloured by the share of a release's particles that reach it."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
import shapely
from PySide6.QtGui import QColor, QPen

from hfr_desk.core.tracks import Drift
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import Canvas, Layer, pen, strokes
from hfr_desk.gui.map.legend import Entry, Sample
from hfr_desk.gui.map.words import arrival_in_words

_STEPS = (0.005, 0.02, 0.1)
_CLASSES = ("under 0.5%", "0.5–2%", "2–10%", "10% or more")
_HOVER_PIXELS = 10


def draw_shore(canvas: Canvas, drifts: Sequence[Drift]) -> None:
    """The worst goes on top. Width rises with the chance too, for print and the colour-blind."""
    shown = canvas.shown
    view = shapely.box(shown.left(), shown.top(), shown.right(), shown.bottom())
    # One by one, since Qt's time for a wide line grows faster than its length.
    stretches = [
        (strokes([line]), _pen(rank, canvas.colours))
        for rank, lines in _by_class(drifts).items()
        for line in canvas.simplified(np.array(lines)[shapely.intersects(lines, view)])
    ]
    for path, line in stretches:
        canvas.shape(path, pen(canvas.colours.shore, line.widthF() + 1.5))
    for path, line in stretches:
        canvas.shape(path, line)


def shore_key(drifts: Sequence[Drift], colours: theme.Palette) -> list[Entry]:
    entries: list[Entry] = []
    for rank in reversed(_by_class(drifts)):
        half = _pen(rank, colours).widthF() / 2
        band = (-10, -half), (10, -half), (10, half), (-10, half)
        sample = Sample(pen(colours.shore), QColor(colours.threat[rank]), band)
        entries.append((sample, f"Shore, per km: {_CLASSES[rank]}"))
    return entries


def shore_words(layer: Layer, drifts: Sequence[Drift], lon: float, lat: float) -> str:
    """For the stretch nearest the pointer; of several releases, for the likeliest to reach it."""
    found = []
    for drift in drifts:
        if drift.shore:
            apart = layer.pixels_from(lon, lat, np.array([each.line for each in drift.shore]))
            if apart.min() < _HOVER_PIXELS:
                found.append((drift.shore[apart.argmin()], drift))
    if not found:
        return ""
    stretch, drift = max(found, key=lambda each: each[0].arrival.chance)
    whose = f" ({drift.release.name})" if len(drifts) > 1 else ""
    near = f" near {stretch.near.town}" if stretch.near and stretch.near.close else ""
    return f"This shore{near}{whose}: {arrival_in_words(stretch.arrival, drift, layer.display)}"


def _by_class(drifts: Sequence[Drift]) -> dict[int, list[object]]:
    lines: dict[int, list[object]] = {}
    for threat in (threat for drift in drifts for threat in drift.shore):
        lines.setdefault(bisect_right(_STEPS, threat.arrival.chance), []).append(threat.line)
    return dict(sorted(lines.items()))


def _pen(rank: int, colours: theme.Palette) -> QPen:
    return pen(colours.threat[rank], 4 + 1.7 * rank)
