"""Starting Qt, and keeping it safe from Python's collector and from errors that nobody expected."""

import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from hfr_desk.core.resources import resource
from hfr_desk.core.threads import share_heaps
from hfr_desk.deployment.log import record_failure
from hfr_desk.gui import theme
from hfr_desk.gui.crashes import CrashLog
from hfr_desk.gui.main_window import MainWindow
from hfr_desk.gui.pacing import PaintPacer
from hfr_desk.gui.workers import finish_writing

_COLLECT_MS = 2000
_LAST_EXPORT_SECONDS = 20
_SWITCH_SECONDS = 0.0005
"""A paint gives up Python's lock hundreds of times, and each time waits this long for a worker."""


def collect_on_main_thread_only() -> None:
    """Stop automatic collection. What a worker collects all the same goes to `gc.garbage`."""
    gc.disable()
    if _keep_off_workers not in gc.callbacks:
        gc.callbacks.append(_keep_off_workers)


def _keep_off_workers(phase: str, _: object) -> None:
    if threading.get_ident() != threading.main_thread().ident:
        gc.set_debug(gc.DEBUG_SAVEALL if phase == "start" else 0)


class Collector(QObject):
    """Collects garbage on the window's thread only, since a Qt object freed on a worker crashes."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        collect_on_main_thread_only()
        timer = QTimer(self, interval=_COLLECT_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if gc.garbage:
            gc.garbage.clear()
            gc.collect()
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        due = [generation for generation, (count, limit) in enumerate(counts) if count > limit]
        if due:
            gc.collect(due[-1])


def report_errors_in(window: MainWindow) -> None:
    """An error in a slot goes to the log and to a dialog, and the window lives on."""

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        message = record_failure(error)
        QTimer.singleShot(0, window, lambda: window.tell(message))  # It may come from a paint.

    sys.excepthook = hook


def start() -> tuple[QApplication, MainWindow]:
    """The window on the screen, with nothing open yet."""
    share_heaps()
    sys.setswitchinterval(_SWITCH_SECONDS)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("HFR Desk")
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    theme.apply(application)
    Collector(application)
    window = MainWindow()
    PaintPacer(window)
    gc.freeze()  # What exists by now lasts, and need not be searched on every collection.
    report_errors_in(window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: window.close())
    application.aboutToQuit.connect(window.session.close)
    window.show()
    return application, window


def run_window(inputs: Sequence[Path], demo: bool, live: bool) -> int:
    crashes = CrashLog()
    application, window = start()
    window.watch_for_crashes(crashes)
    if live:
        window.live_demo.start()
    elif demo or inputs:
        window.session.open(None if demo else inputs)
    status = application.exec()
    stopped = finish_writing(_LAST_EXPORT_SECONDS)
    crashes.close()
    if not stopped:  # Python's own exit would wait for that worker, or Qt would abort.
        logging.shutdown()
        os._exit(status)
    return status
