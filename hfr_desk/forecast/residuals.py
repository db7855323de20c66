"""What the modal fits leave of the radials hour after hour.

It is partly flow that is finer than the patterns, such as a front, and partly the distortion of an
antenna. It is carried into the forecast, and its scatter shows where radars are in error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import Grid
from hfr_desk.core.radials import Vectors
from hfr_desk.core.times import HOUR
from hfr_desk.mapping.oma.fit import Fit

_KEPT = 3.0
"""The mean residual is kept by this multiple of the share of the residuals' variance that it holds,
and at most whole. That is about 60% for real radials, and all of a sharp front in clean data."""
_RECENT = 2 * HOUR
_RECENT_GAIN, _MOST_GAIN = 2.4, 1.5
_RECENT_LIFE = 3.3 * HOUR
"""A multiple of the newest departures from that mean is added, and soon fades. All these come from
a regression of later radials."""
_PRIOR_RADIALS = 2.5
"""Each mean is shrunk as if by this many radials of zero."""
_OLDEST = 36
"""Only so many of the newest maps are used."""
_CLIPPED = 2.0
"""Residuals count for at most this many standard deviations (Huber's estimator)."""
_SMOOTHING = 2.5
"""In range cells: a site's view of a place is judged from about as far as least squares looks."""
_FAINT = 0.02
"""A site with this many radials an hour in each range cell counts as half present."""
_UNSEEN = 0.15
_FEWEST = 0.05
"""These bound the dilution and the scatter where beams are parallel or absent, as if by so many
sites and so many radials an hour. There the filter's own error is large."""


@dataclass(frozen=True, eq=False)
class Residuals:
    """Arrays start with the axes (lat, lon)."""

    lasting: Floats
    recent: Floats
    """What is kept of the residuals' mean current, and the newest departures from that mean."""
    scatter: Floats
    """The error covariance of least squares on one range cell's radials of one hour, given how the
    radials nearby scatter. It is large where sites disagree, data are thin or beams parallel."""
    dilution: Floats
    """The error covariance of a current whose sites each have a lasting error of unit variance."""

    def carried(self, leads: Floats) -> Floats:
        """(lead, lat, lon, 2): the current that they add so many seconds after the newest map."""
        gain = np.minimum(_RECENT_GAIN * np.exp(-leads / _RECENT_LIFE), _MOST_GAIN)
        return self.lasting + gain.astype(np.float32)[:, None, None, None] * self.recent


def mean_residuals(grid: Grid, fits: Sequence[Fit], cell: float) -> Residuals:
    """Weighted least squares at each node (Lipa and Barrick 1983) on the fits' residuals.

    `cell` is the radars' range cell, in metres.
    """
    fits = fits[-_OLDEST:]
    hours = [fit.residuals for fit in fits if fit.residuals is not None]
    vectors = Vectors(*map(np.concatenate, zip(*(each.columns for each in hours), strict=True)))
    ages = np.repeat([fits[-1].time - fit.time for fit in fits], list(map(len, hours)))
    (east, north), spreading = vectors.look.T, _bilinear(grid, vectors)
    looks = np.column_stack([east * east, north * north, east * north])

    def fitted(speeds: Floats, weights: sparse.csr_array = spreading) -> tuple[Floats, Floats]:
        """The current at the nodes, and its component along each vector."""
        found = _solved(weights.T @ np.column_stack([looks, speeds * east, speeds * north]))
        return found.reshape(*grid.shape, 2), np.vecdot(spreading @ found, vectors.look)

    # Outliers are judged about a first mean, or a front would be taken for them.
    rough = fitted(vectors.velocity)[1]
    lasting, usual = fitted(rough + _clipped(vectors.velocity - rough))
    departures, newest = vectors.velocity - usual, np.exp(-ages / _RECENT)
    recent = fitted(_clipped(departures), sparse.diags_array(newest) @ spreading)[0]
    held = 1 - np.mean(departures**2) / (np.mean(vectors.velocity**2) + 1e-12)
    terms = np.column_stack([looks, _clipped(vectors.velocity) ** 2])
    errors = _errors(grid, spreading, terms, vectors.site, cell, len(hours))
    found = np.clip(_KEPT * held, 0, 1) * lasting, recent, *errors
    return Residuals(*(each.astype(np.float32) for each in found))


def _errors(
    grid: Grid, spreading: sparse.csr_array, terms: Floats, sites: Ints, cell: float, hours: int
) -> tuple[Floats, Floats]:
    """The scatter and the dilution. `terms` has each vector's look products and square."""
    nearby, views = np.zeros((*grid.shape, 4)), np.zeros((*grid.shape, 3))
    for site in np.unique(sites):
        rows = np.flatnonzero(sites == site)
        own = (spreading[rows].T @ terms[rows]).reshape(nearby.shape)
        near = grid.smoothed(own, _SMOOTHING * cell) * (cell / grid.spacing) ** 2 / hours
        nearby += near
        views += near[..., :3] / (near[..., :1] + near[..., 1:2] + _FAINT)
    squares = nearby[..., 3:] + _FAINT * terms[:, 3].mean()
    variance = squares / (nearby[..., :1] + nearby[..., 1:2] + _FAINT)
    return variance * _inverse(nearby[..., :3], _FEWEST), _inverse(views, _UNSEEN)


def _clipped(speeds: Floats) -> Floats:
    limit = _CLIPPED * speeds.std()
    return np.clip(speeds, -limit, limit)


def _solved(sums: Floats) -> Floats:
    """The current from normal equations held as (..., 5): the matrix, then the right side."""
    inverse = _inverse(sums[..., :3], _PRIOR_RADIALS)
    return inverse[..., :2] * sums[..., 3:] + inverse[..., 2:] * sums[..., :2:-1]


def _bilinear(grid: Grid, vectors: Vectors) -> sparse.csr_array:
    """(vector, node): the weights of bilinear interpolation."""
    (rows, columns), (row, column) = grid.shape, grid.locate(vectors.lon, vectors.lat)
    i, j = np.clip(row, 0, rows - 2).astype(int), np.clip(column, 0, columns - 2).astype(int)
    up, right = np.clip(row - i, 0, 1), np.clip(column - j, 0, 1)
    weights = [(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right]
    nodes = (i * columns + j)[:, None] + [0, 1, columns, columns + 1]
    return sparse.csr_array(
        (np.transpose(weights).ravel(), nodes.ravel(), 4 * np.arange(len(vectors) + 1)),
        (len(vectors), rows * columns),
    )


def _inverse(normal: Floats, ridge: float) -> Floats:
    """Of symmetric 2 × 2 matrices held as (..., 3), with `ridge` added to their diagonals."""
    east, north, cross = np.moveaxis(normal + np.array([ridge, ridge, 0.0]), -1, 0)
    return np.stack([north, east, -cross], axis=-1) / (east * north - cross**2)[..., None]
