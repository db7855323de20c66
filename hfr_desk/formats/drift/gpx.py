"""Drifts as GPX 1.1 for a boat's plotter, which has little memory and shows short names."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import iso, stamp, to_datetime
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.shapes import (
    Position,
    best_positions,
    footprint,
    on_world,
    thinned,
    widest_area,
)
from hfr_desk.formats.writing.account import account, arrival_text, cautions, release_text, title
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.xml_writing import add, add_texts, xml_bytes

_CORNERS = 100
"""Of an outline. Older plotters hold 250 points in a track."""
_SHORE_MARKS = 10


def write_gpx(drifts: Sequence[Drift], path: Path) -> None:
    creator = drifts[0].notes.get("software", "HFR Desk")
    root = Element("gpx", version="1.1", creator=creator, xmlns="http://www.topografix.com/GPX/1/1")
    add_texts(add(root, "metadata"), name=title(drifts), desc=account(drifts))
    # The schema wants all waypoints, then all routes, then all tracks.
    for part in (_waypoints, _route, _track, _outlines):
        for number, drift in enumerate(drifts, 1):
            part(root, drift, f"{'SIM' * ('simulated' in drift.notes)}{number}")
    with replacing(path) as scratch:
        scratch.write_bytes(xml_bytes(root))


def _waypoints(root: Element, drift: Drift, mark: str) -> None:
    release, warnings = drift.release, cautions(drift.notes)

    def waypoint(lon: float, lat: float, name: str, about: str, sym: str, time: str = "") -> None:
        # Some plotters show the comment, and others the description.
        about = f"{about} {warnings}".strip()
        point = _point(root, "wpt", lon, lat)
        add_texts(point, time=time, name=name, cmt=about, desc=about, sym=sym)

    if warnings:  # Nothing but a name is sure to show on the chart.
        waypoint(release.lon, release.lat, f"{mark}-WARNING", "", "Skull and Crossbones")
    about = f"{release_text(release)}."
    waypoint(release.lon, release.lat, release.name or mark, about, "Flag, Red", iso(release.time))
    for each in best_positions(drift, hourly=True)[1:]:
        about = f"{release.name}: {each.status.text} at {stamp(each.time)}."
        waypoint(each.lon, each.lat, _name(mark, each), about, "Waypoint", iso(each.time))
    likeliest = sorted(drift.shore, key=lambda threat: -threat.arrival.chance)[:_SHORE_MARKS]
    for rank, threat in enumerate(likeliest, 1):
        middle = threat.line.interpolate(0.5, normalized=True)
        about = f"Shore. {arrival_text(threat.arrival)}."
        waypoint(middle.x, middle.y, f"{mark}-SHORE{rank}", about, "Danger Area")
    for threatened in drift.places:
        place, about = threatened.place, f"{release.name}: {arrival_text(threatened.arrival)}."
        waypoint(place.lon, place.lat, f"{mark}-{place.name}", about, "Flag, Blue")


def _route(root: Element, drift: Drift, mark: str) -> None:
    route = _described(add(root, "rte"), drift, drift.release.name)
    for each in _in_order(drift, hourly=True):
        point = _point(route, "rtept", each.lon, each.lat)
        add_texts(point, time=iso(each.time), name=_name(mark, each))


def _track(root: Element, drift: Drift, mark: str) -> None:
    track = _described(add(root, "trk"), drift, drift.release.name)
    positions = [each._replace(lon=wrap(each.lon)) for each in _in_order(drift, hourly=False)]
    segments = [positions[:1]]
    for before, after in pairwise(positions):
        start, end = before.lon, after.lon
        if abs(end - start) > 180:
            edge = math.copysign(180, start)
            share = (edge - start) / wrap(end - start)
            time, _, lat = (a + share * (b - a) for a, b in zip(before[:3], after[:3], strict=True))
            segments[-1].append(Position(time, edge, lat, before.status))
            segments.append([Position(time, -edge, lat, before.status)])
        segments[-1].append(after)
    for points in segments:
        segment = add(track, "trkseg")
        for each in points:
            add(_point(segment, "trkpt", each.lon, each.lat), "time", iso(each.time))


def _in_order(drift: Drift, hourly: bool) -> list[Position]:
    """By time even for a backward run, as plotters expect; and at least two, to make a line."""
    positions = sorted(best_positions(drift, hourly))
    return positions * 2 if len(positions) == 1 else positions


def _outlines(root: Element, drift: Drift, mark: str) -> None:
    """GPX has no areas, so their edges go as tracks."""
    shapes = {f"{mark}-RELEASE": footprint(drift.release, _CORNERS)}
    area = widest_area(drift, float(drift.particles.times[-1]))
    if area and area.shape:
        name = f"{mark}-{area.probability:.0%} AREA {to_datetime(area.time):%d%H%M}Z"
        shapes[name] = on_world(thinned(area.shape, _CORNERS))
    for name, shape in shapes.items():
        if shape:
            track = _described(add(root, "trk"), drift, name)
            for part in shapely.get_parts(shape):
                edge = part.exterior if part.geom_type == "Polygon" else part
                segment = add(track, "trkseg")
                for lon, lat in shapely.get_coordinates(edge):
                    _point(segment, "trkpt", lon, lat)


def _described(element: Element, drift: Drift, name: str) -> Element:
    warnings = cautions(drift.notes)
    about = f"{warnings} {release_text(drift.release)}. {drift.summary}".strip()
    return add_texts(element, name=name, cmt=warnings, desc=about)


def _name(mark: str, position: Position) -> str:
    """The release's number and the day, hour and minute, such as 1-041800Z."""
    return f"{mark}-{to_datetime(position.time):%d%H%M}Z"


def _point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    # The schema allows -180 but not 180, and an outline cut there must stay on its own side.
    lon = min(lon if abs(lon) <= 180 else wrap(lon), 179.999999)
    return add(parent, tag, lat=f"{lat:.6f}", lon=f"{lon:.6f}")
