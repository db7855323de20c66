"""Handing a snapshot's evidence to `trust`, for every result alike."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from hfr_desk.core.cautions import Caution, worst_first
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.provenance import Provenance
from hfr_desk.core.radials import Radials
from hfr_desk.core.report import Report
from hfr_desk.core.scalar_map import ScalarMap
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry.shore import coastline_under
from hfr_desk.quality.screening import CLOCK_TOLERANCE
from hfr_desk.quality.site_checks import SiteEvidence, check_sites, widened
from hfr_desk.trust import provenance
from hfr_desk.trust.gather import BY_THE_CLOCK, DataEvidence, TrackEvidence, by_the_clock, gather

Result = TypeVar("Result", CurrentField, Drift, ScalarMap, Report)


def provenance_of(snapshot: Snapshot, files: Sequence[Radials]) -> Provenance:
    own = snapshot.settings
    return provenance.of_files(
        files, own.maps, own.quality, own.files, own.corrections, own.display
    )


def site_evidence(snapshot: Snapshot, progress: Progress = silent) -> SiteEvidence:
    land = partial(coastline_under, custom=snapshot.coastline)
    return check_sites(snapshot.entries, snapshot.as_of or math.inf, land, progress, CACHE)


def with_site_doubts(field: CurrentField, snapshot: Snapshot, progress: Progress) -> CurrentField:
    return widened(field, site_evidence(snapshot, progress))


def judged(
    result: Result,
    snapshot: Snapshot,
    clock: float | None = None,
    drifted: TrackEvidence | None = None,
) -> Result:
    """The result with its cautions. Without a `clock`, it is this computer's."""
    evidence = replace(_evidence(snapshot, clock), sites=site_evidence(snapshot))
    return replace(result, cautions=gather(evidence, result.provenance, drifted))


def aged(result: Result, snapshot: Snapshot, clock: float | None = None) -> Result:
    """A result of this snapshot, with the cautions that time alone changes brought up to date."""
    if not snapshot.files:
        return result
    found: list[Caution] = list(by_the_clock(_evidence(snapshot, clock), result.provenance))
    found += [each for each in result.cautions if each.code not in BY_THE_CLOCK]
    cautions: tuple[Caution, ...] = worst_first(found)
    return replace(result, cautions=cautions)


def _evidence(snapshot: Snapshot, clock: float | None) -> DataEvidence:
    clock = time.time() if clock is None else clock
    ahead = [
        entry.file
        for entry in snapshot.entries
        if entry.file
        and entry.status in ("ok", "future")
        and entry.file.time > clock + CLOCK_TOLERANCE
    ]
    measured, corrections = [file.time for file in snapshot.files], snapshot.settings.corrections
    return DataEvidence(clock, snapshot.as_of, measured, ahead, corrections)
