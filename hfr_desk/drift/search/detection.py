"""The chance that a search finds each particle, and the particles that searches missed."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.search import Search
from hfr_desk.core.tracks import Status, Tracks

_MOMENTS = 24
"""Particles move during a search, so they are looked at this many times."""
_FEWEST = 30
"""The fewest particles of which a search area can be drawn."""


def afloat_during(
    particles: Tracks, start: float, end: float, moments: int = _MOMENTS
) -> Iterator[tuple[Floats, Floats, Bools]]:
    """Longitudes, latitudes, and which particles are afloat, at even times through a search."""
    for time in (start + (end - start) * (np.arange(moments) + 0.5) / moments).tolist():
        afloat = (particles.status(time) == Status.AFLOAT) & (time <= particles.times[-1])
        yield *particles.at(time), afloat


def time_inside(particles: Tracks, search: Search) -> Floats:
    """The share of the search's time that each particle spends afloat in its area."""
    shape, inside = search.shape, np.zeros(len(particles.born))
    shapely.prepare(shape)
    for lon, lat, afloat in afloat_during(particles, search.start, search.end):
        inside += afloat & shapely.contains_xy(shape, wrap(lon, search.corners[0][0]), lat)
    return inside / _MOMENTS


def chance_missed(particles: Tracks, searches: Sequence[Search]) -> Floats:
    """The chance that all the searches miss each particle.

    Detection comes at a constant rate while a particle is inside (Koopman 1946), so one that is
    there for a share f of the time is missed with the chance (1 − POD)^f.
    """
    missed = np.ones(len(particles.born))
    for search in searches:
        missed *= (1 - search.detection) ** time_inside(particles, search)
    return missed


def survivors(missed: Floats, count: int, seed: int) -> Ints:
    """Up to `count` particles that the searches did not find, in their own order.

    This is Bayes' rule by rejection: each particle is kept with its chance of being missed. Those
    kept are equally likely, so areas, shares and exports need no weights.
    """
    random = np.random.default_rng([seed, 3])
    luck = random.random(len(missed)) / np.maximum(missed, 1e-300)
    kept = np.flatnonzero(luck < 1)
    if len(kept) < (fewest := min(count, _FEWEST)):
        kept = luck.argsort()[:fewest]
    return np.sort(random.permutation(kept)[:count])
