"""The map page: the choice of method and layers, the map itself and the timeline."""

from itertools import cycle

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QVBoxLayout, QWidget

from hfr_desk.core.geodesy import position_text
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.settings import METHODS, Ring
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents, Frame
from hfr_desk.gui.map.currents import CurrentLayers, current_in_words
from hfr_desk.gui.map.drift import Drifts
from hfr_desk.gui.map.legend import Entry
from hfr_desk.gui.map.outline_editor import OutlineEditor, Outlines
from hfr_desk.gui.map.radials import Markers, Vectors
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import button, check_box, hinted, label, row
from hfr_desk.quality.health import State
from hfr_desk.quality.qartod import Checked


class MapPage(QWidget):
    clicked = Signal(float, float)
    pointed = Signal(str)

    def __init__(
        self,
        session: Session,
        currents: Currents,
        releases: Releases,
        sites: Sites,
        timeline: QWidget,
    ) -> None:
        super().__init__()
        self._session, self._currents, self._releases, self._sites = (
            session,
            currents,
            releases,
            sites,
        )
        self._area: Area | None = None
        self.view = view = MapView()
        self.field = CurrentLayers(view)
        self.vectors, self._excluded = view.add(Vectors(), 20), view.add(Outlines(), 25)
        self.markers, self.drifts = view.add(Markers(), 30), view.add(Drifts(), 40)
        self.editor = OutlineEditor(view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self._controls())
        for part, stretch in ((self.editor, 0), (view, 1), (timeline, 0)):
            layout.addWidget(part, stretch)
        session.opened.connect(self._reset)
        session.project_changed.connect(self._show_excluded)
        currents.frame_changed.connect(self._show_frame)
        currents.steps_changed.connect(self._show_frame)
        releases.changed.connect(self._show_frame)
        sites.changed.connect(self._show_sites)
        theme.changed.connect(self._show_frame)
        theme.changed.connect(self._show_sites)
        view.clicked.connect(self._clicked)
        view.pointed.connect(lambda lon, lat: self.pointed.emit(self.read_out(lon, lat)))

    def show_all(self) -> None:
        if self._area:
            self.view.frame(self._area.domain.water.bounds)

    def draw_exclusion(self) -> None:
        def accept(ring: Ring) -> None:
            self._session.correct(
                excluded_areas=(*self._session.settings.corrections.excluded_areas, ring)
            )

        self.editor.begin("Area to exclude", (), accept)

    def edit_domain(self) -> None:
        corners = self._session.settings.corrections.domain
        if not corners and self._area:
            hull = self._area.domain.water.convex_hull
            corners = tuple(hull.simplify(hull.length / 200).exterior.coords[:-1])
        self.editor.begin("Domain", corners, lambda ring: self._session.correct(domain=ring))

    def read_out(self, lon: float, lat: float) -> str:
        current = current_in_words(self._currents.frame, lon, lat)
        parts = position_text(lat, lon), current, self.vectors.describe(lon, lat)
        return "   ·   ".join(filter(None, parts))

    def _controls(self) -> QWidget:
        self.method = hinted(
            QComboBox(), "How observed maps are made; the forecast always uses OMA"
        )
        for name, title in METHODS.items():
            self.method.addItem(title, name)
        self.method.currentIndexChanged.connect(
            lambda: self._currents.use_method(self.method.currentData())
        )
        self.layers: dict[str, QCheckBox] = {}
        for name, hint in (
            ("Arrows", "The direction of the current"),
            ("Radials", "What each site measured"),
            ("Rejected", "Vectors that failed a check; point at one for the reason"),
            (
                "Uncertainty",
                "Colour by the uncertainty index (0 to 1), or by GDOP, instead of speed",
            ),
        ):
            box = self.layers[name] = check_box(name, hint, checked=name == "Arrows")
            box.toggled.connect(self._show_frame)
        self.to_drift = button(
            "Zoom to drift", "Fill the map with the chosen release", self._frame_drift
        )
        whole = button("Show all", "Fit the covered water to the map (Ctrl+0)", self.show_all)
        bar = QWidget()
        layout = row(
            label("Method", wrap=False),
            self.method,
            *self.layers.values(),
            None,
            self.to_drift,
            whole,
        )
        layout.setContentsMargins(6, 0, 4, 0)
        bar.setLayout(layout)
        return bar

    def _reset(self) -> None:
        self._area, self.field.top_speed = None, 0.0
        self.view.land.set_coastline(None)
        self.view.set_placed(False)
        self.editor.end()
        self._show_frame()

    def _clicked(self, lon: float, lat: float) -> None:
        (self.editor.click if self.editor.active else self.clicked.emit)(lon, lat)

    def _frame_drift(self) -> None:
        if (chosen := self._releases.chosen) and (drift := chosen.drift):
            lon, lat = drift.particles.lon, drift.particles.lat
            self.view.frame(
                (lon.min() - 0.02, lat.min() - 0.02, lon.max() + 0.02, lat.max() + 0.02)
            )

    def _show_excluded(self) -> None:
        self._excluded.rings = self._session.settings.corrections.excluded_areas
        self._excluded.update()

    def _show_sites(self) -> None:
        places = []
        for health in self._sites.states:
            site, well = health.site, health.state is State.OK
            text = site.name if well else f"{site.name}: {health.state.value.lower()}"
            places.append(
                (site.lon, site.lat, text, theme.colours().ink if well else theme.colours().alarm)
            )
        self.markers.show_places(places)

    def _show_frame(self) -> None:
        currents, releases = self._currents, self._releases
        wanted = {name: box.isChecked() for name, box in self.layers.items()}
        scale, key = None, list[Entry]()
        if placed := currents.frame or currents.forecast:
            self._use_area(placed)
        if frame := currents.frame:
            gdop = self._session.settings.maps.largest_gdop
            scale, key = self.field.show(frame.field, wanted["Arrows"], wanted["Uncertainty"], gdop)
        else:
            self.field.clear()
        self.vectors.kept, self.vectors.rejected = wanted["Radials"], wanted["Rejected"]
        self.vectors.show_files(self._coloured_files(), self.field.top_speed or 1.0)
        chosen = releases.chosen
        self.drifts.show_rows(
            releases.shown, chosen and chosen.release, releases.pending, currents.time
        )
        self.to_drift.setEnabled(bool(chosen and chosen.drift))
        self.view.key.describe(scale, key + self.vectors.key() + self.drifts.key())

    def _use_area(self, frame: Frame) -> None:
        """The view moves only for the first map, or for one on another coast."""
        before, self._area, water = self._area, frame.area, frame.area.domain.water
        if frame.area is not before:
            self.view.land.set_coastline(frame.surroundings)
            self.field.colours.clip_to(water)
            self.view.subject = water.convex_hull
            if before is None or not before.domain.water.envelope.intersects(water.envelope):
                self.show_all()

    def _coloured_files(self) -> list[tuple[Checked, str]]:
        if self._currents.in_forecast:
            return []
        names = (health.site.name for health in self._sites.states)
        colours = dict(zip(names, cycle(theme.colours().series)))
        files = self._session.snapshot.checked_at(self._currents.time)
        return [(each, colours.get(each.file.site.name, theme.colours().ink)) for each in files]
