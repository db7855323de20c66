"""The open deployment: its project, its files as they arrive, and the saving of the work."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.errors import HfrError
from hfr_desk.core.incident import Notice
from hfr_desk.core.notes import REPLAY_AGE
from hfr_desk.core.progress import Progress
from hfr_desk.deployment import forecast_cache
from hfr_desk.deployment.demo import demo_folder
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui.saving import Saving, put_away
from hfr_desk.gui.watcher import Watcher
from hfr_desk.gui.workers import Lanes
from hfr_desk.project.issuing import new_incident
from hfr_desk.project.project import NOT_UNDONE, Project
from hfr_desk.project.store import Opened, open_project
from hfr_desk.project.view import View

_UNDONE = 100


class Session(QObject):
    opened = Signal()
    """Another deployment is open, or none."""
    project_changed = Signal()
    data_changed = Signal()
    """There is a new snapshot."""
    state_changed = Signal()
    """The clock has moved on, or a standing problem has come or gone."""
    leaving = Signal()
    """The project is about to be closed, so this is the last chance to change it."""
    noticed = Signal(str)
    """News for the operator, which is in the log too."""
    told = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.lanes = Lanes(self)
        self.project, self.snapshot = Project(), Snapshot()
        self.path: Path | None = None
        """The project file that the operator chose, if any."""
        self.as_of: float | None = None
        self.simulated_clock: float | None = None
        self.load_problem = ""
        self._before: deque[Project] = deque(maxlen=_UNDONE)
        self._after: list[Project] = []
        self._was_live = self._paused = self._missed = False
        self.growing = False
        """Whether more files are to be expected: the data are fresh, or some have come."""
        self._reading, self._saving = self.lanes.add(), Saving(self, self.lanes)
        self._closing_incident = self.lanes.add()
        self._saving.changed.connect(self.state_changed)
        self.lanes.cancelled.connect(self._pause)
        self._watch = Watcher(self)
        self._watch.due.connect(self._tick)

    @property
    def clock(self) -> float:
        return self.simulated_clock or time.time()

    @property
    def present(self) -> float:
        """What a typed time of day is near: the clock, or the time that a replay has reached."""
        return self.snapshot.now if self.snapshot.files and not self.live else self.clock

    @property
    def now(self) -> float | None:
        """The clock while the data are live. Forecasts reach their full length beyond it."""
        return self.clock if self.live else None

    @property
    def settled(self) -> bool:
        """Whether the snapshot has caught up with the settings."""
        mine, wanted = self.snapshot.settings, self.project.settings
        return mine is wanted or mine == wanted

    @property
    def age(self) -> float:
        """Of the newest usable data, by the clock."""
        return self.clock - self.snapshot.files[-1].time

    @property
    def live(self) -> bool:
        """Once live, always live: a feed that dies must go stale, not turn into a replay."""
        return self._was_live and self.as_of is None

    @property
    def save_problem(self) -> str:
        return self._saving.problem

    @property
    def remembered(self) -> bool:
        return self._saving.remembered

    def open(self, inputs: Sequence[Path] | None, remember: bool = True) -> None:
        """Open files and folders, a project file, the demo (None) or an empty map (no inputs)."""

        def work(progress: Progress) -> Opened:
            saving.try_to_flush()  # It may be the same project.
            opened = open_project([demo_folder(progress)] if inputs is None else inputs)
            return opened if remember else replace(opened, store=())

        saving = self._saving
        self.leaving.emit()
        self._reading = self.lanes.unblocked(self._reading)
        self._reading.submit(work, self._adopt, self.told.emit)

    def change(self, **changes: Any) -> None:
        """Replace members of the project, save it, and bring the data into line."""
        project = replace(self.project, **changes)
        if changes.keys() - set(NOT_UNDONE) and project != self.project:
            self._before.append(self.project)
            self._after.clear()
        self._become(project)

    def keep_view(self, view: View) -> None:
        """Nothing else depends on the view, so no signal is sent."""
        if view != self.project.view:
            self.project = replace(self.project, view=view)
            self._saving.want(self.project)

    def notice(self, text: str) -> None:
        self.change(log=(*self.project.log, Notice(self.present, text)))
        self.noticed.emit(text)

    def begin_incident(self) -> None:
        """Put the incident away as a project file of its own, and go on with the same radars."""
        self.leaving.emit()
        old = self.project

        def done(copy: Path) -> None:
            self._before.clear()
            self._after.clear()
            self._become(new_incident(self.project))
            self.told.emit(f"A new incident has begun. The last one is kept in {copy}.")

        self._closing_incident.submit(lambda _: put_away(old, "incidents"), done, self.told.emit)

    @property
    def can_undo(self) -> bool:
        return bool(self._before)

    @property
    def can_redo(self) -> bool:
        return bool(self._after)

    def undo(self) -> None:
        if self._before:
            self._after.append(self.project)
            self._return_to(self._before.pop())

    def redo(self) -> None:
        if self._after:
            self._before.append(self.project)
            self._return_to(self._after.pop())

    def correct(self, **changes: Any) -> None:
        self.change(settings=self.settings.corrected(**changes))

    @property
    def settings(self) -> Settings:
        return self.project.settings

    def look_back(self, as_of: float | None) -> None:
        """Show the deployment as it was known at a time, or with None as it is now."""
        self.as_of = as_of
        self.refresh()

    def save_as(self, path: Path) -> None:
        self.leaving.emit()
        try:
            self._saving.save_as(path, self.path)
        except HfrError as error:
            self.told.emit(str(error))
        else:
            self.path = path.resolve()
            self.project_changed.emit()

    def refresh(self, force: bool = True) -> None:
        """Look at the disk. If `force`, results are brought up to date even with no new file."""
        self._paused = False
        snapshot, project, as_of = self.snapshot, self.project, self.as_of

        def work(progress: Progress) -> Snapshot:
            fresh = snapshot.updated(project.inputs, project.settings, as_of, progress)
            if fresh.files and not snapshot.files:
                forecast_cache.recall(fresh, progress)
            return fresh

        self._reading.submit(work, lambda fresh: self._loaded(fresh, force), self._not_loaded)

    def close(self) -> None:
        """Returns within a moment, even if a disk hangs. The last save may go on after it."""
        self._watch.stop()
        self.leaving.emit()
        self._saving.close()
        self.lanes.close()

    def _return_to(self, project: Project) -> None:
        self._become(replace(project, **{name: getattr(self.project, name) for name in NOT_UNDONE}))

    def _become(self, project: Project) -> None:
        before, self.project = self.project, project
        self._saving.want(project)
        self.project_changed.emit()
        if (before.inputs, before.settings) != (project.inputs, project.settings):
            self.refresh()

    def _adopt(self, opened: Opened) -> None:
        self.lanes.drop_all()
        opened = self._saving.adopt(opened)
        self.project, self.path = opened.project, opened.path
        self._before.clear()
        self._after.clear()
        self.snapshot, self.as_of, self.simulated_clock = Snapshot(), None, None
        self._was_live = self.growing = False
        self.load_problem = ""
        self.refresh()
        self.opened.emit()
        self.project_changed.emit()
        if opened.warnings:
            self.told.emit("\n\n".join(opened.warnings))

    def _loaded(self, snapshot: Snapshot, force: bool) -> None:
        before, self.snapshot, self.load_problem = self.snapshot, snapshot, ""
        if snapshot.files:
            self._was_live |= self.age < REPLAY_AGE
            self.growing |= self._was_live or 0 < len(before.inventory.found) < len(
                snapshot.inventory.found
            )
        if changed := snapshot is not before:
            self._watch.follow(snapshot.inventory.found)
        if self._missed:
            self._missed = False
            self._watch.soon()
        if changed or force:
            self.data_changed.emit()
        self.state_changed.emit()

    def _not_loaded(self, message: str) -> None:
        self.load_problem = message
        self.state_changed.emit()

    def _pause(self) -> None:
        """A first reading that was cancelled stays so. Anything else is simply watched again."""
        if self._reading.busy and self.project.inputs and not self.snapshot.entries:
            self._paused = True
            self._not_loaded("Reading was cancelled. Press F5 to read the files.")

    def _tick(self) -> None:
        if self.project.inputs and not self._reading.busy and not self._paused:
            self.refresh(force=False)
        else:  # A dead network share can hold a look up for long, and the data still age.
            self._missed = self._reading.busy
            self.state_changed.emit()
        self._saving.retry()
