"""Faults that a site's own files show, without any neighbour."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hfr_desk.core.geodesy import course
from hfr_desk.quality.cells import quantile
from hfr_desk.quality.evidence import Cause, SiteFault
from hfr_desk.quality.qartod import Checked

_NEWEST = 3
"""The median of so many files says how the site is now, so one odd file raises nothing."""
_JUMP = 1e3
"""Metres. A GPS fix wanders by tens of metres, and a range cell is about this long."""
_EDDY = 20e3
"""Radials that are misplaced by this many metres say nothing of the current where they lie."""
_COLLAPSED = 0.2
"""Of the usual count. Daily interference takes a working Catalan site down to a quarter."""
_LEAST_FILL = 0.42
"""Working sites of five real networks fill 0.46 to 0.92, and one with spokes 0.24 to 0.38."""
_NOISY, _VERY_NOISY = 0.10, 0.14
"""Roughness in m/s. Working real sites have 0.01 to 0.09."""


def own_faults(files: Sequence[Checked]) -> Iterator[SiteFault]:
    """From one site's recent files, in order of time."""
    last, name = files[-1], files[-1].file.site.name
    if last.rejected:
        yield SiteFault(name, Cause.REJECTED, detail=last.verdict.text or "no vector passed")
    elif not len(last.kept) and not last.excluded:
        yield SiteFault(name, Cause.REJECTED)
    usable = [each for each in files if len(each.kept) and each.file.source == last.file.source]
    if usable and last.file.kind != "total":
        yield from _jump(usable)
        if len(usable) >= _NEWEST:
            yield from _coverage(usable)
            yield from _noise(usable)


def since_last_jump(files: Sequence[Checked]) -> Sequence[Checked]:
    """The files that were measured at the site's newest position."""
    return [each for each in files if _moved(each, files[-1]) < _JUMP]


def _jump(files: Sequence[Checked]) -> Iterator[SiteFault]:
    jumps = [(b, moved) for a, b in pairwise(files) if (moved := _moved(a, b)) >= _JUMP]
    if jumps:
        after, moved = jumps[-1]
        came_back = _moved(files[0], files[-1]) < _JUMP
        speed = float(np.sqrt(np.mean(after.kept.vectors.velocity**2)))
        yield SiteFault(
            after.file.site.name,
            Cause.POSITION,
            0.0 if came_back else speed * min(moved / _EDDY, 1.0),
            moved,
            since=after.file.time,
            until=after.file.time if came_back else None,
        )


def _moved(one: Checked, other: Checked) -> float:
    a, b = one.file.site, other.file.site
    return 0.0 if a == b else float(course(a.lon, a.lat, b.lon, b.lat)[2])


def _coverage(files: Sequence[Checked]) -> Iterator[SiteFault]:
    name, counts = files[-1].file.site.name, np.array([len(each.kept) for each in files])
    left = quantile(counts[-_NEWEST:]) / quantile(counts, 0.8)
    if left < _COLLAPSED:
        yield SiteFault(name, Cause.COVERAGE, amount=left)
    elif (fill := quantile(np.array([each.fill for each in files[-2 * _NEWEST :]]))) < _LEAST_FILL:
        yield SiteFault(name, Cause.SPOKES, amount=fill)


def _noise(files: Sequence[Checked]) -> Iterator[SiteFault]:
    roughness = np.nan_to_num([each.roughness for each in files])
    now, usual = quantile(roughness[-_NEWEST:]), quantile(roughness, 0.25)
    if now > _VERY_NOISY or now > max(_NOISY, 2 * usual):
        # The RMS is 1.5 times the median, and a map averages about nine radials.
        yield SiteFault(files[-1].file.site.name, Cause.NOISE, 1.5 * now / 3, now)
