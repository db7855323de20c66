"""The operator's releases, and their drifts, kept up to date as data arrive."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count

from PySide6.QtCore import QObject, QTimer, Signal

from hfr_desk.core.progress import Progress
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import MINUTE
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.forecasts import hours_ahead
from hfr_desk.deployment.judging import aged
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.gui.session import Session

_Source = tuple[Snapshot, tuple[Place, ...], int]
"""What a result was computed from, besides its release. The last is the forecast's hours."""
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
    """An unnumbered forecast that an earlier version kept."""
    current: bool = True
    """False while it waits to be brought up to date."""


class Releases(QObject):
    changed = Signal()
    refused = Signal(str)
    added = Signal(object)
    """A new release, once it has its drift."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._clicks, self._updates = session.lanes.add(), session.lanes.add()
        self._results: dict[Release, tuple[_Source | None, Drift | str]] = {}
        self._updating: tuple[Release, _Source] | None = None
        self._aged_at, self._updated_for = 0.0, self._source
        self.hidden: set[str] = set()
        """The names of the releases that are not ticked."""
        self.selected = ""
        self.valid_at: float | None = None
        """The time that the drifts are shown for. None is the end of the run."""
        self.pending: Release | None = None
        self._slow = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._slow.timeout.connect(self.changed)
        session.opened.connect(self._reset)
        session.data_changed.connect(self._update)
        session.project_changed.connect(self._update)
        session.state_changed.connect(self._age)
        session.lanes.cancelled.connect(self._cancelled)

    @property
    def rows(self) -> list[Row]:
        session, rows, settled = self._session, [], self._session.settled
        wanted = self._source
        for release in session.project.releases:
            source, result = self._results.get(release, (None, ""))
            drift, problem = (None, result) if isinstance(result, str) else (result, "")
            rows.append(Row(release, drift, problem, current=source == wanted and settled))
        return rows + [Row(drift.release, drift, kept=True) for drift in session.project.kept]

    @property
    def shown(self) -> list[Row]:
        return [row for row in self.rows if row.release.name not in self.hidden]

    @property
    def chosen(self) -> Row | None:
        rows = self.rows
        last = min(reversed(rows), key=lambda row: row.kept, default=None)
        return next((row for row in rows if row.release.name == self.selected), last)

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
            self._results[release], self.pending = (source, drift), None
            self.selected = release.name
            self.hidden.discard(release.name)
            known = (release if each == old else each for each in self._session.project.releases)
            self._session.change(releases=tuple(dict.fromkeys([*known, release])))
            answer("")
            if not old:
                self.added.emit(release)

        def failed(message: str) -> None:
            self.withdraw()
            answer(message)

        self._clicks.submit(self._work(release), done, failed)
        self._slow.start()

    def withdraw(self) -> None:
        """Give up the release that is being put."""
        self._clicks.cancel()
        self.pending = None
        self.changed.emit()

    def select(self, release: Release) -> None:
        self.selected = release.name
        self.changed.emit()

    def show(self, release: Release, shown: bool) -> None:
        (self.hidden.discard if shown else self.hidden.add)(release.name)
        self.changed.emit()

    def remove(self) -> None:
        """The chosen one."""
        if chosen := self.chosen:
            project, release = self._session.project, chosen.release
            self.hidden.discard(release.name)
            self._session.change(
                releases=tuple(each for each in project.releases if each != release),
                kept=tuple(each for each in project.kept if each.release != release),
            )

    @property
    def _source(self) -> _Source:
        session, snapshot = self._session, self._session.snapshot
        hours = hours_ahead(snapshot, session.now) if snapshot.files else 0
        return snapshot, session.project.places, hours

    def _work(self, release: Release) -> Callable[[Progress], Drift]:
        session = self._session
        snapshot, clock = session.snapshot, session.clock
        request = DriftRequest(release, session.project.places, session.now)
        return lambda progress: make_drift(snapshot, request, progress, clock)

    def _age(self) -> None:
        """The clock alone can make the data stale, and a forecast too short."""
        clock, due = self._session.clock, self._source != self._updated_for
        if abs(clock - self._aged_at) >= MINUTE:
            self._aged_at = clock
            for release, (source, drift) in self._results.items():
                if source and not isinstance(drift, str):
                    later = aged(drift, source[0], clock)
                    if later.cautions != drift.cautions:
                        self._results[release], due = (source, later), True
        if due:
            self._update()

    def _numbered(self, name: str) -> str:
        return self._unused(name + f" ({number})" * (number > 1) for number in count(1))

    def _unused(self, names: Iterable[str]) -> str:
        taken = {row.release.name for row in self.rows}
        return next(name for name in names if name not in taken)

    def _reset(self) -> None:
        view = self._session.project.view
        self._results, self.hidden, self.selected = {}, set(view.unticked), view.selected
        self.pending = self._updating = None
        self.changed.emit()

    def _cancelled(self) -> None:
        self.pending = self._updating = None
        for row in self.rows:
            if not row.current:
                self._results[row.release] = None, "Cancelled. Press F5 to compute it."
        self.changed.emit()

    def _update(self) -> None:
        """Compute the next release that is out of date: the chosen one, then the ticked ones."""
        source, releases = self._source, self._session.project.releases
        self._updated_for = source
        for gone in [each for each in self._results if each not in releases][:-_SPARE]:
            del self._results[gone]
        waiting = [each for each in releases if self._results.get(each, [None])[0] != source]
        waiting.sort(key=lambda each: (each.name not in self.hidden, each.name == self.selected))
        if waiting and self._session.settled and self._updating != (waiting[-1], source):
            self._updating = release, _ = waiting[-1], source

            def finish(result: Drift | str) -> None:
                self._results[release], self._updating = (source, result), None
                self._update()

            self._updates.submit(self._work(release), finish, finish)
        self.changed.emit()
