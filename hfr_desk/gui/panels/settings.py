"""The settings dialog, built from the declarations of the settings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option, options_of
from hfr_desk.deployment.settings import GROUPS, Settings
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, label, row, tip

_Button = QDialogButtonBox.StandardButton


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self.problem, tabs = Notice(), QTabWidget()
        for name, title in GROUPS.items():
            page = QWidget()
            form = QFormLayout(page)
            for _, option, default in options_of(getattr(session.settings, name)):
                editor = self.editors[option.flag] = _editor(option, default)
                form.addRow(option.label, row(editor, label(option.unit, wrap=False), None))
            tabs.addTab(page, title)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._fill(Settings()))
        layout = QVBoxLayout(self)
        hint = label(
            "The defaults suit any coast. An empty box means the default; point at one for help."
        )
        for part in (hint, tabs, self.problem, self.buttons):
            layout.addWidget(part)
        self._fill(session.settings)

    def _fill(self, settings: Settings) -> None:
        for name in GROUPS:
            group = getattr(settings, name)
            for member, option, default in options_of(group):
                editor, value = self.editors[option.flag], getattr(group, member)
                if isinstance(editor, QComboBox):
                    editor.setCurrentText(value)
                else:
                    editor.setText("" if value == default else option.text(value))

    def _apply(self) -> None:
        given = {
            flag: editor.currentText()
            if isinstance(editor, QComboBox)
            else editor.text().strip() or None
            for flag, editor in self.editors.items()
        }
        try:
            self._session.change(settings=self._session.settings.with_options(given))
        except HfrError as error:
            self.problem.say(str(error))
        else:
            self.accept()


def _editor(option: Option, default: object) -> QLineEdit | QComboBox:
    editor: QLineEdit | QComboBox
    if option.choices and not option.several:
        editor = QComboBox()
        editor.addItems(list(option.choices))
    else:
        editor = QLineEdit(placeholderText=option.text(default))
    choices = f": any of {', '.join(option.choices)}" if option.several else ""
    editor.setToolTip(tip(option.help + choices + (option.unit and f" ({option.unit})")))
    editor.setFixedWidth(220)
    return editor
