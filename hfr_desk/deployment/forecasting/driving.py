"""The wind and the tides behind one forecast, and what the deployment's past says of them."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hfr_desk.core.progress import Progress
from hfr_desk.core.radials import pool
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.maps import Area, Maps
from hfr_desk.deployment.memo import fingerprint
from hfr_desk.deployment.schedule import WINDOW, slot_of
from hfr_desk.forecast import long_record
from hfr_desk.forecast.drivers import Drivers, WindDriven
from hfr_desk.forecast.settings import LONGEST_HOURS
from hfr_desk.forecast.wind import Belief, Coupling, Forcing, wind_forcing
from hfr_desk.mapping.oma.basis import Basis
from hfr_desk.mapping.oma.fit import Fit, fit_radials

_LONGEST = 32 * 24
"""Hours of the earlier record that are used: enough to tell N2 from M2."""
_YOUNG = 7 * 24
"""Beyond this many hours, the earlier record is extended only once a day."""
_LEAST_HOURS = 3
_MOST_VECTORS = 1500


class Driving:
    """For a filter whose variances are learned from the slots `first` to `renewal`."""

    def __init__(
        self,
        maps: Maps,
        area: Area,
        wind: Wind | None,
        first: int,
        renewal: int,
        progress: Progress,
    ) -> None:
        self._maps, self._area, self._progress = maps, area, progress
        self._schedule, self._memo = maps.schedule, maps.memo
        end = first - (first % 24) * (len(self._schedule.between(0, first)) > _YOUNG)
        self._earlier = self._schedule.between(end - _LONGEST, end - 1)
        self.forcing: Forcing | None = None
        if wind:
            centre, last = area.domain.water.representative_point(), max(self._schedule.slots)
            # A release may be a week old, and the as-of time two days after the newest file.
            start = min([*self._earlier[:1], first - _YOUNG - WINDOW]) - 1
            span = start * HOUR, (last + WINDOW + LONGEST_HOURS + 2) * HOUR
            if forcing := wind_forcing(wind, centre.y, centre.x, *span):
                usual = [
                    self._schedule.time(slot) for slot in self._schedule.between(first, renewal)
                ]
                self.forcing = forcing.relative_to(usual)

    @cached_property
    def drivers(self) -> Drivers:
        tides = self.tide_trial.tides if self.tide_trial else None
        if self.forcing is None:
            return Drivers(tides=tides)
        coupling = Coupling(self._maps.gridding(self._area, self._progress).basis)
        return Drivers(WindDriven(self.forcing, coupling, self._belief or coupling.prior), tides)

    @cached_property
    def key(self) -> str:
        """Names what the earlier record adds. It is empty if that is nothing."""
        if not self._windy and not self._tidal:
            return ""
        wind = self._earlier_forcing and self._earlier_forcing.digest(self._times(self._earlier))
        digests = [self._schedule.digests(slot) for slot in self._earlier]
        return fingerprint(self._area.key, digests, wind, self._windy)

    def wind_key(self, times: list[float]) -> str:
        """Names the wind's part at these times. It is empty if that is nothing."""
        return self.forcing.digest(times) if self.forcing else ""

    @cached_property
    def tide_trial(self) -> long_record.TideTrial | None:
        """None if the record is too short."""

        def compute() -> long_record.TideTrial | None:
            fits = self._fits(self._earlier)
            if not long_record.resolves_tides([fit.time for fit in fits]):
                return None
            if self._belief:  # Or a sea breeze would be counted again as a diurnal tide.
                fits = list(map(Drivers(replace(self._wind, belief=self._belief)).removed, fits))
            return long_record.try_tides(self._basis, fits, self._progress)

        return self._memo.get("tides", self.key, compute, self._progress) if self._tidal else None

    @cached_property
    def _belief(self) -> Belief | None:
        def compute() -> Belief | None:
            if len(fits := self._fits(self._windy)) < _LEAST_HOURS:
                return None
            return long_record.learn_response(self._basis, fits, self._wind, self._progress)

        return (
            self._memo.get("response", self.key, compute, self._progress) if self._windy else None
        )

    @cached_property
    def _tidal(self) -> bool:
        return long_record.resolves_tides(self._times(self._earlier))

    @cached_property
    def _windy(self) -> list[int]:
        """The earlier slots with a reported wind; none if it never changed."""
        if self.forcing is None:
            return []
        reported = {slot_of(time) for time in self.forcing.times[self.forcing.known]}
        slots = [slot for slot in self._earlier if slot in reported]
        times = self._times(slots)
        return slots if slots and self.forcing.relative_to(times).digest(times) else []

    @cached_property
    def _earlier_forcing(self) -> Forcing | None:
        if self.forcing is None or not self._windy:
            return None
        return self.forcing.relative_to(self._times(self._windy))

    @cached_property
    def _wind(self) -> WindDriven:
        assert self._earlier_forcing
        coupling = Coupling(self._basis)
        return WindDriven(self._earlier_forcing, coupling, coupling.prior)

    @cached_property
    def _basis(self) -> Basis:
        basis = self._maps.gridding(self._area, self._progress).basis
        return self._memo.get("leading", self._area.key, partial(long_record.leading, basis))

    def _times(self, slots: list[int]) -> list[float]:
        return [self._schedule.time(slot) for slot in slots]

    def _fits(self, slots: list[int]) -> list[Fit]:
        def fit(slot: int) -> Fit | None:
            vectors = pool(self._schedule.slots[slot])
            spread = np.linspace(0, len(vectors) - 1, min(len(vectors), _MOST_VECTORS)).astype(int)
            return fit_radials(self._basis, vectors[spread], self._schedule.time(slot))

        self._memo.reserve("broad fit", _LONGEST + WINDOW)
        fits = []
        for number, slot in enumerate(slots):
            self._progress("Mapping the earlier days", number / len(slots))
            key = self._area.key, self._schedule.digests(slot)
            fits.append(self._memo.get("broad fit", key, partial(fit, slot), self._progress))
        return [each for each in fits if each]
