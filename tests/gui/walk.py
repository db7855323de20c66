"""A seeded random walk through whatever the window offers, to find crashes.

It knows no panel or dialog by name, so new ones are walked too. The seed fixes the choices; which
of them meet a worker's result depends on timing.
"""

import gc
import json
import random
import sys
import traceback
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QTabBar,
)

from hfr_desk.gui import workers

_NEVER = {"quit", "demo", "live", "add"}
"""These end the walk, or bring in a deployment that is slow to forecast."""
_TEXTS = ("", "2", "0", "03:20", "2 h ago", "42.12 3.34", "42 08 N 3 20 E", "NW 15 kn", "<b>é&")
_KEYS = [Qt.Key[f"Key_{name}"] for name in ("Left", "Up", "Plus", "Minus", "Return", "Escape")]
_LEFT = Qt.MouseButton.LeftButton
_RING = [[3.3, 42.1], [3.34, 42.1], [3.34, 42.14], [3.3, 42.1]]


class Walk:
    def __init__(self, window, folders, scratch, seed):
        self.window, self.folders, self.scratch = window, folders, Path(scratch)
        self.random, self.errors = random.Random(seed), []
        self.done = self.collections = 0
        self.imports = [self.scratch / "slick.geojson", self.scratch / "buoy.csv"]
        self.imports[0].write_text(json.dumps({"type": "Polygon", "coordinates": [_RING]}))
        self.imports[1].write_text(
            "name,time,lat,lon\nBuoy,2021-06-01 02:00,42.1,3.3\nBuoy,2021-06-01 04:00,42.11,3.32\n"
        )

    def run(self, count, told=lambda action: None):
        """Each action comes from a timer, so one that opens a modal loop does not end the walk."""
        loop = QEventLoop()

        def step():
            if self.done >= count:
                self._close_dialogs()
                loop.quit()
                return
            self.done += 1
            pause = self.random.choice((0, 0, 0, 5, 40))
            QTimer.singleShot(pause if self.window.session.lanes.busy else 0, step)
            told(self._act())
            if self.done % 10 == 0:
                gc.garbage.clear()
                gc.collect()

        with ExitStack() as stack:
            for owner, name, stand_in in self._stand_ins():
                stack.enter_context(patch.object(owner, name, stand_in))
            QTimer.singleShot(0, step)
            loop.exec()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _stand_ins(self):
        choice, submit = self.random.choice, workers.Lane.submit

        def collecting(lane, work, *callbacks):
            def collect_and_work(progress):
                self.collections += 1
                gc.collect()
                return work(progress)

            submit(lane, collect_and_work, *callbacks)

        def target(parent, title, start, kinds, *_):
            return str(self.scratch / f"out-{self.done}"), choice(kinds.split(";;"))

        def failure(error):
            self.errors.append("".join(traceback.format_exception(error)))
            return "Unexpected."

        return (
            (workers.Lane, "submit", collecting),
            (workers, "record_failure", failure),
            (sys, "excepthook", lambda kind, error, trace: failure(error)),
            (QFileDialog, "getExistingDirectory", lambda *_: str(choice(self.folders))),
            (QFileDialog, "getOpenFileNames", lambda *_: ([str(choice(self.folders))], "")),
            (QFileDialog, "getOpenFileName", lambda *_: (str(choice(self.imports)), "")),
            (QFileDialog, "getSaveFileName", target),
            (QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Yes),
        )

    def _act(self):
        if dialog := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            if self.random.random() < 0.2:
                return dialog.close() and "close a dialog"
            return self._use_control(dialog)
        drawing = self.window.map.editor.active
        acts = (self._use_menu, self._use_control, self._use_map)
        return self.random.choices(acts, (1, 3, 6) if drawing else (3, 4, 2))[0](self.window)

    def _use_menu(self, window):
        actions = window.menus.actions
        name = self.random.choice(sorted(actions.keys() - _NEVER))
        if actions[name].isEnabled():
            actions[name].trigger()
        return f"menu {name}"

    def _use_map(self, window):
        view = window.map.view
        window.show_map()
        here, there = (
            view.pixel(self.random.uniform(3.2, 3.45), self.random.uniform(42.0, 42.25))
            for _ in range(2)
        )
        kind = self.random.choice(("click", "click", "click", "drag", "key"))
        if kind == "key":
            QTest.keyClick(view, self.random.choice(_KEYS))
        elif kind == "click":
            QTest.mouseMove(view.viewport(), here)  # What is hovered over stays in the scene.
            QTest.mouseClick(view.viewport(), _LEFT, pos=here)
        else:
            if handles := list(view.pointer.handles.values()):
                here = view.pixel(*self.random.choice(handles))
            QTest.mousePress(view.viewport(), _LEFT, pos=here)
            QTest.mouseMove(view.viewport(), there)
            QTest.mouseRelease(view.viewport(), _LEFT, pos=there)
        return f"map {kind}"

    def _use_control(self, within):
        kinds = QAbstractButton, QComboBox, QLineEdit, QTabBar, QAbstractItemView, QAbstractSlider
        controls = [
            each
            for kind in kinds
            for each in within.findChildren(kind)
            if each.isVisible()
            and each.isEnabled()
            and not (isinstance(each, QPushButton) and each.menu())
            and not each.objectName().startswith("qt_dockwidget")
        ]
        if not controls:
            return "nothing"
        control, pick = self.random.choice(controls), self.random.randrange
        name = f"{type(control).__name__} {control.toolTip()[:50]}"
        if isinstance(control, QAbstractButton):
            control.click()
        elif isinstance(control, QLineEdit):
            control.setText(self.random.choice(_TEXTS))
            QTest.keyClick(control, Qt.Key.Key_Return)
        elif isinstance(control, QAbstractSlider):
            control.setValue(pick(control.minimum(), control.maximum() + 1))
        elif isinstance(control, QAbstractItemView):
            click = self.random.choice((QTest.mouseClick, QTest.mouseDClick))
            click(control.viewport(), _LEFT, pos=QPoint(pick(4, 60), pick(4, 60)))
        elif control.count():
            control.setCurrentIndex(index := pick(control.count()))
            if isinstance(control, QComboBox):
                control.activated.emit(index)
        return name

    def _close_dialogs(self):
        while dialog := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            dialog.close()
            dialog.hide()
