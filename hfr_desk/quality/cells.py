"""A file's vectors on the site's own raster, to compare them with neighbours and with the past."""

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import circular_mean, course, metres_per_degree
from hfr_desk.core.radials import Radials

_SECTOR = 5.0
_SECTORS = 72
_ROW = 1 << 20
_WINDOW = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3) if i or j]).T
"""Two cells each way: QARTOD's 2.1 range cells and 10°."""
_OFF_GRID = 0.27
"""Moves the edges of bins off whole and half steps, where the radars put their cells."""


class Cells:
    def __init__(self, file: Radials, usable: Bools) -> None:
        """Only the `usable` vectors give values to the raster."""
        vectors, site = file.vectors, file.site
        bearing, _, distance = course(site.lon, site.lat, vectors.lon, vectors.lat)
        self._polar = file.kind != "total"
        if self._polar:
            row, column = distance / file.resolution, bearing / _SECTOR
        else:
            east, north = metres_per_degree(site.lat)
            row = (vectors.lat - site.lat) * north / file.resolution + (_ROW / 2) * vectors.site
            column = (vectors.lon - site.lon) * east / file.resolution + _ROW // 2
        self._row, self._column = (np.floor(x + _OFF_GRID).astype(np.int64) for x in (row, column))
        self.keys = self._key(self._row, self._column)
        self._known, cell = np.unique(self.keys[usable], return_inverse=True)
        self._values = np.bincount(cell, vectors.velocity[usable]) / np.bincount(cell)
        self.mean_bearing = circular_mean(bearing[usable]) if usable.any() else np.nan
        self.reach = float(np.quantile(distance[usable], 0.95)) if usable.any() else 0.0

    def at(self, keys: Ints) -> Floats:
        """This file's mean velocity in the given cells; NaN where it has none."""
        if not len(self._known):
            return np.full(keys.shape, np.nan)
        place = np.minimum(np.searchsorted(self._known, keys), len(self._known) - 1)
        return np.where(self._known[place] == keys, self._values[place], np.nan)

    def neighbours(self) -> Ints:
        """The cells around each vector, as (vector, neighbour)."""
        return self._key(self._row[:, None] + _WINDOW[0], self._column[:, None] + _WINDOW[1])

    def _key(self, row: Ints, column: Ints) -> Ints:
        return row * _ROW + (column % _SECTORS if self._polar else column)


def row_medians(values: Floats, least: int) -> Floats:
    """The median of each row's numbers; NaN for a row with fewer than `least`."""
    ordered, count = np.sort(values, axis=1), np.isfinite(values).sum(axis=1)
    rows = np.arange(len(values))
    middle = (ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]) / 2
    return np.where(count >= least, middle, np.nan)
