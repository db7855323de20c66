"""Drifts as GIS layers, with NOAA GNOME's field names where they mean the same."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.search import Search
from hfr_desk.core.times import HOUR, iso
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift import incident_layers
from hfr_desk.formats.drift.qgis_styles import qgis_style
from hfr_desk.formats.drift.shapes import (
    best_line,
    best_positions,
    footprint,
    on_world,
    patches,
    shown_time,
)
from hfr_desk.formats.writing.layers import (
    Field,
    Kind,
    Layer,
    Row,
    text_field,
    time_field,
    verdict_fields,
    verdict_values,
)

KEY = f"""\
Layers (WGS84, EPSG:4326; times in UTC; Hour counts from the release, and is negative before it)
  best_track        The single best guess for each release, starting at the release. A slick in
                    several large patches has one for each Patch.
  particles         The ensemble, hourly. StatusCode is 2 afloat, 3 ashore, 7 out of radar coverage.
                    A particle that stopped stays where it did, and Stopped says when. Age is the
                    seconds since its own release; before that it is not listed. Mass is the
                    kilograms of oil that it still holds, if the amount spilled was given.
  search_area       The smallest area that holds Prob percent of the particles at each hour.
                    Ashore_pct has met the shore by then, and Left_pct has left radar coverage.
                    Here and in particles, Valid is 1 at the time that the forecast was issued for.
  shoreline_impact  Stretches of shore that particles reach, Near a town: the share that does
                    (Chance_pct), its Oil_kg, and the Earliest and the Likely arrival. The share is
                    a chance only where Is_chance is 1: for one object, not for oil that spreads.
                    Empty if none arrives. Only shore in radar coverage is judged.
  release           Where each began. Until is when a continuous source stops. Backward is 1 for a
                    run back in time, which shows where something came from.
  places            Sensitive places, if any were given, with the share and the times for each.
  release_line, release_area, places_line, places_area
                    The extent of those that are more than a point.
  search_plan       The rectangle to search, with the probability of containment, of detection and
                    of success (POC_pct, POD_pct, POS_pct). search_route is the way to cover it.
  searched_area     Finished searches that found nothing.
{incident_layers.KEY}\
Trust is the verdict: good, caution or unreliable. Warnings gives the reasons, the worst first.
"""

_HOUR = Field("Hour", 8, 2)
_STATUS = Field("StatusCode", 2, 0)
_VALID = Field("Valid", 1, 0)
_ARRIVAL = (
    Field("Chance_pct", 8, 3), time_field("Earliest"), time_field("Likely"),
    Field("Oil_kg", 14, 1), Field("Is_chance", 1, 0),
)  # fmt: skip
_SEARCH = time_field("Start"), time_field("End"), Field("POD_pct", 5, 1)
_Wanted = Callable[[float], bool]


def drift_layers(drifts: Sequence[Drift], bulletin: Bulletin) -> list[Layer]:
    """The best track first. Only the first four are there even when they are empty."""
    layer = partial(_layer, drifts, bulletin)
    place = text_field("Place", (each.place.name for d in drifts for each in d.places))
    near = text_field("Near", (s.near.town for d in drifts for s in d.shore if s.near))
    track = (
        time_field("Start"), time_field("End"), time_field("As_of"), _STATUS,
        text_field("Summary", (d.summary for d in drifts), 254),
        text_field("Exp_error", (d.notes.get("expected_error", "") for d in drifts), 254),
        Field("Patch", 3, 0),
    )  # fmt: skip
    release = (
        time_field("Time"), time_field("Until"), Field("Backward", 1, 0),
        text_field("Kind", (d.release.kind for d in drifts)),
        Field("Radius_m", 10, 1), Field("Depth_m", 7, 1),
    )  # fmt: skip
    plan = *_SEARCH, Field("POC_pct", 5, 1), Field("POS_pct", 5, 1), Field("Spacing_m", 8, 0)
    kinds: dict[Kind, str] = {"point": "", "line": "_line", "polygon": "_area"}
    optional = [
        layer(name + suffix, kind, fields, partial(_spot_rows, spots, kind))
        for name, fields, spots in (
            ("release", release, _releases),
            ("places", (place, *_ARRIVAL), _places),
        )
        for kind, suffix in kinds.items()
    ]
    optional += [
        layer("search_plan", "polygon", plan, partial(_plan_rows, route=False)),
        layer("search_route", "line", plan, partial(_plan_rows, route=True)),
        layer("searched_area", "polygon", _SEARCH, _searched_rows),
    ]
    layers = [
        layer("best_track", "line", track, _track_rows),
        *timed_layers(drifts, bulletin),
        layer("shoreline_impact", "line", (*_ARRIVAL, near), _shore_rows),
        *(replace(each, rows=rows) for each in optional if (rows := list(each.rows))),
        *incident_layers.incident_layers(drifts, bulletin),
    ]
    return [replace(each, style=qgis_style(each.name, each.kind)) for each in layers]


def timed_layers(
    drifts: Sequence[Drift], bulletin: Bulletin, wanted: _Wanted = lambda time: True
) -> list[Layer]:
    """The particles and the search areas, at the times that are wanted."""
    particles = (
        Field("LE_id", 7, 0), time_field("Time"), _HOUR, Field("Age", 9, 0), _STATUS,
        time_field("Stopped"), Field("Mass", 16, 5), _VALID,
    )  # fmt: skip
    areas = (
        time_field("Time"), _HOUR, Field("Prob", 3, 0), Field("Area_km2", 12, 3),
        Field("Ashore_pct", 6, 1), Field("Left_pct", 6, 1), _VALID,
    )  # fmt: skip
    layer = partial(_layer, drifts, bulletin)
    when: dict[str, Any] = {"valid_at": bulletin.valid_at, "wanted": wanted}
    return [
        layer("particles", "point", particles, partial(particle_rows, **when), brief=True),
        layer("search_area", "polygon", areas, partial(_area_rows, **when)),
    ]


def particle_rows(
    drift: Drift, valid_at: float | None = None, wanted: _Wanted = lambda time: True
) -> Iterator[Row]:
    """Those in the water at each hour: number, time, hour, age, status, stop, mass and validity.

    The hour that is marked as valid is the one nearest the valid time.
    """
    particles, masses = drift.particles, drift.budget.mass if drift.budget else None
    stops = [iso(time) if np.isfinite(time) else None for time in particles.stopped]
    nearest = np.abs(particles.times - shown_time(drift, valid_at)).argmin()
    for index, time in enumerate(particles.times.tolist()):
        if not wanted(time):
            continue
        text, hour, valid = iso(time), (time - drift.release.time) / HOUR, int(index == nearest)
        columns = (
            wrap(particles.lon[index]), particles.lat[index], particles.status(time),
            np.abs(time - particles.born),
            np.full(len(stops), None) if masses is None else masses[index],
        )  # fmt: skip
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for number, (lon, lat, status, age, mass) in enumerate(rows):
            if status != Status.NOT_RELEASED:
                stop = None if status == Status.AFLOAT else stops[number]
                yield (lon, lat), [number + 1, text, hour, round(age), status, stop, mass, valid]


def arrival_values(arrival: Arrival, release: Release) -> list[Any]:
    """The share in percent, the earliest and the likely time, the oil, and 1 for a true chance."""
    times = (None if time is None else iso(time) for time in (arrival.earliest, arrival.likely))
    share = 100 * arrival.chance if arrival.known else None
    return [share, *times, arrival.mass, int(release.one_object)]


def _layer(
    drifts: Sequence[Drift],
    bulletin: Bulletin,
    name: str,
    kind: Kind,
    fields: Sequence[Field],
    rows_of: Callable[[Drift], Iterator[Row]],
    brief: bool = False,
) -> Layer:
    """Every row says whose it is, and gives the verdict. Only `brief` rows lack its reasons."""
    incident, kept = bulletin.heading.incident, 2 if brief else None

    def rows() -> Iterator[Row]:
        for number, drift in enumerate(drifts, 1):
            whose = [number, drift.release.name, int(drift.provenance.simulated)]
            judged = [bulletin.number, *verdict_values(drift), incident][:kept]
            for shape, values in rows_of(drift):
                if kind == "point" or not shape.is_empty:
                    yield shape, whose + values + judged

    common = (
        Field("Spill_id", 6, 0),
        text_field("Name", (drift.release.name for drift in drifts), 120),
        Field("Simulated", 1, 0),
    )
    verdict = Field("Forecast", 6, 0), *verdict_fields(*drifts), text_field("Incident", [incident])
    return Layer(name, kind, (*common, *fields, *verdict[:kept]), rows())


def _track_rows(drift: Drift) -> Iterator[Row]:
    error = drift.notes.get("expected_error", "")
    for number, patch in enumerate(patches(drift), 1):
        end = best_positions(patch, hourly=True)[-1]
        times = map(iso, (drift.release.time, end.time, drift.as_of))
        yield best_line(patch), [*times, int(end.status), drift.summary, error, number]


def _area_rows(drift: Drift, valid_at: float | None, wanted: _Wanted) -> Iterator[Row]:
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
                    100 * drift.ashore_by(area.time),
                    100 * drift.particles.share(Status.LEFT_COVERAGE, area.time),
                    int(area.time == shown_time(drift, valid_at)),
                ],
            )


def _shore_rows(drift: Drift) -> Iterator[Row]:
    for threat in drift.shore:
        town = threat.near.town if threat.near else None
        yield on_world(threat.line), [*arrival_values(threat.arrival, drift.release), town]


def _plan_rows(drift: Drift, route: bool) -> Iterator[Row]:
    if plan := drift.plan:
        shape = shapely.LineString(plan.route) if route else plan.search.shape
        chances = 100 * plan.containment, 100 * plan.success
        yield on_world(shape), [*_search_values(plan.search), *chances, round(plan.spacing)]


def _searched_rows(drift: Drift) -> Iterator[Row]:
    for search in drift.release.searched if drift.release.searchable else ():
        yield on_world(search.shape), _search_values(search)


def _search_values(search: Search) -> list[Any]:
    return [iso(search.start), iso(search.end), 100 * search.detection]


_Spots = list[tuple[Release | Place, list[Any]]]


def _releases(drift: Drift) -> _Spots:
    release = drift.release
    until = None if release.until is None else iso(release.until)
    values = int(release.backward), release.kind, release.radius, release.depth
    return [(release, [iso(release.time), until, *values])]


def _places(drift: Drift) -> _Spots:
    return [
        (each.place, [each.place.name, *arrival_values(each.arrival, drift.release)])
        for each in drift.places
    ]


def _spot_rows(spots: Callable[[Drift], _Spots], kind: Kind, drift: Drift) -> Iterator[Row]:
    for spot, values in spots(drift):
        if kind == "point":
            yield (float(wrap(spot.lon)), spot.lat), values
        elif (shape := footprint(spot)) and (shapely.get_dimensions(shape) == 1) == (
            kind == "line"
        ):
            yield shape, values
