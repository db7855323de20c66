"""One release, followed to the end of the forecast and put into words."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import bounds_around
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.geodesy import compass_point, course, position_text, wrap
from hfr_desk.core.options import option
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR, duration, stamp, time_of_day, to_datetime
from hfr_desk.core.tracks import Drift, Status, Tracks
from hfr_desk.drift.advection import advect, step_times
from hfr_desk.drift.areas import search_areas
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.errors import RandomErrors


@dataclass(frozen=True)
class DriftSettings:
    particles: int = option(
        1000, "particles", "Particles", "The size of the ensemble",
        limits=(1, 100_000), whole=True,
    )  # fmt: skip
    seed: int = option(
        0, "seed", "Random seed", "The same seed gives the same particles",
        limits=(0, 2**31 - 1), whole=True,
    )  # fmt: skip
    diffusivity: float = option(
        2.0, "diffusivity", "Diffusivity", "Spreading by motion finer than the radars resolve",
        unit="m²/s", limits=(0, 1000),
    )  # fmt: skip


def start_point(release: Release, boundary: Boundary) -> Floats:
    """The release as (1, 2), exactly where it was asked for, or an error that says why not."""
    lon = wrap(release.lon, boundary.water.bounds[0])
    where = position_text(release.lat, release.lon)
    if boundary.coastline.on_land(np.array([lon]), np.array([release.lat]))[0]:
        raise HfrError(f"{where} is on land. Choose a point on the water.")
    if not boundary.contains(lon, release.lat):
        raise HfrError(f"{where} is outside radar coverage. Choose a point where currents show.")
    return np.array([[lon, release.lat]])


def run_drift(
    release: Release,
    field: CurrentField,
    boundary: Boundary,
    as_of: float,
    hours: float,
    settings: DriftSettings,
    progress: Progress = silent,
) -> Drift:
    """Follow a release until `hours` after the as-of time, or after the release if later."""
    start = start_point(release, boundary)
    anchor = max(release.time, as_of)
    hourly = anchor + HOUR * np.arange(np.ceil((release.time - anchor) / HOUR), hours)
    times = np.unique([release.time, *hourly, anchor + hours * HOUR])
    best = advect(field, boundary, start, step_times(times))
    errors = RandomErrors(field, settings.particles, settings.diffusivity, settings.seed)
    starts = np.repeat(start, settings.particles, axis=0)
    particles = advect(field, boundary, starts, times, errors, progress=progress)
    land = boundary.coastline.within(bounds_around(particles.lon, particles.lat, 50e3))
    notes = dict(field.notes) | {
        "release": f"{position_text(release.lat, release.lon)} at {stamp(release.time)}",
        "drift_method": (
            f"{settings.particles} particles, Runge–Kutta 4, seed {settings.seed}, diffusivity "
            f"{settings.diffusivity:g} m²/s. They move with the surface water: "
            "no windage or leeway."
        ),
    }
    cautions = [notes.get("warnings", ""), *_cautions(field, best, particles)]
    notes["warnings"] = " ".join(filter(None, cautions))
    summary = _summary(best, particles, as_of)
    areas = search_areas(particles, land)
    return Drift(release, as_of, best, particles, areas, summary, notes)


def _summary(best: Tracks, particles: Tracks, as_of: float) -> str:
    start, end = float(best.times[0]), float(best.times[-1])
    direction, _, metres = course(best.lon[0, 0], best.lat[0, 0], best.lon[-1, 0], best.lat[-1, 0])
    kilometres = f"{metres / 1e3:.1f}" if metres < 2950 else f"{metres / 1e3:.0f}"
    way = f"{kilometres} km to the {compass_point(direction)}" if metres >= 50 else "hardly moved"
    if best.fate[0] != Status.AFLOAT:
        event = "reaches the shore" if best.fate[0] == Status.ASHORE else "leaves radar coverage"
        way = f"the best track {event} at {_when(float(best.stopped[0]), as_of)}, {way}"
    parts = [f"In {duration(end - max(start, as_of))}: {way}"]
    if start < as_of:
        parts[0] += f" of the release {duration(as_of - start)} earlier" if metres >= 50 else ""
    for status, verb in (
        (Status.ASHORE, "ashore"),
        (Status.LEFT_COVERAGE, "out of radar coverage"),
    ):
        if share := particles.share(status, end):
            first = float(particles.stopped[particles.fate == status].min())
            percent = f"{share:.0%}" if share >= 0.01 else "under 1%"
            parts.append(f"{percent} {verb}, first at {_when(first, as_of)}")
        elif status == Status.ASHORE:
            parts.append("none ashore")
    return "; ".join(parts) + "."


def _when(time: float, as_of: float) -> str:
    day = "" if 0 <= time - as_of < 24 * HOUR else f" on {to_datetime(time):%d %b}"
    return time_of_day(time) + day


def _cautions(field: CurrentField, best: Tracks, particles: Tracks) -> list[str]:
    cautions = []
    row, column = (np.rint(each).astype(int) for each in field.grid.locate(best.lon, best.lat))
    seen = np.array(
        [
            between(field.times, field.seen[:, i, j], time)
            for time, i, j in zip(best.times, row[:, 0], column[:, 0], strict=True)
        ]
    )
    if np.mean(seen < Seen.ONE_DIRECTION - 0.5) > 0.25:
        cautions.append("No radar sees much of this track; the current there is inferred.")
    elif np.mean(seen < Seen.WELL - 0.5) > 0.25:
        cautions.append(
            "Radar sees much of this track from one direction only; "
            "the current across the beam is inferred."
        )
    if particles.share(Status.LEFT_COVERAGE, particles.times[-1]) > 0.1:
        cautions.append(
            "Particles that leave radar coverage are not followed, so the true search area "
            "reaches beyond the one drawn."
        )
    return cautions
