"""The drift-release tool."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.releases import Releases, Row
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import (
    Notice,
    UtcEdit,
    button,
    check_box,
    hinted,
    label,
    latitude_box,
    longitude_box,
    row,
    tip,
)

_PROMPT = "Click the sea on the map, or type a position, to forecast the drift from there."


class DriftPanel(QWidget):
    def __init__(
        self, session: Session, currents: Currents, releases: Releases, export: Callable[[], None]
    ) -> None:
        super().__init__()
        self._session, self._currents, self._releases = session, currents, releases
        self.lat = latitude_box()
        self.lon = longitude_box()
        self.go = button("Forecast", "Forecast the drift from the typed position", self._typed)
        self.time = UtcEdit("When it entered the water, or was last seen (UTC)")
        self.latest = check_box(
            "Newest data", "Release at the time of the newest data", checked=True
        )
        self.refusal, self.warnings = Notice(), Notice()
        self.summary, self.details = label(bold=True, grow=1.1), label()
        self.list = hinted(QListWidget(), "Ticked releases are drawn and exported")
        self.list.setMaximumHeight(84)
        self.keep = button(
            "Keep", "Keep this forecast as issued; new data will not change it", self._keep
        )
        self.remove = button("Remove", "Remove the chosen release", self._remove)
        self.export = button(
            "Export…", "Save the ticked releases as zipped shapefiles (Ctrl+E)", export
        )

        result = QWidget()
        inner = QVBoxLayout(result)
        inner.setContentsMargins(0, 0, 0, 0)
        for part in (self.refusal, self.summary, self.warnings, self.details):
            inner.addWidget(part)
        inner.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(result)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(row(self.lat, self.lon, self.go))
        layout.addLayout(row(label("At", wrap=False), self.time, self.latest))
        layout.addWidget(scroll, 1)
        layout.addWidget(self.list)
        layout.addLayout(row(self.keep, self.remove, None, self.export))

        for box in (self.lat, self.lon):
            box.returnPressed.connect(self._typed)
        self.time.dateTimeChanged.connect(lambda: self.latest.setChecked(False))
        self.latest.toggled.connect(self._refresh)
        self.list.currentRowChanged.connect(
            lambda number: releases.select(releases.rows[number].release)
        )
        self.list.itemChanged.connect(self._ticked)
        releases.changed.connect(self._refresh)
        releases.refused.connect(self.refusal.say)
        currents.steps_changed.connect(self._refresh)
        session.state_changed.connect(lambda: self._describe(releases.chosen))
        session.opened.connect(self._reset)
        self._refresh()

    def release_at(self, lat: float, lon: float) -> None:
        self.lat.setText(f"{lat:.5f}")
        self.lon.setText(f"{wrap(lon):.5f}")
        self._typed()

    def _typed(self) -> None:
        try:
            lat, lon = parse_latitude(self.lat.text()), parse_longitude(self.lon.text())
            if not self._currents.observed:
                raise HfrError(
                    "There are no currents yet. Open a folder of radials, or wait for it."
                )
        except HfrError as error:
            self.refusal.say(str(error))
            return
        self.refusal.say("")
        time = self._session.snapshot.now if self.latest.isChecked() else self.time.seconds()
        self._releases.add(lat, lon, time)

    def _keep(self) -> None:
        if (chosen := self._releases.chosen) and chosen.drift:
            self._releases.keep(chosen.drift)

    def _remove(self) -> None:
        if chosen := self._releases.chosen:
            self._releases.remove(chosen.release)

    def _ticked(self, item: QListWidgetItem) -> None:
        release = self._releases.rows[self.list.row(item)].release
        self._releases.show(release, item.checkState() == Qt.CheckState.Checked)

    def _reset(self) -> None:
        self.refusal.say("")
        self.latest.setChecked(True)

    def _refresh(self) -> None:
        releases, snapshot = self._releases, self._session.snapshot
        if self.latest.isChecked() and snapshot.files:
            with QSignalBlocker(self.time):
                self.time.set_seconds(snapshot.now)
        rows, chosen = releases.rows, releases.chosen
        with QSignalBlocker(self.list):
            # Items are reused, since this can run inside one of their own signals.
            while self.list.count() > len(rows):
                self.list.takeItem(len(rows))
            for number, each in enumerate(rows):
                item = self.list.item(number) or QListWidgetItem(self.list)
                item.setText(each.release.name + (" (kept)" if each.kept else ""))
                item.setToolTip(tip(each.drift.summary if each.drift else each.problem))
                hidden = each.release in releases.hidden
                item.setCheckState(Qt.CheckState.Unchecked if hidden else Qt.CheckState.Checked)
                if chosen and each.release == chosen.release:
                    self.list.setCurrentRow(number)
        self.list.setVisible(bool(rows))
        self.keep.setEnabled(bool(chosen and chosen.drift and chosen.current and not chosen.kept))
        self.remove.setEnabled(bool(chosen))
        self.export.setEnabled(bool(rows))
        self._describe(chosen)

    def _describe(self, chosen: Row | None) -> None:
        forecast = self._currents.forecast
        summary, notes = _PROMPT, forecast.field.notes if forecast else {}
        lines = []
        if self._releases.pending:
            summary = "Forecasting…"
        elif chosen and chosen.drift:
            summary, notes = chosen.drift.summary, chosen.drift.notes
            summary = summary if chosen.current else f"Out of date, updating… {summary}"
            lines = [f"From {notes['release']}.", "Surface water only: no windage or leeway."]
        elif chosen:
            summary, notes = chosen.problem or "Forecasting…", {}
        self.summary.setText(summary)
        self.warnings.say(notes.get("warnings", ""))
        told = [notes[name] for name in ("expected_error", "data_history") if name in notes]
        self.details.setText("\n".join(told + lines))
