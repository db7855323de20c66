"""Drifters and sightings, and how the chosen forecast did against them."""

from collections.abc import Sequence
from functools import partial

import shapely
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QVBoxLayout, QWidget

from hfr_desk.core.drift_tables import SCORE_HEADINGS, score_rows
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix, Scorecard
from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import Release, as_outline, drawn, middle
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.drifts import score
from hfr_desk.formats import imports
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import FormDialog, read
from hfr_desk.gui.drift.rows import Rows, brief
from hfr_desk.gui.file_dialogs import SHAPES, TRACKS, FileDialogs
from hfr_desk.gui.map.outline_editor import OutlineEditor
from hfr_desk.gui.question import Question
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, hinted, label, row

_PROMPT = "Load a drifter's track, or type a sighting, to score the forecast against it."
_HINT = "The distance from the best track, and the Liu–Weisberg score so far (1 is perfect)"


class TruthTab(QWidget):
    wanted = Signal()
    """It has something to show."""

    def __init__(
        self, session: Session, releases: Releases, files: FileDialogs, editor: OutlineEditor
    ) -> None:
        super().__init__()
        self._session, self._releases, self._files = session, releases, files
        self._editor = editor
        self._reading, self._scoring = session.lanes.add(), session.lanes.add()
        self._scored: tuple[object, ...] = ()
        self.question, self.words, self.table = Question(), label(), Rows(SCORE_HEADINGS, _HINT)
        self.names = hinted(QComboBox(), "The drifter to score against")
        self.names.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.restart = button(
            "Restart from latest fix",
            "Forecast again from where it was last seen. The chosen release is unticked",
            self._restart,
        )
        self.load = button("Load…", "Tracks or sightings, as CSV or GPX", self.load_drifters)
        self.sighting = button("Sighting…", "Type where and when it was seen", self.add_sighting)
        self.outline = hinted(QPushButton("Outline"), "A slick that was seen, as an outline")
        self.outline.setMenu(menu := QMenu(self))
        menu.addAction("Draw it on the map", self.draw_sighting)
        menu.addAction("Import it…", self.import_sighting)
        self.remove = button("Remove", "Remove the chosen drifter", self._remove)
        top = row(self.names, self.restart)
        top.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        for part, stretch in ((self.question, 0), (self.words, 0), (self.table, 1)):
            layout.addWidget(part, stretch)
        layout.addLayout(row(self.load, self.sighting, self.outline, self.remove))
        self.names.currentIndexChanged.connect(self._refresh)
        releases.changed.connect(self._refresh)
        self._refresh()

    def load_drifters(self) -> None:
        def done(result: tuple[Sequence[Drifter], Sequence[str]]) -> None:
            self.join(result[0])
            self.question.say(" ".join(result[1]))

        self.wanted.emit()
        if path := self._files.source("Load drifters", TRACKS):
            read = partial(imports.read_drifters, path)
            self.question.load(self._session, self._reading, read, done)

    def add_sighting(self) -> None:
        self.wanted.emit()
        SightingDialog(self, self._session, self.names.currentText() or "Sightings").open()

    def draw_sighting(self) -> None:
        self._editor.begin("Sighted slick", (), lambda ring: self._sighted((drawn(ring, True), ())))

    def import_sighting(self) -> None:
        self.wanted.emit()
        if path := self._files.source("Import a sighted slick's outline", SHAPES):
            read = partial(imports.read_slick, [path])
            self.question.load(self._session, self._reading, read, self._sighted)

    def _sighted(self, seen: tuple[shapely.Geometry, Sequence[str]]) -> None:
        self.wanted.emit()
        self.question.say(" ".join(seen[1]))
        SightingDialog(self, self._session, "Overflight", seen[0]).open()

    def join(self, more: Sequence[Drifter]) -> None:
        self._session.change(drifters=imports.merged(self._session.project.drifters, more))
        self.names.setCurrentText(more[0].name)

    def _chosen(self) -> Drifter | None:
        drifters = self._session.project.drifters
        return next((each for each in drifters if each.name == self.names.currentText()), None)

    def _remove(self) -> None:
        drifters, chosen = self._session.project.drifters, self._chosen()
        self._session.change(drifters=tuple(each for each in drifters if each is not chosen))

    def _restart(self) -> None:
        if drifter := self._chosen():
            like = self._releases.chosen.release if self._releases.chosen else Release("", 0, 0, 0)
            try:
                release = imports.restarted(like, drifter, self._session.as_of)
            except HfrError as error:
                self.question.say(str(error))
            else:
                self._releases.put(release, None, partial(self._restarted, like))

    def _restarted(self, old: Release, problem: str) -> None:
        """The sighting has overtaken the old release, which stays in the list without its tick."""
        self.question.say(problem)
        if not problem and old in self._session.project.releases:
            self._releases.show(old, False)

    def _refresh(self) -> None:
        names = [each.name for each in self._session.project.drifters]
        if names != [self.names.itemText(number) for number in range(self.names.count())]:
            with QSignalBlocker(self.names):
                before = self.names.currentText()
                self.names.clear()
                self.names.addItems(names)
                self.names.setCurrentText(before)
        drifter, drift = self._chosen(), self._releases.chosen_drift
        for part in (self.names, self.restart, self.remove):
            part.setEnabled(bool(drifter))
        wanted = drifter, drift and drift.particles, self._session.settings.display
        if wanted == self._scored:
            return
        self._scored = wanted
        self._scoring.cancel()
        self.table.fill([])
        self.words.setText("Click the sea, or restart from the latest fix." if drifter else _PROMPT)
        if drifter and drift:
            self._scoring.submit(
                lambda _: score(drift, drifter),
                lambda card: self._show(card, drift),
                self.words.setText,
            )

    def _show(self, card: Scorecard, drift: Drift) -> None:
        display = self._session.settings.display
        self.words.setText(card.in_words(display))
        self.table.fill(score_rows(card, drift.as_of, brief(display)))


class SightingDialog(FormDialog):
    def __init__(
        self, parent: TruthTab, session: Session, name: str, shape: shapely.Geometry | None = None
    ) -> None:
        super().__init__(parent, "Sighting")
        self._tab, self._session, self._shape = parent, session, shape
        self.name = inputs.line("", "Sightings with one name make one track", name)
        self.position, self.time = inputs.position_box(), inputs.line("Now", inputs.TIME_HINT)
        self.add("Of", self.name)
        if shape is None:
            self.add("Position", self.position)
        self.add("Seen at", self.time)
        (self.position if shape is None else self.time).setFocus()

    def apply(self) -> None:
        shape = self._shape
        lat, lon = read(self.position, parse_position) if shape is None else middle(shape)
        outline = "" if shape is None else as_outline(shape)
        fix = Fix(inputs.read_time(self.time, self._session), lat, lon, outline)
        self._tab.join([Drifter(self.name.text().strip() or "Sightings", (fix,))])
        self.accept()
