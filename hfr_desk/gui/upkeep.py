"""What is done quietly once the window has caught up, so that what comes next is quick."""

import math

from PySide6.QtCore import QObject, QTimer

from hfr_desk.core.progress import Progress
from hfr_desk.deployment import forecast_cache
from hfr_desk.deployment.forecasts import prepare_next_hour
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session

PAUSE_MS = 1500


class Upkeep(QObject):
    def __init__(self, session: Session, currents: Currents, releases: Releases) -> None:
        super().__init__(session)
        self._session, self._currents = session, currents
        self._lane = session.lanes.add()
        self._stored: object = None
        self._pause = QTimer(self, interval=PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._start)
        currents.caught_up.connect(self._pause.start)
        releases.changed.connect(self._pause.start)
        session.data_changed.connect(self._lane.cancel)

    def _start(self) -> None:
        session, snapshot = self._session, self._session.snapshot
        if session.lanes.busy:
            self._pause.start()
            return
        state = snapshot, forecast_cache.worked_out()
        if state == self._stored or not self._currents.forecast or snapshot.as_of is not None:
            return
        self._stored, remembered, growing = state, session.remembered, session.growing
        start = min((each.time for each in session.project.releases), default=math.inf)

        def work(progress: Progress) -> None:
            if remembered:
                forecast_cache.store(snapshot)
            if growing:
                prepare_next_hour(snapshot, lambda stage, share: progress("", share), start)

        self._lane.submit(work, lambda _: None, lambda _: None)
