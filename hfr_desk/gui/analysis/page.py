"""The Analysis view: choose a question and a place, run it, read it and export it."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.settings import GROUPS
from hfr_desk.gui.analysis.browser import ResultBrowser
from hfr_desk.gui.analysis.exporting import Exporter
from hfr_desk.gui.analysis.questions import Questions, needs_text
from hfr_desk.gui.analysis.where import Where
from hfr_desk.gui.panels.options_form import OptionsForm
from hfr_desk.gui.question import Question
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, label, row, tip
from hfr_desk.reports.catalogue import ANALYSES
from hfr_desk.reports.run import AnalysisRequest, Result, make_analysis, suggestions
from hfr_desk.reports.saving import only_part

_PROMPT = "Choose the place and any options on the left. Then press Run."
_STALE = "The files or the settings have changed since this was worked out. Run it again."
_CONTROLS_WIDTH = 270


class AnalysisPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        """Apart from the forecast's, which a long analysis would push out of it."""
        self._results: dict[str, Result] = {}
        self._settings = session.settings
        self.name = next(iter(ANALYSES))
        self.questions = Questions(session, self.choose)
        self.back = button("All &questions", "Go back to the list of questions", self._list)
        self.forms: dict[str, OptionsForm] = {}
        self._about, self.where = label(bold=True), Where(session)
        for name, analysis in ANALYSES.items():
            self.forms[name] = OptionsForm(getattr(session.settings, analysis.group), narrow=True)
        self.run = button("&Run", "Save these options and run (Ctrl+Enter)", self._run)
        self.cancel = button("Cancel", "Stop the analysis", self._cancel)
        self.notice, self.stale, self._prompt = Question(), Notice(), label(_PROMPT)
        self._bar = QProgressBar(maximum=100)
        self.browser, self.exporter = ResultBrowser(), Exporter(self, session)
        self.adopt = button("&Use suggested settings", "", self._adopt)
        self.next_step = button("", "", self._next_step)
        self.export_part = button(
            "Export this &part…", "Save the plot, map or table that is shown", self._export_part
        )
        self.export_all = button(
            "Export a&ll…", "Save the findings with every plot, map and table", self._export_all
        )
        self._work, self._pages = QWidget(), QStackedLayout(self)
        self._pages.addWidget(self.questions)
        self._pages.addWidget(self._work)
        layout = QHBoxLayout(self._work)
        layout.addWidget(self._controls())
        layout.addWidget(self._outcome(), 1)
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self._work, self.run.click)
        self.browser.choice.currentIndexChanged.connect(self._update)
        self.exporter.told.connect(self.notice.say)
        self._lane.changed.connect(self._update)
        session.opened.connect(self._forget)
        session.project_changed.connect(self._refill)
        session.data_changed.connect(self._update)
        session.lanes.cancelled.connect(self._cancel)
        self._chosen()

    def choose(self, name: str) -> None:
        """Open one analysis, with its last result if it has one."""
        self.name = name
        self._pages.setCurrentWidget(self._work)
        self._chosen()

    def _list(self) -> None:
        self._pages.setCurrentWidget(self.questions)
        self.questions.buttons[self.name].setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _controls(self) -> QWidget:
        inner, scroll, controls = QWidget(), QScrollArea(widgetResizable=True), QWidget()
        column = QVBoxLayout(inner)
        column.setContentsMargins(0, 0, 4, 0)
        # The first form goes last, since the outfall's page shows it below its own.
        first, *others = self.forms.values()
        for part in (self._about, self.where, *others, first):
            column.addWidget(part)
        column.addStretch()
        scroll.setWidget(inner)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        controls.setFixedWidth(_CONTROLS_WIDTH)
        layout = QVBoxLayout(controls)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.back)
        layout.addWidget(scroll, 1)
        layout.addLayout(row(self.run, self.cancel))
        return controls

    def _outcome(self) -> QWidget:
        outcome = QWidget()
        layout = QVBoxLayout(outcome)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self._bar, self.notice, self.stale):
            layout.addWidget(part)
        self._prompt.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(self._prompt, 1)
        layout.addWidget(self.browser, 1)
        layout.addLayout(row(self.adopt, self.next_step, None, self.export_part, self.export_all))
        return outcome

    def _chosen(self) -> None:
        analysis = ANALYSES[self.name]
        self._about.setText(analysis.question)
        self.where.offer(analysis.anywhere)
        for name, form in self.forms.items():
            form.setVisible(ANALYSES[name].group in analysis.groups)
        self.notice.say("")
        self._show()

    def _show(self) -> None:
        result = self._results.get(self.name)
        self._prompt.setVisible(result is None)
        self.browser.show_result(result)
        suggested = suggestions(result.report) if result else []
        self.adopt.setVisible(bool(suggested))
        self.adopt.setToolTip(tip("; ".join(suggested)))
        step = ANALYSES[self.name].next_step
        if step and result:
            used = result.snapshot.settings
            self.next_step.setVisible(used.with_options(step.options) != used)
            self.next_step.setText(step.label)
            self.next_step.setToolTip(tip(step.hint))
        else:
            self.next_step.hide()
        self._update()

    def _update(self) -> None:
        result, now = self.browser.result, self._session.snapshot
        self.cancel.setEnabled(self._lane.busy)
        if self._lane.busy:
            self._prompt.setText("You can go on working on the map.")
        elif result is None and self._work.isVisible():
            self._prompt.setText(f"{_PROMPT}\n\n{needs_text(self.name, now)}")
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
        self._pages.setCurrentWidget(self.questions)

    def _given(self) -> dict[str, str | None]:
        """What is typed in the forms that this analysis shows."""
        shown = [form for form in self.forms.values() if not form.isHidden()]
        return {flag: text for form in shown for flag, text in form.given.items()}

    def _set(self, given: Mapping[str, object]) -> bool:
        try:
            settings = self._session.settings.with_options(given)
        except HfrError as error:
            self.notice.say(str(error))
            return False
        if settings != self._session.settings:
            self._session.change(settings=settings)
        return True

    def _run(self) -> None:
        try:
            request = AnalysisRequest(self.name, *(self.where.place or ()))
        except HfrError as error:
            self.notice.say(str(error))
            return
        if not self._set(self._given()):
            return
        session, name = self._session, self.name
        snapshot, project, as_of = session.snapshot, session.project, session.as_of
        clock = session.clock

        def work(progress: Progress) -> Result | AmbiguityError:
            fresh = snapshot.updated(project.inputs, project.settings, as_of, progress)
            try:
                return make_analysis(fresh, request, progress, clock)
            except AmbiguityError as question:
                return question

        self.notice.say("")
        self._lane.submit(work, partial(self._finished, name), partial(self._failed, name))
        self._update()

    def _cancel(self) -> None:
        if self._lane.busy:
            self._lane.cancel()
            self.notice.say("The analysis was cancelled.", "info")

    def _finished(self, name: str, outcome: Result | AmbiguityError) -> None:
        if isinstance(outcome, Result):
            self._results[name] = outcome
            if outcome.outdated(self._session.snapshot, self._session.settings):
                self._session.refresh(force=False)  # The run may have seen newer files.
            if name == self.name:
                self._show()
            return
        self.choose(name)
        self._failed(name, str(outcome))
        if outcome.flag:
            self.notice.ask(outcome, partial(self._answer, outcome.flag))

    def _failed(self, name: str, problem: str) -> None:
        """The earlier result goes, or it would pass for the answer to this request."""
        self._results.pop(name, None)
        self._show()
        self.notice.say(
            problem if name == self.name else f"{GROUPS[ANALYSES[name].group]}: {problem}"
        )

    def _answer(self, flag: str, answer: str) -> None:
        if self._set({flag: answer}):
            self._run()

    def _next_step(self) -> None:
        step = ANALYSES[self.name].next_step
        if step and self._set({**self._given(), **step.options}):
            self._run()

    def _adopt(self) -> None:
        if (result := self.browser.result) and self._set(result.report.adoptable):
            self.notice.say(f"Now in use. {'; '.join(suggestions(result.report))}.", "good")

    def _export_all(self) -> None:
        if result := self.browser.result:
            self.exporter.export(result)

    def _export_part(self) -> None:
        if (result := self.browser.result) and (part := self.browser.part):
            self.exporter.export(
                only_part(result, self.browser.choice.currentIndex() + 1), part.title
            )
