"""The one time that the whole window shows, and the currents for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QObject, Signal

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.progress import Progress
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.core.towns import towns_within
from hfr_desk.deployment.forecasts import ForecastRequest, hours_ahead, make_forecast
from hfr_desk.deployment.maps import Area, MapRequest, forecast_area, make_map, map_area
from hfr_desk.deployment.mode_cache import is_cached
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.geometry.shore import surroundings
from hfr_desk.gui.session import Session
from hfr_desk.quality.qartod import Checked

_SAME_STEP = 5 * MINUTE


@dataclass(frozen=True, eq=False)
class Frame:
    """One slice of currents, and the domain that it lies on."""

    field: CurrentField
    area: Area
    surroundings: Coastline
    interim: bool = False
    """A quick map by OI, shown while a new coast's modes are being computed."""
    files: Sequence[Checked] = ()
    """The radials of an observed time, with those that were rejected."""


class Currents(QObject):
    steps_changed = Signal()
    time_changed = Signal()
    frame_changed = Signal()
    caught_up = Signal()
    """The forecast has come or failed, so less urgent work may have the processor."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._mapping, self._forecasting = session.lanes.add(), session.lanes.add()
        self.method = "oma"
        self.observed: list[float] = []
        self.marks: tuple[float, ...] = ()
        """Times between the steps that the timeline also stops at, such as a run's end."""
        self.time = 0.0
        self.frame: Frame | None = None
        self.forecast: Frame | None = None
        self.map_problem = self.forecast_problem = ""
        self._forecast_due, self._hours = False, 0
        session.project_changed.connect(self._lengthen)
        session.state_changed.connect(self._lengthen)
        session.opened.connect(self._reset)
        session.data_changed.connect(self._update)
        session.lanes.cancelled.connect(self._cancelled)

    @property
    def steps(self) -> list[float]:
        ahead = self.forecast.field.times[1:].tolist() if self.forecast and self.observed else []
        return self.observed + [time for time in ahead if time > self.observed[-1]]

    @property
    def stops(self) -> list[float]:
        return sorted({*self.steps, *self.marks}) if self.observed else []

    @property
    def now(self) -> float | None:
        """The present minute, while the data are live."""
        now = self._session.now
        return None if now is None else now // MINUTE * MINUTE

    @property
    def in_forecast(self) -> bool:
        return bool(self.observed) and self.time > self.observed[-1]

    @property
    def settled(self) -> bool:
        """Whether the frame for the chosen time has come, or failed to."""
        return not self._mapping.busy

    def go_to(self, time: float) -> None:
        """Any time on the timeline; beyond it, the nearer end."""
        if stops := self.stops:
            self.time = min(max(time, stops[0]), stops[-1])
            self.time_changed.emit()
            self._fetch()

    def set_marks(self, marks: tuple[float, ...]) -> None:
        if marks != self.marks:
            self.marks = marks
            self.steps_changed.emit()

    def use_method(self, method: str) -> None:
        self.method = method
        self._fetch()

    def _reset(self) -> None:
        self.observed, self.forecast, self.forecast_problem = [], None, ""
        self._forecast_due = False
        self.steps_changed.emit()
        self._show(None)

    def _update(self) -> None:
        snapshot = self._session.snapshot
        if not snapshot.files:
            self._mapping.cancel()
            self._forecasting.cancel()
            self._reset()
            return
        following = not self.observed or self.time == self.observed[-1]
        self.observed = []
        # Rejected hours are steps too, so that their vectors can be looked at.
        times = {*snapshot.archived, *(each.file.time for each in snapshot.checked)}
        for time in sorted(times, reverse=True):
            if time <= snapshot.files[-1].time and (
                not self.observed or self.observed[-1] - time >= _SAME_STEP
            ):
                self.observed.append(time)
        self.observed.reverse()
        if self.forecast and self.forecast.field.times[0] > snapshot.now:
            self.forecast = None
        self.forecast_problem = ""
        self.steps_changed.emit()
        self._forecast_due = True
        self.go_to(self.observed[-1] if following else self.time)
        if self.frame:  # Otherwise it waits for the first map, which it would only slow.
            self._start_forecast()

    @property
    def _request(self) -> ForecastRequest:
        """It reaches as far as the drifts do."""
        session = self._session
        starts = [each.time for each in session.project.releases if not each.backward]
        return ForecastRequest(max([session.now or session.snapshot.now, *starts]))

    def _lengthen(self) -> None:
        snapshot = self._session.snapshot
        if self.forecast and snapshot.files:
            self._forecast_due |= hours_ahead(snapshot, self._request.now) != self._hours
            self._start_forecast()

    def _start_forecast(self) -> None:
        snapshot = self._session.snapshot
        if self._forecast_due and snapshot.files:
            self._forecast_due, request = False, self._request
            self._hours, clock = hours_ahead(snapshot, request.now), self._session.clock
            self._forecasting.submit(
                lambda told: _forecast(snapshot, request, clock, told),
                self._forecast_came,
                self._no_forecast,
            )

    def _forecast_came(self, forecast: Frame | None) -> None:
        self.forecast = forecast
        self.steps_changed.emit()
        if self.in_forecast:
            self.go_to(self.time)
        self.caught_up.emit()

    def _no_forecast(self, message: str) -> None:
        self.forecast_problem = message
        self._forecast_came(None)

    def _cancelled(self) -> None:
        if self._forecasting.busy or self._forecast_due:
            self._forecast_due = False
            self._no_forecast("The forecast was cancelled. Press F5 to compute it.")
        if self._mapping.busy:
            self._show(None, "The map was cancelled. Press F5 to compute it.")

    def _fetch(self) -> None:
        snapshot, method, time = self._session.snapshot, self.method, self.time
        if self.in_forecast:
            self._mapping.cancel()
            self._show(self.forecast and _frame_at(self.forecast, time))
        elif self.observed:
            first, nearest = self.frame is None, min(self.observed, key=lambda at: abs(at - time))
            time = nearest if abs(nearest - time) <= HOUR / 2 else time  # An outage has no map.
            self._mapping.submit(
                lambda progress: _map(snapshot, method, time, first, progress),
                self._show,
                lambda message: self._show(None, message),
            )

    def _show(self, frame: Frame | None, problem: str = "") -> None:
        self.frame, self.map_problem = frame, problem
        self.frame_changed.emit()
        if frame and frame.interim:
            self._fetch()
        self._start_forecast()


def _map(snapshot: Snapshot, method: str, time: float, first: bool, progress: Progress) -> Frame:
    snapshot = snapshot.reaching(time, progress)
    area = map_area(snapshot, time, progress)
    scale = snapshot.settings.maps.mode_scale
    interim = first and method == "oma" and not is_cached(area.domain, scale)
    field = make_map(snapshot, MapRequest("oi" if interim else method, time), progress)
    return Frame(field, area, _surroundings(snapshot, area), interim, snapshot.checked_at(time))


def _forecast(
    snapshot: Snapshot, request: ForecastRequest, clock: float, progress: Progress
) -> Frame:
    area = forecast_area(snapshot, progress)
    field = make_forecast(snapshot, request, progress, clock)
    return Frame(field, area, _surroundings(snapshot, area))


@lru_cache(maxsize=1)
def _frame_at(forecast: Frame, time: float) -> Frame:
    """The same object while neither changes, so that the map is not drawn again."""
    return replace(forecast, field=_slice_at(forecast.field, time))


def _slice_at(field: CurrentField, time: float) -> CurrentField:
    """Between two hours, the currents are interpolated as they are for a drift."""
    nearest = int(np.abs(field.times - time).argmin())
    one = field.slices(slice(nearest, nearest + 1))
    if one.times[0] == time or time > field.times[-1]:
        return one
    velocity, covariance = (
        between(field.times, each, time)[None] for each in (field.velocity, field.covariance)
    )
    return replace(one, times=np.array([time]), velocity=velocity, covariance=covariance)


def _surroundings(snapshot: Snapshot, area: Area) -> Coastline:
    west, south, east, north = area.domain.water.bounds
    towns_within((west - 1, south - 1, east + 1, north + 1))  # Read here, and not in a paint.
    return surroundings(area.domain.water.bounds, snapshot.coastline)
