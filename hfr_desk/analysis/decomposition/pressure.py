"""Low-frequency flow against the sea-level difference between two gauges (Kim 2009, 5.3.4)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hfr_desk.analysis.constants import GRAVITY, WATER_DENSITY
from hfr_desk.analysis.decomposition.bands import Band, fit_bands
from hfr_desk.analysis.decomposition.harmonics import fit_tides
from hfr_desk.analysis.spectra import short_gaps_filled
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.times import HOUR

LEAST_HOURS = 14 * 24
"""A judgement: about ten independent values of the low band."""
_LONGEST_LAG = 72
"""Hours. A judgement: a longer lag would match one storm with the next."""


@dataclass(frozen=True, eq=False)
class SeaLevelRegression:
    """The regression of alongshore flow on the sea-level difference (Kim 2009, section 5.3.4)."""

    direction: float
    """Degrees true: the way along the flow's main axis that it runs when A is the higher."""
    along: Floats
    """The flow that way, hour by hour."""
    lags: Ints
    correlations: Floats
    lag: int
    """Hours by which the sea level leads, where the correlation is greatest."""
    correlation: float
    slope: float
    """Of flow on difference: metres per second for each metre."""
    slope_error: float
    chance: float
    """That unrelated series would match as well, at one of these lags."""

    def friction(self, distance: float) -> float:
        """r = b/(gH) of eq. 5.15, in s/m. Like Kim's, it regresses the sea's slope on the flow."""
        return self.correlation**2 / self.slope / distance


def hourly(stamps: Floats, values: Floats, times: Floats) -> Floats:
    """A gauge's readings averaged about each of the record's hours."""
    row = np.floor((stamps - times[0]) / HOUR + 0.5).astype(int)
    kept = (row >= 0) & (row < len(times)) & np.isfinite(values)
    count = np.bincount(row[kept], minlength=len(times))
    means = np.bincount(row[kept], values[kept], len(times)) / np.where(count, count, np.nan)
    return short_gaps_filled(means[:, None])[:, 0]


def adjusted(level: Floats, air_pressure: Floats) -> Floats:
    """The level plus the air's weight in metres of water, which is what pushes (section 5.2.2)."""
    return level + air_pressure / (WATER_DENSITY * GRAVITY)


def low_pass(times: Floats, difference: Floats, bands: list[Band]) -> Floats:
    """The difference without its mean, filtered as the currents are."""
    vectors = np.column_stack([difference, 0 * difference])[:, None]
    rest = difference - np.nan_to_num(fit_tides(times, vectors).at(times)[:, 0, 0])
    low = fit_bands((rest - np.nanmean(rest))[:, None] + 0j, bands)[0][:, 0].real
    return np.where(np.isfinite(difference), low, np.nan)


def regress(flow: Complexes, difference: Floats) -> SeaLevelRegression:
    """Hourly u + iv on the difference A - B, at the lag where they match best.

    The flow's own axis of greatest variance stands for the direction along the shore.
    """
    both = np.isfinite(flow + difference)
    axis = np.exp(0.5j * np.angle(np.mean((flow[both] - flow[both].mean()) ** 2)))
    along, lags = (flow / axis).real, np.arange(-_LONGEST_LAG, _LONGEST_LAG + 1)
    correlations = _correlations(along, difference)
    best = int(np.argmax(np.abs(correlations)))
    sign, strength = np.copysign(1, correlations[best]), float(abs(correlations[best]))
    earlier = delayed(difference, lags[best])
    both = np.isfinite(along + earlier)
    ratio = float(along[both].std() / earlier[both].std())
    memory = _decorrelation_hours(along, difference)
    freedom = max(both.sum() / memory - 2, 1.0)
    spread = float(np.sqrt(max(1 - strength**2, 1e-12) / freedom))
    once = 2 * special.stdtr(freedom, -strength / spread)
    # The best of many lags flatters; about one in each half of a memory is a fresh try.
    chance = 1 - (1 - once) ** (1 + 2 * len(lags) / memory)
    direction = float(90 - np.degrees(np.angle(sign * axis))) % 360
    return SeaLevelRegression(
        direction, sign * along, lags, sign * correlations, int(lags[best]), strength,
        strength * ratio, spread * ratio, float(chance),
    )  # fmt: skip


def slopes(flow: Complexes, difference: Floats) -> Complexes:
    """The regression coefficient of each point's (time, point) flow, as u + iv."""
    result = np.full(flow.shape[1], complex(np.nan, np.nan))
    for point, own in enumerate(flow.T):
        both = np.isfinite(own + difference)
        if both.sum() >= LEAST_HOURS / 2:
            anomaly = difference[both] - difference[both].mean()
            result[point] = own[both] @ anomaly / (anomaly @ anomaly)
    return result


def delayed(series: Floats, hours: int) -> Floats:
    """The series so many hours later, with NaN where it has no value."""
    padded = np.pad(series, _LONGEST_LAG, constant_values=np.nan)
    return padded[_LONGEST_LAG - hours :][: len(series)]


def _correlations(flow: Floats, difference: Floats) -> Floats:
    """Pearson's, at each lag over the hours that both then have."""

    def sums(flow_power: int, difference_power: int) -> Floats:
        one, other = (
            np.where(np.isfinite(series), (series - np.nanmean(series)) ** power, 0)
            for series, power in ((flow, flow_power), (difference, difference_power))
        )
        return np.correlate(np.pad(one, _LONGEST_LAG), other)

    count, x, y = np.maximum(sums(0, 0), 1), sums(1, 0), sums(0, 1)
    spread = (sums(2, 0) - x * x / count) * (sums(0, 2) - y * y / count)
    return (sums(1, 1) - x * y / count) / np.sqrt(np.where(spread > 0, spread, np.inf))


def _decorrelation_hours(one: Floats, other: Floats) -> float:
    """Hours for each independent pair: the sum over lags of the two autocorrelations' product."""
    own = []
    for series in (one, other):
        anomaly = np.nan_to_num(series - np.nanmean(series))
        lagged = np.fft.irfft(np.abs(np.fft.rfft(anomaly, 2 * len(series))) ** 2)
        own.append(lagged[: len(series) // 4] / lagged[0])
    # A band that ends at 0.4 cycles a day holds no more than one fresh value in 30 hours.
    return max(2 * float(own[0] @ own[1]) - 1, 30.0)
