"""The forecast: from hourly modal fits and a wind to currents with calibrated errors.

The model is the short-term prediction system of Barrick and others (2012), as a Kalman filter.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.threads import both
from hfr_desk.core.times import HOUR, MINUTE, slot_of
from hfr_desk.core.wind import Wind
from hfr_desk.forecast.calibration import Calibration, calibrate
from hfr_desk.forecast.drivers import Drivers, wind_driven
from hfr_desk.forecast.history import History, Outlook
from hfr_desk.forecast.learning import learn_terms
from hfr_desk.forecast.long_record import TideTrial, long_record_tides
from hfr_desk.forecast.misses import share_of_change
from hfr_desk.forecast.resolution import resolution_matrix
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.terms import temporal_terms
from hfr_desk.forecast.wind_effect import WindEffect
from hfr_desk.mapping.estimate import as_field
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding


@dataclass(frozen=True, eq=False)
class Fits:
    """A deployment's recent hours, each fitted with the same patterns."""

    gridding: Gridding
    hourly: Sequence[Fit]
    """In order of time."""
    views: Mapping[int, Ints]
    """How well the radars saw the grid's nodes in each of these hours, by `slot_of`."""
    learning: int | None = None
    """How many of `hourly` the model's variances are learned from. None means all."""
    earlier: Sequence[Sequence[Radials]] = ()
    """The files of each hour of the weeks before, for the tides."""

    def best_view(self, time: float) -> Ints:
        """Of each node, over the three hours up to a time."""
        slots = range(slot_of(time) - 2, slot_of(time) + 1)
        return np.max([self.views[slot] for slot in slots if slot in self.views], axis=0)


@dataclass(frozen=True, eq=False)
class Forecast:
    field: CurrentField
    """The nowcast at the as-of time, and hourly slices after it."""
    unseen: Floats
    """The part of its covariance that is the error of the radars' own maps."""
    fits: Fits
    start: History
    """The filter before its first hour."""
    history: History
    calibration: Calibration
    wind_effect: WindEffect | None
    """None if the currents follow no wind."""
    tide_trial: TideTrial | None
    """None if the record is too short for one."""

    @property
    def bare(self) -> CurrentField:
        """The field with only the error that the radars' own later maps can show."""
        return replace(self.field, covariance=self.field.covariance - self.unseen)


def forecast(
    fits: Fits,
    wind: Wind | None,
    settings: ForecastSettings,
    as_of: float | None = None,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> Forecast:
    """The currents for `settings.hours` after `as_of`, which by default is the newest fit's time.

    The filter forecasts the patterns, the radials' lasting residuals are carried on top, and the
    errors are calibrated on the misses of the forecasts from the earlier hours.
    """
    gridding, learning, newest = fits.gridding, fits.hourly[: fits.learning], fits.hourly[-1].time
    as_of, learned = newest if as_of is None else as_of, [fit.time for fit in learning]
    wind = wind if settings.wind_response == "on" else None
    blown = wind_driven(gridding.basis, wind, learned, newest, keep) if wind else None
    trial = long_record_tides(gridding.basis, fits.earlier, blown, progress, keep)
    drivers = Drivers(blown, trial.tides if trial else None)
    start = keep(learn_model, gridding, learning, drivers.sampled(learned), progress=progress)
    history = run_filter(start, drivers, fits.hourly, progress, keep)
    times = (as_of + HOUR * np.arange(settings.hours + 1)).tolist()
    view = fits.best_view(newest)
    field, calibration = both(
        lambda: _expected(history, history.ahead(times[0], times[-1]), gridding, times, view),
        lambda: calibrate(history, gridding, view),
    )
    progress("Forecasting", 1.0)
    velocity = field.velocity + calibration.residuals.carried(field.times - newest)
    if not drivers.sampled([newest, *times]).wind:
        velocity -= (1 - share_of_change(history)) * (velocity - velocity[0])
    field = replace(field, velocity=velocity)
    missed, unseen = calibration.errors(field, gridding, history.outlooks[-1])
    field = replace(field, covariance=missed + unseen)
    effect = WindEffect(history, blown, times) if blown else None
    field = effect.widened(field, gridding) if effect else field
    return Forecast(field, unseen, fits, start, history, calibration, effect, trial)


def learn_model(
    gridding: Gridding, fits: Sequence[Fit], drivers: Drivers, progress: Progress = silent
) -> History:
    """An empty history, whose filter best explains what the drivers leave of these fits."""
    progress("Learning the tides and trends", 0.0)
    basis = gridding.basis
    usual = temporal_terms(basis.domain.projection.lat)
    terms, variances, liveliness = learn_terms(basis, usual, [drivers.removed(fit) for fit in fits])
    return History(Stps(basis, terms, variances), resolution_matrix(basis, fits), liveliness)


def run_filter(
    start: History,
    drivers: Drivers,
    fits: Sequence[Fit],
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> History:
    """The filter's pass through the fits. Each hour depends on the drivers at its time alone."""
    hours = [(fit, drivers.sampled([fit.time])) for fit in fits]
    history = keep.fold(assimilated, start, hours, "Forecasting", progress)
    return replace(history, drivers=drivers)


def assimilated(history: History, hour: tuple[Fit, Drivers]) -> History:
    """One step of `run_filter`."""
    fit, drivers = hour
    return replace(history, drivers=drivers).extended(fit)


def with_past(
    made: Forecast,
    field: CurrentField,
    past: Fits,
    start: float,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> CurrentField:
    """The forecast `field`, after the filter's nowcast of each hour of `past` from `start`."""
    history = run_filter(made.start, made.history.drivers, past.hourly, progress, keep)
    as_of, pieces = float(field.times[0]), []
    # Through a gap the estimate is a short forecast, whose error grows like this one's.
    growth = np.maximum(field.covariance - field.covariance[0], 0) * [1, 1, 0]
    ends = [outlook.fit.time for outlook in history.outlooks[1:]] + [as_of]
    for outlook, end in zip(history.outlooks, ends, strict=True):
        times = np.arange(outlook.fit.time, end - MINUTE, HOUR).tolist()
        if end > start and times:
            progress("Recalling the observed currents", (end - start) / (as_of - start))
            view = past.best_view(outlook.fit.time)
            piece = _expected(history, outlook, past.gridding, times, view, keep)
            grown = growth.take(np.arange(len(times)), axis=0, mode="clip")
            added = made.calibration.unseen(piece.velocity) + grown
            pieces.append(replace(piece, covariance=piece.covariance + added))
    return CurrentField.joined([*pieces, field])


def _expected(
    history: History,
    outlook: Outlook,
    gridding: Gridding,
    times: list[float],
    view: Ints,
    keep: Keep = NOTHING,
) -> CurrentField:
    estimates = history.estimates(gridding, outlook, times, keep)
    return as_field(gridding.grid, times, estimates, [view] * len(times))
