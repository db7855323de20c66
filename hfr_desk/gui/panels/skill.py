"""The evidence for the forecast: hindcast scores, the modes, and OMA against least squares."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from hfr_desk.core.progress import Progress
from hfr_desk.deployment.replay import default_origins, measure_skill
from hfr_desk.forecast.settings import MODELS
from hfr_desk.forecast.skill import MEASURES, Skill
from hfr_desk.gui import theme
from hfr_desk.gui.panels.modes import AgreementView, ModesView
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, label, plot, plots, row

_PROMPT = (
    "Replay the deployment: forecast from past times with only what was known then, and score "
    "each forecast against what the radars measured later. A week of data takes a few minutes."
)
_WITNESS = (
    "Each site is left out in turn, and its later radials judge the forecast of the other sites. "
    "This shows errors that all the maps share. An honest band holds about 90%. If it holds much "
    "less, the search areas are too small there, or the site that was left out has a fault."
)
_STYLES = (("o", Qt.PenStyle.SolidLine), ("s", Qt.PenStyle.DashLine), ("t", Qt.PenStyle.DotLine))


class SkillPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        self.skill: Skill | None = None
        self.run = button(
            "Measure skill", "Replay the deployment and score its forecasts", self._measure
        )
        self.words = label(_PROMPT)
        scores = plots()
        self.plots = {name: plot(title) for name, title in MEASURES.items()}
        for number, item in enumerate(self.plots.values()):
            item.setLabel("bottom", "Lead, h")
            item.setMouseEnabled(x=False, y=False)
            item.hideButtons()
            scores.addItem(item, number // 3, number % 3)
        self._key = pg.LegendItem(labelTextColor=theme.colours().ink)
        corner = scores.addViewBox(2, 2, enableMenu=False, enableMouse=False)
        self._key.setParentItem(corner)
        self._key.anchor((0.5, 0.5), (0.5, 0.5))
        self.modes, self.agreement = ModesView(), AgreementView()
        self.witnesses = label("")
        self.witnesses.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.witnesses.setMargin(12)
        self.tabs = QTabWidget()
        self.tabs.addTab(scores, "Scores")
        self.tabs.addTab(self.modes, "Modes")
        self.tabs.addTab(self.agreement, "OMA against least squares")
        self.tabs.addTab(self.witnesses, "Witness test")
        policy = self.tabs.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.tabs.setSizePolicy(policy)
        top = row(self.words, self.run)
        top.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.tabs, 1)
        session.opened.connect(self._clear)
        session.lanes.cancelled.connect(self._cancelled)
        theme.changed.connect(self._restyle)
        self._clear()

    def _restyle(self) -> None:
        if self.skill:
            self._draw_scores(self.skill)

    def _clear(self, words: str = _PROMPT) -> None:
        self.skill = None
        self.words.setText(words)
        self.tabs.hide()

    def _cancelled(self) -> None:
        if self._lane.busy:
            self._clear()

    def _measure(self) -> None:
        snapshot = self._session.snapshot

        def work(progress: Progress) -> Skill:
            whole = snapshot.whole(progress)
            return measure_skill(whole, default_origins(whole), progress)

        self._clear("Replaying the deployment. You can go on working meanwhile.")
        self._lane.submit(work, self._show, self._clear)

    def _show(self, skill: Skill) -> None:
        self.skill = skill
        self.words.setText(" ".join(skill.headlines()))
        self._draw_scores(skill)
        told = skill.areas_in_words(), _WITNESS, *skill.witnessed()
        self.witnesses.setText("\n\n".join(told))
        self.modes.show_skill(skill)
        self.agreement.show_skill(skill)
        self.tabs.show()

    def _draw_scores(self, skill: Skill) -> None:
        self._key.clear()
        curves = {model: skill.curves(model) for model in MODELS}
        for name, item in self.plots.items():
            item.clear()
            for model, colour, (symbol, dashes) in zip(
                MODELS, theme.colours().series, _STYLES, strict=False
            ):
                known = np.flatnonzero(np.isfinite(curves[model][name]))
                line = item.plot(
                    known + 1,
                    curves[model][name][known],
                    pen=pg.mkPen(colour, width=2, style=dashes),
                    symbol=symbol,
                    symbolSize=6,
                    symbolBrush=colour,
                    symbolPen=None,
                )
                if name == "separation_km":
                    self._key.addItem(line, MODELS[model])
            item.setXRange(1, 12)
            if name.startswith("held"):
                item.addLine(y=int(name.split("_")[1]), pen=pg.mkPen(theme.colours().muted))
                item.setYRange(0, 100, padding=0.08)
            else:  # From zero, or a difference of one per cent would fill the plot.
                values = np.nan_to_num([curves[model][name] for model in MODELS])
                item.setYRange(0, values.max() or 1.0, padding=0.08)
