"""The Analysis view: choose an analysis and a place, run it, read it and export it."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.settings import GROUPS
from hfr_desk.gui.analysis.browser import ResultBrowser
from hfr_desk.gui.analysis.exporting import Exporter
from hfr_desk.gui.analysis.where import Where
from hfr_desk.gui.panels.options_form import OptionsForm
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, hinted, label, row, tip
from hfr_desk.reports.catalogue import ANALYSES
from hfr_desk.reports.run import Result, run_analysis, suggestions
from hfr_desk.reports.saving import only_part

_PROMPT = "Choose an analysis, and the whole area or a point. Then press Run."
_STALE = "The files or the settings have changed since this was worked out. Run it again."
_CONTROLS_WIDTH = 270


class AnalysisPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        """Apart from the forecast's, which a long analysis would push out of it."""
        self._results: dict[str, Result] = {}
        self._settings = session.settings
        self.choice = hinted(QComboBox(), "The analysis to run")
        self.forms: dict[str, OptionsForm] = {}
        for name, analysis in ANALYSES.items():
            self.choice.addItem(GROUPS[analysis.group], name)
        self._about, self.where = label(), Where(session)
        for name, analysis in ANALYSES.items():
            self.forms[name] = OptionsForm(getattr(session.settings, analysis.group), narrow=True)
        self.run = button("&Run", "Save these options and run (Ctrl+Enter)", self._run)
        self.cancel = button("Cancel", "Stop the analysis", self._cancel)
        self.notice, self.stale, self._prompt = Notice(), Notice(), label(_PROMPT)
        self.answers: list[QPushButton] = []
        self._answers, self._bar = QVBoxLayout(), QProgressBar(maximum=100)
        self.browser, self.exporter = ResultBrowser(), Exporter(self, session)
        self.adopt = button("&Use suggested settings", "", self._adopt)
        self.export_part = button(
            "Export this &part…", "Save the plot, map or table that is shown", self._export_part
        )
        self.export_all = button(
            "Export a&ll…", "Save the findings with every plot, map and table", self._export_all
        )
        layout = QHBoxLayout(self)
        layout.addWidget(self._controls())
        layout.addWidget(self._outcome(), 1)
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self, self.run.click)
        self.choice.currentIndexChanged.connect(self._chosen)
        self.browser.choice.currentIndexChanged.connect(self._update)
        self.exporter.told.connect(self._say)
        self._lane.changed.connect(self._update)
        session.opened.connect(self._forget)
        session.project_changed.connect(self._refill)
        session.data_changed.connect(self._update)
        session.lanes.cancelled.connect(self._cancel)
        self._chosen()

    @property
    def name(self) -> str:
        return str(self.choice.currentData())

    def _controls(self) -> QWidget:
        inner, scroll, controls = QWidget(), QScrollArea(widgetResizable=True), QWidget()
        column = QVBoxLayout(inner)
        column.setContentsMargins(0, 0, 4, 0)
        for part in (self._about, self.where, *self.forms.values()):
            column.addWidget(part)
        column.addStretch()
        scroll.setWidget(inner)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        controls.setFixedWidth(_CONTROLS_WIDTH)
        layout = QVBoxLayout(controls)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.choice)
        layout.addWidget(scroll, 1)
        layout.addLayout(row(self.run, self.cancel))
        return controls

    def _outcome(self) -> QWidget:
        outcome = QWidget()
        layout = QVBoxLayout(outcome)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self._bar, self.notice):
            layout.addWidget(part)
        layout.addLayout(self._answers)
        layout.addWidget(self.stale)
        self._prompt.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(self._prompt, 1)
        layout.addWidget(self.browser, 1)
        layout.addLayout(row(self.adopt, None, self.export_part, self.export_all))
        return outcome

    def _chosen(self) -> None:
        self._about.setText(ANALYSES[self.name].about + ".")
        for name, form in self.forms.items():
            form.setVisible(name == self.name)
        self._say("")
        self._show()

    def _show(self) -> None:
        result = self._results.get(self.name)
        self._prompt.setVisible(result is None)
        self.browser.show_result(result)
        suggested = suggestions(result.report) if result else []
        self.adopt.setVisible(bool(suggested))
        self.adopt.setToolTip(tip("; ".join(suggested)))
        self._update()

    def _update(self) -> None:
        result, now = self.browser.result, self._session.snapshot
        self.cancel.setEnabled(self._lane.busy)
        self._prompt.setText("You can go on working on the map." if self._lane.busy else _PROMPT)
        self.export_all.setEnabled(result is not None)
        self.export_part.setEnabled(self.browser.part is not None)
        stage, share = self._lane.report or ("Starting", 0.0)
        self._bar.setVisible(self._lane.busy)
        self._bar.setFormat(f"{stage}: %p%")
        self._bar.setValue(round(100 * share))
        outdated = result is not None and result.outdated(now, self._session.settings)
        self.stale.say(_STALE if outdated and not self._lane.busy else "", "info")

    def _refill(self) -> None:
        """Only the forms whose settings have changed, so that nothing half typed is lost."""
        before, self._settings = self._settings, self._session.settings
        for name, form in self.forms.items():
            group = ANALYSES[name].group
            if getattr(before, group) != getattr(self._settings, group):
                form.fill(getattr(self._settings, group))

    def _forget(self) -> None:
        self._results = {}
        self._chosen()

    def _say(self, text: str, tone: str = "caution") -> None:
        self.notice.say(text, tone)
        while self.answers:
            self.answers[-1].hide()
            self.answers.pop().deleteLater()

    def _set(self, given: Mapping[str, object]) -> bool:
        try:
            settings = self._session.settings.with_options(given)
        except HfrError as error:
            self._say(str(error))
            return False
        if settings != self._session.settings:
            self._session.change(settings=settings)
        return True

    def _run(self) -> None:
        try:
            place = self.where.place
        except HfrError as error:
            self._say(str(error))
            return
        if not self._set(self.forms[self.name].given):
            return
        session, name = self._session, self.name
        snapshot, project, as_of = session.snapshot, session.project, session.as_of

        def work(progress: Progress) -> Result | AmbiguityError:
            fresh = snapshot.updated(project.inputs, project.settings, as_of, progress)
            try:
                return run_analysis(name, fresh, place, progress)
            except AmbiguityError as question:
                return question

        self._say("")
        self._lane.submit(work, partial(self._finished, name), partial(self._failed, name))
        self._update()

    def _cancel(self) -> None:
        if self._lane.busy:
            self._lane.cancel()
            self._say("The analysis was cancelled.", "info")

    def _finished(self, name: str, outcome: Result | AmbiguityError) -> None:
        if isinstance(outcome, Result):
            self._results[name] = outcome
            if name == self.name:
                self._show()
            return
        self.choice.setCurrentIndex(self.choice.findData(name))
        self._failed(name, str(outcome))
        for answer, meaning in outcome.choices.items() if outcome.flag else ():
            choose = partial(self._answer, outcome.flag, answer)
            hint = tip(f"Set {outcome.flag} to {answer} and run again. Settings can change it back")
            self.answers.append(button(meaning.replace("&", "&&"), hint, choose))
            self._answers.addWidget(self.answers[-1], alignment=Qt.AlignmentFlag.AlignLeft)
        if self.answers and self.isVisible():
            self.answers[0].setFocus()

    def _failed(self, name: str, problem: str) -> None:
        """The earlier result goes, or it would pass for the answer to this request."""
        self._results.pop(name, None)
        self._show()
        self._say(problem if name == self.name else f"{GROUPS[ANALYSES[name].group]}: {problem}")

    def _answer(self, flag: str, answer: str) -> None:
        if self._set({flag: answer}):
            self._run()

    def _adopt(self) -> None:
        if (result := self.browser.result) and self._set(result.report.adoptable):
            self._say(f"Now in use. {'; '.join(suggestions(result.report))}.", "good")

    def _export_all(self) -> None:
        if result := self.browser.result:
            self.exporter.export(result)

    def _export_part(self) -> None:
        if (result := self.browser.result) and (part := self.browser.part):
            self.exporter.export(
                only_part(result, self.browser.choice.currentIndex() + 1), part.title
            )
