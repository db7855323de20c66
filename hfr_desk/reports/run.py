"""One request and one function for every analysis. The three doors only parse and show."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hfr_desk.analysis.record import without_strays
from hfr_desk.core.cautions import worst_first
from hfr_desk.core.coastline import Coastline, bounds_around
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import describe, options_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.provenance import Provenance
from hfr_desk.core.radials import by_site
from hfr_desk.core.report import Chart, Report
from hfr_desk.core.times import stamp
from hfr_desk.deployment.digest import digest
from hfr_desk.deployment.judging import judged, provenance_of
from hfr_desk.deployment.settings import GROUPS, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry import shore
from hfr_desk.reports.catalogue import ANALYSES, Analysis
from hfr_desk.trust.record import about_record, of_the_past


@dataclass(frozen=True)
class AnalysisRequest:
    """The analysis' own options are in the snapshot's settings."""

    name: str
    """Its key in `ANALYSES`."""
    lat: float | None = None
    lon: float | None = None
    """The point to analyse. Neither is given for the whole area."""

    def __post_init__(self) -> None:
        if self.name not in ANALYSES:
            raise HfrError(f"There is no analysis '{self.name}'. Use {', '.join(ANALYSES)}.")
        if (self.lat is None) != (self.lon is None):
            raise HfrError("A point needs both --lat and --lon. Give both, or neither.")
        if self.place is None and self.analysis.anywhere is None:
            raise HfrError(
                f"{GROUPS[self.analysis.group]} needs a source. Choose its point on the water "
                "(--lat and --lon), just off the outfall or the river's mouth."
            )

    @property
    def analysis(self) -> Analysis:
        return ANALYSES[self.name]

    @property
    def place(self) -> tuple[float, float] | None:
        return None if self.lat is None or self.lon is None else (self.lat, self.lon)


@dataclass(frozen=True, eq=False)
class Result:
    request: AnalysisRequest
    report: Report
    snapshot: Snapshot
    coastline: Coastline | None
    """Around the report's charts, if it has any."""

    def outdated(self, snapshot: Snapshot, settings: Settings) -> bool:
        """Whether the radar files, or a setting or a file that this analysis reads, changed."""
        own, read = self.snapshot, self._read(self.snapshot.settings)
        return (
            self._read(settings) != read
            or snapshot.as_of != own.as_of
            or any(snapshot.editions.get(p) != own.editions.get(p) for p in read.named_files())
            or (snapshot.files is not own.files and digest(snapshot.files) != digest(own.files))
        )

    def _read(self, settings: Settings) -> Settings:
        """The settings, with those of the other analyses at their defaults."""
        others = {each.group for each in ANALYSES.values()} - set(self.request.analysis.groups)
        return replace(settings, **{group: getattr(Settings(), group) for group in others})


def make_analysis(
    snapshot: Snapshot,
    request: AnalysisRequest,
    progress: Progress = silent,
    clock: float | None = None,
) -> Result:
    """The report, with the cautions of its method, of the record and of the deployment."""
    snapshot.require_data()
    analysis, whole = request.analysis, snapshot.whole(progress)
    own = analysis.run(whole, request.place, progress)
    provenance = _provenance(whole, request).described(**own.provenance.descriptions)
    title = "SIMULATED: " * snapshot.simulated + own.title
    report = replace(own, title=title, provenance=provenance)
    shared = judged(report, snapshot, clock).cautions
    if not analysis.of_now:
        shared = tuple(of_the_past(shared, snapshot.files[-1].time))
    sites = by_site(without_strays(whole.files))
    record = about_record({name: [file.time for file in files] for name, files in sites.items()})
    report = replace(report, cautions=worst_first([*own.cautions, *shared, *record]))
    return Result(request, report, snapshot, _coastline(report, snapshot))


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


def _provenance(snapshot: Snapshot, request: AnalysisRequest) -> Provenance:
    files, settings, place = snapshot.files, snapshot.settings, request.place
    options = (describe(getattr(settings, group)) for group in request.analysis.groups)
    return provenance_of(snapshot, files).described(
        analysis=request.name,
        place=settings.display.position(*place) if place else "The whole area",
        inputs=", ".join(Path(root).name for root in snapshot.inventory.roots),
        data_period=f"{stamp(files[0].time)} to {stamp(files[-1].time)}",
        analysis_settings="; ".join(options),
    )


def _coastline(report: Report, snapshot: Snapshot) -> Coastline | None:
    charts = [part for part in report.parts if isinstance(part, Chart) and len(part.lon)]
    if not charts:
        return None
    lon = np.concatenate([chart.lon for chart in charts])
    lat = np.concatenate([chart.lat for chart in charts])
    return shore.surroundings(bounds_around(lon, lat, 0.0), snapshot.coastline)
