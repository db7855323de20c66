"""The parts of the current that have a known cause. The filter forecasts what they leave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.times import DAY, HOUR, slot_of
from hfr_desk.core.wind import Wind
from hfr_desk.forecast.settings import LONGEST_HOURS
from hfr_desk.forecast.tides import Tides
from hfr_desk.forecast.wind import Coupling, Forcing, wind_forcing
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit

_BEFORE = 36 * DAY
_AFTER = 2 * DAY + (LONGEST_HOURS + 2) * HOUR
"""The forcing spans the long record, and a forecast as of two days after the newest file."""


@dataclass(frozen=True, eq=False)
class WindDriven:
    forcing: Forcing
    coupling: Coupling


@dataclass(frozen=True, eq=False)
class Drivers:
    wind: WindDriven | None = None
    tides: Tides | None = None

    def sampled(self, times: Sequence[float]) -> "Drivers":
        """The same at these times, and silent on others. A wind that drives nothing is dropped."""
        if self.wind is None:
            return self
        forcing = self.wind.forcing.sampled(times)
        felt = forcing.responses.any()
        return replace(self, wind=replace(self.wind, forcing=forcing) if felt else None)

    def coefficients(self, time: float, size: int) -> Floats:
        """The patterns' coefficients that they drive, with a typical sea's response to the wind."""
        driven = np.zeros(size)
        if self.wind:
            driven += self.wind.coupling.typical(self.wind.forcing.at(time))
        if self.tides:
            tidal = self.tides.coefficients(time)
            driven[: len(tidal)] += tidal
        return driven

    def regressors(self, time: float) -> Floats | None:
        """(pattern, regressor): the ways in which this sea's response to the wind may differ."""
        return self.wind.coupling.regressors(self.wind.forcing.at(time)) if self.wind else None

    def removed(self, fit: Fit) -> Fit:
        """The fit as it would have been without them."""
        driven = self.coefficients(fit.time, len(fit.evidence))
        if not driven.any():
            return fit
        evidence = fit.evidence - fit.information @ driven
        return replace(fit, coefficients=fit.coefficients - driven, evidence=evidence)


def wind_driven(
    basis: Basis, wind: Wind, usual: Sequence[float], newest: float, keep: Keep = NOTHING
) -> WindDriven | None:
    """The wind in the middle of the domain, less its mean over the `usual` times.

    None if it is not given for that place, or for any time near the `newest` radials.
    """
    centre = basis.domain.water.representative_point()
    start, end = slot_of(usual[0]) * HOUR - _BEFORE, slot_of(newest) * HOUR + _AFTER
    forcing = keep(wind_forcing, wind, centre.y, centre.x, start, end)
    return WindDriven(forcing.relative_to(usual), keep(Coupling, basis)) if forcing else None
