"""Optimal interpolation straight from radials (Kim 2009, sections 3.2.2 and 3.2.4)."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import largest_variance
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Vectors
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.weights import error_variance, signal_variance

LENGTH_IN_CELLS = 6.0
_TILE = 1.5
_REACH = 3.0
_GAP = 1.5
"""Tiles, the reach of their data and the widest gap that is filled, in decorrelation lengths."""
_MOST_PER_SITE = 200


@dataclass(frozen=True)
class Correlation:
    shape: str
    length_x: float
    length_y: float

    def __call__(self, distance: Floats) -> Floats:
        """Eq. 3.37 or 3.38, for a distance in decorrelation lengths."""
        return np.exp(-(distance**2) if self.shape == "gaussian" else -distance)


def interpolate(
    vectors: Vectors,
    lon: Floats,
    lat: Floats,
    correlation: Correlation,
    projection: Projection,
    progress: Progress = silent,
) -> Estimate:
    """û = C_dmᵀ C_dd⁻¹ r and P̂ = C_mm − C_dmᵀ C_dd⁻¹ C_dm (eq. 3.10 and 3.11).

    Neighbouring points share one solve. A point far from every radial is NaN, not zero.
    """
    lengths = np.array([correlation.length_x, correlation.length_y])
    targets = projection.to_plane(lon, lat) / lengths
    sources = projection.to_plane(vectors.lon, vectors.lat) / lengths
    signal, noise, look = signal_variance(vectors), error_variance(vectors), vectors.look
    velocity, covariance = np.full((len(lon), 2), np.nan), np.full((len(lon), 3), np.nan)
    corners, tiles = np.unique(np.floor(targets / _TILE), axis=0, return_inverse=True)
    for tile, corner in enumerate(corners):
        progress("Mapping the currents", tile / len(corners))
        used = _nearest(np.linalg.norm(sources - (corner + 0.5) * _TILE, axis=1), vectors.site)
        if not len(used):
            continue
        points = np.flatnonzero(tiles == tile)
        distance = cdist(sources[used], targets[points])
        reached = distance.min(axis=0) <= _GAP
        points, along = points[reached], look[used]
        data = signal * correlation(cdist(sources[used], sources[used])) * (along @ along.T)
        root = linalg.cholesky(data + np.diag(noise[used]), lower=True, check_finite=False)
        model = signal * correlation(distance[:, reached])
        columns = np.hstack(
            [model * along[:, :1], model * along[:, 1:], vectors.velocity[used, None]]
        )
        solved = linalg.solve_triangular(root, columns, lower=True, check_finite=False)
        east, north, radials = np.split(solved, [len(points), 2 * len(points)], axis=1)
        velocity[points] = np.hstack([east.T @ radials, north.T @ radials])
        explained = np.stack([east * east, north * north, east * north], axis=-1).sum(axis=0)
        covariance[points] = np.array([signal, signal, 0.0]) - explained
    return Estimate(velocity, covariance, np.clip(largest_variance(covariance) / signal, 0, 1))


def _nearest(distance: Floats, sites: Ints) -> Ints:
    """The radials that a tile uses. Each site has a quota, so a close one hides no other."""
    near = np.flatnonzero(distance < _REACH)
    chosen = [np.empty(0, int)]
    for site in np.unique(sites[near]):
        own = near[sites[near] == site]
        own = own[np.argsort(distance[own], kind="stable")]
        # Where a site's cells are dense, thin them, or the quota would not span the tile.
        stride = int((distance[own] < _TILE).sum()) // _MOST_PER_SITE + 1
        chosen.append(own[::stride][:_MOST_PER_SITE])
    return np.concatenate(chosen)
