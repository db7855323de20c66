"""The state of a deployment's sites and files, for the window and for `hfr-desk inspect`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import DAY, HOUR, iso
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.schedule import WINDOW
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry import shore
from hfr_desk.mapping.bearing import BearingOffset, find_bearing_offsets
from hfr_desk.mapping.planning import (
    GOOD_GDOP,
    Candidate,
    Coverage,
    planning_bounds,
    predict_coverage,
)
from hfr_desk.quality.health import SiteHealth, site_health
from hfr_desk.quality.overlap import SharedNoise, shared_noise, turned
from hfr_desk.quality.qartod import Checked
from hfr_desk.quality.screening import Entry

__all__ = ["GOOD_GDOP", "BearingOffset", "Candidate", "Comparison", "Coverage"]


@dataclass(frozen=True)
class Comparison:
    noise: Sequence[SharedNoise] = ()
    offset: BearingOffset | None = None
    rival: BearingOffset | None = None
    """Another site's correction that would do nearly as well."""

    def noise_of(self, site: str) -> list[str]:
        return [
            f"Noise {100 * each.noise:.1f} cm/s, from {each.pairs:,} pairs of radials shared with "
            f"{each.sites[1 - each.sites.index(site)]}."
            for each in self.noise
            if site in each.sites
        ]

    def warning(self, site: str) -> str:
        if self.offset is None or self.offset.site != site:
            return ""
        turn = self.offset.correction
        return (
            f"Its bearing looks {abs(turn):.0f}° off: turned that much "
            f"{'clockwise' if turn > 0 else 'anticlockwise'}, it agrees best with the other sites."
        ) + (
            f" The fault could instead be {self.rival.site}'s: check both antennas."
            if self.rival
            else ""
        )


def compare_sites(snapshot: Snapshot, progress: Progress = silent) -> Comparison:
    """Compare the sites over the last day of data."""
    files = [file for file in snapshot.files if snapshot.files[-1].time - file.time < DAY]

    def share_put_ashore(offset: BearingOffset) -> float:
        """Echoes come from the sea, so the right correction moves none of them onto land."""
        file = turned(
            [each for each in files if each.site.name == offset.site][-1], offset.correction
        )
        coastline = shore.coastline_around([file], snapshot.coastline)
        return round(float(coastline.on_land(file.vectors.lon, file.vectors.lat).mean()), 2)

    offsets = sorted(CACHE(find_bearing_offsets, files, progress=progress), key=share_put_ashore)
    return Comparison(CACHE(shared_noise, files, progress=progress), *offsets[:2])


def site_states(
    snapshot: Snapshot, clock: float | None, comparison: Comparison | None = None
) -> list[SiteHealth]:
    """By the clock; or, given none, by the time that a replay has reached."""
    excluded = snapshot.settings.corrections.excluded_sites
    return [
        site_health(
            files,
            clock or snapshot.as_of or snapshot.checked[-1].file.time,
            live=clock is not None,
            excluded=name in excluded,
            warning=comparison.warning(name) if comparison else "",
        )
        for name, files in _by_site(snapshot).items()
    ]


def site_coverage(snapshot: Snapshot, site: str) -> tuple[Floats, Coastline]:
    """Longitude, latitude and the share of recent files with a kept vector, for each cell.

    The coastline around them comes too.
    """
    files = _by_site(snapshot)[site]
    files = [each for each in files if files[-1].file.time - each.file.time < WINDOW * HOUR]
    rows = [np.empty((0, 3))]
    for each in files:
        keys, first = np.unique(each.cells.keys[each.failed == 0], return_index=True)
        rows.append(
            np.column_stack([keys, each.kept.vectors.lon[first], each.kept.vectors.lat[first]])
        )
    table = np.concatenate(rows)
    _, first, count = np.unique(table[:, 0], return_index=True, return_counts=True)
    (west, south), (east, north) = files[-1].file.corners.tolist()
    coastline = shore.surroundings((west, south, east, north), snapshot.coastline)
    return np.column_stack([table[first, 1:], count / len(files)]), coastline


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


def _by_site(snapshot: Snapshot) -> Mapping[str, list[Checked]]:
    groups: dict[str, list[Checked]] = {}
    for each in snapshot.checked:
        groups.setdefault(each.file.site.name, []).append(each)
    return dict(sorted(groups.items()))
