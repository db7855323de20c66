"""The drift tool's panel: the chosen release, and what becomes of it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

import shapely
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from hfr_desk.core.cautions import Caution
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import IssuedForecast
from hfr_desk.core.releases import Release, drawn
from hfr_desk.core.voyages import following
from hfr_desk.formats.imports import read_ship, read_slick
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.drift.cautions import Remedy
from hfr_desk.gui.drift.form import ReleaseForm
from hfr_desk.gui.drift.incident_tab import IncidentTab
from hfr_desk.gui.drift.model_dialog import ModelDialog
from hfr_desk.gui.drift.oil_tab import OilTab
from hfr_desk.gui.drift.release_dialog import ReleaseDialog
from hfr_desk.gui.drift.release_list import ReleaseList
from hfr_desk.gui.drift.result import ResultTab
from hfr_desk.gui.drift.search_tab import SearchTab
from hfr_desk.gui.drift.threat import ThreatTab
from hfr_desk.gui.drift.truth import TruthTab
from hfr_desk.gui.drift.verdict import mark_icon
from hfr_desk.gui.drift.wind_dialog import WindDialog
from hfr_desk.gui.file_dialogs import SHAPES, TRACKS, FileDialogs
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.map.outline_editor import OutlineEditor
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, row


class Exports(Protocol):
    dialogs: FileDialogs

    def export_drift(self, ending: str = ".zip") -> None: ...

    def export_issued(self, forecast: IssuedForecast) -> None: ...


class DriftPanel(QWidget):
    def __init__(
        self,
        session: Session,
        currents: Currents,
        incident: Incident,
        actions: Exports,
        editor: OutlineEditor,
        remedies: Callable[[Caution], Sequence[Remedy]],
    ) -> None:
        super().__init__()
        releases, files, self._incident = incident.releases, actions.dialogs, incident
        self._session, self._releases, self._files, self._editor = session, releases, files, editor
        self._lane = session.lanes.add()
        self._marked: object = None
        self.form = form = ReleaseForm(session, releases, self.edit_wind)
        self.position, self.kind, self.time, self.go = form.position, form.kind, form.time, form.go
        self.wind, self.more, self.question = form.wind, form.more, form.question
        self.result = ResultTab(session, currents, incident, remedies)
        self.threat = ThreatTab(session, releases, files)
        self.truth = TruthTab(session, releases, files, editor)
        self.incident = IncidentTab(session, incident, actions.export_issued)
        self.oil, self.search = OilTab(session, releases), SearchTab(session, releases, editor)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setAccessibleName("Drift pages")
        for tab, title in (
            (self.result, "Result"),
            (self.threat, "Threat"),
            (self.oil, "Oil"),
            (self.search, "Search"),
            (self.truth, "Sightings"),
            (self.incident, "Incident"),
        ):
            self.tabs.addTab(tab, title)
        self.list = ReleaseList(releases)
        self.edit = button(
            "Details…", "Name, radius, source or backward run (F2)", self.edit_release
        )
        self.remove = button("Remove", "Remove the chosen release", releases.remove)
        self.export = button(
            "", "Export the ticked releases as a numbered forecast (Ctrl+E)", actions.export_drift
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 6, 4)
        layout.setSpacing(3)
        for part in (form, self.tabs, self.list):
            layout.addWidget(part, part is self.tabs)
        layout.addLayout(row(self.edit, self.remove, None, self.export))
        form.submitted.connect(self._start)
        self.list.itemActivated.connect(self.edit_release)
        self.threat.wanted.connect(lambda: self.tabs.setCurrentWidget(self.threat))
        self.truth.wanted.connect(lambda: self.tabs.setCurrentWidget(self.truth))
        self.threat.mark_wanted.connect(self.mark_place)
        incident.changed.connect(self._refresh)
        releases.added.connect(self._added)
        theme.follow(self._refresh)

    def release_at(self, lat: float, lon: float) -> None:
        if release := self.form.draft(lambda: self.release_at(lat, lon)):
            self._start(release.moved_to(round(lat, 5), round(float(wrap(lon)), 5)))

    def new_release(self) -> None:
        if release := self.form.draft(self.new_release):
            self._open(release, placed=False)

    def edit_release(self) -> None:
        if (chosen := self._releases.chosen) and not chosen.kept:
            self._open(chosen.release)

    def draw(self, closed: bool) -> None:
        subject = "Slick" if closed else "Line"
        if closed:
            self._assume_oil()
        self._editor.begin(subject, (), lambda ring: self._over(drawn(ring, closed)), 2 + closed)

    def reshape(self) -> None:
        """Drag the corners of the chosen release."""
        chosen = self._releases.chosen
        if not chosen or chosen.kept or not chosen.release.outline:
            self.question.say("Choose a release that is a line or a slick.")
            return
        old, shape = chosen.release, chosen.release.geometry
        closed, points = bool(shape.area), shapely.get_coordinates(shape)
        if (
            shape.geom_type.startswith("Multi")
            or len(points) > 100
            or getattr(shape, "interiors", 0)
        ):
            self.question.say("This outline is too intricate to edit here. Import or draw another.")
            return
        self._editor.begin(
            old.name,
            tuple(map(tuple, points[: len(points) - closed].tolist())),
            lambda ring: self._releases.put(old.over(drawn(ring, closed)), old),
            2 + closed,
        )

    def import_outline(self) -> None:
        if path := self._files.source("Import a slick's outline", SHAPES):
            self._assume_oil()
            self.question.load(self._session, self._lane, partial(read_slick, [path]), self._slick)

    def load_ship(self) -> None:
        if path := self._files.source("Load a leaking ship's track", TRACKS):
            self._assume_oil()
            self.question.load(self._session, self._lane, partial(read_ship, path), self._ship)

    def mark_place(self) -> None:
        self.tabs.setCurrentWidget(self.threat)
        self._editor.begin("Sensitive place", (), lambda ring: self.threat.add_place(*ring[0]), 1)

    def edit_wind(self) -> None:
        WindDialog(self, self._session, self._files, self._lane).open()

    def edit_model(self) -> None:
        ModelDialog(self, self._session, self._files, self._lane).open()

    def _slick(self, read: tuple[shapely.Geometry, Sequence[str]]) -> None:
        self._over(read[0])
        self._remark(read[1])

    def _ship(self, read: tuple[Drifter, Sequence[str]]) -> None:
        if release := self.form.draft(lambda: self._ship(read)):
            self._start(following(release, read[0]))
            self.question.say("")
            self._remark(read[1])

    def _remark(self, remarks: Sequence[str]) -> None:
        if remarks and not self.question.choices:
            self.question.say(" ".join(remarks))

    def _added(self, release: Release) -> None:
        """A forecast that was issued must not go out again beside the one that corrects it."""
        self.tabs.setCurrentWidget(self.result)
        if older := self._incident.superseded_by(release):
            self.form.ask_to_replace(release, older)

    def _over(self, shape: shapely.Geometry) -> None:
        if release := self.form.draft(lambda: self._over(shape)):
            self._start(release.over(shape))

    def _start(self, release: Release, old: Release | None = None) -> None:
        if release.kind == "custom" and release.downwind is None:  # Its values must be typed.
            self._open(release, old=old)
        else:
            self._releases.put(release, old)

    def _open(self, release: Release, placed: bool = True, old: Release | None = None) -> None:
        old = release if release in self._session.project.releases else old
        ReleaseDialog(self, self._session, self._releases, release, old, placed).open()

    def _assume_oil(self) -> None:
        """A slick that drifted as water would get no windage, and no warning that it lacks any."""
        if self.kind.currentData() == "water":
            self.form.choose_kind("oil")

    def _refresh(self) -> None:
        chosen = self._releases.chosen
        self.edit.setEnabled(bool(chosen and not chosen.kept))
        self.remove.setEnabled(bool(chosen))
        self.export.setEnabled(bool(chosen))
        drift = self._releases.chosen_drift
        if (marked := (drift and drift.trust, theme.colours())) != self._marked:
            self._marked = marked  # So that the verdict is in sight from the other tabs too.
            self.tabs.setTabIcon(0, mark_icon(drift.trust if drift else None))
        for tab in (self.oil, self.search):
            if drift or not chosen:  # A tab does not go while its drift is computed.
                self.tabs.setTabVisible(self.tabs.indexOf(tab), tab.applies(drift))
        issued = self._incident.issued
        self.export.setText(
            f"Export forecast {issued.number} again…"
            if issued
            else f"Export forecast {self._incident.next_number}…"
        )
