"""The near-coast cell: the water within 1 km of the shore, cut into bins along it."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.geodesy import Projection, compass_point
from hfr_desk.core.tracks import Status
from hfr_desk.drift.boundary import Boundary

WIDTH = 1000.0
"""Metres: the width of Kim's (2009) near-coast cell."""
_FINE = 25.0
"""Metres between the points that stand for the shore."""
_NEARBY = 20e3
"""The coast this far each way gives the alongshore current, as in Kim's 40 km domain."""
_WAYS = {"northward": (0, 1), "southward": (0, -1), "eastward": (1, 0), "westward": (-1, 0)}
_LEAST_ALIGNED = 0.2
"""A judgement: the cosine below which the coast runs across a direction, and not along it."""


class NearCoast:
    """Bins along the covered shore, in a plane whose origin is the source.

    Kim (2009, eq. 6.11–6.13) projects particles onto a piecewise straight coast. A real shoreline
    has coves and islands, so here it is smoothed over the cell's width, and water belongs to the
    nearest bin on that line. On a straight coast the two agree.
    """

    def __init__(self, boundary: Boundary, plane: Projection, size: float) -> None:
        self.plane, self.size = plane, size
        water = shapely.make_valid(plane.project(boundary.water))
        lines = _shore_lines(boundary, plane)
        self._shore = KDTree(np.concatenate([_spaced(line) for line in lines]))
        pieces = [_bins(line, size) for line in lines]
        centres, tangents = (np.concatenate(each) for each in zip(*pieces, strict=True))
        main = [not line.is_closed for line in lines]
        main = main if any(main) else [line is max(lines, key=shapely.length) for line in lines]
        on_main = np.repeat(main, [len(piece[0]) for piece in pieces])
        band = shapely.MultiLineString(lines).simplify(_FINE / 5).buffer(WIDTH).intersection(water)
        areas = _shares(band, centres)
        wet = areas > 0
        self.centres, self._tangents, self.on_main = centres[wet], tangents[wet], on_main[wet]
        """`on_main` is false on islands."""
        # Off a cape a bin holds more water than in a cove. A sliver must not pass for a peak.
        self.weights = size * WIDTH / np.maximum(areas[wet], size * WIDTH / 2)
        """What turns a bin's count into that of a full rectangle."""
        self._bins = KDTree(self.centres)

    def __len__(self) -> int:
        return len(self.centres)

    def bins_of(self, points: Floats, reach: float = WIDTH) -> Ints:
        """The bin of each (point, 2) in the plane; -1 beyond `reach` from the shore."""
        near = np.isfinite(self._shore.query(points, distance_upper_bound=reach)[0])
        bins = np.full(len(points), -1)
        bins[near] = self._bins.query(points[near])[1]
        return bins

    def middles(self, bins: Ints) -> tuple[Floats, Floats]:
        """Longitude and latitude, half the cell's width out to sea."""
        seaward = self._tangents[bins, ::-1] * [-1, 1]
        return self.plane.to_globe(self.centres[bins] + WIDTH / 2 * seaward)

    def around(self, bin_: int, metres: float) -> Ints:
        return np.array(self._bins.query_ball_point(self.centres[bin_], metres))

    def alongshore(self) -> tuple[Ints, Floats]:
        """The main shore's bins in order, and the metres to each from the one nearest the source.

        The distance grows with the land on the right.
        """
        order = np.flatnonzero(self.on_main)
        gaps = np.linalg.norm(self.centres[order] - np.roll(self.centres[order], 1, axis=0), axis=1)
        order, gaps = (np.roll(each, -int(np.argmax(gaps))) for each in (order, gaps))
        reached = np.cumsum(gaps)
        return order, reached - reached[np.argmin(np.linalg.norm(self.centres[order], axis=1))]

    @property
    def heading(self) -> str:
        """Which way the nearby coast runs with the land on the right, such as 'north-east'."""
        return compass_point(float(np.degrees(np.arctan2(*self._trend()))))

    def sense(self, way: str) -> int:
        """The sign of a `current` that runs this way, such as 'northward'."""
        aligned = float(self._trend() @ _WAYS[way])
        if abs(aligned) < _LEAST_ALIGNED:
            others = "eastward or westward" if _WAYS[way][1] else "northward or southward"
            raise HfrError(f"The coast near the source does not run {way}. Choose {others}.")
        return 1 if aligned > 0 else -1

    def current(self, field: CurrentField, times: Floats) -> Floats:
        """The mean alongshore current in the nearby cell (Kim 2009, 6.6.1); NaN if unknown."""
        nearby = self._nearby()
        along, (lon, lat) = self._tangents[nearby], self.middles(nearby)
        means = []
        for time in times:
            velocity = field.grid.interpolate(between(field.times, field.velocity, time), lon, lat)
            speeds = (velocity * along).sum(axis=1)
            means.append(np.nanmean(speeds) if np.isfinite(speeds).any() else np.nan)
        return np.array(means)

    def _nearby(self) -> Ints:
        order, _ = self.alongshore()
        centres = self.centres[order]
        nearest = centres[np.argmin(np.linalg.norm(centres, axis=1))]
        return order[np.linalg.norm(centres - nearest, axis=1) <= _NEARBY]

    def _trend(self) -> Floats:
        mean = self._tangents[self._nearby()].mean(axis=0)
        return mean / max(float(np.linalg.norm(mean)), 0.1)  # Around an island there is none.


def near_coast(boundary: Boundary, plane: Projection, size: float) -> NearCoast | None:
    """None where the coverage nowhere reaches the shore."""
    return NearCoast(boundary, plane, size) if (boundary.fate == Status.ASHORE).any() else None


def _shore_lines(boundary: Boundary, plane: Projection) -> list[shapely.LineString]:
    """The unbroken runs of shore, in the boundary's order and with the land on their right."""
    runs: list[list[Floats]] = []
    for stretch in np.unique(boundary.stretches[boundary.fate == Status.ASHORE]):
        points = plane.to_plane(*shapely.get_coordinates(boundary.stretch_line(stretch)).T).round(3)
        if runs and np.allclose(runs[-1][-1][-1], points[0], rtol=0, atol=0.01):
            runs[-1].append(points[1:])
        else:
            runs.append([points])
    return [shapely.LineString(np.concatenate(run)) for run in runs]


def _spaced(line: shapely.LineString) -> Floats:
    corners = shapely.get_coordinates(line)
    reached = _reached(corners)
    return _at(corners, np.linspace(0, reached[-1], int(reached[-1] / _FINE) + 4))


def _reached(points: Floats) -> Floats:
    return np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))


def _at(points: Floats, metres: Floats) -> Floats:
    return np.column_stack([np.interp(metres, _reached(points), each) for each in points.T])


def _bins(line: shapely.LineString, size: float) -> tuple[Floats, Floats]:
    """The bins' centres on the smoothed line, and its direction there."""
    points, half = _spaced(line), int(1.5 * WIDTH / _FINE)
    kernel = np.exp(-0.5 * np.linspace(-3, 3, 2 * half + 1) ** 2)
    if line.is_closed:
        padded = np.pad(points[:-1], [(half, half + 1), (0, 0)], "wrap")
    else:  # An odd reflection keeps the ends where they are.
        padded = np.pad(points, [(half, half), (0, 0)], "reflect", reflect_type="odd")
    smooth = np.column_stack([np.convolve(x, kernel / kernel.sum(), "valid") for x in padded.T])
    length = _reached(smooth)[-1]
    edges = np.linspace(0, length, max(round(length / size), 1) + 1)
    chords = np.diff(_at(smooth, edges), axis=0)
    directions = chords / np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-3)
    return _at(smooth, (edges[1:] + edges[:-1]) / 2), directions


def _shares(band: shapely.Geometry, centres: Floats) -> Floats:
    """The area of the band that is nearest to each centre."""
    if len(centres) == 1:
        return np.array([band.area])
    cells = shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=band, ordered=True)
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(band))
    cells = shapely.get_parts(cells)
    cell, triangle = shapely.STRtree(triangles).query(cells, "intersects")
    overlaps = shapely.area(shapely.intersection(cells[cell], triangles[triangle]))
    return np.bincount(cell, overlaps, len(centres)).astype(float)
