"""The divergence and the vorticity of a forecast, with their errors."""

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.progress import Progress, silent
from hfr_desk.forecast.forecasting import Forecast
from hfr_desk.mapping.oma.kinematics import Kinematics

_LEAST_CHECKS = 3
"""A judgement: fewer earlier forecasts than this say too little to scale the next one by."""


def forecast_rates(
    made: Forecast, field: CurrentField, modal: Kinematics, progress: Progress = silent
) -> Floats:
    """As (time, lat, lon, divergence and vorticity, value and standard error).

    They come from the modes' own derivatives (Kim 2009, chapter 3). `field` is the forecast as it
    is shown, which may be a rival's.
    """
    gridding, history, grid = made.fits.gridding, made.history, field.grid
    nodes = gridding.basis.domain.projection.to_globe(gridding.basis.modes.points)
    outlook = history.ahead(field.times[0], field.times[-1])
    variances = np.array([modal.variances(each) for each in outlook.covariances])
    missed = modal.variances(made.calibration.recent.covariance)
    growth = made.calibration.growth(field.times - outlook.fit.time)
    slices = []
    for number, time in enumerate(field.times):
        progress("Finding where the water converges", number / len(field.times))
        coefficients = history.coefficients(outlook, time)
        # The wind, or another model, takes the forecast away from the filter's own.
        departure = field.velocity[number] - grid.spread(gridding.velocity(coefficients))
        added = modal.of(np.nan_to_num(grid.interpolate(departure, *nodes)))
        # The misses may show the filter to be too sure. They say nothing of gradients being surer.
        stated = made.calibration.doubt * between(outlook.times, variances, time)
        variance = np.maximum(stated, growth[number] * missed) + modal.lasting(outlook.fit)
        error = np.sqrt(variance + added**2)
        slices.append(grid.spread(np.stack([modal.values(coefficients) + added, error], axis=-1)))
    return np.array(slices)


def realised_share(made: Forecast, modal: Kinematics, crossed: Bools, lead: float) -> Floats:
    """The share of the forecast divergence that came true in this deployment, for each point.

    It is the slope of a regression through zero, over the forecasts in the filter's history: the
    mean divergence in the maps of the next `lead` seconds, on the mean that was forecast. Points
    where the beams have `crossed` get one slope and the rest another, each from 0 to 1. With too
    little history it is 1.
    """
    history, pairs = made.history, []
    for number, outlook in enumerate(history.outlooks):
        end = outlook.fit.time + lead
        later = [each.fit for each in history.outlooks[number + 1 :] if each.fit.time <= end]
        if later and end <= history.outlooks[-1].fit.time:
            both = [(history.coefficients(outlook, fit.time), fit.coefficients) for fit in later]
            pairs.append([modal.values(each)[:, 0] for each in np.mean(both, axis=0)])
    shares = np.ones(len(crossed))
    if len(pairs) >= _LEAST_CHECKS:
        forecast, mapped = np.nan_to_num(pairs).swapaxes(0, 1)
        for own in (crossed, ~crossed):
            if power := np.sum(forecast[:, own] ** 2):
                shares[own] = np.clip(np.sum((forecast * mapped)[:, own]) / power, 0, 1)
    return shares
