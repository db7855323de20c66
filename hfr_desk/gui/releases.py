"""The operator's releases, kept up to date as data arrive, and the forecasts kept as issued."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count

from PySide6.QtCore import QObject, QTimer, Signal

from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.judging import aged
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui.session import Session

_Source = tuple[Snapshot, tuple[Place, ...]]
"""What a result was computed from, besides its release."""
_PATIENCE_MS = 250
"""A forecast that comes sooner than this is not announced, since drawing that would delay it."""
_SPARE = 3
"""How many results outlast their releases, so that an undo is shown at once."""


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
        self._results: dict[Release, tuple[_Source | None, Drift | str]] = {}
        self._updating: tuple[Release, _Source] | None = None
        self.hidden: set[Release] = set()
        self.selected: Release | None = None
        self.pending: Release | None = None
        self._slow = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._slow.timeout.connect(self.changed)
        session.opened.connect(self._reset)
        session.data_changed.connect(self._update)
        session.project_changed.connect(self._update)
        session.lanes.cancelled.connect(self._cancelled)

    @property
    def rows(self) -> list[Row]:
        session, rows, settled = self._session, [], self._session.settled
        for release in session.project.releases:
            source, result = self._results.get(release, (None, ""))
            drift, problem = (None, result) if isinstance(result, str) else (result, "")
            if drift and source:
                drift = aged(drift, source[0], session.clock)
            current = source == self._source and settled
            rows.append(Row(release, drift, problem, current=current))
        return rows + [Row(drift.release, drift, kept=True) for drift in session.project.kept]

    @property
    def shown(self) -> list[Row]:
        return [row for row in self.rows if row.release not in self.hidden]

    @property
    def chosen(self) -> Row | None:
        rows = self.rows
        last = min(reversed(rows), key=lambda row: row.kept, default=None)
        return next((row for row in rows if row.release == self.selected), last)

    @property
    def chosen_drift(self) -> Drift | None:
        chosen = self.chosen
        return chosen.drift if chosen else None

    @property
    def next_name(self) -> str:
        return self._unused(f"Release {number}" for number in count(1))

    def put(
        self,
        release: Release,
        old: Release | None = None,
        answer: Callable[[str], None] | None = None,
    ) -> None:
        """Add a release, or put it in an old one's place, but only once it has given a forecast.

        `answer` gets the reason for a refusal, or nothing; without it a refusal is `refused`.
        """
        if not old or release.name != old.name:
            release = replace(release, name=self._numbered(release.name))
        self.pending, source = release, self._source
        answer = answer or self.refused.emit

        def done(drift: Drift) -> None:
            self._slow.stop()
            self._results[release], self.selected, self.pending = (source, drift), release, None
            known = (release if each == old else each for each in self._session.project.releases)
            self._session.change(releases=tuple(dict.fromkeys([*known, release])))
            answer("")

        def failed(message: str) -> None:
            self.withdraw()
            answer(message)

        self._clicks.submit(
            lambda progress: make_drift(source[0], DriftRequest(release, source[1]), progress),
            done,
            failed,
        )
        self._slow.start()

    def withdraw(self) -> None:
        """Give up the release that is being put."""
        self._clicks.cancel()
        self.pending = None
        self.changed.emit()

    def select(self, release: Release) -> None:
        self.selected = release
        self.changed.emit()

    def show(self, release: Release, shown: bool) -> None:
        (self.hidden.discard if shown else self.hidden.add)(release)
        self.changed.emit()

    def remove(self) -> None:
        """The chosen one."""
        if chosen := self.chosen:
            project, release = self._session.project, chosen.release
            self.hidden.discard(release)
            self._session.change(
                releases=tuple(each for each in project.releases if each != release),
                kept=tuple(each for each in project.kept if each.release != release),
            )

    def keep(self) -> None:
        """Set aside a copy of the chosen forecast, which new data will not change."""
        if drift := self.chosen_drift:
            name = self._numbered(f"{drift.release.name}, as of {stamp(drift.as_of)}")
            self.selected = replace(drift.release, name=name)
            kept = self._session.project.kept
            self._session.change(kept=(*kept, replace(drift, release=self.selected)))

    @property
    def _source(self) -> _Source:
        return self._session.snapshot, self._session.project.places

    def _numbered(self, name: str) -> str:
        return self._unused(name + f" ({number})" * (number > 1) for number in count(1))

    def _unused(self, names: Iterable[str]) -> str:
        taken = {row.release.name for row in self.rows}
        return next(name for name in names if name not in taken)

    def _reset(self) -> None:
        self._results, self.hidden, self.selected = {}, set(), None
        self.pending = self._updating = None
        self.changed.emit()

    def _cancelled(self) -> None:
        self.pending = self._updating = None
        for row in self.rows:
            if not row.current:
                self._results[row.release] = None, "Cancelled. Press F5 to compute it."
        self.changed.emit()

    def _update(self) -> None:
        """Compute the next release that is out of date, the newest first."""
        source, releases = self._source, self._session.project.releases
        for gone in [each for each in self._results if each not in releases][:-_SPARE]:
            del self._results[gone]
        waiting = [each for each in releases if self._results.get(each, [None])[0] != source]
        if waiting and self._session.settled and self._updating != (waiting[-1], source):
            self._updating = release, _ = waiting[-1], source

            def finish(result: Drift | str) -> None:
                self._results[release], self._updating = (source, result), None
                self._update()

            self._updates.submit(
                lambda progress: make_drift(source[0], DriftRequest(release, source[1]), progress),
                finish,
                finish,
            )
        self.changed.emit()
