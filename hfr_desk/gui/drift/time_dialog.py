"""Typing the time that the window shows."""

from contextlib import suppress

from PySide6.QtWidgets import QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import parse_time_near
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.session import Session


class TimeDialog(inputs.FormDialog):
    def __init__(self, parent: QWidget, session: Session, currents: Currents) -> None:
        super().__init__(parent, "Show a time")
        self._session, self._currents = session, currents
        self.time = inputs.line("Such as 14:00", inputs.TIME_HINT)
        self.add("Show the sea at", self.time)
        self.time.setFocus()

    def apply(self) -> None:
        self._currents.go_to(inputs.read(self.time, self._parse))
        self.accept()

    def _parse(self, text: str) -> float:
        """A time of day is the latest such time on the timeline."""
        session, stops = self._session, self._currents.stops or [self._session.present]
        display, present = session.settings.display, session.present
        time = parse_time_near(text or "now", present, display.zone)
        with suppress(HfrError):
            time = parse_time_near(text, present, display.zone, ahead=stops[-1] - present)
        if not stops[0] <= time <= stops[-1]:
            raise HfrError(
                f"The timeline runs from {display.stamp(stops[0])} to {display.stamp(stops[-1])}. "
                "Type a time between those."
            )
        return time
