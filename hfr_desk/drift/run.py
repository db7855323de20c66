"""One release, followed to the end of the forecast or back to where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.drift import account, cautions
from hfr_desk.drift.advection import Disturbance, advect, step_times
from hfr_desk.drift.areas import search_areas
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.errors import RandomErrors
from hfr_desk.drift.leeway import RandomLeeway, mean_leeway
from hfr_desk.drift.seeding import birth_times, locate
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


def check_release(release: Release, boundary: Boundary) -> None:
    """Refuse at once what cannot be run, before any forecast is made for it."""
    if release.until is not None and release.backward:
        raise HfrError("A continuous source cannot be run backward. Remove its off time.")
    if release.until is not None and release.until <= release.time:
        raise HfrError(
            f"The source is turned off at {stamp(release.until)}, which is not after it is "
            f"turned on at {stamp(release.time)}. Check the times."
        )
    if floater_of(release).feels_wind and release.depth:
        raise HfrError("The wind does not push what is under water. Let it drift as water.")
    locate(release, boundary)


def run_drift(
    release: Release,
    sea: Sea,
    hours: float,
    settings: DriftSettings,
    display: Display,
    progress: Progress = silent,
) -> Drift:
    """Follow a release until `hours` after the as-of time, or after the release if that is later.

    A backward run goes `hours` back from the release.
    """
    field, boundary, count = sea.field, sea.boundary, settings.particles
    source, times = locate(release, boundary), _hours(release, sea.as_of, hours)
    if unusable := cautions.why_unusable(sea.wind, source.centre, times) if sea.wind else "":
        sea = replace(sea, wind=None)
    mean, random = _disturbances(release, sea, settings)
    slide = settings.shore == "slide"
    best = advect(field, boundary, source.centre, step_times(times), mean, slide=slide)
    lookout = Lookout(boundary, sea.places, count, best.sense)
    particles = advect(
        field, boundary, source.scatter(count, settings.seed), times, random,
        progress=progress, born=birth_times(release, times[-1], count), slide=slide, watch=lookout,
    )  # fmt: skip
    places, floater = lookout.places(), floater_of(release)
    warnings = [
        *cautions.about_wind(floater, sea.wind, unusable, best),
        field.notes.get("warnings", ""),
        *source.cautions,
        *cautions.about_run(release, floater, particles, sea.as_of),
        *cautions.about_coverage(field, best, particles, places),
    ]
    notes = dict(field.notes) | account.notes(release, floater, sea.wind, best, settings, display)
    if unusable:
        notes["wind"] = f"Not used. {unusable}."
    if notes.get("expected_error", "").startswith("Typical"):
        notes["expected_error"] += account.error_caveat(release, floater)
    notes["warnings"] = " ".join(filter(None, warnings))
    landfall = lookout.arrival(lookout.landfalls)
    summary = account.summary(best, particles, landfall, sea.as_of, slide, display)
    land = boundary.coastline.within(bounds_around(particles.lon, particles.lat, 50e3))
    areas = search_areas(particles, land)
    return Drift(
        release,
        sea.as_of,
        best,
        particles,
        areas,
        summary,
        notes,
        lookout.shore(),
        places,
        landfall,
    )


def _hours(release: Release, as_of: float, hours: float) -> Floats:
    if release.backward:
        return release.time - HOUR * np.append(np.arange(np.ceil(hours - 1e-9)), hours)
    anchor = max(release.time, as_of)
    hourly = anchor + HOUR * np.arange(np.ceil((release.time - anchor) / HOUR), hours)
    return np.unique([release.time, *hourly, anchor + hours * HOUR])


def _disturbances(
    release: Release, sea: Sea, settings: DriftSettings
) -> tuple[Disturbance | None, Disturbance]:
    """What the best track feels besides the current, and what the ensemble does."""
    floater, count, seed = floater_of(release), settings.particles, settings.seed
    flight = settings.flight * (settings.dispersion == "flight")
    errors = RandomErrors(sea.field, count, settings.diffusivity, seed, flight)
    if not floater.feels_wind:
        return None, errors
    leeway = RandomLeeway(floater, sea.wind, settings.wind_error, count, seed)
    return (
        lambda position, time, step: mean_leeway(floater, sea.wind, position, time + step / 2),
        lambda *state: errors(*state) + leeway(*state),
    )
