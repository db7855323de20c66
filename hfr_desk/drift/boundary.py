"""The edge of the covered water, and where a step first crosses it."""

import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.tracks import Status

_CELLS = 400
_PROBE = 2e-6
"""How far beyond an edge to look for land, in degrees: about 0.2 m."""


class Boundary:
    """Short segments of shoreline and open edge, in longitude and latitude."""

    def __init__(self, water: shapely.Geometry, coastline: Coastline) -> None:
        self.water, self.coastline = water, coastline
        west, south, east, north = water.bounds
        self._origin = np.array([west, south])
        self._cell = max(east - west, north - south) / _CELLS
        outline = shapely.orient_polygons(water).segmentize(4 * self._cell)
        points, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(outline)), return_index=True
        )
        edges = np.diff(points, axis=0)
        real = (ring[1:] == ring[:-1]) & (np.abs(edges).sum(axis=1) > 0)
        self._start, self._edge = points[:-1][real], edges[real]
        outward = self._edge[:, ::-1] * [1, -1] / np.linalg.norm(self._edge, axis=1)[:, None]
        middle = self._start + self._edge / 2
        # Projecting to the plane and back bends long edges by up to a few metres.
        shore = np.any(
            [coastline.on_land(*(middle + reach * outward).T) for reach in (_PROBE, 30 * _PROBE)],
            axis=0,
        )
        self._fate = np.where(shore, Status.ASHORE, Status.LEFT_COVERAGE)
        ends = np.stack([self._start, self._start + self._edge], axis=1)
        self._tree = shapely.STRtree(shapely.linestrings(ends))
        self._totals = self._summed_area_table(ends)

    def contains(self, lon: float, lat: float) -> bool:
        return bool(shapely.Point(lon, lat).within(self.water))

    def first_crossing(self, start: Floats, end: Floats) -> tuple[Ints, Floats, Ints]:
        """For (step, 2) steps: which leave the water, how far along, and with what `Status`."""
        near = np.flatnonzero(self._may_cross(start, end))
        if not len(near):
            return near, np.empty(0), near
        found, segment = self._tree.query(
            shapely.linestrings(np.stack([start[near], end[near]], 1))
        )
        step = near[found]
        move, edge = end[step] - start[step], self._edge[segment]
        gap = self._start[segment] - start[step]
        turn = _cross(move, edge)
        turn[turn <= 0] = np.nan  # The water is on an edge's left, so this step is not leaving.
        along, on_edge = _cross(gap, edge) / turn, _cross(gap, move) / turn
        hit = (along >= -1e-9) & (along <= 1) & (np.abs(on_edge - 0.5) <= 0.5 + 1e-9)
        order = np.flatnonzero(hit)[np.argsort(along[hit])]
        first = order[np.unique(step[order], return_index=True)[1]]
        return step[first], np.maximum(along[first], 0.0), self._fate[segment[first]]

    def _cells(self, points: Floats) -> Ints:
        return np.clip((points - self._origin) / self._cell, 0, _CELLS).astype(np.intp)

    def _summed_area_table(self, ends: Floats) -> Ints:
        """Running totals of the cells that segments touch, to clear most steps at a glance."""
        low, high = self._cells(ends.min(axis=1)), self._cells(ends.max(axis=1))
        touched = np.zeros((_CELLS + 2, _CELLS + 2), np.int32)
        for offset in np.ndindex(*(high - low).max(axis=0) + 1):
            touched[*(np.minimum(low + offset, high) + 1).T] = 1
        return touched.cumsum(axis=0).cumsum(axis=1)

    def _may_cross(self, start: Floats, end: Floats) -> Bools:
        west, south = self._cells(np.minimum(start, end)).T
        east, north = (self._cells(np.maximum(start, end)) + 1).T
        totals = self._totals
        return totals[east, north] + totals[west, south] > totals[west, north] + totals[east, south]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
