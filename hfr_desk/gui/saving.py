"""Saving the work as it changes, without ever making the window wait for a disk."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.folders import data_folder
from hfr_desk.gui.workers import Lanes
from hfr_desk.project.project import ENDING, Project
from hfr_desk.project.saver import Saver
from hfr_desk.project.store import Opened, save_work

SLOW_SECONDS = 5.0
"""A save that takes longer than this is taken to hang."""
_UNTOLD = ".untold"
"""The ending of an empty file beside a rescued copy, until the operator has heard of that copy."""


class Saving(QObject):
    changed = Signal()
    """A save has ended, or `problem` has changed."""

    def __init__(self, parent: QObject, lanes: Lanes) -> None:
        super().__init__(parent)
        self.problem = ""
        self._saver, self._project, self._lanes = Saver(), Project(), lanes
        self._lane, self._last, self._rescue = (lanes.add(cancellable=False) for _ in range(3))
        self._slow = QTimer(self, interval=round(1000 * SLOW_SECONDS), singleShot=True)
        self._slow.timeout.connect(lambda: self._ended("The project's disk does not answer."))

    @property
    def remembered(self) -> bool:
        return bool(self._saver.paths)

    def want(self, project: Project) -> None:
        self._project = project
        self._saver.want(project)
        self._start()

    def retry(self) -> None:
        if self.problem and not self._lane.busy:
            self._start()

    def save_as(self, path: Path, instead_of: Path | None) -> None:
        self._saver.save_as(path, instead_of)
        self._start()

    def try_to_flush(self) -> None:
        """Save now, on a worker. `adopt` deals with a failure."""
        with suppress(HfrError):
            self._saver.flush(SLOW_SECONDS)

    def adopt(self, opened: Opened) -> Opened:
        """Turn to another project, or to a copy of it if another window has it open."""
        self._lane = self._lanes.unblocked(self._lane)
        self._slow.stop()
        warnings = []
        try:
            self._saver.flush(0 if self.problem else SLOW_SECONDS)
        except HfrError as error:
            copy = _rescue(self._project, untold=False)
            where = f" A copy with those changes is in {copy}." if copy else ""
            warnings.append(f"The latest changes were not saved. {error}{where}")
        self._saver.close()
        self._saver = Saver()  # A save that hangs keeps the old one.
        opened = self._saver.adopt(opened)
        self._project, self.problem = opened.project, ""
        return replace(opened, warnings=(*warnings, *opened.warnings))

    def close(self) -> None:
        """Start the last save, which may outlast the window. If it fails, a copy is kept."""
        saver, project, paths = self._saver, self._project, self._saver.paths
        ended, saved = Event(), Event()

        def save(_: Progress) -> None:
            try:
                saver.flush()
                saved.set()
            finally:
                ended.set()
                saver.close()

        def rescue(_: Progress) -> None:
            ended.wait(SLOW_SECONDS)
            if paths and not saved.is_set():
                _rescue(project, untold=True)

        self._slow.stop()
        self._last.submit(save, lambda _: None, lambda _: None)
        self._rescue.submit(rescue, lambda _: None, lambda _: None)

    def _start(self) -> None:
        saver = self._saver
        if not self._lane.busy:
            self._slow.start()
        self._lane.submit(lambda _: saver.flush(), lambda _: self._ended(""), self._ended)

    def _ended(self, problem: str) -> None:
        self._slow.stop()
        self.problem = problem
        self.changed.emit()


def untold_rescues() -> list[Path]:
    """The copies that were kept when a window closed. Each is listed only once."""
    found = []
    with suppress(OSError):
        for mark in sorted((data_folder() / "rescued").glob(f"*{_UNTOLD}")):
            mark.unlink()
            found.append(mark.with_suffix(ENDING))
    return found


def put_away(project: Project, folder: str) -> Path:
    """Save a copy under a new name, in a folder of the program's own on this computer."""
    name = re.sub(r"[^\w -]+", "", project.heading.incident)[:40].strip() or "Incident"
    stem = f"{name} {datetime.now(UTC):%Y%m%d-%H%M%S}"
    copies = (data_folder() / folder / f"{stem}{'+' * more}{ENDING}" for more in count())
    save_work(project, [copy := next(each for each in copies if not each.exists())])
    return copy


def _rescue(project: Project, untold: bool) -> Path | None:
    try:
        copy = put_away(project, "rescued")
        if untold:
            copy.with_suffix(_UNTOLD).touch()
    except (HfrError, OSError):
        return None
    return copy
