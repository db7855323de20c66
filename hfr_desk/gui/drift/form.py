"""The form at the top of the drift panel. It shows and edits the chosen release, or a new one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QSizePolicy, QWidget

from hfr_desk.core.display import Display
from hfr_desk.core.errors import AmbiguityError
from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import Release
from hfr_desk.core.times import MINUTE
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import BadBoxError, read, read_time
from hfr_desk.gui.drift.kinds import KindBox
from hfr_desk.gui.drift.oil_fields import OilFields
from hfr_desk.gui.question import Question
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, hinted, label

_NO_CURRENTS = "There are no currents yet. Open a folder of radials, or wait for it."


class ReleaseForm(QWidget):
    """A new release takes what drifts from the form, and a time only if one was typed for it."""

    submitted = Signal(object, object)
    """A release, and the one that it replaces or None."""

    def __init__(self, session: Session, releases: Releases, edit_wind: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._releases = session, releases
        self.release: Release | None = None
        """The one that is shown. None while the form is for a new one."""
        self._chosen: Release | None = None
        self._display = session.settings.display
        self.title, self.details = label(wrap=False, bold=True), label()
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.new = button("New release", "Empty the form for another release (Ctrl+L)", self.clear)
        self.kind, self.position = KindBox(), inputs.position_box()
        self.oil = OilFields()
        self.time = inputs.line("Now", f"When it was released or last seen. {inputs.TIME_HINT}")
        self.wind = button("", "Type or load the wind (Ctrl+W)", edit_wind)
        self.more = hinted(QPushButton("More"), "Lines, slicks, sources and backward runs")
        self.more.setMenu(QMenu(self))
        self.go = button("Forecast", "Forecast the drift as the form has it (Enter)", self.submit)
        self.unapplied, self.question = Notice(), Question()
        self._lay_out()
        for box in (self.position, self.time):
            box.returnPressed.connect(self.submit)
            box.textChanged.connect(self._show_unapplied)
        for box in (self.oil.amount, self.oil.temperature):
            box.returnPressed.connect(self.submit)
        self.kind.currentIndexChanged.connect(lambda: self.oil.show_kind(self.kind.currentData()))
        self.kind.currentIndexChanged.connect(self._show_unapplied)
        self.oil.changed.connect(self._show_unapplied)
        releases.changed.connect(self._refresh)
        releases.refused.connect(self.question.say)
        session.opened.connect(self._reset)
        self._reset()

    def clear(self) -> None:
        """Make ready for a new release."""
        self._show(None)
        self.position.setFocus()

    def choose_kind(self, kind: str) -> None:
        self.kind.set_kind(kind)

    def draft(self, retry: Callable[[], None]) -> Release | None:
        """A new release without a position, or None if the form has a question to ask first."""
        session = self._session
        if not session.snapshot.files:
            self.question.say(_NO_CURRENTS)
            return None
        try:
            time = read_time(self.time, session) if self.time.edited else self._now
            blank = Release(self._releases.next_name, 0.0, 0.0, time, kind=self.kind.currentData())
            release = self.oil.applied(blank)
        except BadBoxError as bad:
            bad.put_to(self.question, retry)
            return None
        self.question.say("")
        if self.release and not self.time.edited and self.release.time != time:
            self.question.say(
                f"The new release starts now, at {self._display.time_of_day(time)}. "
                "To move a release, drag its diamond.",
                "info",
            )
        return release

    def ask_to_replace(self, new: Release, older: Sequence[Release]) -> None:
        def answered(answer: str) -> None:
            self.question.say("")
            for each in older if answer == "replace" else ():
                self._releases.show(each, False)

        names = ", ".join(each.name for each in older)
        choices = {"replace": f"Yes, untick {names}"[:60], "both": "No, forecast them together"}
        self.question.ask(AmbiguityError(f"Does {new.name} replace {names}?", choices), answered)

    def submit(self) -> None:
        old = self.release
        try:
            if release := self._edited(old) if old else self.draft(self.submit):
                if self.position.edited or not old:
                    release = release.moved_to(*read(self.position, parse_position))
                self.submitted.emit(release, old)
        except BadBoxError as bad:
            bad.put_to(self.question, self.submit)

    @property
    def _now(self) -> float:
        return self._session.present // MINUTE * MINUTE

    @property
    def unapplied_edits(self) -> bool:
        release = self.release
        return release is not None and (
            self.time.edited
            or self.position.edited
            or self.oil.edited
            or self.kind.currentData() != release.kind
        )

    def _edited(self, release: Release) -> Release:
        self.question.say("")
        if self.time.edited:
            release = replace(release, time=read_time(self.time, self._session))
        if (kind := self.kind.currentData()) != release.kind:
            release = replace(release, kind=kind, downwind=None, crosswind=None)
        return self.oil.applied(release) if self.oil.edited or kind != "oil" else release

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.title, 0, 0, 1, 2)
        grid.addWidget(self.new, 0, 2)
        rows = (
            ("What", self.kind, self.wind),
            ("When", self.time, self.more),
            ("Where", self.position, self.go),
        )
        for number, (title, wide, narrow) in zip((1, 3, 4), rows, strict=True):
            wide.setAccessibleName(title)
            narrow.setFixedWidth(self.fontMetrics().horizontalAdvance("Wind: unreadable") + 16)
            for column, part in enumerate((label(title, wrap=False), wide, narrow)):
                grid.addWidget(part, number, column)
            if wide is self.kind:
                grid.addWidget(self.oil, 2, 1, 1, 2)
        for number, part in enumerate((self.details, self.unapplied, self.question), 5):
            grid.addWidget(part, number, 0, 1, 3, Qt.AlignmentFlag.AlignTop)

    def _reset(self) -> None:
        self.question.say("")
        self.choose_kind(Release.kind)
        self._chosen = None
        self._show(None)

    def _refresh(self) -> None:
        """New data leave the boxes alone, so that nothing is lost while it is being typed."""
        session, row = self._session, self._releases.chosen
        source, display = session.settings.wind, session.settings.display
        wind = "typed" if source.typed else "file" if source.paths else "none"
        self.wind.setText(f"Wind: {'unreadable' if session.snapshot.wind_problem else wind}…")
        chosen = row.release if row and not row.kept else None
        if chosen is not self._chosen:
            self._chosen, self._display = chosen, display
            self._show(chosen)
        elif display != self._display:
            self._display = display
            if self.release and not self.unapplied_edits:
                self._show(self.release)

    def _show(self, release: Release | None) -> None:
        self.release, display = release, self._display
        self.title.setText(release.name if release else "New release")
        self.go.setText("Update" if release else "Forecast")
        self.time.show_value(inputs.time_typed(release.time if release else None))
        self.position.show_value(display.position(release.lat, release.lon) if release else "")
        if release:
            self.choose_kind(release.kind)
        self.oil.show_release(release)
        self.details.setText(details_in_words(release, display) if release else "")
        self.details.setVisible(bool(self.details.text()))
        for part in (self.title, self.new):
            part.setVisible(self._chosen is not None)
        self.new.setEnabled(release is not None)
        self._show_unapplied()

    def _show_unapplied(self) -> None:
        self.unapplied.say(
            "Press Update to change this release, or click the sea to start a new one."
            * self.unapplied_edits,
            "info",
        )


def details_in_words(release: Release, display: Display) -> str:
    """All that is set about a release and that the form's three boxes do not show."""
    parts = []
    if release.moving:
        parts.append("the source moves along a line")
    elif release.outline:
        parts.append("an outline" if release.geometry.area else "a line")
    if release.radius:
        parts.append(f"radius {display.distance(release.radius)}")
    if release.until is not None:
        parts.append(f"the source stops at {display.when(release.until, release.time)}")
    if release.backward:
        parts.append("traced backward")
    for name, share in (("downwind", release.downwind), ("crosswind", release.crosswind)):
        if share is not None:
            parts.append(f"{100 * share:.3g}% {name}")
    if release.depth:
        parts.append(f"{release.depth:g} m deep")
    return f"Also: {', '.join(parts)}." if parts else ""
