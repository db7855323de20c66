"""Asking for a search unit, and for a search that found nothing."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import shiboken6
from PySide6.QtWidgets import QComboBox, QWidget

from hfr_desk.core.display import KNOT
from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import Release, parse_off_time
from hfr_desk.core.search import (
    Points,
    Search,
    SearchUnit,
    finished_search,
    parse_detection,
    parse_search_time,
    parse_speed,
    parse_sweep_width,
    parse_time_on_scene,
)
from hfr_desk.core.search_text import corners_text, length_text
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import FormDialog, read, read_optional
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, hinted, row


class _SearchDialog(FormDialog):
    """It closes once the changed release has given a forecast."""

    def __init__(
        self, parent: QWidget, title: str, session: Session, releases: Releases, release: Release
    ) -> None:
        super().__init__(parent, title)
        self._session, self._releases, self._release = session, releases, release
        self._now = session.present // MINUTE * MINUTE
        self._zone = session.settings.display.zone

    def reject(self) -> None:
        self._releases.withdraw()
        super().reject()

    def _time(self, text: str) -> float:
        return parse_search_time(text, self._now, self._zone)

    def _put(self, release: Release) -> None:
        self.question.say("Forecasting…", "info")
        self._releases.put(release, self._release, self._answered)

    def _answered(self, problem: str) -> None:
        if shiboken6.isValid(self):
            self.question.say(problem)
            if not problem:
                self.accept()


class UnitDialog(_SearchDialog):
    def __init__(
        self, parent: QWidget, session: Session, releases: Releases,
        release: Release, unit: SearchUnit | None,
    ) -> None:  # fmt: skip
        """The boxes start with the figures of `unit`."""
        super().__init__(parent, "Plan a search", session, releases, release)
        self.speed = inputs.line("Such as 12 kn", "Its speed while it searches")
        self.sweep = inputs.line(
            "Such as 0.3 NM or 500 m",
            "From the tables of the IAMSAR Manual, corrected for the weather and for fatigue",
        )
        self.duration = inputs.line("Such as 3 h", "How long it can search")
        self.start = inputs.line("Now", f"When it starts to search. {inputs.TIME_HINT}")
        if unit:
            self.speed.show_value(f"{unit.speed / KNOT:.4g} kn")
            self.sweep.show_value(_width_typed(unit.sweep_width, session))
            self.duration.show_value(f"{unit.duration / HOUR:.3g} h")
        if release.search_unit:
            self.start.show_value(inputs.time_typed(release.search_unit.start))
        elif (releases.valid_at or 0) > self._now:  # A time that was chosen on the timeline.
            self.start.show_value(inputs.time_typed(releases.valid_at))
        self.add("Search speed", self.speed)
        self.add("Sweep width", self.sweep)
        self.add("Time on scene", self.duration)
        self.add("Arrives on scene", self.start)

    def apply(self) -> None:
        unit = SearchUnit(
            read(self.speed, parse_speed),
            read(self.sweep, parse_sweep_width),
            read(self.duration, parse_time_on_scene),
            read_optional(self.start, self._time) or max(self._now, self._release.time),
        )
        self._put(replace(self._release, search_unit=unit))


class SearchedDialog(_SearchDialog):
    def __init__(
        self, parent: QWidget, session: Session, releases: Releases,
        release: Release, planned: Mapping[str, Search], draw: Callable[[], None],
    ) -> None:  # fmt: skip
        """It offers the `planned` searches by their titles. `draw` starts a drawing on the map."""
        super().__init__(parent, "A search found nothing", session, releases, release)
        self._planned = list(planned.values())
        self.plans = hinted(QComboBox(), "New data move a plan. Choose the one that the unit ran")
        self.plans.addItems(list(planned))
        self.corners = inputs.line(
            "42.10, 3.50; 42.10, 3.60; 42.05, 3.60", "In their order, with semicolons between"
        )
        self.start = inputs.line("", f"When the search began. {inputs.TIME_HINT}")
        self.end = inputs.line("Now", f"When it ended. {inputs.TIME_HINT}")
        self.detection = inputs.line(
            "Such as 60%", "The chance of seeing the object, if it was in the area"
        )

        def leave_to_draw() -> None:
            self.reject()
            draw()

        self.draw = button("Draw…", "Draw the searched area on the map", leave_to_draw)
        if planned:
            self.add("Plan", self.plans)
            self._show_plan(0)
        self.form.addRow("Corners", row(self.corners, self.draw))
        self.add("From", self.start)
        self.add("Until", self.end)
        self.add("Probability of detection", self.detection)
        self.plans.currentIndexChanged.connect(self._show_plan)

    def apply(self) -> None:
        corners, start = read(self.corners, _corners), read(self.start, self._time)
        end = read_optional(self.end, partial(parse_off_time, on=start, zone=self._zone))
        search = finished_search(
            corners, start, end or self._now, read(self.detection, parse_detection)
        )
        # The unit's plan is done with once its search is reported.
        unit = None if self._planned and not self.corners.edited else self._release.search_unit
        searched = tuple(dict.fromkeys([*self._release.searched, search]))
        self._put(replace(self._release, searched=searched, search_unit=unit))

    def _show_plan(self, number: int) -> None:
        search = self._planned[number]
        self.corners.show_value(corners_text(search.corners))
        self.start.show_value(inputs.time_typed(search.start))
        self.end.show_value(inputs.time_typed(search.end))
        self.detection.show_value(f"{search.detection:.0%}")


def _corners(text: str) -> Points:
    positions = (parse_position(piece) for piece in text.split(";") if piece.strip())
    return tuple((lon, lat) for lat, lon in positions)


def _width_typed(metres: float, session: Session) -> str:
    display = session.settings.display
    return length_text(metres, display) if display.nautical else f"{metres:.0f} m"
