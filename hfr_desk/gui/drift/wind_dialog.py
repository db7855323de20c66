"""The wind: typed or loaded, and shown as it was understood before it is used."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QTreeWidgetItem, QWidget

from hfr_desk.core.display import KNOT
from hfr_desk.core.geodesy import compass_point
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind, blowing_from
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.gui.drift.inputs import FormDialog
from hfr_desk.gui.file_dialogs import FileDialogs
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, check_box, fit_columns, hinted, label, row, table
from hfr_desk.gui.workers import Lane

_PAUSE_MS = 350
_LONGEST_PAST = 48 * HOUR
_EXAMPLE = (
    "For example: NW 15 kn\n\nOr a line for each time:\n06:00 SW 20 kn\n12:00 from 270 at 25 kn"
)
_KINDS = "Wind (*.csv *.txt *.tsv *.xlsx *.nc *.cwind *.gz)"


class WindDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, files: FileDialogs, lane: Lane) -> None:
        super().__init__(parent, "Wind")
        self._session, self._files, self._lane = session, files, lane
        self._source: WindSource | None = None
        self._path, self._told_which_way = session.settings.wind.path, False
        self.typed = hinted(QPlainTextEdit(), "Directions are where it comes from; times are UTC")
        self.typed.setPlaceholderText(_EXAMPLE)
        self.typed.setTabChangesFocus(True)
        self.typed.setMaximumHeight(7 * self.fontMetrics().height())
        self.typed.setPlainText(session.settings.wind.typed)
        self.load = button("Load a file…", "CSV, a spreadsheet, NDBC text or NetCDF", self._load)
        self.toward = check_box(
            "Directions say where it goes to", "Tick this only if they are not, as usual, 'from'"
        )
        self.toward.setChecked(session.settings.wind.answers.wind_direction == "to")
        self.understood, self.preview = label(), table(["Time", "From", "Speed"])
        self.preview.setToolTip("The wind that the forecast will use, in the middle of the map")
        self.form.addRow(label("Type the wind at 10 m as it is read out, with its unit."))
        self.form.addRow(self.typed)
        self.form.addRow(row(self.load, self.toward, None))
        self.form.addRow(self.understood)
        self.form.addRow(self.preview)
        self.clear = self.buttons.addButton("No wind", QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.setAutoDefault(False)
        hinted(self.clear, "Forecast without a wind").clicked.connect(self._clear)
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._read)
        self.typed.textChanged.connect(self._typing)
        self.toward.clicked.connect(self._turned)
        self.finished.connect(self._lane.cancel)
        self.resize(560, 560)
        self.typed.setFocus()
        self._attempt(session.settings.wind)

    def apply(self) -> None:
        if self._source is not None:
            self._session.change(settings=replace(self._session.settings, wind=self._source))
            self.accept()

    def _clear(self) -> None:
        self._source = WindSource()
        self.apply()

    def _typing(self) -> None:
        self._path = ""
        self._lane.cancel()
        self.ok.setEnabled(False)
        self._pause.start()

    def _load(self) -> None:
        if path := self._files.source("Load the wind", _KINDS):
            self._path = str(path)
            with QSignalBlocker(self.typed):
                self.typed.clear()
            self._read()

    def _turned(self) -> None:
        self._told_which_way = True
        self._read()

    def _read(self) -> None:
        """Answers about one wind are not carried over to the next."""
        answers = self._session.settings.tables
        self.toward.setChecked(self.toward.isChecked() and self._told_which_way)
        if self.toward.isChecked():
            answers = replace(answers, wind_direction="to")
        typed = self.typed.toPlainText().strip()
        self._attempt(WindSource(typed, self._path, answers, self._session.present * bool(typed)))

    def _attempt(self, source: WindSource) -> None:
        snapshot = self._session.snapshot

        def work(answers: Answers) -> tuple[WindSource, Wind | None]:
            answered = replace(source, answers=answers)
            return answered, snapshot.read_wind(answered)

        self._source = None
        self.ok.setEnabled(False)
        self.understood.clear()
        self.preview.clear()
        self.question.read(self._lane, work, source.answers, lambda got: self._show(*got))

    def _show(self, source: WindSource, wind: Wind | None) -> None:
        self._source = source
        self.ok.setEnabled(True)
        if wind is None:
            self.understood.setText("No wind is given, so nothing is pushed by it.")
            return
        self.understood.setText(wind.source)
        session, display = self._session, self._session.settings.display
        now = session.snapshot.now if session.snapshot.files else session.present
        # A typed wind is shown from its first line; a file, from the earliest release.
        starts = wind.times[:1] if source.typed else [r.time for r in session.project.releases]
        before = np.ceil(np.clip(now - min([now, *starts]), 0, _LONGEST_PAST) / HOUR)
        times = now + HOUR * np.arange(-before, session.settings.forecast.hours + 1)
        times = times[:1] if wind.constant else times
        lat, lon = session.snapshot.centre or (0.0, 0.0)
        velocities = wind.series(times, lon, lat)
        for time, velocity in zip(times.tolist(), velocities, strict=True):
            cells = ["not covered", ""]
            if np.isfinite(speed := float(np.hypot(*velocity))):
                way = float(blowing_from(velocity))
                direction = f"{round(way) % 360:03}°, {compass_point(way)}" if speed else "calm"
                cells = [direction, f"{speed / KNOT:.0f} kn, {speed:.1f} m/s"]
            when = "Always" if wind.constant else display.stamp(time)
            QTreeWidgetItem(self.preview, [when, *cells])
        fit_columns(self.preview)
