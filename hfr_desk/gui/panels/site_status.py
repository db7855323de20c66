"""The site-status panel: one line for each site, the worst first."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QTreeWidgetItem, QVBoxLayout, QWidget

from hfr_desk.core.times import duration, stamp
from hfr_desk.gui import theme
from hfr_desk.gui.panels.site_remedies import SiteRemedies
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import button, fit_columns, label, row, table, tip
from hfr_desk.quality.health import SiteHealth, State

MARKS = {
    State.OK: ("✓", "good"),
    State.CHECK: ("!", "caution"),
    State.LATE: ("!", "caution"),
    State.FAULT: ("✗", "alarm"),
    State.SILENT: ("✗", "alarm"),
    State.EXCLUDED: ("–", "muted"),
}
_MOST_ROWS = 6


class SiteStatusPanel(QWidget):
    details_wanted = Signal()
    files_wanted = Signal()

    def __init__(self, session: Session, sites: Sites) -> None:
        super().__init__()
        self._session, self._sites = session, sites
        self.table = table(["Site", "State", "Age", "Vectors", "Note"])
        self.table.headerItem().setToolTip(2, "By the clock; in a replay, behind the newest data")
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setMinimumHeight(40)
        self.table.setToolTip("Click a site for its state; double-click or Enter for its details")
        self.reason, self._reason, self.remedies = label(), "", SiteRemedies(sites)
        self.reason.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.skipped = button("", "List the files and the reasons", self.files_wanted.emit)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 6, 2)
        layout.setSpacing(2)
        layout.addWidget(self.table)
        layout.addWidget(self.reason)
        layout.addLayout(row(self.remedies, None, self.skipped))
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
        states, selected = self._sites.states, self._sites.selected
        with QSignalBlocker(self.table):
            while self.table.topLevelItemCount() > len(states):
                self.table.takeTopLevelItem(len(states))
            for number, health in enumerate(states):
                item = self.table.topLevelItem(number) or QTreeWidgetItem(self.table)
                self._fill(item, health)
                if health.site.name == selected:
                    self.table.setCurrentItem(item)
        fit_columns(self.table)
        self.updateGeometry()
        troubled = [each for each in states if each.state is not State.OK]
        first = next(iter([each for each in states if each.site.name == selected] + troubled), None)
        idle = (
            "All sites are reporting. Double-click one for details."
            if states
            else "No sites yet. Open a folder of radials."
        )
        self._reason = f"{first.site.name}: {_in_full(first)}" if first else idle
        self._show_reason()
        self.remedies.offer(first.site.name if first else "")
        count = len(self._session.snapshot.faulty)
        self.skipped.setText(f"{count} file{'s' * (count != 1)} skipped")
        self.skipped.setVisible(count > 0)

    def sizeHint(self) -> QSize:
        """High enough for every row, up to six."""
        table, hint = self.table, super().sizeHint()
        rows = min(max(table.topLevelItemCount(), 2), _MOST_ROWS)
        line = max(table.sizeHintForRow(0), self.fontMetrics().height())
        needed = table.header().sizeHint().height() + rows * line + 2 * table.frameWidth()
        return QSize(hint.width(), hint.height() - table.sizeHint().height() + needed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_reason()

    def _show_reason(self) -> None:
        """Two lines at most, so that the rows keep their room. The tool tip has the rest."""
        room = int(1.75 * self.width())
        shown = self.fontMetrics().elidedText(self._reason, Qt.TextElideMode.ElideRight, room)
        self.reason.setText(shown)
        self.reason.setToolTip(tip(self._reason))

    def _fill(self, item: QTreeWidgetItem, health: SiteHealth) -> None:
        (mark, colour), name, findings = MARKS[health.state], health.site.name, self._sites.findings
        notes = [each.cause.value for each in findings.faults_of(name)]
        notes += ["disagrees"] * bool(findings.disagreements_of(name))
        notes += [f"was out {duration(health.outage.length)}"] if health.outage else []
        notes += ["ideal pattern"] * health.ideal_pattern
        texts = (
            name,
            f"{mark} {health.state.value}",
            duration(max(health.age, 0)),
            f"{health.trends['count'][-1]:.0f}",
            ", ".join(notes),
        )
        for column, text in enumerate(texts):
            item.setText(column, text)
            item.setToolTip(
                column, tip(f"{_in_full(health)} Last file: {stamp(health.times[-1])}.")
            )
        item.setForeground(1, QColor(getattr(theme.colours(), colour)))


def _in_full(health: SiteHealth) -> str:
    return " ".join([health.reason, *health.remarks])
