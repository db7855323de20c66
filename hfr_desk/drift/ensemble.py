"""The best track and the ensemble around it, followed together.

A step costs nearly as much for one particle as for a thousand, so the best track rides along as
one more particle, the last, and is taken out again afterwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.progress import Progress
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Tracks
from hfr_desk.core.wind import Wind
from hfr_desk.drift.advection import Disturbance, Leg, advect, step_times
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.errors import RandomErrors
from hfr_desk.drift.leeway import RandomLeeway, mean_leeway
from hfr_desk.drift.seeding import Source, starts
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.drift.threat import Lookout


@dataclass(frozen=True, eq=False)
class Sea:
    """All that a release meets."""

    field: CurrentField
    boundary: Boundary
    as_of: float
    wind: Wind | None = None
    places: Sequence[Place] = ()


def follow(
    release: Release,
    source: Source,
    sea: Sea,
    times: Floats,
    settings: DriftSettings,
    progress: Progress,
) -> tuple[Tracks, Tracks, Lookout]:
    """The best track at every step, the ensemble at `times`, and what the ensemble reached."""
    count, steps, path = settings.particles, step_times(times), [source.centre[0]]
    lookout = Lookout(sea.boundary, sea.places, count, -1 if release.backward else 1)

    places, born = starts(release, source, sea.boundary, times[-1], count, settings.seed)

    def watch(leg: Leg) -> None:
        lookout(leg)
        if leg.particles[-1] == count:
            path.append(leg.end[-1])

    both = advect(
        sea.field,
        sea.boundary,
        np.vstack([places, source.centre]),
        times,
        _disturbance(release, sea, settings),
        progress=progress,
        born=np.append(born, times[0]),
        slide=settings.shore == "slide",
        watch=watch,
    )
    particles, best = (both.select(part) for part in (slice(count), slice(count, None)))
    lon, lat = np.array(path).take(np.arange(len(steps)), axis=0, mode="clip").T[..., None]
    return replace(best, times=steps, lon=lon, lat=lat), particles, lookout


def _disturbance(release: Release, sea: Sea, settings: DriftSettings) -> Disturbance:
    floater, count, seed = floater_of(release), settings.particles, settings.seed
    flight = settings.flight * (settings.dispersion == "flight")
    errors = RandomErrors(sea.field, count, settings.diffusivity, seed, flight)
    leeway = RandomLeeway(floater, sea.wind, settings.wind_error, count, seed)
    blown = floater.feels_wind

    def velocity(position: Floats, time: float, step: float) -> Floats:
        extra = np.zeros_like(position)
        extra[:count] = errors(position[:count], time, step)
        if blown:
            extra[:count] += leeway(position[:count], time, step)
            extra[count:] = mean_leeway(floater, sea.wind, position[count:], time + step / 2)
        return extra

    return velocity
