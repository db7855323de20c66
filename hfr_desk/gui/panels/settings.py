"""The settings dialog. An analysis has its own settings beside it, in the Analysis view."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QVBoxLayout, QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.deployment.settings import GROUPS, Settings
from hfr_desk.gui.panels.options_form import OptionsForm
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, label
from hfr_desk.reports.catalogue import ANALYSES

_Button = QDialogButtonBox.StandardButton


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, first: str = "") -> None:
        """`first` is the group to open at."""
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        elsewhere = {analysis.group for analysis in ANALYSES.values()}
        self._forms = {
            name: OptionsForm(getattr(session.settings, name))
            for name in GROUPS
            if name == first or name not in elsewhere
        }
        self.editors = {
            flag: editor for form in self._forms.values() for flag, editor in form.editors.items()
        }
        self.problem, tabs = Notice(), QTabWidget()
        for name, form in self._forms.items():
            tabs.addTab(form, GROUPS[name])
        tabs.setUsesScrollButtons(False)
        if first:
            tabs.setCurrentWidget(self._forms[first])
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(self._restore)
        layout = QVBoxLayout(self)
        hint = label(
            "The defaults suit any coast. An empty box means the default; point at one for help."
        )
        for part in (hint, tabs, self.problem, self.buttons):
            layout.addWidget(part)

    def _restore(self) -> None:
        for name, form in self._forms.items():
            form.fill(getattr(Settings(), name))

    def _apply(self) -> None:
        given = {flag: text for form in self._forms.values() for flag, text in form.given.items()}
        try:
            self._session.change(settings=self._session.settings.with_options(given))
        except HfrError as error:
            self.problem.say(str(error))
        else:
            self.accept()
