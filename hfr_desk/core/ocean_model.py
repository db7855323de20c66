"""An ocean model's surface currents, which carry a drift on where the radars do not see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.field import Grid, between
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import DAY, HOUR

_COAST_GAP = 4e3
"""Metres. A model's coast is coarse, so its water is widened by this much, or by a cell."""


@dataclass(frozen=True, eq=False)
class OceanModel:
    times: Floats
    """Ascending."""
    lon: Floats
    lat: Floats
    """Ascending and evenly spaced."""
    velocity: Floats
    """East and north in m/s, as (time, lat, lon, 2). NaN at every time where it has no water."""
    name: str
    """Its files' names."""
    source: str
    """Where it came from and how it was read, in words. Exports carry this."""

    @cached_property
    def grid(self) -> Grid:
        wet: Bools = np.isfinite(self.velocity[0, ..., 0])
        return Grid(self.lon, self.lat, wet, wet)

    @cached_property
    def fastest(self) -> float:
        return float(np.nanmax(np.hypot(self.velocity[..., 0], self.velocity[..., 1])))

    def longitudes(self, centre: float) -> Floats:
        """Its longitudes, in the turn of the globe that holds `centre`."""
        middle = float(self.lon.mean())
        return self.lon + round(wrap(middle, centre) - middle)

    def water(self, centre: float) -> shapely.Geometry:
        """Where it gives a current, overlapping the real shore, near the longitude `centre`."""
        wet: Any = self.grid.covered
        for _ in range(max(round(_COAST_GAP / self.grid.spacing), 1)):
            wet = np.lib.stride_tricks.sliding_window_view(np.pad(wet, 1), (3, 3)).any(axis=(2, 3))
        row, column = np.nonzero(np.diff(wet, axis=1, prepend=False, append=False))
        across, up = (
            np.r_[axis[0], (axis[1:] + axis[:-1]) / 2, axis[-1]]
            for axis in (self.longitudes(centre), self.lat)
        )
        row, starts, ends = row[::2], column[::2], column[1::2]
        return shapely.union_all(shapely.box(across[starts], up[row], across[ends], up[row + 1]))

    def at(self, time: float, lon: Floats, lat: Floats) -> Floats:
        """The current at places, as (place, 2); NaN off its water. The nearest time holds."""
        return self.grid.interpolate(between(self.times, self.velocity, time), lon, lat)

    def lapse(self, times: Floats) -> Floats:
        """By how many seconds each time lies outside the hours that the model gives.

        Each of its times stands for half of its usual step on either side, as a daily mean does.
        """
        step = min(float(np.median(np.diff(self.times))), DAY) if len(self.times) > 1 else HOUR
        return np.maximum(np.abs(times[:, None] - self.times).min(axis=1) - step / 2, 0.0)
