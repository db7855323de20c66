"""Drifts as one table of positions, which a spreadsheet or a GIS opens as it stands."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import as_outline
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift.layers import arrival_values, particle_rows
from hfr_desk.formats.drift.shapes import best_positions, footprint, widest_area
from hfr_desk.formats.writing.account import cautions, drift_lines, legible, release_text
from hfr_desk.formats.writing.csv_text import write_csv

_COLUMNS = (
    "Spill_id", "Name", "Layer", "Time", "Hour", "Latitude", "Longitude", "Status", "Simulated",
    "Warnings", "Area90_km2", "Ashore_pct", "Left_pct", "Place", "Chance_pct", "Earliest", "Likely",
    "LE_id", "Outline", "Notes",
)  # fmt: skip
_CORNERS = 1200
"""An outline with more would overflow a spreadsheet's cell of 32,767 characters."""

_Row = tuple[str, float, float, dict[str, Any]]
"""The layer, the longitude, the latitude, and other values by column."""


def write_drift_csv(drifts: Sequence[Drift], path: Path) -> None:
    def rows() -> Iterator[list[Any]]:
        # The many particles come last, so that the rest is on the first screen.
        for part in (_outlook, _particles):
            for number, drift in enumerate(drifts, 1):
                whose = {
                    "Spill_id": number,
                    "Name": legible(drift.release.name),
                    "Simulated": int("simulated" in drift.notes),
                    "Warnings": legible(cautions(drift.notes)) if part is _outlook else None,
                }
                for layer, lon, lat, more in part(drift):
                    where = {"Latitude": f"{lat:.6f}", "Longitude": f"{wrap(lon):.6f}"}
                    yield list(map(({"Layer": layer} | whose | where | more).get, _COLUMNS))

    write_csv(chain([_COLUMNS], rows()), path)


def _outlook(drift: Drift) -> Iterator[_Row]:
    release = drift.release
    outline = footprint(release, _CORNERS)
    once = {
        "Outline": as_outline(outline) if outline else None,
        "Notes": legible(" | ".join([release_text(release), *drift_lines(drift)])),
    }
    for time, lon, lat, status in best_positions(drift, hourly=True):
        area = widest_area(drift, time)
        values = {
            "Time": iso(time),
            "Hour": round((time - release.time) / HOUR, 2),
            "Status": status.text,
            "Area90_km2": round(area.area / 1e6, 3) if area else None,
            "Ashore_pct": round(100 * drift.particles.share(Status.ASHORE, time), 1),
            "Left_pct": round(100 * drift.particles.share(Status.LEFT_COVERAGE, time), 1),
        }
        yield "best_track", lon, lat, values | once
        once = {}
    for each in drift.places:
        place = each.place
        yield (
            "places",
            place.lon,
            place.lat,
            {"Place": legible(place.name)} | _arrival(each.arrival),
        )
    for threat in drift.shore:
        middle = threat.line.interpolate(0.5, normalized=True)
        yield "shoreline_impact", middle.x, middle.y, _arrival(threat.arrival)


def _arrival(arrival: Arrival) -> dict[str, Any]:
    chance, earliest, likely = arrival_values(arrival)
    return {"Chance_pct": chance and round(chance, 3), "Earliest": earliest, "Likely": likely}


def _particles(drift: Drift) -> Iterator[_Row]:
    for (lon, lat), (number, time, hour, _, status, _) in particle_rows(drift):
        values = {"Time": time, "Hour": round(hour, 2), "Status": Status(status).text}
        yield "particles", lon, lat, values | {"LE_id": number}
