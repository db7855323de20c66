"""The drift tool's panel: what the next release is, and what became of the chosen one."""

from collections.abc import Callable
from dataclasses import replace

import shapely
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QVBoxLayout, QWidget

from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import Release, drawn
from hfr_desk.core.times import parse_time_near
from hfr_desk.formats.imports import read_outline
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import BadBoxError, read, read_optional
from hfr_desk.gui.drift.release_dialog import ReleaseDialog
from hfr_desk.gui.drift.release_list import ReleaseList
from hfr_desk.gui.drift.result import ResultTab
from hfr_desk.gui.drift.threat import ThreatTab
from hfr_desk.gui.drift.truth import TruthTab
from hfr_desk.gui.drift.wind_dialog import WindDialog
from hfr_desk.gui.file_dialogs import SHAPES, FileDialogs
from hfr_desk.gui.map.outline_editor import OutlineEditor
from hfr_desk.gui.question import Question
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, hinted, row

_NO_CURRENTS = "There are no currents yet. Open a folder of radials, or wait for it."


class DriftPanel(QWidget):
    def __init__(
        self,
        session: Session,
        currents: Currents,
        releases: Releases,
        files: FileDialogs,
        editor: OutlineEditor,
        export: Callable[[], None],
    ) -> None:
        super().__init__()
        self._session, self._releases, self._files, self._editor = session, releases, files, editor
        self._lane = session.lanes.add()
        self.position, self.kind = inputs.position_box(), inputs.kind_box()
        self.time = inputs.line("Time: newest data", f"Released or last seen. {inputs.TIME_HINT}")
        self.go = button("Forecast", "Forecast the drift from the typed position", self._typed)
        self.wind = button("", "Type or load the wind (Ctrl+W)", self.edit_wind)
        self.more = hinted(QPushButton("More"), "Lines, slicks, sources and backward runs")
        self.more.setMenu(QMenu(self))
        self.retype = button("", "Forecast it again as what is chosen above", self._retype)
        self.question = Question()
        self.result = ResultTab(session, currents, releases)
        self.threat = ThreatTab(session, releases, files)
        self.truth = TruthTab(session, releases, files)
        self.tabs = QTabWidget(documentMode=True)
        for tab, title in (
            (self.result, "Result"),
            (self.threat, "Threat"),
            (self.truth, "Drifters"),
        ):
            self.tabs.addTab(tab, title)
        self.list = ReleaseList(releases)
        self.edit = button("Edit…", "Change the chosen release (F2)", self.edit_release)
        self.keep = button("Keep", "Keep this forecast as issued, whatever comes", releases.keep)
        self.remove = button("Remove", "Remove the chosen release", releases.remove)
        self.export = button("Export…", "Hand over the ticked releases (Ctrl+E)", export)
        self._lay_out()
        for box in (self.position, self.time):
            box.returnPressed.connect(self._typed)
        self.list.itemActivated.connect(self.edit_release)
        self.kind.activated.connect(self._offer_kind)
        self.threat.wanted.connect(lambda: self.tabs.setCurrentWidget(self.threat))
        self.truth.wanted.connect(lambda: self.tabs.setCurrentWidget(self.truth))
        self.threat.mark_wanted.connect(self.mark_place)
        releases.changed.connect(self._refresh)
        releases.refused.connect(self.question.say)
        session.opened.connect(self._reset)
        self._refresh()

    def release_at(self, lat: float, lon: float) -> None:
        self.position.setText(inputs.position_typed(lat, lon))
        self._typed()

    def new_release(self) -> None:
        if release := self._next(self.new_release):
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
            self._lane.submit(lambda _: read_outline(path), self._over, self.question.say)

    def mark_place(self) -> None:
        self.tabs.setCurrentWidget(self.threat)
        self._editor.begin("Sensitive place", (), lambda ring: self.threat.add_place(*ring[0]), 1)

    def edit_wind(self) -> None:
        WindDialog(self, self._session, self._files, self._lane).open()

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(3)
        for wide, narrow in (
            (self.kind, self.wind),
            (self.time, self.more),
            (self.position, self.go),
        ):
            narrow.setFixedWidth(self.fontMetrics().horizontalAdvance("Wind: unreadable") + 16)
            layout.addLayout(row(wide, narrow))
        for part, stretch in ((self.retype, 0), (self.question, 0), (self.tabs, 1), (self.list, 0)):
            layout.addWidget(part, stretch)
        layout.addLayout(row(self.edit, self.keep, self.remove, self.export))

    def _next(self, retry: Callable[[], None]) -> Release | None:
        """The next release as the boxes have it, still without a position."""
        session, zone = self._session, self._session.settings.display.zone
        if not session.snapshot.files:
            self.question.say(_NO_CURRENTS)
            return None
        try:
            time = read_optional(
                self.time, lambda text: parse_time_near(text, session.present, zone)
            )
        except BadBoxError as bad:
            bad.put_to(self.question, retry)
            return None
        self.question.say("")
        time = time or session.snapshot.now
        return Release(self._releases.next_name, 0.0, 0.0, time, kind=self.kind.currentData())

    def _typed(self) -> None:
        if release := self._next(self._typed):
            try:
                release = release.moved_to(*read(self.position, parse_position))
            except BadBoxError as bad:
                bad.put_to(self.question, self._typed)
            else:
                self._start(release)

    def _over(self, shape: shapely.Geometry) -> None:
        if release := self._next(lambda: self._over(shape)):
            self._start(release.over(shape))

    def _start(self, release: Release, old: Release | None = None) -> None:
        if release.kind == "custom":  # It has no values until they are typed.
            self._open(release, old=old)
        else:
            self._releases.put(release, old)

    def _open(self, release: Release, placed: bool = True, old: Release | None = None) -> None:
        old = release if release in self._session.project.releases else old
        ReleaseDialog(self, self._session, self._releases, release, old, placed).open()

    def _assume_oil(self) -> None:
        """A slick that drifted as water would get no windage, and no warning that it lacks any."""
        if self.kind.currentData() == "water":
            self.kind.setCurrentIndex(self.kind.findData("oil"))

    def _offer_kind(self) -> None:
        chosen = self._releases.chosen
        if chosen and not chosen.kept and chosen.release.kind != self.kind.currentData():
            self.retype.setText(f"Apply to {chosen.release.name[:30].replace('&', '&&')}")
            self.retype.show()
        else:
            self.retype.hide()

    def _retype(self) -> None:
        if chosen := self._releases.chosen:
            old = chosen.release
            new = replace(old, kind=self.kind.currentData(), downwind=None, crosswind=None)
            self._start(new, old)

    def _reset(self) -> None:
        self.question.say("")
        self.time.clear()
        kinds = ["water", *(release.kind for release in self._session.project.releases)]
        self.kind.setCurrentIndex(self.kind.findData(kinds[-1]))

    def _refresh(self) -> None:
        chosen, source = self._releases.chosen, self._session.settings.wind
        wind = "typed" if source.typed else "file" if source.path else "none"
        self.wind.setText(f"Wind: {'unreadable' if self._session.snapshot.wind_problem else wind}…")
        drift = self._releases.chosen_drift
        self.tabs.setTabText(
            0, "Result, with a warning" if drift and drift.notes.get("warnings") else "Result"
        )
        self.edit.setEnabled(bool(chosen and not chosen.kept))
        self.keep.setEnabled(bool(chosen and chosen.drift and chosen.current and not chosen.kept))
        self.remove.setEnabled(bool(chosen))
        self.export.setEnabled(bool(chosen))
        if self.retype.isVisible() or not chosen:
            self._offer_kind()
