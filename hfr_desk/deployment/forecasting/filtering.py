"""Running the filter through a deployment's hours, starting from whatever earlier work holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.forecasting.driving import Driving
from hfr_desk.deployment.maps import Area, Maps
from hfr_desk.deployment.memo import fingerprint
from hfr_desk.deployment.schedule import WINDOW
from hfr_desk.forecast.history import History
from hfr_desk.forecast.learning import learn_variances
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.terms import temporal_terms


class Filtering:
    """The model in force at the schedule's last slot, and its passes up to that slot."""

    def __init__(self, maps: Maps, area: Area, wind: Wind | None, progress: Progress) -> None:
        self._maps, self._area, self._progress = maps, area, progress
        self._schedule, self._memo = maps.schedule, maps.memo
        self.last = max(self._schedule.slots)
        self._renewal = self._schedule.model_renewal(self.last)
        self.first = max(self._renewal - WINDOW + 1, self._schedule.stretch(self.last)[0])
        """Where the forecast's own pass starts."""
        self.driving = Driving(maps, area, wind, self.first, self._renewal, progress)

    def key(self, first: int, last: int) -> str:
        """Names a pass over these slots, with the model that it runs."""
        return fingerprint(self._model_key, self._digests(first, last))

    def run(self, first: int) -> History:
        slots = self._schedule.between(first, self.last)
        key = self.key(first, self.last)
        history = self._memo.get("history", key, lambda: self._run(slots), self._progress)
        return replace(
            history, drivers=self.driving.drivers
        )  # The forecast wind is not in its key.

    def _run(self, slots: Sequence[int]) -> History:
        done, history = self._longest_known(slots)
        history = replace(history, drivers=self.driving.drivers)
        for number in range(done, len(slots)):
            self._progress("Forecasting", number / len(slots))
            for fit in self._maps.fits(self._area, slots[number : number + 1], self._progress):
                history = history.extended(fit)
            if number == len(slots) - 2:  # The newest hour may yet gain another site's file.
                self._memo.put("history", self.key(slots[0], slots[number]), history)
        return history

    def _longest_known(self, slots: Sequence[int]) -> tuple[int, History]:
        for done in range(len(slots) - 1, 0, -1):
            if history := self._memo.peek("history", self.key(slots[0], slots[done - 1])):
                return done, history
        return 0, History(self._memo.get("model", self._model_key, self._learn, self._progress))

    def _learn(self) -> Stps:
        for last in (self._renewal, self.last):
            slots = self._schedule.between(self.first, last)
            if fits := self._maps.fits(self._area, slots, self._progress):
                self._progress("Learning the tides and trends", 0.0)
                basis = self._maps.gridding(self._area, self._progress).basis
                terms = temporal_terms(self._area.domain.projection.lat)
                rest = [self.driving.drivers.removed(fit) for fit in fits]
                return Stps(basis, terms, learn_variances(basis, terms, rest))
        raise HfrError("No recent vector is in the domain. Check the sites and any drawn domain.")

    @cached_property
    def _model_key(self) -> str:
        return fingerprint(
            self._area.key, self.driving.key, self._digests(self.first, self._renewal)
        )

    def _digests(self, first: int, last: int) -> object:
        slots = self._schedule.between(first, last)
        wind = self.driving.wind_key([self._schedule.time(slot) for slot in slots])
        return [self._schedule.digests(slot) for slot in slots], wind
