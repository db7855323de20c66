"""A best track on the map, with a mark at each whole hour."""

import numpy as np
import pyqtgraph as pg

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import between
from hfr_desk.core.times import HOUR, to_datetime
from hfr_desk.core.tracks import Drift, Status, Tracks
from hfr_desk.gui.map.layer import Canvas, pen

_MARK_GAP, _LABEL_GAP = 7, 48
"""The fewest pixels between two hour marks, and between two of their labels."""


def draw_track(canvas: Canvas, track: Tracks, time: float | None, width: float = 2.0) -> None:
    """With a large dot where it is at a time."""
    colours = canvas.colours
    canvas.haloed(pg.arrayToQPath(track.lon[:, 0], track.lat[:, 0]), pen(colours.ink, width))
    if len(marks := hour_marks(canvas, track, _MARK_GAP)[1]):
        canvas.dots(canvas.pixels(*marks.T), colours.ink, 3 * width)
        canvas.dots(canvas.pixels(*marks.T), colours.base, 1.6 * width)
    if time is not None:
        here = canvas.pixels(*track.at(time))[:1]
        canvas.dots(here, colours.base, 5.5 * width)
        canvas.dots(here, colours.ink, 4 * width)


def hour_marks(canvas: Canvas, track: Tracks, gap: float) -> tuple[Floats, Floats]:
    """Times and (longitude, latitude): of every hour, or every 2, 3, 6 or 12 if those crowd."""
    end = track.stopped[0] if np.isfinite(track.stopped[0]) else track.times[-1]
    first, last = sorted((track.times[0], end))
    times = HOUR * np.arange(first // HOUR + 1, np.ceil(last / HOUR))
    path = np.column_stack([track.lon[:, 0], track.lat[:, 0]])
    places = np.array([between(track.sense * track.times, path, track.sense * t) for t in times])
    places = places.reshape(-1, 2)
    length = np.hypot(*np.diff(canvas.pixels(*path.T), axis=0).T).sum()
    for hours in (1, 2, 3, 6, 12):
        if length * hours * HOUR >= gap * (last - first):
            chosen = times % (hours * HOUR) == 0
            return times[chosen], places[chosen]
    return times[:0], places[:0]


def label_track(canvas: Canvas, drift: Drift, time: float | None) -> None:
    """A track that has stopped says when, since its dot is no longer of the time shown."""
    track = drift.best_track
    if time is not None:
        text, status = canvas.display.when(time, drift.as_of), Status(track.status(time)[0])
        if status in (Status.ASHORE, Status.LEFT_COVERAGE):
            stopped = canvas.display.when(track.stopped[0], drift.as_of)
            text = f"{fate_in_words(status, track.sense)} {stopped}"
        lon, lat = (float(each[0]) for each in track.at(time))
        canvas.text(lon, lat, text, side=heading(drift))
    for hour, (lon, lat) in zip(*hour_marks(canvas, track, _LABEL_GAP), strict=True):
        if hour != time:
            canvas.small_text(lon, lat, f"{to_datetime(hour):%H:%M}")


def fate_in_words(status: Status, sense: int) -> str:
    if sense > 0:
        return status.text.capitalize()
    return "From the shore" if status == Status.ASHORE else "Entered coverage"


def heading(drift: Drift) -> int:
    """1 if the track ends east of its start, and otherwise -1."""
    return 1 if drift.best_track.lon[-1, 0] >= drift.best_track.lon[0, 0] else -1
