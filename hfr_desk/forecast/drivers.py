"""The parts of the current that have a known cause. The filter forecasts what they leave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.forecast.tides import Tides
from hfr_desk.forecast.wind import Belief, Coupling, Forcing
from hfr_desk.mapping.oma.fit import Fit


@dataclass(frozen=True, eq=False)
class WindDriven:
    forcing: Forcing
    coupling: Coupling
    belief: Belief
    """As it was before the filter's first hour."""

    def loadings(self, time: float) -> Floats:
        return self.coupling.loadings(self.forcing.at(time))


@dataclass(frozen=True, eq=False)
class Drivers:
    wind: WindDriven | None = None
    tides: Tides | None = None

    def sampled(self, times: Sequence[float], even_if_nil: bool = False) -> "Drivers":
        """The same at these times, and silent on others. A wind that drives nothing is dropped."""
        if self.wind is None:
            return self
        forcing = self.wind.forcing.sampled(times)
        felt = even_if_nil or forcing.currents.any()
        return replace(self, wind=replace(self.wind, forcing=forcing) if felt else None)

    def coefficients(self, time: float, size: int, mix: Floats | None = None) -> Floats:
        """The patterns' coefficients that they drive. `mix` replaces the wind's earlier belief."""
        driven = np.zeros(size)
        if self.wind:
            driven += self.wind.loadings(time) @ (self.wind.belief.mean if mix is None else mix)
        if self.tides:
            tidal = self.tides.coefficients(time)
            driven[: len(tidal)] += tidal
        return driven

    def doubts(self, time: float) -> Floats | None:
        """(pattern, unknown): how unit errors in the wind's response would show, if at all."""
        if self.wind is None or not self.wind.forcing.at(time).any():
            return None
        return self.wind.loadings(time) @ self.wind.belief.spread

    def reported(self, time: float) -> bool:
        """Whether the wind at this time was given, and not merely held or bridged."""
        if self.wind is None:
            return False
        return bool(np.interp(time, self.wind.forcing.times, self.wind.forcing.known) >= 0.5)

    def removed(self, fit: Fit) -> Fit:
        """The fit as it would have been without them."""
        driven = self.coefficients(fit.time, len(fit.evidence))
        if not driven.any():
            return fit
        evidence = fit.evidence - fit.information @ driven
        return replace(fit, coefficients=fit.coefficients - driven, evidence=evidence)
