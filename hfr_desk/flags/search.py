"""The flags that plan a search, and that report a finished one."""

import re
from dataclasses import replace

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import Release, parse_off_time
from hfr_desk.core.search import (
    Search,
    SearchUnit,
    finished_search,
    parse_detection,
    parse_search_time,
    parse_speed,
    parse_sweep_width,
    parse_time_on_scene,
)
from hfr_desk.flags.flag import Flag, Given
from hfr_desk.flags.values import corners

_SEARCHED = re.compile(r"(.+?)\s+from\s+(.+?)\s+to\s+(.+?)\s+pod\s*(.+)", re.IGNORECASE)
_FORM = "'LAT,LON,LAT,LON,... from 14:00 to 16:00 pod 60%'"
_UNIT = {"search-speed": "speed", "sweep-width": "sweep_width", "on-scene": "duration"}
FLAGS = (
    Flag("search-speed", "plan a search for a unit of this speed, in knots", parse_speed, "KN"),
    Flag("sweep-width", "the unit's, such as '0.5 NM' or '900 m'", parse_sweep_width, "WIDTH"),
    Flag("on-scene", "how long the unit can search, in hours", parse_time_on_scene, "H"),
    Flag("search-start", "when the unit arrives; default: the as-of time", str, "T"),
    Flag(
        "searched",
        f"an area where nothing was found, with the probability of detection: {_FORM}",
        str,
        "SEARCH",
        adds_up=True,
    ),
)


def applied(release: Release, given: Given, now: float, zone: str) -> Release:
    if not (named := [flag.name for flag in FLAGS if flag.name in given]):
        return release
    if not release.searchable:
        why = "is traced backward" if release.backward else "is oil"
        raise HfrError(
            f"--{named[0]} is for an object that drifts forward, and '{release.name}' {why}. "
            f"Leave --{named[0]} out."
        )
    finished = (_finished(text, now, zone) for text in given.get("searched", ()))
    release = replace(release, searched=tuple(dict.fromkeys([*release.searched, *finished])))
    if named == ["searched"]:
        return release
    changes = {member: given[flag] for flag, member in _UNIT.items() if flag in given}
    if "search-start" in given:
        changes["start"] = parse_search_time(given["search-start"], now, zone)
    if release.search_unit:
        return replace(release, search_unit=replace(release.search_unit, **changes))
    if missing := [f"--{flag}" for flag in _UNIT if flag not in given]:
        raise HfrError(f"A search plan needs {' and '.join(missing)} too.")
    return replace(release, search_unit=SearchUnit(**changes))


def _finished(text: str, now: float, zone: str) -> Search:
    if not (found := _SEARCHED.fullmatch(text.strip())):
        raise HfrError(f"--searched cannot be '{text}'. Write it like {_FORM}.")
    start = parse_search_time(found[2], now, zone)
    end = parse_off_time(found[3], start, zone)
    return finished_search(corners(found[1]), start, end, parse_detection(found[4]))
