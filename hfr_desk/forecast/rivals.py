"""The models that ours is measured against, as fields that drift and export like it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfr_desk.core.field import CurrentField
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.radials import Radials, pool
from hfr_desk.forecast import barrick
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.mapping.oma.gridding import Gridding


def rival_field(
    ours: CurrentField,
    gridding: Gridding,
    hours: Sequence[Sequence[Radials]],
    settings: ForecastSettings,
    keep: Keep = NOTHING,
) -> CurrentField:
    """Persistence, or the model of Barrick and others (2012) fitted to the files of these hours.

    A rival has no errors of its own, so it gets ours plus its distance from our forecast.
    """
    if settings.model == "persistence":
        velocity = np.broadcast_to(ours.velocity[0], ours.velocity.shape)
    else:
        basis, fits = gridding.basis, []
        for files in hours:
            time = sum(file.time for file in files) / len(files)
            fits.append(keep(barrick.fit_modes, basis, pool(files), time, settings.scale))
        nodal = barrick.predict(basis, fits, ours.times, settings)
        velocity = np.stack([gridding.grid.spread(gridding.from_mesh(each)) for each in nodal])
    east, north = np.moveaxis(velocity - ours.velocity, -1, 0)
    covariance = ours.covariance + np.stack([east * east, north * north, east * north], axis=-1)
    return replace(ours, velocity=velocity, covariance=covariance)
