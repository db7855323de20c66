"""The sites' health, worked out again as data arrive and as the clock runs on."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.cautions import Caution
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import MINUTE
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.deployment.status import site_findings, site_states
from hfr_desk.gui.session import Session
from hfr_desk.quality.evidence import Findings, SiteFault
from hfr_desk.quality.health import SiteHealth, State
from hfr_desk.quality.wording import correction_in_words

Remedy = tuple[str, Callable[[], None]]
"""A button's words, and what it does."""


class Sites(QObject):
    """The states stay as they were until the new ones are whole, so they never flicker."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._lane = session, session.lanes.add()
        self.states: list[SiteHealth] = []
        """The worst first."""
        self.findings = Findings()
        self.selected = ""
        self._judged_at, self._snapshot = 0.0, Snapshot()
        session.opened.connect(self._forget)
        session.data_changed.connect(self._judge)
        session.lanes.cancelled.connect(self._judge)
        session.state_changed.connect(self._age)

    @property
    def chosen(self) -> SiteHealth | None:
        named = (each for each in self.states if each.site.name == self.selected)
        return next(named, self.states[0] if self.states else None)

    def select(self, name: str) -> None:
        if name != self.selected:
            self.selected = name
            self.changed.emit()

    def remedies(self, caution: Caution) -> list[Remedy]:
        """What mends a result's caution in one step. A silent site is mended only at the site."""
        if caution.code not in ("site-fault", "sites-disagree"):
            return []
        pairs = self.findings.disagreements_of(caution.site)
        names = pairs[0].sites if caution.code == "sites-disagree" and pairs else (caution.site,)
        ordered = sorted(names, key=lambda name: name != caution.site)
        return [remedy for name in ordered for remedy in self.remedies_for(name)]

    def remedies_for(self, name: str) -> list[Remedy]:
        findings, remedies = self.findings, list[Remedy]()
        if fault := findings.correction_for(name):
            remedies.append((correction_in_words(fault), partial(self._correct, fault)))
        in_use = [each for each in self.states if each.state is not State.EXCLUDED]
        if len(in_use) > 1 and (findings.faults_of(name) or findings.disagreements_of(name)):
            remedies.append((f"Exclude {name}", partial(self.use, name, False)))
        return remedies

    def use(self, name: str, used: bool) -> None:
        others = set(self._session.settings.corrections.excluded_sites) - {name}
        self._session.correct(excluded_sites=tuple(sorted(others if used else others | {name})))

    def _correct(self, fault: SiteFault) -> None:
        """From the corrections that the fault was found under, so a second click adds nothing."""
        self._session.correct(**self._snapshot.settings.corrections.mending(fault))

    def _forget(self) -> None:
        self.states, self.findings, self._snapshot = [], Findings(), Snapshot()
        self.changed.emit()
        self._judge()

    def _age(self) -> None:
        session = self._session
        if session.live and abs(session.clock - self._judged_at) >= MINUTE:
            self._judged_at = session.clock
            self.states = site_states(self._snapshot, session.clock, self.findings)
            self.changed.emit()

    def _judge(self) -> None:
        snapshot, clock = self._session.snapshot, self._session.now

        def work(progress: Progress) -> tuple[Findings, list[SiteHealth]]:
            findings = site_findings(snapshot, progress)
            return findings, site_states(snapshot, clock, findings)

        def show(result: tuple[Findings, list[SiteHealth]]) -> None:
            self.findings, self.states = result
            self._snapshot, self._judged_at = snapshot, clock or 0.0
            self.changed.emit()

        self._lane.submit(work, show, self._session.told.emit)
