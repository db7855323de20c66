"""The sites' health, worked out again as data arrive and as the clock runs on."""

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.times import MINUTE
from hfr_desk.deployment.status import Comparison, compare_sites, site_states
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.session import Session
from hfr_desk.quality.health import SiteHealth


class Sites(QObject):
    changed = Signal()

    def __init__(self, session: Session, currents: Currents) -> None:
        super().__init__(session)
        self._session, self._lane = session, session.lanes.add()
        self.states: list[SiteHealth] = []
        self.comparison = Comparison()
        self.selected = ""
        self._judged_at, self._due = 0.0, False
        session.opened.connect(self._renew)
        session.data_changed.connect(self._renew)
        currents.caught_up.connect(self._fall_due)
        session.lanes.changed.connect(self._compare)
        session.state_changed.connect(self._age)

    @property
    def chosen(self) -> SiteHealth | None:
        named = (each for each in self.states if each.site.name == self.selected)
        return next(named, self.states[0] if self.states else None)

    def select(self, name: str) -> None:
        if name != self.selected:
            self.selected = name
            self.changed.emit()

    def _renew(self) -> None:
        self._due = False
        self._lane.cancel()
        self._judge(Comparison())

    def _fall_due(self) -> None:
        self._due = True
        self._compare()

    def _compare(self) -> None:
        """Last of all, since it would slow the forecast and the drifts."""
        if not self._due or self._session.lanes.busy:
            return
        self._due, snapshot = False, self._session.snapshot
        self._lane.submit(
            lambda progress: compare_sites(snapshot, progress), self._judge, lambda _: None
        )

    def _age(self) -> None:
        if self._session.live and abs(self._session.clock - self._judged_at) >= MINUTE:
            self._judge(self.comparison)

    def _judge(self, comparison: Comparison) -> None:
        session = self._session
        self.comparison, self._judged_at = comparison, session.clock
        self.states = site_states(
            session.snapshot, session.clock if session.live else None, comparison
        )
        self.changed.emit()
