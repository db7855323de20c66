"""The questions that the analyses answer, each with what it needs and whether that is there."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QWidget

from hfr_desk.deployment.settings import GROUPS
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, label
from hfr_desk.reports.catalogue import ANALYSES
from hfr_desk.reports.needs import Need, State, readiness

_STATES = {
    State.MET: ("Ready", "good"),
    State.TO_GIVE: ("Needs your input", "info"),
    State.LACKING: ("Not enough data", "caution"),
}
_MARKS = {State.MET: "✓", State.TO_GIVE: "✗", State.LACKING: "✗"}


def needs_text(name: str, snapshot: Snapshot) -> str:
    """A line for each thing that an analysis needs."""
    return _lines(_needs(name, snapshot))


def _needs(name: str, snapshot: Snapshot) -> list[Need]:
    if not snapshot.files:
        return [Need("radar files", State.LACKING, "Open a folder first.")]
    return ANALYSES[name].needs(snapshot)


def _lines(needs: list[Need]) -> str:
    return "\n".join(f"{_MARKS[need.state]} Needs {need.what}. {need.have}" for need in needs)


class Questions(QScrollArea):
    def __init__(self, session: Session, choose: Callable[[str], None]) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.buttons: dict[str, QPushButton] = {}
        self.states = {name: Notice(wrap=False) for name in ANALYSES}
        self.needs = {name: label() for name in ANALYSES}
        inner = QWidget()
        grid = QGridLayout(inner)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(3)
        grid.addWidget(label("What do you want to know?", bold=True, grow=1.3), 0, 0, 1, 3)
        for number, (name, analysis) in enumerate(ANALYSES.items()):
            top = 1 + 3 * number
            self.buttons[name] = button(
                f"{GROUPS[analysis.group]}…", analysis.about, partial(choose, name)
            )
            self.states[name].setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addWidget(QFrame(frameShape=QFrame.Shape.HLine), top, 0, 1, 3)
            grid.addWidget(self.buttons[name], top + 1, 0)
            grid.addWidget(label(analysis.question, bold=True, grow=1.1), top + 1, 1)
            grid.addWidget(self.states[name], top + 1, 2)
            grid.addWidget(self.needs[name], top + 2, 1, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(inner)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for signal in (session.opened, session.data_changed):
            signal.connect(self._update)

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _update(self) -> None:
        for name in ANALYSES if self.isVisible() else ():
            needs = _needs(name, self._session.snapshot)
            self.states[name].say(*_STATES[readiness(needs)])
            self.needs[name].setText(_lines(needs))
