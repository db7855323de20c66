"""What becomes of the chosen release's oil."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.oil_text import emulsion_in_words
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.drift.budget_plot import BudgetPlot
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import label


class OilTab(QWidget):
    def __init__(self, session: Session, releases: Releases) -> None:
        super().__init__()
        self._session, self._releases = session, releases
        self.words, self.plot, self.emulsion = label(), BudgetPlot(), label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        for part in (self.words, self.plot, self.emulsion):
            layout.addWidget(part, part is self.plot)
        releases.changed.connect(self._refresh)
        self._refresh()

    @staticmethod
    def applies(drift: Drift | None) -> bool:
        return bool(drift and drift.budget and drift.release.spill.described)

    def _refresh(self) -> None:
        drift = self._releases.chosen_drift
        budget = drift.budget if drift and self.applies(drift) else None
        self.plot.show_budget(budget)
        words = ""
        if drift and budget:
            end = self._session.settings.display.when(float(budget.times[-1]), drift.as_of)
            words = f"{drift.notes.get('oil', '')} The figures are for {end}."
            self.plot.setAccessibleDescription(drift.notes.get("oil_budget", ""))
        self.words.setText(words)
        self.emulsion.setText(emulsion_in_words(budget) if budget else "")
        self.emulsion.setVisible(bool(self.emulsion.text()))
