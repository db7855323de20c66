"""The divergence and the vorticity of a forecast, with their errors."""

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, between
from hfr_desk.core.progress import Progress, silent
from hfr_desk.forecast.forecasting import Forecast
from hfr_desk.mapping.oma.kinematics import Kinematics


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
    # The checks may show the filter to be too sure. They say nothing of gradients being surer.
    widening = max(1.0, *made.calibration.widths) ** 2
    slices = []
    for number, time in enumerate(field.times):
        progress("Finding where the water converges", number / len(field.times))
        coefficients = history.coefficients(outlook, time)
        # The wind, or another model, takes the forecast away from the filter's own.
        departure = field.velocity[number] - grid.spread(gridding.velocity(coefficients))
        added = modal.of(np.nan_to_num(grid.interpolate(departure, *nodes)))
        variance = widening * between(outlook.times, variances, time) + modal.lasting(outlook.fit)
        error = np.sqrt(variance + added**2)
        slices.append(grid.spread(np.stack([modal.values(coefficients) + added, error], axis=-1)))
    return np.array(slices)
