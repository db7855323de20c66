"""The correlations of the east and the north current, measured on the radials themselves.

Totals made from radials are averages over a search radius, and mix the two components where the
beams cross poorly. Both lengthen their scales. Two radials with looks a and b, a lag Δ apart, have

    cov = aₓbₓ C_uu(Δ) + a_y b_y C_vv(Δ) + (aₓb_y + a_y bₓ) C_uv(Δ),

which is the relation that optimal interpolation rests on (Kim 2009, section 3.2.2). The pairs in
one bin of lag have many different looks, so least squares gives the three covariances there.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent
from hfr_desk.mapping.covariance.scales import LAGS, SCARCE, ByLag, Composite
from hfr_desk.mapping.covariance.study import LEVELS, Totals, plane_of
from hfr_desk.mapping.radial_series import RadialSeries

_MOST_CELLS = 2000
"""The work and the memory grow as the square of this."""


@dataclass(frozen=True, eq=False)
class RadialCorrelations(ByLag):
    """One component's correlation by lag, from the covariances between radial cells."""

    component: int
    """0 for east and 1 for north."""
    look: Floats
    values: Floats
    counts: Floats
    """As (cell, cell): the covariance over the component's variance, and the hours shared."""

    short_lags: ClassVar[int] = 6
    """Twice those of totals, since a radial holds half a vector and more noise."""
    largest_share: ClassVar[float] = 10.0
    """The variance is that of the whole area, and a place may have more."""

    def composite(self, about: Bools | slice = slice(None), steps: int = LAGS) -> Composite:
        """Solve the module's equation in each bin of lag, with pairs weighted by their hours."""
        used, bins, lags = self._binned(about, steps)
        if not len(bins):
            return Composite(np.empty((0, 2)), np.empty(0))
        first, second = np.nonzero(used)
        terms = _terms(self.look[about][first], self.look[second])
        weights, values = self.counts[about][used], self.values[about][used]
        normal = np.array([[np.bincount(bins, weights * a * b) for a in terms] for b in terms]).T
        sums = np.array([np.bincount(bins, weights * a * values) for a in terms]).T
        inverse = np.linalg.inv(normal + 1e-6 * np.eye(3))[:, self.component]
        information = 1 / inverse[:, self.component]
        enough = information > max(SCARCE * information.max(), 1.0)
        weights = weights * terms[self.component] ** 2
        total = np.bincount(bins, weights)[enough]
        mean_lags = [np.bincount(bins, weights * each)[enough] / total for each in lags.T]
        return Composite(np.column_stack(mean_lags), np.vecdot(inverse, sums)[enough])


def radial_correlations(
    series: RadialSeries, totals: Totals, progress: Progress = silent
) -> list[RadialCorrelations]:
    """For the east and the north current, from the cells among the totals' points."""
    progress("Measuring the radials' covariance", 0.0)
    series, spacing = series.well_covered(LEVELS[0]), totals.record.spacing
    points = plane_of(totals.record).to_plane(series.lon, series.lat)
    cells = np.flatnonzero(KDTree(totals.points).query(points)[0] <= spacing)
    cells = cells[:: len(cells) // _MOST_CELLS + 1]
    series, points = series.among(cells), points[cells]
    present = np.isfinite(series.velocity).astype(np.float32)
    anomalies = np.nan_to_num(series.velocity - np.nanmean(series.velocity, axis=0))
    counts = present.T @ present
    covariance = anomalies.T @ anomalies / np.maximum(counts, 1)
    # A cell's own variance holds its noise, which falls on both components alike.
    own = np.linalg.lstsq(_terms(series.look, series.look).T, covariance.diagonal())[0]
    variances = np.maximum(own[:2], SCARCE * abs(own[:2]).max() + 1e-12)
    return [
        RadialCorrelations(points, spacing, component, series.look, covariance / variance, counts)
        for component, variance in enumerate(variances)
    ]


def _terms(a: Floats, b: Floats) -> Floats:
    """The factors of C_uu, C_vv and C_uv, as (3, pair)."""
    return np.array([a[:, 0] * b[:, 0], a[:, 1] * b[:, 1], a[:, 0] * b[:, 1] + a[:, 1] * b[:, 0]])
