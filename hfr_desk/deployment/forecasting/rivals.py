"""The models that ours is measured against, as fields that drift and export like it."""

from dataclasses import replace
from functools import partial

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress
from hfr_desk.core.radials import pool
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.maps import Area, Maps
from hfr_desk.forecast import barrick


def rival_field(
    model: str, ours: CurrentField, maps: Maps, area: Area, progress: Progress
) -> CurrentField:
    """A rival has no errors of its own, so it gets ours plus its distance from our forecast."""
    if model == "persistence":
        velocity = np.broadcast_to(ours.velocity[0], ours.velocity.shape)
    else:
        velocity = _papers_currents(ours.times, maps, area, progress)
    east, north = np.moveaxis(velocity - ours.velocity, -1, 0)
    covariance = ours.covariance + np.stack([east * east, north * north, east * north], axis=-1)
    return replace(ours, velocity=velocity, covariance=covariance)


def _papers_currents(times: Floats, maps: Maps, area: Area, progress: Progress) -> Floats:
    schedule, settings = maps.schedule, maps.settings.forecast
    gridding, last, fits = maps.gridding(area, progress), max(schedule.slots), []
    for slot in schedule.between(last - round(barrick.TRAILING / HOUR) + 1, last):
        vectors, time = pool(schedule.slots[slot]), schedule.time(slot)
        compute = partial(barrick.fit_modes, gridding.basis, vectors, time, settings.scale)
        key = area.key, settings.scale, schedule.digests(slot)
        fits.append(maps.memo.get("mode fit", key, compute, progress))
    nodal = barrick.predict(gridding.basis, fits, times, settings)
    return np.stack([area.grid.spread(gridding.from_mesh(each)) for each in nodal])
