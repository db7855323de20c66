"""Currents on a regular grid of longitude and latitude."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import ndimage

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.cautions import Caution
from hfr_desk.core.geodesy import metres_per_degree, wrap
from hfr_desk.core.model_use import ModelUse
from hfr_desk.core.notes import Judged
from hfr_desk.core.provenance import Provenance


class Seen(IntEnum):
    """How well the radars see a place."""

    NOT_AT_ALL = 0
    ONE_DIRECTION = 1
    WELL = 2


@dataclass(frozen=True, eq=False)
class Grid:
    lon: Floats
    lat: Floats
    covered: Bools
    """Nodes on water inside the domain, as (lat, lon). Only these are shown and exported."""
    active: Bools
    """The covered nodes and a rim around them, so that all covered water can be interpolated."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lat), len(self.lon)

    @property
    def spacing(self) -> float:
        """Metres between rows."""
        return float((self.lat[1] - self.lat[0]) * metres_per_degree(self.lat.mean())[1])

    @cached_property
    def nodes(self) -> tuple[Floats, Floats]:
        """Longitude and latitude of the active nodes."""
        rows, columns = np.nonzero(self.active)
        return self.lon[columns], self.lat[rows]

    def spread(self, values: Floats | Ints) -> Floats:
        """Lay values given at the active nodes, as (node, ...), out as (lat, lon, ...)."""
        laid_out = np.full(self.shape + values.shape[1:], np.nan, np.float32)
        laid_out[self.active] = values
        return laid_out

    def smoothed(self, values: Floats, metres: float) -> Floats:
        """The Gaussian mean of the known (lat, lon, k) values, over at least one cell."""
        known = np.isfinite(values[..., :1])
        padded = np.where(known, np.concatenate([values, known], axis=-1), 0)
        sums = ndimage.gaussian_filter(padded, max(metres / self.spacing, 1.0), axes=(0, 1))
        return np.where(known, sums[..., :-1], np.nan) / np.where(known, sums[..., -1:], 1)

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Fractional row and column."""
        lon = wrap(lon, float(self.lon[0] + self.lon[-1]) / 2)
        return (
            (lat - self.lat[0]) / (self.lat[1] - self.lat[0]),
            (lon - self.lon[0]) / (self.lon[1] - self.lon[0]),
        )

    def interpolate(self, values: Floats, lon: Floats, lat: Floats) -> Floats:
        """Bilinear values from (lat, lon, k), as (point, k); NaN off the grid."""
        row, column = self.locate(lon, lat)
        rows, columns = self.shape
        i = np.minimum(np.maximum(row, 0), rows - 2).astype(np.intp)
        j = np.minimum(np.maximum(column, 0), columns - 2).astype(np.intp)
        flat, corner = values.reshape(rows * columns, -1), i * columns + j
        # Of the values' own type and shape, since NumPy is slow to broadcast along a short axis.
        kind, width = np.result_type(flat, np.float32), flat.shape[1]
        up, right = (
            np.repeat(each.astype(kind), width).reshape(-1, width) for each in (row - i, column - j)
        )
        south, north = flat.take(corner, axis=0), flat.take(corner + columns, axis=0)
        south = south + right * (flat.take(corner + 1, axis=0) - south)
        north = north + right * (flat.take(corner + columns + 1, axis=0) - north)
        result = south + up * (north - south)
        result[(row < 0) | (row > rows - 1) | (column < 0) | (column > columns - 1)] = np.nan
        return result


@dataclass(frozen=True, eq=False)
class CurrentField(Judged):
    """One or more slices in time. Every array starts with the axes (time, lat, lon)."""

    grid: Grid
    times: Floats
    velocity: Floats
    """East and north, in m/s; NaN where unknown."""
    covariance: Floats
    """The error's variance east, its variance north and their covariance."""
    seen: Floats
    """`Seen`, from the radials behind each slice."""
    index: Floats | None = None
    """The share of the prior variance that remains, in the worst direction: 0 known, 1 not."""
    gdop: Floats | None = None
    provenance: Provenance = field(default_factory=Provenance)
    cautions: tuple[Caution, ...] = ()
    model: ModelUse | None = None
    """In a drift's field, the ocean model that takes over where the radars do not see."""
    model_problem: str = ""
    """Why a model that was given takes no part."""

    def slices(self, chosen: slice | Ints) -> "CurrentField":
        return CurrentField(
            self.grid,
            self.times[chosen],
            self.velocity[chosen],
            self.covariance[chosen],
            self.seen[chosen],
            None if self.index is None else self.index[chosen],
            None if self.gdop is None else self.gdop[chosen],
            self.provenance,
            self.cautions,
        )

    @classmethod
    def joined(cls, fields: Sequence["CurrentField"]) -> "CurrentField":
        """The times, currents, errors and views of fields on one grid, end to end."""
        times, velocity, covariance, seen = (
            np.concatenate([getattr(each, name) for each in fields])
            for name in ("times", "velocity", "covariance", "seen")
        )
        return cls(fields[0].grid, times, velocity, covariance, seen)

    def masked(self, values: Floats) -> Floats:
        """One of this field's arrays, with NaN over land and outside the domain."""
        covered = self.grid.covered.reshape((1, *self.grid.shape) + (1,) * (values.ndim - 3))
        return np.where(covered, values, np.nan)


def between(times: Floats, values: Floats, time: float) -> Floats:
    """Values along their first axis, linearly in time and held beyond the ends."""
    place = float(np.interp(time, times, np.arange(len(times))))
    before = int(place)
    if place == before:
        return values[before]
    return values[before] + (place - before) * (values[before + 1] - values[before])


def bracketed(reports: Floats, times: Floats, longest: float, grace: float) -> Bools:
    """Whether each time is within `grace` of a report, or between two at most `longest` apart."""
    padded = np.concatenate([[-np.inf], reports, [np.inf]])
    after = np.searchsorted(padded, times)
    since, until = times - padded[after - 1], padded[after] - times
    return (since + until <= longest) | (np.minimum(since, until) <= grace)


def largest_variance(covariance: Floats) -> Floats:
    """The variance along the worst direction, from (..., 3) as `CurrentField` holds it."""
    east, north, cross = np.moveaxis(covariance, -1, 0)
    return (east + north) / 2 + np.hypot((east - north) / 2, cross)
