"""What the mapping methods assume about signal and error, taken from the radials themselves."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.radials import Vectors

LEAST_NOISE = 0.02
"""No radial is trusted to better than this, in m/s: about one Doppler bin."""
RADAR_NOISE = 0.055
"""γ of Kim (2009, section 3.3.3), in m/s."""

_LEAST_SIGNAL = 0.08
"""In m/s. A judgement: one slack hour must not make the prior expect still water."""


def signal_variance(vectors: Vectors) -> float:
    """The prior variance of one component of the current: the radials' mean square."""
    return max(float(np.mean(vectors.velocity**2)), _LEAST_SIGNAL**2)


def error_variance(vectors: Vectors, noise: float = RADAR_NOISE) -> Floats:
    """γ² + ε²/N for each radial (Kim 2009, eq. 3.17)."""
    return noise**2 + _stated_variance(vectors)


def _stated_variance(vectors: Vectors) -> Floats:
    """Where a radar could not compute an error, it had too few samples: take a poor one."""
    stated = vectors.error.astype(float) ** 2
    known = np.isfinite(stated)
    return np.where(known, stated, np.quantile(stated[known], 0.8) if known.any() else 0.03**2)
