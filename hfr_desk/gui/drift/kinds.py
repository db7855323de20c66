"""Choosing what drifts: the common kinds in a box, and every leeway class by search."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.floaters import COMMON, floaters, matching
from hfr_desk.gui.widgets import hinted, table

_Button = QDialogButtonBox.StandardButton


class KindBox(QComboBox):
    """Its current data are always a kind's code. The last entry only opens the search."""

    def __init__(self) -> None:
        super().__init__()
        hinted(self, "What drifts. All but water is also pushed by the wind")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.addItem("Other boats, rafts and objects…")
        for code, floater in floaters().items():
            if floater.family == COMMON:
                self._add(code)
        self._kind = next(iter(floaters()))
        self.set_kind(self._kind)
        self.currentIndexChanged.connect(self._changed)

    def set_kind(self, code: str) -> None:
        if self.findData(code) < 0:
            self._add(code)
        self.setCurrentIndex(self.findData(code))

    def _add(self, code: str) -> None:
        place, floater = self.count() - 1, floaters()[code]
        self.insertItem(place, floater.title, code)
        self.setItemData(place, floater.in_words(), Qt.ItemDataRole.ToolTipRole)

    def _changed(self) -> None:
        if self.currentData():
            self._kind = self.currentData()
            return
        self.set_kind(self._kind)
        dialog = KindDialog(self)
        dialog.chosen.connect(self._found)
        dialog.open()

    def _found(self, code: str) -> None:
        self.set_kind(code)
        self.activated.emit(self.currentIndex())


class KindDialog(QDialog):
    chosen = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("What drifts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(820, 460)
        self.words = QLineEdit(placeholderText="Search, such as: kayak, fishing, raft drogue")
        self.words.setAccessibleName("Search")
        self.found = table(("Object", "Downwind", "Crosswind", "Code"))
        hinted(self.found, "Its speed as a share of the wind's, from US Coast Guard trials")
        self.found.setColumnWidth(0, 440)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self._ok = buttons.button(_Button.Ok)
        layout = QVBoxLayout(self)
        for part in (self.words, self.found, buttons):
            layout.addWidget(part)
        self.words.textChanged.connect(self._list)
        self.found.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._list()

    def accept(self) -> None:
        if item := self.found.currentItem():
            self.chosen.emit(item.text(3))
            super().accept()

    def _list(self) -> None:
        self.found.clear()
        for code in matching(self.words.text()):
            if (floater := floaters()[code]).family != COMMON:
                across = (floater.right.slope - floater.left.slope) / 2
                slopes = f"{floater.downwind.slope:.1%}", f"{across:.1%}"
                QTreeWidgetItem(self.found, [floater.title, *slopes, code])
        first = self.found.topLevelItem(0)
        self._ok.setEnabled(first is not None)
        if first:
            self.found.setCurrentItem(first)
