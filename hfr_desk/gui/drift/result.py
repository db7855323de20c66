"""The chosen release's forecast in words."""

from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from hfr_desk.gui.currents import Currents
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, label

_PROMPT = "Click the sea on the map, or type a position, to forecast the drift from there."
_DETAILS = {
    "expected_error": "{}",
    "release": "Released: {}.",
    "drifts_as": "{}",
    "wind": "Wind: {}",
    "wind_response": "{}",
    "depth_method": "{}",
    "data_history": "{}",
}


class ResultTab(QScrollArea):
    def __init__(self, session: Session, currents: Currents, releases: Releases) -> None:
        super().__init__(widgetResizable=True)
        self._currents, self._releases = currents, releases
        self.summary, self.warnings, self.details = label(bold=True, grow=1.1), Notice(), label()
        inner = QWidget()
        layout = QVBoxLayout(inner)
        layout.setContentsMargins(0, 3, 0, 0)
        for part in (self.summary, self.warnings, self.details):
            layout.addWidget(part)
        layout.addStretch()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidget(inner)
        for signal in (releases.changed, currents.steps_changed, session.state_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        forecast, chosen = self._currents.forecast, self._releases.chosen
        summary, notes = _PROMPT, forecast.field.notes if forecast else {}
        if self._releases.pending:
            summary = "Forecasting…"
        elif chosen and chosen.drift:
            summary, notes = chosen.drift.summary, chosen.drift.notes
            if len(self._releases.rows) > 1:
                summary = f"{chosen.release.name}. {summary}"
            summary = summary if chosen.current else f"Out of date, updating… {summary}"
        elif chosen:
            summary, notes = chosen.problem or "Forecasting…", {}
        self.summary.setText(summary)
        self.warnings.say(notes.get("warnings", ""))
        told = (form.format(notes[name]) for name, form in _DETAILS.items() if notes.get(name))
        self.details.setText("\n".join(told))
