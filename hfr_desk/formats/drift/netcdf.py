"""Drifts as CF trajectories, in the incomplete multidimensional form (CF 1.8, H.4.1)."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.incident import PLAIN, Bulletin
from hfr_desk.core.oil import FATES
from hfr_desk.core.releases import as_outline
from hfr_desk.core.times import iso
from hfr_desk.core.tracks import Arrival, Drift, Status, Tracks
from hfr_desk.formats.drift.shapes import footprint, on_world, superseded_areas
from hfr_desk.formats.drift.wording import account, joint_notes, title
from hfr_desk.formats.writing.account import verdict_attributes
from hfr_desk.formats.writing.cf_file import (
    Variable,
    cf_dataset,
    numbers,
    texts,
    times,
    write_dataset,
)

if TYPE_CHECKING:
    import xarray

_STATES = (Status.AFLOAT, Status.ASHORE, Status.LEFT_COVERAGE)
_COORDINATES = ("trajectory", "release", "time", "lat", "lon")


def write_trajectories(drifts: Sequence[Drift], path: Path, bulletin: Bulletin = PLAIN) -> None:
    write_dataset(as_dataset(drifts, bulletin), path)


def as_dataset(drifts: Sequence[Drift], bulletin: Bulletin = PLAIN) -> "xarray.Dataset":
    """Each release's best track and particles on (trajectory, obs), and what they threaten."""
    shore = [
        (number, as_outline(on_world(each.line)), each.arrival)
        for number, drift in enumerate(drifts, 1)
        for each in drift.shore
    ]
    places = [
        (number, each.place.name, each.arrival)
        for number, drift in enumerate(drifts, 1)
        for each in drift.places
    ]
    variables = (
        _trajectories(drifts)
        | _releases(drifts)
        | _threats("shore", "line", "Stretch of shore, as well-known text", shore)
        | _threats("place", "name", "Name of the sensitive place", places)
        | _towns(drifts)
        | _oil(drifts)
        | _bulletin(drifts, bulletin)
    )
    coordinates = {name: variables.pop(name) for name in _COORDINATES}
    return cf_dataset(
        variables, coordinates, title(drifts, bulletin), joint_notes(drifts),
        featureType="trajectory", summary=account(drifts, bulletin), **verdict_attributes(*drifts),
        incident=bulletin.heading.incident, forecast_number=str(bulletin.number or ""),
        valid_at="" if bulletin.valid_at is None else iso(bulletin.valid_at),
    )  # fmt: skip


def _trajectories(drifts: Sequence[Drift]) -> dict[str, Variable]:
    length = max(len(drift.particles.times) for drift in drifts)
    time, lon, lat, status = np.concatenate([_samples(drift, length) for drift in drifts], axis=1)
    own = [_numbers(drift) for drift in drifts]
    sizes, within = list(map(len, own)), np.concatenate(own)
    each, sample = partial(numbers, ("trajectory",)), partial(numbers, ("trajectory", "obs"))
    state = sample(
        status, "i2", "State of the particle, with NOAA GNOME's codes",
        flag_values=np.array(_STATES, "i2"), grid_mapping="crs",
        flag_meanings=" ".join(state.name.lower() for state in _STATES),
    )  # fmt: skip
    state[3]["coordinates"] = "time lat lon"
    return {
        "trajectory": each(np.arange(sum(sizes)), "i4", "Trajectory", cf_role="trajectory_id"),
        "spill_id": each(
            np.repeat(np.arange(len(sizes)) + 1, sizes), "i4", "Number of the release"
        ),
        "particle": each(
            within, "i4", "Number within the release; 0 is the best track, and below 0 a patch's"
        ),
        "time": times(("trajectory", "obs"), time, "Time", standard_name="time"),
        "lon": sample(
            wrap(lon), "f8", "Longitude", standard_name="longitude", units="degrees_east"
        ),
        "lat": sample(lat, "f8", "Latitude", standard_name="latitude", units="degrees_north"),
        "status": state,
    }


def _numbers(drift: Drift) -> list[int]:
    """The best track, the particles, and then the best tracks of further patches."""
    return [*range(len(drift.particles.fate) + 1), *range(-1, -len(drift.patch_tracks) - 1, -1)]


def _samples(drift: Drift, length: int) -> Floats:
    """Time, longitude, latitude and status as (4, trajectory, obs); NaN before a release.

    CF wants times that rise, so a backward run ends at its release.
    """
    both: list[Tracks] = [drift.best_track, drift.particles, *drift.patch_tracks]
    samples = np.full((4, len(_numbers(drift)), length), np.nan)
    for column, time in enumerate(np.sort(drift.particles.times)):
        lon, lat = np.concatenate([tracks.at(time) for tracks in both], axis=1)
        status = np.concatenate([tracks.status(time) for tracks in both])
        values = np.array([np.full(len(lon), time), lon, lat, status])
        samples[..., column] = np.where(status == Status.NOT_RELEASED, np.nan, values)
    return samples


def _releases(drifts: Sequence[Drift]) -> dict[str, Variable]:
    releases, along = [drift.release for drift in drifts], ("release",)
    outlines = [as_outline(shape) if (shape := footprint(one)) else "" for one in releases]
    words = {
        "release_name": ([one.name for one in releases], "Name of the release"),
        "release_kind": ([one.kind for one in releases], "What drifts"),
        "release_trust": ([drift.trust.value for drift in drifts], "The verdict"),
        "release_outline": (outlines, "Extent of the release, as well-known text"),
    }
    return {
        "release": numbers(
            along, np.arange(len(releases)) + 1, "i4", "Number of the release, as in spill_id"
        ),
        "release_time": times(along, [one.time for one in releases], "Start of the run"),
        "release_until": times(along, [one.until for one in releases], "When the source stops"),
        "release_backward": numbers(
            along, [one.backward for one in releases], "i2", "Direction of the run",
            flag_values=np.array([0, 1], "i2"), flag_meanings="forward backward",
        ),
        **{name: texts("release", name, *told) for name, told in words.items()},
    }  # fmt: skip


def _threats(
    what: str, label: str, about: str, threats: Sequence[tuple[int, str, Arrival]]
) -> dict[str, Variable]:
    if not threats:
        return {}
    spills, labels, arrivals = zip(*threats, strict=True)
    chances, along = [a.chance if a.known else None for a in arrivals], (what,)
    return {
        f"{what}_{label}": texts(what, f"{what}_{label}", labels, about),
        f"{what}_spill_id": numbers(along, spills, "i4", "Number of the release"),
        f"{what}_chance": numbers(
            along, chances, "f8", "Share of the particles that arrive", units="1"
        ),
        f"{what}_earliest": times(along, [a.earliest for a in arrivals], "First arrival"),
        f"{what}_likely": times(along, [a.likely for a in arrivals], "Median arrival"),
    } | (
        {f"{what}_oil": numbers(along, masses, "f8", "Oil that arrives", units="kg")}
        if any(masses := [a.mass for a in arrivals])
        else {}
    )


def _towns(drifts: Sequence[Drift]) -> dict[str, Variable]:
    towns = [each.near.town if each.near else "" for drift in drifts for each in drift.shore]
    return {"shore_near": texts("shore", "shore_near", towns, "Nearest town")} if any(towns) else {}


def _oil(drifts: Sequence[Drift]) -> dict[str, Variable]:
    """The budget on (release, obs), and each particle's mass where the amount is known."""
    if not any(drift.budget for drift in drifts):
        return {}
    length = max(len(drift.particles.times) for drift in drifts)
    shares = np.full((len(drifts), length, len(FATES)), np.nan)
    masses = [np.full((len(_numbers(drift)), length), np.nan) for drift in drifts]
    for drift, share, mass in zip(drifts, shares, masses, strict=True):
        if budget := drift.budget:
            hours, particles = len(budget.times), drift.particles
            share[:hours] = budget.shares
            if (own := budget.mass) is not None:
                released = particles.times[:, None] >= particles.born
                mass[1 : own.shape[1] + 1, :hours] = np.where(released, own, np.nan).T
    variables = {
        f"oil_{fate}": numbers(
            ("release", "obs"), shares[..., column], "f4", f"Share of the oil: {fate}", units="1"
        )
        for column, fate in enumerate(FATES)
    }
    if np.isfinite(joined := np.concatenate(masses)).any():
        about = "Oil that the particle holds, without its water"
        variables["mass"] = numbers(("trajectory", "obs"), joined, "f4", about, units="kg")
    return variables


def _bulletin(drifts: Sequence[Drift], bulletin: Bulletin) -> dict[str, Variable]:
    """What was seen, the search plans and the superseded areas, as named and timed shapes."""
    shapes = [
        ("sighting", each.name, fix.time, fix.outline or f"POINT ({wrap(fix.lon)} {fix.lat})")
        for each in bulletin.drifters
        for fix in each.fixes
    ]
    for drift in drifts:
        if plan := drift.plan:
            route, name, start = (
                shapely.LineString(plan.route),
                drift.release.name,
                plan.search.start,
            )
            shapes.append(("search_plan", name, start, as_outline(on_world(plan.search.shape))))
            shapes.append(("search_route", name, start, as_outline(on_world(route))))
    for name, area in superseded_areas(drifts, bulletin):
        shapes.append(("superseded_area", name, area.time, as_outline(on_world(area.shape))))
    if not shapes:
        return {}
    kinds, names, moments, outlines = zip(*shapes, strict=True)
    return {
        "shape_kind": texts("shape", "shape_kind", kinds, "What the shape is"),
        "shape_name": texts("shape", "shape_name", names, "Its drifter or release"),
        "shape_time": times(("shape",), moments, "Its time"),
        "shape_outline": texts("shape", "shape_outline", outlines, "As well-known text"),
    }
