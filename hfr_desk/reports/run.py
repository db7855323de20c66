"""Running any analysis, and recording what it stood on."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.notes import as_notes
from hfr_desk.core.options import describe, options_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.report import Chart, Report
from hfr_desk.core.times import stamp
from hfr_desk.deployment.digest import digest
from hfr_desk.deployment.judging import provenance_of
from hfr_desk.deployment.settings import GROUPS, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry import shore
from hfr_desk.reports.catalogue import ANALYSES


@dataclass(frozen=True, eq=False)
class Result:
    name: str
    """The analysis' key in the catalogue."""
    report: Report
    snapshot: Snapshot
    place: tuple[float, float] | None
    coastline: Coastline | None
    """Around the report's charts, if it has any."""

    def outdated(self, snapshot: Snapshot, settings: Settings) -> bool:
        """Whether the files, or the settings that this analysis may read, have changed since."""
        own = self.snapshot
        others = {each.group for name, each in ANALYSES.items() if name != self.name}
        unread = {group: getattr(own.settings, group) for group in others}
        return (
            replace(settings, **unread) != own.settings
            or snapshot.as_of != own.as_of
            or snapshot.editions != own.editions
            or digest(snapshot.files) != digest(own.files)
        )


def run_analysis(
    name: str, snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress = silent
) -> Result:
    """For a place as (latitude, longitude), or with None for the whole area."""
    snapshot.require_data()
    report = ANALYSES[name].run(snapshot, place, progress)
    report = replace(
        report,
        title="SIMULATED: " * snapshot.simulated + report.title,
        notes={**_common_notes(name, snapshot, place), **report.notes},
    )
    return Result(name, report, snapshot, place, _coastline(report, snapshot))


def suggestions(report: Report) -> list[str]:
    """Each setting that the report suggests, in words."""
    declared = {
        about.flag: about
        for name in GROUPS
        for _, about, _ in options_of(getattr(Settings(), name))
    }
    return [
        f"{declared[flag].label}: {value} {declared[flag].unit}".strip()
        for flag, value in report.adoptable.items()
    ]


def _common_notes(
    name: str, snapshot: Snapshot, place: tuple[float, float] | None
) -> dict[str, str]:
    files, settings = snapshot.files, snapshot.settings
    notes = as_notes(provenance_of(snapshot, files), ())
    del notes["trust"], notes["warnings"]
    return notes | {
        "analysis": name,
        "place": position_text(*place) if place else "The whole area",
        "inputs": ", ".join(Path(root).name for root in snapshot.inventory.roots),
        "data_period": f"{stamp(files[0].time)} to {stamp(files[-1].time)}",
        "analysis_settings": describe(getattr(settings, ANALYSES[name].group)) or "none",
    }


def _coastline(report: Report, snapshot: Snapshot) -> Coastline | None:
    charts = [part for part in report.parts if isinstance(part, Chart) and len(part.lon)]
    if not charts:
        return None
    lon = np.concatenate([chart.lon for chart in charts])
    lat = np.concatenate([chart.lat for chart in charts])
    return shore.surroundings(bounds_around(lon, lat, 0.0), snapshot.coastline)
