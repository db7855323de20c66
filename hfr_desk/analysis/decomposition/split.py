"""u = tides + wind + mean + low + diurnal + semidiurnal + residual (Kim 2009, eq. 5.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.decomposition.bands import Band, fit_bands
from hfr_desk.analysis.spectra import rotary_spectrum, segment_hours
from hfr_desk.analysis.vectors import Complexes, as_complex
from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import Progress, silent

_VALUES_AT_ONCE = 300_000
"""It bounds the memory."""


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Currents are u + iv. Parts go by name; 'total' is what was measured."""

    mean_square: Mapping[str, Floats]
    """At each point, over its measured hours."""
    hours: Floats
    """How many each point has."""
    series: Mapping[str, Complexes]
    """The mean over the points that were measured at each hour."""
    mean: Complexes
    """At each point, once the tides and the wind's part are out."""
    low: Complexes
    """As (time, point)."""
    frequency: Floats
    spectra: Mapping[str, Floats]
    """Rotary, and averaged over the points, for 'total', any 'wind', and 'rest': the remainder."""

    @property
    def pooled(self) -> dict[str, float]:
        """Each part's mean square over all measurements."""
        return {
            name: float(np.average(each, weights=self.hours))
            for name, each in self.mean_square.items()
        }

    @property
    def fractions(self) -> dict[str, float]:
        """Of the sum of the parts' mean squares. The mean counts, as in Kim's table 5.2."""
        parts = {name: each for name, each in self.pooled.items() if name != "total"}
        return {name: each / sum(parts.values()) for name, each in parts.items()}

    @property
    def overlap(self) -> float:
        """The share of the total that lies in products of parts; zero if they are uncorrelated."""
        pooled = self.pooled
        return 2 - sum(pooled.values()) / pooled["total"]


def split_series(
    current: Complexes, tides: Complexes, wind: Complexes | None, bands: Sequence[Band]
) -> dict[str, Complexes]:
    """The parts of complex (time, point) currents. They add up to it, and have its gaps."""
    forced = {"tides": tides} | ({} if wind is None else {"wind": wind})
    rest = current - sum(forced.values())
    mean = np.nanmean(rest, axis=0)
    low, diurnal, semidiurnal = fit_bands(rest - mean, bands)
    parts = forced | {
        "mean": mean,
        "low_frequency": low,
        "diurnal": diurnal,
        "semidiurnal": semidiurnal,
        "residual": rest - mean - low - diurnal - semidiurnal,
    }
    return {name: np.where(np.isnan(current), current, part) for name, part in parts.items()}


def decompose(
    velocity: Floats,
    tides: Floats,
    wind: Floats | None,
    bands: Sequence[Band],
    progress: Progress = silent,
) -> Decomposition:
    """From (time, point, 2) currents and their tidal and wind-driven parts."""
    times, points = velocity.shape[:2]
    squares: dict[str, list[Floats]] = {}
    sums: dict[str, Complexes] = {}
    spectra: dict[str, Floats] = {}
    low: Complexes = np.empty((times, points), np.complex64)
    mean = np.empty(points, complex)
    step = max(_VALUES_AT_ONCE // times, 1)
    for first in range(0, points, step):
        progress("Splitting the currents into bands", first / points)
        own = slice(first, first + step)
        total, tidal = as_complex(velocity[:, own]), as_complex(tides[:, own])
        driven = None if wind is None else as_complex(wind[:, own])
        parts = {"total": total} | split_series(total, tidal, driven, bands)
        low[:, own], mean[own] = parts["low_frequency"], np.nanmean(parts["mean"], axis=0)
        for name, part in parts.items():
            squares.setdefault(name, []).append(np.nanmean(np.abs(part) ** 2, axis=0))
            sums[name] = sums.get(name, 0) + np.nansum(part, axis=1)
        parts["rest"] = total - tidal - (0 if driven is None else driven)
        for name in parts.keys() & {"total", "wind", "rest"}:
            frequency, density = rotary_spectrum(parts[name], segment_hours(times))
            spectra[name] = spectra.get(name, 0) + density.sum(axis=1) / points
    known = np.isfinite(velocity[..., 0])
    count = known.sum(axis=1)
    return Decomposition(
        {name: np.concatenate(each) for name, each in squares.items()},
        known.sum(axis=0),
        {
            name: np.where(count, each / np.maximum(count, 1), complex(np.nan, np.nan))
            for name, each in sums.items()
        },
        mean,
        low,
        frequency,
        spectra,
    )
