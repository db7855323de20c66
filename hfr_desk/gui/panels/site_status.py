"""The site-status panel: one line for each site."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidgetItem, QVBoxLayout, QWidget

from hfr_desk.core.times import duration, stamp, to_datetime
from hfr_desk.gui import theme
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import button, fit_columns, label, table, tip
from hfr_desk.quality.health import State

MARKS = {
    State.OK: ("✓", "good"),
    State.CHECK: ("!", "caution"),
    State.LATE: ("!", "caution"),
    State.FAULT: ("✗", "alarm"),
    State.SILENT: ("✗", "alarm"),
    State.EXCLUDED: ("–", "muted"),
}


class SiteStatusPanel(QWidget):
    details_wanted = Signal()
    files_wanted = Signal()

    def __init__(self, session: Session, sites: Sites) -> None:
        super().__init__()
        self._session, self._sites = session, sites
        self.table = table(["Site", "State", "Last, UTC", "Age", "Vectors"])
        self.table.headerItem().setToolTip(3, "By the clock; in a replay, behind the newest data")
        self.table.setMinimumHeight(70)
        self.table.setToolTip("Click a site for its state; double-click or Enter for its details")
        self.reason = label()
        self.skipped = button("", "List the files and the reasons", self.files_wanted.emit)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(3)
        for part in (self.table, self.reason, self.skipped):
            layout.addWidget(part)
        self.table.itemClicked.connect(self._chosen)
        self.table.currentItemChanged.connect(self._chosen)
        self.table.itemActivated.connect(self._activated)
        sites.changed.connect(self._refresh)
        theme.follow(self._refresh)

    def _chosen(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self._sites.select(item.text(0))

    def _activated(self, item: QTreeWidgetItem) -> None:
        self._chosen(item)
        self.details_wanted.emit()

    def _refresh(self) -> None:
        states = self._sites.states
        with QSignalBlocker(self.table):
            while self.table.topLevelItemCount() > len(states):
                self.table.takeTopLevelItem(len(states))
            for number, health in enumerate(states):
                item = self.table.topLevelItem(number) or QTreeWidgetItem(self.table)
                (mark, colour), last = MARKS[health.state], to_datetime(health.times[-1])
                texts = (
                    health.site.name,
                    f"{mark} {health.state.value}",
                    f"{last.day} {last:%b %H:%M}",
                    duration(max(health.age, 0)),
                    f"{health.trends['count'][-1]:.0f}",
                )
                for column, text in enumerate(texts):
                    item.setText(column, text)
                    item.setToolTip(
                        column, tip(f"{health.reason} Last file: {stamp(health.times[-1])}.")
                    )
                item.setForeground(1, QColor(getattr(theme.colours(), colour)))
        fit_columns(self.table)
        troubled = [each for each in states if each.state is not State.OK]
        chosen = [each for each in states if each.site.name == self._sites.selected]
        first = next(iter([each for each in chosen if each in troubled] + troubled + chosen), None)
        idle = (
            "All sites are reporting. Double-click one for details."
            if states
            else "No sites yet. Open a folder of radials."
        )
        self.reason.setText(f"{first.site.name}: {first.reason}" if first else idle)
        count = len(self._session.snapshot.faulty)
        self.skipped.setText(f"{count} file{'s' * (count != 1)} skipped: see why")
        self.skipped.setVisible(count > 0)
