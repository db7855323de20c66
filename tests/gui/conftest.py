import gc
import os
import shutil

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from hfr_desk.gui import theme, watcher
from hfr_desk.gui.main_window import MainWindow

PATIENCE = int(os.environ.get("HFR_DESK_TEST_PATIENCE_MS", "180000"))


class Operator:
    """Works a window by mouse and keyboard."""

    def __init__(self, qtbot, monkeypatch):
        self.bot, self._patch, self.windows = qtbot, monkeypatch, []
        self.restart()

    def restart(self):
        self.window = MainWindow()
        self.windows.append(self.window)
        self.window.resize(1366, 740)
        self.window.show()
        self.bot.waitExposed(self.window)

    def until(self, condition):
        self.bot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.until(lambda: not self.window.session.lanes.busy)
        self.window.grab()  # Everything is painted, so an error in drawing fails the test.

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        self.bot.mouseClick(widget, Qt.MouseButton.LeftButton)

    def hover(self, widget, point):
        """Through the window: for a widget, Qt moves the real pointer, which needs a desktop."""
        window = widget.window()
        QTest.mouseMove(window.windowHandle(), widget.mapTo(window, point))

    def click_map(self, lat, lon):
        view = self.window.map.view
        (west, south, east, north) = view.bounds
        if not (west < lon < east and south < lat < north):
            self.window.map.show_all()
        self.bot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.pixel(lon, lat))

    def choose(self, path):
        """Answer the next file dialog, which belongs to the operating system."""
        self._patch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        for name in ("getSaveFileName", "getOpenFileName"):
            self._patch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    def menu(self, name, answer=None):
        if answer:
            self.choose(answer)
        self.window.menus.actions[name].trigger()
        self.settle()

    def open(self, folder):
        self.choose(folder)
        self.click(self.window.welcome.buttons[self.window.menus.actions["open"]])
        self.until(lambda: self.window.currents.forecast)
        self.settle()

    def dialog(self, kind):
        return next(each for each in self.window.findChildren(kind) if each.isVisible())

    def cautions(self):
        return [each.code for each in self.window.drift_panel.result.cautions.cautions]

    def told(self):
        box = self.dialog(QMessageBox)
        box.accept()
        return box.text()


@pytest.fixture
def operator(qtbot, qapp, monkeypatch, tmp_path):
    monkeypatch.setattr("hfr_desk.deployment.folders._under_home", own_data_folder(tmp_path))
    monkeypatch.setattr(watcher, "POLL_MS", 200)
    theme.apply(qapp)
    gc.disable()  # As in the application, workers must not collect Qt's objects.
    operator = Operator(qtbot, monkeypatch)
    yield operator
    for window in operator.windows:
        window.close()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


def own_data_folder(tmp_path):
    """Each test has its own projects and layout, and all share the cache."""
    return lambda name: tmp_path / "data" if name == "data" else tmp_path.parent / "cache"


@pytest.fixture
def folder(small, tmp_path):
    return shutil.copytree(small, tmp_path / "radials")
