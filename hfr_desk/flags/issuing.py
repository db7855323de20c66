"""The flags that say how a drift goes out: its heading, its valid time and its number."""

import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.incident import Bulletin, Heading
from hfr_desk.core.times import parse_time_near
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import export
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags.drift import Asked
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.formats.writing.atomic import together
from hfr_desk.project import issuing
from hfr_desk.project.project import Project
from hfr_desk.project.store import alone_with, save_work

FLAGS = (
    Flag("valid-at", "the time that pictures and --json are for; default: the end", str, "T"),
    Flag("issue", "number this forecast, keep it in the project, and say what changed"),
    Flag("with-superseded", "with --issue, outline the forecast that this one supersedes"),
    Flag("incident", "the incident's name", str, "NAME"),
    Flag("prepared-by", "who prepared the forecast", str, "NAME"),
    Flag("contact", "how to reach them", str, "TEXT"),
    Flag("next-update", "when the next forecast will come", str, "T"),
    Flag("note", "any words for the recipient", str, "TEXT"),
)


def check(given: Given, snapshot: Snapshot) -> None:
    """Refuse what can be refused before the forecast is made."""
    if given.get("with-superseded") and not given.get("issue"):
        raise HfrError("Only an issued forecast supersedes another. Add --issue.")
    for name in ("valid-at", "next-update"):
        if name in given:
            parse_time_near(given[name], snapshot.now, snapshot.settings.display.zone, 0)


class Handover:
    """Drifts on their way out. `inputs` are the project file or the folders that were opened."""

    def __init__(
        self,
        drifts: Sequence[Drift],
        given: Given,
        asked: Asked,
        project: Project,
        snapshot: Snapshot,
        inputs: Sequence[Path],
    ) -> None:
        self._drifts, self._given, self._snapshot, self._inputs = drifts, given, snapshot, inputs
        self._sources = (*asked.sources, *project.imported)
        valid_at, zone = given.get("valid-at"), snapshot.settings.display.zone
        self._bulletin = Bulletin(
            heading=self._heading(project.heading),
            valid_at=None if valid_at is None else issuing.parse_valid_time(valid_at, drifts, zone),
            drifters=asked.drifters,
            misses=issuing.misses(drifts, asked.drifters),
        )

    def as_sent(self) -> tuple[list[Drift], Bulletin]:
        """The bulletin has its number once the forecast has been issued."""
        return export.as_sent(self._drifts, self._snapshot, self._bulletin)

    def save(self, paths: Sequence[Path], hourly_files: bool, draw: export.Draw | None) -> None:
        """Write all these files or none. With the flag `issue`, the project then keeps it."""
        for path in paths:
            export.check_target(path, export.DRIFT_FORMATS, self._snapshot, self._sources)
        with ExitStack() as stack:
            bulletin, opened = self._bulletin, None
            if self._given.get("issue"):
                opened = stack.enter_context(alone_with(self._inputs))
                issued, bulletin = self._issued(opened.project, paths)
            with together(paths):
                for path in paths:
                    export.save_drifts(
                        self._drifts, path, self._snapshot, hourly_files, draw, bulletin
                    )
                if opened:  # Here, so that no file gets a number that the project has not kept.
                    save_work(issued, opened.store)
        self._bulletin = bulletin

    def _issued(self, project: Project, paths: Sequence[Path]) -> tuple[Project, Bulletin]:
        now, plain, heading = self._present, self._bulletin, self._heading(project.heading)
        forecast = issuing.draft(project, self._drifts, heading, now, plain.valid_at)
        seen = replace(project, drifters=plain.drifters or project.drifters)
        bulletin = issuing.bulletin(seen, forecast, bool(self._given.get("with-superseded")))
        names = ", ".join(path.name for path in paths)
        return issuing.with_issued(project, forecast, names, now), bulletin

    @property
    def _present(self) -> float:
        return time.time() if self._snapshot.as_of is None else self._snapshot.as_of

    def _heading(self, saved: Heading) -> Heading:
        """Names carry over from the project. A note and a next update are for one forecast only."""
        given, zone = self._given, self._snapshot.settings.display.zone
        return Heading(
            incident=given.get("incident", saved.incident),
            prepared_by=given.get("prepared-by", saved.prepared_by),
            contact=given.get("contact", saved.contact),
            next_update=issuing.parse_next_update(
                given.get("next-update", ""), self._present, zone
            ),
            note=given.get("note", ""),
        )
