"""Scoring one past forecast against what was measured later, and summing up many."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.forecast.forecasting import Forecast
from hfr_desk.forecast.skill import Agreement, ModeTable
from hfr_desk.mapping.area import Area
from hfr_desk.mapping.maps import fit_hour, least_squares
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.mapping.oma.gridding import Gridding
from hfr_desk.mapping.settings import MapSettings


def mapped_and_forecast(made: Forecast, later: Sequence[Fit]) -> list[Floats]:
    """For each later hour, the patterns' coefficients as they were mapped and as forecast."""
    history = made.history
    return [
        np.array([fit.coefficients, history.coefficients(history.outlooks[-1], fit.time)])
        for fit in later
        if fit.time > made.field.times[0]
    ]


def mode_table(gridding: Gridding, pairs: Sequence[Floats]) -> ModeTable:
    """Each mode's energy and forecast error, from what `mapped_and_forecast` gives."""
    basis = gridding.basis
    mapped, forecast = np.moveaxis(np.reshape(pairs, (-1, 2, basis.size)) @ basis.mixing.T, 1, 0)
    count = max(len(pairs), 1)
    energy, error = (np.square(each).sum(axis=0) / count for each in (mapped, forecast - mapped))
    return ModeTable(gridding, energy, error)


def agreement(
    area: Area,
    gridding: Gridding,
    hours: Sequence[Sequence[Radials]],
    settings: MapSettings,
    progress: Progress = silent,
    keep: Keep = NOTHING,
) -> Agreement:
    """The RMS difference between the modal maps and unweighted least squares, at each node."""
    squares, count = np.zeros((2, len(area.grid.nodes[0]), 2))
    for number, files in enumerate(hours):
        progress("Comparing OMA with least squares", number / len(hours))
        if fit := keep(fit_hour, gridding, files, 1.0):
            totals = least_squares(area, files, False, settings)
            difference = gridding.velocity(fit.coefficients) - totals.velocity
            squares += np.nan_to_num(difference**2)
            count += np.isfinite(difference)
    rms = area.grid.spread(np.sqrt(squares / np.where(count > 0, count, np.nan)))
    rms[~area.grid.covered] = np.nan
    return Agreement(area.grid.lon, area.grid.lat, rms)
