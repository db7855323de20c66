"""The flags of a drift, and the requests that they make."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hfr_desk.core import voyages
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.floaters import COMMON, floaters, parse_kind
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.core.releases import LIMITS, Place, Release, drawn, parse_off_time
from hfr_desk.core.times import parse_time_near
from hfr_desk.deployment.drifts import DriftRequest
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import oil, search
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.flags.values import corners
from hfr_desk.formats import imports
from hfr_desk.project.project import Project

_WHERE = "--lat and --lon, --at, --line, --area, --outline, --ship-track or --from-fix"
_COMMON = ", ".join(code for code, each in floaters().items() if each.family == COMMON)
_POINTS = "LAT,LON,..."


def _place(text: str) -> Place:
    if not (named := re.fullmatch("(.+)=([^=]+)", text)):
        raise HfrError(f"'{text}' names no place. Write it like --place 'Intake=42.25,3.18'.")
    return Place(named[1], *parse_position(named[2]))


RELEASE = (
    Flag("lat", "south is negative", parse_latitude, adds_up=True),
    Flag("lon", "west is negative", parse_longitude, adds_up=True),
    Flag("at", "such as '42 07.5 N 3 30.0 E'", parse_position, "POSITION", True, 1),
    Flag("line", "along these points", partial(corners, least=2), _POINTS, True, 2),
    Flag("area", "inside these corners", corners, _POINTS, True, 2),
    Flag("outline", "a slick, as a GIS file or a table of corners", Path, "FILE", True),
    Flag("moving", "the source travels along the line, from --time to --until"),
    Flag("ship-track", "a source that follows these timed positions", Path, "FILE", True),
    Flag("from-fix", "start from each drifter's latest fix"),
    Flag("name", "default: Release 1", str),
    Flag("time", "such as 04:20 or '04:20 local'; default: the as-of time", str, "T"),
    Flag("until", "when a continuous source is turned off", str, "T"),
    Flag("backward", "trace where it came from"),
    Flag("object", f"{_COMMON}, or a code of --list-objects; default: water", parse_kind, "KIND"),
    *(
        Flag(about.flag, f"{about.help}, in {about.unit}", about.accept, "N")
        for about in LIMITS.values()
    ),
)
TRUTH = (
    Flag("place", "a sensitive place", _place, "NAME=POSITION", True),
    Flag("places", "sensitive places, as a table or a GIS file", Path, "FILE", True),
    Flag("drifters", "tracks to score against: a table, GPX, NMEA or NetCDF", Path, "FILE", True),
)
GROUPS = {
    "the releases; a project's own if none is given": RELEASE,
    "oil": oil.FLAGS,
    "search and rescue": search.FLAGS,
    "threat and ground truth": TRUTH,
}


@dataclass(frozen=True)
class Asked:
    """What the flags of one drift command come to."""

    requests: tuple[DriftRequest, ...]
    drifters: tuple[Drifter, ...]
    """To score the forecasts against."""
    sources: tuple[Path, ...]
    """The files that were read, which no export may replace."""
    remarks: tuple[str, ...]
    """On how those files were read."""


def asked(given: Given, project: Project, snapshot: Snapshot) -> Asked:
    places = [*project.places, *given.get("place", ())]
    how = snapshot.settings.tables, snapshot.centre
    drifters, remarks = project.drifters, list[str]()
    for path in given.get("places", ()):
        places += imports.read_places(path, *how, remarks)
    for path in given.get("drifters", ()):
        found, more = imports.read_drifters(path, *how)
        drifters, remarks = imports.merged(drifters, found), [*remarks, *more]
    releases = _new_releases(given, drifters, snapshot, remarks) or project.releases
    if not releases:
        raise HfrError(f"The release needs a position. Give {_WHERE}.")
    requests = (DriftRequest(_changed(each, given, snapshot), tuple(places)) for each in releases)
    files = ("places", "drifters", "outline", "ship-track")
    sources = (path for name in files for path in given.get(name, ()))
    return Asked(tuple(requests), drifters, (*sources, *oil.sources(given)), tuple(remarks))


def _new_releases(
    given: Given, drifters: Sequence[Drifter], snapshot: Snapshot, remarks: list[str]
) -> list[Release]:
    """One for each position, line, area, ship and drifter, and one for all the outlines.

    What there is to say of the files is added to `remarks`.
    """
    how = snapshot.settings.tables, snapshot.centre
    lats, lons = given.get("lat", ()), given.get("lon", ())
    if len(lats) != len(lons):
        raise HfrError("The release needs a position. Give both --lat and --lon, equally often.")
    plain = Release("", 0.0, 0.0, snapshot.now)
    points = [*zip(lats, lons, strict=True), *given.get("at", ())]
    shapes = [drawn(each, closed=False) for each in given.get("line", ())]
    shapes += [drawn(each, closed=True) for each in given.get("area", ())]
    if paths := given.get("outline"):
        slick, said = imports.read_slick(paths, *how)
        shapes.append(slick)
        remarks += said
    placed = [replace(plain, lat=lat, lon=lon) for lat, lon in points]
    placed += [plain.over(shape) for shape in shapes]
    for path in given.get("ship-track", ()):
        ship, said = imports.read_ship(path, *how)
        placed.append(voyages.following(plain, ship))
        remarks += said
    name = given.get("name")
    releases = [
        replace(release, name=name if name and len(placed) == 1 else f"{name or 'Release'} {count}")
        for count, release in enumerate(placed, 1)
    ]
    if given.get("from-fix"):
        if not drifters:
            raise HfrError("--from-fix needs a drifter. Give its file with --drifters.")
        releases += [imports.restarted(plain, each, snapshot.as_of) for each in drifters]
    return releases


def _changed(release: Release, given: Given, snapshot: Snapshot) -> Release:
    """Flags that say when and how it drifts apply to a project's releases too."""
    members = {"backward": "backward", "object": "kind"}
    members |= {about.flag: name for name, about in LIMITS.items()}
    changes: dict[str, Any] = {name: given[flag] for flag, name in members.items() if flag in given}
    zone = snapshot.settings.display.zone
    if given.get("moving"):
        release = voyages.under_way(release)
    if "time" in given:
        changes["time"] = parse_time_near(given["time"], snapshot.now, zone)
    if "until" in given:
        changes["until"] = parse_off_time(given["until"], changes.get("time", release.time), zone)
    release = oil.applied(replace(release, **changes), given)
    return search.applied(release, given, snapshot.now, zone)
