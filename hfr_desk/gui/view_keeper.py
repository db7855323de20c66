"""Keeping the ticks, the time and the map's view in the project, and bringing them back."""

from PySide6.QtCore import QObject, QTimer

from hfr_desk.gui.currents import Currents
from hfr_desk.gui.incident import Incident
from hfr_desk.gui.map.page import MapPage
from hfr_desk.gui.session import Session
from hfr_desk.project.view import View

_QUIET_MS = 1000
"""The view is saved once it has been left alone for so long."""


class ViewKeeper(QObject):
    """The releases and the map read their own parts of a view when a project opens."""

    def __init__(
        self, session: Session, currents: Currents, incident: Incident, page: MapPage
    ) -> None:
        super().__init__(session)
        self._session, self._currents = session, currents
        self._incident, self._page = incident, page
        self._time_due: float | None = None
        self._quiet = QTimer(self, interval=_QUIET_MS, singleShot=True)
        self._quiet.timeout.connect(self._keep)
        for signal in (incident.changed, page.toolbar.changed, page.view.box.sigRangeChanged):
            signal.connect(self._put_off)
        session.leaving.connect(self._keep)
        session.opened.connect(self._restore)
        incident.changed.connect(self._restore_time)

    def _put_off(self) -> None:
        self._quiet.start()

    def _keep(self) -> None:
        self._quiet.stop()
        releases, page, before = self._incident.releases, self._page, self._session.project.view
        names = {row.release.name for row in releases.rows}
        self._session.keep_view(
            View(
                unticked=frozenset(releases.hidden & names),
                selected=releases.selected,
                bounds=page.framing.bounds or before.bounds,
                time=self._time_due or releases.valid_at,
                choices=page.toolbar.choices,
            )
        )

    def _restore(self) -> None:
        view = self._session.project.view
        self._time_due = view.time
        self._page.toolbar.choose(view.choices)

    def _restore_time(self) -> None:
        """Once the chosen run is there, and only if it still covers that time."""
        time, marks = self._time_due, self._currents.marks
        if time is not None and marks and self._incident.releases.chosen_drift:
            self._time_due = None
            if min(marks) < time < max(marks):
                self._currents.go_to(time)
