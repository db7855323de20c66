"""Noticing what the operator did not do: new data that move a forecast, and a site's new state."""

from PySide6.QtCore import QObject

from hfr_desk.core.releases import Release
from hfr_desk.core.tracks import Drift
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.project.notices import forecast_moved, sites_changed
from hfr_desk.quality.health import SiteHealth


class News(QObject):
    """A drift is compared with the last one told of, so that many small moves add up."""

    def __init__(self, session: Session, releases: Releases, sites: Sites) -> None:
        super().__init__(session)
        self._session, self._releases, self._sites = session, releases, sites
        self._lane = session.lanes.add()
        self._told: dict[Release, Drift] = {}
        self._seen: dict[Release, Drift] = {}
        self._states: list[SiteHealth] = []
        self._choices: object = None
        session.opened.connect(self._forget)
        releases.changed.connect(self._check_drifts)
        sites.changed.connect(self._check_sites)

    def _forget(self) -> None:
        self._told, self._seen, self._states = {}, {}, []

    def _check_drifts(self) -> None:
        session = self._session
        if (choices := (session.settings, session.as_of)) != self._choices:
            self._choices, self._told, self._seen = choices, {}, {}  # The operator's own doing.
        rows = [row for row in self._releases.shown if not row.kept]
        drifts = {row.release: row.drift for row in rows if row.drift and row.current}
        if len(drifts) < len(rows) and not all(row.current for row in rows):
            return
        if drifts == self._seen:
            return
        self._seen, display = drifts, session.settings.display
        self._told = told = {each: self._told.get(each, drifts[each]) for each in drifts}
        pairs = [(told[each], drift) for each, drift in drifts.items() if told[each] is not drift]

        def tell(texts: list[str]) -> None:
            for (_, drift), text in zip(pairs, texts, strict=True):
                if text and self._told.get(drift.release) is told[drift.release]:
                    self._told[drift.release] = drift
                    session.notice(text)

        if pairs:
            self._lane.submit(
                lambda _: [forecast_moved(*pair, display) for pair in pairs], tell, lambda _: None
            )

    def _check_sites(self) -> None:
        before, self._states = self._states, self._sites.states
        if self._session.as_of is not None:
            self._states = []
        elif text := sites_changed(before, self._states):
            self._session.notice(text)
