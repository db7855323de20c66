"""The operator's releases, kept up to date as data arrive, and the forecasts kept as issued."""

from dataclasses import dataclass, replace
from itertools import count

from PySide6.QtCore import QObject, Signal

from hfr_desk.core.releases import Release
from hfr_desk.core.times import duration, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui.session import Session


@dataclass(frozen=True)
class Row:
    release: Release
    drift: Drift | None
    problem: str = ""
    kept: bool = False
    current: bool = True
    """False while it waits to be brought up to date."""


class Releases(QObject):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._clicks, self._updates = session.lanes.add(), session.lanes.add()
        self._results: dict[Release, tuple[Snapshot, Drift | str]] = {}
        self.hidden: set[Release] = set()
        self.selected: Release | None = None
        self.pending: Release | None = None
        session.opened.connect(self._reset)
        session.data_changed.connect(self._update)
        session.lanes.cancelled.connect(self._cancelled)

    @property
    def rows(self) -> list[Row]:
        session, rows = self._session, []
        for release in session.project.releases:
            source, result = self._results.get(release, (None, ""))
            drift, problem = (None, result) if isinstance(result, str) else (result, "")
            if drift and session.stale:
                stale = f"STALE: the newest data are {duration(session.age)} old."
                warnings = f"{stale} {drift.notes['warnings']}".strip()
                drift = replace(drift, notes={**drift.notes, "warnings": warnings})
            rows.append(Row(release, drift, problem, current=source is session.snapshot))
        return rows + [Row(drift.release, drift, kept=True) for drift in session.project.kept]

    @property
    def shown(self) -> list[Row]:
        return [row for row in self.rows if row.release not in self.hidden]

    @property
    def chosen(self) -> Row | None:
        rows = self.rows
        return next(
            (row for row in rows if row.release == self.selected), rows[-1] if rows else None
        )

    def add(self, lat: float, lon: float, time: float) -> None:
        """A release joins the list only once it has given a forecast."""
        names = {row.release.name for row in self.rows}
        name = next(name for number in count(1) if (name := f"Release {number}") not in names)
        self.pending = release = Release(name, lat, lon, time)
        snapshot = self._session.snapshot

        def done(drift: Drift) -> None:
            self._results[release], self.selected, self.pending = (snapshot, drift), release, None
            self._session.change(releases=(*self._session.project.releases, release))
            self._update()

        def failed(message: str) -> None:
            self.pending = None
            self.changed.emit()
            self.refused.emit(message)

        self._clicks.submit(lambda progress: snapshot.drift(release, progress), done, failed)
        self.changed.emit()

    def select(self, release: Release) -> None:
        self.selected = release
        self.changed.emit()

    def show(self, release: Release, shown: bool) -> None:
        (self.hidden.discard if shown else self.hidden.add)(release)
        self.changed.emit()

    def remove(self, release: Release) -> None:
        project = self._session.project
        self._results.pop(release, None)
        self.hidden.discard(release)
        self._session.change(
            releases=tuple(each for each in project.releases if each != release),
            kept=tuple(each for each in project.kept if each.release != release),
        )
        self.changed.emit()

    def keep(self, drift: Drift) -> None:
        """Set a copy aside that new data will not change."""
        kept = self._session.project.kept
        issued = f"{drift.release.name}, as of {stamp(drift.as_of)}"
        names = (issued + (f" ({number})" if number > 1 else "") for number in count(1))
        name = next(name for name in names if all(name != each.release.name for each in kept))
        self.selected = replace(drift.release, name=name)
        self._session.change(kept=(*kept, replace(drift, release=self.selected)))
        self.changed.emit()

    def _reset(self) -> None:
        self._results, self.hidden, self.selected, self.pending = {}, set(), None, None
        self.changed.emit()

    def _cancelled(self) -> None:
        self.pending = None
        for row in self.rows:
            if not row.current:
                self._results[row.release] = Snapshot(), "Cancelled. Press F5 to compute it."
        self.changed.emit()

    def _update(self) -> None:
        """Compute the next release that is out of date, the newest first."""
        snapshot = self._session.snapshot
        waiting = [row.release for row in self.rows if not row.current]
        if waiting:

            def finish(result: Drift | str) -> None:
                self._results[waiting[-1]] = snapshot, result
                self._update()

            self._updates.submit(
                lambda progress: snapshot.drift(waiting[-1], progress), finish, finish
            )
        self.changed.emit()
