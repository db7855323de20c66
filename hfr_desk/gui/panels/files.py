"""Every file that was found, and what became of it."""

from pathlib import PurePath
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QVBoxLayout, QWidget

from hfr_desk.deployment.status import file_reports
from hfr_desk.gui import theme
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import check_box, hinted, label, row, table, tip
from hfr_desk.quality.screening import FAULTY

_MOST_ROWS = 1000
_WIDEST_NAME = 300
_PROMPT = "Choose a file to read its path and all its remarks here."


class FilesPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        self.count, self.detail = label(wrap=False), label(_PROMPT)
        self.only_unused = check_box("Only files that are not used", "Hide the files in use")
        self.table = table(["File", "Status", "Site", "Time, UTC", "Rows", "Kept", "Remarks"])
        hinted(self.table, "Rows are vectors in the file, and Kept those that passed the checks")
        self.table.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.header().setStretchLastSection(False)
        self.table.header().setResizeContentsPrecision(50)
        self.table.header().setSectionResizeMode(6, QHeaderView.ResizeMode.Stretch)
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.count, None, self.only_unused))
        layout.addWidget(self.table, 1)
        layout.addWidget(self.detail)
        self.only_unused.toggled.connect(self._refresh)
        self.table.currentItemChanged.connect(self._describe)
        session.data_changed.connect(self._refresh)
        theme.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            entries = self._session.snapshot.entries
            self._lane.submit(lambda _: file_reports(entries), self._fill, self.count.setText)

    def _fill(self, reports: list[dict[str, Any]]) -> None:
        """Faulty files come first, and then the newest."""
        used = sum(report["status"] == "ok" for report in reports)
        listed = [
            each for each in reports if each["status"] != "ok" or not self.only_unused.isChecked()
        ]
        listed.sort(key=lambda each: (each["status"] in FAULTY, each["time"] or ""), reverse=True)
        more = f" The first {_MOST_ROWS:,} are listed." if len(listed) > _MOST_ROWS else ""
        noun, verb = "file" if len(reports) == 1 else "files", "is" if used == 1 else "are"
        counted = f"{used} of {len(reports)} {noun} {verb} in use.{more}"
        self.count.setText(counted if reports else "No files yet. Open a folder of radials.")
        chosen = self.detail.text()
        place = self.table.verticalScrollBar().value()
        self.table.clear()
        for report in listed[:_MOST_ROWS]:
            remarks = ". ".join(text.rstrip(".") for text in report["problems"])
            time = (report["time"] or "")[:16].replace("T", " ")
            texts = PurePath(report["path"]).name, report["status"], report["site"] or "", time
            item = QTreeWidgetItem(
                self.table, [*texts, str(report["rows"]), str(report["kept"]), remarks]
            )
            item.setData(0, Qt.ItemDataRole.UserRole, f"{report['path']}\n{remarks}")
            item.setToolTip(0, tip(report["path"]))
            item.setToolTip(6, tip(remarks or "No remarks"))
            if item.data(0, Qt.ItemDataRole.UserRole) == chosen:
                self.table.setCurrentItem(item)
            if report["status"] in FAULTY:
                item.setForeground(1, QColor(theme.colours().alarm))
        for column in range(6):
            self.table.resizeColumnToContents(column)
        self.table.setColumnWidth(0, min(self.table.columnWidth(0), _WIDEST_NAME))
        self.table.verticalScrollBar().setValue(place)

    def _describe(self, item: QTreeWidgetItem | None) -> None:
        self.detail.setText(item.data(0, Qt.ItemDataRole.UserRole) if item else _PROMPT)
