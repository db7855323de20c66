"""Search areas for the time shown, which may lie between two of a run's hours."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.progress import Progress
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.session import Session
from hfr_desk.project.issuing import at_time, span


class Outlooks(QObject):
    changed = Signal()

    def __init__(self, session: Session, currents: Currents) -> None:
        super().__init__(session)
        self._currents, self._lane = currents, session.lanes.add(cancellable=False)
        self._wanted: tuple[list[Drift], float] = [], 0.0
        self.exact: dict[Drift, Drift] = {}
        """Each drift that needs it, with areas for the time shown too."""

    def of(self, drift: Drift) -> Drift | None:
        """The drift with areas for the time shown, or None while those are being found."""
        return self.exact.get(drift) if _between_hours(drift, self._currents.time) else drift

    def follow(self, drifts: Sequence[Drift]) -> None:
        time, frame = self._currents.time, self._currents.forecast or self._currents.frame
        wanted = [drift for drift in dict.fromkeys(drifts) if _between_hours(drift, time)]
        if (wanted, time) == self._wanted:
            return
        known = self.exact if time == self._wanted[1] else {}
        self._wanted = wanted, time
        self.exact = {drift: known[drift] for drift in wanted if drift in known}
        land = frame.surroundings if frame else None

        def work(progress: Progress) -> dict[Drift, Drift]:
            found = {}
            for drift in wanted:
                progress("", 0.0)
                found[drift] = known.get(drift) or replace(
                    drift, areas=(*drift.areas, *at_time(drift, time, land).areas)
                )
            return found

        self._lane.cancel()
        if len(self.exact) < len(wanted):
            self._lane.submit(work, self._found, lambda _: None)

    def _found(self, exact: dict[Drift, Drift]) -> None:
        self.exact = exact
        self.changed.emit()


def _between_hours(drift: Drift, time: float) -> bool:
    first, last = span(drift)
    return first < time < last and time not in drift.particles.times
