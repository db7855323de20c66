"""Work a real window on catalonia as an operator would, and time what they would wait for.

python -m tests.benchmarks.window [VISIT...]    (Linux; with no display, put `xvfb-run -a` in front)

Each visit is a new process. The first finds empty caches, and the second reopens its project. The
third follows a new deployment from its first hour. Name visits to make only those.
On a busy machine a stall says little, so the window's own processor time in it is given too.
The exit status is 1 if a target is missed. QT_SCALE_FACTOR=2 measures double scale.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from hfr_desk.core.threads import use_one_thread
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.settings import Settings
from hfr_desk.gui.application import start
from hfr_desk.gui.pacing import PaintPacer
from hfr_desk.gui.upkeep import PAUSE_MS
from tests.benchmarks.live_replay import by_hour

CLICKS = [(3.5, 42.1), (3.6, 42.2), (3.4, 42.15), (3.7, 42.0), (3.55, 42.3), (3.33, 42.05)]
HOURS_HELD_BACK = 7
YOUNG_HOURS = 50
PATIENCE = 300


class Bench(QObject):
    """Runs the event loop, and watches its pulse and the map's paints."""

    def __init__(self, window):
        super().__init__()
        self.window, self.view = window, window.map.view
        self.frames, self.missed = 0, False
        self.stalls, self.work, self.phase = {}, {}, "starting"
        self.view.viewport().installEventFilter(self)
        self._beat, self._used = time.perf_counter(), time.thread_time()
        self.pulse = QTimer(self, interval=5, timerType=Qt.TimerType.PreciseTimer)
        self.pulse.timeout.connect(self._beaten)
        self.pulse.start()

    def eventFilter(self, watched, event):
        self.frames += event.type() == QEvent.Type.Paint
        return False

    def _beaten(self):
        before, self._beat = self._beat, time.perf_counter()
        self.stalls[self.phase] = max(self.stalls.get(self.phase, 0), self._beat - before)
        used, self._used = self._used, time.thread_time()
        self.work[self.phase] = max(self.work.get(self.phase, 0), self._used - used)

    def until(self, condition):
        loop, deadline = QEventLoop(), time.perf_counter() + PATIENCE
        timer = QTimer(interval=2)
        timer.timeout.connect(
            lambda: loop.quit() if condition() or time.perf_counter() > deadline else None
        )
        timer.start()
        loop.exec()
        timer.stop()
        if time.perf_counter() > deadline:
            raise TimeoutError(self.phase)

    def drawn(self, condition):
        """Wait until it holds and is on the screen."""
        self.until(condition)
        frames, pacer = self.frames, self.window.findChild(PaintPacer)
        QApplication.processEvents()
        while pacer.waiting and self.frames == frames:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        return time.perf_counter()

    def settle(self):
        self.until(lambda: not self.window.session.lanes.busy)

    def rest(self):
        """As between two hours' files: until what the window does when idle is done too."""
        self.settle()
        since = time.perf_counter()
        self.until(lambda: time.perf_counter() - since > PAUSE_MS / 1e3 + 0.5)
        self.settle()

    def mouse(self, kind, place):
        left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
        button = none if kind == QEvent.Type.MouseMove else left
        held = none if kind == QEvent.Type.MouseButtonRelease else left
        viewport, place = self.view.viewport(), QPointF(place)
        event = QMouseEvent(
            kind, place, viewport.mapToGlobal(place), button, held, Qt.KeyboardModifier.NoModifier
        )
        QApplication.sendEvent(viewport, event)

    def click(self, lon, lat):
        """Seconds until its search areas are drawn."""
        self.window.map.show_all()
        QApplication.processEvents()
        rows, began = len(self.view_rows), time.perf_counter()
        for kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonRelease):
            self.mouse(kind, self.view.pixel(lon, lat))
        return self.drawn(lambda: len(self.view_rows) > rows) - began

    @property
    def view_rows(self):
        return [row for row in self.window.map.drifts.rows if row.drift and row.drift.areas]

    def rate(self, finished):
        """Paints of the map a second."""
        frames, began = self.frames, time.perf_counter()
        self.until(lambda: finished(time.perf_counter() - began))
        return (self.frames - frames) / (time.perf_counter() - began)

    def report(self, name, value, unit, most=None, least=None):
        met = (most is None or value <= most) and (least is None or value >= least)
        target = f"at most {most}" if most else f"at least {least}" if least else ""
        verdict = "" if met else "MISSED"
        print(f"{name:58}{value:8.2f} {unit:9}{target:14}{verdict}", flush=True)
        self.missed |= not met

    def finish(self):
        phase = max(self.stalls, key=self.stalls.get)
        self.report(f"  longest stall ({phase})", 1e3 * self.stalls[phase], "ms", most=100)
        phase = max(self.work, key=self.work.get)
        name = f"  most processor time in one ({phase})"
        self.report(name, 1e3 * self.work[phase], "ms", most=100)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
        self.report("  peak memory", peak, "MB", most=1000)
        self.window.close()
        return int(self.missed)


def first_visit(bench, scratch):
    window, began = bench.window, time.perf_counter()
    bench.phase = "first map"
    window.session.open([scratch / "radials"])
    shown = bench.drawn(lambda: window.currents.frame)
    bench.report("Never-seen folder to its first map", shown - began, "s", most=3)
    bench.phase = "first forecast"
    bench.click(*CLICKS[0])
    bench.phase, target = "export", scratch / "drift.zip"
    with patch.object(QFileDialog, "getSaveFileName", return_value=(str(target), "")):
        window.files.export_drift()
    bench.report("  and to a shapefile", bench.drawn(target.exists) - began, "s", most=15)
    bench.settle()
    bench.phase = "clicks"
    seconds = [bench.click(*place) for place in CLICKS[1:]]
    bench.report("Click to areas drawn, median of 5", np.median(seconds), "s", most=0.2)
    bench.report("  slowest", max(seconds), "s", most=0.2)
    window.session.change(releases=window.session.project.releases[:1])
    new_hours(bench, scratch)
    frame_rates(bench)
    idle(bench)


def new_hours(bench, scratch):
    """From the files' arrival on the disk, so the wait for the next look at it is included."""
    window, seconds = bench.window, []
    bench.phase = "new hour"
    window.session.simulated_clock = window.session.snapshot.now + HOUR  # So the data are live.
    window.session.refresh()
    for hour in sorted((scratch / "later").iterdir()):
        window.session.simulated_clock = window.session.snapshot.now + 2 * HOUR
        window.session.refresh()
        bench.rest()
        before, began = bench.view_rows[0].drift.as_of, time.perf_counter()
        shutil.copytree(hour, scratch / "radials", dirs_exist_ok=True)
        bench.until(lambda before=before: window.session.snapshot.now > before)
        read = time.perf_counter()
        shown = bench.drawn(lambda before=before: bench.view_rows[0].drift.as_of > before)
        seconds.append((shown - began, shown - read))
    whole, computing = np.max(seconds, axis=0)
    bench.report("New hour on disk to its drift drawn, median", np.median(seconds, axis=0)[0], "s")
    bench.report(f"  slowest of {len(seconds)}", whole, "s", 1)
    bench.report("  from when its files had been read", computing, "s")


def frame_rates(bench):
    window, settings = bench.window, bench.window.session.settings
    bench.phase = "10,000 particles"
    window.session.change(
        settings=replace(settings, drift=replace(settings.drift, particles=10_000))
    )
    bench.drawn(lambda: len(bench.view_rows[0].drift.particles.fate) == 10_000)
    bench.settle()
    for name, frame in (
        ("all the coverage", window.map.show_all),
        ("zoomed to the drift", window.map.toolbar.to_drift.click),
    ):
        frame()
        window.currents.go_to(window.session.snapshot.now)
        bench.settle()
        bench.phase = "panning"
        bench.report(f"Panning, 10,000 particles, {name}", pan(bench), "frames/s", least=30)
        frame()
        bench.phase = "playback"
        window.timeline.play.click()
        rate = bench.rate(lambda _: not window.timeline.play.isChecked())
        bench.report(f"Playback, 10,000 particles, {name}", rate, "frames/s", least=30)


def pan(bench):
    """Drag the map round a circle of 150 pixels, at 470 pixels a second."""
    middle = QPointF(bench.view.viewport().rect().center())

    def hand(seconds):
        return middle + 150 * QPointF(np.cos(np.pi * seconds), np.sin(np.pi * seconds))

    def drag(seconds):
        bench.mouse(QEvent.Type.MouseMove, hand(seconds))
        return seconds > 4

    bench.mouse(QEvent.Type.MouseButtonPress, hand(0))
    rate = bench.rate(drag)
    bench.mouse(QEvent.Type.MouseButtonRelease, hand(4))
    return rate


def idle(bench, seconds=15):
    bench.rest()
    bench.pulse.stop()
    loop, used, frames = QEventLoop(), time.process_time(), bench.frames
    QTimer.singleShot(1000 * seconds, loop.quit)
    loop.exec()
    share = 100 * (time.process_time() - used) / seconds
    bench.report("Idle, watching the folder", share, "% core", most=1)
    bench.report("  paints of the map meanwhile", bench.frames - frames, "")


def second_visit(bench, scratch):
    window, began = bench.window, time.perf_counter()
    bench.phase, clock = "reopening", float((scratch / "clock").read_text())
    window.session.opened.connect(lambda: setattr(window.session, "simulated_clock", clock))
    window.session.open([scratch / "radials"])
    shown = bench.drawn(lambda: window.currents.frame)
    bench.report("Known project to its map", shown - began, "s", most=3)
    bench.report("  and to its drift", bench.drawn(lambda: bench.view_rows) - began, "s", most=3)


def young_visit(bench, scratch):
    bench.phase = "first map"
    bench.window.session.open([scratch / "radials"])
    bench.drawn(lambda: bench.window.currents.frame)
    bench.click(*CLICKS[0])
    new_hours(bench, scratch)


VISITS = {"first": first_visit, "second": second_visit, "young": young_visit}


def visit(name, scratch, launched):
    use_one_thread()
    application, window = start()
    window.resize(1366, 740)
    bench = Bench(window)
    bench.until(window.windowHandle().isExposed)
    screen = f"{application.platformName()}, scale {window.devicePixelRatioF():g}"
    bench.report(f"Launch to the first screen ({screen})", time.time() - launched, "s")
    bench.stalls.clear()
    bench.work.clear()
    VISITS[name](bench, scratch)
    if name == "first":  # The second visit is to find the usual settings, at the same hour.
        (scratch / "clock").write_text(str(window.session.clock))
        window.session.change(settings=Settings())
        bench.pulse.stop()
        bench.rest()
    return bench.finish()


def lay_out(scratch, hours, held_back):
    """A copy of these hours' files, with the last ones set aside."""
    for number, paths in enumerate(hours):
        later = number >= len(hours) - held_back
        folder = scratch / (f"later/{number:03}" if later else "radials")
        folder.mkdir(parents=True, exist_ok=True)
        for path in paths:
            shutil.copy(path, folder)


def main(words):
    if words[:1] == ["--visit"]:
        return visit(words[1], Path(words[2]), float(words[3]))
    # The files of that hour are rejected, so no forecast would follow them.
    hours = [own for own in by_hour("catalonia") if not own[0].stem.endswith("03_07_1100")]
    with tempfile.TemporaryDirectory() as mature, tempfile.TemporaryDirectory() as young:
        lay_out(Path(mature), hours, HOURS_HELD_BACK)
        lay_out(Path(young), hours[:YOUNG_HOURS], YOUNG_HOURS - 1)
        missed = 0
        for name in words or VISITS:
            folder = young if name == "young" else mature
            command = [sys.executable, "-m", "tests.benchmarks.window", "--visit", name, folder]
            own = os.environ | {"HFR_DESK_HOME": str(Path(folder) / "home")}
            missed |= subprocess.run([*command, str(time.time())], env=own).returncode != 0
        return missed


if __name__ == "__main__":
    sys.exit(int(main(sys.argv[1:])))
