"""The first screen."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from hfr_desk.gui.widgets import button, label, row, tip


class Welcome(QWidget):
    def __init__(
        self, main: QAction, others: Sequence[QAction], reopen: Callable[[list[Path]], None]
    ) -> None:
        super().__init__()
        self._reopen = reopen
        self.buttons = {
            action: button(action.text().replace("&", ""), action.toolTip(), action.trigger)
            for action in (main, *others)
        }
        self.buttons[main].setMinimumHeight(52)
        self.buttons[main].setFont(label(bold=True, grow=1.3).font())
        self._heading = label("Recent, with your work as you left it", bold=True)
        self.recent = QListWidget()
        self.recent.setToolTip("Click one, or press Enter, to open it again")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setMaximumHeight(170)
        self.recent.itemClicked.connect(self._chosen)
        self.recent.itemActivated.connect(self._chosen)
        column = QVBoxLayout()
        column.setSpacing(12)
        column.addStretch(2)
        column.addWidget(label("HFR Desk", bold=True, grow=2.6))
        column.addWidget(
            label(
                "Open the folder that holds the radars' radial files, or drop it on this window. "
                "Then click the sea for a 12-hour drift forecast.",
                grow=1.15,
            )
        )
        column.addWidget(self.buttons[main])
        column.addLayout(row(*(self.buttons[action] for action in others)))
        column.addWidget(self._heading)
        column.addWidget(self.recent)
        column.addStretch(3)
        layout = QHBoxLayout(self)
        layout.addStretch(1)
        layout.addLayout(column, 2)
        layout.addStretch(1)

    def list_recent(self, recent: Sequence[Sequence[str]]) -> None:
        self.recent.clear()
        for paths in recent:
            item = QListWidgetItem(", ".join(paths), self.recent)
            item.setData(Qt.ItemDataRole.UserRole, list(paths))
            item.setToolTip(tip(item.text()))
        self._heading.setVisible(bool(recent))
        self.recent.setVisible(bool(recent))

    def _chosen(self, item: QListWidgetItem) -> None:
        self._reopen([Path(path) for path in item.data(Qt.ItemDataRole.UserRole)])
