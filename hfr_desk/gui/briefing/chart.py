"""All that a briefing or a picture shows, gathered before anything is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from hfr_desk.core.coastline import Bounds, Coastline, bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.deployment import forecasts
from hfr_desk.deployment.maps import forecast_area
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.drift.shapes import shown_time, superseded_areas
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.gui.map.ocean_model import ModelPicture
from hfr_desk.gui.map.places import extent

_LEAST_MARGIN = 2e3
_NEARBY = 30e3
"""Metres from the forecast within which a sighting is brought onto the map."""
_LEAST_REGION = 25e3
"""Metres around the map that the locator shows at least."""


@dataclass(frozen=True, eq=False)
class Chart:
    drifts: Sequence[Drift]
    bulletin: Bulletin
    display: Display
    bounds: Bounds
    region: Bounds
    """What the locator shows."""
    coastline: Coastline
    water: shapely.Geometry | None = None
    """What the radars cover."""
    sites: Sequence[tuple[str, float, float]] = ()
    """Each radar's name, longitude and latitude."""
    currents: CurrentField | None = None
    """At the valid time."""
    wind: Wind | None = None
    model: ModelPicture | None = None

    @classmethod
    def of(cls, drifts: Sequence[Drift], snapshot: Snapshot, bulletin: Bulletin) -> Self:
        """A forecast that was kept from other data is not drawn over this snapshot's sea."""
        bounds = _bounds(drifts, bulletin)
        water, currents, wind, sites = None, None, None, {}
        if snapshot.files and all(drift.as_of == snapshot.now for drift in drifts):
            water, wind = forecast_area(snapshot).domain.water, snapshot.wind
            currents = _currents(snapshot, drifts, shown_time(drifts[0], bulletin.valid_at))
            used = drifts[0].provenance.sites
            sites = {file.site.name: file.site for file in snapshot.files if file.site.name in used}
        if wind and not all(wind.source in drift.notes.get("wind", "") for drift in drifts):
            wind = None
        radars = [(name, site.lon, site.lat) for name, site in sites.items()]
        region = _region(bounds, water)
        coastline, display = surroundings(region, snapshot.coastline), snapshot.settings.display
        modelled = any("model_currents" in drift.provenance.descriptions for drift in drifts)
        model = (
            ModelPicture(snapshot.model, water) if snapshot.model and water and modelled else None
        )
        sea = water, radars, currents, wind, model
        return cls(drifts, bulletin, display, bounds, region, coastline, *sea)

    @property
    def times(self) -> list[float]:
        """The time at which each drift is shown."""
        return [shown_time(drift, self.bulletin.valid_at) for drift in self.drifts]

    @property
    def as_of(self) -> float:
        return self.drifts[0].as_of


def _currents(snapshot: Snapshot, drifts: Sequence[Drift], time: float) -> CurrentField | None:
    """From the field that the drifts ran through, which is still at hand."""
    first = min(float(drift.particles.times.min()) for drift in drifts)
    hours = max((time - snapshot.now) / HOUR, snapshot.settings.forecast.hours)
    try:
        field = forecasts.currents(snapshot, first if time < snapshot.now else time, hours)
    except HfrError:
        return None
    nearest = int(np.abs(field.times - time).argmin())
    velocity = between(field.times, field.velocity, time)[None]
    return replace(field.slices(slice(nearest, nearest + 1)), times=np.array([time]),
                   velocity=velocity)  # fmt: skip


def _bounds(drifts: Sequence[Drift], bulletin: Bulletin) -> Bounds:
    """Around the starts, tracks, areas, threatened shore and sightings, with room for labels.

    A forecast for a chosen time is framed as far as that time, so that its area is large enough.
    """
    shapes = [area.shape for _, area in superseded_areas(drifts, bulletin)]
    for drift in drifts:
        until = np.inf if drift.release.backward else shown_time(drift, bulletin.valid_at)
        shapes += [*extent(drift.release), *(a.shape for a in drift.areas if a.time <= until)]
        shapes += [each.line for each in drift.shore if (each.arrival.earliest or 0) <= until]
        shapes += [drift.plan.search.shape] if drift.plan else []
        shapes += [
            shapely.multipoints(np.hstack([track.lon, track.lat])[track.times <= until])
            for track in (drift.best_track, *drift.patch_tracks)
        ]
    middle = float(drifts[0].best_track.lon[0, 0])
    lon, lat = shapely.get_coordinates(shapes).T
    near = shapely.box(*bounds_around(wrap(lon, middle), lat, _NEARBY))
    first = min(float(drift.particles.times.min()) for drift in drifts)
    last = max(float(drift.particles.times.max()) for drift in drifts)
    tested = {(miss.sighting, miss.time) for miss in bulletin.misses}
    tested |= {(m.sighting, m.time) for m in (bulletin.changes.misses if bulletin.changes else ())}
    shapes += [
        shapely.from_wkt(fix.outline) if fix.outline else shapely.Point(fix.lon, fix.lat)
        for drifter in bulletin.drifters
        for fix in drifter.fixes
        if first - 3 * HOUR <= fix.time <= last or (drifter.name, fix.time) in tested
        if shapely.contains_xy(near, wrap(fix.lon, middle), fix.lat)
    ]
    lon, lat = shapely.get_coordinates(shapes).T
    lon, (per_lon, per_lat) = wrap(lon, middle), metres_per_degree(lat.mean())
    size = max(np.ptp(lon) * per_lon, np.ptp(lat) * per_lat)
    return bounds_around(lon, lat, max(0.12 * size, _LEAST_MARGIN))


def _region(bounds: Bounds, water: shapely.Geometry | None) -> Bounds:
    """The map and all the radars' coverage, which reaches the coast on which they stand."""
    lon, lat = np.array([bounds[::2], bounds[1::2]])
    corners = np.array(bounds_around(lon, lat, _LEAST_REGION)).reshape(2, 2)
    lon, lat = np.vstack([corners, np.reshape(water.bounds if water else (), (-1, 2))]).T
    return bounds_around(wrap(lon, bounds[0]), lat, _LEAST_REGION / 3)
