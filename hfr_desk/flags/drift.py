"""The flags of a drift, and the requests that they make."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.floaters import floaters
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.core.releases import LIMITS, Place, Release, drawn, parse_off_time
from hfr_desk.core.times import parse_time_near
from hfr_desk.deployment.drifts import DriftRequest
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.flags.values import corners
from hfr_desk.formats import imports
from hfr_desk.project.project import Project

_WHERE = "--lat and --lon, --at, --line, --area, --outline or --from-fix"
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
    Flag("outline", "a slick, as shapefile, GeoJSON, KML or GPX", Path, "FILE", True),
    Flag("from-fix", "start from each drifter's latest fix"),
    Flag("name", "default: Release 1", str),
    Flag("time", "such as 04:20 or '04:20 local'; default: the as-of time", str, "T"),
    Flag("until", "when a continuous source is turned off", str, "T"),
    Flag("backward", "trace where it came from"),
    Flag("object", "default: water", str.lower, "KIND", choices=floaters),
    *(
        Flag(about.flag, f"{about.help}, in {about.unit}", about.accept, "N")
        for about in LIMITS.values()
    ),
)
TRUTH = (
    Flag("place", "a sensitive place", _place, "NAME=POSITION", True),
    Flag("places", "sensitive places, as CSV, shapefile, GeoJSON, KML or GPX", Path, "FILE", True),
    Flag("drifters", "tracks or sightings to score against, as CSV or GPX", Path, "FILE", True),
)
GROUPS = {
    "the releases; a project's own if none is given": RELEASE,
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
    places += [place for path in given.get("places", ()) for place in imports.read_places(path)]
    drifters, remarks = project.drifters, list[str]()
    for path in given.get("drifters", ()):
        found, more = imports.read_drifters(path, snapshot.settings.tables)
        drifters, remarks = imports.merged(drifters, found), [*remarks, *more]
    releases = _new_releases(given, drifters, snapshot) or project.releases
    if not releases:
        raise HfrError(f"The release needs a position. Give {_WHERE}.")
    requests = (DriftRequest(_changed(each, given, snapshot), tuple(places)) for each in releases)
    sources = (path for name in ("places", "drifters", "outline") for path in given.get(name, ()))
    return Asked(tuple(requests), drifters, tuple(sources), tuple(remarks))


def _new_releases(given: Given, drifters: Sequence[Drifter], snapshot: Snapshot) -> list[Release]:
    """One for each position, line and area, one for all the outlines, and one for each drifter."""
    lats, lons = given.get("lat", ()), given.get("lon", ())
    if len(lats) != len(lons):
        raise HfrError("The release needs a position. Give both --lat and --lon, equally often.")
    plain = Release("", 0.0, 0.0, snapshot.now)
    points = [*zip(lats, lons, strict=True), *given.get("at", ())]
    shapes = [drawn(each, closed=False) for each in given.get("line", ())]
    shapes += [drawn(each, closed=True) for each in given.get("area", ())]
    if paths := given.get("outline"):
        shapes.append(shapely.union_all([imports.read_outline(path) for path in paths]))
    placed = [replace(plain, lat=lat, lon=lon) for lat, lon in points]
    placed += [plain.over(shape) for shape in shapes]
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
    if "time" in given:
        changes["time"] = parse_time_near(given["time"], snapshot.now, zone)
    if "until" in given:
        changes["until"] = parse_off_time(given["until"], changes.get("time", release.time), zone)
    return replace(release, **changes)
