"""A deployment's forecast as of one time, calibrated by checks of the forecasts before it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.core.times import HOUR, MINUTE, duration, stamp
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.forecasting.filtering import Filtering
from hfr_desk.deployment.forecasting.rivals import rival_field
from hfr_desk.deployment.maps import Maps
from hfr_desk.deployment.schedule import WINDOW, slot_of
from hfr_desk.forecast.calibration import Calibration, calibrate
from hfr_desk.forecast.checks import (
    LEADS,
    Prediction,
    TrackCheck,
    lattice,
    predict,
    score,
    tracks_from,
)
from hfr_desk.forecast.history import History, Outlook
from hfr_desk.forecast.wind_effect import WindEffect
from hfr_desk.mapping.estimate import as_field
from hfr_desk.mapping.oma.fit import Fit

_SPIN_UP = 6
_CHECK_MEMBERS = 40


class Forecaster:
    """Made for one request. The schedule must hold nothing later than `as_of`."""

    def __init__(self, maps: Maps, as_of: float, progress: Progress, wind: Wind | None) -> None:
        self.wind = wind
        self._maps, self._schedule, self._memo = maps, maps.schedule, maps.memo
        self.as_of, self._progress = as_of, progress
        last = max(self._schedule.slots)
        self.newest = self._schedule.slots[last][-1].time
        if (age := as_of - self.newest) > WINDOW * HOUR:
            raise HfrError(
                f"The last usable file before {stamp(as_of)} is {duration(age)} old, "
                f"too old to forecast from. Choose a time near {stamp(self.newest)}."
            )
        self.area = maps.area(last, progress)
        self.gridding = maps.gridding(self.area, progress)
        heeded = maps.settings.forecast.wind_response == "on"
        self._filtering = Filtering(maps, self.area, wind if heeded else None, progress)
        self.driving = self._filtering.driving

    @cached_property
    def history(self) -> History:
        return self._filtering.run(self._filtering.first)

    @property
    def span(self) -> float:
        return self.history.outlooks[-1].fit.time - self.history.outlooks[0].fit.time

    @cached_property
    def calibration(self) -> Calibration:
        outlooks, jobs = self.history.outlooks, []
        for number in range(min(_SPIN_UP, len(outlooks) // 4), len(outlooks)):
            outlook = outlooks[number]
            horizon = outlook.times[-1] + 30 * MINUTE
            later = [each.fit for each in outlooks[number:] if each.fit.time <= horizon]
            if len(outlook.times) > 1 and len(later) > 1:
                checked = np.arange(outlook.fit.time, later[-1].time + 31 * MINUTE, HOUR).tolist()
                key = self._key(slot_of(later[-1].time)), number, self.driving.wind_key(checked)
                compute = partial(self._check, outlook, later)
                jobs.append(partial(self._memo.get, "check", key, compute))
        checks = two_at_a_time(jobs, "Checking earlier forecasts", self._progress)
        return calibrate([check for check in checks if check], self.span)

    def field(self, hours: float, model: str) -> CurrentField:
        """The nowcast at the as-of time, and hourly slices for at least so many hours."""
        times = self._times(hours)
        wind = self.driving.wind_key(times)

        def compute() -> CurrentField:
            outlook = self.history.ahead(times[0], times[-1])
            field = self._expected(self.history, outlook, times)
            field, effect = self.calibration.applied(field, self.as_of), self.wind_effect(hours)
            return effect.widened(field, self.gridding) if effect else field

        key = self._key(self._filtering.last), self.as_of, len(times), wind
        ours = self._memo.get("forecast", key, compute, self._progress)
        if model == "stps":
            return ours
        return rival_field(model, ours, self._maps, self.area, self._progress)

    def wind_effect(self, hours: float) -> WindEffect | None:
        """None if the currents follow no wind."""
        wind = self.driving.drivers.wind
        return WindEffect(self.history, wind, self._times(hours)) if wind else None

    def since(self, start: float, forecast: CurrentField) -> CurrentField:
        """The forecast, preceded by the nowcast of every hour back to `start`."""
        if start >= self.as_of:
            return forecast
        history, pieces = self._history_from(start), []
        # Through a gap the estimate is a short forecast, whose error grows like this one's.
        growth = np.maximum(forecast.covariance - forecast.covariance[0], 0) * [1, 1, 0]
        ends = [outlook.fit.time for outlook in history.outlooks[1:]] + [self.as_of]
        for outlook, end in zip(history.outlooks, ends, strict=True):
            times = np.arange(outlook.fit.time, end - MINUTE, HOUR).tolist()
            if end > start and times:
                self._progress(
                    "Recalling the observed currents", (end - start) / (self.as_of - start)
                )
                piece = self._expected(history, outlook.nowcast, times)
                piece = self.calibration.applied(piece, self.as_of)
                grown = growth.take(np.arange(len(times)), axis=0, mode="clip")
                pieces.append(
                    replace(piece, covariance=piece.covariance + grown + outlook.fit.lasting_error)
                )
        return CurrentField.joined([*pieces, forecast])

    def _times(self, hours: float) -> list[float]:
        return (self.as_of + HOUR * np.arange(np.ceil(hours) + 1)).tolist()

    def _key(self, last: int) -> object:
        """Names the pass up to a slot, with the settings that its checks depend on."""
        settings = self._maps.settings
        passed = self._filtering.key(self._filtering.first, last)
        return passed, settings.drift.diffusivity, settings.maps.radius

    def _history_from(self, start: float) -> History:
        opening = self._schedule.stretch(self._filtering.last)[0]
        if start < (earliest := self._schedule.earliest(self.as_of)):
            raise HfrError(
                f"Currents are at hand from {stamp(earliest)}, which is after the release at "
                f"{stamp(start)}. Release later, or forecast as of an earlier time."
            )
        if start >= self.history.outlooks[0].fit.time:
            return self.history
        before = self._schedule.between(opening, slot_of(start))
        return self._filtering.run(before[-_SPIN_UP:][0])

    def _expected(self, history: History, outlook: Outlook, times: list[float]) -> CurrentField:
        estimates = history.estimates(self.gridding, outlook, times)
        seen = [self._seen_lately(slot_of(outlook.fit.time))] * len(times)
        return as_field(self.area.grid, times, estimates, seen, {})

    def _seen_lately(self, slot: int) -> Ints:
        """The best view of each place over the last three hours."""
        slots = self._schedule.between(slot - 2, slot)
        return np.max([self._maps.seen_in(self.area, each) for each in slots], axis=0)

    def _check(self, outlook: Outlook, later: Sequence[Fit]) -> TrackCheck | None:
        times, boundary = outlook.fit.time + HOUR * np.arange(LEADS + 1), self.area.boundary

        def compute() -> Prediction | None:
            forecast = self._expected(self.history, outlook, times.tolist())
            if (starts := lattice(forecast)) is None:
                return None
            diffusivity = self._maps.settings.drift.diffusivity
            return predict(forecast, starts, times, boundary, diffusivity, _CHECK_MEMBERS)

        key = self._key(slot_of(outlook.fit.time)), self.driving.wind_key(times.tolist())
        if not (prediction := self._memo.get("prediction", key, compute)):
            return None
        starts = np.column_stack([prediction.best.lon[0], prediction.best.lat[0]])
        mapped = self._maps.sequence(self.area, later, silent)
        truth = tracks_from(starts, times[0], mapped, boundary)
        return score(prediction, truth) if truth else None
