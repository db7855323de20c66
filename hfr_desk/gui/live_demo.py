"""The demo played as a live feed: an hour's files land in a watched folder every few seconds."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QObject, QTimer

from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.deployment.demo import demo_feed, demo_folder
from hfr_desk.gui.session import Session

HOUR_MS = 8000
_DELAY = 40 * MINUTE


class LiveDemo(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._lane = session, session.lanes.add()
        self._scratch: TemporaryDirectory[str] | None = None
        self._feed: Iterator[float] = iter(())
        self._clock = 0.0
        self._timer = QTimer(self, interval=HOUR_MS)
        self._timer.timeout.connect(self.step)
        session.opened.connect(self._opened)

    def start(self) -> None:
        self._lane.submit(demo_folder, self._begin, self._session.told.emit)

    def step(self) -> None:
        """When the files run out the clock goes on, and the data go stale."""
        stamp = next(self._feed, None)
        self._clock = self._clock + HOUR if stamp is None else stamp + _DELAY
        self._session.simulated_clock = self._clock
        self._session.refresh(force=False)

    def stop(self) -> None:
        self._timer.stop()
        if self._scratch:
            self._scratch.cleanup()
        self._scratch = None

    def _begin(self, source: Path) -> None:
        self.stop()
        self._scratch = TemporaryDirectory(prefix="simulated-feed-", ignore_cleanup_errors=True)
        self._feed = demo_feed(source, Path(self._scratch.name))
        self._clock = next(self._feed) + _DELAY
        self._session.open([Path(self._scratch.name)], remember=False)

    def _opened(self) -> None:
        if self._scratch and self._session.project.inputs == (Path(self._scratch.name).resolve(),):
            self._session.simulated_clock = self._clock
            self._timer.start()
        else:
            self.stop()
