"""The wind at 10 m: a constant, one station's record, or a grid."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import KNOT, Display
from hfr_desk.core.field import Grid, between, bracketed
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import HOUR

_BRIDGED = 3 * HOUR
"""Reports this far apart always count as one series: it is the interval of synoptic reports."""
_GRACE = HOUR / 2
"""How far from its time a lone report holds: half of the usual hour."""
_TYPED_SPAN = 18 * HOUR
"""How long a typed wind without an end counts as known: 6 h to the next marine forecast, and the
12 h of a run that starts then."""
_NOWHERE = np.empty(0)
SPEED_UNITS = {"m/s": 1.0, "kn": KNOT, "km/h": 1 / 3.6, "mph": 0.44704, "cm/s": 0.01}
BEAUFORT = 0.836
"""Force B stands for 0.836 B^1.5 m/s, the WMO's equivalent for a height of 10 m."""


@dataclass(frozen=True, eq=False)
class Wind:
    times: Floats
    """Ascending. Empty for a constant, which holds at every time."""
    velocity: Floats
    """East and north in m/s, the way that the air goes, as (time, lat, lon, 2), with no NaN."""
    source: str
    """Where it came from and how it was read, in words. Exports carry this."""
    lon: Floats = field(default_factory=lambda: np.empty(0))
    lat: Floats = field(default_factory=lambda: np.empty(0))
    """Ascending and evenly spaced. Empty for a wind that is the same everywhere."""
    unit: str = ""
    """The unit that it was typed in, and is shown in: m/s, kn, km/h, mph or beaufort."""
    open_ended: bool = False
    """Whether its first value holds at all earlier times, and its last at all later ones."""
    typed_for: float | None = None
    """For a typed wind without an end: when it was last confirmed, or its last change if later."""
    stations: tuple[tuple[float, float], ...] = ()
    """The latitude and longitude of each single place that its files say that they are for."""

    @classmethod
    def uniform(
        cls,
        times: Floats,
        velocity: Floats,
        source: str,
        lat: Floats = _NOWHERE,
        lon: Floats = _NOWHERE,
    ) -> "Wind":
        """From (time, 2) velocities; or a constant, from no times and one velocity.

        `lat` and `lon` are the station's positions, as far as they are known. 0°N 0°E is none.
        """
        known = np.flatnonzero((np.abs(lat) <= 90) & (np.abs(lon) <= 360) & (lat**2 + lon**2 > 0))
        stations = tuple((float(lat[row]), float(lon[row])) for row in known[-1:])
        velocity = np.reshape(velocity, (-1, 1, 1, 2))
        return cls(np.asarray(times, float), velocity, source, stations=stations)

    @property
    def constant(self) -> bool:
        return not len(self.times)

    @property
    def gridded(self) -> bool:
        return bool(len(self.lon))

    def at(self, time: float, lon: Floats, lat: Floats) -> Floats:
        """The wind at places, as (place, 2). Beyond its times or its grid, the nearest holds."""
        now = self.velocity[0] if self.constant else between(self.times, self.velocity, time)
        if not self.gridded:
            return np.broadcast_to(now[0, 0], (len(lon), 2))
        lon = np.clip(self._unwrapped(lon), self.lon[0] + 1e-7, self.lon[-1] - 1e-7)
        lat = np.clip(lat, self.lat[0] + 1e-7, self.lat[-1] - 1e-7)
        return self._grid.interpolate(now, lon, lat)

    def series(self, times: Floats, lon: float, lat: float) -> Floats:
        """The wind at one place, as (time, 2); NaN when or where it is not known."""
        place = np.array([lon]), np.array([lat])
        if self.gridded:
            own = np.concatenate([self.at(time, *place) for time in self.times.tolist() or [0.0]])
        else:
            own = self.velocity[:, 0, 0]
        knots = [0.0] if self.constant else self.times
        values = np.column_stack([np.interp(times, knots, each) for each in own.T])
        values[~(self.known(times) & self.covers(*place))] = np.nan
        return values

    def known(self, times: Floats) -> Bools:
        """Whether each time is near a report, or between two that are not unusually far apart."""
        if self.constant or self.open_ended:
            return np.ones(len(times), bool)
        usual = float(np.median(np.diff(self.times))) if len(self.times) > 1 else 0.0
        return bracketed(self.times, times, min(max(_BRIDGED, 3 * usual), 24 * HOUR), _GRACE)

    def age(self, time: float) -> float:
        """How many seconds a time is from the nearest at which the wind is known; 0 if it is."""
        if self.typed_for is not None:
            return max(time - self.typed_for - _TYPED_SPAN, 0.0)
        return 0.0 if self.known(np.array([time]))[0] else float(np.abs(self.times - time).min())

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        """Whether each place is on the grid, or within a cell of it."""
        if not self.gridded:
            return np.ones(len(lon), bool)
        row, column = self._grid.locate(lon, lat)
        return (row >= -1) & (row <= len(self.lat)) & (column >= -1) & (column <= len(self.lon))

    def shown_unit(self, display: Display) -> str:
        """The unit that it was typed in, or else the display's."""
        return self.unit or display.wind_unit[0]

    def speed_text(self, speed: float, display: Display) -> str:
        """Such as '15 kn', '7.5 m/s' or 'force 5'."""
        unit = self.shown_unit(display)
        figure = f"{in_unit(speed, unit):.{int(unit == 'm/s')}f}"
        return f"force {figure}" if unit == "beaufort" else f"{figure} {unit}"

    @cached_property
    def _grid(self) -> Grid:
        everywhere = np.ones((len(self.lat), len(self.lon)), bool)
        return Grid(self.lon, self.lat, everywhere, everywhere)

    def _unwrapped(self, lon: Floats) -> Floats:
        return wrap(lon, float(self.lon[0] + self.lon[-1]) / 2)


def in_unit(speed: float, unit: str) -> float:
    """A speed in m/s, in one of `SPEED_UNITS` or as a Beaufort force."""
    return (speed / BEAUFORT) ** (2 / 3) if unit == "beaufort" else speed / SPEED_UNITS[unit]


def blowing_from(velocity: Floats) -> Floats:
    """The direction that (..., 2) winds come from, in degrees from true north."""
    return np.degrees(np.arctan2(-velocity[..., 0], -velocity[..., 1])) % 360
