"""A forecast that the window is about to export, frozen with all that goes out with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from hfr_desk.core.incident import Bulletin, IssuedForecast
from hfr_desk.core.progress import Progress
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment import export
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.writing.atomic import together
from hfr_desk.gui import briefing
from hfr_desk.project import issuing
from hfr_desk.project.project import Project


@dataclass(frozen=True, eq=False)
class Issue:
    forecast: IssuedForecast
    project: Project
    snapshot: Snapshot
    now: float
    with_superseded: bool = False

    @classmethod
    def of(
        cls,
        drifts: Sequence[Drift],
        valid_at: float | None,
        project: Project,
        snapshot: Snapshot,
        now: float,
    ) -> Self:
        """The last forecast's note, and a next update that has passed, do not go out again."""
        heading = project.heading
        if not issuing.is_issued(project, drifts):
            heading = replace(heading, note="", next_update=None)
        elif heading.next_update and heading.next_update < now:
            heading = replace(heading, next_update=None)
        return cls(issuing.draft(project, drifts, heading, now, valid_at), project, snapshot, now)

    @property
    def repeated(self) -> bool:
        return any(each.number == self.forecast.number for each in self.project.issued)

    @property
    def earlier(self) -> IssuedForecast | None:
        """The forecast that it supersedes."""
        before = [each for each in self.project.issued if each.number < self.forecast.number]
        return before[-1] if before else None

    def bulletin(self) -> Bulletin:
        return issuing.bulletin(self.project, self.forecast, self.with_superseded)

    def write(self, paths: Sequence[Path], hourly_files: bool, progress: Progress) -> None:
        """All the files or none."""

        def draw(drifts: Sequence[Drift], snapshot: Snapshot, path: Path, told: Bulletin) -> None:
            if (as_of := drifts[0].as_of) != snapshot.now:  # It is drawn over the sea of its time.
                project = self.project
                snapshot = snapshot.updated(project.inputs, project.settings, as_of, progress)
            briefing.draw(drifts, snapshot, path, told)

        drifts, bulletin = self.forecast.drifts, self.bulletin()
        with together(paths):
            for path in paths:
                export.save_drifts(drifts, path, self.snapshot, hourly_files, draw, bulletin)
