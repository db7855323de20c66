"""The filter's pass through the recent hours, with what it expected after each of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import between
from hfr_desk.core.provenance import Surprise
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.drivers import Drivers
from hfr_desk.forecast.stps import State, Stps, Taught
from hfr_desk.forecast.wind import Belief
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding

KNOTS = np.array([0.0, 2.0, 6.0, 12.0, 24.0, 48.0, 96.0]) * HOUR
"""Leads at which the error covariance is worked out. It is interpolated between them."""
CHECK_EVERY = 2
_HALF_TRUSTED = 24


@dataclass(frozen=True, eq=False)
class Outlook:
    """What was known at one time, enough to forecast from without the filter's full state."""

    fit: Fit
    mean: Floats
    times: Floats
    covariances: tuple[Floats, ...]
    """Of the patterns' coefficients, at each of `times`."""
    mix: Floats | None = None
    """The response to wind, if the filter's hours have taught anything of it."""

    @property
    def nowcast(self) -> "Outlook":
        """The same, with only the errors of its own time."""
        return replace(self, times=self.times[:1], covariances=self.covariances[:1])


@dataclass(frozen=True, eq=False)
class History:
    model: Stps
    outlooks: tuple[Outlook, ...] = ()
    state: State | None = None
    drivers: Drivers = field(default_factory=Drivers)
    """They may be swapped for any that are the same at the times of the outlooks."""

    def extended(self, fit: Fit) -> "History":
        """The history after one more hour. Every other hour keeps enough to be checked later."""
        before = self.state or self.model.ignorance(fit.time)
        rest, doubts = self.drivers.removed(fit), self.drivers.doubts(fit.time)
        state = self.model.assimilate(before, rest, doubts, self.drivers.reported(fit.time))
        checked = round(fit.time / HOUR) % CHECK_EVERY == 0
        outlook = self._outlook(state, fit, fit.time, fit.time + (12 * HOUR if checked else 0))
        return History(self.model, (*self.outlooks, outlook), state, self.drivers)

    def ahead(self, start: float, end: float) -> Outlook:
        """The newest outlook, with errors worked out from `start` to `end`."""
        assert self.state is not None
        return self._outlook(self.state, self.outlooks[-1].fit, start, end)

    def coefficients(self, outlook: Outlook, time: float) -> Floats:
        rest = self.model.coefficients(outlook.mean, outlook.fit.time, time)
        return rest + self.drivers.coefficients(time, len(rest), outlook.mix)

    @cached_property
    def belief(self) -> Belief:
        """Of the response to wind, after the newest hour."""
        assert self.state
        assert self.drivers.wind
        taught = self.state.taught
        return (
            self.drivers.wind.belief.within(_lesson(taught)) if taught else self.drivers.wind.belief
        )

    def response_errors(self, time: float) -> Floats:
        """(pattern, k): independent errors that doubt of that response leaves in the forecast."""
        assert self.state
        assert self.drivers.wind
        doubts = self.drivers.wind.loadings(time) @ self.drivers.wind.belief.spread
        if self.state.taught is None:
            return doubts
        return (doubts - self.model.shadow(self.state, time)) @ _lesson(self.state.taught).spread

    def estimates(
        self, gridding: Gridding, outlook: Outlook, times: Sequence[float]
    ) -> list[Estimate]:
        """The currents that an outlook expects, with the filter's own errors."""
        covariances = np.array([gridding.covariance(each) for each in outlook.covariances])
        return [
            gridding.estimate(
                gridding.velocity(self.coefficients(outlook, time)),
                between(outlook.times, covariances, time),
                outlook.fit.signal_variance,
            )
            for time in times
        ]

    def surprise(self) -> Surprise | None:
        """How far the newest radials are from what was forecast a few hours before."""
        pairs = list(zip(self.outlooks[1:], self.outlooks[4:], strict=False))
        misses = [
            later.fit.as_seen(
                self.coefficients(later, later.fit.time)
                - self.coefficients(earlier, later.fit.time)
            )
            for earlier, later in pairs
        ]
        leads = np.array([later.fit.time - earlier.fit.time for earlier, later in pairs])
        if len(misses) < 3:
            return None
        # Errors grow with the lead, which a gap lengthens. The last few misses may belong to the
        # same event, so they do not set what is usual.
        alike = np.array(misses) * np.sqrt(leads[-1] / leads)
        usual = float(np.median(alike[: max(len(misses) - 3, 2)]))
        return Surprise(misses[-1], usual, float(leads[-1]))

    def _outlook(self, state: State, fit: Fit, start: float, end: float) -> Outlook:
        times = start + KNOTS[: np.searchsorted(KNOTS, end - start) + 1]
        covariances = tuple(self.model.covariance(state, time) for time in times)
        if not (taught := state.taught) or not (wind := self.drivers.wind):
            return Outlook(fit, state.mean, times, covariances)
        lesson = _lesson(taught)
        mean = state.mean - taught.shadow @ lesson.mean
        return Outlook(fit, mean, times, covariances, wind.belief.within(lesson).mean)


def _lesson(taught: Taught) -> Belief:
    """Over half a day a spell of wind looks like a tide, whose size is then itself a guess."""
    trust = taught.hours**2 / (taught.hours**2 + _HALF_TRUSTED**2)
    return Belief.of(trust * taught.information, trust * taught.evidence)
