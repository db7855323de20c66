"""A paint waits for the event loop's next turn when this one is long, and is never lost."""

import pytest
from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QWidget

from hfr_desk.gui.pacing import PaintPacer, Pulse


class Counted(QWidget):
    paints = 0

    def paintEvent(self, event):
        self.paints += 1


@pytest.mark.parametrize("late", [False, True])
def test_a_late_loop_puts_a_paint_off_once(qtbot, monkeypatch, late):
    window = Counted()
    qtbot.addWidget(window)
    window.show()
    qtbot.waitUntil(lambda: window.paints > 0)
    qtbot.wait(20)
    pacer, window.paints = PaintPacer(window), 0
    monkeypatch.setattr(Pulse, "is_late", lambda: late)
    for done in range(2):
        window.update()
        QCoreApplication.sendPostedEvents()
        assert (pacer.waiting, window.paints) == (late, done if late else done + 1)
        qtbot.waitUntil(lambda: not pacer.waiting)
        assert window.paints == done + 1
