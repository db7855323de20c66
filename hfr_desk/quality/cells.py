"""A file's vectors on the site's own raster, to compare them with neighbours and with the past."""

import math

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import metres_per_degree, offsets
from hfr_desk.core.radials import Radials

_SECTOR = 5.0
_SECTORS = 72
_ROW = 1 << 20
_WINDOW = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3) if i or j]).T
"""Two cells each way: QARTOD's 2.1 range cells and 10°."""
_OFF_GRID = 0.27
"""Moves the edges of bins off whole and half steps, where the radars put their cells."""


class Cells:
    """A cell's key is row × `_ROW` + column. The two components of totals alternate in a row."""

    def __init__(self, file: Radials, usable: Bools) -> None:
        """Only the `usable` vectors give values to the raster."""
        vectors, site = file.vectors, file.site
        self._polar = file.kind != "total"
        self.mean_bearing = math.nan
        if self._polar:
            east, north = offsets(site.lon, site.lat, vectors.lon, vectors.lat)
            distance = np.sqrt(east * east + north * north)
            row = _bin(distance / file.resolution)
            column = _bin(np.degrees(np.arctan2(east, north)) / _SECTOR) % _SECTORS
            if usable.any():
                share = usable / np.maximum(distance, 1.0)
                self.mean_bearing = math.degrees(math.atan2(east @ share, north @ share))
        else:
            per_lon, per_lat = metres_per_degree(site.lat)
            east, north = (vectors.lon - site.lon) * per_lon, (vectors.lat - site.lat) * per_lat
            distance = np.sqrt(east * east + north * north)
            row = _bin(north / file.resolution)
            column = 2 * _bin(east / file.resolution) + vectors.site + _ROW // 2
        self.keys = row * _ROW + column
        self._known, self._values = _means(self.keys[usable], vectors.velocity[usable])
        self.reach = quantile(distance[usable], 0.95) if len(self._known) else 0.0

    def at(self, keys: Ints) -> Floats:
        """This file's mean velocity in the given cells; NaN where it has none."""
        if not len(self._known):
            return np.full(keys.shape, np.nan)
        place = self._known.searchsorted(keys)
        found = self._known.take(place, mode="clip") == keys
        return np.where(found, self._values.take(place, mode="clip"), np.nan)

    def around(self, keys: Ints) -> Floats:
        """This file's velocities in the cells around the given ones, as (cell, neighbour)."""
        row, column = np.divmod(keys, _ROW)
        up, across = _WINDOW[0], _WINDOW[1] * (1 if self._polar else 2)
        if len(keys):
            south, west = row.min() - 2, column.min() - 4
            height, width = row.max() + 3 - south, column.max() + 5 - west
            # Looking up each cell of the box once is far quicker, unless the box is mostly empty.
            if height * width < len(_WINDOW.T) * len(keys):
                box = self._at(south + np.arange(height)[:, None], west + np.arange(width))
                middle = (row - south) * width + column - west
                return box.take(middle[:, None] + (up * width + across))
        return self._at(row[:, None] + up, column[:, None] + across)

    def fill(self, around: Floats, usable: Bools) -> float:
        """The share of `around` that holds values, by area: a radar's cells grow with range."""
        if not self._polar or not usable.any():
            return math.nan
        area = (self.keys // _ROW + 0.5) * usable
        return float(
            np.count_nonzero(around == around, axis=1) @ area / area.sum() / len(_WINDOW.T)
        )

    def _at(self, row: Ints, column: Ints) -> Floats:
        return self.at(row * _ROW + (column % _SECTORS if self._polar else column))


def row_medians(values: Floats, least: int) -> Floats:
    """The median of each row's numbers; NaN for a row with fewer than `least`."""
    ordered = np.fmin(values, np.inf, order="C")  # Sorts faster than NaN does, and also last.
    ordered.sort(axis=1)
    count = ((ordered < np.inf) @ np.ones(values.shape[1], np.float32)).astype(np.intp)
    first = np.arange(len(values)) * values.shape[1]
    middle = (ordered.take(first + (count - 1) // 2) + ordered.take(first + count // 2)) / 2
    return np.where(count >= least, middle, np.nan)


def quantile(values: Floats, share: float = 0.5) -> float:
    """As `numpy.quantile`, which spends ten times as long on arrays this small."""
    ordered, place = np.sort(values), share * (len(values) - 1)
    low, high = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    return low + (high - low) * (place % 1)


def _bin(steps: Floats) -> Ints:
    return np.floor(steps + _OFF_GRID).astype(np.int64)


def _means(keys: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The distinct keys in order, and the mean of each one's values."""
    order = keys.argsort(kind="stable")
    keys, values = keys[order], values[order]
    if (keys[1:] != keys[:-1]).all():
        return keys, values
    known, cell = np.unique(keys, return_inverse=True)
    return known, np.bincount(cell, values) / np.bincount(cell)
