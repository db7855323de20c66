"""How well a site agrees with its neighbours, as it is and under each trial correction.

The radials of all the sites are taken as samples of one mostly non-divergent current, a Gaussian
process, plus each site's own errors. A trial's score is the log of how much likelier that makes
them than if the site were unrelated to the others (the marginal likelihood: Rasmussen and
Williams 2006, eq. 5.8). Where three sites overlap, this includes their closure.

The constants of the covariance were chosen on the Catalan, Ligurian and Basque records together,
for how well the score tells planted errors from none. Halving or doubling one changes that little.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.quality.site_view import HOURS, LEAST_HOURS, Places, SiteView

TURNS = np.arange(-45.0, 46.0, 5.0)
"""Trial corrections of the bearing, in degrees clockwise."""
SHIFTS = np.arange(-12, 13)
"""Trial corrections of the clock, in hours to add."""
SPANS = (HOURS, 6)
"""The whole view, and its newest hours, in which a fault that has just begun shows."""

_HOURS_PER_SAMPLE = 4.0
"""Changes of the current stay alike for about this long, so hours are not independent."""
_LEAST_SHIFTED_HOURS = 8
_HIGHEST_CORRELATION = 0.99
_ENERGETIC_LENGTH, _SLOPE = 30e3, 0.9
"""Variance per octave grows as this power of an eddy's size, up to this size in metres."""
_UNIFORM_SHARE, _DIVERGENT_SHARE = 0.3, 0.2
_PATTERN_SHARE, _PATTERN_WIDTH, _PATTERN_LENGTH = 0.2, 15.0, 2.0
"""An antenna's distortion: its variance, its width in degrees and its share of the range."""
_NOISE_FLOOR, _NOISE_FACTOR = 0.005, 4.5
"""Neighbouring radials share their errors, so a cell's mean is noisier than their scatter says."""
_STEPS_PER_CELL = 20


@dataclass(frozen=True, eq=False)
class Agreement:
    """Scores for each of `SPANS`; NaN where the sites share too few hours. Below 0 is discord."""

    turned: Floats
    """As (turn, span). The middle turn is the site as it is."""
    reversed: Floats
    shifted: Floats
    """For each of `SHIFTS`, over the whole view. A shift leaves the mean current as it is."""

    @property
    def as_it_is(self) -> Floats:
        return self.turned[len(TURNS) // 2]


def agreement(view: SiteView, others: Sequence[SiteView]) -> Agreement:
    """The sites must share at least `LEAST_HOURS`."""
    views = (view, *others)
    theirs = np.all([each.hours for each in others], axis=0)
    hours = view.hours & theirs
    variance = np.mean([each.velocity[:, hours].var(axis=1).mean() for each in views]) + 1e-6
    size = float(np.mean([each.cell_size for each in views]))
    frames = [(each, *each.seen_from(view.site)) for each in others]
    places = np.concatenate([site + each.arms * north for each, site, north in frames])
    look = np.concatenate([each.look * north for each, _, north in frames])
    errors = linalg.block_diag(*(_site_errors(each, variance) for each in others))
    their_root = np.linalg.cholesky(_covariance(places, look, places, look, size) + errors)
    own_covariance = _covariance(view.arms, view.look, view.arms, view.look, size)
    own_covariance += _site_errors(view, variance)
    whitened = _solve(their_root, np.concatenate([each.velocity for each in others]))
    own_root = np.linalg.cholesky(own_covariance)

    def given_the_others(degrees: float) -> tuple[Floats, Floats]:
        """The root of the site's remaining covariance, and its predicted radials."""
        turn = np.exp(-1j * np.radians(degrees))
        cross = _covariance(places, look, view.arms * turn, view.look * turn, size)
        shared = _solve(their_root, cross)
        return np.linalg.cholesky(own_covariance - shared.T @ shared), shared.T @ whitened

    def scores(root: Floats, own: Floats, predicted: Floats, rest: Floats) -> Floats:
        """For each column. Its variance is fitted, so only the pattern of disagreement counts."""
        common = np.square(rest).sum(axis=0) + 1e-12
        related = common + np.square(_solve(root, own - predicted)).sum(axis=0)
        unrelated = common + np.square(_solve(own_root, own)).sum(axis=0)
        volume = np.log(root.diagonal() / own_root.diagonal()).sum()
        return (len(own) + len(rest)) / 2 * np.log(unrelated / related) - volume

    columns, weights = _means_and_changes(hours)

    def by_span(root: Floats, predicted: Floats, sign: float = 1.0) -> Floats:
        parts = sign * view.velocity @ columns, predicted @ columns, whitened @ columns
        return scores(root, *parts) @ weights

    def with_shift(shift: int) -> float:
        """Adding hours to the stamps makes a file younger: hour h of the others meets h + shift."""
        there = np.arange(max(-shift, 0), HOURS - max(shift, 0))
        there = there[theirs[there] & view.hours[there + shift]]
        if len(there) < _LEAST_SHIFTED_HOURS:
            return np.nan
        parts = view.velocity[:, there + shift], predicted[:, there], whitened[:, there]
        changes = (each - each.mean(axis=1, keepdims=True) for each in parts)
        return float(scores(root, *changes).sum()) / _HOURS_PER_SAMPLE

    trials = [given_the_others(degrees) for degrees in TURNS]
    root, predicted = trials[len(TURNS) // 2]
    return Agreement(
        np.array([by_span(*trial) for trial in trials]),
        by_span(root, predicted, -1.0),
        np.array([with_shift(shift) for shift in SHIFTS.tolist()])
        + np.sum([_reception_in_step(view, each) for each in others], axis=0),
    )


def _reception_in_step(view: SiteView, other: SiteView) -> Floats:
    """For each of `SHIFTS`, the log-likelihood ratio that two sites gain and lose vectors together.

    Interference and the waves reach neighbours in the same hour, which times a clock more sharply
    than a slow current can. For n changes with correlation r it is −(n/2) ln(1 − r²).
    """
    own, theirs = (np.log(each.counts[2:] / each.counts[:-2]) for each in (view, other))
    padded = np.pad(own, SHIFTS[-1], constant_values=np.nan)
    moved = sliding_window_view(padded, len(theirs))
    both = np.isfinite(moved + theirs)
    x, y, count = np.where(both, moved, 0.0), np.where(both, theirs, 0.0), both.sum(axis=1)
    r = (x * y).sum(axis=1) / np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1) + 1e-20)
    ratio = -count / 2 * np.log(1 - _HIGHEST_CORRELATION**2 * np.maximum(r, 0) ** 2)
    return np.where(count >= _LEAST_SHIFTED_HOURS - 2, ratio, 0.0)


def _means_and_changes(hours: Bools) -> tuple[Floats, Floats]:
    """Columns that turn hours into each span's mean and changes about it, and their weights.

    The mean counts as one sample, however long the span: its errors last too.
    """
    columns, weights = [], []
    for span, own in zip(SPANS, np.eye(len(SPANS)), strict=True):
        used = np.flatnonzero(hours[:span])
        single = np.eye(HOURS)[used]
        if len(used) < LEAST_HOURS:
            columns.append(np.ones(HOURS))
            weights.append(np.where(own, np.nan, 0.0))
        else:
            columns += [single.mean(axis=0), *(single - single.mean(axis=0))]
            weights += [own, *[own / _HOURS_PER_SAMPLE] * len(used)]
    return np.transpose(columns), np.array(weights)


def _covariance(
    places: Places, look: Places, others: Places, theirs: Places, size: float
) -> Floats:
    """Between the currents along two sets of looks, for an isotropic flow (Batchelor 1953)."""
    along, across = _eddy_correlations(round(np.log2(size), 1))
    apart = places[:, None] - others
    squared = apart.real**2 + apart.imag**2
    step = (np.sqrt(squared) * (_STEPS_PER_CELL / size) + 0.5).astype(np.intp)
    lengthwise = (apart * look.conj()[:, None]).real * (apart * theirs.conj()).real / (squared + 1)
    parallel = (look[:, None] * theirs.conj()).real
    return (
        across.take(step, mode="clip") * parallel
        + (along - across).take(step, mode="clip") * lengthwise
    )


@lru_cache(maxsize=32)
def _eddy_correlations(octave: float) -> tuple[Floats, Floats]:
    """The correlations f along and g across a separation, for cells of 2^`octave` metres.

    A stream function with correlation exp(−r²/2l²) has that for f, and (1 − r²/l²) times it for
    g. A velocity potential has the two exchanged. Eddies of five sizes, in cells, are summed.
    """
    lengths = 0.7 * 2.0 ** np.arange(5)
    shares = np.minimum(lengths * 2**octave, _ENERGETIC_LENGTH) ** _SLOPE
    squared = (np.arange(0, 60, 1 / _STEPS_PER_CELL)[:, None] / lengths) ** 2
    bells = np.exp(-squared / 2) * shares / shares.sum() * (1 - _UNIFORM_SHARE)
    plain, lobe = bells.sum(axis=1) + _UNIFORM_SHARE, (bells * squared).sum(axis=1)
    return plain - _DIVERGENT_SHARE * lobe, plain - (1 - _DIVERGENT_SHARE) * lobe


def _site_errors(view: SiteView, variance: float) -> Floats:
    """A real antenna's pattern is distorted, which gives errors that run along its beams.

    Left out, they would be taken for disagreement, and any turn away from the others rewarded.
    """
    turn = np.abs(np.angle(view.arms[:, None] / view.arms, deg=True))
    ranges = np.abs(view.arms) / np.abs(view.arms).max()
    alike = np.exp(-turn / _PATTERN_WIDTH - np.abs(ranges[:, None] - ranges) / _PATTERN_LENGTH)
    noise = _NOISE_FLOOR + _NOISE_FACTOR * view.noise / variance
    return _PATTERN_SHARE * alike + np.diag(noise)


def _solve(root: Floats, values: Floats) -> Floats:
    return linalg.solve_triangular(root, values, lower=True, check_finite=False)
