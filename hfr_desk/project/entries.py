"""Releases, places, drifters and candidate sites as saved files hold them.

The keys are the file format's own, and carry their unit. They never change with the classes.
"""

from dataclasses import replace

import numpy as np
import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.releases import LIMITS, Place, Release
from hfr_desk.core.times import iso, parse_time
from hfr_desk.mapping.planning import Candidate
from hfr_desk.project.response_entries import response_entry, with_response
from hfr_desk.project.values import Entry, listed, number, optional_time, text, truth

_MEASURES = {
    "radius": "radius_km",
    "downwind": "downwind_percent",
    "crosswind": "crosswind_percent",
    "depth": "depth_m",
}


def release_entry(release: Release) -> Entry:
    """What is as a plain point release would have it is left out."""
    entry = _position_entry(release) | {
        "time": iso(release.time),
        "outline": release.outline,
        "until": release.until and iso(release.until),
        "backward": release.backward,
        "drifts_as": release.kind,
        "moving": release.moving,
        "passing_s": list(release.passing),
        **response_entry(release),
    }
    return {name: value for name, value in entry.items() if value or name in ("lat", "lon")} | {
        "name": release.name,
        **{
            key: LIMITS[name].shown(value)
            for name, key in _MEASURES.items()
            if (value := getattr(release, name)) != getattr(Release, name)
        },
    }


def read_release(entry: Entry) -> Release:
    release = Release(
        *_named_position(entry),
        parse_time(entry["time"]),
        outline=_outline(entry),
        until=optional_time(entry.get("until")),
        backward=truth(entry.get("backward", False)),
        kind=text(entry.get("drifts_as", "water")),
        moving=truth(entry.get("moving", False)),
        passing=tuple(number(time, 1e11) for time in listed(entry, "passing_s")),
    )
    floater_of(release)
    return replace(
        with_response(release, entry),
        **{
            name: LIMITS[name].accept(entry[key]) for name, key in _MEASURES.items() if key in entry
        },
    )


def place_entry(place: Place) -> Entry:
    radius = LIMITS["radius"].shown(place.radius)
    return _position_entry(place) | {"radius_km": radius, "outline": place.outline}


def read_place(entry: Entry) -> Place:
    radius = LIMITS["radius"].accept(entry["radius_km"])
    return Place(*_named_position(entry), radius, _outline(entry))


def drifter_entry(drifter: Drifter) -> Entry:
    """A fix is a line of text, which keeps a long track short. Any outline follows as WKT."""
    fixes = [f"{iso(fix.time)} {fix.lat} {fix.lon} {fix.outline}".strip() for fix in drifter.fixes]
    return {"name": drifter.name, "fixes": fixes}


def read_drifter(entry: Entry) -> Drifter:
    fixes = {fix.time: fix for fix in map(_fix, listed(entry, "fixes"))}
    if not fixes:
        raise FormatError("A drifter has no fixes.")
    return Drifter(text(entry["name"]), tuple(fixes[time] for time in sorted(fixes)))


def _fix(line: object) -> Fix:
    time, lat, lon, *shape = text(line).split(maxsplit=3)
    outline = _outline({"outline": "".join(shape)})
    return Fix(parse_time(time), number(float(lat), 90), number(float(lon), 540), outline)


def candidate_entry(site: Candidate) -> Entry:
    return _position_entry(site) | {"range_km": site.reach / 1e3}


def read_candidate(entry: Entry) -> Candidate:
    return Candidate(*_named_position(entry), 1e3 * max(number(entry["range_km"], 500), 1))


def _position_entry(thing: Release | Place | Candidate) -> Entry:
    return {"name": thing.name, "lat": thing.lat, "lon": thing.lon}


def _named_position(entry: Entry) -> tuple[str, float, float]:
    return text(entry["name"]), number(entry["lat"], 90), number(entry["lon"], 540)


def _outline(entry: Entry) -> str:
    if wkt := text(entry.get("outline", "")):
        try:
            with np.errstate(invalid="ignore"):
                points = shapely.get_coordinates(shapely.from_wkt(wkt))
        except ShapelyError:
            points = np.empty((0, 2))
        if not len(points) or not (np.abs(points) <= (540, 90)).all():
            raise FormatError(f"{wkt!r:.40} is not an outline in WKT.")
    return wkt
