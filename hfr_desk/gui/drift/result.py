"""The chosen release at the time shown: a headline, the verdict, figures and cautions."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.notes import Judged
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.drift.cautions import CautionList, Remedy
from hfr_desk.gui.drift.headline import figures, headline
from hfr_desk.gui.drift.verdict import VerdictMark
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, label, row

_PROMPT = "Click the sea on the map, or type a position, to forecast the drift from there."
_METHOD = {
    "expected_error": "{}",
    "release": "Released: {}.",
    "drifts_as": "{}",
    "wind": "Wind: {}",
    "wind_response": "{}",
    "model_currents": "Ocean model: {}",
    "depth_method": "{}",
    "data_history": "{}",
    "sites": "Sites: {}.",
    "drift_method": "{}",
}
_MOST_FIGURES = 8


class ResultTab(QWidget):
    """The verdict and the headline stay in sight while the rest scrolls."""

    compared = Signal()
    """The operator wants to see this forecast and the earlier one together."""

    def __init__(
        self,
        session: Session,
        currents: Currents,
        incident: Incident,
        remedies: Callable[[Caution], Sequence[Remedy]],
    ) -> None:
        super().__init__()
        self._session, self._currents, self._incident = session, currents, incident
        self.mark, self.headline = VerdictMark(), label(bold=True, grow=1.2)
        self.figures: dict[str, str] = {}
        self.cautions, self.changes, self.details = CautionList(remedies), label(), label()
        self.method = button("How it was made", "Show or hide the method", self.refresh)
        self.method.setCheckable(True)
        self.compare = button(
            "", "Show the last time that both forecasts cover, with the earlier one as an outline",
            self._compare,
        )  # fmt: skip
        self._cells = [(label(wrap=False), label(bold=True)) for _ in range(_MOST_FIGURES)]
        self._lay_out()
        for signal in (incident.changed, currents.steps_changed):
            signal.connect(self.refresh)
        self.refresh()

    def _lay_out(self) -> None:
        grid, inner = QGridLayout(), QWidget()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(1, 1)
        for number, (title, value) in enumerate(self._cells):
            grid.addWidget(title, number, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(value, number, 1)
        column = QVBoxLayout(inner)
        column.setContentsMargins(0, 0, 2, 0)
        column.setSpacing(4)
        column.addLayout(grid)
        column.addWidget(self.cautions)
        column.addWidget(self.changes)
        column.addLayout(row(self.compare, self.method, None))
        column.addWidget(self.details)
        column.addStretch()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setAccessibleName("Result")
        self._scroll.setMinimumHeight(40)
        self._scroll.setWidget(inner)
        self.method.clicked.connect(lambda: self._scroll.ensureWidgetVisible(self.method, 0, 999))
        top, layout = row(self.mark, self.headline), QVBoxLayout(self)
        top.setStretch(1, 1)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self._scroll, 1)

    def refresh(self) -> None:
        releases, forecast = self._incident.releases, self._currents.forecast
        chosen, time, display = releases.chosen, self._currents.time, self._session.settings.display
        judged: Judged | None = None
        text, rows = _PROMPT, []
        if releases.pending or (chosen and not chosen.drift):
            text = (chosen and not releases.pending and chosen.problem) or "Forecasting…"
        elif chosen and chosen.drift:
            if (drift := self._incident.outlooks.of(chosen.drift)) is None:
                return  # Its areas for this time come in a moment.
            judged, rows = drift, figures(drift, time, display)
            text = "Updating… " * (not chosen.current) + headline(drift, time, display)
        self.headline.setText(text)
        self.mark.show_trust(judged.trust if judged else None)
        self._show_figures(rows)
        self._show_changes(judged is not None)
        self._show_method(judged or (forecast.field if forecast and not chosen else None))

    def _show_figures(self, rows: Sequence[tuple[str, str]]) -> None:
        self.figures = dict(rows)
        for number, cells in enumerate(self._cells):
            for cell, text in zip(
                cells, rows[number] if number < len(rows) else ("", ""), strict=True
            ):
                cell.setText(text)
                cell.setVisible(bool(text))

    def _show_changes(self, wanted: bool) -> None:
        incident, lines = self._incident, []
        if wanted and incident.changes and incident.earlier and incident.drifts:
            name, display = f"forecast {incident.earlier.number}", self._session.settings.display
            lines = [
                f"Since {name}:",
                *incident.changes.lines(display, incident.drifts[0].as_of, name),
            ]
            self.compare.setText(f"Compare with {name}")
        self.compare.setVisible(bool(lines and incident.changes and incident.changes.releases))
        self.changes.setText("\n".join(lines))
        self.changes.setVisible(bool(lines))

    def _compare(self) -> None:
        incident = self._incident
        if incident.changes and incident.changes.releases:
            changes = incident.changes.releases
            own = (each for each in changes if each.names[1] == incident.releases.selected)
            self._currents.go_to(next(own, changes[0]).times[1])
            self.compared.emit()

    def _show_method(self, judged: Judged | None) -> None:
        """Notes are no reason for doubt, so they go with the method."""
        cautions, notes = (judged.cautions, judged.notes) if judged else ((), {})
        self.cautions.show_cautions([each for each in cautions if each.severity != Severity.NOTE])
        told = [form.format(notes[name]) for name, form in _METHOD.items() if name in notes]
        told += [each.text for each in cautions if each.severity == Severity.NOTE]
        self.details.setText("\n".join(told))
        self.method.setVisible(bool(told))
        self.details.setVisible(self.method.isChecked())
