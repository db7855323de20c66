"""The map page: the choice of method and layers, the map itself and the timeline."""

import numpy as np
import shapely
from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QCheckBox, QComboBox, QVBoxLayout, QWidget

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.field import CurrentField, Seen, largest_variance
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.tracks import Status
from hfr_desk.deployment.maps import Area
from hfr_desk.deployment.settings import METHODS, Ring
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.map import fields
from hfr_desk.gui.map.drift import AREA_ALPHA, STOPPED, Drifts
from hfr_desk.gui.map.legend import Scale, round_up
from hfr_desk.gui.map.outline_editor import OutlineEditor, Outlines
from hfr_desk.gui.map.radials import Markers, Vectors
from hfr_desk.gui.map.view import MapView
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import button, check_box, hinted, label, row
from hfr_desk.quality.health import State

_VIEWS = {
    Seen.WELL: "seen well",
    Seen.ONE_DIRECTION: "seen from one direction only",
    Seen.NOT_AT_ALL: "not seen by any radar",
}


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
        self._top_speed = 0.0
        self.view = view = MapView()
        self.colours = view.add(fields.Colours(), 1)
        self.arrows = view.add(fields.Arrows(self.colours), 2)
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
        releases.changed.connect(self._show_frame)
        sites.changed.connect(self._show_sites)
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
        parts, frame = [position_text(lat, lon)], self._currents.frame
        if frame and frame.area.domain.water.intersects(shapely.Point(lon, lat)):
            field, where = frame.field, (np.array([lon]), np.array([lat]))
            u, v = 100 * field.grid.interpolate(field.velocity[0], *where)[0]
            error = 100 * np.sqrt(
                largest_variance(field.grid.interpolate(field.covariance[0], *where)[0])
            )
            if np.isfinite(u):
                toward = np.degrees(np.arctan2(u, v)) % 360
                parts.append(f"{np.hypot(u, v):.0f} ± {error:.0f} cm/s toward {toward:03.0f}°")
                parts.append(
                    _VIEWS[Seen(round(field.grid.interpolate(field.seen[0], *where)[0, 0]))]
                )
        return "   ·   ".join(filter(None, [*parts, self.vectors.describe(lon, lat)]))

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
        self._area, self._top_speed = None, 0.0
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
            places.append((site.lon, site.lat, text, theme.INK if well else theme.ALARM))
        self.markers.show_places(places)

    def _show_frame(self) -> None:
        frame, scale, key = self._currents.frame, None, []
        if frame is None:
            self.colours.clear()
            self.arrows.show_field(None)
        else:
            self._use_area(frame.area, frame.surroundings)
            scale = self._show_currents(frame.field)
            seen = frame.field.seen[0][
                frame.field.grid.covered & np.isfinite(frame.field.velocity[0, ..., 0])
            ]
            key += [(fields.ONE_DIRECTION, "One radar direction")] * (Seen.ONE_DIRECTION in seen)
            key += [(fields.UNSEEN_KEY, "No radar: inferred")] * (Seen.NOT_AT_ALL in seen)
        self.view.key.describe(scale, key + self._show_vectors() + self._show_drifts())

    def _use_area(self, area: Area, land: Coastline) -> None:
        """The view moves only for the first map, or for one on another coast."""
        before, self._area = self._area, area
        if area is not before:
            self.view.land.set_coastline(land)
            self.colours.clip_to(area.domain.water)
            self.view.subject = area.domain.water.convex_hull
            if before is None or not before.domain.water.envelope.intersects(
                area.domain.water.envelope
            ):
                self.show_all()

    def _show_currents(self, field: CurrentField) -> Scale:
        values = np.linalg.norm(field.velocity[0], axis=-1)
        known = values[field.grid.covered & np.isfinite(values)]
        fast = max(float(np.quantile(known, 0.98)), 0.05) if len(known) else 0.5
        # The scale holds still through playback unless it has become plainly wrong.
        if not 0.3 * self._top_speed < fast < 1.15 * self._top_speed:
            self._top_speed = round_up(1.1 * fast)
        scale, values = (
            Scale("Speed, cm/s", theme.SPEED, round(100 * self._top_speed)),
            100 * values,
        )
        if self.layers["Uncertainty"].isChecked():
            if field.index is not None:
                scale, values = Scale("Uncertainty index", theme.DOUBT, 1), field.index[0]
            elif field.gdop is not None:
                scale, values = (
                    Scale("GDOP", theme.DOUBT, self._session.settings.maps.largest_gdop),
                    field.gdop[0],
                )
        self.colours.show_values(field.grid.lon, field.grid.lat, values, scale)
        self.arrows.wanted = self.layers["Arrows"].isChecked()
        self.arrows.show_field(field, self._top_speed)
        return scale

    def _show_vectors(self) -> list[tuple[QBrush, str]]:
        layer, currents = self.vectors, self._currents
        layer.kept, layer.rejected = (
            self.layers[name].isChecked() for name in ("Radials", "Rejected")
        )
        files = [] if currents.in_forecast else self._session.snapshot.checked_at(currents.time)
        names = [health.site.name for health in self._sites.states]
        colours = {name: theme.SERIES[n % len(theme.SERIES)] for n, name in enumerate(names)}
        shown = [(each, colours.get(each.file.site.name, theme.INK)) for each in files]
        layer.show_files(shown, self._top_speed or 1.0)
        key = [
            (QBrush(QColor(ink)), f"{each.file.site.name} radials")
            for each, ink in shown
            if layer.kept
        ]
        return key + [(QBrush(QColor(theme.ALARM)), "× Rejected")] * (
            layer.rejected and bool(files)
        )

    def _show_drifts(self) -> list[tuple[QBrush, str]]:
        releases = self._releases
        rows, chosen = releases.shown, releases.chosen
        self.drifts.show_rows(
            rows, chosen and chosen.release, releases.pending, self._currents.time
        )
        self.to_drift.setEnabled(bool(chosen and chosen.drift))
        fates = {
            int(fate)
            for each in rows
            if each.drift
            for fate in np.unique(each.drift.particles.fate)
        }
        if not fates:
            return []
        return [
            (
                QBrush(theme.faded(theme.DRIFT, AREA_ALPHA[0.9] + AREA_ALPHA[0.5])),
                "50% search area",
            ),
            (QBrush(theme.faded(theme.DRIFT, AREA_ALPHA[0.9])), "90% search area"),
            *(
                (QBrush(QColor(ink)), Status(fate).text.capitalize())
                for fate, ink in STOPPED.items()
                if fate in fates
            ),
        ]
