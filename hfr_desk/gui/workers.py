"""Work off the window's thread. Each kind has its own lane, so none waits behind another."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from hfr_desk.core.errors import CancelledError, HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.log import record_failure
from hfr_desk.gui.pacing import Pulse, yield_the_cores

_REPORT_INTERVAL = 0.1
_CLOSING_SECONDS = 0.5
"""How long closing waits for all the workers. One that waits on a dead share never stops."""
_left_running: list["_Runner"] = []
"""Workers that outlasted their window. Qt aborts the program if a running thread is deleted."""


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[str], None]
    stop: Event = field(default_factory=Event)
    result: Any = None
    error: Exception | None = None


class _Runner(QThread):
    reported = Signal(str, float)

    job: _Job
    writes = False

    def run(self) -> None:
        job, due = self.job, time.monotonic() + _REPORT_INTERVAL

        def report(stage: str, share: float) -> None:
            nonlocal due
            if job.stop.is_set():
                raise CancelledError
            Pulse.give_way()
            if stage and time.monotonic() > due:
                due = time.monotonic() + _REPORT_INTERVAL
                self.reported.emit(stage, share)

        yield_the_cores()
        try:
            job.result = job.work(report)
        except Exception as error:  # noqa: BLE001  Handed to the window's thread, which sorts it.
            job.error = error


class Lane(QObject):
    """Runs one job at a time. A newer job supersedes an older one, whose result is dropped.

    The work must touch no widget. Its callbacks run on the window's thread.
    """

    started = Signal()
    changed = Signal()
    crashed = Signal(str)

    def __init__(self, parent: QObject, writes: bool = False) -> None:
        super().__init__(parent)
        self.report: tuple[str, float] | None = None
        """What the running job last said, once it has run long enough to be worth showing."""
        self._runner = _Runner(self)
        self._runner.writes = writes
        self._runner.reported.connect(self._reported)
        # Qt serves queued signals and paints before timers, so results that came as signals would
        # follow each other without a break. These wait for the loop's next turn.
        self._turn = QTimer(self, interval=1, singleShot=True)
        self._turn.timeout.connect(self._finished)
        self._runner.finished.connect(self._turn.start)
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        self._closed = False

    @property
    def busy(self) -> bool:
        return self._running is not None

    def submit(
        self,
        work: Callable[[Progress], Any],
        done: Callable[[Any], None],
        failed: Callable[[str], None],
    ) -> None:
        if not self._closed:
            self.cancel()
            self._waiting = _Job(work, done, failed)
            self._start()

    def cancel(self) -> None:
        self._waiting = None
        if self._running:
            self._running.stop.set()

    def settle(self, seconds: float = _CLOSING_SECONDS) -> bool:
        """Cancel, and wait so long at most for the work to stop. Whether it has stopped."""
        self.cancel()
        return self._runner.wait(max(round(1000 * seconds), 0))

    def close(self, seconds: float = _CLOSING_SECONDS) -> None:
        self._closed = True
        if not self.settle(seconds) and self._runner not in _left_running:
            self._runner.setParent(None)
            _left_running.append(self._runner)

    def _start(self) -> None:
        if self._waiting and not self._running:
            self._running, self._waiting = self._waiting, None
            self._runner.job = self._running
            self.started.emit()
            self._runner.start(QThread.Priority.LowPriority)

    def _reported(self, stage: str, share: float) -> None:
        if self._running:
            self.report = stage, share
            self.changed.emit()

    def _finished(self) -> None:
        self._runner.wait()
        job, self._running, self.report = self._running, None, None
        del self._runner.job
        self._start()
        if job and not job.stop.is_set():
            self._deliver(job)
        self.changed.emit()

    def _deliver(self, job: _Job) -> None:
        if job.error is None:
            job.done(job.result)
        elif isinstance(job.error, HfrError):
            job.failed(str(job.error))
        else:
            message = record_failure(job.error)
            job.failed(message)
            self.crashed.emit(message)


class Lanes(QObject):
    """All of a window's lanes, to show, cancel and stop together."""

    changed = Signal()
    crashed = Signal(str)
    cancelled = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._lanes: list[Lane] = []
        self._uncancellable: list[Lane] = []
        self._pulse = QTimer(self, interval=Pulse.INTERVAL_MS)
        self._pulse.timeout.connect(self._beat)

    def add(self, cancellable: bool = True) -> Lane:
        lane = Lane(self, writes=not cancellable)
        lane.changed.connect(self.changed)
        lane.crashed.connect(self.crashed)
        lane.started.connect(self._wake)
        (self._lanes if cancellable else self._uncancellable).append(lane)
        return lane

    def unblocked(self, lane: Lane) -> Lane:
        """This lane if it is free. Otherwise a new one, since its job may wait on a dead share."""
        if not lane.busy:
            return lane
        lane.close(0)
        cancellable = lane in self._lanes
        (self._lanes if cancellable else self._uncancellable).remove(lane)
        return self.add(cancellable)

    @property
    def busy(self) -> bool:
        return any(lane.busy for lane in (*self._lanes, *self._uncancellable))

    @property
    def report(self) -> tuple[str, float] | None:
        return next((lane.report for lane in self._lanes if lane.report), None)

    def _wake(self) -> None:
        if not self._pulse.isActive():
            Pulse.beat()
            self._pulse.start()

    def _beat(self) -> None:
        Pulse.beat()
        if not self.busy:  # An idle window uses no processor.
            self._pulse.stop()

    def drop_all(self) -> None:
        for lane in self._lanes:
            lane.cancel()

    def cancel(self) -> None:
        """At the operator's request."""
        self.drop_all()
        self.cancelled.emit()

    def close(self) -> None:
        self.drop_all()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for lane in (*self._uncancellable, *self._lanes):
            lane.close(deadline - time.monotonic())


def finish_writing(seconds: float) -> bool:
    """With the window gone, let exports finish for so long. Whether every worker has stopped."""
    deadline = time.monotonic() + seconds
    for runner in _left_running:
        if runner.writes:
            runner.wait(max(round(1000 * (deadline - time.monotonic())), 0))
    return not any(runner.isRunning() for runner in _left_running)
