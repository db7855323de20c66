"""Ridge regression whose strength is chosen by leaving out blocks of the record."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats

BLOCKS = 10
"""The usual ten-fold cross-validation, in unbroken blocks because neighbouring hours are alike."""
_STRENGTHS = np.logspace(-5, 4, 28)
"""Those tried, relative to the predictors' mean variance: from almost no fit to a plain one."""


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """XᴴX, Xᴴy and yᴴy of each block, for a batch of regressions that share one strength."""

    gram: Complexes
    """(block, batch, predictor, predictor)."""
    cross: Complexes
    """(block, batch, predictor)."""
    energy: float
    """Over all blocks and the whole batch."""

    def ratios(self, coefficients: Complexes, replicates: Complexes) -> tuple[float, float]:
        """The residual variance ratio of the fit, and of each block under the fit without it."""
        fitted, held_out = (
            1
            - float(_explained(self.gram, self.cross, each[..., None]).sum())
            / max(self.energy, 1e-30)
            for each in (coefficients, replicates)
        )
        return fitted, held_out


@dataclass(frozen=True, eq=False)
class Ridge:
    """A ridge regression at its best strength κ², with its residual variance ratios."""

    strength: float
    coefficients: Complexes
    """(batch, predictor)."""
    replicates: Complexes
    """(block left out, batch, predictor)."""
    fitted_ratio: float
    held_out_ratio: float


def cross_validated(sums: NormalEquations) -> Ridge:
    """(XᴴX + κ²I)⁻¹Xᴴy with the κ² that best predicts the blocks left out.

    Kim, Cornuelle and Terrill (2009), eq. 23 and 27, and section 5a.
    """
    gram, cross = sums.gram.sum(axis=0), sums.cross.sum(axis=0)
    strengths = _STRENGTHS * max(float(np.einsum("bkk->bk", gram).real.mean()), 1e-30)
    trials = np.array(
        [_solve(gram - g, cross - c, strengths) for g, c in zip(sums.gram, sums.cross, strict=True)]
    )
    best = int(np.argmax(_explained(sums.gram, sums.cross, trials).sum(axis=(0, 1))))
    found = _solve(gram, cross, strengths[best : best + 1])[..., 0], trials[..., best]
    return Ridge(float(strengths[best]), *found, *sums.ratios(*found))


def _solve(gram: Complexes, cross: Complexes, strengths: Floats) -> Complexes:
    """(batch, predictor, strength)."""
    values, vectors = np.linalg.eigh(gram)
    rotated = vectors.conj().swapaxes(-1, -2) @ cross[..., None]
    return vectors @ (rotated / (np.maximum(values, 0)[..., None] + strengths))


def _explained(gram: Complexes, cross: Complexes, coefficients: Complexes) -> Floats:
    """|y|² − |y − Xc|² for each column of coefficients."""
    return (coefficients.conj() * (2 * cross[..., None] - gram @ coefficients)).real.sum(axis=-2)
