"""From files as read to radials fit for use: corrected, one for each observation, and checked."""

import time as clock
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.progress import Progress
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import DAY
from hfr_desk.deployment import shore
from hfr_desk.deployment.inventory import Inventory
from hfr_desk.deployment.memo import Memo, fingerprint
from hfr_desk.deployment.settings import Corrections, Settings
from hfr_desk.quality.overlap import turned
from hfr_desk.quality.qartod import PAST_FILES, Checked, check

FAULTY = ("unreadable", "incomplete", "unavailable", "rejected", "future")
"""The statuses that deserve a warning."""


@dataclass(frozen=True, eq=False)
class Entry:
    """What became of one file, or of one time in a file of many."""

    label: str
    status: str
    """'ok', 'empty', 'excluded', 'duplicate', 'unused', 'ignored' or one of `FAULTY`."""
    reason: str = ""
    file: Radials | None = None
    checked: Checked | None = None


def screen(
    inventory: Inventory, settings: Settings, as_of: float | None, memo: Memo, progress: Progress
) -> list[Entry]:
    """Every file's entry; those with radials in order of time. Later files play no part."""
    shifts = dict(settings.corrections.time_shifts)
    entries, candidates = [], []
    for found in inventory.found.values():
        for reading in found.readings:
            if not reading.files:
                entries.append(Entry(reading.label, reading.outcome, reading.problem))
            for file in reading.files:
                if shift := shifts.get(file.site.name):
                    file = replace(file, time=file.time + shift)
                if as_of is None or file.time <= as_of:
                    candidates.append(
                        (found.listing.modified, Entry(reading.label, "ok", "", file))
                    )

    def preference(candidate: tuple[int, Entry]) -> tuple[object, ...]:
        modified, entry = candidate
        assert entry.file
        file = entry.file
        return (
            file.time,
            file.source,
            file.pattern != settings.files.pattern,
            -modified,
            entry.label,
        )

    ordered = _set_aside([entry for _, entry in sorted(candidates, key=preference)])
    return entries + _checked(ordered, settings, memo, progress)


def _set_aside(entries: Sequence[Entry]) -> list[Entry]:
    files = [entry.file for entry in entries if entry.file]
    tomorrow = clock.time() + DAY
    radial_times = [file.time for file in files if file.kind != "total"]
    first: dict[object, Entry] = {}
    result = []
    for entry, file in zip(entries, files, strict=True):
        chosen = first.setdefault((file.source, file.time), entry)
        if chosen is not entry:
            reason = f"{chosen.label} is the same observation, and is used instead."
            entry = replace(entry, status="duplicate", reason=reason)
        elif file.time > tomorrow > files[0].time + DAY:
            reason = "It is stamped in the future. Check the clocks of the radar and this computer."
            entry = replace(entry, status="future", reason=reason)
        elif file.kind == "total" and _any_within_a_day(radial_times, file.time):
            reason = "Totals are not used where there are radials, which hold the same data."
            entry = replace(entry, status="unused", reason=reason)
        result.append(entry)
    return result


def _any_within_a_day(ordered: Sequence[float], time: float) -> bool:
    return bisect_right(ordered, time - DAY) < bisect_left(ordered, time + DAY)


def _checked(
    entries: Sequence[Entry], settings: Settings, memo: Memo, progress: Progress
) -> list[Entry]:
    corrections = settings.corrections
    memo.reserve("checked", int(1.5 * len(entries)) + 50)
    shared = fingerprint(
        settings.quality, corrections.excluded_areas, shore.version(corrections.coastline)
    )
    land = shore.LandFinder(corrections.coastline)
    keys: dict[object, str] = {}
    pasts: dict[object, list[Checked]] = {}
    result = []
    for number, entry in enumerate(entries):
        if entry.status == "ok" and (file := entry.file):
            progress("Checking the radials", number / len(entries))
            excluded = _is_excluded(file, corrections)
            turn = dict(corrections.bearings).get(file.site.name, 0.0)
            past = pasts.setdefault(file.source, [])
            # A file is judged against its past, so its key includes the key of the one before.
            key = keys[file.source] = fingerprint(
                keys.get(file.source, shared),
                file.digest,
                file.pattern,
                file.simulated,
                file.diagnostics,
                excluded,
                turn,
            )
            compute = partial(_check, file, turn, excluded, past[-PAST_FILES:], land, settings)
            past.append(memo.get("checked", key, compute, progress))
            entry = _judged(entry, past[-1], excluded)
        result.append(entry)
    return result


def _check(
    file: Radials,
    turn: float,
    excluded: bool,
    past: Sequence[Checked],
    land: shore.LandFinder,
    settings: Settings,
) -> Checked:
    file = turned(file, turn)
    lon, lat = file.vectors.lon, file.vectors.lat
    left_out = np.full(len(file), excluded)
    for ring in settings.corrections.excluded_areas:
        area = shapely.make_valid(shapely.Polygon(ring))
        left_out |= shapely.contains_xy(area, wrap(lon, ring[0][0]), lat)
    return check(file, land.on_land(file), left_out, past, settings.quality)


def _is_excluded(file: Radials, corrections: Corrections) -> bool:
    return file.site.name in corrections.excluded_sites or any(
        span.site in ("", file.site.name) and span.start <= file.time < span.end
        for span in corrections.excluded_spans
    )


def _judged(entry: Entry, checked: Checked, excluded: bool) -> Entry:
    status, reason = "ok", ""
    if excluded:
        status, reason = "excluded", "Excluded by the operator."
    elif checked.rejected:
        status = "rejected"
        reason = (
            f"Rejected: {checked.verdict.text or 'no vector passed the tests'}. Check the site."
        )
    elif not len(checked.kept):
        status, reason = "empty", "It holds no usable vector on water."
    return replace(entry, status=status, reason=reason, checked=checked)
