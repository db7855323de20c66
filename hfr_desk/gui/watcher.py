"""When to look at the folders again."""

import os
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

POLL_MS = 3000
_SETTLE_MS = 40
_MOST_FOLDERS = 64


class Watcher(QObject):
    """At once when the system tells of a change, and every few seconds anyway.

    No notice comes from a network share, or from a drive that was unplugged and is back.
    """

    due = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._notices = QFileSystemWatcher(self)
        self._poll = QTimer(self, interval=POLL_MS)
        self._settle = QTimer(self, interval=_SETTLE_MS, singleShot=True)
        self._notices.directoryChanged.connect(self.soon)
        for timer in (self._poll, self._settle):
            timer.timeout.connect(self.due)
        self._poll.start()

    def follow(self, files: Iterable[Path]) -> None:
        """Watch their folders; of many, the last, since dated folders sort with the newest last."""
        folders = sorted({os.path.dirname(path) for path in files})  # noqa: PTH120  Far quicker.
        wanted, known = set(folders[-_MOST_FOLDERS:]), self._notices.directories()
        if gone := set(known) - wanted:
            self._notices.removePaths(list(gone))
        if fresh := wanted - set(known):
            self._notices.addPaths(list(fresh))

    def soon(self) -> None:
        self._settle.start()

    def stop(self) -> None:
        """The folders are not let go of, since that waits for a share that hangs."""
        self._notices.blockSignals(True)
        self._poll.stop()
        self._settle.stop()
