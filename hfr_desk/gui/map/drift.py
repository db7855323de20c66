"""Drift forecasts on the map: release, best track, particles and search areas."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from hfr_desk.core.envelope import envelope
from hfr_desk.core.incident import IssuedForecast
from hfr_desk.core.releases import Release
from hfr_desk.core.tracks import Drift, SearchArea, Status, Tracks
from hfr_desk.gui import theme
from hfr_desk.gui.map.layer import DIAMOND, Canvas, Layer, outline, pen
from hfr_desk.gui.map.legend import Entry, Sample
from hfr_desk.gui.map.places import draw_extent
from hfr_desk.gui.map.still import Picture
from hfr_desk.gui.map.threat import draw_shore, shore_key, shore_words
from hfr_desk.gui.map.track import draw_track, fate_in_words, heading, label_track
from hfr_desk.gui.releases import Row

__all__ = ["Drifts", "draw_drifts", "draw_outline", "drift_key", "label_release", "label_track"]

_Drawn = tuple[Drift, float | None, str]
"""A drift, the time shown and a colour. The time is None if the run does not cover it."""

_AREAS = {0.5: (75, 2.2), 0.9: (45, 1.2)}
"""The opacity and the line width for each probability."""
_ENVELOPE_ALPHA = 34
_DASHED = Qt.PenStyle.DashLine
_DOT = ((-2, -2), (2, -2), (2, 2), (-2, 2))


class Drifts(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.time = 0.0
        self.moment: float | None = None
        self.exact: Mapping[Drift, Drift] = {}
        """Drifts with areas for the time shown, where that lies between their hours."""
        self.earlier: IssuedForecast | None = None
        """It is drawn as an outline."""
        self._pictures = Picture(), Picture()
        self._pending: Release | None = None
        self._chosen: Release | None = None

    def show_rows(
        self, rows: Sequence[Row], chosen: Release | None, pending: Release | None, time: float
    ) -> None:
        self.rows, self._chosen, self._pending, self.time = rows, chosen, pending, time
        self.update()

    def show_moment(self, moment: float | None) -> None:
        """A time between the timeline's steps, during playback; None when that stops."""
        self.moment = moment
        if self.rows:
            self.update()

    def key(self) -> list[Entry]:
        colours = theme.colours()
        kept = Sample(pen(colours.kept, 1.4), theme.faded(colours.kept, 60)), "Kept as issued"
        entries = drift_key(self._drifts, colours) + [kept] * any(row.kept for row in self.rows)
        ends = [each.particles.times[-1] for each in self._drifts if each.particles.sense > 0]
        if any(end != self.time for end in ends):
            entries.append((Sample(pen(colours.drift, 1.0, _DASHED)), "90% area at the end"))
        if self.earlier and any(self._time_for(each) for each in self.earlier.drifts):
            sample = Sample(pen(colours.kept, 1.8, Qt.PenStyle.DashDotLine))
            entries.append((sample, f"90% area of forecast {self.earlier.number}"))
        return entries

    def describe(self, lon: float, lat: float) -> str:
        """The threat to the shore under the pointer, in words."""
        return shore_words(self, self._drifts, lon, lat)

    @property
    def _drifts(self) -> list[Drift]:
        return [row.drift for row in self.rows if row.drift]

    def draw(self, canvas: Canvas) -> None:
        colours, drawn = canvas.colours, []
        for row in sorted(self.rows, key=lambda row: row.release == self._chosen):
            colour = self._colour(row, colours)
            if row.drift:
                drawn.append((row.drift, self._time_for(row.drift), colour))
        exact = self.exact if self.moment is None else {}
        draw_drifts(canvas, drawn, self._pictures, exact)
        for drift in self.earlier.drifts if self.earlier else ():
            if self.earlier and (time := self._time_for(drift)) is not None:
                name = f"Forecast {self.earlier.number}"
                draw_outline(canvas, exact.get(drift, drift), time, colours.kept, name)
        for row in self.rows:
            if not row.drift:
                draw_release(canvas, row.release, colours.muted)
                label_release(canvas, row.release, None, row.release.name, colours.muted)
        for drift, time, colour in reversed(drawn):
            if drift.release == self._chosen:
                label_track(canvas, drift, time)
            if len(self.rows) > 1:
                label_release(canvas, drift.release, drift, drift.release.name, colour)
        if pending := self._pending:
            draw_release(canvas, pending, colours.muted)
            canvas.text(canvas.near(pending.lon), pending.lat, "Forecasting…")

    def _colour(self, row: Row, colours: theme.Palette) -> str:
        """The chosen release has the legend's colour, and each other one has its own."""
        if row.kept or not row.current:
            return colours.kept if row.kept else colours.muted
        if row.release == self._chosen or len(self.rows) == 1:
            return colours.drift
        return colours.series[self.rows.index(row) % len(colours.series)]

    def _time_for(self, drift: Drift) -> float | None:
        times, time = drift.particles.times, self.time if self.moment is None else self.moment
        return time if times.min() <= time <= times.max() else None


def draw_drifts(
    canvas: Canvas,
    drawn: Sequence[_Drawn],
    kept: tuple[Picture, Picture] | None = None,
    exact: Mapping[Drift, Drift] | None = None,
) -> None:
    """Each at a time and in a colour, the last on top. No release's cloud hides another's track.

    Outlines that follow a coast are slow to draw, so the areas and the shore may be `kept`.
    """
    drifts = [drift for drift, _, _ in drawn]
    hourly = [
        (drift, _areas_near((exact or {}).get(drift, drift), time), colour)
        for drift, time, colour in drawn
    ]
    areas, shore = partial(_draw_areas, drawn=hourly), partial(draw_shore, drifts=drifts)
    if kept:
        areas = partial(kept[0].show, draw=areas, subject=hourly)
        shore = partial(kept[1].show, draw=shore, subject=drifts)
    if drawn:
        areas(canvas)
    for drift, time, colour in drawn:
        if time is not None:
            _draw_afloat(canvas, drift.particles, time, colour)
    if any(drift.shore for drift in drifts):
        shore(canvas)
    for drift, time, colour in drawn:
        if time is not None:
            _draw_stopped(canvas, drift.particles, time)
        for patch in drift.patch_tracks:
            draw_track(canvas, patch, time, 1.3)
        draw_track(canvas, drift.best_track, time)
        draw_release(canvas, drift.release, colour)


def _areas_near(drift: Drift, time: float | None) -> tuple[SearchArea, ...]:
    """Of the nearest time that has any, the widest first. There are none at the release itself."""
    if time is None:
        return ()
    times = drift.particles.times[0], *(area.time for area in drift.areas)
    nearest = min(times, key=lambda each: abs(each - time))
    areas = (area for area in drift.areas if area.time == nearest)
    return tuple(sorted(areas, key=lambda area: -area.probability))


def _draw_areas(canvas: Canvas, drawn: Sequence[tuple[Drift, Sequence[SearchArea], str]]) -> None:
    """The search areas of the time; dashed, the widest at the end, or a trace's of all ages."""
    for drift, areas, colour in drawn:
        dashed = pen(colour, 1.0, _DASHED)
        if drift.particles.sense < 0:
            path = outline(canvas.simplified(envelope(drift)))
            canvas.shape(path, dashed, theme.faded(colour, _ENVELOPE_ALPHA))
        else:
            for area in _areas_near(drift, drift.particles.times[-1])[:1]:
                if area not in areas:
                    canvas.shape(outline(canvas.simplified(area.shape)), dashed)
        for area in areas:
            alpha, width = _AREAS[area.probability]
            path = outline(canvas.simplified(area.shape))
            canvas.shape(path, pen(colour, width), theme.faded(colour, alpha))


def draw_outline(canvas: Canvas, drift: Drift, time: float, colour: str, label: str) -> None:
    """An earlier forecast: only its widest area, and only if it reaches this time."""
    times = drift.particles.times
    for area in _areas_near(drift, time if times.min() <= time <= times.max() else None)[:1]:
        if not area.shape.is_empty:
            path = outline(canvas.simplified(area.shape))
            canvas.haloed(path, pen(colour, 1.8, Qt.PenStyle.DashDotLine))
            corners = shapely.get_coordinates(area.shape)
            lon, lat = corners[corners[:, 1].argmax()]
            canvas.text(lon, lat, label, colour)


def _draw_afloat(canvas: Canvas, particles: Tracks, time: float, colour: str) -> None:
    afloat = particles.status(time) == Status.AFLOAT
    pixels = canvas.pixels(*(each[afloat] for each in particles.at(time)))
    # Fainter as they grow in number, so that the cloud shows its density and not a solid blot.
    alpha = round(np.clip(95 * (1000 / len(afloat)) ** 0.5, 20, 200))
    canvas.cloud(pixels, theme.faded(colour, alpha), 2.0)


def _draw_stopped(canvas: Canvas, particles: Tracks, time: float) -> None:
    """Between two hours, one that has stopped is already where it ends."""
    status = particles.status(time)
    for fate, ink in _stopped(canvas.colours).items():
        ends = canvas.pixels(*(each[-1, status == fate] for each in (particles.lon, particles.lat)))
        canvas.cloud(ends, QColor(ink), 2.0 if fate == Status.ASHORE else 3.5)


def draw_release(canvas: Canvas, release: Release, colour: str) -> None:
    draw_extent(canvas, release, colour)
    canvas.marker(canvas.near(release.lon), release.lat, DIAMOND, colour)


def label_release(
    canvas: Canvas, release: Release, drift: Drift | None, text: str, colour: str
) -> None:
    side = -heading(drift) if drift else 1
    canvas.text(canvas.near(release.lon), release.lat, text, colour, side)


def drift_key(drifts: Sequence[Drift], colours: theme.Palette) -> list[Entry]:
    if not drifts:
        return []
    backward = {drift.particles.sense < 0 for drift in drifts}
    noun = "search or source" if len(backward) > 1 else "source" if True in backward else "search"
    entries: list[Entry] = [(Sample(pen(colours.ink, 2)), "Best track, hours marked")]
    for probability, (_, width) in _AREAS.items():
        alpha = sum(alpha for other, (alpha, _) in _AREAS.items() if other >= probability)
        sample = Sample(pen(colours.drift, width), theme.faded(colours.drift, alpha))
        entries.append((sample, f"{probability:.0%} {noun} area"))
    if True in backward:
        sample = Sample(
            pen(colours.drift, 1.0, _DASHED), theme.faded(colours.drift, _ENVELOPE_ALPHA)
        )
        entries.append((sample, "Source area, any age"))
    for fate, ink in _stopped(colours).items():
        senses = {drift.particles.sense for drift in drifts if fate in drift.particles.fate}
        sample = Sample(fill=QColor(ink), corners=_DOT)
        entries += [(sample, fate_in_words(fate, sense)) for sense in sorted(senses, reverse=True)]
    return entries + shore_key(drifts, colours)


def _stopped(colours: theme.Palette) -> dict[Status, str]:
    return {Status.ASHORE: colours.ink, Status.LEFT_COVERAGE: colours.lost}
