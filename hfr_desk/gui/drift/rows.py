"""A small table of text that keeps its place when it is filled again."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from hfr_desk.core.display import Display
from hfr_desk.core.times import DAY, to_datetime
from hfr_desk.gui.widgets import tip

_TIMES = ("Time", "Earliest", "Latest", "Likely")


class Rows(QTreeWidget):
    def __init__(self, headings: Sequence[str], hint: str) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.head(headings)
        self.setToolTip(hint)
        self.setMinimumHeight(60)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setStretchLastSection(False)
        self._timed = headings[0] in _TIMES
        self.rows: Sequence[Sequence[str]] = ()

    @property
    def chosen(self) -> int:
        """The current row's number, or −1."""
        return self.currentIndex().row()

    def head(self, headings: Sequence[str]) -> None:
        self.setHeaderLabels([f"{each}, UTC" if each in _TIMES else each for each in headings])

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        if rows == self.rows:
            return
        self.rows = rows
        while self.topLevelItemCount() > len(rows):
            self.takeTopLevelItem(len(rows))
        for number, cells in enumerate(rows):
            item = self.topLevelItem(number) or QTreeWidgetItem(self)
            for column, text in enumerate(cells):
                item.setText(column, text if column or self._timed else _short(text))
                item.setToolTip(column, tip(text))


class _Brief(Display):
    def when(self, time: float, now: float) -> str:
        moment = to_datetime(time)
        day = "" if time // DAY == now // DAY else f" {moment.day} {moment:%b}"
        return f"{moment:%H:%M}{day}{self._beside(time)}"


def brief(display: Display) -> Display:
    """For the cells of a narrow table, whose headings already say UTC."""
    return _Brief(**vars(display))


def _short(text: str, length: int = 17) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
