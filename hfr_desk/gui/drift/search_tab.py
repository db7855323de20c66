"""The search plan for the chosen release, and the searches that found nothing."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QScrollArea, QVBoxLayout, QWidget

from hfr_desk.core.releases import Release
from hfr_desk.core.search import Points, Search, SearchUnit
from hfr_desk.core.search_text import corners_text, plan_facts, plan_in_words
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.drift.search_dialogs import SearchedDialog, UnitDialog
from hfr_desk.gui.map.outline_editor import OutlineEditor
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, hinted, label, row

_PROMPT = "Give a boat's or an aircraft's speed, sweep width and time, to see where to search."
_NO_PLAN = "There is no plan for this unit. The cautions under Result say why."
_EXPORT = "For a plotter, export as GPX."
_MOST_PLANS = 20


class SearchTab(QWidget):
    def __init__(self, session: Session, releases: Releases, editor: OutlineEditor) -> None:
        super().__init__()
        self._session, self._releases, self._editor = session, releases, editor
        self._unit: SearchUnit | None = None
        """The last that was shown, whose figures are offered for the next plan."""
        self._plans: dict[tuple[str, Search], float] = {}
        """The as-of time of each plan that was shown, by its release's name. The newest is last."""
        self.headline, self.facts = label(bold=True), label()
        self.plan = button("Plan…", "Plan a search for a boat or an aircraft", self.edit_unit)
        self.report = button(
            "Nothing found…", "Lower the probability where a unit has searched", self.add_searched
        )
        self.remove = hinted(QPushButton("Take back"), "Remove the plan or a finished search")
        self._removable = QMenu(self)
        self._removable.aboutToShow.connect(self._list_removable)
        self.remove.setMenu(self._removable)
        inner, scroll = QWidget(), QScrollArea(widgetResizable=True)
        words = QVBoxLayout(inner)
        words.setContentsMargins(0, 0, 0, 0)
        for part in (self.headline, self.facts):
            words.addWidget(part)
        words.addStretch()
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(inner)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 3, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(scroll, 1)
        layout.addLayout(row(self.plan, self.report, self.remove))
        releases.changed.connect(self._refresh)
        session.opened.connect(self._plans.clear)
        self._refresh()

    @staticmethod
    def applies(drift: Drift | None) -> bool:
        if not drift or not drift.release.searchable:
            return False
        release = drift.release
        return release.kind != "water" or bool(release.search_unit or release.searched)

    def edit_unit(self) -> None:
        if release := self._release:
            unit = release.search_unit or self._unit
            UnitDialog(self, self._session, self._releases, release, unit).open()

    def add_searched(self, drawn: Points = ()) -> None:
        if release := self._release:
            draw = partial(self._editor.begin, "Searched area", (), self.add_searched)
            planned = {} if drawn else self._planned(release)
            dialog = SearchedDialog(self, self._session, self._releases, release, planned, draw)
            if drawn:
                dialog.corners.show_value(corners_text(drawn))
                dialog.start.setFocus()
            dialog.open()

    @property
    def _release(self) -> Release | None:
        """The chosen one, if it can be changed."""
        chosen = self._releases.chosen
        return chosen.release if chosen and not chosen.kept else None

    def _planned(self, release: Release) -> dict[str, Search]:
        """The plans that a unit may have run, the newest first."""
        when, now = self._session.settings.display.when, self._session.present
        own = [
            (search, as_of) for (name, search), as_of in self._plans.items() if name == release.name
        ]
        return {
            f"{number}: from {when(search.start, now)}, on data of {when(as_of, now)}": search
            for number, (search, as_of) in reversed(list(enumerate(own, 1))[-_MOST_PLANS:])
            if all(search.start != each.start for each in release.searched)
        }

    def _list_removable(self) -> None:
        self._removable.clear()
        if not (release := self._release):
            return
        when, now = self._session.settings.display.when, self._session.present
        choices = [("The plan", replace(release, search_unit=None))] * bool(release.search_unit)
        for search in release.searched:
            others = tuple(each for each in release.searched if each != search)
            title = f"The search from {when(search.start, now)} to {when(search.end, now)}"
            choices.append((title, replace(release, searched=others)))
        for title, without in choices:
            self._removable.addAction(title, partial(self._put, without, release))

    def _put(self, new: Release, old: Release) -> None:
        self._releases.put(new, old)

    def _refresh(self) -> None:
        drift, release = self._releases.chosen_drift, self._release
        for each in (self.plan, self.report):
            each.setEnabled(release is not None)
        self.remove.setEnabled(bool(release and (release.search_unit or release.searched)))
        headline, facts = _PROMPT, [drift.notes.get("searched", "") if drift else ""]
        if drift and (plan := drift.plan):
            display, self._unit = self._session.settings.display, plan.unit
            self._plans.pop(key := (drift.release.name, plan.search), None)
            self._plans[key] = drift.as_of
            headline = plan_in_words(plan, display, drift.as_of)
            facts += [f"{title}: {text}" for title, text in plan_facts(plan, display)]
            facts.append(_EXPORT)
        elif drift and drift.release.search_unit:
            headline = _NO_PLAN
        self.headline.setText(headline)
        self.facts.setText("\n".join(filter(None, facts)))
