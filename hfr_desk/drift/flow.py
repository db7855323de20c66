"""One Runge–Kutta step through a current field, for many particles at once.

It is the program's innermost loop. A point or a vector is one complex number, east + i north,
measured in grid cells, so that each stage is a few passes over flat arrays.
"""

from bisect import bisect_right
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import metres_per_degree, wrap

Complexes = NDArray[Any]


class Flow:
    def __init__(self, field: CurrentField) -> None:
        grid = field.grid
        self._velocity, self._times = field.velocity, field.times.tolist()
        self._rows, self._columns = grid.shape
        self._corner = grid.lon[0], grid.lat[0]
        self._cell = grid.lon[1] - grid.lon[0], grid.lat[1] - grid.lat[0]
        self._cells_per_metre = 1 / (np.column_stack(metres_per_degree(grid.lat)) * self._cell)
        self._slices: dict[int, Complexes] = {}
        self._latest: tuple[float, Complexes] | None = None

    def move(
        self, here: Floats, now: float, then: float, span: Floats, extra: Floats | None
    ) -> Floats:
        """The moves in degrees over each particle's `span`; NaN where the current is unknown."""
        (west, south), (dx, dy) = self._corner, self._cell
        place = np.empty(len(here), complex)
        place.real = (wrap(here[:, 0], west + dx * self._columns / 2) - west) / dx
        place.imag = (here[:, 1] - south) / dy
        push: Complexes | float = 0.0
        if extra is not None:
            scale = self._cells_per_metre.take((place.imag + 0.5).astype(np.intp), 0, mode="clip")
            push = (extra * scale).view(complex)[:, 0]
        begin, middle, end = (self._rates(time) for time in (now, (now + then) / 2, then))

        def rate(rates: Complexes, trial: Complexes, fallback: Complexes) -> Complexes:
            # A trial point may fall beyond the field. The boundary test then ends the step.
            found = self._sample(rates, trial) + push
            np.copyto(found, fallback, where=np.isnan(found))
            return found

        first = self._sample(begin, place) + push
        k1, half = np.where(np.isnan(first), 0.0, first), span / 2
        k2 = rate(middle, place + half * k1, k1)
        k3 = rate(middle, place + half * k2, k2)
        k4 = rate(end, place + span * k3, k3)
        cells = span / 6 * (first + 2 * (k2 + k3) + k4)
        return np.column_stack([cells.real * dx, cells.imag * dy])

    def _sample(self, rates: Complexes, place: Complexes) -> Complexes:
        """Bilinear. The rates have a rim of NaN, which every point off the grid lands on."""
        width = self._columns + 2
        x = np.minimum(np.maximum(place.real + 1, 0.0), self._columns)
        y = np.minimum(np.maximum(place.imag + 1, 0.0), self._rows)
        column, row = x.astype(np.intp), y.astype(np.intp)
        right, up = (x - column).astype(rates.dtype), (y - row).astype(rates.dtype)
        corner = row * width + column
        south, north = rates.take(corner), rates[width:].take(corner)
        south += right * (rates[1:].take(corner) - south)
        north += right * (rates[width + 1 :].take(corner) - north)
        return south + up * (north - south)

    def _rates(self, time: float) -> Complexes:
        """Cells per second at the nodes: linear in time, and held beyond the ends."""
        if self._latest and self._latest[0] == time:
            return self._latest[1]
        times = self._times
        before = max(bisect_right(times, time) - 1, 0)
        rates = self._slice(before)
        if times[before] < time < times[-1]:
            share = (time - times[before]) / (times[before + 1] - times[before])
            rates = rates + share * (self._slice(before + 1) - rates)
        self._latest = time, rates
        return rates

    def _slice(self, number: int) -> Complexes:
        if number not in self._slices:
            kind = np.result_type(self._velocity, np.float32)
            padded = np.full((self._rows + 2, self._columns + 2, 2), np.nan, kind)
            padded[1:-1, 1:-1] = self._velocity[number] * self._cells_per_metre[:, None]
            self._slices = {n: each for n, each in self._slices.items() if abs(n - number) == 1}
            self._slices[number] = padded.view(np.result_type(kind, np.complex64)).ravel()
        return self._slices[number]
