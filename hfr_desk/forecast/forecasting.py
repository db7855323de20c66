"""The forecast: from hourly modal fits and a wind to currents with calibrated errors.

The model is the short-term prediction system of Barrick and others (2012), as a Kalman filter.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hfr_desk.core.arrays import Ints
from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.threads import two_at_a_time
from hfr_desk.core.times import HOUR, MINUTE, slot_of
from hfr_desk.core.wind import Wind
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.settings import DriftSettings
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
from hfr_desk.forecast.drivers import Drivers
from hfr_desk.forecast.driving import find_drivers
from hfr_desk.forecast.history import History, Outlook
from hfr_desk.forecast.learning import learn_variances
from hfr_desk.forecast.long_record import TideTrial
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.terms import temporal_terms
from hfr_desk.forecast.wind_effect import WindEffect
from hfr_desk.mapping.estimate import as_field
from hfr_desk.mapping.maps import map_sequence
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding

SPIN_UP = 6
"""Hours that the filter needs to forget its start: two memories of its fastest term."""
_CHECK_MEMBERS = 40
"""Particles for each start of a check: the fewest that still outline a 90% area."""


@dataclass(frozen=True, eq=False)
class Fits:
    """A deployment's recent hours, each fitted with the same patterns."""

    gridding: Gridding
    boundary: Boundary
    hourly: Sequence[Fit]
    """In order of time."""
    views: Mapping[int, Ints]
    """How well the radars saw the grid's nodes in each of these hours, by `slot_of`."""
    learning: int | None = None
    """How many of `hourly` the model's variances are learned from. None means all."""
    earlier: Sequence[Sequence[Radials]] = ()
    """The files of each hour of the weeks before, for the tides and the response to wind."""

    def best_view(self, time: float) -> Ints:
        """Of each node, over the three hours up to a time."""
        slots = range(slot_of(time) - 2, slot_of(time) + 1)
        return np.max([self.views[slot] for slot in slots if slot in self.views], axis=0)


@dataclass(frozen=True, eq=False)
class Forecast:
    field: CurrentField
    """The nowcast at the as-of time, and hourly slices after it."""
    fits: Fits
    history: History
    calibration: Calibration
    wind_effect: WindEffect | None
    """None if the currents follow no wind."""
    tide_trial: TideTrial | None
    """None if the record is too short for one."""


def forecast(
    fits: Fits,
    wind: Wind | None,
    settings: ForecastSettings,
    as_of: float | None = None,
    diffusivity: float = DriftSettings.diffusivity,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> Forecast:
    """The currents for `settings.hours` after `as_of`, which by default is the newest fit's time.

    The errors are scaled so that the forecasts from the earlier hours would have been honest about
    particles that also spread with `diffusivity`.
    """
    gridding, learning = fits.gridding, fits.hourly[: fits.learning]
    as_of = fits.hourly[-1].time if as_of is None else as_of
    wind = wind if settings.wind_response == "on" else None
    learned = [fit.time for fit in learning]
    drivers, trial = find_drivers(
        gridding, wind, learned, fits.hourly[-1].time, fits.earlier, progress, keep
    )
    model = keep(learn_model, gridding, learning, drivers.sampled(learned), progress=progress)
    history = run_filter(model, drivers, fits.hourly, progress, keep)
    calibration = _calibrated(fits, history, diffusivity, progress, keep)
    times = (as_of + HOUR * np.arange(settings.hours + 1)).tolist()
    view = fits.best_view(history.outlooks[-1].fit.time)
    field = _expected(history, history.ahead(times[0], times[-1]), gridding, times, view)
    field = calibration.applied(field, as_of)
    effect = WindEffect(history, drivers.wind, times) if drivers.wind else None
    field = effect.widened(field, gridding) if effect else field
    return Forecast(field, fits, history, calibration, effect, trial)


def learn_model(
    gridding: Gridding, fits: Sequence[Fit], drivers: Drivers, progress: Progress = silent
) -> Stps:
    """The filter whose variances best explain what the drivers leave of these fits."""
    progress("Learning the tides and trends", 0.0)
    basis = gridding.basis
    terms = temporal_terms(basis.domain.projection.lat)
    return Stps(basis, terms, learn_variances(basis, terms, [drivers.removed(f) for f in fits]))


def run_filter(
    model: Stps,
    drivers: Drivers,
    fits: Sequence[Fit],
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> History:
    """The filter's pass through the fits. Each hour depends on the drivers at its time alone."""
    felt = drivers.sampled([fit.time for fit in fits])
    hours = [(fit, felt.sampled([fit.time], even_if_nil=True)) for fit in fits]
    history = keep.fold(assimilated, History(model), hours, "Forecasting", progress)
    return replace(history, drivers=drivers)


def assimilated(history: History, hour: tuple[Fit, Drivers]) -> History:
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
    history = run_filter(made.history.model, made.history.drivers, past.hourly, progress, keep)
    as_of, pieces = float(field.times[0]), []
    # Through a gap the estimate is a short forecast, whose error grows like this one's.
    growth = np.maximum(field.covariance - field.covariance[0], 0) * [1, 1, 0]
    ends = [outlook.fit.time for outlook in history.outlooks[1:]] + [as_of]
    for outlook, end in zip(history.outlooks, ends, strict=True):
        times = np.arange(outlook.fit.time, end - MINUTE, HOUR).tolist()
        if end > start and times:
            progress("Recalling the observed currents", (end - start) / (as_of - start))
            view = past.best_view(outlook.fit.time)
            piece = _expected(history, outlook.nowcast, past.gridding, times, view)
            piece = made.calibration.applied(piece, as_of)
            grown = growth.take(np.arange(len(times)), axis=0, mode="clip")
            covariance = piece.covariance + grown + outlook.fit.lasting_error
            pieces.append(replace(piece, covariance=covariance))
    return CurrentField.joined([*pieces, field])


def predict_tracks(
    history: History,
    outlook: Outlook,
    gridding: Gridding,
    boundary: Boundary,
    view: Ints,
    diffusivity: float,
) -> Prediction | None:
    """The tracks that a past hour forecast, from a lattice of starts. None if nothing was seen."""
    times = outlook.fit.time + HOUR * np.arange(LEADS + 1)
    field = _expected(history, outlook, gridding, times.tolist(), view)
    if (starts := lattice(field)) is None:
        return None
    return predict(field, starts, times, boundary, diffusivity, _CHECK_MEMBERS)


def check_forecast(
    prediction: Prediction, later: Sequence[Fit], gridding: Gridding, boundary: Boundary
) -> TrackCheck | None:
    """A past hour's tracks against those through the maps of that hour and the later ones."""
    starts = np.column_stack([prediction.best.lon[0], prediction.best.lat[0]])
    truth = tracks_from(starts, later[0].time, map_sequence(gridding, later), boundary)
    return score(prediction, truth) if truth else None


def _calibrated(
    fits: Fits, history: History, diffusivity: float, progress: Progress, keep: Keep
) -> Calibration:
    gridding, boundary, outlooks = fits.gridding, fits.boundary, history.outlooks

    def check(outlook: Outlook, later: Sequence[Fit]) -> TrackCheck | None:
        times = (outlook.fit.time + HOUR * np.arange(LEADS + 1)).tolist()
        then = History(history.model, drivers=history.drivers.sampled(times))
        view = fits.best_view(times[0])
        prediction = keep(predict_tracks, then, outlook, gridding, boundary, view, diffusivity)
        return keep(check_forecast, prediction, later, gridding, boundary) if prediction else None

    jobs = []
    for number in range(min(SPIN_UP, len(outlooks) // 4), len(outlooks)):
        outlook = outlooks[number]
        horizon = outlook.times[-1] + 30 * MINUTE
        later = [each.fit for each in outlooks[number:] if each.fit.time <= horizon]
        if len(outlook.times) > 1 and len(later) > 1:
            jobs.append(partial(check, outlook, later))
    checks = two_at_a_time(jobs, "Checking earlier forecasts", progress)
    span = outlooks[-1].fit.time - outlooks[0].fit.time
    return calibrate([each for each in checks if each], span)


def _expected(
    history: History, outlook: Outlook, gridding: Gridding, times: list[float], view: Ints
) -> CurrentField:
    estimates = history.estimates(gridding, outlook, times)
    return as_field(gridding.grid, times, estimates, [view] * len(times))
