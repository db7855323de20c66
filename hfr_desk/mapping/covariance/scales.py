"""Decorrelation length scales, from exponentials fitted to correlations (Kim and others 2007)."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from hfr_desk.core.arrays import Bools, Floats, Ints

_LAGS = 20
_LOCAL_LAGS = 3
_LOCAL_RADIUS = 4.0
"""The paper's n overall, and its n and r₀ about one point, all in grid steps."""
_SCARCE = 0.1
"""A lag with under this share of the best one's pairs is too noisy to fit."""
_LEAST_LAGS = 8
_RANGE = (0.2, 1000.0)
"""The scales that a fit may take, in grid steps."""
_SUNFLOWER = np.sqrt((np.arange(64) + 0.5) / 64) * np.exp(1j * np.pi * (3 - 5**0.5) * np.arange(64))
"""Points spread evenly over the unit circle."""


@dataclass(frozen=True)
class Exponential:
    """f = exp(−√(aΔx² + bΔxΔy + cΔy²)) (eq. 12), held as the ellipse on which it is 1/e."""

    major: float
    minor: float
    direction: float
    """Of the major axis, in degrees clockwise from north, from 0 to 180."""

    @classmethod
    def from_coefficients(cls, a: float, b: float, c: float) -> "Exponential":
        """The principal axes (eq. 14 and 15)."""
        values, axes = np.linalg.eigh([[a, b / 2], [b / 2, c]])
        major, minor = values**-0.5
        return cls(float(major), float(minor), float(np.degrees(np.arctan2(*axes[:, 0])) % 180))

    def __call__(self, east: Floats, north: Floats) -> Floats:
        return np.exp(-self._lengths(east, north))

    @property
    def along_axes(self) -> Floats:
        """The distances to 1/e, due east and due north."""
        return 1 / self._lengths(*np.eye(2))

    def outline(self) -> Floats:
        """The ellipse, as (point, 2) east and north."""
        angles = np.linspace(0, 2 * np.pi, 181)
        ways = np.array([np.sin(angles), np.cos(angles)])
        return (ways / self._lengths(*ways)).T

    def _lengths(self, east: Floats, north: Floats) -> Floats:
        sine, cosine = np.sin(np.radians(self.direction)), np.cos(np.radians(self.direction))
        along, across = east * sine + north * cosine, east * cosine - north * sine
        return np.hypot(along / self.major, across / self.minor)


@dataclass(frozen=True)
class Fitted:
    """The correlation of totals, as that of the sea and of noise, both averaged over a circle."""

    shape: Exponential
    share: float
    """Of the variance: the sea's. The rest is noise."""
    blur: float
    """The circle's radius; 0 for totals that are taken as they come."""

    def __call__(self, lags: Floats) -> Floats:
        """At (lag, 2) lags other than zero."""
        if not self.blur:
            return self.share * self.shape(*lags.T)
        offsets = 2 * self.blur * np.stack([_SUNFLOWER.real, _SUNFLOWER.imag])
        weights = _overlap(np.abs(_SUNFLOWER))
        sea = self.shape(*(lags.T[..., None] + offsets[:, None])) @ weights
        noise = _overlap(np.linalg.norm(lags, axis=1) / (2 * self.blur))
        return self.share * sea / (self.shape(*offsets) @ weights) + (1 - self.share) * noise


@dataclass(frozen=True, eq=False)
class Composite:
    """The mean correlation at each lag but zero."""

    lags: Floats
    """East and north, as (lag, 2)."""
    correlation: Floats


@dataclass(frozen=True, eq=False)
class Correlations:
    """One component's correlations between points that lie in the plane."""

    points: Floats
    spacing: float
    values: Floats
    counts: Floats

    def composite(self, about: Bools | Ints | slice = slice(None), steps: int = _LAGS) -> Composite:
        """Σ Nρ / Σ N by lag, about some points (eq. 11) or about all (eq. 16)."""
        lags = self.points - self.points[about, None]
        cells = np.rint(lags / self.spacing).astype(np.int32)
        reach = np.abs(cells).max(axis=2)
        used = (reach > 0) & (reach <= steps)
        bins, weights = (cells[used] + steps) @ [2 * steps + 1, 1], self.counts[about][used]
        total = np.bincount(bins, weights)
        enough = total > _SCARCE * total.max(initial=0)
        east, north, correlation = (
            np.bincount(bins, weights * each)[enough] / total[enough]
            for each in (*lags[used].T, self.values[about][used])
        )
        return Composite(np.column_stack([east, north]), correlation)

    def overall(self, blur: float = 0.0) -> Fitted | None:
        """The fit over all points; None if they are too few, or all in a line.

        `blur` is the radius over which each total was averaged, to be taken out of the scales.
        Noise lowers correlations, and would pass for a shorter scale. So the signal's share is
        first found from the shortest lags, where the paper takes it to be 1.
        """
        near = self._fit(self.composite(steps=self._short(blur)), blur, None)
        return near and self._fit(self.composite(), blur, near.share)

    def local(self, point: int, blur: float = 0.0) -> Fitted | None:
        """The fit about one point, with its own noise, since that grows away from the radars."""
        distance = np.linalg.norm(self.points - self.points[point], axis=1)
        about = distance <= _LOCAL_RADIUS * self.spacing
        return self._fit(self.composite(about, self._short(blur)), blur, None)

    def _short(self, blur: float) -> int:
        """Lags within two radii show mostly the averaging."""
        return min(_LOCAL_LAGS + round(2 * blur / self.spacing), _LAGS)

    def _fit(self, composite: Composite, blur: float, share: float | None) -> Fitted | None:
        """Minimise eq. 13, and find the signal's share too if none is given.

        Each misfit is divided by its distance. Long lags are many and a short record errs alike
        at all of them, so with the paper's equal weights they would set the scales.
        """
        lags, spacing = composite.lags, self.spacing
        if len(lags) < _LEAST_LAGS or np.linalg.svd(lags, compute_uv=False)[1] < spacing:
            return None

        def fitted(x: Floats) -> Fitted:
            """From the logarithms of two scales and a skew, which keep the form positive."""
            east, north = np.exp(-x[:2]) / spacing
            shape = Exponential.from_coefficients(east**2, 2 * x[2] * east * north, north**2)
            return Fitted(shape, share or float(x[3]), blur)

        low, high = np.log(_RANGE)
        start, least, most = np.array(
            [[2.0, 2.0, 0.0, 0.9], [low, low, -0.99, 0.01], [high, high, 0.99, 1.0]]
        )[:, : 3 if share else 4]
        steps = np.linalg.norm(lags, axis=1) / spacing
        best = optimize.least_squares(
            lambda x: (fitted(x)(lags) - composite.correlation) / steps, start, bounds=(least, most)
        )
        return fitted(best.x)


def _overlap(apart: Floats) -> Floats:
    """The share that two equal circles have in common, at so many diameters apart."""
    apart = np.minimum(apart, 1.0)
    return 2 / np.pi * (np.arccos(apart) - apart * np.sqrt(1 - apart**2))
