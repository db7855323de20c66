"""Drifts as GIS layers, with NOAA GNOME's field names where they mean the same."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift.shapes import best_line, best_positions, footprint, on_world
from hfr_desk.formats.writing.account import cautions
from hfr_desk.formats.writing.layers import Field, Layer, Row, text_field, time_field

KEY = """\
Layers (WGS84, EPSG:4326; times in UTC; Hour counts from the release, and is negative before it)
  best_track        The single best guess for each release, starting at the release.
  particles         The ensemble, hourly. StatusCode is 2 afloat, 3 ashore, 7 out of radar coverage.
                    A particle that stopped stays where it did, and Stopped says when. Age is the
                    seconds since its own release; before that it is not listed.
  search_area       The smallest area that holds Prob percent of the particles at each hour.
                    Ashore_pct and Left_pct are the shares that have stopped by then.
  shoreline_impact  Stretches of shore that particles reach: the Chance_pct, and the Earliest and
                    the Likely arrival. Empty if none does. Only shore in radar coverage is judged.
  release           Where each began. Until is when a continuous source stops. Backward is 1 for a
                    run back in time, which shows where something came from.
  places            Sensitive places, if any were given, with the chance and the times for each.
  release_line, release_area, places_line, places_area
                    The extent of those that are more than a point.
Read the Warnings field.
"""

_HOUR = Field("Hour", 8, 2)
_STATUS = Field("StatusCode", 2, 0)
_ARRIVAL = Field("Chance_pct", 8, 3), time_field("Earliest"), time_field("Likely")
_Kind = Literal["point", "line", "polygon"]


def drift_layers(drifts: Sequence[Drift]) -> list[Layer]:
    """The best track first; those for outlines and places only where there are any."""
    layer = partial(_layer, drifts)
    place = text_field("Place", (each.place.name for d in drifts for each in d.places))
    track = (
        time_field("Start"), time_field("End"), time_field("As_of"), _STATUS,
        text_field("Summary", (d.summary for d in drifts), 254),
        text_field("Exp_error", (d.notes.get("expected_error", "") for d in drifts), 254),
    )  # fmt: skip
    release = (
        time_field("Time"), time_field("Until"), Field("Backward", 1, 0),
        text_field("Kind", (d.release.kind for d in drifts)),
        Field("Radius_m", 10, 1), Field("Depth_m", 7, 1),
    )  # fmt: skip
    layers = [
        layer("best_track", "line", track, _track_rows),
        *timed_layers(drifts),
        layer("shoreline_impact", "line", _ARRIVAL, _shore_rows),
    ]
    kinds: dict[_Kind, str] = {"point": "", "line": "_line", "polygon": "_area"}
    for name, fields, spots in (
        ("release", release, _releases),
        ("places", (place, *_ARRIVAL), _places),
    ):
        for kind, suffix in kinds.items():
            rows_of = partial(_spot_rows, spots, kind)
            if any(next(rows_of(drift), None) for drift in drifts):
                layers.append(layer(name + suffix, kind, fields, rows_of))
    return layers


def timed_layers(
    drifts: Sequence[Drift], wanted: Callable[[float], bool] = lambda time: True
) -> list[Layer]:
    """The particles and the search areas, at the times that are wanted."""
    particles = (
        Field("LE_id", 7, 0), time_field("Time"), _HOUR, Field("Age", 9, 0), _STATUS,
        time_field("Stopped"),
    )  # fmt: skip
    areas = (
        time_field("Time"), _HOUR, Field("Prob", 3, 0), Field("Area_km2", 12, 3),
        Field("Ashore_pct", 6, 1), Field("Left_pct", 6, 1),
    )  # fmt: skip
    return [
        _layer(
            drifts, "particles", "point", particles, partial(particle_rows, wanted=wanted), False
        ),
        _layer(drifts, "search_area", "polygon", areas, partial(_area_rows, wanted=wanted)),
    ]


def particle_rows(
    drift: Drift, wanted: Callable[[float], bool] = lambda time: True
) -> Iterator[Row]:
    """Those in the water at each time, with their number, time, hour, age, status and stop."""
    particles = drift.particles
    stops = [iso(time) if np.isfinite(time) else None for time in particles.stopped]
    for time, lons, lats in zip(
        particles.times.tolist(), particles.lon, particles.lat, strict=True
    ):
        if not wanted(time):
            continue
        text, hour = iso(time), (time - drift.release.time) / HOUR
        columns = wrap(lons), lats, particles.status(time), np.abs(time - particles.born)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for number, (lon, lat, status, age) in enumerate(rows):
            if status != Status.NOT_RELEASED:
                stop = None if status == Status.AFLOAT else stops[number]
                yield (lon, lat), [number + 1, text, hour, round(age), status, stop]


def arrival_values(arrival: Arrival) -> list[Any]:
    """The chance in percent, and the earliest and the likely time."""
    times = arrival.earliest, arrival.likely
    chance = 100 * arrival.chance if arrival.known else None
    return [chance, *(None if time is None else iso(time) for time in times)]


def _layer(
    drifts: Sequence[Drift],
    name: str,
    kind: _Kind,
    fields: Sequence[Field],
    rows_of: Callable[[Drift], Iterator[Row]],
    warned: bool = True,
) -> Layer:
    """Every row says whose it is. All but the many particles also carry the warnings."""

    def rows() -> Iterator[Row]:
        for number, drift in enumerate(drifts, 1):
            whose = [number, drift.release.name, int("simulated" in drift.notes)]
            warnings = [cautions(drift.notes)] * warned
            for shape, values in rows_of(drift):
                if kind == "point" or not shape.is_empty:
                    yield shape, whose + values + warnings

    common = (
        Field("Spill_id", 6, 0),
        text_field("Name", (drift.release.name for drift in drifts), 120),
        Field("Simulated", 1, 0),
    )
    warnings = [text_field("Warnings", (cautions(drift.notes) for drift in drifts))] * warned
    return Layer(name, kind, (*common, *fields, *warnings), rows())


def _track_rows(drift: Drift) -> Iterator[Row]:
    end = best_positions(drift, hourly=True)[-1]
    times = map(iso, (drift.release.time, end.time, drift.as_of))
    error = drift.notes.get("expected_error", "")
    yield best_line(drift), [*times, int(end.status), drift.summary, error]


def _area_rows(drift: Drift, wanted: Callable[[float], bool]) -> Iterator[Row]:
    # Last and largest first, so that a GIS draws the small areas on top.
    for area in reversed(drift.areas):
        if wanted(area.time):
            yield (
                on_world(area.shape),
                [
                    iso(area.time),
                    (area.time - drift.release.time) / HOUR,
                    round(100 * area.probability),
                    area.area / 1e6,
                    100 * drift.particles.share(Status.ASHORE, area.time),
                    100 * drift.particles.share(Status.LEFT_COVERAGE, area.time),
                ],
            )


def _shore_rows(drift: Drift) -> Iterator[Row]:
    for threat in drift.shore:
        yield on_world(threat.line), arrival_values(threat.arrival)


_Spots = list[tuple[Release | Place, list[Any]]]


def _releases(drift: Drift) -> _Spots:
    release = drift.release
    until = None if release.until is None else iso(release.until)
    values = int(release.backward), release.kind, release.radius, release.depth
    return [(release, [iso(release.time), until, *values])]


def _places(drift: Drift) -> _Spots:
    return [(each.place, [each.place.name, *arrival_values(each.arrival)]) for each in drift.places]


def _spot_rows(spots: Callable[[Drift], _Spots], kind: _Kind, drift: Drift) -> Iterator[Row]:
    for spot, values in spots(drift):
        if kind == "point":
            yield (float(wrap(spot.lon)), spot.lat), values
        elif (shape := footprint(spot)) and (shapely.get_dimensions(shape) == 1) == (
            kind == "line"
        ):
            yield shape, values
