"""The state of a deployment's sites and files, for the window and for `hfr-desk inspect`."""

from collections.abc import Sequence
from typing import Any

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import DAY, iso
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.judging import site_evidence
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry import shore
from hfr_desk.mapping.planning import (
    GOOD_GDOP,
    Candidate,
    Coverage,
    planning_bounds,
    predict_coverage,
)
from hfr_desk.quality import site_checks
from hfr_desk.quality.evidence import Findings
from hfr_desk.quality.footprint import availability
from hfr_desk.quality.health import SiteHealth
from hfr_desk.quality.overlap import Comparison, shared_noise
from hfr_desk.quality.screening import Entry

__all__ = ["GOOD_GDOP", "Candidate", "Comparison", "Coverage"]


def site_findings(snapshot: Snapshot, progress: Progress = silent) -> Findings:
    return site_evidence(snapshot, progress).findings


def compare_sites(snapshot: Snapshot, progress: Progress = silent) -> Comparison:
    """The sites' faults, and their noise over the last day of data."""
    found = site_findings(snapshot, progress)
    files = [file for file in snapshot.files if snapshot.files[-1].time - file.time < DAY]
    noise = CACHE(shared_noise, files, progress=progress)
    return Comparison(found.faults, found.disagreements, noise)


def site_states(
    snapshot: Snapshot, clock: float | None, findings: Findings | None = None
) -> list[SiteHealth]:
    """The worst first. By the clock; or, given none, by the time that a replay has reached."""
    if not snapshot.checked:
        return []
    return site_checks.site_states(
        site_checks.entries_by_site(snapshot.entries),
        findings or site_findings(snapshot),
        clock or snapshot.as_of or snapshot.checked[-1].file.time,
        live=clock is not None,
    )


def site_coverage(snapshot: Snapshot, site: str) -> tuple[Floats, Coastline]:
    """The `availability` of a site's cells over two days, and the coastline around them."""
    files = [each.if_used or each for each in snapshot.checked if each.file.site.name == site]
    files = [each for each in files if files[-1].file.time - each.file.time < site_checks.SPAN]
    (west, south), (east, north) = files[-1].file.corners.tolist()
    return availability(files), shore.surroundings((west, south, east, north), snapshot.coastline)


def loaded_radars(snapshot: Snapshot) -> tuple[Candidate, ...]:
    """The radars in use as candidates, each with the range of its newest usable file."""
    newest = {c.file.site.name: c for c in snapshot.checked if c.file.kind == "radial" and c.count}
    return tuple(
        Candidate(
            name, each.file.site.lat, each.file.site.lon, max(round(each.cells.reach, -3), 2e3)
        )
        for name, each in sorted(newest.items())
    )


def planned_coverage(
    candidates: Sequence[Candidate], coastline: Coastline | None
) -> tuple[Coverage, Coastline]:
    land = shore.surroundings(planning_bounds(candidates), coastline)
    return predict_coverage(candidates, land), land


def file_reports(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """One report for each file. A file of many times reports the last, and totals over all."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.label, []).append(entry)
    return [_report(own) for _, own in sorted(groups.items())]


def _report(entries: Sequence[Entry]) -> dict[str, Any]:
    last, checks = entries[-1], [entry.checked for entry in entries if entry.checked]
    problems = list(dict.fromkeys(entry.reason for entry in entries if entry.reason))
    return {
        "path": last.label,
        "site": last.file.site.name if last.file else None,
        "time": iso(last.file.time) if last.file else None,
        "rows": sum(entry.file.rows for entry in entries if entry.file),
        "kept": sum(each.kept.rows for each in checks),
        "status": "ok" if any(entry.status == "ok" for entry in entries) else last.status,
        "problems": problems + (checks[0].problems() if len(checks) == 1 else []),
    }
