"""The limit that the radars' lasting errors set on what any number of hours can resolve.

The filter takes each hour's errors as new, so over many hours it fits the radials ever more
closely. But part of their error is the same every hour. Where beams cross at a narrow angle, a
close fit turns that part into a false current across them. So the filter's result is mapped once
more, as if it were a single hour's radials.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from hfr_desk.core.arrays import Floats
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

_LASTING = 0.5
"""The lasting error's covariance, as a multiple of one hour's. With none, forecasts missed a site
that was left out by up to 20% more. With more, they begin to lose skill against their own sites."""


def resolution_matrix(basis: Basis, fits: Sequence[Fit]) -> Floats:
    """(GᵀR⁻¹G + P⁻¹)⁻¹ GᵀR⁻¹G for these hours' mean view, with R the lasting error's covariance.

    It takes the filter's coefficients to those that the radars' geometry supports.
    """
    information = np.mean([fit.information for fit in fits], axis=0).astype(float) / _LASTING
    prior = np.mean([fit.signal_variance for fit in fits]) * basis.variances
    return linalg.solve(information + np.diag(1 / prior), information, assume_a="pos")
