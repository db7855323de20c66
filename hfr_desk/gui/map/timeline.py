"""The timeline: observed time, then forecast time, with play and step, and the wind."""

from time import monotonic

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QGridLayout, QStyle, QToolButton, QWidget

from hfr_desk.core.display import Display
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.core.wind import Wind
from hfr_desk.gui import theme
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.map.time_track import Track, WindStrip
from hfr_desk.gui.widgets import hinted, label, tip

_STEP_SECONDS = 0.5
_FRAME_MS = 20
_Icon = QStyle.StandardPixmap


class Timeline(QWidget):
    moment_changed = Signal(object)
    """Each frame of playback, a time between this step and the next; None when playback stops."""

    def __init__(self, currents: Currents) -> None:
        super().__init__()
        self._currents, self._display = currents, Display()
        self._wind: tuple[Wind | None, float, float] = None, 0.0, 0.0
        self._stepped, self._now = 0.0, currents.now
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.back = _button("One step back (Ctrl+Left)")
        self.play = _button("Play or pause (Ctrl+Space)")
        self.forward = _button("One step forward (Ctrl+Right)")
        self.track, self.clock = Track(currents), label(wrap=False, bold=True)
        self.wind, self._wind_unit = WindStrip(self.track), label(wrap=False)
        self.clock.setMinimumWidth(
            self.clock.fontMetrics().horizontalAdvance("8888-88-88 88:88 UTC ")
        )
        self.play.setCheckable(True)
        self.play.toggled.connect(self._toggled)
        self.back.clicked.connect(lambda: self.step(-1))
        self.forward.clicked.connect(lambda: self.step(1))
        self.track.valueChanged.connect(lambda index: self._go_to(currents.stops[index]))
        self.track.chosen.connect(self._go_to)
        layout = QGridLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setVerticalSpacing(0)
        for column, part in enumerate((self.back, self.play, self.forward, self.track)):
            layout.addWidget(part, 0, column)
        layout.addWidget(self.clock, 0, 4, 2, 1)
        layout.addWidget(self._wind_unit, 1, 0, 1, 3, Qt.AlignmentFlag.AlignRight)
        layout.addWidget(self.wind, 1, 3)
        currents.steps_changed.connect(self._refresh)
        currents.steps_changed.connect(self._refresh_wind)
        currents.time_changed.connect(self._refresh)
        theme.follow(self._restyle)
        self._refresh_wind()

    def show_now(self) -> None:
        """The clock has moved on."""
        if self._currents.now != self._now:
            self._now = self._currents.now
            self._refresh()

    def step(self, count: int) -> None:
        stops, time = self._currents.stops, self._currents.time
        onward = [each for each in stops if count * (each - time) > 0][:: 1 if count > 0 else -1]
        if onward:
            self._go_to(onward[: abs(count)][-1])

    def set_display(self, display: Display) -> None:
        if display != self._display:
            self._display = display
            self._refresh()
            self._refresh_wind()

    def show_wind(self, wind: Wind | None, lon: float, lat: float) -> None:
        """The wind at a place, along the timeline. With no wind the strip takes no room."""
        if (wind, lon, lat) != self._wind:
            self._wind = wind, lon, lat
            self._refresh_wind()

    def _go_to(self, time: float) -> None:
        self._stepped = monotonic()
        if time != self._currents.time:
            self._currents.go_to(time)

    def _toggled(self, playing: bool) -> None:
        self._restyle()
        if not playing:
            self._timer.stop()
            self.moment_changed.emit(None)
            return
        currents = self._currents
        if currents.marks and currents.time in (currents.marks[-1], currents.stops[-1]):
            self._go_to(currents.marks[0])
        elif currents.observed and currents.time == currents.stops[-1]:
            self._go_to(currents.observed[-1 if currents.in_forecast else 0])
        self._stepped = monotonic()
        self._timer.start()

    def _advance(self) -> None:
        """The currents change step by step, and what drifts glides between the steps."""
        if monotonic() - self._stepped >= _STEP_SECONDS and self._currents.settled:
            self.step(1)
            if self._currents.time in self._currents.marks[-1:]:  # The end of the chosen run.
                self.play.setChecked(False)
                return
        time = self._currents.time
        if (after := next((each for each in self._currents.stops if each > time), None)) is None:
            self.play.setChecked(False)
            return
        share = min((monotonic() - self._stepped) / _STEP_SECONDS, 1.0)
        self.moment_changed.emit(time + share * (after - time))

    def _restyle(self) -> None:
        """The style's icons are black, which the night would hide."""
        for part, name in (
            (self.back, _Icon.SP_MediaSeekBackward),
            (self.play, _Icon.SP_MediaPause if self.play.isChecked() else _Icon.SP_MediaPlay),
            (self.forward, _Icon.SP_MediaSeekForward),
        ):
            picture = self.style().standardIcon(name).pixmap(32)
            with QPainter(picture) as painter:
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
                painter.fillRect(picture.rect(), QColor(theme.colours().ink))
            part.setIcon(QIcon(picture))
        self._refresh()

    def _refresh(self) -> None:
        currents, steps = self._currents, self._currents.stops
        self.setEnabled(bool(steps))
        with QSignalBlocker(self.track):
            self.track.setRange(0, max(len(steps) - 1, 0))
            self.track.setValue(int(np.searchsorted(steps, currents.time)))
        self.track.update()
        lines, colour = [stamp(currents.time), "Observed"], theme.colours().observed
        if currents.in_forecast:
            lines[1] = f"Forecast +{duration(currents.time - currents.observed[-1])}"
            colour = theme.colours().forecast
        if (now := currents.now) is not None and abs(currents.time - now) < HOUR / 6:
            lines[1] = "Now (forecast)" if currents.in_forecast else "Now (observed)"
        elif now is not None and currents.in_forecast:
            apart = duration(abs(currents.time - now))
            lines[1] = f"Forecast, {f'in {apart}' if currents.time > now else f'{apart} ago'}"
        if local := self._display.local(currents.time):
            lines.insert(1, f"{local:%Y-%m-%d %H:%M} local")
        self.clock.setText("\n".join(lines) if steps else "")
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
        self.clock.setPalette(palette)

    def _refresh_wind(self) -> None:
        (wind, lon, lat), steps = self._wind, self._currents.steps
        for part in (self.wind, self._wind_unit):
            part.setVisible(bool(wind and steps))
        if wind and steps:
            unit = self.wind.unit = wind.shown_unit(self._display)
            self._wind_unit.setText(f"Wind, {unit}")
            self.wind.setToolTip(
                tip(f"Arrows point where the wind blows to. Speeds are in {unit}. {wind.source}")
            )
            self.wind.velocity = wind.series(np.array(steps), lon, lat)
            self.wind.update()


def _button(hint: str) -> QToolButton:
    result = hinted(QToolButton(), hint)
    result.setAccessibleName(hint)
    result.setMinimumSize(32, 32)
    return result
