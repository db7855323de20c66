"""From the patterns' coefficients to currents on the grid."""

import numpy as np
from scipy.linalg.blas import strmm

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import Grid, largest_variance
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.oma.basis import Basis


class Gridding:
    def __init__(self, basis: Basis, grid: Grid) -> None:
        self.basis, self.grid = basis, grid
        self._weights, outside = basis.at(*grid.nodes)
        # A cove that the mesh leaves out borrows the current at its mouth, which may be as
        # wrong as it is strong.
        self._borrowed = np.clip(outside / basis.domain.mesh_spacing - 0.25, 0, 1)
        self._prior = largest_variance(self.covariance(np.diag(basis.variances)))

    def velocity(self, coefficients: Floats) -> Floats:
        patterns = self.basis.velocity.reshape(-1, self.basis.size)
        return self.from_mesh((patterns @ coefficients.astype(np.float32)).reshape(-1, 2))

    def from_mesh(self, values: Floats) -> Floats:
        """Values at the mesh's nodes, at the grid's active nodes."""
        return self._weights @ values

    def covariance(self, covariance: Floats) -> Floats:
        """The coefficients' error covariance, propagated to (node, 3).

        C = T + Tᵀ with T triangular, and multiplying by T takes half the work.
        """
        patterns = self.basis.velocity
        triangle = np.array(covariance, np.float32, order="F")
        triangle[np.diag_indices_from(triangle)] /= 2
        flat = patterns.reshape(-1, self.basis.size)
        half = strmm(1.0, triangle, flat.T).T.reshape(patterns.shape)
        products = np.vecdot(half[:, :, None], patterns[:, None])
        return self.from_mesh(products[:, [0, 1, 0], [0, 1, 1]] + products[:, [0, 1, 1], [0, 1, 0]])

    def estimate(self, velocity: Floats, covariance: Floats, signal_variance: float) -> Estimate:
        """Complete a map from `velocity` and `covariance` with its uncertainty index."""
        doubt = self._borrowed * np.square(velocity).sum(axis=1) / 2
        covariance = covariance + doubt[:, None] * [1, 1, 0]
        index = largest_variance(covariance) / np.maximum(self._prior * signal_variance, 1e-8)
        return Estimate(velocity, covariance, np.clip(index, 0, 1))
