"""Everything about one release."""

from dataclasses import replace
from functools import partial
from typing import Any

import shiboken6
from PySide6.QtWidgets import QWidget

from hfr_desk.core.floaters import floaters
from hfr_desk.core.positions import parse_position
from hfr_desk.core.releases import LIMITS, Release, parse_off_time
from hfr_desk.core.voyages import under_way
from hfr_desk.gui.drift import inputs
from hfr_desk.gui.drift.inputs import FormDialog, read, read_optional, read_time
from hfr_desk.gui.drift.kinds import KindBox
from hfr_desk.gui.drift.oil_fields import OilFields
from hfr_desk.gui.panels.settings import SettingsDialog
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import button, check_box, row

_DEFAULTS = Release("", 0.0, 0.0, 0.0)
"""What an empty box means."""


class ReleaseDialog(FormDialog):
    def __init__(
        self, parent: QWidget, session: Session, releases: Releases,
        release: Release, old: Release | None, placed: bool,
    ) -> None:  # fmt: skip
        """It will take the place of `old`. Unless it is `placed`, it has no position yet."""
        self._old = old
        super().__init__(parent, "Edit the release" if self._old else "New release")
        self._session, self._releases, self._release = session, releases, release
        self._limits = LIMITS | {"radius": session.settings.display.as_length(LIMITS["radius"])}
        self.name = inputs.line("", "What the map and the exports call it", release.name)
        self.position = inputs.position_box(
            release.lat if placed else None, release.lon, session.settings.display
        )
        self.time = inputs.line("Now", inputs.TIME_HINT, inputs.time_typed(release.time))
        self.until = inputs.line(
            "All at once", f"When a continuous source stops. {inputs.TIME_HINT}",
            inputs.time_typed(release.until),
        )  # fmt: skip
        self.kind, self.oil = KindBox(), OilFields()
        self.oil.show_release(release)
        self.numbers = {
            name: inputs.number_box(about, _given(release, name), "0")
            for name, about in self._limits.items()
        }
        self.backward = check_box(
            "Backward: where did it come from?", "Follow it back in time", release.backward
        )
        self.moving = check_box(
            "The source moves along the line",
            "It goes from the first corner to the last, between the two times above",
            release.moving,
        )
        self.add("Name", self.name)
        self.add("Middle of the outline" if release.outline else "Position", self.position)
        self._add_number("radius")
        self.add("Released or last seen", self.time)
        self.add("Source stops", self.until)
        if release.outline and not release.geometry.area:
            self.add("", self.moving)
        self.add("", self.backward)
        self.add("What drifts", self.kind)
        self.add("", self.oil)
        for name in ("downwind", "crosswind", "depth"):
            self._add_number(name)
        self.sea_floor = button(
            "Water depth…",
            "A drift below the surface needs the depth of the water, typed or as a grid",
            lambda: SettingsDialog(self, session, "subsurface").open(),
        )
        self.form.addRow("", row(self.sea_floor, None))
        self.sea_floor.setEnabled(bool(release.depth))
        self.numbers["depth"].textChanged.connect(
            lambda text: self.sea_floor.setEnabled(bool(text))
        )
        self.kind.set_kind(release.kind)
        self.kind.currentIndexChanged.connect(self._show_kind)
        self._show_kind()
        (self.name if placed else self.position).setFocus()

    def apply(self) -> None:
        """Only the boxes that were edited are read. The other values stay exactly as they were."""
        release, zone = self._release, self._session.settings.display.zone
        if self.position.edited or not self.position.text():
            release = release.moved_to(*read(self.position, parse_position))
        changes: dict[str, Any] = {}
        if self.time.edited:
            release = replace(release, time=read_time(self.time, self._session))
        if self.until.edited:
            off_time = partial(parse_off_time, on=release.time, zone=zone)
            changes["until"] = read_optional(self.until, off_time)
        for name, box in self.numbers.items():
            if box.edited:
                value = read_optional(box, self._limits[name].accept)
                changes[name] = getattr(_DEFAULTS, name) if value is None else value
        release = replace(
            release,
            name=self.name.text().strip() or release.name,
            backward=self.backward.isChecked(),
            kind=self.kind.currentData(),
            **changes,
        )
        if self.oil.edited or release.kind != "oil":
            release = self.oil.applied(release)
        if self.moving.isChecked() != release.moving:
            still = replace(release, moving=False, passing=()).over(release.geometry)
            release = still if release.moving else under_way(release)
        self.question.say("Forecasting…", "info")
        self._releases.put(release, self._old, self._answered)

    def reject(self) -> None:
        self._releases.withdraw()
        super().reject()

    def _answered(self, problem: str) -> None:
        if shiboken6.isValid(self):
            self.question.say(problem)
            if not problem:
                self.accept()

    def _add_number(self, name: str) -> None:
        about = self._limits[name]
        unit = "% of the wind speed" if about.unit == "%" else about.unit
        self.add(about.label, self.numbers[name], unit)

    def _show_kind(self) -> None:
        self.oil.show_kind(self.kind.currentData())
        floater = floaters()[self.kind.currentData()]
        for name, push in (("downwind", floater.downwind), ("crosswind", floater.right)):
            self.numbers[name].setPlaceholderText(self._limits[name].text(push.slope))


def _given(release: Release, name: str) -> float | None:
    value = getattr(release, name)
    return None if value == getattr(_DEFAULTS, name) else value
