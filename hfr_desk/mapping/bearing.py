"""Finding a site whose antenna bearing is set wrong, from its disagreement with the others.

A wrong bearing turns a site's whole picture about the site. Each site in turn is turned through
trial angles, and the angle under which all the radials most look like one mostly non-divergent
current, by marginal likelihood, is its correction.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, by_site, pool
from hfr_desk.core.times import HOUR
from hfr_desk.mapping.eddies import eddy_correlations

_TRIALS = np.arange(-40.0, 41.0, 4.0)
_BLOCK = 3 * HOUR
_BLOCKS = 8
_CELLS_PER_SITE = 250
_PATTERN_WIDTH = 20.0
_PATTERN_SHARE = 0.1
_NOISE_SHARE = 0.02
_LEAST_OFFSET = 8.0
_LEAST_AGREEMENT = 2.0
_LEAST_GAIN = 3.0
_CLOSE_CALL = 5.0
"""These three are log likelihoods for one block of hours."""


@dataclass(frozen=True)
class BearingOffset:
    site: str
    correction: float
    """Degrees to turn the site's vectors clockwise."""
    agreement: float


@dataclass(frozen=True, eq=False)
class _View:
    """A site's radials averaged over coarse cells and blocks of hours. Places are x + iy."""

    site: complex
    arms: NDArray[np.complex128]
    velocity: Floats
    """(cell, block); NaN where the site has nothing."""


@dataclass(frozen=True, eq=False)
class _Cells:
    places: NDArray[np.complex128]
    look: NDArray[np.complex128]

    @classmethod
    def of(cls, views: Sequence[_View], degrees: float = 0.0) -> Self:
        """The views' cells together, each turned clockwise about its site."""
        arms = np.concatenate([each.arms for each in views]) * np.exp(-1j * np.radians(degrees))
        sites = np.concatenate([np.full(len(each.arms), each.site) for each in views])
        return cls(sites + arms, arms / np.abs(arms))


def find_bearing_offsets(
    files: Sequence[Radials], progress: Progress = silent
) -> list[BearingOffset]:
    """The turns that would make the sites agree over the last day, the likeliest first.

    Turning one site of a pair can look much like turning the other back, so there may be several.
    There are none if the sites agree already, or if no turn makes them.
    """
    files = [file for file in files if file.kind == "radial" and len(file)]
    end = max((file.time for file in files), default=0.0)
    sites = by_site([file for file in files if end - file.time < _BLOCK * _BLOCKS])
    if len(sites) < 2:
        return []
    projection = Projection(files[-1].site.lon, files[-1].site.lat)
    views = {name: _view(own, projection, end) for name, own in sites.items()}
    finest = 3 * max(file.resolution for file in files)
    found = []
    for number, (name, view) in enumerate(views.items()):
        progress("Checking the antennas' bearings", number / len(views))
        others = sorted(views.values(), key=lambda other: abs(other.site - view.site))[1:4]
        scores = _log_likelihoods(view, others, finest)
        if scores.shape[1] < 2:
            continue
        mean = scores.mean(axis=1)
        best, gain = _peak(mean), mean.max() - mean[len(_TRIALS) // 2]
        halves = [_peak(half.sum(axis=1)) for half in np.array_split(scores, 2, axis=1)]
        steady = all(half * best > 0 for half in halves)
        clear = mean.max() > _LEAST_AGREEMENT and gain > _LEAST_GAIN
        if steady and clear and _LEAST_OFFSET <= abs(best) < _TRIALS[-2]:
            found.append(BearingOffset(name, round(best), float(mean.max())))
    found.sort(key=lambda offset: -offset.agreement)
    return [each for each in found if found[0].agreement - each.agreement < _CLOSE_CALL]


def _view(files: Sequence[Radials], projection: Projection, end: float) -> _View:
    vectors, site = pool(files), files[-1].site
    centre = complex(*projection.to_plane(site.lon, site.lat))
    arms = projection.to_plane(vectors.lon, vectors.lat) @ np.array([1, 1j]) - centre
    block = np.repeat([int((end - file.time) // _BLOCK) for file in files], list(map(len, files)))
    reach = np.quantile(np.abs(arms), 0.95)
    ring, sector = (
        np.floor(np.abs(arms) / reach * 12),
        np.floor((np.angle(arms, deg=True) + 0.3) / 10),
    )
    _, cell, count = np.unique(ring * 100 + sector, return_inverse=True, return_counts=True)
    mean_arms = (np.bincount(cell, arms.real) + 1j * np.bincount(cell, arms.imag)) / count
    size = len(count) * _BLOCKS
    samples = np.bincount(cell * _BLOCKS + block, minlength=size).astype(float)
    sums = np.bincount(cell * _BLOCKS + block, vectors.velocity, size)
    velocity = (sums / np.where(samples > 0, samples, np.nan)).reshape(-1, _BLOCKS)
    filled = np.isfinite(velocity).sum(axis=1)
    kept = np.argsort(-filled, kind="stable")[
        : min(_CELLS_PER_SITE, (filled == filled.max()).sum())
    ]
    return _View(centre, mean_arms[kept].astype(complex), velocity[kept])


def _log_likelihoods(view: _View, others: Sequence[_View], finest: float) -> Floats:
    """How much likelier the site's radials are given the others', as (trial angle, block).

    It is below 0 where they disagree, and tends to 0 as a turn takes the site out of overlap.
    """
    velocity = np.concatenate([each.velocity for each in (view, *others)])
    velocity = velocity[:, np.isfinite(velocity).all(axis=0)]
    scores = np.zeros((len(_TRIALS), velocity.shape[1]))
    if not velocity.size:
        return scores
    extent = 4 * max(float(np.abs(each.arms).max()) for each in (view, *others))
    radii = np.linspace(0, extent, 2000)
    along, across = eddy_correlations(radii, finest, extent / 2)

    def covariance(one: _Cells, other: _Cells) -> Floats:
        apart = one.places[:, None] - other.places
        distance = np.abs(apart)
        step = np.minimum(distance / radii[1] + 0.5, len(radii) - 1).astype(np.intp)
        lengthwise = (apart * one.look.conj()[:, None]).real * (apart * other.look.conj()).real
        parallel = (one.look[:, None] * other.look.conj()).real
        shares = lengthwise / np.maximum(distance, 1.0) ** 2
        return across[step] * parallel + (along - across)[step] * shares

    # A turn changes neither the site's covariance with itself nor the others' with each other.
    rest, own = _Cells.of(others), _Cells.of([view])
    errors = linalg.block_diag(*map(_site_errors, others))
    rest_root = np.linalg.cholesky(covariance(rest, rest) + errors)
    whitened = linalg.solve_triangular(rest_root, velocity[len(view.arms) :], lower=True)
    own_covariance = covariance(own, own) + _site_errors(view)

    def log_likelihood(cross: Floats) -> Floats:
        """The overall variance is fitted, so that only the pattern of disagreement counts."""
        shared = linalg.solve_triangular(rest_root, cross, lower=True, check_finite=False)
        root = np.linalg.cholesky(own_covariance - shared.T @ shared)
        unexplained = velocity[: len(view.arms)] - shared.T @ whitened
        own_whitened = linalg.solve_triangular(root, unexplained, lower=True)
        squares = np.square(np.concatenate([whitened, own_whitened])).mean(axis=0)
        return -len(velocity) / 2 * np.log(squares + 1e-12) - np.log(root.diagonal()).sum()

    unrelated = log_likelihood(np.zeros((len(whitened), len(view.arms))))
    turned = (_Cells.of([view], degrees) for degrees in _TRIALS)
    return np.array([log_likelihood(covariance(rest, each)) for each in turned]) - unrelated


def _site_errors(view: _View) -> Floats:
    """A real antenna's pattern is distorted, which gives errors that run along its beams.

    Left out, they would be taken for disagreement, and any turn away from the others rewarded.
    """
    turn = np.abs(np.angle(view.arms[:, None] / view.arms, deg=True))
    ranges = np.abs(view.arms) / np.abs(view.arms).max()
    alike = np.exp(-turn / _PATTERN_WIDTH - np.abs(ranges[:, None] - ranges))
    return _PATTERN_SHARE * alike + _NOISE_SHARE * np.eye(len(ranges))


def _peak(scores: Floats) -> float:
    """The best angle, refined by a parabola through its neighbours."""
    best = int(np.clip(scores.argmax(), 1, len(scores) - 2))
    before, at, after = scores[best - 1 : best + 2]
    shift = np.clip((before - after) / (2 * min(before - 2 * at + after, -1e-9)), -1, 1)
    return float(_TRIALS[best] + shift * (_TRIALS[1] - _TRIALS[0]))
