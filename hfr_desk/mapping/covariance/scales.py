"""Decorrelation length scales, from exponentials fitted to correlations (Kim and others 2007)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints

LAGS = 20
_LOCAL_LAGS = 3
_LOCAL_RADIUS = 4.0
"""The paper's n overall, and its n and r₀ about one point, all in grid steps."""
SCARCE = 0.1
"""A judgement: a lag with under this share of the best one's pairs is too noisy to fit."""
_LEAST_LAGS = 8
"""Twice the fit's four unknowns."""
_RANGE = (0.2, 1000.0)
"""The scales that a fit may take, in grid steps: wide enough never to bind on a real sea."""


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
    """A measured correlation, as that of the sea diluted by uncorrelated noise."""

    shape: Exponential
    share: float
    """Of the variance: the sea's. The rest is noise."""

    def __call__(self, lags: Floats) -> Floats:
        """At (lag, 2) lags other than zero."""
        return self.share * self.shape(*lags.T)


@dataclass(frozen=True, eq=False)
class Composite:
    """The mean correlation at each lag but zero."""

    lags: Floats
    """East and north, as (lag, 2)."""
    correlation: Floats


@dataclass(frozen=True, eq=False)
class ByLag(ABC):
    """One component's correlation as a function of the lag, and the exponentials that fit it."""

    points: Floats
    """Where it was measured, in metres in a plane."""
    spacing: float
    """The size of a step of lag."""

    short_lags: ClassVar[int] = _LOCAL_LAGS
    largest_share: ClassVar[float] = 1.0

    @abstractmethod
    def composite(self, about: Bools | slice = slice(None), steps: int = LAGS) -> Composite:
        """The mean correlation by lag, about some points (eq. 11) or about all (eq. 16)."""

    def overall(self) -> Fitted | None:
        """The fit over all points; None if they are too few, or all in a line.

        Noise lowers correlations, and would pass for a shorter scale. So the signal's share is
        first found from the shortest lags, where the paper takes it to be 1.
        """
        near = self._fit(self.composite(steps=self.short_lags), None)
        return near and self._fit(self.composite(), near.share)

    def local(self, centre: Floats) -> Fitted | None:
        """The fit about a place, with its own noise, since that grows away from the radars."""
        about = np.linalg.norm(self.points - centre, axis=1) <= _LOCAL_RADIUS * self.spacing
        return self._fit(self.composite(about, self.short_lags), None)

    def _binned(self, about: Bools | slice, steps: int) -> tuple[Bools, Ints, Floats]:
        """Which (chosen point, point) pairs are within reach, and the bin and lag of each."""
        lags = self.points - self.points[about, None]
        cells = np.rint(lags / self.spacing).astype(np.int32)
        reach = np.abs(cells).max(axis=2)
        used = (reach > 0) & (reach <= steps)
        return used, (cells[used] + steps) @ [2 * steps + 1, 1], lags[used]

    def _fit(self, composite: Composite, share: float | None) -> Fitted | None:
        """Minimise eq. 13, and find the signal's share too if none is given.

        Each misfit is divided by its distance. Long lags are many and a short record errs alike
        at all of them, so with the paper's equal weights they would set the scales.
        """
        from scipy import optimize  # Slow to import, and not needed at start-up.

        lags, spacing = composite.lags, self.spacing
        if len(lags) < _LEAST_LAGS or np.linalg.svd(lags, compute_uv=False)[1] < spacing:
            return None

        def fitted(x: Floats) -> Fitted:
            """From the logarithms of two scales and a skew, which keep the form positive."""
            east, north = np.exp(-x[:2]) / spacing
            shape = Exponential.from_coefficients(east**2, 2 * x[2] * east * north, north**2)
            return Fitted(shape, share or float(x[3]))

        low, high = np.log(_RANGE)
        start, least, most = np.array(
            [[2.0, 2.0, 0.0, 0.9], [low, low, -0.99, 0.01], [high, high, 0.99, self.largest_share]]
        )[:, : 3 if share else 4]
        steps = np.linalg.norm(lags, axis=1) / spacing
        best = optimize.least_squares(
            lambda x: (fitted(x)(lags) - composite.correlation) / steps, start, bounds=(least, most)
        )
        return fitted(best.x)


@dataclass(frozen=True, eq=False)
class Correlations(ByLag):
    """Of totals."""

    values: Floats
    counts: Floats
    """ρ and the number N of shared hours, as (point, point)."""

    def composite(self, about: Bools | slice = slice(None), steps: int = LAGS) -> Composite:
        """Σ Nρ / Σ N in each bin of lag."""
        used, bins, lags = self._binned(about, steps)
        weights = self.counts[about][used]
        total = np.bincount(bins, weights)
        enough = total > SCARCE * total.max(initial=0)
        east, north, correlation = (
            np.bincount(bins, weights * each)[enough] / total[enough]
            for each in (*lags.T, self.values[about][used])
        )
        return Composite(np.column_stack([east, north]), correlation)
