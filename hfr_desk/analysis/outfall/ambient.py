"""The sea above an outfall, hour by hour on even levels, from readings at any times and depths."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.profiles import Readings
from hfr_desk.core.times import HOUR, MINUTE

LEVELS = 113
"""A quarter of a metre apart over the 28 m of Kim's (2009) outfall."""
LEAST_SPAN = 0.5
"""A profile must span this share of the water above the ports. A judgement: a plume is trapped by
differences of density, and a shorter profile would hide most of them."""
LONGEST_HOLD = 12 * HOUR
"""A judgement: stratification changes with the tide and with the day's heating."""
_CAST_PAUSE = 10 * MINUTE
"""Readings closer in time than this belong to one cast, if together they last under an hour."""


@dataclass(frozen=True, eq=False)
class Casts:
    """At most one profile an hour."""

    times: Floats
    """Whole hours, ascending."""
    values: Floats
    """As (time, level). Beyond the shallowest and the deepest reading, the nearest holds."""
    span: Floats
    """The share of the water above the ports that lies between those two readings."""

    def spanning(self, least: float) -> "Casts":
        kept = self.span >= least
        return Casts(self.times[kept], self.values[kept], self.span[kept])

    def hours(self) -> Floats:
        """Every hour from the first profile to the last; about a lone one, those that it serves."""
        margin = LONGEST_HOLD * (len(self.times) == 1)
        return np.arange(self.times[0] - margin, self.times[-1] + margin + 1, HOUR)

    def at(self, times: Floats) -> Floats:
        """The nearest profile to each time, as (time, level); NaN where it is too far off.

        A profile serves for the usual interval between profiles, up to `LONGEST_HOLD`. A blend of
        a mixed and a layered profile would be a state that was never measured.
        """
        if not len(self.times):
            return np.full((len(times), self.values.shape[1]), np.nan)
        usual = np.median(np.diff(self.times)) if len(self.times) > 1 else np.inf
        nearest = np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)
        near = np.abs(self.times[nearest] - times) <= min(usual, LONGEST_HOLD)
        return np.where(near[:, None], self.values[nearest], np.nan)


def levels_above(depth: float) -> Floats:
    """Depths from the surface down to the ports."""
    return np.linspace(0, depth, LEVELS)


def hourly_casts(readings: Readings, levels: Floats) -> Casts:
    """Average the readings of each hour at each depth, and interpolate linearly between depths."""
    order = np.argsort(readings.times, kind="stable")
    hours = np.floor(_cast_times(readings.times[order]) / HOUR + 0.5) * HOUR
    times, starts = np.unique(hours, return_index=True)
    values, span = np.empty((len(times), len(levels))), np.empty(len(times))
    for row, own in enumerate(np.split(order, starts[1:])):
        depths, index = np.unique(readings.depths[own].round(1), return_inverse=True)
        means = np.bincount(index, readings.values[own]) / np.bincount(index)
        values[row] = np.interp(levels, depths, means)
        span[row] = np.ptp(np.clip(depths, 0, levels[-1])) / levels[-1]
    return Casts(times, values, span)


def potential_density(
    temperature: Floats, salinity: Floats, depths: Floats, place: tuple[float, float]
) -> Floats:
    """TEOS-10 density at the surface's pressure, in kg/m³ (IOC, SCOR and IAPSO 2010).

    From in-situ temperature and practical salinity, at (latitude, longitude). Compression is left
    out, because it acts on the plume and on the sea alike.
    """
    import gsw  # type: ignore[import-untyped, unused-ignore]  # Only this analysis needs it.

    lat, lon = place
    pressure = gsw.p_from_z(-depths, lat)
    absolute = gsw.SA_from_SP(salinity, pressure, lon, lat)
    # The atlas of salinity anomalies does not reach the far south.
    absolute = np.where(np.isnan(absolute), gsw.SR_from_SP(salinity), absolute)
    return 1000 + gsw.sigma0(absolute, gsw.CT_from_t(absolute, temperature, pressure))


def _cast_times(times: Floats) -> Floats:
    """Ascending times, with each cast's readings moved to its start, so that no hour splits it."""
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf) > _CAST_PAUSE)
    counts = np.diff(starts, append=len(times))
    brief = times[starts + counts - 1] - times[starts] < HOUR
    return np.where(np.repeat(brief, counts), np.repeat(times[starts], counts), times)
