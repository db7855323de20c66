"""The spatial covariance that coastal surface currents are expected to have."""

import numpy as np

from hfr_desk.core.arrays import Floats

_DIVERGENT_SHARE = 0.12
"""A judgement: at the radars' scales, surface currents are mostly non-divergent."""
_SLOPE = 0.9
"""Variance per octave grows as this power of the length, up to `_ENERGETIC_LENGTH`."""
_ENERGETIC_LENGTH = 25e3
"""In metres. It and the slope are judgements: coastal eddies hold most energy at tens of
kilometres."""


def eddy_correlations(radius: Floats, finest: float, extent: float) -> tuple[Floats, Floats]:
    """The correlations f along and g across a separation, summed over Gaussian eddies.

    A stream function with correlation exp(−r²/2l²) has that for f, and (1 − r²/l²) times it for
    g. A velocity potential has the two exchanged.
    """
    lengths = finest / 2 * 2.0 ** np.arange(0, max(np.log2(2 * extent / finest), 1.0), 0.5)
    shares = np.minimum(lengths, max(_ENERGETIC_LENGTH, 4 * finest)) ** _SLOPE
    squared = (radius[:, None] / lengths) ** 2
    plain = np.exp(-squared / 2) * shares / shares.sum()
    plain, lobe = plain.sum(axis=1), (plain * squared).sum(axis=1)
    return plain - _DIVERGENT_SHARE * lobe, plain - (1 - _DIVERGENT_SHARE) * lobe
