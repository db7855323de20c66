"""The one function that turns evidence into a result's cautions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hfr_desk.core.cautions import Caution, Severity, worst_first
from hfr_desk.core.field import CurrentField
from hfr_desk.core.provenance import Provenance
from hfr_desk.core.radials import Radials
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.drift.seeding import Source
from hfr_desk.quality.corrections import Corrections
from hfr_desk.quality.site_checks import SiteEvidence
from hfr_desk.trust import data, oil, release, search, sites, track, wind

BY_THE_CLOCK = ("stale-data", "clock")
"""The codes that time alone can raise or clear."""


@dataclass(frozen=True, eq=False)
class DataEvidence:
    """What is known of a deployment, whatever is asked of it."""

    clock: float
    as_of: float | None
    """None unless the operator chose a time."""
    measured: Sequence[float]
    """The times of the usable files, in order."""
    ahead: Sequence[Radials] = ()
    """The files that are stamped ahead of the clock."""
    corrections: Corrections = field(default_factory=Corrections)
    sites: SiteEvidence = field(default_factory=SiteEvidence)


@dataclass(frozen=True, eq=False)
class TrackEvidence:
    """One drift, and what it met."""

    drift: Drift
    field: CurrentField
    source: Source
    hours: float
    wind: Wind | None = None
    wind_problem: str = ""
    below_surface: Sequence[str] = ()
    """What the projection of the currents to a depth had to assume."""


def gather(
    evidence: DataEvidence, provenance: Provenance, drifted: TrackEvidence | None = None
) -> tuple[Caution, ...]:
    """The cautions of a map, a forecast or a drift, the worst first."""
    found = [*data.about_origin(provenance), *by_the_clock(evidence, provenance)]
    if provenance.forecast:
        found += data.about_history(provenance.forecast, evidence.measured[-1])
    found += sites.about_sites(
        evidence.sites, evidence.corrections, drifted.drift if drifted else None
    )
    if drifted:
        found += _about_drift(drifted, evidence)
    return worst_first(found)


def by_the_clock(evidence: DataEvidence, provenance: Provenance) -> Iterator[Caution]:
    return data.about_clock(
        evidence.measured[-1], evidence.ahead, evidence.clock, evidence.as_of, provenance.simulated
    )


def _about_drift(drifted: TrackEvidence, evidence: DataEvidence) -> Iterator[Caution]:
    drift = drifted.drift
    yield from wind.about_wind(drift, drifted.wind, drifted.wind_problem)
    yield from oil.about_oil(drift, drifted.wind)
    yield from search.about_search(drift)
    yield from track.about_gaps(drift, evidence.measured)
    yield from track.about_view(drift, drifted.field)
    yield from track.about_edge(drift, drifted.field)
    yield from track.about_run(drift, drifted.hours)
    yield from release.about_source(drifted.source)
    yield from (Caution("below-surface", Severity.CAUTION, t) for t in drifted.below_surface)
