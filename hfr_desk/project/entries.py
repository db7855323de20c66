"""The entries of a project file, checked as they are read."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from hfr_desk.core.errors import FormatError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.options import options_of
from hfr_desk.core.releases import LIMITS, Place, Release
from hfr_desk.core.times import MINUTE, iso, parse_time
from hfr_desk.deployment.settings import GROUPS, Corrections, ExcludedSpan, Ring, Settings
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.mapping.planning import Candidate

Entry = dict[str, Any]
_MEASURES = {
    "radius": "radius_km",
    "downwind": "downwind_percent",
    "crosswind": "crosswind_percent",
    "depth": "depth_m",
}


def settings_entries(settings: Settings, here: Path) -> Entry:
    corrections, wind = settings.corrections, settings.wind
    return {
        "settings": _options((getattr(settings, name) for name in GROUPS), here),
        "excluded_sites": corrections.excluded_sites,
        "excluded_spans": [
            {"site": span.site, "start": iso(span.start), "end": iso(span.end)}
            for span in corrections.excluded_spans
        ],
        "excluded_areas": corrections.excluded_areas,
        "bearing_corrections_deg": dict(corrections.bearings),
        "time_shifts_min": {site: shift / MINUTE for site, shift in corrections.time_shifts},
        "coastline": path_entry(corrections.coastline, here),
        "domain": corrections.domain,
        "wind": {
            "typed": wind.typed,
            "typed_near": iso(wind.day) if wind.day else None,
            "file": path_entry(wind.path, here),
            "read_as": _options([wind.answers], here),
        },
    }


def read_settings(document: Entry, here: Path) -> Settings:
    corrections = Corrections(
        tuple(map(_text, listed(document, "excluded_sites"))),
        tuple(
            ExcludedSpan(_text(each["site"]), parse_time(each["start"]), parse_time(each["end"]))
            for each in listed(document, "excluded_spans")
        ),
        tuple(map(_ring, listed(document, "excluded_areas"))),
        tuple((s, _number(x, 180)) for s, x in document.get("bearing_corrections_deg", {}).items()),
        tuple(
            (s, _number(x, 1440) * MINUTE) for s, x in document.get("time_shifts_min", {}).items()
        ),
        read_path(document.get("coastline"), here),
        _ring(document["domain"]) if document.get("domain") else (),
    )
    wind = document.get("wind", {})
    source = WindSource(
        _text(wind.get("typed", "")),
        read_path(wind.get("file"), here),
        Settings().with_options(wind.get("read_as", {})).tables,
        parse_time(wind["typed_near"]) if wind.get("typed_near") else 0.0,
    )
    given = {
        flag: read_path(value, here) if isinstance(value, dict) else value
        for flag, value in document.get("settings", {}).items()
    }
    return Settings(corrections=corrections, wind=source).with_options(given)


def release_entry(release: Release) -> Entry:
    """What is as a plain point release would have it is left out."""
    entry = _position_entry(release) | {
        "time": iso(release.time),
        "outline": release.outline,
        "until": release.until and iso(release.until),
        "backward": release.backward,
        "drifts_as": release.kind,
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
    if not isinstance(backward := entry.get("backward", False), bool):
        raise FormatError(f"{backward!r:.40} is neither true nor false.")
    release = Release(
        *_named_position(entry),
        parse_time(entry["time"]),
        outline=_outline(entry),
        until=parse_time(entry["until"]) if entry.get("until") else None,
        backward=backward,
        kind=_text(entry.get("drifts_as", "water")),
    )
    floater_of(release)
    return replace(
        release,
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
    """A fix is a line of text, which keeps a long track short."""
    fixes = [f"{iso(fix.time)} {fix.lat} {fix.lon}" for fix in drifter.fixes]
    return {"name": drifter.name, "fixes": fixes}


def read_drifter(entry: Entry) -> Drifter:
    fixes = {
        parse_time(time): (_number(float(lat), 90), _number(float(lon), 540))
        for time, lat, lon in (_text(line).split() for line in listed(entry, "fixes"))
    }
    if not fixes:
        raise FormatError("A drifter has no fixes.")
    return Drifter(_text(entry["name"]), tuple(Fix(time, *fixes[time]) for time in sorted(fixes)))


def candidate_entry(site: Candidate) -> Entry:
    return _position_entry(site) | {"range_km": site.reach / 1e3}


def read_candidate(entry: Entry) -> Candidate:
    return Candidate(*_named_position(entry), 1e3 * max(_number(entry["range_km"], 500), 1))


def path_entry(path: Path | str, here: Path) -> Entry | None:
    """A path both ways, so that it is found whether the project moves with it or without."""
    if not path:
        return None
    place = {"absolute": Path(path).absolute().as_posix()}
    try:
        return {"relative": Path(os.path.relpath(path, here)).as_posix()} | place
    except ValueError:  # Another drive.
        return place


def read_path(entry: Entry | None, here: Path) -> str:
    if entry is None:
        return ""
    absolute = _text(entry["absolute"])
    guesses = [here / PurePosixPath(entry["relative"])] if "relative" in entry else []
    guesses += [Path(absolute), here / PureWindowsPath(absolute).name]
    return str(next((guess.resolve() for guess in guesses if guess.exists()), Path(absolute)))


def listed(document: Entry, name: str) -> list[Any]:
    if not isinstance(value := document.get(name, []), list):
        raise FormatError(f"'{name}' is not a list.")
    return value


def _options(groups: Iterable[Any], here: Path) -> Entry:
    return {
        about.flag: path_entry(value, here) if about.file else about.shown(value)
        for group in groups
        for name, about, default in options_of(group)
        if (value := getattr(group, name)) != default
    }


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise FormatError(f"{value!r:.40} is not text.")
    return value


def _number(value: object, largest: float) -> float:
    if not isinstance(value, int | float) or not abs(value) <= largest:
        raise FormatError(f"{value!r:.40} is not a number within ±{largest:g}.")
    return float(value)


def _position_entry(thing: Release | Place | Candidate) -> Entry:
    return {"name": thing.name, "lat": thing.lat, "lon": thing.lon}


def _named_position(entry: Entry) -> tuple[str, float, float]:
    return _text(entry["name"]), _number(entry["lat"], 90), _number(entry["lon"], 540)


def _ring(corners: list[Any]) -> Ring:
    if len(corners) < 3:
        raise FormatError("An outline has under three corners.")
    return tuple((_number(lon, 540), _number(lat, 90)) for lon, lat in corners)


def _outline(entry: Entry) -> str:
    if text := _text(entry.get("outline", "")):
        try:
            with np.errstate(invalid="ignore"):
                points = shapely.get_coordinates(shapely.from_wkt(text))
        except ShapelyError:
            points = np.empty((0, 2))
        if not len(points) or not (np.abs(points) <= (540, 90)).all():
            raise FormatError(f"{text!r:.40} is not an outline in WKT.")
    return text
