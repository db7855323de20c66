"""The parallel-track search that is likeliest to succeed (IAMSAR Manual, volume II, ch. 4 and 5).

A unit that runs n legs a spacing S apart covers a rectangle nS wide, and stays S / 2 inside its
edges. For a length L its track is nL − S long. Its coverage C is the sweep width W times that
track, over the area: a little under W / S. Its probability of detection is 1 − exp(−C) (Koopman
1946). That is the manual's curve for poor conditions, the lower of its two.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.special import ndtr

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import offsets, travel
from hfr_desk.core.search import Points, Search, SearchPlan, SearchUnit
from hfr_desk.core.tracks import Tracks
from hfr_desk.drift.search.detection import afloat_during, chance_missed

_COVERAGES = 0.5, 0.7, 1.0, 1.4, 2.0, 3.0
"""The manual advises against less than 0.5. At 3 the probability of detection is 95%."""
_ELONGATIONS = 1.0, 1.5, 2.2, 3.3, 5.0, 8.0
_HEADINGS = np.arange(0.0, 180.0, 15.0)
_CELLS = 40
_SHORE_STEP = 100.0
"""Metres between the points of the shore that a route is kept clear of, and by which it is."""
_WORTH_OF_CLEAR_ROUTE = 0.5
"""A route that stays off land is preferred, unless it has less than this share of the best
chance. Assumed."""


@dataclass(frozen=True)
class _Rectangle:
    success: float
    heading: float
    legs: int
    spacing: float
    length: float
    along: float
    across: float
    """Its centre, in metres along the heading and to the right of it."""


def plan_search(
    particles: Tracks, unit: SearchUnit, start: float, land: shapely.Geometry
) -> SearchPlan | None:
    """The best plan from `start`; None if no particle is afloat during the search.

    The rectangle is placed on a smoothed density, so that it does not chase single particles, and
    its chances are then counted on the moving particles themselves. One that is inside for part
    of the search counts toward the containment in part, so that POS = POC × POD still holds.
    """
    end = start + unit.duration
    seen = [(x[afloat], y[afloat]) for x, y, afloat in afloat_during(particles, start, end, 6)]
    lon, lat = map(np.concatenate, zip(*seen, strict=True))
    if not len(lon):
        return None
    origin = float(np.median(lon)), float(np.median(lat))
    cloud = np.array(offsets(*origin, lon, lat))
    smoothing = len(particles.born) ** (-1 / 6)  # Scott's rule.
    best = _best_rectangle(cloud, smoothing, unit, np.empty((2, 0)))
    assert best is not None
    if land.intersects(shapely.LineString(_route(best, origin))):
        clear = _best_rectangle(cloud, smoothing, unit, _shore_points(land, origin))
        if clear and clear.success >= _WORTH_OF_CLEAR_ROUTE * best.success:
            best = clear
    width, route = best.legs * best.spacing, _route(best, origin)
    along, across = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 2
    corners = _on_globe(best, origin, along * best.length, across * width)
    search = Search(corners, start, end, _detection(unit, best.length * width))
    success = float(1 - chance_missed(particles, [search]).mean())
    return SearchPlan(
        unit,
        search,
        route,
        best.heading,
        best.length,
        width,
        best.spacing,
        containment=min(success / search.detection, 1.0),
        success=success,
        crosses_land=bool(land.intersects(shapely.LineString(route))),
    )


def _detection(unit: SearchUnit, area: float) -> float:
    return -float(np.expm1(-unit.sweep_width * unit.speed * unit.duration / area))


def _patterns(unit: SearchUnit) -> Iterator[tuple[int, float, float]]:
    """The legs, spacing and length of rectangles that each use the unit's whole time.

    The squarest come first, and so win a tie.
    """
    track = unit.speed * unit.duration
    for spacing in (unit.sweep_width / coverage for coverage in _COVERAGES):
        counts = (np.sqrt((track / spacing + 1) / each) for each in _ELONGATIONS)
        for legs in sorted({max(int(count), 1) for count in counts}, reverse=True):
            yield legs, spacing, (track + spacing) / legs


def _best_rectangle(
    cloud: Floats, smoothing: float, unit: SearchUnit, shore: Floats
) -> _Rectangle | None:
    """Of those whose route has no `shore` point among its legs. Points are (2, point) metres."""
    best, patterns = None, list(_patterns(unit))
    for heading in _HEADINGS.tolist():
        points, rocks = _turned(cloud, heading), _turned(shore, heading)
        blur = np.maximum(smoothing * points.std(axis=1), 10.0)
        limits = np.quantile(points, [0.002, 0.998], axis=1).T + np.outer(blur, [-1, 1])
        counts, *edges = np.histogram2d(points[0], points[1], _CELLS, limits)
        for legs, spacing, length in patterns:
            sides = length, legs * spacing
            (along, within_length), (across, within_width) = map(_windows, edges, sides, blur)
            detection = _detection(unit, length * legs * spacing)
            success = within_length @ counts @ within_width.T * (detection / cloud.shape[1])
            if best and success.max() <= best.success:
                continue
            if rocks.size:
                reach = (np.array(sides) - spacing) / 2 + _SHORE_STEP
                success[_blocked(along, across, reach, rocks)] = 0.0
            # A rectangle far larger than the cloud holds it in many places: take the middle one.
            ties = np.argwhere(success >= success.max() * (1 - 1e-6))
            i, j = ties[np.square(ties - ties.mean(axis=0)).sum(axis=1).argmin()]
            if success[i, j] > (best.success * (1 + 1e-6) if best else -1.0):
                best = _Rectangle(
                    success[i, j], heading, legs, spacing, length, along[i], across[j]
                )
    return best


def _windows(edges: Floats, side: float, blur: float) -> tuple[Floats, Floats]:
    """Centres for a side of this length, and the share of each blurred cell within each."""
    low, high = min(edges[0], edges[-1] - side / 2), max(edges[-1], edges[0] + side / 2)
    centres = np.linspace(low, high, _CELLS + 1)
    gap = centres[:, None] - (edges[1:] + edges[:-1]) / 2
    return centres, ndtr((gap + side / 2) / blur) - ndtr((gap - side / 2) / blur)


def _blocked(along: Floats, across: Floats, reach: Floats, rocks: Floats) -> np.ndarray:
    """Whether each (along, across) centre has a shore point within its reach on both axes."""
    low, high = np.array([[along[0], across[0]], [along[-1], across[-1]]])
    near = rocks[:, ((low - reach <= rocks.T) & (high + reach >= rocks.T)).all(axis=1)]
    first, second = (
        (np.abs(centres[:, None] - places) <= half).astype(np.float32)
        for centres, places, half in zip((along, across), near, reach, strict=True)
    )
    return first @ second.T > 0


def _shore_points(land: shapely.Geometry, origin: tuple[float, float]) -> Floats:
    lon, lat = shapely.get_coordinates(shapely.segmentize(land, _SHORE_STEP / 111e3)).T
    cells = np.round(np.array(offsets(*origin, lon, lat)) / (_SHORE_STEP / 2))
    return np.unique(cells, axis=1) * (_SHORE_STEP / 2)


def _route(rectangle: _Rectangle, origin: tuple[float, float]) -> Points:
    """The first leg runs along the heading, and the legs creep to the right of it."""
    point = np.arange(2 * rectangle.legs)
    along = ((point + 1) // 2 % 2 - 0.5) * (rectangle.length - rectangle.spacing)
    across = (point // 2 - (rectangle.legs - 1) / 2) * rectangle.spacing
    return _on_globe(rectangle, origin, along, across)


def _turned(points: Floats, heading: float) -> Floats:
    """East and north, as along the heading and to the right of it."""
    sine, cosine = np.sin(np.radians(heading)), np.cos(np.radians(heading))
    return np.array([[sine, cosine], [cosine, -sine]]) @ points


def _on_globe(
    rectangle: _Rectangle, origin: tuple[float, float], along: Floats, across: Floats
) -> Points:
    along, across = along + rectangle.along, across + rectangle.across
    direction = rectangle.heading + np.degrees(np.arctan2(across, along))
    lon, lat, _ = travel(*origin, direction, np.hypot(along, across))
    return tuple(zip(np.round(lon, 6).tolist(), np.round(lat, 6).tolist(), strict=True))
