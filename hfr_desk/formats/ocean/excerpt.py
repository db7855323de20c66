"""The part of a model's file that a deployment needs."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import FormatError
from hfr_desk.formats.grids.netcdf_grid import Bounds

MOST_NODES = 300
"""Along each side. Over the 900 km that are read, that is a radar's usual 3 km."""
DEEPEST = 10.0
"""Metres. The top level of every operational model that we know of is above this."""


@dataclass(frozen=True)
class Window:
    """The region and the days to read, so that a file may cover the globe and a year."""

    bounds: Bounds | None = None
    first: float = -np.inf
    last: float = np.inf

    def steps(self, times: Floats) -> Ints:
        """The indices of the times in the window and of one on either side, in order of time."""
        known = np.flatnonzero(np.isfinite(times))
        if not known.size:
            raise FormatError("All of its times are missing. Use another file.")
        ordered = known[np.unique(times[known], return_index=True)[1]]
        start, end = np.searchsorted(times[ordered], [self.first, self.last])
        return ordered[max(start - 1, 0) : end + 1]


@dataclass(frozen=True, eq=False)
class Excerpt:
    times: Floats
    lon: Floats
    lat: Floats
    """Ascending and evenly spaced."""
    velocity: Floats
    """East and north in m/s, as (time, lat, lon, 2); NaN where the file has none."""
    how: list[str]
    """How it was read, in phrases."""
