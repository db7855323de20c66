"""Drifts as one table of positions, which a spreadsheet or a GIS opens as it stands."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.releases import Release, as_outline
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift.layers import arrival_values, particle_rows
from hfr_desk.formats.drift.shapes import (
    best_at,
    best_positions,
    footprint,
    on_world,
    patches,
    shown_time,
    superseded_areas,
    thinned,
    widest_area,
)
from hfr_desk.formats.drift.wording import bulletin_lines, drift_lines, release_text, title
from hfr_desk.formats.writing.account import caution_codes, caution_texts, legible
from hfr_desk.formats.writing.csv_text import write_csv

_COLUMNS = (
    "Spill_id", "Name", "Layer", "Time", "Hour", "Latitude", "Longitude", "Status", "Simulated",
    "Warnings", "Area90_km2", "Ashore_pct", "Left_pct", "Place", "Chance_pct", "Earliest", "Likely",
    "LE_id", "Outline", "Notes", "Trust", "Forecast", "Patch", "Mass_kg", "Is_chance", "Codes",
)  # fmt: skip
_CORNERS = 1200
"""An outline with more would overflow a spreadsheet's cell of 32,767 characters."""

_Row = tuple[str, float, float, dict[str, Any]]
"""The layer, the longitude, the latitude, and other values by column."""


def write_drift_csv(drifts: Sequence[Drift], path: Path, bulletin: Bulletin) -> None:
    def whose(number: int, drift: Drift) -> dict[str, Any]:
        return {
            "Spill_id": number,
            "Name": drift.release.name,
            "Simulated": int(drift.provenance.simulated),
            "Trust": drift.trust.value,
            "Forecast": bulletin.number,
        }

    def rows() -> Iterator[_Row]:
        heading = [title(drifts, bulletin), *bulletin_lines(drifts, bulletin)]
        for number, drift in enumerate(drifts, 1):
            own = whose(number, drift) | {"Warnings": " ".join(caution_texts(drift))}
            own["Codes"] = caution_codes(drift)
            parts = _track(drift, heading, bulletin.valid_at), _threats(drift), _search(drift)
            yield from ((*row[:3], own | row[3]) for row in chain(*parts))
        yield from _bulletin(drifts, bulletin)
        # The many particles come last, so that the rest is on the first screen.
        for number, drift in enumerate(drifts, 1):
            own = whose(number, drift)
            yield from ((*row[:3], own | row[3]) for row in _particles(drift))

    write_csv(chain([_COLUMNS], (_cells(*row) for row in rows())), path)


def _cells(layer: str, lon: float, lat: float, values: dict[str, Any]) -> list[Any]:
    values = values | {"Layer": layer, "Latitude": f"{lat:.6f}", "Longitude": f"{wrap(lon):.6f}"}
    return [legible(each) if type(each) is str else each for each in map(values.get, _COLUMNS)]


def _track(drift: Drift, heading: Sequence[str], valid_at: float | None) -> Iterator[_Row]:
    """Hourly and at the valid time. The first row has the outline and all the words."""
    release, shown = drift.release, shown_time(drift, valid_at)
    outline = footprint(release, _CORNERS)
    once = {
        "Outline": as_outline(outline) if outline else None,
        "Notes": " | ".join([*heading, release_text(release), *drift_lines(drift, valid_at)]),
    }
    for number, patch in enumerate(patches(drift), 1):
        positions = {each.time: each for each in best_positions(patch, hourly=True)}
        if valid_at is not None:
            positions.setdefault(shown, best_at(patch, shown))
        for time, lon, lat, status in sorted(positions.values(), reverse=release.backward):
            area = widest_area(drift, time)
            values = {
                "Time": iso(time),
                "Hour": round((time - release.time) / HOUR, 2),
                "Status": status.text,
                "Area90_km2": round(area.area / 1e6, 3) if area else None,
                "Ashore_pct": round(100 * drift.ashore_by(time), 1),
                "Left_pct": round(100 * drift.particles.share(Status.LEFT_COVERAGE, time), 1),
                "Patch": number,
            }
            yield "best_track", lon, lat, values | once
            once = {}


def _threats(drift: Drift) -> Iterator[_Row]:
    for each in drift.places:
        place, values = each.place, _arrival(each.arrival, drift.release)
        yield "places", place.lon, place.lat, values | {"Place": place.name}
    for threat in drift.shore:
        middle, near = threat.line.interpolate(0.5, normalized=True), threat.near
        values = _arrival(threat.arrival, drift.release) | {"Place": near and near.town}
        yield "shoreline_impact", middle.x, middle.y, values


def _arrival(arrival: Arrival, release: Release) -> dict[str, Any]:
    share, earliest, likely, mass, is_chance = arrival_values(arrival, release)
    return {
        "Chance_pct": share and round(share, 3),
        "Earliest": earliest,
        "Likely": likely,
        "Mass_kg": mass and round(mass, 1),
        "Is_chance": is_chance,
    }


def _search(drift: Drift) -> Iterator[_Row]:
    if plan := drift.plan:
        for letter, (lon, lat) in zip("ABCD", plan.search.corners, strict=True):
            yield "search_plan", lon, lat, {"Place": f"Corner {letter}"}
        for number, (lon, lat) in enumerate(plan.route, 1):
            yield "search_route", lon, lat, {"Place": f"Waypoint {number}"}


def _bulletin(drifts: Sequence[Drift], bulletin: Bulletin) -> Iterator[_Row]:
    for drifter in bulletin.drifters:
        for fix in drifter.fixes:
            shape = shapely.from_wkt(fix.outline) if fix.outline else None
            outline = shape and as_outline(thinned(shape, _CORNERS))
            values = {"Name": drifter.name, "Time": iso(fix.time), "Outline": outline}
            yield "sightings", fix.lon, fix.lat, values
    for name, area in superseded_areas(drifts, bulletin):
        middle = area.shape.representative_point()
        earlier = {
            "Name": name,
            "Forecast": bulletin.supersedes and bulletin.supersedes.number,
            "Time": iso(area.time),
            "Area90_km2": round(area.area / 1e6, 3),
            "Outline": as_outline(on_world(thinned(area.shape, _CORNERS))),
        }
        yield "superseded_area", middle.x, middle.y, earlier


def _particles(drift: Drift) -> Iterator[_Row]:
    for (lon, lat), (number, time, hour, _, status, _, mass, _) in particle_rows(drift):
        values = {"Time": time, "Hour": round(hour, 2), "Status": Status(status).text}
        yield "particles", lon, lat, values | {"LE_id": number, "Mass_kg": mass and round(mass, 5)}
