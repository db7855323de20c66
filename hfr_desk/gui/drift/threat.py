"""The chance and the time of arrival at each sensitive place, and on the shore."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.drift_tables import threat_headings, threat_rows
from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import LIMITS, Place, middle
from hfr_desk.formats.imports import read_places
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import FormDialog, read
from hfr_desk.gui.drift.rows import Rows, brief
from hfr_desk.gui.file_dialogs import SHAPES, FileDialogs
from hfr_desk.gui.question import Question
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, label, row

_STRETCHES = 30
_PROMPT = "Mark or import the places to protect, and click the sea to see the threat to each."


class ThreatTab(QWidget):
    wanted = Signal()
    """It has something to show."""
    mark_wanted = Signal()
    show_wanted = Signal(float, float)
    """The longitude and latitude of a row that was activated."""

    def __init__(self, session: Session, releases: Releases, files: FileDialogs) -> None:
        super().__init__()
        self._session, self._releases, self._files = session, releases, files
        self._lane = session.lanes.add()
        self.question, self.words = Question(), label()
        self.table = Rows(
            threat_headings(False),
            "Double-click a place to edit it, or a stretch of shore to see it",
        )
        self.mark = button("Mark…", "Mark a sensitive place on the map", self.mark_wanted.emit)
        self.load = button("Import…", "Load sensitive places from a file", self.import_places)
        self.remove = button("Remove", "Remove the chosen place", self._remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        for part, stretch in ((self.question, 0), (self.words, 0), (self.table, 1)):
            layout.addWidget(part, stretch)
        layout.addLayout(row(label("Places", wrap=False), self.mark, self.load, self.remove))
        self.table.itemActivated.connect(self._activated)
        self.table.currentItemChanged.connect(self._enable)
        releases.changed.connect(self._refresh)
        self._refresh()

    def add_place(self, lon: float, lat: float) -> None:
        name = f"Place {len(self._session.project.places) + 1}"
        PlaceDialog(self, self._session, Place(name, lat, lon)).open()

    def import_places(self) -> None:
        def done(places: Sequence[Place]) -> None:
            known = self._session.project.places
            self.question.say("")
            self._session.change(places=tuple(dict.fromkeys([*known, *places])))

        self.wanted.emit()
        if path := self._files.source("Import sensitive places", SHAPES):
            self.question.load(self._session, self._lane, partial(read_places, path), done)

    def _chosen(self) -> Place | None:
        places, number = self._session.project.places, self.table.chosen
        return places[number] if 0 <= number < len(places) else None

    def _remove(self) -> None:
        places, chosen = self._session.project.places, self._chosen()
        self._session.change(places=tuple(each for each in places if each is not chosen))

    def _activated(self) -> None:
        chosen, drift = self._chosen(), self._releases.chosen_drift
        if chosen:
            PlaceDialog(self, self._session, chosen).open()
        elif drift:  # The row for any shore stands for the likeliest stretch.
            line = drift.shore[
                max(self.table.chosen - len(self._session.project.places) - 1, 0)
            ].line
            self.show_wanted.emit(*middle(line)[::-1])

    def _enable(self) -> None:
        self.remove.setEnabled(self._chosen() is not None)

    def _refresh(self) -> None:
        drift, places = self._releases.chosen_drift, self._session.project.places
        display = brief(self._session.settings.display)
        rows = threat_rows(drift, display, _STRETCHES, narrow=True) if drift else []
        count = len(drift.places) if drift else 0
        # A kept forecast, or one that is being updated, may have been made for other places.
        found = (
            dict(zip((each.place for each in drift.places), rows, strict=False)) if drift else {}
        )
        self.table.fill(
            [found.get(each, (each.name, "", "", "")) for each in places] + rows[count:]
        )
        words = _PROMPT
        if drift:
            words = f"From {drift.release.name}." + " Each stretch of shore is 1 km." * bool(
                drift.shore
            )
            if not drift.shore and drift.landfall.earliest is None:
                words += " No particle reaches the shore."
            if rows and not drift.release.one_object:
                words += " A share is how much of it is expected to arrive."
            self.table.head(threat_headings(drift.release.backward, drift.release.share_title))
            self.table.headerItem().setToolTip(1, drift.notes.get("threat", ""))
        self.words.setText(words)
        self._enable()


class PlaceDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, place: Place) -> None:
        super().__init__(parent, "Sensitive place")
        self._session, self._place = session, place
        self._radius = session.settings.display.as_length(
            replace(
                LIMITS["radius"],
                limits=(0.01, 100),
                help="Anything that comes this near counts as arriving",
            )
        )
        self.name = inputs.line("", "What the map and the exports call it", place.name)
        self.position = inputs.position_box(place.lat, place.lon, session.settings.display)
        self.position.setEnabled(not place.outline)
        self.radius = inputs.number_box(self._radius, place.radius)
        self.add("Name", self.name)
        self.add("Position", self.position)
        self.add("Radius", self.radius, self._radius.unit)
        self.name.selectAll()
        self.name.setFocus()

    def apply(self) -> None:
        old, places = self._place, self._session.project.places
        lat, lon = (
            read(self.position, parse_position) if self.position.edited else (old.lat, old.lon)
        )
        radius = read(self.radius, self._radius.accept) if self.radius.edited else old.radius
        new = Place(self.name.text().strip() or old.name, lat, lon, radius, old.outline)
        changed = [new if each is old else each for each in places]
        self._session.change(places=tuple(dict.fromkeys([*changed, new])))
        self.accept()
