"""Every file that was found, and what became of it."""

from pathlib import PurePath
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QTreeWidgetItem, QVBoxLayout, QWidget

from hfr_desk.deployment.screening import FAULTY
from hfr_desk.deployment.status import file_reports
from hfr_desk.gui import theme
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import check_box, fit_columns, label, row, table, tip

_MOST_ROWS = 1000


class FilesPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._lane = session, session.lanes.add()
        self.count, self.detail = label(wrap=False), label()
        self.only_unused = check_box("Only files that are not used", "Hide the files in use")
        self.table = table(["File", "Status", "Site", "Time, UTC", "Rows", "Kept", "Remarks"])
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.count, None, self.only_unused))
        layout.addWidget(self.table, 1)
        layout.addWidget(self.detail)
        self.only_unused.toggled.connect(self._refresh)
        self.table.currentItemChanged.connect(self._describe)
        session.data_changed.connect(self._refresh)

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
        self.count.setText(f"{used} of {len(reports)} files are in use.{more}")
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
            item.setToolTip(6, tip(remarks))
            if report["status"] in FAULTY:
                item.setForeground(1, QColor(theme.colours().alarm))
        fit_columns(self.table)
        self.table.verticalScrollBar().setValue(place)

    def _describe(self, item: QTreeWidgetItem | None) -> None:
        self.detail.setText(item.data(0, Qt.ItemDataRole.UserRole) if item else "")
