"""A drift's lines, outlines and hourly positions, as files want them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from hfr_desk.core.fixes import Drifter
from hfr_desk.core.geodesy import Projection, wrap
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Drift, SearchArea, Status


class Position(NamedTuple):
    time: float
    lon: float
    lat: float
    status: Status


def best_positions(drift: Drift, hourly: bool) -> list[Position]:
    """The best track in the order of the run, as far as the place and time at which it stops."""
    track = drift.best_track
    stopped = float(track.stopped[0])
    end = stopped if np.isfinite(stopped) else float(track.times[-1])
    times = drift.particles.times if hourly else track.times
    passed = [
        Position(time, float(lon[0]), float(lat[0]), Status.AFLOAT)
        for time in times[track.sense * (end - times) >= 1].tolist()
        for lon, lat in [track.at(time)]
    ]
    last = float(track.lon[-1, 0]), float(track.lat[-1, 0])
    return [*passed, Position(end, *last, Status(track.fate[0]))]


def patches(drift: Drift) -> list[Drift]:
    """The drift itself, and then a copy that has each further patch's best track as its own."""
    return [drift, *(replace(drift, best_track=track) for track in drift.patch_tracks)]


def shown_time(drift: Drift, valid_at: float | None) -> float:
    """The valid time, or the nearer end of a run that does not reach it. None means the end."""
    times = drift.particles.times
    return float(times[-1] if valid_at is None else np.clip(valid_at, times.min(), times.max()))


def best_at(drift: Drift, time: float) -> Position:
    """A track that has stopped by then is where it stopped."""
    track = drift.best_track
    status = Status(track.status(time)[0])
    stopped = status in (Status.ASHORE, Status.LEFT_COVERAGE)
    lon, lat = track.at(float(track.times[-1]) if stopped else time)
    return Position(time, float(lon[0]), float(lat[0]), status)


def best_line(drift: Drift) -> shapely.Geometry:
    points = [(each.lon, each.lat) for each in best_positions(drift, hourly=False)]
    return on_world(shapely.LineString(points * 2 if len(points) == 1 else points))


def widest_area(drift: Drift, time: float) -> SearchArea | None:
    then = [area for area in drift.areas if area.time == time]
    return max(then, key=lambda area: area.probability, default=None)


def superseded_areas(drifts: Sequence[Drift], bulletin: Bulletin) -> list[tuple[str, SearchArea]]:
    """Each superseded release's name and 90% area at `bulletin.outlined_at`, if it has one."""
    found = ((old.release.name, widest_area(old, bulletin.outlined_at(drifts, old)))
             for old in bulletin.outlined)  # fmt: skip
    return [(name, area) for name, area in found if area and area.shape]


def drifter_line(drifter: Drifter) -> shapely.Geometry | None:
    """None for a single fix, and for sighted outlines, which are not one thing's path."""
    points = np.array([(fix.lon, fix.lat) for fix in drifter.fixes if not fix.outline])
    if len(np.unique(points, axis=0)) < 2:
        return None
    return on_world(shapely.LineString(np.unwrap(points, period=360, axis=0)))


def footprint(spot: Release | Place, corners: int | None = None) -> shapely.Geometry | None:
    """The outline widened by the radius, as lines or polygons; None for a bare point."""
    shape = spot.geometry
    if spot.radius > 0:
        plane = Projection(spot.lon, spot.lat)
        shape = plane.unproject(plane.project(shape).buffer(spot.radius))
    if shapely.get_dimensions(shape) < 1:
        return None
    return on_world(thinned(shape, corners) if corners else shape)


def on_world(geometry: shapely.Geometry) -> shapely.Geometry:
    """Lines or polygons as one multi-part shape within 180°W to 180°E, cut at that meridian."""
    dimensions = shapely.get_dimensions(geometry)
    pieces = [geometry]
    if not geometry.is_empty:
        first = float(shapely.get_coordinates(geometry)[0, 0])
        pieces = [geometry := translate(geometry, wrap(first) - first)]
        west, _, east, _ = geometry.bounds
        if west < -180 or east > 180:
            world, whole = shapely.box(-180, -90, 180, 90), shapely.make_valid(geometry)
            pieces = [translate(whole, turn).intersection(world) for turn in (0, -360, 360)]
    parts = [
        part
        for part in shapely.get_parts(shapely.get_parts(pieces))
        if shapely.get_dimensions(part) == dimensions and not part.is_empty
    ]
    if dimensions == 1:
        return shapely.MultiLineString(parts)
    return shapely.orient_polygons(shapely.MultiPolygon(parts))


def thinned(geometry: shapely.Geometry, most: int) -> shapely.Geometry:
    """With at most so many corners: first by straightening edges, and at worst as its hull."""
    west, south, east, north = geometry.bounds
    for shape in (geometry, geometry.convex_hull):
        for share in (0, *np.geomspace(1e-5, 0.02, 16)):
            simpler = shape.simplify(share * max(east - west, north - south))
            if shapely.get_num_coordinates(simpler) <= most:
                return simpler
    return geometry.envelope
