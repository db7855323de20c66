"""The map page, which keeps the map's layers in step with the deployment."""

from collections.abc import Hashable
from functools import partial
from itertools import cycle

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import Release
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.settings import Ring
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents, Frame
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.map.currents import CurrentLayers, current_in_words, scalar_in_words
from hfr_desk.gui.map.drift import Drifts
from hfr_desk.gui.map.drifters import Drifters
from hfr_desk.gui.map.framing import Framing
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
        self._lane = session.lanes.add()
        self._field_key: tuple[Scale | None, list[Entry]] = None, []
        self.view = view = MapView()
        self.field, self.model = CurrentLayers(view), view.add(ModelWater(), 3)
        self.vectors, self._excluded = view.add(Vectors(), 20), view.add(Outlines(), 25)
        self.winds, self.markers = view.add(Winds(), 50), view.add(Markers(), 41)
        self.drifts, self.places = view.add(Drifts(), 40), view.add(Places(), 42)
        self.drifters = view.add(Drifters(), 45)
        self.searches, self.towns = view.add(Searches(), 43), view.add(Towns(), 55)
        self.framing = Framing(view, incident)
        self.toolbar = toolbar = Toolbar(self.framing.show_drift, self.framing.show_all)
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
        session.project_changed.connect(self._show_frame)
        session.data_changed.connect(self._show_frame)
        session.opened.connect(self._reset)
        session.state_changed.connect(timeline.show_now)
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

    def show_all(self) -> None:
        self.framing.show_all()

    def zoom_to(self, lon: float, lat: float) -> None:
        self.framing.show_point(lon, lat)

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
        self._area, self.framing.water, self.field.top_speed = None, None, 0.0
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
        before, self._area, water = self._area, frame.area, frame.area.domain.water
        if frame.area is not before:
            if frame.surroundings is not self.view.land.coastline:
                prepare = partial(prepare_land, frame.surroundings)
                self._lane.submit(prepare, lambda _: None, lambda _: None)
            self.view.land.set_coastline(frame.surroundings)
            self.field.colours.clip_to(water)
            self.framing.use_water(water, self._session.project.view.bounds)

    def _coloured_files(self) -> list[tuple[Checked, str]]:
        if self._currents.in_forecast or not (self.vectors.kept or self.vectors.rejected):
            return []
        names = sorted(health.site.name for health in self._sites.states)
        colours = dict(zip(names, cycle(theme.colours().series)))
        frame, time = self._currents.frame, self._currents.time
        files = frame.files if frame else self._session.snapshot.checked_at(time)
        return [(each, colours.get(each.file.site.name, theme.colours().ink)) for each in files]
