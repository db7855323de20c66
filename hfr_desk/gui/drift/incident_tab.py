"""The incident's name, its issued forecasts and its log."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QVBoxLayout, QWidget

from hfr_desk.core.incident import IssuedForecast
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, check_box, hinted, label, row

_LINES_SHOWN = 200


class IncidentTab(QWidget):
    def __init__(
        self, session: Session, incident: Incident, export: Callable[[IssuedForecast], None]
    ) -> None:
        super().__init__()
        self._session, self._shown = session, object()
        self.name = inputs.line("The incident's name", "It heads every briefing")
        self.issued = hinted(QComboBox(), "The forecasts that were issued, the latest first")
        self.issued.setAccessibleName("Issued forecasts")
        self.issued.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.again = button(
            "Export again…",
            "Write this forecast exactly as it was issued",
            lambda: export(session.project.issued[-1 - self.issued.currentIndex()]),
        )
        self.outline = check_box(
            "Outline the earlier forecast on the map", "Its 90% area for the time shown", True
        )
        self.log = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.log.setAccessibleName("Log")
        self.log.setMinimumHeight(40)
        self.log.setPlaceholderText(
            "The log lists issued forecasts, new data that moved a forecast, and changes at the "
            "sites."
        )
        issued, layout = row(self.issued, self.again), QVBoxLayout(self)
        issued.setStretch(0, 1)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(row(label("Name", wrap=False), self.name))
        layout.addLayout(issued)
        layout.addWidget(self.outline)
        layout.addWidget(self.log, 1)
        self.name.editingFinished.connect(self._rename)
        self.outline.toggled.connect(incident.outline)
        session.leaving.connect(self._rename)
        session.project_changed.connect(self._refresh)
        session.opened.connect(lambda: self.name.show_value(session.project.heading.incident))
        self._refresh()

    def _rename(self) -> None:
        if self.name.edited:
            self.name.show_value(name := self.name.text().strip())
            self._session.change(heading=replace(self._session.project.heading, incident=name))

    def _refresh(self) -> None:
        project, display = self._session.project, self._session.settings.display
        if not self.name.edited:
            self.name.show_value(project.heading.incident)
        if (shown := (project.issued, project.log, display)) == self._shown:
            return
        self._shown = shown
        with QSignalBlocker(self.issued):
            self.issued.clear()
            for each in reversed(project.issued):
                state = "" if each is project.issued[-1] else ", superseded"
                when = display.when(each.time, self._session.present)
                self.issued.addItem(f"Forecast {each.number}, {when}{state}")
        for part in (self.issued, self.again, self.outline):
            part.setVisible(bool(project.issued))
        lines = [f"{display.stamp(each.time)}: {each.text}" for each in project.log[-_LINES_SHOWN:]]
        self.log.setPlainText("\n\n".join(reversed(lines)))
