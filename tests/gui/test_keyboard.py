"""The main job with no mouse, in the room that 150% scaling leaves on a 1920x1080 screen."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from hfr_desk.core.times import HOUR
from tests.oceans import START
from tests.records import read_layer

ROOM = QSize(1280, 640)
"""Less the taskbar and the title bar."""


class Keys:
    """Every key goes to whatever has the focus."""

    def __init__(self, operator):
        self.operator = operator

    def press(self, keys):
        self.operator.bot.keySequence(self._focus(), QKeySequence(keys))
        self.operator.settle()

    def type(self, text):
        self.operator.bot.keyClicks(self._focus(), text)
        self.operator.settle()

    def tab_to(self, widget, key=Qt.Key.Key_Tab):
        for _ in range(40):
            if self._focus() is widget:
                return
            self.operator.bot.keyClick(self._focus(), key)
        raise AssertionError(f"Tab does not reach {widget}")

    def _focus(self):
        window = QApplication.activeModalWidget() or self.operator.window
        window.activateWindow()
        self.operator.until(window.isActiveWindow)
        assert window.minimumSizeHint().boundedTo(ROOM) == window.minimumSizeHint()
        return window.focusWidget() or window


def test_the_whole_job_by_keyboard(operator, small, tmp_path):
    window, keys = operator.window, Keys(operator)
    window.resize(ROOM)
    form = window.drift_panel.form
    operator.choose(small)
    keys.press("Ctrl+O")
    operator.until(lambda: window.currents.forecast)
    window.session.change(settings=window.session.settings.with_options({"particles": 80}))

    keys.press("Ctrl+W")
    keys.type("NW 10 kn")
    operator.until(QApplication.activeModalWidget().ok.isEnabled)
    keys.tab_to(QApplication.activeModalWidget().ok)
    keys.press("Space")
    keys.press("Ctrl+L")
    keys.type("42 07 N 3 21 E")
    keys.tab_to(form.kind, Qt.Key.Key_Backtab)
    keys.type("o")
    keys.tab_to(form.oil.amount)
    keys.type("20 m3")
    keys.press("Return")
    (release,) = window.session.project.releases
    assert (release.kind, str(release.spill.amount)) == ("oil", "20 m³")
    assert "no-wind" not in operator.cautions()

    keys.press("Ctrl+G")
    keys.type("14:00")
    keys.press("Return")
    keys.press("Ctrl+Right")
    assert window.currents.time == START + 15 * HOUR

    keys.press("Ctrl+M")
    keys.press("Return")
    assert len(window.session.project.releases) == 2

    operator.choose(tmp_path / "spill")
    keys.press("Ctrl+E")
    assert len(read_layer(tmp_path / "spill.zip", "best_track")[1]) == 2
    keys.press("Ctrl+P")
    keys.type("Roses")
    keys.tab_to(QApplication.activeModalWidget().ok)
    keys.press("Space")
    assert (tmp_path / "spill.pdf").read_bytes().startswith(b"%PDF")
    assert window.windowTitle().startswith("Roses")
    assert window.size() == ROOM
