"""One release, followed to the end of the forecast or back to where it came from."""

from dataclasses import replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.drift import account, cautions
from hfr_desk.drift.areas import search_areas
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.ensemble import Sea, follow
from hfr_desk.drift.seeding import locate
from hfr_desk.drift.settings import DriftSettings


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
    field, boundary = sea.field, sea.boundary
    source, times = locate(release, boundary), _hours(release, sea.as_of, hours)
    if unusable := cautions.why_unusable(sea.wind, source.centre, times) if sea.wind else "":
        sea = replace(sea, wind=None)
    best, particles, lookout = follow(release, source, sea, times, settings, progress)
    slide = settings.shore == "slide"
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
