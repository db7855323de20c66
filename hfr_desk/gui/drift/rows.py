"""A small table of text that keeps its place when it is filled again."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from hfr_desk.gui.widgets import tip


class Rows(QTreeWidget):
    def __init__(self, headings: Sequence[str], hint: str) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setHeaderLabels(list(headings))
        self.setToolTip(hint)
        self.setMinimumHeight(60)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.rows: Sequence[Sequence[str]] = ()

    @property
    def chosen(self) -> int:
        """The current row's number, or −1."""
        return self.currentIndex().row()

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        if rows == self.rows:
            return
        self.rows = rows
        while self.topLevelItemCount() > len(rows):
            self.takeTopLevelItem(len(rows))
        for number, cells in enumerate(rows):
            item = self.topLevelItem(number) or QTreeWidgetItem(self)
            for column, text in enumerate(cells):
                # Under their headings, times need no 'UTC', and the room goes to the names.
                item.setText(column, _short(text.replace(" UTC", "")))
                item.setToolTip(column, tip(text))


def _short(text: str, length: int = 22) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
