"""What the wind does to one forecast: the change that it brings, its error, and both in words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import Display
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import compass_point
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.forecast.drivers import WindDriven
from hfr_desk.forecast.history import History
from hfr_desk.forecast.wind import REGRESSORS
from hfr_desk.mapping.oma.gridding import Gridding

_WRONG_WIND = 0.3
"""The share of the change that an error in the forecast wind is taken to be: 15% in its speed."""
_STRONGER = 1.3
"""The error of a change whose size has not been learned, as a multiple of it. The typical response
is a cautious one, and a thin mixed layer answers three times as strongly."""
_NOTICEABLE = 0.005
"""In m/s: 200 m in 12 hours."""


@dataclass(frozen=True, eq=False)
class WindEffect:
    history: History
    wind: WindDriven
    times: Sequence[float]
    """Of the forecast, from the as-of time."""

    def widened(self, field: CurrentField, gridding: Gridding) -> CurrentField:
        """With the errors of the forecast wind and of the response's size, which checks miss."""
        changes = np.array([gridding.grid.spread(gridding.velocity(c)) for c in self._changes()])
        east, north = np.moveaxis(changes, -1, 0)
        along, anyhow = _STRONGER**2 * self._unlearned(), _WRONG_WIND**2 * (east**2 + north**2) / 2
        added = [along * east**2 + anyhow, along * north**2 + anyhow, along * east * north]
        return replace(field, covariance=field.covariance + np.stack(added, axis=-1))

    def in_words(self, display: Display) -> str:
        return " ".join([*self._result(display), *self._shortfalls()])

    @property
    def largest_change(self) -> float:
        """The most that the changes of wind alter the domain's mean current, in m/s."""
        return float(np.hypot(*self.wind.coupling.mean_current(self._changes()).T).max())

    def _responses(self) -> list[Floats]:
        """How the wind's simple responses change from the newest radials to each time."""
        newest = self.wind.forcing.at(self.history.outlooks[-1].fit.time)
        return [self.wind.forcing.at(time) - newest for time in self.times]

    def _changes(self) -> Floats:
        """(time, pattern): the current that those changes drive."""
        coupling, learned = self.wind.coupling, self.history.outlooks[-1].mean[-REGRESSORS:]
        return np.array(
            [coupling.typical(r) + coupling.regressors(r) @ learned for r in self._responses()]
        )

    def _unlearned(self) -> float:
        """The share of the prior variance of those changes that the history has left."""
        assert self.history.state
        regressors = np.vstack([self.wind.coupling.regressors(r) for r in self._responses()])
        unknown = self.history.state.covariance[-REGRESSORS:, -REGRESSORS:]
        left, whole = np.sum(regressors @ unknown * regressors), np.sum(regressors**2)
        return float(np.clip(left / whole, 0, 1)) if whole else 1.0

    def _result(self, display: Display) -> list[str]:
        if not np.any(self._responses()):
            return ["The wind does not change, so it adds nothing to what the radar already sees."]
        currents = self.wind.coupling.mean_current(self._changes())
        most = int(np.argmax(np.hypot(*currents.T)))
        east, north = currents[most]
        if (speed := float(np.hypot(east, north))) < _NOTICEABLE:
            effect = "The changes of wind hardly alter the current."
        else:
            effect = (
                f"The changes of wind alter the current by up to {display.current(speed)}, toward "
                f"{compass_point(np.degrees(np.arctan2(east, north)))}, at "
                f"{stamp(self.times[most])}."
            )
        return [
            effect,
            f"The response is {1 - self._unlearned():.0%} learned from this deployment, "
            "and otherwise that of a typical sea.",
        ]

    def _shortfalls(self) -> list[str]:
        forcing, start, end = self.wind.forcing, self.times[0], self.times[-1]
        reported, said = forcing.times[forcing.known], []
        if not len(reported):
            return ["No wind is given for these days."]
        if reported[0] > self.history.outlooks[0].fit.time + HOUR:
            said.append(f"The wind is taken as steady before {stamp(reported[0])}, when it begins.")
        if reported[-1] < end - HOUR:
            said.append(f"The wind is taken as steady after {stamp(reported[-1])}, when it ends.")
        first, last = max(start - 12 * HOUR, reported[0]), min(end, reported[-1])
        if missing := np.sum(~forcing.known & (forcing.times > first) & (forcing.times < last)):
            said.append(f"Gaps of {duration(missing * HOUR)} in the wind are bridged.")
        return said
