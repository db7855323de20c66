"""Asking where to save a result, and saving it without holding up the window."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QWidget

from hfr_desk.core.progress import Progress
from hfr_desk.core.times import to_datetime
from hfr_desk.deployment.export import DRAWN
from hfr_desk.gui.analysis.printing import pictures_of, write_pages
from hfr_desk.gui.preferences import Preferences
from hfr_desk.gui.session import Session
from hfr_desk.reports.run import Result
from hfr_desk.reports.saving import REPORT_FORMATS, save_report

_KINDS = {f"{about} (*{ending})": ending for ending, about in REPORT_FORMATS.items()}


class Exporter(QObject):
    told = Signal(str, str)
    """Words and their tone."""

    def __init__(self, page: QWidget, session: Session) -> None:
        super().__init__(page)
        self._page, self._lane = page, session.lanes.add(cancellable=False)
        self._drawing = False

    @property
    def busy(self) -> bool:
        return self._drawing or self._lane.busy

    def export(self, result: Result, subject: str = "") -> None:
        if self.busy:
            self.told.emit("Another export is being written. Try again when it is done.", "caution")
        elif path := self._target(result, subject):
            self.told.emit(f"Saving {path}…", "info")
            drawn = path.suffix.lower() in DRAWN
            self._draw(result, path, pictures_of(result) if drawn else iter(()), [])

    def _target(self, result: Result, subject: str) -> Path | None:
        preferences, snapshot = Preferences(), result.snapshot
        words = ["simulated"] * snapshot.simulated + [result.request.name]
        words += re.findall("[a-z0-9]+", subject.lower())[:6]
        name = f"{'-'.join(words)}-{to_datetime(snapshot.files[-1].time):%Y%m%d-%H%M}Z"
        start = Path(preferences.folder("export")) / name
        chosen, kind = QFileDialog.getSaveFileName(
            self._page, "Export the analysis", str(start), ";;".join(_KINDS)
        )
        if not chosen:
            return None
        path = Path(chosen)
        if path.suffix.lower() not in REPORT_FORMATS:
            path = Path(chosen + _KINDS.get(kind, ".pdf"))
            if path.exists():  # The dialog did not ask about this name.
                self.told.emit(f"{path} exists. To replace it, give its ending too.", "caution")
                return None
        preferences.used_folder("export", path.parent)
        return path

    def _draw(
        self, result: Result, path: Path, to_do: Iterator[QImage], done: list[QImage]
    ) -> None:
        """One picture at each turn of the event loop; then a worker writes the file."""
        self._drawing = False  # And so it stays if the drawing fails.
        if (picture := next(to_do, None)) is not None:
            self._drawing = True
            QTimer.singleShot(0, self, lambda: self._draw(result, path, to_do, [*done, picture]))
            return

        def work(progress: Progress) -> None:
            save_report(result, path, lambda report, path: write_pages(report, done, path))

        self._lane.submit(
            work,
            lambda _: self.told.emit(f"Saved {path}", "good"),
            lambda problem: self.told.emit(problem, "caution"),
        )
