"""Drifts as GPX 1.1 for a boat's plotter, which has little memory and shows short names."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely

from hfr_desk.core.cautions import Trust
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.search_text import plan_in_words
from hfr_desk.core.times import iso, stamp, to_datetime
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.shapes import (
    Position,
    best_at,
    best_positions,
    drifter_line,
    footprint,
    on_world,
    patches,
    shown_time,
    superseded_areas,
    thinned,
    widest_area,
)
from hfr_desk.formats.drift.wording import account, arrival_text, release_text, shore_name, title
from hfr_desk.formats.writing.account import verdict_text
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.xml_writing import add, add_texts, xml_bytes

_CORNERS = 100
"""Of an outline. Older plotters hold 250 points in a track."""
_SHORE_MARKS = 10
_TRACK_POINTS = 250
_ALARMS = {Trust.CAUTION: "WARNING", Trust.UNRELIABLE: "UNRELIABLE"}


def write_gpx(drifts: Sequence[Drift], path: Path, bulletin: Bulletin) -> None:
    creator = drifts[0].notes.get("software", "HFR Desk")
    root = Element("gpx", version="1.1", creator=creator, xmlns="http://www.topografix.com/GPX/1/1")
    add_texts(add(root, "metadata"), name=title(drifts, bulletin), desc=account(drifts, bulletin))
    marked = [(d, f"{'SIM' * d.provenance.simulated}{n}") for n, d in enumerate(drifts, 1)]
    # The schema wants all waypoints, then all routes, then all tracks.
    for drift, mark in marked:
        _waypoints(root, drift, mark, bulletin.valid_at)
    for drifter in bulletin.drifters:
        last = drifter.fixes[-1]
        about = f"Last seen here at {stamp(last.time)}."
        point = _point(root, "wpt", last.lon, last.lat)
        add_texts(point, time=iso(last.time), name=drifter.name, desc=about, sym="Flag, Green")
    for drift, mark in marked:
        _routes(root, drift, mark)
    for drift, _ in marked:
        for number, patch in enumerate(patches(drift), 1):
            _track(root, patch, drift.release.name + f", patch {number}" * (number > 1))
    for drift, mark in marked:
        for name, shape in _outlines(drift, mark, bulletin.valid_at).items():
            if shape:
                _edges(_described(add(root, "trk"), drift, name), shape)
    for name, about, shape in _bulletin_shapes(drifts, bulletin):
        _edges(add_texts(add(root, "trk"), name=name, desc=about), shape)
    with replacing(path) as scratch:
        scratch.write_bytes(xml_bytes(root))


def _waypoints(root: Element, drift: Drift, mark: str, valid_at: float | None) -> None:
    release, verdict = drift.release, verdict_text(drift)

    def waypoint(lon: float, lat: float, name: str, about: str, sym: str, time: str = "") -> None:
        # Some plotters show the comment, and others the description.
        about = f"{about} {verdict}".strip()
        point = _point(root, "wpt", lon, lat)
        add_texts(point, time=time, name=name, cmt=about, desc=about, sym=sym)

    if alarm := _ALARMS.get(drift.trust):  # Nothing but a name is sure to show on the chart.
        waypoint(release.lon, release.lat, f"{mark}-{alarm}", "", "Skull and Crossbones")
    about = f"{release_text(release)}."
    waypoint(release.lon, release.lat, release.name or mark, about, "Flag, Red", iso(release.time))
    positions = {_name(mark, each): each for each in best_positions(drift, hourly=True)[1:]}
    if valid_at is not None:
        then = best_at(drift, shown_time(drift, valid_at))
        positions.setdefault(_name(mark, then), then)
    for name, each in positions.items():
        about = f"{release.name}: {each.status.text} at {stamp(each.time)}."
        waypoint(each.lon, each.lat, name, about, "Waypoint", iso(each.time))
    likeliest = sorted(drift.shore, key=lambda threat: -threat.arrival.chance)[:_SHORE_MARKS]
    for rank, threat in enumerate(likeliest, 1):
        middle = threat.line.interpolate(0.5, normalized=True)
        where = shore_name(threat, drift.provenance.display)
        about = f"The {where}. {arrival_text(threat.arrival, drift)}."
        waypoint(middle.x, middle.y, f"{mark}-SHORE{rank}", about, "Danger Area")
    for threatened in drift.places:
        place, about = threatened.place, arrival_text(threatened.arrival, drift)
        name = f"{mark}-{place.name}"
        waypoint(place.lon, place.lat, name, f"{release.name}: {about}.", "Flag, Blue")
    corners = drift.plan.search.corners if drift.plan else ()
    for letter, (lon, lat) in zip("ABCD", corners, strict=False):
        waypoint(lon, lat, f"{mark}-CORNER {letter}", "A corner of the search.", "Pin, Red")


def _routes(root: Element, drift: Drift, mark: str) -> None:
    """The search route comes first, since that is the one to steer."""
    if plan := drift.plan:
        verdict, words = verdict_text(drift), plan_in_words(plan, drift.provenance.display, 0)
        route = add(root, "rte")
        add_texts(route, name=f"{mark}-SEARCH", cmt=verdict, desc=f"{words} {verdict}")
        for number, (lon, lat) in enumerate(plan.route, 1):
            add(_point(route, "rtept", lon, lat), "name", f"{mark}-S{number:02}")
    route = _described(add(root, "rte"), drift, drift.release.name)
    for each in _in_order(drift, hourly=True):
        point = _point(route, "rtept", each.lon, each.lat)
        add_texts(point, time=iso(each.time), name=_name(mark, each))


def _track(root: Element, drift: Drift, name: str) -> None:
    track = _described(add(root, "trk"), drift, name)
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


def _outlines(
    drift: Drift, mark: str, valid_at: float | None
) -> dict[str, shapely.Geometry | None]:
    shapes = {f"{mark}-RELEASE": footprint(drift.release, _CORNERS)}
    area = widest_area(drift, shown_time(drift, valid_at))
    if area and area.shape:
        name = f"{mark}-{area.probability:.0%} AREA {to_datetime(area.time):%d%H%M}Z"
        shapes[name] = on_world(thinned(area.shape, _CORNERS))
    if drift.plan:
        shapes[f"{mark}-SEARCH AREA"] = on_world(drift.plan.search.shape)
    return shapes


def _bulletin_shapes(
    drifts: Sequence[Drift], bulletin: Bulletin
) -> Iterator[tuple[str, str, shapely.Geometry]]:
    """The name, the description and the shape of what was seen, and of the superseded areas."""
    for drifter in bulletin.drifters:
        if line := drifter_line(drifter):
            yield drifter.name, "The observed track.", thinned(line, _TRACK_POINTS)
        for fix in (each for each in drifter.fixes if each.outline):
            shape = on_world(thinned(shapely.from_wkt(fix.outline), _CORNERS))
            name = f"{drifter.name} {to_datetime(fix.time):%d%H%M}Z"
            yield name, f"As seen at {stamp(fix.time)}.", shape
    for name, area in superseded_areas(drifts, bulletin):
        about = f"The superseded 90% area of {name} at {stamp(area.time)}. Do not use it."
        yield "SUPERSEDED AREA", about, on_world(thinned(area.shape, _CORNERS))


def _edges(track: Element, shape: shapely.Geometry) -> None:
    """GPX has no areas, so their edges go as tracks."""
    for part in shapely.get_parts(shape):
        edge = part.exterior if part.geom_type == "Polygon" else part
        segment = add(track, "trkseg")
        for lon, lat in shapely.get_coordinates(edge):
            _point(segment, "trkpt", lon, lat)


def _described(element: Element, drift: Drift, name: str) -> Element:
    verdict = verdict_text(drift)
    about = f"{verdict} {release_text(drift.release)}. {drift.summary}"
    return add_texts(element, name=name, cmt=verdict, desc=about)


def _name(mark: str, position: Position) -> str:
    """The release's number and the day, hour and minute, such as 1-041800Z."""
    return f"{mark}-{to_datetime(position.time):%d%H%M}Z"


def _point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    # The schema allows -180 but not 180, and an outline cut there must stay on its own side.
    lon = min(lon if abs(lon) <= 180 else wrap(lon), 179.999999)
    return add(parent, tag, lat=f"{lat:.6f}", lon=f"{lon:.6f}")
