"""Slick outlines, sensitive places and drifters, as the operator brings them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.releases import Place, Release, as_outline, middle
from hfr_desk.core.times import HOUR
from hfr_desk.formats.drifters.reader import read_drifters, read_ship
from hfr_desk.formats.geometry.shapes import read_shapes
from hfr_desk.formats.geometry.slicks import read_slick
from hfr_desk.formats.reading import naming
from hfr_desk.formats.tables.answers import Answers

__all__ = [
    "merged",
    "read_drifters",
    "read_places",
    "read_ship",
    "read_slick",
    "restarted",
]

_NEAR_AN_OUTLINE = 100.0
"""Metres. It lets a beach drawn a little inland of our shoreline still be reached."""
_SAME_DRIFTER = 500.0
"""Metres. Two reports of one drifter agree within this, even if rounded to 0.01°."""


def read_places(
    path: Path,
    answers: Answers | None = None,
    near: tuple[float, float] | None = None,
    remarks: list[str] | None = None,
) -> list[Place]:
    """`near` is as for `Table.positions`. `remarks` gains what was assumed of a table."""
    with naming(path, "file of places"):
        shapes = read_shapes(path, answers or Answers(), near, remarks=remarks)
    places = []
    for shape in shapes:
        place = Place(shape.name, *middle(shape.geometry))
        if shape.geometry.geom_type != "Point":
            radius = _NEAR_AN_OUTLINE if shape.geometry.length else place.radius
            place = replace(place, radius=radius, outline=as_outline(shape.geometry))
        places.append(replace(place, radius=shape.radius or place.radius))
    return places


def merged(known: Sequence[Drifter], more: Sequence[Drifter]) -> tuple[Drifter, ...]:
    """New fixes join those of the drifter with that name, and replace any of the same time.

    A track that was elsewhere at the same times is another drifter, and is given a number. That
    happens when two trackers' files have the same name.
    """
    fixes: dict[str, dict[int, Fix]] = {}
    for drifter in (*known, *more):
        names = (f"{drifter.name} ({n})" if n > 1 else drifter.name for n in itertools.count(1))
        name = next(n for n in names if not _apart(list(fixes.get(n, {}).values()), drifter.fixes))
        fixes.setdefault(name, {}).update({round(fix.time): fix for fix in drifter.fixes})
    return tuple(
        Drifter(name, tuple(own[time] for time in sorted(own))) for name, own in fixes.items()
    )


def _apart(known: Sequence[Fix], new: Sequence[Fix]) -> bool:
    """Whether most new fixes lie far from the known track, where that has fixes about them."""
    if min(len(known), len(new)) < 3:
        return False
    time, lat, lon = np.array(sorted((fix.time, fix.lat, fix.lon) for fix in known)).T
    within = [fix for fix in new if time[0] <= fix.time <= time[-1]]
    during = [f for f in within[:: len(within) // 100 + 1] if abs(time - f.time).min() < HOUR]
    if len(during) < 3:
        return False
    when, north, east = np.array([(fix.time, fix.lat, fix.lon) for fix in during]).T
    there = np.interp(when, time, wrap(lon, lon[0])), np.interp(when, time, lat)
    return bool(np.median(course(*there, east, north)[2]) > _SAME_DRIFTER)


def restarted(like: Release, drifter: Drifter, by: float | None = None) -> Release:
    """A release of the same kind at the latest fix, or over its outline; none later than `by`."""
    fixes = [fix for fix in drifter.fixes if by is None or fix.time <= by]
    if not fixes:
        raise HfrError(f"{drifter.name} has no fix by the as-of time. Choose a later time.")
    return replace(
        like.seen_again(fixes[-1].time),
        name=drifter.name, lat=fixes[-1].lat, lon=fixes[-1].lon, time=fixes[-1].time,
        radius=0.0, outline=fixes[-1].outline, until=None, backward=False, moving=False,
        passing=(),
    )  # fmt: skip
