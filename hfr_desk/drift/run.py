"""One release, followed to the end of the forecast or back to where it came from."""

from dataclasses import replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.provenance import Subject
from hfr_desk.core.releases import Release
from hfr_desk.core.times import DAY, HOUR, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.drift import account
from hfr_desk.drift.areas import search_areas
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.ensemble import Sea, follow
from hfr_desk.drift.seeding import Source, locate
from hfr_desk.drift.settings import DriftSettings


def check_release(release: Release, boundary: Boundary) -> Source:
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
    return locate(release, boundary)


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
    source, times = locate(release, boundary), _hours(release, sea.as_of, hours)
    wind = sea.wind
    unusable = wind and (is_elsewhere(wind, source.centre) or is_of_other_days(wind, times))
    sea = replace(sea, wind=None) if unusable else sea
    best, particles, lookout = follow(release, source, sea, times, settings, progress)
    slide = settings.shore == "slide"
    places, floater = lookout.places(), floater_of(release)
    words = account.descriptions(release, floater, sea.wind, best, settings, display)
    if unusable:
        words["wind"] = "Not used: it is for another place or for other days."
    provenance = replace(field.provenance, subject=_subject(release)).described(**words)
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
        provenance,
        lookout.shore(),
        places,
        landfall,
        landings=np.sort(lookout.landfalls),
    )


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
