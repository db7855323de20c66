"""hfr-desk drift."""

import json
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from hfr_desk.cli import reports
from hfr_desk.cli.terminal import needing_qt, progress, told, warn
from hfr_desk.cli.values import corners
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.floaters import floaters
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.core.releases import LIMITS, Place, Release, drawn, parse_off_time
from hfr_desk.core.times import parse_time_near
from hfr_desk.deployment import export
from hfr_desk.deployment.drifts import forecast_drift, score
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats import imports
from hfr_desk.project.project import Project

_WHERE = "--lat and --lon, --at, --line, --area, --outline or --from-fix"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the release; a project's releases if none is given"
    ).add_argument
    add("--lat", type=parse_latitude, help="south is negative")
    add("--lon", type=parse_longitude, help="west is negative")
    add("--at", type=parse_position, metavar="POSITION", help="such as '42 07.5 N 3 30.0 E'")
    add("--line", type=partial(corners, least=2), metavar="LAT,LON,...", help="along these points")
    add("--area", type=corners, metavar="LAT,LON,...", help="inside these corners")
    add("--outline", type=Path, metavar="FILE", help="a slick, as shapefile, GeoJSON, KML or GPX")
    add("--from-fix", action="store_true", help="start from each drifter's latest fix")
    add("--name", help="default: Release 1")
    add("--time", metavar="T", help="such as 04:20 or '04:20 local'; default: the as-of time")
    add("--until", metavar="T", help="when a continuous source is turned off")
    add("--backward", action="store_true", default=None, help="trace where it came from")
    add("--object", dest="kind", choices=floaters(), type=str.lower, help="default: water")
    for name, about in LIMITS.items():
        words = f"{about.help}, in {about.unit}".replace("%", "%%")
        add(f"--{about.flag}", dest=name, type=about.accept, metavar="N", help=words)
    add = parser.add_argument_group("threat and ground truth").add_argument
    for flag, kind, shape, text in (
        ("place", _place, "NAME=POSITION", "a sensitive place"),
        ("places", Path, "FILE", "sensitive places, as CSV, shapefile, GeoJSON, KML or GPX"),
        ("drifters", Path, "FILE", "tracks or sightings to score against, as CSV or GPX"),
    ):
        add(f"--{flag}", type=kind, metavar=shape, help=text, action="append", default=[])
    add = parser.add_argument_group("output").add_argument
    endings = ", ".join(export.DRIFT_FORMATS)
    add("--out", type=Path, action="append", required=True, metavar="FILE", help=endings)
    add("--hourly-files", action="store_true", help="in a .zip, add shapefiles for each hour")
    add("--json", action="store_true", help="print JSON")


def run(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    sources = [*arguments.places, *arguments.drifters, *filter(None, [arguments.outline])]
    for path in arguments.out:
        export.check_target(path, export.DRIFT_FORMATS, snapshot, also=sources)
    places = [*project.places, *arguments.place]
    places += [place for path in arguments.places for place in imports.read_places(path)]
    drifters, remarks = project.drifters, list[str]()
    for path in arguments.drifters:
        found, more = imports.read_drifters(path, snapshot.settings.tables)
        drifters, remarks = imports.merged(drifters, found), [*remarks, *more]
    releases = _releases(arguments, project.releases, drifters, snapshot)
    drifts = [forecast_drift(snapshot, release, places, progress) for release in releases]
    for path in arguments.out:
        export.save_drifts(drifts, path, snapshot, arguments.hourly_files, _drawer(path))
    for remark in remarks:
        warn(remark)
    lines, results = [], []
    for drift in drifts:
        cards = [score(drift, drifter) for drifter in drifters]
        results.append(reports.drift_as_json(drift, cards))
        lines += [f"{drift.release.name}, {drift.notes['release']}", drift.summary]
        lines += told(drift.notes) + reports.threat_and_truth(
            drift, cards, snapshot.settings.display
        )
    if arguments.json:
        return [json.dumps(results, indent=1)]
    return [*lines, *(f"Wrote {path}." for path in arguments.out)]


def _releases(
    arguments: Namespace, saved: Sequence[Release], drifters: Sequence[Drifter], snapshot: Snapshot
) -> list[Release]:
    """Flags that say how it drifts apply to a project's releases too."""
    plain = Release(arguments.name or "Release 1", 0.0, 0.0, snapshot.now)
    point = arguments.lat, arguments.lon
    if point.count(None) == 1:
        raise HfrError("The release needs a position. Give both --lat and --lon.")
    ways = [
        [replace(plain, lat=position[0], lon=position[1])]
        for position in (None if None in point else point, arguments.at)
        if position
    ]
    ways += [[plain.over(shape)] for shape in _shapes(arguments)]
    if arguments.from_fix:
        if not drifters:
            raise HfrError("--from-fix needs a drifter. Give its file with --drifters.")
        ways.append([imports.restarted(plain, each, snapshot.as_of) for each in drifters])
    if len(ways) > 1 or not (ways or saved):
        raise HfrError(f"The release needs one position. Give {_WHERE}.")
    given: dict[str, Any] = {
        name: value
        for name in ("backward", "kind", *LIMITS)
        if (value := getattr(arguments, name)) is not None
    }
    zone = snapshot.settings.display.zone
    if arguments.time:
        given["time"] = parse_time_near(arguments.time, snapshot.now, zone)
    releases = [replace(release, **given) for release in (ways[0] if ways else saved)]
    if arguments.until:
        return [replace(r, until=parse_off_time(arguments.until, r.time, zone)) for r in releases]
    return releases


def _shapes(arguments: Namespace) -> list[shapely.Geometry]:
    shapes = [imports.read_outline(arguments.outline)] if arguments.outline else []
    for points, closed in ((arguments.line, False), (arguments.area, True)):
        shapes += [drawn(points, closed)] if points else []
    return shapes


def _place(text: str) -> Place:
    if not (named := re.fullmatch("(.+)=([^=]+)", text)):
        raise HfrError(f"'{text}' names no place. Write it like --place 'Intake=42.25,3.18'.")
    return Place(named[1], *parse_position(named[2]))


def _drawer(path: Path) -> export.Draw | None:
    if path.suffix.lower() not in export.DRAWN:
        return None
    with needing_qt():
        from hfr_desk.gui.briefing import draw
        from hfr_desk.gui.headless import ensure_application
    ensure_application()
    return draw
