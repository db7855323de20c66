"""How well gaps are filled, found by withholding patches of measured totals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Site
from hfr_desk.core.totals import totals_as_radials
from hfr_desk.mapping.covariance.study import Totals, study
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import fit_radials

FillingMethod = Callable[[Totals, int], Floats]
"""Gives an hour's (point, 2) currents from what is left of the totals."""

RADIUS_IN_STEPS = 4.0
_PATCHES = 24
"""Judgements: patches about as wide as real gaps, and enough to score a method to about a tenth."""


@dataclass(frozen=True)
class Score:
    """How well one method filled the withheld patches."""

    error: float
    """The RMS miss of one component, in m/s. It includes the withheld vectors' own noise."""
    stated: float
    """The RMS of the standard errors that the method gave; NaN if it gives none."""

    @property
    def widening(self) -> float:
        """What the stated errors must be multiplied by. They are never narrowed."""
        return max(self.error / self.stated, 1.0)


def patches(totals: Totals, steps: float = RADIUS_IN_STEPS, hours: int = 1, seed: int = 0) -> Bools:
    """The vectors in round patches, each lasting so many hours, as (hour, point).

    They are spread through the record, and none takes over a third of the points.
    """
    random, measured = np.random.default_rng(seed), totals.measured
    rows = np.flatnonzero((measured & totals.core).any(axis=1))
    count = max(min(_PATCHES, len(rows) // (3 * hours)), 1)
    withheld = np.zeros_like(measured)
    for row in rows[((np.arange(count) + random.random()) * len(rows) / count).astype(int)]:
        centre = totals.points[random.choice(np.flatnonzero(measured[row] & totals.core))]
        distance = np.linalg.norm(totals.points - centre, axis=1)
        radius = min(steps * totals.record.spacing, np.quantile(distance[measured[row]], 1 / 3))
        withheld[row : row + hours] = distance <= radius
    return withheld & measured


def scores(
    totals: Totals,
    withheld: Bools,
    share: float,
    rivals: Mapping[str, FillingMethod],
    progress: Progress = silent,
) -> dict[str, Score]:
    """Of both covariances, measured afresh without the patches, and of the rivals.

    All are scored on the same vectors: those at the core's points, which every method can fill.
    """
    rest = totals.without(withheld)
    found, scored = study(rest, share, progress), withheld & totals.core
    hours = np.flatnonzero(scored.any(axis=1)).tolist()
    rows: dict[str, list[Floats]] = {name: [] for name in (*found.fillers, *rivals)}
    for number, hour in enumerate(hours):
        progress("Filling withheld patches", number / len(hours))
        for name, own in rows.items():
            if name in rivals:
                velocity = rivals[name](rest, hour)
                variance = np.full_like(velocity, np.nan)
            else:
                estimate = found.filled(name, hour)
                velocity, variance = estimate.velocity, estimate.covariance[:, :2]
            squares = (velocity - totals.record.velocity[hour]) ** 2
            own.append(np.stack([squares, variance], axis=-1)[scored[hour]])
    return {
        name: Score(*np.sqrt(np.concatenate(own).mean(axis=(0, 1))).tolist())
        for name, own in rows.items()
    }


def other_methods(basis: Basis, smoothing: float) -> dict[str, FillingMethod]:
    """Open-boundary modal analysis and linear interpolation, each of one hour alone."""
    return {"oma": partial(_by_modes, basis, smoothing), "linear": _linear}


def _by_modes(basis: Basis, smoothing: float, totals: Totals, hour: int) -> Floats:
    record, flags = totals.record, np.zeros(len(totals.points), int)
    velocity, site = record.velocity[hour], Site("", 0.0, 0.0)
    file = totals_as_radials(site, 0.0, record.lon, record.lat, velocity, flags, False, 1.0)
    fit = fit_radials(basis, file.vectors, 0.0, smoothing) if len(file) else None
    if fit is None:
        return np.zeros_like(velocity)
    return basis.at(record.lon, record.lat)[0] @ (basis.velocity @ fit.coefficients)


def _linear(totals: Totals, hour: int) -> Floats:
    """Within triangles of measured points, and beyond them the nearest vector."""
    from scipy.interpolate import griddata  # Start-up does not need it.
    from scipy.spatial import QhullError

    present = totals.measured[hour]
    if not present.any():
        return np.zeros_like(totals.points)
    known = totals.points[present], totals.record.velocity[hour, present]
    nearest = griddata(*known, totals.points, "nearest")
    try:
        within = griddata(*known, totals.points, "linear")
    except QhullError:  # What is left is too few points for a triangle, or all in a line.
        return nearest
    return np.where(np.isnan(within), nearest, within)
