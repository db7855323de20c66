"""The modes recombined into independent patterns of flow, most energetic first.

Independent priors on the modes themselves would make the flow odd near the open boundary, where
even a uniform current takes several modes in fixed proportion. So the prior is stated for the
ocean, as a homogeneous and mostly non-divergent field with a red spectrum, and projected onto
the modes. Its eigenvectors are the patterns.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import silent
from hfr_desk.core.radials import Vectors
from hfr_desk.core.threads import both, two_at_a_time
from hfr_desk.mapping.eddies import eddy_correlations
from hfr_desk.mapping.oma.domain import Domain
from hfr_desk.mapping.oma.mesh import Interpolator
from hfr_desk.mapping.oma.modes import Modes

_PATTERNS = 300
_BLOCK = 192


@dataclass(frozen=True, eq=False)
class Basis:
    domain: Domain
    modes: Modes
    weights: Floats
    """How much each node matters. The patterns are orthonormal under these weights."""
    mixing: Floats
    """(mode, pattern): the amount of each mode in each pattern."""
    variances: Floats
    """Each pattern's prior variance, for a current whose components have variance 1."""

    @property
    def size(self) -> int:
        return len(self.variances)

    @cached_property
    def velocity(self) -> Floats:
        """(node, east and north, pattern)."""
        modes = self.modes.velocity
        return (modes.reshape(-1, modes.shape[2]) @ self.mixing).reshape(len(modes), 2, -1)

    @cached_property
    def quarter_turn(self) -> Floats:
        """The matrix that turns every arrow of a field 90° clockwise, as far as coasts allow."""
        east, north = self.velocity[:, 0], self.velocity[:, 1]
        overlap = (east * self.weights[:, None]).T @ north
        return overlap - overlap.T

    @cached_property
    def interpolator(self) -> Interpolator:
        return Interpolator(self.modes.points, self.modes.triangles)

    def at(self, lon: Floats, lat: Floats) -> tuple[sparse.csr_array, Floats]:
        """Weights on the nodes for each place, and its distance outside the mesh."""
        return self.interpolator.weights(self.domain.projection.to_plane(lon, lat))

    def observe(self, vectors: Vectors) -> tuple[sparse.csr_array, Vectors]:
        """The matrix from nodal velocities to the vectors in the mesh, and those vectors."""
        weights, outside = self.at(vectors.lon, vectors.lat)
        inside = outside < 0.5 * self.domain.mesh_spacing
        weights, vectors = weights[np.flatnonzero(inside)].tocoo(), vectors[inside]
        values = weights.data[:, None] * vectors.look[weights.row].astype(np.float32)
        columns = 2 * weights.col[:, None] + np.arange(2)
        matrix = sparse.csr_array(
            (values.ravel(), (np.repeat(weights.row, 2), columns.ravel())),
            shape=(len(vectors), 2 * len(self.modes.points)),
        )
        return matrix, vectors


def build_basis(domain: Domain, modes: Modes) -> Basis:
    """Water near a site counts for more, since the radar resolves finer features there."""
    weights = modes.weights
    if len(domain.sites):
        nearness = 1 / (cdist(modes.points, domain.sites) + 2 * domain.mesh_spacing)
        weights = weights * nearness.sum(axis=1)
    weights = (weights / weights.sum()).astype(np.float32)
    weighted = modes.velocity * weights[:, None, None]
    flat = modes.velocity.reshape(-1, len(modes.kinds))
    # SciPy's eigh would hold the interpreter, and so the window, while it works.
    prior, overlaps = both(
        lambda: _projected_prior(modes.points, weighted, float(modes.scales.min())),
        lambda: np.linalg.eigh((weighted.reshape(flat.shape).T @ flat).astype(float)),
    )
    norms, axes = overlaps
    independent = norms > 1e-3
    orthonormal = axes[:, independent] / np.sqrt(norms[independent])
    variances, patterns = np.linalg.eigh(orthonormal.T @ prior @ orthonormal)
    kept = np.argsort(-variances)[: min(_PATTERNS, int((variances > 1e-6).sum()))]
    return Basis(
        domain,
        modes,
        weights,
        (orthonormal @ patterns[:, kept]).astype(np.float32),
        variances[kept],
    )


def _projected_prior(points: Floats, weighted: Floats, finest: float) -> Floats:
    """∬ mᵢ(x)ᵀ K(x − y) mⱼ(y) dx dy, where K(r) = g I + (f − g) r rᵀ / r²."""
    extent = float(np.linalg.norm(np.ptp(points, axis=0)))
    steps = 8000
    radius = (np.arange(steps + 1) + 0.5) / steps
    along, across = eddy_correlations(radius * extent, finest, extent)
    excess, across = ((along - across) / radius**2).astype(np.float32), across.astype(np.float32)
    scaled = ((points - points.mean(axis=0)) / extent).astype(np.float32)
    east, north = np.ascontiguousarray(weighted[:, 0]), np.ascontiguousarray(weighted[:, 1])
    to_east, to_north = np.empty_like(east), np.empty_like(north)

    # K is symmetric, so each block of rows meets only itself, at half weight, and the later ones.
    def fill(start: int) -> None:
        rows, later = slice(start, start + _BLOCK), slice(start, None)
        step = (cdist(scaled[rows], scaled[later]) * steps).astype(np.intp)
        dx, dy = (scaled[rows, axis, None] - scaled[later, axis] for axis in (0, 1))
        g, h = across[step], excess[step]
        g[:, :_BLOCK] /= 2
        h[:, :_BLOCK] /= 2
        cross = h * dx * dy
        to_east[rows] = (g + h * dx * dx) @ east[later] + cross @ north[later]
        to_north[rows] = (g + h * dy * dy) @ north[later] + cross @ east[later]

    two_at_a_time([partial(fill, start) for start in range(0, len(points), _BLOCK)], "", silent)
    half = (east.T @ to_east + north.T @ to_north).astype(float)
    return half + half.T
