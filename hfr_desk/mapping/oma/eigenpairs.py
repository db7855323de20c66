"""The lowest eigenpairs of a mesh's Laplacian, by subspace iteration with a Chebyshev filter.

The method is that of Zhou, Saad, Tiago and Chelikowsky (2006). SciPy's `eigsh` takes one vector at
a time and holds the interpreter. This takes hundreds at once, so two problems can have a core each.
"""

import numpy as np
from scipy import sparse

from hfr_desk.core.arrays import Floats

_PASSED = 1.2
"""The filter passes eigenvalues up to this multiple of the largest that is wanted."""
_GUARD = 1.3
"""The subspace has this many times the vectors that are wanted. The last ones converge slowly."""
_ROUNDS = 2
_GAIN = 9.0
"""The logarithm of the most that a round magnifies. Single precision would not bear much more."""
_STIFFEST = 1.5
"""No node may be more than this many times as stiff for its mass as the usual node."""


def eigenpairs(
    stiffness: sparse.csr_array, masses: sparse.csr_array, areas: Floats, limit: float
) -> tuple[Floats, Floats]:
    """The values up to `limit`, ascending, and the vectors of Kx = λMx. `areas` is M, lumped."""
    count = int(_GUARD * limit * areas.sum() / (4 * np.pi)) + 24  # Weyl's law.
    while True:
        whole = 2 * count > len(areas)
        space = np.eye(len(areas)) if whole else _subspace(stiffness, areas, limit, count)
        values, vectors = _ritz_pairs(stiffness, masses, space, limit)
        if whole or _GUARD * len(values) <= count:
            return values, vectors
        count = int(_GUARD * len(values)) + 24  # A long shore adds to Weyl's count.


def _subspace(stiffness: sparse.csr_array, areas: Floats, limit: float, count: int) -> Floats:
    """So many independent vectors, which nearly span the lowest eigenvectors.

    The filter's degree grows with the largest eigenvalue, which a few slivers at the shore would
    set. So those are given more mass here, and `_ritz_pairs` then uses the true masses.
    """
    rigidity = abs(stiffness).sum(axis=1)
    passed = _PASSED * limit
    top = max(_STIFFEST * float(np.median(rigidity / areas)), 2 * passed)  # Gershgorin's bound.
    root = sparse.diags_array(np.maximum(areas, rigidity / top) ** -0.5)
    centred = root @ stiffness @ root - (top + passed) / 2 * sparse.eye_array(len(areas))
    doubled = sparse.csr_array(centred * (4 / (top - passed)), dtype=np.float32)
    degree = int(_GAIN / np.arccosh((top + passed) / (top - passed)))
    # A fixed start makes the modes, and so every result, repeatable.
    vectors = np.random.default_rng(0).random((len(areas), count), np.float32) - 0.5
    for number in range(_ROUNDS):
        if number:
            vectors = vectors @ _whitening(vectors.T @ vectors.astype(float)).astype(np.float32)
        before, vectors = vectors, doubled @ vectors / 2
        for _ in range(degree - 1):
            following = doubled @ vectors
            following -= before
            before, vectors = vectors, following
    return root @ vectors


def _ritz_pairs(
    stiffness: sparse.csr_array, masses: sparse.csr_array, space: Floats, limit: float
) -> tuple[Floats, Floats]:
    """The best pairs within a subspace (Rayleigh and Ritz)."""
    whitening = _whitening(space.T @ (masses @ space))
    values, mixing = np.linalg.eigh(whitening.T @ (space.T @ (stiffness @ space)) @ whitening)
    return values[values <= limit], space @ (whitening @ mixing[:, values <= limit])


def _whitening(products: Floats) -> Floats:
    """The matrix that makes vectors with these inner products orthonormal."""
    return np.linalg.inv(np.linalg.cholesky(products)).T
