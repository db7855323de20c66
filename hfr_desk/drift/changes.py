"""Comparing a forecast with an earlier one, and with what was seen on the water."""

from collections.abc import Iterator, Sequence

import shapely
from shapely.affinity import translate

from hfr_desk.core.changes import Change, Changes, Miss, Offset
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.times import MINUTE
from hfr_desk.core.tracks import Drift, Status
from hfr_desk.drift.outlook import Outlook, at_time, span

_SAME_TIME = 5 * MINUTE
"""A fix this close to the release tells where the run began, and does not test it."""


def compare(earlier: Drift, later: Drift, coastline: Coastline | None = None) -> Change:
    """At the furthest time that both runs cover, since a later end alone is not a change."""
    firsts, lasts = zip(span(earlier), span(later), strict=True)
    first, last = max(firsts), min(lasts)
    time = None if first >= last else last if later.particles.sense > 0 else first
    before, after = at_time(earlier, time, coastline), at_time(later, time, coastline)
    return Change(
        names=(earlier.release.name, later.release.name),
        times=(before.time, after.time),
        shift=_offset(before, after),
        states=(before.status, after.status),
        areas=(before.area, after.area),
        landfalls=(earlier.landfall, later.landfall),
        ends=(float(earlier.particles.times[-1]), float(later.particles.times[-1])),
    )


def changes_between(
    earlier: Sequence[Drift],
    later: Sequence[Drift],
    drifters: Sequence[Drifter] = (),
    coastline: Coastline | None = None,
) -> Changes:
    """Each release is compared with the earlier one of its name.

    A new name, such as a restart from a sighting, is compared with the nearest earlier release
    that is no longer forecast, if one runs in the same direction of time.
    """
    names = {drift.release.name for drift in later}
    found, added = [], []
    for drift in later:
        alike = [old for old in earlier if old.release.backward == drift.release.backward]
        namesakes = [old for old in alike if old.release.name == drift.release.name]
        replaced = [old for old in alike if old.release.name not in names]
        if options := [compare(old, drift, coastline) for old in namesakes or replaced]:
            found.append(min(options, key=lambda change: change.shift.metres))
        else:
            added.append(drift.release.name)
    continued = names | {change.names[0] for change in found}
    dropped = [old.release.name for old in earlier if old.release.name not in continued]
    return Changes(tuple(found), tuple(added), tuple(dropped), misses(earlier, drifters))


def misses(drifts: Sequence[Drift], drifters: Sequence[Drifter]) -> tuple[Miss, ...]:
    """Each sighted outline, and each drifter's furthest fix in the run, by the nearest release."""
    found: list[tuple[float, Miss]] = []
    for drifter in drifters:
        options = [
            [_miss(drift, drifter.name, fix) for fix in _tests(drift, drifter)] for drift in drifts
        ]
        if tested := [own for own in options if own]:
            nearest = min(tested, key=lambda own: own[-1][0])
            found += nearest
    return tuple(sorted((miss for _, miss in found), key=lambda miss: miss.time))


def _tests(drift: Drift, drifter: Drifter) -> Iterator[Fix]:
    """In the order of the run."""
    times, sense = drift.particles.times, drift.particles.sense
    during = [
        fix
        for fix in drifter.fixes[::sense]
        if _SAME_TIME < sense * (fix.time - times[0]) <= sense * (times[-1] - times[0])
    ]
    return (fix for fix in during if fix.outline or fix is during[-1])


def _miss(drift: Drift, name: str, fix: Fix) -> tuple[float, Miss]:
    """With the distance from the best track, or from where that stopped."""
    then = at_time(drift, fix.time)
    seen = shapely.from_wkt(fix.outline) if fix.outline else shapely.Point(fix.lon, fix.lat)
    seen = shapely.make_valid(translate(seen, wrap(fix.lon, then.lon) - fix.lon))
    within = seen.intersection(shapely.make_valid(then.areas[-1].shape))
    if seen.area:
        inside = within.area / seen.area
    else:
        inside = within.length / seen.length if seen.length else float(not within.is_empty)
    offset = _offset(then, fix)
    known = offset if then.status != Status.LEFT_COVERAGE else None
    return offset.metres, Miss(name, drift.release.name, fix.time, known, inside)


def _offset(start: Outlook, end: Outlook | Fix) -> Offset:
    direction, _, metres = course(start.lon, start.lat, end.lon, end.lat)
    return Offset(float(metres), float(direction))
