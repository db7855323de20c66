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
from hfr_desk.mapping.oma.gridding import Gridding

_WRONG_WIND = 0.3
"""The share of the change that an error in the forecast wind is taken to be: 15% in its speed."""
_NOTICEABLE = 0.005


@dataclass(frozen=True, eq=False)
class WindEffect:
    history: History
    wind: WindDriven
    times: Sequence[float]
    """Of the forecast, from the as-of time."""

    def widened(self, field: CurrentField, gridding: Gridding) -> CurrentField:
        """With the errors of the response and of the wind, which checks in calm weather miss."""
        patterns, added = gridding.basis.velocity, []
        for time in self.times:
            change = self._change(time) @ self.history.belief.mean * _WRONG_WIND / np.sqrt(2)
            turned = gridding.basis.quarter_turn @ change
            errors = np.column_stack([self.history.response_errors(time), change, turned])
            east, north = (patterns[:, axis] @ errors.astype(np.float32) for axis in (0, 1))
            products = [np.vecdot(east, east), np.vecdot(north, north), np.vecdot(east, north)]
            added.append(gridding.grid.spread(gridding.from_mesh(np.column_stack(products))))
        return replace(field, covariance=field.covariance + np.array(added))

    def in_words(self, display: Display) -> str:
        return " ".join([*self._result(display), *self._shortfalls()])

    @property
    def largest_change(self) -> float:
        """The most that the changes of wind alter the domain's mean current, in m/s."""
        return float(np.hypot(*self._currents().T).max())

    def _currents(self) -> Floats:
        changes = np.array([self._change(time) for time in self.times])
        return self.wind.coupling.mean_current(changes @ self.history.belief.mean)

    def _change(self, time: float) -> Floats:
        """The loadings of the change since the newest radials."""
        return self.wind.loadings(time) - self.wind.loadings(self.history.outlooks[-1].fit.time)

    def _result(self, display: Display) -> list[str]:
        belief, coupling = self.history.belief, self.wind.coupling
        changes = np.array([self._change(time) for time in self.times])
        currents = self._currents()
        most = int(np.argmax(np.hypot(*currents.T)))
        east, north = currents[most]
        if not changes.any():
            return ["The wind does not change, so it adds nothing to what the radar already sees."]
        left, whole = (np.sum((changes @ each.spread) ** 2) for each in (belief, coupling.prior))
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
            f"The response is {max(1 - left / whole, 0):.0%} learned from this deployment, "
            "and otherwise that of a typical sea. It has been tested on simulations only.",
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
