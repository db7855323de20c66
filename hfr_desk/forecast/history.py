"""The filter's pass through the recent hours, with what it expected after each of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import between
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.provenance import Surprise
from hfr_desk.core.times import HOUR
from hfr_desk.forecast.drivers import Drivers
from hfr_desk.forecast.stps import State, Stps
from hfr_desk.mapping.estimate import Estimate
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding

KNOTS = np.array([0.0, 2.0, 6.0, 12.0, 24.0, 48.0, 96.0]) * HOUR
"""Leads at which the error covariance is worked out. It is interpolated between them."""
CHECKED = 12
"""Each hour is compared with the forecasts from this many hours before it."""
_SURPRISE_HOURS = 3
"""An hourly file averages over up to three hours, so a change takes that long to show in full."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """What was known at one time, enough to forecast from without the filter's full state."""

    fit: Fit
    mean: Floats
    times: Floats
    covariances: tuple[Floats, ...]
    """Of the patterns' coefficients, at each of `times`."""
    expected: tuple[Floats, ...] = ()
    """The coefficients at the fit's time as this outlook has them, then as those before it had."""


def gridded_errors(gridding: Gridding, outlook: Outlook) -> Floats:
    """An outlook's covariances at the grid's active nodes."""
    return np.array([gridding.covariance(each) for each in outlook.covariances])


@dataclass(frozen=True, eq=False)
class History:
    model: Stps
    resolution: Floats
    """See `resolution_matrix`."""
    liveliness: float = 1.0
    """See `Learned`."""
    outlooks: tuple[Outlook, ...] = ()
    state: State | None = None
    drivers: Drivers = field(default_factory=Drivers)
    """They may be swapped for any that are the same at the times of the outlooks."""

    def extended(self, fit: Fit) -> "History":
        """The history after one more hour."""
        before, rest = self.state or self.model.prior(fit.time), self.drivers.removed(fit)
        state, errors = self.model.assimilate(before, rest, self.drivers.regressors(fit.time))
        outlook = Outlook(fit, state.mean, np.array([fit.time]), (errors,))
        expected = self._expected([outlook, *reversed(self.outlooks[-CHECKED:])], fit.time)
        outlook = replace(outlook, expected=expected)
        return replace(self, outlooks=(*self.outlooks, outlook), state=state)

    def ahead(self, start: float, end: float) -> Outlook:
        """The newest outlook, with errors worked out from `start` to `end`."""
        assert self.state is not None
        times = start + KNOTS[: np.searchsorted(KNOTS, end - start) + 1]
        covariances = tuple(
            self.model.covariance(self.state, time, self.drivers.regressors(time)) for time in times
        )
        return replace(self.outlooks[-1], times=times, covariances=covariances)

    def coefficients(self, outlook: Outlook, time: float) -> Floats:
        """The patterns' coefficients that an outlook expects at a time."""
        return self._expected([outlook], time)[0]

    def estimates(
        self, gridding: Gridding, outlook: Outlook, times: Sequence[float], keep: Keep = NOTHING
    ) -> list[Estimate]:
        """The currents that an outlook expects, with the filter's own errors."""
        covariances = keep(gridded_errors, gridding, outlook)
        return [
            gridding.estimate(
                gridding.velocity(self.coefficients(outlook, time)),
                between(outlook.times, covariances, time),
                outlook.fit.signal_variance,
            )
            for time in times
        ]

    def surprise(self) -> Surprise | None:
        """How far the newest radials moved the filter from its forecast of three maps before."""
        step = _SURPRISE_HOURS
        pairs = list(zip(self.outlooks[1:], self.outlooks[1 + step :], strict=False))
        if len(pairs) < step:
            return None
        misses = [late.fit.as_seen(late.expected[0] - late.expected[step]) for _, late in pairs]
        leads = np.array([late.fit.time - early.fit.time for early, late in pairs])
        # Errors grow with the lead, which a gap lengthens. The last few misses may belong to the
        # same event, so they do not set what is usual.
        alike = np.array(misses) * np.sqrt(leads[-1] / leads)
        usual = float(np.median(alike[: max(len(misses) - step, 2)]))
        return Surprise(misses[-1], usual, float(leads[-1]))

    def _expected(self, outlooks: Sequence[Outlook], time: float) -> tuple[Floats, ...]:
        regressors = self.drivers.regressors(time)
        driven = self.drivers.coefficients(time, len(outlooks[0].fit.coefficients))
        own = [self.model.coefficients(o.mean, o.fit.time, time, regressors) for o in outlooks]
        return tuple(driven + own @ self.resolution.T)
