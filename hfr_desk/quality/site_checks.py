"""All that is known of a deployment's sites at one time, from their last two days of files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import HOUR
from hfr_desk.quality.agreement import SPANS, TURNS
from hfr_desk.quality.blame import compare
from hfr_desk.quality.echoes_ashore import fault_ashore, shares_ashore
from hfr_desk.quality.evidence import Cause, Findings, SiteFault
from hfr_desk.quality.footprint import Footprint, footprint
from hfr_desk.quality.health import SiteHealth, delivery, site_health
from hfr_desk.quality.own_past import own_faults, since_last_jump
from hfr_desk.quality.qartod import Checked
from hfr_desk.quality.screening import Entry
from hfr_desk.quality.site_view import HOURS, site_view

SPAN = HOURS * HOUR
_RENEWAL = 12 * HOUR
"""Maps of earlier hours share a comparison that is renewed this often, so browsing stays quick."""


@dataclass(frozen=True, eq=False)
class SiteEvidence:
    findings: Findings = field(default_factory=Findings)
    states: Sequence[SiteHealth] = ()
    """Of the sites in use. Ages are counted from the newest file of any site."""
    footprints: Mapping[str, Footprint] = field(default_factory=dict)


def check_sites(
    entries: Sequence[Entry],
    time: float,
    land_under: Callable[[Radials], Coastline],
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> SiteEvidence:
    """`entries` are in order of time."""
    stamps = [entry.checked.file.time for entry in entries if _in_use(entry) and entry.checked]
    if not stamps or time < stamps[0]:
        return SiteEvidence()
    end = max(each for each in stamps if each <= time)
    renewal = max(each for each in stamps if each <= -(-end // _RENEWAL) * _RENEWAL)
    files = {name: _checks(own) for name, own in _recent(entries, renewal).items()}
    lands = {name: land_under(_widest(own)) for name, own in files.items()}
    between, footprints = keep(compare_sites, files, lands, renewal, progress=progress, keep=keep)
    sites = _recent(entries, end)
    own = [fault for each in sites.values() for fault in own_faults(_checks(each))]
    copied = {
        entry.file.site.name: entry
        for entry in entries
        if entry.file and entry.copy_of and end - SPAN < entry.file.time <= end
    }
    own += [_second_code(name, entry, end) for name, entry in copied.items()]
    findings = replace(between, faults=(*between.faults, *own))
    gone = {name: footprint(_checks(sites[name])) for name in sites if name not in footprints}
    return SiteEvidence(findings, site_states(sites, findings, end, live=False), footprints | gone)


def compare_sites(
    sites: Mapping[str, Sequence[Checked]],
    lands: Mapping[str, Coastline],
    end: float,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> tuple[Findings, dict[str, Footprint]]:
    """The faults that neighbours or the coast show, and the water that each site sees."""
    views, ashore, stranded = {}, {}, {}
    for name, checks in sites.items():
        own = [
            each for each in since_last_jump(checks) if each.file.kind == "radial" and each.count
        ]
        if not own:
            continue
        spans = [[c.file for c in own if own[-1].file.time - c.file.time < h * HOUR] for h in SPANS]
        shares = np.column_stack([shares_ashore(each, lands[name], keep) for each in spans])
        ashore[name], stranded[name] = shares[TURNS.astype(int)], fault_ashore(name, shares[:, -1])
        if view := site_view(own, end):
            views[name] = view
    # Trial turns do not reach a bearing that is far out, so only the coast can tell of it.
    far_out = {name for name, fault in stranded.items() if fault and abs(fault.amount) > TURNS[-1]}
    found = compare({n: views[n] for n in views if n not in far_out}, ashore, end, progress)
    named = {each.site for each in found.faults}.union(*(e.sites for e in found.disagreements))
    faults = [fault for name, fault in stranded.items() if fault and name not in named]
    footprints = {name: footprint(own) for name, own in sites.items()}
    return replace(found, faults=(*found.faults, *faults)), footprints


def site_states(
    sites: Mapping[str, Sequence[Entry]], findings: Findings, now: float, live: bool
) -> list[SiteHealth]:
    """Each site's health, the worst first. `now` is the clock when `live`."""
    delays = {
        name: delivery(_checks(own), [entry.modified / 1e9 for entry in own])
        for name, own in sites.items()
    }
    # In a replay a site is late only by the time beyond what the quickest site needs.
    quickest = 0.0 if live else min(delays.values(), default=0.0)
    states = [
        site_health(_checks(own), now, live, findings, delays[name] - quickest)
        for name, own in sites.items()
    ]
    return sorted(states, key=lambda each: (each.state.rank, each.site.name))


def entries_by_site(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """The checked entries of each site, with the sites in alphabetical order."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.checked:
            groups.setdefault(entry.checked.file.site.name, []).append(entry)
    return dict(sorted(groups.items()))


def widened(currents: CurrentField, evidence: SiteEvidence) -> CurrentField:
    """The currents with each doubted site's error added to their own, where that site sees.

    Two sites pass an error in one's radials whole to the current, in a direction that is taken
    as unknown. More sites dilute it, as least squares does.
    """
    findings, sizes = evidence.findings, dict[str, float]()
    doubts = [(fault.site, fault.size) for fault in findings.faults]
    doubts += [(name, pair.size / 2**0.5) for pair in findings.disagreements for name in pair.sites]
    for name, size in doubts:
        if size and name in evidence.footprints:
            sizes[name] = max(size, sizes.get(name, 0.0))
    if not sizes:
        return currents
    lon, lat = np.meshgrid(currents.grid.lon, currents.grid.lat)
    seen = {name: each.sees(lon, lat) for name, each in evidence.footprints.items()}
    share = 2 / np.maximum(np.sum(list(seen.values()), axis=0), 2)
    variance = np.sum([seen[name] * (size * share) ** 2 for name, size in sizes.items()], axis=0)
    added = (variance[..., None] * [0.5, 0.5, 0.0]).astype(currents.covariance.dtype)
    return replace(currents, covariance=currents.covariance + added)


def _in_use(entry: Entry) -> bool:
    return entry.checked is not None and entry.status != "excluded"


def _recent(entries: Sequence[Entry], end: float) -> dict[str, list[Entry]]:
    return entries_by_site(
        [e for e in entries if _in_use(e) and e.file and end - SPAN < e.file.time <= end]
    )


def _checks(entries: Sequence[Entry]) -> list[Checked]:
    return [entry.checked for entry in entries if entry.checked]


def _widest(files: Sequence[Checked]) -> Radials:
    return max(files, key=lambda each: each.cells.reach).file


def _second_code(name: str, newest: Entry, end: float) -> SiteFault:
    time = newest.file.time if newest.file else end
    until = time if end - time > HOUR else None
    return SiteFault(name, Cause.SECOND_CODE, others=(newest.copy_of,), until=until)
