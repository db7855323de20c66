"""The boxes that the drift tool's forms share."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option
from hfr_desk.core.times import MINUTE, parse_time_near, to_datetime
from hfr_desk.gui.question import Question
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import hinted, label, row, tip

T = TypeVar("T")
_Button = QDialogButtonBox.StandardButton
TIME_HINT = "UTC, such as 04:20 or 2023-03-04 04:20; or 04:20 local, if a local time is set"

_MENU_KEYS = Qt.Key.Key_E, Qt.Key.Key_D
_MENU_KEYS_AT_REST = Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Z


class BadBoxError(Exception):
    """A box's text could not be read. Choosing one of the error's answers rewrites it."""

    def __init__(self, box: QLineEdit, error: HfrError) -> None:
        super().__init__(str(error))
        self.box, self.error = box, error

    def put_to(self, question: Question, retry: Callable[[], None]) -> None:
        def answered(text: str) -> None:
            self.box.setText(text)
            retry()

        question.ask(self.error, answered)
        self.box.setFocus()


def read(box: QLineEdit, parse: Callable[[str], T]) -> T:
    try:
        return parse(box.text())
    except HfrError as error:
        raise BadBoxError(box, error) from error


def read_optional(box: QLineEdit, parse: Callable[[str], T]) -> T | None:
    return read(box, parse) if box.text().strip() else None


def read_time(box: QLineEdit, session: Session) -> float:
    """A blank time means now."""
    now, zone = session.present // MINUTE * MINUTE, session.settings.display.zone
    return read_optional(box, lambda text: parse_time_near(text, now, zone)) or now


class Line(QLineEdit):
    """A box that knows whether it was edited, since what it shows of a value may be rounded."""

    _shown = ""

    def show_value(self, text: str) -> None:
        self._shown = text
        self.setText(text)
        self.setCursorPosition(0)

    @property
    def edited(self) -> bool:
        return self.text().strip() != self._shown

    def event(self, event: QEvent) -> bool:
        """A box takes some of the menus' keys for itself. It gives them up unless it is in use."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = _MENU_KEYS + _MENU_KEYS_AT_REST * (not self.edited)
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier and event.key() in keys:
                return False
        return super().event(event)


def line(placeholder: str, hint: str, text: str = "") -> Line:
    box = hinted(Line(placeholderText=placeholder), tip(hint))
    box.setAccessibleName(placeholder or hint)
    box.show_value(text)
    return box


def position_box(
    lat: float | None = None, lon: float = 0.0, display: Display | None = None
) -> Line:
    hint = "Latitude, then longitude: 42.125, -3.5 or 42 07.5 N 3 30.0 W or 42°07′30″N 3°30′W"
    text = "" if lat is None else (display or Display()).position(lat, lon)
    return line("Latitude and longitude", hint, text)


def time_typed(time: float | None) -> str:
    if time is None:
        return ""
    return f"{to_datetime(time):%Y-%m-%d %H:%M:%S}".removesuffix(":00") + " UTC"


def number_box(about: Option, value: float | None, placeholder: str = "") -> Line:
    text = "" if value is None else f"{about.shown(value):.4g}"
    return line(placeholder, f"{about.help} ({about.unit})", text)


class FormDialog(QDialog):
    """A form with OK and Cancel. `apply` may raise; the form then stays open and says why."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self.form, self.question = QFormLayout(), Question()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.ok = self.buttons.button(_Button.Ok)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self._layout = QVBoxLayout(self)
        self._layout.addLayout(self.form, 1)

    def open(self) -> None:
        """The buttons join last, so that they are last in the order of the Tab key."""
        self._layout.addWidget(self.question)
        self._layout.addWidget(self.buttons)
        super().open()

    def add(self, title: str, box: QWidget, unit: str = "") -> None:
        if unit:
            self.form.addRow(title, row(box, label(unit, wrap=False)))
        else:
            self.form.addRow(title, box)

    def apply(self) -> None:
        raise NotImplementedError

    def _try(self) -> None:
        try:
            self.apply()
        except BadBoxError as bad:
            bad.put_to(self.question, self._try)
        except HfrError as error:
            self.question.say(str(error))
