"""A table's first rows, over which the operator says which column is what."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import HfrError
from hfr_desk.core.zones import checked_zone
from hfr_desk.formats.tables.assigning import Preview, choice_for
from hfr_desk.formats.tables.choices import NONE, with_choice
from hfr_desk.formats.tables.headings import plain
from hfr_desk.gui.widgets import Notice, hinted, label, row

_Button = QDialogButtonBox.StandardButton
_AS_WRITTEN = "As in the file"
_UNIT_WORDS = {
    "north": "Degrees north", "south": "Degrees south", "east": "Degrees east",
    "west": "Degrees west", "ddmm": "DDMM.mm", "from": "Comes from", "to": "Goes to",
}  # fmt: skip
_ROLE_ROW, _UNIT_ROW, _FIRST_ROW = range(3)
_WIDEST_COLUMN = 220


class ColumnDialog(QDialog):
    """`answered` gives the new value of the setting `columns`."""

    answered = Signal(str)

    def __init__(self, parent: QWidget, preview: Preview, problem: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Which column is what?")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preview, self._roles = preview, {role.key: role for role in preview.roles}
        self._before = choice_for(preview.name, preview.answers, preview.roles)
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self.grid, self.notice = self._grid(), Notice()
        self.zone = hinted(QComboBox(editable=True), "Such as UTC, +02:00 or Europe/Oslo")
        self.zone.addItems([_AS_WRITTEN, "UTC", "computer", "+01:00", "-05:00", "Europe/Oslo"])
        self.zone.setCurrentText(self._before.get("zone", _AS_WRITTEN))
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self._finish)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(label(f"These are the first rows of {preview.name}. Name its columns."))
        layout.addWidget(self.grid, 1)
        if "time" in self._roles:
            hint = label("Times that name no zone are otherwise taken as UTC.", wrap=False)
            layout.addLayout(row(label("Time zone", wrap=False), self.zone, hint, None))
        layout.addWidget(self.notice)
        layout.addWidget(self.buttons)
        self.notice.say(problem)
        for key, (index, unit) in preview.likely.items():
            self.choose(index, key, unit)
        wanted = self.grid.horizontalHeader().length() + 120
        self.resize(min(max(wanted, 560), self.screen().availableSize().width() - 80), 480)

    def choose(self, index: int, key: str, unit: str = "") -> None:
        self.roles[index].setCurrentIndex(max(self.roles[index].findData(key), 0))
        self.units[index].setCurrentIndex(max(self.units[index].findData(unit), 0))

    def _grid(self) -> QTableWidget:
        headings, rows = self._preview.headings, self._preview.rows
        grid = QTableWidget(_FIRST_ROW + len(rows), len(headings))
        grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        grid.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        grid.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        grid.setTabKeyNavigation(False)
        grid.setHorizontalHeaderLabels([h[:40] or f"Column {i}" for i, h in enumerate(headings, 1)])
        grid.setVerticalHeaderLabels(["Holds", "Unit", *[""] * len(rows)])
        for place, cells in enumerate(rows, _FIRST_ROW):
            for index, cell in enumerate(cells[: len(headings)]):
                grid.setItem(place, index, QTableWidgetItem(cell[:80]))
        for index in range(len(headings)):
            role = hinted(QComboBox(), f"What column {index + 1} holds")
            role.addItem("Not used", "")
            for each in self._preview.roles:
                role.addItem(each.label, each.key)
            role.setMaxVisibleItems(role.count())
            role.currentIndexChanged.connect(partial(self._role_changed, index))
            self.roles.append(role)
            self.units.append(hinted(QComboBox(), f"The unit of column {index + 1}"))
            self.units[index].setEnabled(False)
            grid.setCellWidget(_ROLE_ROW, index, role)
            grid.setCellWidget(_UNIT_ROW, index, self.units[index])
            role.view().setMinimumWidth(role.sizeHint().width())
            role.setSizeAdjustPolicy(role.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            role.setMinimumContentsLength(9)
            grid.resizeColumnToContents(index)
            grid.setColumnWidth(index, min(grid.columnWidth(index), _WIDEST_COLUMN))
        return grid

    def _role_changed(self, index: int, _: int) -> None:
        """A role belongs to one column, so it leaves the one that had it."""
        key, box = self.roles[index].currentData(), self.units[index]
        for other in self.roles:
            if key and other is not self.roles[index] and other.currentData() == key:
                other.setCurrentIndex(0)
        units = self._roles[key].units if key else ()
        box.clear()
        for unit in ("", *units) if units else ():
            box.addItem(_UNIT_WORDS.get(unit, unit) or _AS_WRITTEN, unit)
        box.setEnabled(bool(units))

    def _finish(self) -> None:
        preview = self._preview
        given = {key: value for key, value in self._before.items() if key == "code-page"}
        given |= {key: NONE for key, value in self._before.items() if value == NONE}
        given |= dict.fromkeys(preview.likely, NONE)
        for index, (role, unit) in enumerate(zip(self.roles, self.units, strict=True)):
            if key := role.currentData():
                given[key] = ":".join(filter(None, [self._column(index), unit.currentData()]))
        if (zone := self.zone.currentText().strip()) not in ("", _AS_WRITTEN):
            try:
                given["zone"] = checked_zone(zone)
            except HfrError as error:
                self.notice.say(str(error))
                return
        self.answered.emit(with_choice(preview.answers.columns, preview.name, given))
        self.accept()

    def _column(self, index: int) -> str:
        """By heading where that is safe, so that a later file with other columns is noticed."""
        heading = self._preview.headings[index]
        alike = sum(plain(each) == plain(heading) for each in self._preview.headings)
        usable = heading.isascii() and heading[:1].isalpha() and ":" not in heading
        return heading if usable and alike == 1 and heading.lower() != NONE else str(index + 1)
