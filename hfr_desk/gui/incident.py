"""The incident that the window holds: its releases, the time shown and its issued forecasts."""

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.changes import Changes
from hfr_desk.core.incident import IssuedForecast
from hfr_desk.core.releases import Release
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.outlooks import Outlooks
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.project import issuing


class Incident(QObject):
    """The timeline rests at the end of the chosen run, until the operator chooses a time."""

    changed = Signal()

    def __init__(self, session: Session, currents: Currents) -> None:
        super().__init__(session)
        self._session, self._currents, self._lane = session, currents, session.lanes.add()
        self.releases, self.outlooks = Releases(session), Outlooks(session, currents)
        self.issued: IssuedForecast | None = None
        """The latest issued forecast, if the ticked drifts are still exactly that one."""
        self.earlier: IssuedForecast | None = None
        """The forecast that the ticked drifts supersede, or will when they are issued."""
        self.changes: Changes | None = None
        """Since `earlier`."""
        self.outlining = True
        self._drift: Drift | None = None
        self._end: float | None = None
        self._compared: object = None
        self.releases.changed.connect(self._follow)
        self.outlooks.changed.connect(self.changed)
        currents.time_changed.connect(self._show_time)
        session.data_changed.connect(self._follow)

    @property
    def drifts(self) -> list[Drift]:
        """Of the ticked releases."""
        return [row.drift for row in self.releases.shown if row.drift]

    @property
    def outlined(self) -> tuple[Drift, ...]:
        return self.earlier.drifts if self.earlier and self.outlining else ()

    @property
    def valid_at(self) -> float | None:
        return self.releases.valid_at

    @property
    def next_number(self) -> int:
        issued = self._session.project.issued
        return issued[-1].number + 1 if issued else 1

    def outline(self, outlining: bool) -> None:
        self.outlining = outlining
        self._show_time()

    def go_to_end(self) -> None:
        if self._end is not None:
            self._currents.go_to(self._end)

    def superseded_by(self, release: Release) -> list[Release]:
        """The ticked releases that were issued, and that a new one may be meant to replace."""
        issued = self._session.project.issued[-1:]
        names = {drift.release.name for each in issued for drift in each.drifts} - {release.name}
        others = (row.release for row in self.releases.shown if row.release.name in names)
        return [each for each in others if each.backward == release.backward]

    def _follow(self) -> None:
        currents, drift = self._currents, self.releases.chosen_drift
        at_end, newest = currents.time == self._end, currents.observed[-1:]
        self._compare()
        if drift and newest:
            first, last = issuing.span(drift)
            untouched = currents.time in newest or not first < currents.time < last
            before = self._drift
            other = not before or drift.release != before.release or drift.as_of < before.as_of
            self._drift, self._end = drift, float(drift.particles.times[-1])
            currents.set_marks((first, last))
            if (at_end or (other and untouched)) and currents.time != self._end:
                currents.go_to(self._end)
                return
        elif not self.releases.rows:
            self._drift = self._end = None
            currents.set_marks(())
            if at_end and newest:
                currents.go_to(newest[0])
                return
        self._show_time()

    def _show_time(self) -> None:
        time, drift = self._currents.time, self.releases.chosen_drift
        first, last = issuing.span(drift) if drift else (time, time)
        self.releases.valid_at = time if first < time < last else None
        self.outlooks.follow([*([drift] if drift else []), *self.drifts, *self.outlined])
        self.changed.emit()

    def _compare(self) -> None:
        project, drifts = self._session.project, self.drifts
        if (compared := (project.issued, drifts, project.drifters)) == self._compared:
            return
        self._compared, issued = compared, list(project.issued)
        self.issued = issued.pop() if issuing.is_issued(project, drifts) else None
        self.earlier, self.changes = issued[-1] if issued else None, None
        self._lane.cancel()
        if drifts and (earlier := self.earlier) and earlier.drifts:
            frame = self._currents.forecast
            land = frame.surroundings if frame else None
            self._lane.submit(
                lambda _: issuing.changes_between(earlier.drifts, drifts, project.drifters, land),
                self._compared_to,
                lambda _: None,
            )

    def _compared_to(self, changes: Changes) -> None:
        self.changes = changes
        self.changed.emit()
