"""Keeping the event loop's turns short while workers are busy."""

import os
import sys
import threading
import time
from contextlib import suppress

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

_NICENESS = 5


class Pulse:
    """When the window's event loop last came round."""

    INTERVAL_MS = 10
    _LATE, _LOST = 0.025, 0.25
    last = 0.0

    @classmethod
    def beat(cls) -> None:
        cls.last = time.monotonic()

    @classmethod
    def is_late(cls) -> bool:
        """But not so late that it may be idle, or waiting for a worker."""
        return cls._LATE < time.monotonic() - cls.last < cls._LOST

    @classmethod
    def give_way(cls) -> None:
        """Workers take Python's lock from the window's thread, and can make a paint last four
        times as long. So they wait while the loop is late."""
        while cls.is_late():
            time.sleep(0.004)


def yield_the_cores() -> None:
    """Let the window's thread go before this one. Qt's own priorities do nothing on Linux."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)


class PaintPacer(QObject):
    """Puts a paint off to the loop's next turn if this one is long already.

    Input is served in between, and the changes that come meanwhile share that one paint.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._put_off = window, False
        self._turn = QTimer(self, interval=1, singleShot=True)
        self._turn.timeout.connect(self._ask_again)
        window.installEventFilter(self)

    @property
    def waiting(self) -> bool:
        return self._put_off

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.UpdateRequest:
            self._put_off = not self._put_off and Pulse.is_late()
            if self._put_off:
                self._turn.start()
            return self._put_off
        return False

    def _ask_again(self) -> None:
        QCoreApplication.postEvent(self._window, QEvent(QEvent.Type.UpdateRequest))
