"""The map page, which keeps the map's layers in step with the deployment."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import cycle

import numpy as np
import shapely
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.coastline import Bounds
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.settings import Ring
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents, Frame
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.map.currents import CurrentLayers, current_in_words, scalar_in_words
from hfr_desk.gui.map.drift import Drifts
from hfr_desk.gui.map.drifters import Drifters
from hfr_desk.gui.map.land import prepare_land
from hfr_desk.gui.map.legend import Entry, Scale
from hfr_desk.gui.map.ocean_model import ModelWater
from hfr_desk.gui.map.outline_editor import OutlineEditor, Outlines
from hfr_desk.gui.map.places import Places
from hfr_desk.gui.map.radials import Markers, Vectors
from hfr_desk.gui.map.search import Searches
from hfr_desk.gui.map.timeline import Timeline
from hfr_desk.gui.map.toolbar import Toolbar
from hfr_desk.gui.map.towns import Towns
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.map.wind import Winds
from hfr_desk.gui.scalars import Scalars
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import Notice
from hfr_desk.quality.health import State
from hfr_desk.quality.qartod import Checked
from hfr_desk.reports.layers import LAYERS

_MARGIN = 0.02
"""Degrees around what is zoomed to."""


class MapPage(QWidget):
    clicked = Signal(float, float)
    pointed = Signal(str)

    def __init__(
        self,
        session: Session,
        currents: Currents,
        scalars: Scalars,
        incident: Incident,
        sites: Sites,
        timeline: Timeline,
    ) -> None:
        super().__init__()
        self._session, self._currents, self._scalars = session, currents, scalars
        self._incident, self._releases = incident, incident.releases
        self._sites, self._timeline = sites, timeline
        self._area: Area | None = None
        self._on_drift: tuple[Bounds | None, Drift | None] = None, None
        """The view that was last fitted to a drift, and that drift."""
        self._lane = session.lanes.add()
        self._field_key: tuple[Scale | None, list[Entry]] = None, []
        self.view = view = MapView()
        self.field, self.model = CurrentLayers(view), view.add(ModelWater(), 3)
        self.vectors, self._excluded = view.add(Vectors(), 20), view.add(Outlines(), 25)
        self.winds, self.markers = view.add(Winds(), 50), view.add(Markers(), 41)
        self.drifts, self.places = view.add(Drifts(), 40), view.add(Places(), 42)
        self.drifters = view.add(Drifters(), 45)
        self.searches, self.towns = view.add(Searches(), 43), view.add(Towns(), 55)
        self.toolbar = toolbar = Toolbar(self.frame_drift, self.show_all)
        self.editor, self.caption = OutlineEditor(view), Notice()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        for part in (toolbar, self.editor, self.caption, view, timeline):
            layout.addWidget(part, part is view)
        for signal in (
            currents.frame_changed,
            currents.steps_changed,
            scalars.changed,
            toolbar.changed,
            theme.changed,
        ):
            signal.connect(self._show_frame)
        incident.changed.connect(self._show_work)
        self._releases.changed.connect(self._keep_drift_in_view)
        session.project_changed.connect(self._show_frame)
        session.data_changed.connect(self._show_frame)
        session.opened.connect(self._reset)
        session.state_changed.connect(timeline.show_now)
        self._releases.added.connect(self._added)
        session.project_changed.connect(self._show_excluded)
        sites.changed.connect(self._show_sites)
        theme.changed.connect(self._show_sites)
        toolbar.method.currentIndexChanged.connect(
            lambda: currents.use_method(toolbar.method.currentData())
        )
        toolbar.colour.currentIndexChanged.connect(self._recolour)
        timeline.moment_changed.connect(self.drifts.show_moment)
        timeline.moment_changed.connect(self.drifters.show_moment)
        view.clicked.connect(self._clicked)
        view.picked.connect(self._picked)
        view.dragged.connect(self._dragged)
        view.pointed.connect(lambda lon, lat: self.pointed.emit(self.read_out(lon, lat)))
        self.editor.changed.connect(self._show_handles)

    @property
    def bounds(self) -> Bounds | None:
        """What is in view, once there is a map."""
        return self.view.bounds if self._area else None

    def frame_drift(self) -> None:
        """With room around it, so that the coast and the next click's water stay in view."""
        if drift := self._releases.chosen_drift:
            time = self._releases.valid_at
            west, south, east, north = _extent([drift, *self._incident.outlined], time)
            self.view.subject = shapely.box(west, south, east, north)
            self.view.frame((west - _MARGIN, south - _MARGIN, east + _MARGIN, north + _MARGIN), 0.1)
            self._on_drift = self.view.framed, drift

    def show_all(self) -> None:
        if self._area:
            self.view.subject = self._area.domain.water.convex_hull
            self.view.frame(self._area.domain.water.bounds)

    def zoom_to(self, lon: float, lat: float) -> None:
        self.view.frame((lon - _MARGIN, lat - _MARGIN, lon + _MARGIN, lat + _MARGIN))

    def draw_exclusion(self) -> None:
        def accept(ring: Ring) -> None:
            areas = self._session.settings.corrections.excluded_areas
            self._session.correct(excluded_areas=(*areas, ring))

        self.editor.begin("Area to exclude", (), accept)

    def edit_domain(self) -> None:
        corners = self._session.settings.corrections.domain
        if not corners and self._area:
            hull = self._area.domain.water.convex_hull
            corners = tuple(hull.simplify(hull.length / 200).exterior.coords[:-1])
        self.editor.begin("Domain", corners, lambda ring: self._session.correct(domain=ring))

    def read_out(self, lon: float, lat: float) -> str:
        pointed_at = self.drifts, self.places, self.drifters, self.vectors, self.winds, self.model
        parts = (
            self.view.display.position(lat, lon),
            current_in_words(self._currents.frame, lon, lat, self.view.display),
            scalar_in_words(self._scalars.map, lon, lat),
            *(layer.describe(lon, lat) for layer in pointed_at),
        )
        return "   ·   ".join(filter(None, parts))

    def _reset(self) -> None:
        self._area, self.field.top_speed = None, 0.0
        self.view.land.set_coastline(None)
        self.view.set_placed(False)
        self.editor.end()
        self._show_frame()

    def _clicked(self, lon: float, lat: float) -> None:
        (self.editor.click if self.editor.active else self.clicked.emit)(lon, lat)

    def _picked(self, key: Hashable) -> None:
        if isinstance(key, Release):
            self._releases.select(key)

    def _dragged(self, key: Hashable, lon: float, lat: float) -> None:
        if isinstance(key, Release):
            self._releases.put(key.moved_to(round(lat, 5), round(float(wrap(lon)), 5)), key)

    def _recolour(self) -> None:
        name = self.toolbar.colour.currentData()
        self._scalars.choose(name if name in LAYERS else "")

    def _added(self, release: Release) -> None:
        """The view moves for a first forecast, and for one that starts out of sight."""
        west, south, east, north = self.view.bounds
        seen = west < wrap(release.lon, (west + east) / 2) < east and south < release.lat < north
        if len(self._releases.shown) == 1 or not seen:
            self.frame_drift()

    def _keep_drift_in_view(self) -> None:
        """Only until the operator moves the map."""
        (framed, before), drift = self._on_drift, self._releases.chosen_drift
        if framed and framed == self.view.framed and drift and drift is not before:
            self._on_drift, time = (framed, drift), self._releases.valid_at
            if not shapely.box(*self.view.bounds).contains(shapely.box(*_extent([drift], time))):
                self.frame_drift()

    def _show_excluded(self) -> None:
        self._excluded.rings = self._session.settings.corrections.excluded_areas
        self._excluded.update()

    def _show_sites(self) -> None:
        places, colours = [], theme.colours()
        files = self._session.snapshot.checked
        # Totals come from no one place, and the position in their files is only a grid's origin.
        radars = {each.file.site.name for each in files if each.file.kind != "total"}
        for health in (each for each in self._sites.states if each.site.name in radars):
            site, well = health.site, health.state is State.OK
            text = site.name if well else f"{site.name}: {health.state.value.lower()}"
            places.append((site.lon, site.lat, text, colours.ink if well else colours.alarm))
        self.markers.show_places(places)

    def _show_frame(self) -> None:
        session, currents, toolbar = self._session, self._currents, self.toolbar
        self.view.set_display(session.settings.display)
        self._timeline.set_display(session.settings.display)
        scale, key, scalar = None, list[Entry](), self._scalars.map
        if placed := currents.frame or currents.forecast:
            self._use_area(placed)
        if frame := currents.frame:
            doubt, gdop = (
                toolbar.colour.currentData() == "uncertainty",
                session.settings.maps.largest_gdop,
            )
            scale, key = self.field.show(frame.field, toolbar.shows("Arrows"), doubt, gdop, scalar)
        else:
            self.field.clear()
        snapshot = session.snapshot
        if problem := self._scalars.problem or snapshot.wind_problem or snapshot.model_problem:
            self.caption.say(problem)
        elif frame and frame.interim:
            self.caption.say("This is a quick first map. The full one is on its way.", "info")
        else:
            self.caption.say(scalar.caption if scalar else "", "info")
        self.vectors.kept, self.vectors.rejected = (
            toolbar.shows("Radials"),
            toolbar.shows("Rejected"),
        )
        self.vectors.show_files(self._coloured_files(), self.field.top_speed or 1.0)
        self._field_key = scale, key
        self._show_work()

    def _show_work(self) -> None:
        """The operator's own: releases, places, drifters and wind."""
        session, releases, time = self._session, self._releases, self._currents.time
        rows, chosen, wind = releases.shown, releases.chosen, session.snapshot.wind
        incident = self._incident
        self.drifts.exact = incident.outlooks.exact
        self.drifts.earlier = incident.earlier if incident.outlined else None
        self.drifts.show_rows(rows, chosen and chosen.release, releases.pending, time)
        self.places.show_places(session.project.places, incident.drifts)
        self.searches.show_drifts(incident.drifts)
        self.drifters.show_drifters(session.project.drifters, time)
        self.winds.show_wind(wind if self.toolbar.shows("Wind") else None, time)
        water = self._area.domain.water if self._area else None
        self.model.show_model(session.snapshot.model, water, time, self.field.top_speed)
        lat, lon = session.snapshot.centre or (0.0, 0.0)
        self._timeline.show_wind(wind, lon, lat)
        self.toolbar.layers["Wind"].setVisible(wind is not None)
        self.toolbar.to_drift.setEnabled(bool(chosen and chosen.drift))
        self._show_handles()
        scale, key = self._field_key
        layers = (
            self.model,
            self.vectors,
            self.winds,
            self.drifts,
            self.searches,
            self.places,
            self.drifters,
        )
        self.view.key.describe(scale, [*key, *(entry for each in layers for entry in each.key())])

    def _show_handles(self) -> None:
        """What can be dragged: the corners of an outline while it is drawn, or else releases."""
        if self.editor.active:
            self.view.set_handles(dict(enumerate(self.editor.corners)))
        else:
            movable = [row.release for row in self._releases.shown if not row.kept]
            self.view.set_handles({each: (each.lon, each.lat) for each in movable})

    def _use_area(self, frame: Frame) -> None:
        """The view moves only for the first map, or for one on another coast."""
        before, self._area, water = self._area, frame.area, frame.area.domain.water
        if frame.area is not before:
            if frame.surroundings is not self.view.land.coastline:
                prepare = partial(prepare_land, frame.surroundings)
                self._lane.submit(prepare, lambda _: None, lambda _: None)
            self.view.land.set_coastline(frame.surroundings)
            self.field.colours.clip_to(water)
            kept = self._session.project.view.bounds
            if before is None and kept and shapely.box(*kept).intersects(water.envelope):
                self.view.frame(kept, padding=0)
            elif before is None or not before.domain.water.envelope.intersects(water.envelope):
                self.show_all()

    def _coloured_files(self) -> list[tuple[Checked, str]]:
        if self._currents.in_forecast or not (self.vectors.kept or self.vectors.rejected):
            return []
        names = sorted(health.site.name for health in self._sites.states)
        colours = dict(zip(names, cycle(theme.colours().series)))
        frame, time = self._currents.frame, self._currents.time
        files = frame.files if frame else self._session.snapshot.checked_at(time)
        return [(each, colours.get(each.file.site.name, theme.colours().ink)) for each in files]


def _extent(drifts: Sequence[Drift], time: float | None) -> Bounds:
    """Of the best tracks and the search areas until just after a time, or else to their ends."""
    shapes = []
    for drift in drifts:
        track, sense = drift.best_track, drift.best_track.sense
        last = np.inf if time is None else sense * time + HOUR
        points = np.hstack([track.lon, track.lat])[sense * track.times <= last]
        shapes += [
            *shapely.points(points),
            *(a.shape for a in drift.areas if sense * a.time <= last),
        ]
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    return west, south, east, north
