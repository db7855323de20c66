"""From files as read to radials fit for use: corrected, one for each observation, and checked."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import DAY, MINUTE
from hfr_desk.quality.corrections import Corrections, Ring
from hfr_desk.quality.overlap import turned
from hfr_desk.quality.qartod import PAST_FILES, PAST_SPAN, Checked, Fault, check
from hfr_desk.quality.strays import LATER_FILES, copies, is_bad_start, misplaced
from hfr_desk.quality.thresholds import Thresholds

CLOCK_TOLERANCE = 30 * MINUTE
"""A file is written after its stamp, so one further ahead than this shows a wrong clock."""
FAULTY = ("unreadable", "incomplete", "unavailable", "rejected", "future", "misplaced")
"""The statuses that deserve a warning."""
_LEAST_PAST = 3
"""With fewer files before it, the QARTOD tests cannot tell that a file is nonsense."""


@dataclass(frozen=True, eq=False)
class Entry:
    """What became of one file, or of one time in a file of many."""

    label: str
    status: str
    """'ok', 'empty', 'excluded', 'duplicate', 'unused', 'ignored' or one of `FAULTY`."""
    reason: str = ""
    file: Radials | None = None
    checked: Checked | None = None
    modified: int = 0
    """When the file was written, in nanoseconds. Of two copies, the later is used."""
    copy_of: str = ""
    """The code of another site, if the file repeats that site's measurements."""


def screen(
    read: Sequence[Entry],
    corrections: Corrections,
    thresholds: Thresholds,
    pattern: str,
    land_under: Callable[[Radials], Coastline],
    as_of: float | None,
    clock: float,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> list[Entry]:
    """Every file's entry; those with radials in order of time. Files after `as_of` play no part.

    `pattern` is the antenna pattern to prefer where a site writes both.
    """
    shifts, candidates = dict(corrections.time_shifts), []
    for entry in read:
        if file := entry.file:
            if shift := shifts.get(file.site.name):
                file = keep(shifted, file, shift)
            if as_of is None or file.time <= as_of:
                order = file.time, file.source, file.pattern != pattern, -entry.modified
                candidates.append(((*order, entry.label), replace(entry, file=file)))
    ordered = [entry for _, entry in sorted(candidates, key=lambda each: each[0])]
    ordered = _without_strays(ordered, corrections)
    ordered = _set_aside(ordered, clock + CLOCK_TOLERANCE if as_of is None else as_of)
    checked = _checked(ordered, corrections, thresholds, land_under, progress, keep)
    return [entry for entry in read if not entry.file] + checked


def shifted(file: Radials, seconds: float) -> Radials:
    return replace(file, time=file.time + seconds)


def reversed_sign(file: Radials) -> Radials:
    return replace(file, vectors=replace(file.vectors, velocity=-file.vectors.velocity))


def _without_strays(entries: Sequence[Entry], corrections: Corrections) -> list[Entry]:
    files = [entry.file for entry in entries if entry.file]
    astray = misplaced(files)
    written = {entry.file: entry.modified for entry in entries}
    used = [file for file in files if file not in astray and not _is_excluded(file, corrections)]
    copied = copies(sorted(used, key=lambda file: (file.time, written[file])))
    result = []
    for entry, file in zip(entries, files, strict=True):
        if file in astray:
            entry = replace(entry, status="misplaced", reason=astray[file])
        elif original := copied.get(file):
            reason = f"It repeats the measurements of {original} under another site code."
            entry = replace(entry, status="duplicate", reason=reason, copy_of=original)
        result.append(entry)
    return result


def _set_aside(entries: Sequence[Entry], latest: float) -> list[Entry]:
    """Files after `latest` are not used, unless there are no others."""
    files = [entry.file for entry in entries if entry.file]
    radial_times = [file.time for file in files if file.kind != "total"]
    first: dict[object, Entry] = {}
    result = []
    for entry, file in zip(entries, files, strict=True):
        if entry.status != "ok":
            pass
        elif (chosen := first.setdefault((file.source, file.time), entry)) is not entry:
            reason = f"{chosen.label} is the same observation, and is used instead."
            entry = replace(entry, status="duplicate", reason=reason)
        elif file.time > latest >= files[0].time:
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
    entries: Sequence[Entry],
    corrections: Corrections,
    thresholds: Thresholds,
    land_under: Callable[[Radials], Coastline],
    progress: Progress,
    keep: Keep,
) -> list[Entry]:
    pasts: dict[object, list[Checked]] = {}
    to_come: dict[object, deque[Radials]] = {}
    for entry in entries:
        if entry.status == "ok" and entry.file:
            to_come.setdefault(entry.file.source, deque()).append(entry.file)
    result, land, areas = [], None, corrections.excluded_areas
    for number, entry in enumerate(entries):
        if entry.status == "ok" and (file := entry.file):
            progress("Checking the radials", number / len(entries))
            past, later = pasts.setdefault(file.source, []), to_come[file.source]
            later.popleft()
            bad_start = _has_no_past(file, past) and keep(is_bad_start, file, _soon(file, later))
            if file.site.name in corrections.reversed_sites:
                file = keep(reversed_sign, file)
            if turn := dict(corrections.bearings).get(file.site.name):
                file = keep(turned, file, turn)
            land = land if land and _reaches(land, file) else land_under(file)
            skipped = _in_excluded_span(file, corrections)
            checked = keep(check_file, file, skipped, areas, past[-PAST_FILES:], land, thresholds)
            if bad_start:
                checked = keep(as_nonsense, checked)
            else:
                past.append(checked)
            if file.site.name in corrections.excluded_sites:
                checked = keep(as_excluded, checked)
            entry = _judged(entry, checked, _is_excluded(file, corrections))
        result.append(entry)
    return result


def _has_no_past(file: Radials, past: Sequence[Checked]) -> bool:
    return len(past) < _LEAST_PAST or file.time - past[-_LEAST_PAST].file.time > PAST_SPAN


def _soon(file: Radials, later: Iterable[Radials]) -> list[Radials]:
    return [each for each in islice(later, LATER_FILES) if each.time - file.time < DAY]


def as_nonsense(checked: Checked) -> Checked:
    return replace(checked, failed=checked.failed | Fault.NONSENSE.value)


def as_excluded(checked: Checked) -> Checked:
    """Nothing of the file is used, but the operator can still watch the site recover."""
    failed = checked.failed | Fault.EXCLUDED.value
    return replace(checked, failed=failed, count=0, if_used=checked)


def check_file(
    file: Radials,
    excluded: bool,
    excluded_areas: Sequence[Ring],
    past: Sequence[Checked],
    land: Coastline,
    thresholds: Thresholds,
) -> Checked:
    """The QARTOD tests of one file, against its site's files before it."""
    lon, lat = file.vectors.lon, file.vectors.lat
    left_out = np.full(len(file), excluded)
    for ring in excluded_areas:
        area = shapely.make_valid(shapely.Polygon(ring))
        left_out |= shapely.contains_xy(area, wrap(lon, ring[0][0]), lat)
    return check(file, land.on_land(lon, lat), left_out, past, thresholds)


def _reaches(land: Coastline, file: Radials) -> bool:
    (west, south), (east, north) = file.corners.tolist()
    bounds = land.bounds
    return bounds[0] < west and bounds[1] < south and east < bounds[2] and north < bounds[3]


def _is_excluded(file: Radials, corrections: Corrections) -> bool:
    return file.site.name in corrections.excluded_sites or _in_excluded_span(file, corrections)


def _in_excluded_span(file: Radials, corrections: Corrections) -> bool:
    return any(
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
