"""The list of the operator's exclusions and corrections, where each can be undone."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QVBoxLayout, QWidget

from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, label, row


class CorrectionsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Corrections")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(600, 300)
        self._session = session
        self.words, self.list = label(), QListWidget()
        self.undo = button("Undo", "Take back the chosen correction", self._undo)
        layout = QVBoxLayout(self)
        layout.addWidget(self.words)
        layout.addWidget(self.list)
        layout.addLayout(row(self.undo, None, button("Close", "Close this list", self.accept)))
        self._fill()

    def _fill(self) -> None:
        listed = self._session.settings.corrections.listed()
        self.words.setText(
            "These are applied to the data and recorded in every export."
            if listed
            else "There are none. Make them from the Data menu or under Site details."
        )
        self.list.clear()
        self.list.addItems([words for words, _ in listed])
        self.list.setCurrentRow(0)
        self.undo.setEnabled(bool(listed))

    def _undo(self) -> None:
        _, without = self._session.settings.corrections.listed()[self.list.currentRow()]
        self._session.correct(**without)
        self._fill()
