"""The edge of the covered water, and what it does to a step that meets it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.tracks import Status

STRETCH = 1000.0
"""The length of the stretches that the shore's threat is given for, in metres."""
_CELLS = 400
_LONGEST = 0.002
_PROBE = 2e-6
"""How far beyond an edge to look for land, in degrees: about 0.2 m."""
_STANDOFF = 3e-5
"""A particle stops this many degrees, about 3 m, short of the boundary, so it stays on water."""
_SLIDES = 4
"""How many edges a particle may slide along in one step. A corner holds it after that."""


@dataclass(frozen=True, eq=False)
class Meetings:
    """Each time that a step met the boundary."""

    step: Ints
    along: Floats
    """The share of the step that had been made."""
    segment: Ints
    halts: Bools


_NONE = Meetings(np.empty(0, int), np.empty(0), np.empty(0, int), np.empty(0, bool))


class Boundary:
    """Short segments of shoreline and open edge, in longitude and latitude."""

    def __init__(self, water: shapely.Geometry, coastline: Coastline) -> None:
        self.water, self.coastline = water, coastline
        west, south, east, north = water.bounds
        self._origin = np.array([west, south])
        self._cell = max(east - west, north - south) / _CELLS
        self._metres = np.array(metres_per_degree((south + north) / 2))
        outline = shapely.orient_polygons(water).segmentize(min(4 * self._cell, _LONGEST))
        points, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(outline)), return_index=True
        )
        edges = np.diff(points, axis=0)
        real = (ring[1:] == ring[:-1]) & (np.abs(edges).sum(axis=1) > 0)
        self._start, self._edge, self._ring = points[:-1][real], edges[real], ring[1:][real]
        outward = self._edge[:, ::-1] * [1, -1] / np.linalg.norm(self._edge, axis=1)[:, None]
        middle = self._start + self._edge / 2
        # Projecting to the plane and back bends long edges by up to a few metres.
        shore = np.any(
            [coastline.on_land(*(middle + reach * outward).T) for reach in (_PROBE, 30 * _PROBE)],
            axis=0,
        )
        self.fate = np.where(shore, Status.ASHORE, Status.LEFT_COVERAGE)
        """The `Status` of a particle that stops at each segment."""
        ends = np.stack([self._start, self._start + self._edge], axis=1)
        self._tree = shapely.STRtree(shapely.linestrings(ends))
        self._totals = self._summed_area_table(ends)

    def contains(self, lon: float, lat: float) -> bool:
        return bool(shapely.Point(lon, lat).within(self.water))

    @cached_property
    def stretches(self) -> Ints:
        """Each segment's stretch: unbroken runs of shore, cut evenly to about `STRETCH`."""
        length = np.linalg.norm(self._edge * self._metres, axis=1)
        opens = (np.diff(self._ring, prepend=-1) != 0) | (np.diff(self.fate, prepend=-1) != 0)
        run, reached = np.cumsum(opens) - 1, np.cumsum(length) - length
        whole = np.bincount(run, length)[run]
        share = (reached - reached[opens][run] + length / 2) / whole
        piece = (share * np.maximum(np.rint(whole / STRETCH), 1)).astype(int)
        return np.cumsum(opens | (np.diff(piece, prepend=-1) != 0)) - 1

    def stretch_line(self, stretch: int) -> shapely.LineString:
        first, end = np.searchsorted(self.stretches, [stretch, stretch + 1])
        last = self._start[end - 1] + self._edge[end - 1]
        return shapely.LineString(np.vstack([self._start[first:end], last]))

    def confine(self, start: Floats, move: Floats, slide: bool) -> tuple[Floats, Meetings]:
        """Where (step, 2) moves end, tested all along their length.

        With `slide`, what is left of a move at the shore goes on along it.
        """
        end = start + move
        steps = np.flatnonzero(self._may_cross(start, end))
        start, move, made = start[steps], move[steps], np.zeros(len(steps))
        met: list[tuple[Ints, Floats, Ints, Bools]] = []
        while len(steps) and len(met) < _SLIDES:
            end[steps] = start + move
            hit, along, segment = self._first_crossing(start, move)
            steps, start, move = steps[hit], start[hit], move[hit]
            made = made[hit] + along * (1 - made[hit])
            short = np.maximum(along - _STANDOFF / np.linalg.norm(move, axis=1), 0.0)
            end[steps] = start = start + short[:, None] * move
            slides = (self.fate[segment] == Status.ASHORE) & slide
            met.append((steps, made, segment, ~slides))
            move = self._along((1 - short[:, None]) * move, segment)
            slides &= np.linalg.norm(move, axis=1) > _STANDOFF / 100
            steps, start, move, made = steps[slides], start[slides], move[slides], made[slides]
        return end, Meetings(*map(np.concatenate, zip(*met, strict=True))) if met else _NONE

    def _along(self, move: Floats, segment: Ints) -> Floats:
        """The part of each move that follows its segment, turned a hair off the shore."""
        edge = self._edge[segment]
        metres = edge * self._metres
        share = (move * self._metres * metres).sum(axis=1) / (metres * metres).sum(axis=1)
        seaward = edge[:, ::-1] * [-1, 1]
        return share[:, None] * edge + 1e-3 * np.abs(share)[:, None] * seaward

    def _first_crossing(self, start: Floats, move: Floats) -> tuple[Ints, Floats, Ints]:
        """Which steps leave the water, how far along, and by which segment."""
        step, segment = self._tree.query(shapely.linestrings(np.stack([start, start + move], 1)))
        move, edge, gap = move[step], self._edge[segment], self._start[segment] - start[step]
        turn = _cross(move, edge)
        turn[turn <= 0] = np.nan  # The water is on an edge's left, so this step is not leaving.
        along, on_edge = _cross(gap, edge) / turn, _cross(gap, move) / turn
        hit = (along >= -1e-9) & (along <= 1) & (np.abs(on_edge - 0.5) <= 0.5 + 1e-9)
        order = np.flatnonzero(hit)[np.argsort(along[hit])]
        first = order[np.unique(step[order], return_index=True)[1]]
        return step[first], np.maximum(along[first], 0.0), segment[first]

    def _cells(self, points: Floats) -> Ints:
        place = (points.T - self._origin[:, None]) / self._cell
        return np.minimum(np.maximum(place, 0), _CELLS).astype(np.intp)

    def _summed_area_table(self, ends: Floats) -> Ints:
        """Running totals of the cells that segments touch, to clear most steps at a glance."""
        low, high = self._cells(ends.min(axis=1)).T, self._cells(ends.max(axis=1)).T
        touched = np.zeros((_CELLS + 2, _CELLS + 2), np.int32)
        for offset in np.ndindex(*(high - low).max(axis=0) + 1):
            touched[*(np.minimum(low + offset, high) + 1).T] = 1
        return touched.cumsum(axis=0).cumsum(axis=1).ravel()

    def _may_cross(self, start: Floats, end: Floats) -> Bools:
        west, south = self._cells(np.minimum(start, end))
        east, north = self._cells(np.maximum(start, end)) + 1
        west, east, total = west * (_CELLS + 2), east * (_CELLS + 2), self._totals.take
        return total(east + north) + total(west + south) > total(west + north) + total(east + south)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
