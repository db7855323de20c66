"""Total vectors by local least squares, and the geometry of the beams (Kim 2009, 3.2.1)."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.field import Seen
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.radials import Vectors
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.weights import error_variance, signal_variance

RADIUS_IN_CELLS = 3.5
"""About the 6 km that the Catalan network uses with its 1.7 km range cells."""
_LEAST_CROSSING = 10.0
_GOOD_CROSSING = 25.0
"""Degrees. Judgements: beams that cross at 10° and 25° magnify error about 8 and 3 times."""


class Neighbourhoods:
    """The radials within a radius of each of a list of points."""

    def __init__(
        self, vectors: Vectors, lon: Floats, lat: Floats, radius: float, projection: Projection
    ) -> None:
        self.vectors = vectors
        points, places = (
            KDTree(projection.to_plane(*each), balanced_tree=False)
            for each in ((lon, lat), (vectors.lon, vectors.lat))
        )
        pairs = points.sparse_distance_matrix(places, radius, output_type="ndarray")
        self.nearest: Floats = np.full(len(lon), np.inf)
        """Each point's distance from its nearest radial within the radius."""
        np.minimum.at(self.nearest, pairs["i"], np.ascontiguousarray(pairs["v"]))
        self._near = sparse.coo_array(
            (np.ones(len(pairs)), (pairs["i"], pairs["j"])), shape=(len(lon), len(vectors))
        )
        east, north = vectors.look.T
        self._products = np.column_stack([east * east, north * north, east * north])
        self._geometry = self._near @ self._products
        self._count = self._geometry[:, 0] + self._geometry[:, 1]

    def gdop(self) -> Floats:
        """√trace (GᵀG)⁻¹: how much the beams' geometry magnifies error (Kim 2009, eq. 3.31)."""
        return np.sqrt(_inverse(self._geometry)[:, :2].sum(axis=1))

    def seen(self) -> Ints:
        return np.where(
            self._crossed(_GOOD_CROSSING),
            Seen.WELL,
            np.where(self._count > 0.5, Seen.ONE_DIRECTION, Seen.NOT_AT_ALL),
        )

    def fit(self, weighted: bool, largest_gdop: float) -> Estimate:
        """UWLS, û = (GᵀG)⁻¹Gᵀr (eq. 3.6), or WLS, û = (GᵀR⁻¹G + P⁻¹)⁻¹GᵀR⁻¹r (eq. 3.4).

        A point needs three radials from two sites whose beams cross; elsewhere it is NaN.
        """
        vectors, variance = self.vectors, error_variance(self.vectors)
        weights = 1 / variance if weighted else np.full(len(vectors), 1 / variance.mean())
        normal = self._near @ (self._products * weights[:, None])
        if weighted:
            normal[:, :2] += 1 / signal_variance(vectors)
        east, north = (self._near @ (vectors.look * (weights * vectors.velocity)[:, None])).T
        covariance, gdop = _inverse(normal), self.gdop()
        uu, vv, uv = covariance.T
        velocity = np.column_stack([uu * east + uv * north, uv * east + vv * north])
        good = self._crossed(_LEAST_CROSSING) & (self._count > 2.5) & (gdop <= largest_gdop)
        velocity[~good], covariance[~good] = np.nan, np.nan
        return Estimate(velocity, covariance, gdop=np.where(good, gdop, np.nan))

    def _crossed(self, degrees: float) -> Bools:
        """Where two sites look, and the beams spread as much as two that cross at this angle."""
        sites = self.vectors.site[:, None] == np.unique(self.vectors.site)
        several = (self._near @ sites.astype(float) > 0).sum(axis=1) > 1
        spread = 4 * _determinant(self._geometry)
        return several & (spread > (self._count * np.sin(np.radians(degrees))) ** 2)


def _determinant(matrices: Floats) -> Floats:
    return matrices[:, 0] * matrices[:, 1] - matrices[:, 2] ** 2


def _inverse(matrices: Floats) -> Floats:
    """Invert symmetric 2 × 2 matrices held as (xx, yy, xy); NaN where singular."""
    determinant = _determinant(matrices)
    regular = determinant > 1e-10 * matrices[:, :2].sum(axis=1) ** 2
    return matrices[:, [1, 0, 2]] * [1, 1, -1] / np.where(regular, determinant, np.nan)[:, None]
