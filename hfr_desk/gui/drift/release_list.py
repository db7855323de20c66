"""The list of releases, with a tick for each that is drawn and exported."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from hfr_desk.core.floaters import floater_of
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.widgets import hinted, tip

_ROWS_SHOWN = 4


class ReleaseList(QListWidget):
    def __init__(self, releases: Releases) -> None:
        super().__init__()
        self._releases = releases
        hinted(self, "Ticked releases are drawn and exported; double-click one to edit it")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(
            lambda number: releases.select(releases.rows[number].release)
        )
        self.itemChanged.connect(self._ticked)
        releases.changed.connect(self._refresh)
        self._refresh()

    def _ticked(self, item: QListWidgetItem) -> None:
        release = self._releases.rows[self.row(item)].release
        self._releases.show(release, item.checkState() == Qt.CheckState.Checked)

    def _refresh(self) -> None:
        rows, chosen = self._releases.rows, self._releases.chosen
        with QSignalBlocker(self):
            # Items are reused, since this can run inside one of their own signals.
            while self.count() > len(rows):
                self.takeItem(len(rows))
            for number, each in enumerate(rows):
                release, item = each.release, self.item(number) or QListWidgetItem(self)
                marks = ["kept"] * each.kept + ["backward"] * release.backward
                if (floater := floater_of(release)).feels_wind:
                    marks.append(floater.title.split(",")[0].lower())
                item.setText(release.name + (f" ({', '.join(marks)})" if marks else ""))
                item.setToolTip(tip(each.drift.summary if each.drift else each.problem))
                hidden = release.name in self._releases.hidden
                item.setCheckState(Qt.CheckState.Unchecked if hidden else Qt.CheckState.Checked)
                if chosen and release == chosen.release:
                    self.setCurrentRow(number)
        self.setVisible(len(rows) > 1 or len(self._releases.shown) < len(rows))
        self.setFixedHeight(max(self.sizeHintForRow(0), 0) * min(len(rows), _ROWS_SHOWN) + 4)
