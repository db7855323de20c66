"""A deployment's forecast as of one time, built from whatever earlier work still holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress
from hfr_desk.core.radials import pool
from hfr_desk.core.times import DAY, HOUR, MINUTE, duration, stamp
from hfr_desk.deployment.maps import Area, Maps, current_at
from hfr_desk.deployment.memo import fingerprint
from hfr_desk.deployment.schedule import WINDOW, slot_of
from hfr_desk.forecast import barrick
from hfr_desk.forecast.calibration import Calibration, calibrate
from hfr_desk.forecast.checks import (
    LEADS,
    TrackCheck,
    check_tracks,
    later_tracks,
)
from hfr_desk.forecast.history import History, Outlook
from hfr_desk.forecast.learning import learn_variances
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.terms import temporal_terms
from hfr_desk.mapping.estimate import Estimate, as_field
from hfr_desk.mapping.oma.fit import Fit

_EARLIEST_RELEASE = 7 * DAY
_SPIN_UP = 6
_CHECK_MEMBERS = 40


class Forecaster:
    """Made for one request. The schedule must hold nothing later than `as_of`."""

    def __init__(self, maps: Maps, as_of: float, progress: Progress) -> None:
        self._maps, self._schedule, self._memo = maps, maps.schedule, maps.memo
        self.as_of, self._progress = as_of, progress
        self._last = max(self._schedule.slots)
        self.newest = self._schedule.slots[self._last][-1].time
        if as_of - self.newest > WINDOW * HOUR:
            raise HfrError(
                f"The last usable file before {stamp(as_of)} is "
                f"{duration(as_of - self.newest)} old, "
                f"too old to forecast from. Choose a time near {stamp(self.newest)}."
            )
        self.area = maps.area(self._last, progress)
        self.gridding = maps.gridding(self.area, progress)
        self._renewal = self._schedule.model_renewal(self._last)
        self._first = max(self._renewal - WINDOW + 1, self._schedule.stretch(self._last)[0])

    @cached_property
    def history(self) -> History:
        return self._filtered(self._first)

    @property
    def span(self) -> float:
        return self.history.outlooks[-1].fit.time - self.history.outlooks[0].fit.time

    @cached_property
    def calibration(self) -> Calibration:
        outlooks, checks = self.history.outlooks, []
        for number, outlook in enumerate(outlooks):
            self._progress("Checking earlier forecasts", number / len(outlooks))
            later = [
                o.fit for o in outlooks[number:] if o.fit.time <= outlook.times[-1] + 30 * MINUTE
            ]
            if number >= min(_SPIN_UP, len(outlooks) // 4) and len(outlook.times) > 1 < len(later):
                key = self._key(self._first, slot_of(later[-1].time)), number, self._diffusivity
                compute = partial(self._check, outlook, later)
                checks.append(self._memo.get("check", key, compute, self._progress))
        return calibrate([check for check in checks if check], self.span)

    def field(self, hours: float, model: str) -> CurrentField:
        """The nowcast at the as-of time, and hourly slices for at least so many hours."""
        times = self.as_of + HOUR * np.arange(np.ceil(hours) + 1)

        def compute() -> CurrentField:
            if model != "stps":
                return self._rival(self.field(hours, "stps"), model)
            outlook = self.history.ahead(times[0], times[-1])
            estimates = self.history.estimates(self.gridding, outlook, times.tolist())
            seen = [self._seen_lately(self._last)] * len(times)
            field = as_field(self.area.grid, times.tolist(), estimates, seen, {})
            return self.calibration.applied(field, self.as_of)

        settings = self._maps.settings
        key = self._key(self._first, self._last), self.as_of, len(times), model, self._diffusivity
        own = replace(settings.forecast, hours=1, model=model), settings.maps.radius
        return self._memo.get("forecast", (key, own), compute, self._progress)

    def since(self, start: float, forecast: CurrentField) -> CurrentField:
        """The forecast, preceded by the nowcast of every hour back to `start`."""
        if start >= self.as_of:
            return forecast
        begins = self._schedule.slots[self._schedule.stretch(self._last)[0]][0].time
        earliest = max(begins, self.as_of - _EARLIEST_RELEASE)
        if start < earliest:
            raise HfrError(
                f"Currents are at hand from {stamp(earliest)}, which is after the release at "
                f"{stamp(start)}. Release later, or forecast as of an earlier time."
            )
        first = max(min(slot_of(start) - _SPIN_UP, self._first), slot_of(begins))
        if slot_of(start) > self._first:
            first = self._first
        history = self.history if first == self._first else self._filtered(first)
        times: list[float] = []
        estimates, seen = [], []
        ends = [outlook.fit.time for outlook in history.outlooks[1:]] + [self.as_of]
        for outlook, end in zip(history.outlooks, ends, strict=True):
            own = np.arange(outlook.fit.time, end - MINUTE, HOUR).tolist()
            if end > start and own:
                self._progress(
                    "Recalling the observed currents",
                    len(times) * HOUR / (self.as_of - start + HOUR),
                )
                # Through a gap the estimate is a short forecast, whose error grows like this one's.
                growth = forecast.covariance - forecast.covariance[0]
                nowcast = replace(
                    outlook, times=outlook.times[:1], covariances=outlook.covariances[:1]
                )
                for lead, each in enumerate(history.estimates(self.gridding, nowcast, own)):
                    grown = growth[min(lead, len(growth) - 1)][self.area.grid.active]
                    estimates.append(replace(each, covariance=each.covariance + grown))
                times += own
                seen += [self._seen_lately(slot_of(outlook.fit.time))] * len(own)
        if not times:
            return forecast
        past = as_field(self.area.grid, times, estimates, seen, {})
        return self.calibration.applied(past, self.as_of).followed_by(forecast)

    def observed(self, area: Area, fits: Sequence[Fit]) -> CurrentField:
        """The OMA map of each fit, without its errors."""
        gridding = self._maps.gridding(area, self._progress)
        none = np.zeros((len(area.grid.nodes[0]), 3))
        estimates = [Estimate(gridding.velocity(fit.coefficients), none) for fit in fits]
        seen = [np.ones(len(none), int)] * len(fits)
        return as_field(area.grid, [fit.time for fit in fits], estimates, seen, {})

    @property
    def _diffusivity(self) -> float:
        return self._maps.settings.drift.diffusivity

    def _key(self, first: int, last: int) -> str:
        """Names the filter's pass over these slots, with the model that it runs."""
        digests = [self._schedule.digests(slot) for slot in self._schedule.between(first, last)]
        return fingerprint(self._model_key, digests)

    @cached_property
    def _model_key(self) -> str:
        slots = self._schedule.between(self._first, self._renewal)
        return fingerprint(self.area.key, [self._schedule.digests(slot) for slot in slots])

    def _fits(self, slots: Sequence[int]) -> list[Fit]:
        fits = []
        for number, slot in enumerate(slots):
            self._progress("Mapping the recent hours", number / len(slots))
            fits.append(self._maps.fit(self.area, self._schedule.slots[slot], self._progress))
        return [fit for fit in fits if fit]

    def _learn(self) -> Stps:
        fits = self._fits(self._schedule.between(self._first, self._renewal))
        fits = fits or self._fits(self._schedule.between(self._first, self._last))
        if not fits:
            raise HfrError(
                "No recent vector is in the domain. Check the sites and any drawn domain."
            )
        basis, terms = self.gridding.basis, temporal_terms(self.area.domain.projection.lat)
        self._progress("Learning the tides and trends", 0.0)
        return Stps(basis, terms, learn_variances(basis, terms, fits))

    def _filtered(self, first: int) -> History:
        slots = self._schedule.between(first, self._last)

        def compute() -> History:
            for done in range(len(slots) - 1, 0, -1):
                if history := self._memo.peek("history", self._key(first, slots[done - 1])):
                    break
            else:
                done = 0
                history = History(
                    self._memo.get("model", self._model_key, self._learn, self._progress)
                )
            for number in range(done, len(slots)):
                self._progress("Forecasting", number / len(slots))
                if fit := self._maps.fit(
                    self.area, self._schedule.slots[slots[number]], self._progress
                ):
                    history = history.extended(fit)
                if number == len(slots) - 2:  # The newest hour may yet gain another site's file.
                    self._memo.put("history", self._key(first, slots[number]), history)
            return history

        return self._memo.get("history", self._key(first, self._last), compute, self._progress)

    def _seen_lately(self, slot: int) -> Ints:
        """The best view of each place over the last three hours."""
        slots = self._schedule.between(slot - 2, slot)
        files = [self._schedule.slots[each] for each in slots]
        return np.max(
            [self._maps.seen(self.area, current_at(own, own[-1].time)) for own in files], 0
        )

    def _check(self, outlook: Outlook, later: Sequence[Fit]) -> TrackCheck | None:
        times = (outlook.fit.time + HOUR * np.arange(LEADS + 1)).tolist()
        estimates = self.history.estimates(self.gridding, outlook, times)
        files = self._schedule.slots[slot_of(outlook.fit.time)]
        seen = [self._maps.seen(self.area, current_at(files, files[-1].time))] * len(times)
        forecast, boundary = (
            as_field(self.area.grid, times, estimates, seen, {}),
            self.area.boundary,
        )
        truth = later_tracks(forecast, self.observed(self.area, later), boundary)
        return (
            check_tracks(forecast, truth, boundary, self._diffusivity, _CHECK_MEMBERS)
            if truth
            else None
        )

    def _rival(self, ours: CurrentField, model: str) -> CurrentField:
        """Another model's currents. Their error is ours, plus their distance from ours."""
        if model == "persistence":
            velocity = np.broadcast_to(ours.velocity[0], ours.velocity.shape)
        else:
            velocity = np.stack([ours.grid.spread(each) for each in self._barrick(ours.times)])
        east, north = np.moveaxis(velocity - ours.velocity, -1, 0)
        covariance = ours.covariance + np.stack([east * east, north * north, east * north], axis=-1)
        return replace(ours, velocity=velocity, covariance=covariance)

    def _barrick(self, times: Floats) -> list[Floats]:
        settings, basis, fits = self._maps.settings.forecast, self.gridding.basis, []
        for slot in self._schedule.between(
            self._last - round(barrick.TRAILING / HOUR) + 1, self._last
        ):
            vectors, time = pool(self._schedule.slots[slot]), self._schedule.time(slot)
            key = self.area.key, settings.scale, self._schedule.digests(slot)
            compute = partial(barrick.fit_modes, basis, vectors, time, settings.scale)
            fits.append(self._memo.get("mode fit", key, compute, self._progress))
        return [
            self.gridding.from_mesh(each) for each in barrick.predict(basis, fits, times, settings)
        ]
