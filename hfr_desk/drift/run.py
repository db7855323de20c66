"""One release, followed to the end of the forecast or back to where it came from."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.oil import OilBudget
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.provenance import Subject
from hfr_desk.core.releases import Release
from hfr_desk.core.search import SearchPlan
from hfr_desk.core.times import DAY, HOUR, stamp
from hfr_desk.core.tracks import Drift, Tracks
from hfr_desk.core.wind import Wind
from hfr_desk.drift import account
from hfr_desk.drift.areas import search_areas
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.ensemble import Sea, follow
from hfr_desk.drift.oil.budget import mass_arriving, oil_budget
from hfr_desk.drift.patches import patch_tracks
from hfr_desk.drift.search.plan import plan_search
from hfr_desk.drift.search.unfound import follow_unfound
from hfr_desk.drift.seeding import Source, locate
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.drift.threat import Lookout, Weigh


def check_release(release: Release, boundary: Boundary, display: Display | None = None) -> Source:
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
    amount = release.spill.amount
    if release.kind == "oil" and amount and amount.per and release.until is None:
        raise HfrError(
            f"{amount} is a rate, so the source needs the time when it stops (--until). "
            "Give that time, or the whole amount."
        )
    return locate(release, boundary, display)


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
    field, boundary = sea.field, sea.boundary
    source, times = locate(release, boundary, display), _hours(release, sea.as_of, hours)
    times = source.since_afloat(times)
    given_wind, sea = sea.wind, replace(sea, wind=usable_wind(sea.wind, source.centre, times))

    def follow_many(count: int) -> tuple[Tracks, Tracks, Lookout]:
        return follow(release, source, sea, times, replace(settings, particles=count), progress)

    searches = release.searched if release.searchable else ()
    best, particles, lookout, success = follow_unfound(follow_many, searches, settings)
    touched = lookout.touched
    budget, weigh = _budget(release, source, particles.ashore_from(touched), sea.wind)
    land = boundary.coastline.within(bounds_around(particles.lon, particles.lat, 50e3))
    drift = Drift(
        release,
        sea.as_of,
        best,
        particles,
        search_areas(particles, land, progress),
        summary="",
        provenance=replace(field.provenance, subject=_subject(release)),
        shore=lookout.shore(weigh),
        places=lookout.places(weigh),
        landfall=lookout.landfall(weigh),
        landings=np.sort(touched[np.isfinite(touched)]),
        patch_tracks=patch_tracks(release, source, sea, times, settings),
        budget=budget,
        plan=_plan(release, particles, sea.as_of, land),
        searched_success=success,
    )
    words = account.descriptions(drift, sea.wind, settings, display)
    if given_wind and not sea.wind:
        words["wind"] = "Not used: it is for another place or for other days."
    summary = account.summary(drift, settings.shore == "slide", field.model is not None, display)
    return replace(drift, summary=summary, provenance=drift.provenance.described(**words))


def _budget(
    release: Release, source: Source, particles: Tracks, wind: Wind | None
) -> tuple[OilBudget | None, Weigh | None]:
    if release.kind != "oil" or release.backward:
        return None, None
    budget = oil_budget(release, source, particles, wind)
    return budget, partial(mass_arriving, budget, particles)


def _plan(
    release: Release, particles: Tracks, as_of: float, land: shapely.Geometry
) -> SearchPlan | None:
    """None unless the whole search lies within the run."""
    if not (unit := release.search_unit) or not release.searchable:
        return None
    start, end = unit.on_scene(float(particles.times[0]), as_of)
    if start < particles.times[0] or end > particles.times[-1]:
        return None
    return plan_search(particles, unit, start, land)


def usable_wind(wind: Wind | None, start: Floats, times: Floats) -> Wind | None:
    return None if not wind or is_elsewhere(wind, start) or is_of_other_days(wind, times) else wind


def is_elsewhere(wind: Wind, start: Floats) -> bool:
    """Such a wind is worse than none, and so is one of other days."""
    return not wind.covers(*start.T).all()


def is_of_other_days(wind: Wind, times: Floats) -> bool:
    if wind.constant or wind.known(times).any():
        return False
    return float(np.abs(wind.times[:, None] - times[[0, -1]]).min()) > DAY


def _subject(release: Release) -> Subject:
    if release.backward:
        return Subject.BACKWARD
    if release.depth:
        return Subject.SUBMERGED
    return Subject.BLOWN if floater_of(release).feels_wind else Subject.SURFACE_WATER


def _hours(release: Release, as_of: float, hours: float) -> Floats:
    """The start, the end, and between them the hours of the currents, which count from `as_of`."""
    start = release.time
    end = start - hours * HOUR if release.backward else max(start, as_of) + hours * HOUR
    first, last = sorted((start, end))
    whole = np.arange(np.ceil((first + 1 - as_of) / HOUR), (last - 1 - as_of) / HOUR)
    times = np.array([first, *(as_of + HOUR * whole), last])
    return times[::-1].copy() if release.backward else times
