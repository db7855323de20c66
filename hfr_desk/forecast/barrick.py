"""The model of Barrick and others (2012) as published: broad modes and plain least squares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.radials import Vectors
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.forecast.terms import K1, M2
from hfr_desk.mapping.oma.basis import Basis

TRAILING = 12 * HOUR
_LARGEST_MAGNIFICATION = 4.0


@dataclass(frozen=True, eq=False)
class ModeFit:
    """One hour's radials as normal equations for the chosen modes, divided by their number."""

    time: float
    normal: Floats
    right: Floats


def broad_modes(basis: Basis, scale: float) -> Ints:
    chosen = np.flatnonzero(basis.modes.scales >= scale)
    if not len(chosen):
        raise HfrError(f"No mode here is as broad as {scale / 1e3:g} km. Choose a finer scale.")
    return chosen


def fit_modes(basis: Basis, vectors: Vectors, time: float, scale: float) -> ModeFit:
    sampling, vectors = basis.observe(vectors)
    modes = basis.modes.velocity[:, :, broad_modes(basis, scale)]
    design = (sampling @ modes.reshape(sampling.shape[1], -1)).astype(float)
    count = max(len(vectors), 1)
    return ModeFit(time, design.T @ design / count, design.T @ vectors.velocity / count)


def predict(
    basis: Basis, fits: Sequence[ModeFit], times: Floats, settings: ForecastSettings
) -> Floats:
    """Currents at the mesh's nodes as (time, node, 2), by eq. 8 to 12."""
    past = np.array([fit.time for fit in fits])
    lat = basis.domain.projection.lat
    known, wanted = (model_matrix(t - past[-1], settings.terms, lat) for t in (past, times))
    if len(past) < known.shape[1]:
        raise HfrError(
            f"The paper's model has {known.shape[1]} unknowns and only {len(past)} maps from the "
            "last 12 h, so its fit is ill-conditioned. Choose fewer terms, or the stps model."
        )
    extrapolation = wanted @ np.linalg.pinv(known, rcond=1e-13)
    magnification = float(np.linalg.norm(extrapolation, axis=1).max())
    if magnification > _LARGEST_MAGNIFICATION:
        raise HfrError(
            "The paper's fit is ill-conditioned: "
            f"{len(past)} maps cannot tell its terms apart, and "
            f"errors would grow {magnification:,.0f} times. Choose fewer terms, or the stps model."
        )
    chosen = broad_modes(basis, settings.scale)
    modes = basis.modes.velocity[:, :, chosen]
    # Kaplan and Lekien (2007) penalise the largest speed that each mode adds.
    penalty = settings.k / 2 * np.square(modes).sum(axis=1).max(axis=0)

    def solve(kept: Ints) -> Floats:
        block = np.ix_(kept, kept)
        return np.array(
            [np.linalg.solve(f.normal[block] + np.diag(penalty[kept]), f.right[kept]) for f in fits]
        )

    energy = np.mean(solve(np.arange(len(chosen))) ** 2, axis=0)
    kept = most_energetic(energy, basis.modes.kinds[chosen], settings.energy_share)
    return np.einsum("ncm,tm->tnc", modes[:, :, kept], extrapolation @ solve(kept), optimize=True)


def model_matrix(elapsed: Floats, terms: str, lat: float) -> Floats:
    """Eq. 10, with only the chosen terms."""
    frequencies = {"diurnal": K1, "semidiurnal": M2, "inertial": coriolis(lat)}
    columns = {"constant": [np.ones_like(elapsed)], "trend": [elapsed / TRAILING]} | {
        name: [np.cos(rate * elapsed), np.sin(rate * elapsed)] for name, rate in frequencies.items()
    }
    return np.column_stack([column for name in terms.split(",") for column in columns[name]])


def most_energetic(energy: Floats, kinds: Ints, share: float) -> Ints:
    """Of each kind, the fewest modes that hold the share of its energy (section 4.1)."""
    kept = []
    for kind in np.unique(kinds):
        own = np.flatnonzero(kinds == kind)
        own = own[np.argsort(-energy[own])]
        total = np.cumsum(energy[own])
        kept.append(own[: np.searchsorted(total, share * total[-1]) + 1])
    return np.sort(np.concatenate(kept))
