"""The wind: typed or loaded, and shown as it was understood before it is used."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QTreeWidgetItem, QWidget

from hfr_desk.core.display import Display
from hfr_desk.core.errors import AmbiguityError
from hfr_desk.core.geodesy import compass_point
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind, blowing_from
from hfr_desk.formats.tables.answers import ASK, Answers
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.gui.drift.inputs import FormDialog
from hfr_desk.gui.file_dialogs import FileDialogs
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, check_box, fit_columns, hinted, label, row, table
from hfr_desk.gui.workers import Lane

_PAUSE_MS = 350
_LONGEST_PAST = 48 * HOUR
_EXAMPLE = (
    "For example:\nNW 15 kn\n12:00 SE 20 kn\n\n"
    "Or paste a marine forecast: SW 20 kt, veering W 25 by 1800"
)
_KINDS = (
    "Wind (*.grb* *.grib* *.nc *.csv *.txt *.tsv *.xlsx *.json *.wnd *.osm *.cwind *.gz *.bz2 "
    "*.zip)"
)


class WindDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, files: FileDialogs, lane: Lane) -> None:
        super().__init__(parent, "Wind")
        self._session, self._files, self._lane = session, files, lane
        self._source: WindSource | None = None
        self._before = before = session.settings.wind
        self._answered, self._paths = before, before.paths
        self.typed = hinted(QPlainTextEdit(), "Directions are where it comes from; times are UTC")
        self.typed.setPlaceholderText(_EXAMPLE)
        self.typed.setTabChangesFocus(True)
        self.typed.setMaximumHeight(7 * self.fontMetrics().height())
        self.typed.setPlainText(before.typed)
        self.typed.moveCursor(QTextCursor.MoveOperation.End)
        self.load = button(
            "Load a file…", "GRIB, NetCDF or a table. It replaces this wind", self._load
        )
        self.join = button("Add files…", "Such as the next day's. They join this wind", self._join)
        self.unload = button("Remove files", "Keep only what is typed", self._unload)
        self.toward = check_box(
            "Directions say where it goes to", "Tick this only if they are not, as usual, 'from'"
        )
        self.toward.setChecked(before.answers.wind_direction == "to")
        self.understood, self.preview = label(), table(["Time", "From", "Speed"])
        self.preview.setToolTip("The wind that the forecast will use, in the middle of the map")
        self.form.addRow(label("Type the wind at 10 m with its unit. When it changes, add a line."))
        self.form.addRow(self.typed)
        self.form.addRow(row(self.load, self.join, self.unload, None, self.toward))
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
        self.resize(620, 520)
        self.typed.setFocus()
        self._read()

    def apply(self) -> None:
        if self._source is not None:
            self._session.change(settings=replace(self._session.settings, wind=self._source))
            self.accept()

    def _clear(self) -> None:
        self._source = WindSource()
        self.apply()

    def _typing(self) -> None:
        self._lane.cancel()
        self.ok.setEnabled(False)
        self._pause.start()

    def _load(self) -> None:
        if path := self._files.source("Load the wind", _KINDS):
            self._paths = (str(path),)
            with QSignalBlocker(self.typed):
                self.typed.clear()
            self._read()

    def _join(self) -> None:
        self._paths += tuple(map(str, self._files.sources("Add to the wind", _KINDS)))
        self._read()

    def _unload(self) -> None:
        self._paths = ()
        self._read()

    def _turned(self) -> None:
        source = self._edited()
        sense = "to" if self.toward.isChecked() else ASK
        self._answered = replace(source, answers=replace(source.answers, wind_direction=sense))
        self._read()

    def _edited(self) -> WindSource:
        """Answers hold while a wind grows, and are not carried over to another wind."""
        text, answered = self.typed.toPlainText().strip(), self._answered
        if answered.paths:
            grown = answered.path in self._paths
        else:
            grown = text.startswith(answered.typed.partition("\n")[0]) and not self._paths
        grown &= answered != WindSource()
        answers = answered.answers if grown else self._session.settings.tables
        source = replace(self._before, answers=answers).with_paths(self._paths)
        return source.retyped(text, self._session.present)

    def _read(self) -> None:
        source, snapshot = self._edited(), self._session.snapshot

        def work(answers: Answers) -> tuple[WindSource, Wind | None] | AmbiguityError:
            answered = replace(source, answers=answers)
            try:
                return answered, snapshot.read_wind(answered)
            except AmbiguityError as error:
                if error.flag or not error.choices:
                    raise
                return error

        self._source = None
        self.toward.setChecked(source.answers.wind_direction == "to")
        self.join.setVisible(bool(self._paths))
        self.unload.setVisible(bool(self._paths))
        self.ok.setEnabled(False)
        self.understood.clear()
        self.preview.clear()
        self.question.read(self._lane, lambda given: [work(given)], source.answers, self._came)

    def _came(self, result: list[tuple[WindSource, Wind | None] | AmbiguityError]) -> None:
        """A doubt about typed words is answered by rewording them."""
        if isinstance(found := result[0], AmbiguityError):
            self.question.ask(found, self.typed.setPlainText)
        else:
            self._show(*found)

    def _show(self, source: WindSource, wind: Wind | None) -> None:
        self._source = source
        if source.answers != self._session.settings.tables:
            self._answered = source
        self.ok.setEnabled(True)
        if wind is None:
            self.understood.setText("No wind is given, so nothing is pushed by it.")
            return
        self.understood.setText(wind.source)
        session, display = self._session, self._session.settings.display
        now = session.snapshot.now if session.snapshot.files else session.present
        # A typed wind is shown from its first line; a file, from the earliest release.
        starts = wind.times[:1] if not source.paths else [r.time for r in session.project.releases]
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
                cells = [direction, _speed_text(wind, speed, display)]
            when = "Always" if wind.constant else display.stamp(time)
            QTreeWidgetItem(self.preview, [when, *cells])
        fit_columns(self.preview)


def _speed_text(wind: Wind, speed: float, display: Display) -> str:
    """In the unit that was typed, and in a second one as a check on it."""
    other = "kn" if wind.shown_unit(display) in ("m/s", "beaufort") else "m/s"
    return ", ".join(each.speed_text(speed, display) for each in (wind, replace(wind, unit=other)))
