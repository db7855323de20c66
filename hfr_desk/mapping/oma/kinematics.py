"""The divergence and the vorticity of the patterns."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from hfr_desk.core.arrays import Floats
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit


class Kinematics:
    """Means over the water within a radius of each of a list of points; NaN where there is none.

    Results are (point, 2): the divergence, then the vorticity, anticlockwise from above.
    """

    def __init__(self, basis: Basis, lon: Floats, lat: Floats, radius: float) -> None:
        modes, projection = basis.modes, basis.domain.projection
        # As x + iy, ∂/∂x − i∂/∂y of u + iv is the divergence + i times the vorticity.
        corners = (modes.points @ [1, 1j])[modes.triangles]
        opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
        signed = (opposite[:, 0].conj() * opposite[:, 1]).imag / 2
        slopes = (1j * opposite / (2 * signed[:, None])).conj()
        to_plane = np.exp(-1j * projection.north(*projection.to_globe(modes.points)))
        gradient = sparse.csr_array(
            (
                (slopes * to_plane[modes.triangles]).ravel(),
                (np.repeat(np.arange(len(signed)), 3), modes.triangles.ravel()),
            ),
            shape=(len(signed), len(modes.points)),
        )
        blur = basis.domain.mesh_spacing / 2
        pairs = KDTree(projection.to_plane(lon, lat)).sparse_distance_matrix(
            KDTree(modes.points[modes.triangles].mean(axis=1)),
            radius + blur / 2,
            output_type="ndarray",
        )
        inside = np.clip(0.5 + (radius - pairs["v"]) / blur, 0, 1) * np.abs(signed)[pairs["j"]]
        water = np.bincount(pairs["i"], inside, len(lon))
        mean = sparse.csr_array((inside, (pairs["i"], pairs["j"])), shape=(len(lon), len(signed)))
        self._sum, self._radius = mean @ gradient, radius
        self._per_area = 1 / np.where(water > 0, water, np.nan)
        self._patterns = self.of(basis.velocity).astype(np.float32)

    def of(self, velocity: Floats) -> Floats:
        """From (node, east and north, ...) at the mesh's nodes."""
        total = self._sum @ (velocity[:, 0] + 1j * velocity[:, 1])
        return (np.stack([total.real, total.imag], axis=1).T * self._per_area).T

    def values(self, coefficients: Floats) -> Floats:
        return self._patterns @ coefficients

    def variances(self, covariance: Floats) -> Floats:
        """The coefficients' error covariance, propagated (Kim 2009, eq. 3.29)."""
        flat = self._patterns.reshape(-1, len(covariance))
        return np.maximum(np.vecdot(flat @ covariance.astype(np.float32), flat), 0).reshape(-1, 2)

    def lasting(self, fit: Fit) -> float:
        """The variance that an antenna's distortion adds, which the coefficients' errors lack.

        An error of variance σ² and correlation exp(−r²/2l²) gives 2σ²/l². Nothing measures l, so
        it is taken to be the circle's diameter.
        """
        return 2 * float(fit.lasting_error[0]) / (2 * self._radius) ** 2
