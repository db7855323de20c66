"""The layer that colours the map in place of the speed, such as where floating material gathers."""

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.session import Session
from hfr_desk.reports.layers import layer


class Scalars(QObject):
    changed = Signal()

    def __init__(self, session: Session, currents: Currents) -> None:
        super().__init__(session)
        self._session, self._currents, self._lane = session, currents, session.lanes.add()
        self.name = self.problem = ""
        self.map: ScalarMap | None = None
        currents.frame_changed.connect(self._fetch)
        session.lanes.cancelled.connect(self._cancelled)

    def choose(self, name: str) -> None:
        """One of `kinematics.LAYERS`, or nothing."""
        self.name = name
        self._show(None)
        self._fetch()

    def _fetch(self) -> None:
        snapshot, name, currents = self._session.snapshot, self.name, self._currents
        time, method = currents.time, currents.method
        if name and currents.frame:
            self._lane.submit(
                lambda progress: layer(snapshot, name, time, method, progress),
                self._show,
                lambda message: self._show(None, message),
            )
        else:
            self._lane.cancel()
            if self.map:
                self._show(None)

    def _cancelled(self) -> None:
        if self._lane.busy:
            self._show(None, "The layer was cancelled. Press F5 to compute it.")

    def _show(self, found: ScalarMap | None, problem: str = "") -> None:
        self.map, self.problem = found, problem
        self.changed.emit()
