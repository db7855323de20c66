"""The ensemble that is left after searches that found nothing."""

import math
from collections.abc import Callable, Sequence

from hfr_desk.core.search import Search
from hfr_desk.core.tracks import Tracks
from hfr_desk.drift.search.detection import chance_missed, survivors
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.drift.threat import Lookout

_SPARE = 1.2
"""So many times the expected need are followed, since the number that is left varies."""
_MOST_PARTICLES = 30_000
"""No more are followed for the sake of searches, which keeps a run to a few seconds."""


def follow_unfound(
    follow: Callable[[int], tuple[Tracks, Tracks, Lookout]],
    searches: Sequence[Search],
    settings: DriftSettings,
) -> tuple[Tracks, Tracks, Lookout, float]:
    """What `follow` gives for a count of particles, without those that the searches would find.

    Last comes the chance that the searches had. A first run measures it, and a larger second run
    makes up for the particles that are taken out.
    """
    count = settings.particles
    best, particles, lookout = follow(count)
    if not searches or (missed := chance_missed(particles, searches)).min() == 1:
        return best, particles, lookout, 0.0
    needed = math.ceil(min(_SPARE * count / max(missed.mean(), 1e-9), _MOST_PARTICLES))
    if needed > count:
        best, particles, lookout = follow(needed)
        missed = chance_missed(particles, searches)
    kept = survivors(missed, count, settings.seed)
    lookout.keep(kept)
    return best, particles.select(kept), lookout, float(1 - missed.mean())
