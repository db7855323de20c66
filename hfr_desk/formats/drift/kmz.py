"""Drifts as KMZ, which Google Earth plays through with its time slider."""

import html
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Trust
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.resources import resource
from hfr_desk.core.search_text import plan_in_words
from hfr_desk.core.times import HOUR, iso, stamp
from hfr_desk.core.tracks import Drift, Status
from hfr_desk.formats.drift.shapes import (
    best_line,
    best_positions,
    drifter_line,
    footprint,
    on_world,
    patches,
    shown_time,
    superseded_areas,
    widest_area,
)
from hfr_desk.formats.drift.wording import (
    arrival_text,
    bulletin_lines,
    drift_lines,
    release_text,
    shore_name,
    title,
)
from hfr_desk.formats.writing.account import verdict_text
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.xml_writing import add, add_texts, xml_bytes

_ICON = "dot.png"
"""Carried in the file, since Google Earth fetches its own icons from the network."""
_STYLES = {
    # Red, green and blue; the icon's scale; the label's scale; the line's width.
    "release": ("ffffff", 0.7, 1.0, 2),
    "warning": ("ff3030", 0.9, 1.1, 2),
    "track": ("ffffff", 0.5, 0.8, 3),
    "area": ("ffb000", 0, 0, 1),
    "afloat": ("ffe060", 0.15, 0, 1),
    "ashore": ("ff3030", 0.25, 0, 1),
    "left_coverage": ("b0b0b0", 0.2, 0, 1),
    "shore_low": ("ffe000", 0, 0, 4),
    "shore_middle": ("ff8000", 0, 0, 6),
    "shore_high": ("e00000", 0, 0, 8),
    "place": ("40d0ff", 0.6, 0.9, 2),
    "seen": ("30e090", 0.5, 0.8, 2),
    "search": ("ff70ff", 0, 0, 2),
    "superseded": ("b0b0b0", 0, 0, 2),
}
_ALARMS = {Trust.CAUTION: "WARNING: click to read", Trust.UNRELIABLE: "UNRELIABLE: click to read"}
_KEY = (
    "Move the time slider to follow the drift. White: the best track. Amber: the search areas. "
    "Dots: particles, yellow afloat, red ashore and grey out of radar coverage. "
    "Shore: yellow where under 1% of the particles arrive, orange under 10%, red above. "
    "Green: drifters and sightings. Pink: the search plan."
)


def write_kmz(drifts: Sequence[Drift], path: Path, bulletin: Bulletin) -> None:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    lines = [*dict.fromkeys(map(verdict_text, drifts)), *bulletin_lines(drifts, bulletin), _KEY]
    document = add_texts(
        add(root, "Document"), name=title(drifts, bulletin), open="1", description=_html(lines)
    )
    _styles(document)
    for drift in drifts:
        _release(document, drift, bulletin.valid_at)
    _bulletin(document, drifts, bulletin)
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", xml_bytes(root))
        archive.writestr(_ICON, resource(_ICON).read_bytes())


def _styles(document: Element) -> None:
    for name, (rgb, icon, label, width) in _STYLES.items():
        bgr = rgb[4:] + rgb[2:4] + rgb[:2]
        style = add(document, "Style", id=name)
        marker = add_texts(add(style, "IconStyle"), color=f"ff{bgr}", scale=str(icon))
        add(add(marker, "Icon"), "href", _ICON)
        add_texts(add(style, "LabelStyle"), scale=str(label))
        add_texts(add(style, "LineStyle"), color=f"ff{bgr}", width=str(width))
        add_texts(add(style, "PolyStyle"), color=f"40{bgr}")
        # The usual balloon would also show the name, and take it for HTML.
        add_texts(add(style, "BalloonStyle"), text="$[description]")


def _release(document: Element, drift: Drift, valid_at: float | None) -> None:
    release, warnings, display = drift.release, verdict_text(drift), drift.provenance.display
    about = [release.name, release_text(release), *drift_lines(drift, valid_at)]
    folder = add_texts(
        add(document, "Folder"), name=release.name, description=_html(about), styleUrl="#release"
    )
    if alarm := _ALARMS.get(drift.trust):
        label = "SIMULATED" if drift.provenance.simulated else alarm
        _placemark(folder, label, [warnings], "warning", [shapely.Point(release.lon, release.lat)])
    _placemark(folder, release.name, about, "release", _spot(release))
    _placemark(folder, "Best track", about, "track", list(map(best_line, patches(drift))))
    if valid_at is not None and (area := widest_area(drift, shown_time(drift, valid_at))):
        name = f"Valid time: the {area.probability:.0%} area at {stamp(area.time)}"
        _placemark(folder, name, [name, warnings], "area", [on_world(area.shape)])
    if plan := drift.plan:
        lines = [plan_in_words(plan, display, 0), warnings]
        _placemark(folder, "Search rectangle", lines, "search", [on_world(plan.search.shape)])
        route = on_world(shapely.LineString(plan.route))
        _placemark(folder, "Search route", lines, "search", [route])
    for search in release.searched if release.searchable else ():
        name = f"Searched until {stamp(search.end)}: nothing found"
        _placemark(folder, name, [name], "superseded", [on_world(search.shape)])
    for threat in drift.shore:
        chance, text = threat.arrival.chance, arrival_text(threat.arrival, drift)
        style = "shore_low" if chance < 0.01 else "shore_middle" if chance < 0.1 else "shore_high"
        lines = [release.name, f"The {shore_name(threat, display)}", text, warnings]
        _placemark(folder, f"Shore: {text}", lines, style, [on_world(threat.line)])
    for each in drift.places:
        lines = [each.place.name, f"{release.name}: {arrival_text(each.arrival, drift)}", warnings]
        _placemark(folder, each.place.name, lines, "place", _spot(each.place))
    times = sorted(drift.particles.times.tolist())
    for time, following in zip(times, [*times[1:], times[-1] + HOUR], strict=True):
        _moment(folder, drift, time, (time, max(following - 1, time)))


def _bulletin(document: Element, drifts: Sequence[Drift], bulletin: Bulletin) -> None:
    """What was seen on the water, and the superseded areas."""
    for drifter in bulletin.drifters:
        folder = add_texts(add(document, "Folder"), name=f"Observed: {drifter.name}")
        if line := drifter_line(drifter):
            _placemark(folder, drifter.name, ["The observed track."], "seen", [line])
        for fix in (each for each in drifter.fixes if each.outline or each is drifter.fixes[-1]):
            name = f"{drifter.name}, {stamp(fix.time)}"
            outline = [on_world(shapely.from_wkt(fix.outline))] if fix.outline else []
            _placemark(folder, name, [name], "seen", [shapely.Point(fix.lon, fix.lat), *outline])
    if areas := superseded_areas(drifts, bulletin):
        folder = add_texts(add(document, "Folder"), name="Superseded")
        for release, area in areas:
            name = f"Superseded 90% area at {stamp(area.time)}"
            _placemark(folder, name, [release, name], "superseded", [on_world(area.shape)])


def _moment(folder: Element, drift: Drift, time: float, span: tuple[float, float]) -> None:
    """Each placemark has its own time span, because GDAL passes over a folder's."""

    def place(name: str, style: str, shapes: Iterable[shapely.Geometry]) -> None:
        lines = [drift.release.name, name, verdict_text(drift)]
        _placemark(folder, name, lines, style, shapes, span)

    when, sense = stamp(time), drift.particles.sense
    for area in reversed(drift.areas):
        if area.time == time and not area.shape.is_empty:
            name = f"{area.probability:.0%} search area at {when}, {area.area / 1e6:.1f} km²"
            place(name, "area", [on_world(area.shape)])
    points, states = np.column_stack(drift.particles.at(time)), drift.particles.status(time)
    for status in (Status.AFLOAT, Status.ASHORE, Status.LEFT_COVERAGE):
        if len(own := points[states == status]):
            name = f"Particles {status.text} at {when}: {len(own)}"
            place(name, status.name.lower(), shapely.points(own))
    *passed, last = best_positions(drift, hourly=True)
    best = next((each for each in passed if sense * (each.time - time) >= 0), last)
    name = stamp(best.time) + f", {best.status.text}" * (best.status != Status.AFLOAT)
    place(name, "track", [shapely.Point(best.lon, best.lat)])


def _spot(spot: Release | Place) -> list[shapely.Geometry]:
    return [shapely.Point(spot.lon, spot.lat), *filter(None, [footprint(spot)])]


def _placemark(
    folder: Element,
    name: str,
    lines: Iterable[str],
    style: str,
    shapes: Iterable[shapely.Geometry],
    span: tuple[float, float] | None = None,
) -> None:
    placemark = add_texts(add(folder, "Placemark"), name=name, description=_html(lines))
    if span:
        add_texts(add(placemark, "TimeSpan"), begin=iso(span[0]), end=iso(span[1]))
    add(placemark, "styleUrl", f"#{style}")
    parts = shapely.get_parts(list(shapes))
    parent = placemark if len(parts) == 1 else add(placemark, "MultiGeometry")
    for part in parts:
        element = add(parent, part.geom_type)
        if isinstance(part, shapely.Polygon):
            for number, ring in enumerate(shapely.get_rings(part)):
                side = add(element, "innerBoundaryIs" if number else "outerBoundaryIs")
                _coordinates(add(side, "LinearRing"), shapely.get_coordinates(ring))
        else:
            if isinstance(part, shapely.LineString):
                add(element, "tessellate", "1")
            _coordinates(element, shapely.get_coordinates(part))


def _coordinates(element: Element, points: Floats) -> None:
    pairs = (f"{x if abs(x) <= 180 else wrap(x):.6f},{y:.6f}" for x, y in points.tolist())
    add(element, "coordinates", " ".join(pairs))


def _html(lines: Iterable[str]) -> str:
    """Descriptions are HTML, in which Google Earth also fills in anything like $[name]."""
    return "<br/>".join(
        html.escape(line, quote=False).replace("$[", "&#36;[") for line in lines if line
    )
