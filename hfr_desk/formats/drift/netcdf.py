"""Drifts as CF trajectories, in the incomplete multidimensional form (CF 1.8, H.4.1)."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import ArrayLike

from hfr_desk.core.arrays import Floats
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.releases import as_outline
from hfr_desk.core.tracks import Arrival, Drift, Status
from hfr_desk.formats.drift.shapes import footprint, on_world
from hfr_desk.formats.writing.account import account, joint_notes, legible, title
from hfr_desk.formats.writing.cf_file import MISSING, TIME_UNITS, cf_file

_STATES = (Status.AFLOAT, Status.ASHORE, Status.LEFT_COVERAGE)
_TIME = {"units": TIME_UNITS, "calendar": "standard"}


def write_trajectories(drifts: Sequence[Drift], path: Path) -> None:
    with cf_file(path, title(drifts), joint_notes(drifts)) as dataset:
        dataset.setncatts({"featureType": "trajectory", "summary": account(drifts)})
        _trajectories(dataset, drifts)
        _releases(dataset, drifts)
        shore = [
            (number, as_outline(on_world(each.line)), each.arrival)
            for number, drift in enumerate(drifts, 1)
            for each in drift.shore
        ]
        _threats(dataset, "shore", "line", "Stretch of shore, as well-known text", shore)
        places = [
            (number, each.place.name, each.arrival)
            for number, drift in enumerate(drifts, 1)
            for each in drift.places
        ]
        _threats(dataset, "place", "name", "Name of the sensitive place", places)


def _trajectories(dataset: netCDF4.Dataset, drifts: Sequence[Drift]) -> None:
    length = max(len(drift.particles.times) for drift in drifts)
    time, lon, lat, status = np.concatenate([_samples(drift, length) for drift in drifts], axis=1)
    sizes = [len(drift.particles.fate) + 1 for drift in drifts]
    dataset.createDimension("trajectory", sum(sizes))
    dataset.createDimension("obs", length)
    each = partial(_variable, dataset, ("trajectory",))
    each("trajectory", "i4", np.arange(sum(sizes)), "Trajectory", cf_role="trajectory_id")
    each("spill_id", "i4", np.repeat(np.arange(len(sizes)) + 1, sizes), "Number of the release")
    numbers = np.concatenate([np.arange(size) for size in sizes])
    each("particle", "i4", numbers, "Number within the release; 0 is the best track")
    sample = partial(_variable, dataset, ("trajectory", "obs"))
    sample("time", "f8", time, "Time", standard_name="time", **_TIME)
    sample("lon", "f8", wrap(lon), "Longitude", standard_name="longitude", units="degrees_east")
    sample("lat", "f8", lat, "Latitude", standard_name="latitude", units="degrees_north")
    sample(
        "status", "i2", status, "State of the particle, with NOAA GNOME's codes",
        flag_values=np.array(_STATES, "i2"), coordinates="time lat lon",
        flag_meanings=" ".join(state.name.lower() for state in _STATES),
    )  # fmt: skip


def _samples(drift: Drift, length: int) -> Floats:
    """Time, longitude, latitude and status as (4, trajectory, obs); NaN before a release.

    CF wants times that rise, so a backward run ends at its release.
    """
    both = drift.best_track, drift.particles
    samples = np.full((4, len(drift.particles.fate) + 1, length), np.nan)
    for column, time in enumerate(np.sort(drift.particles.times)):
        lon, lat = np.concatenate([tracks.at(time) for tracks in both], axis=1)
        status = np.concatenate([tracks.status(time) for tracks in both])
        values = np.array([np.full(len(lon), time), lon, lat, status])
        samples[..., column] = np.where(status == Status.NOT_RELEASED, np.nan, values)
    return samples


def _releases(dataset: netCDF4.Dataset, drifts: Sequence[Drift]) -> None:
    releases = [drift.release for drift in drifts]
    dataset.createDimension("release", len(releases))
    each = partial(_variable, dataset, ("release",))
    each("release", "i4", np.arange(len(releases)) + 1, "Number of the release, as in spill_id")
    each("release_time", "f8", [one.time for one in releases], "Start of the run", **_TIME)
    until = [one.until for one in releases]
    each("release_until", "f8", until, "End of a continuous source", **_TIME)
    each(
        "release_backward", "i2", [one.backward for one in releases], "Direction of the run",
        flag_values=np.array([0, 1], "i2"), flag_meanings="forward backward",
    )  # fmt: skip
    outlines = [as_outline(shape) if (shape := footprint(one)) else "" for one in releases]
    _texts(dataset, "release", "name", [one.name for one in releases], "Name of the release")
    _texts(dataset, "release", "kind", [one.kind for one in releases], "What drifts")
    _texts(dataset, "release", "outline", outlines, "Extent of the release, as well-known text")


def _threats(
    dataset: netCDF4.Dataset,
    what: str,
    label: str,
    about: str,
    threats: Sequence[tuple[int, str, Arrival]],
) -> None:
    if not threats:
        return
    numbers, texts, arrivals = zip(*threats, strict=True)
    dataset.createDimension(what, len(threats))
    _texts(dataset, what, label, texts, about)
    each = partial(_variable, dataset, (what,))
    each(f"{what}_spill_id", "i4", numbers, "Number of the release")
    chances = [a.chance if a.known else None for a in arrivals]
    each(f"{what}_chance", "f8", chances, "Chance of arrival", units="1")
    each(f"{what}_earliest", "f8", [a.earliest for a in arrivals], "First arrival", **_TIME)
    each(f"{what}_likely", "f8", [a.likely for a in arrivals], "Median arrival", **_TIME)


def _variable(
    dataset: netCDF4.Dataset,
    dimensions: tuple[str, ...],
    name: str,
    kind: str,
    values: ArrayLike | Sequence[float | None],
    long_name: str,
    **attributes: Any,
) -> None:
    """Numbers that count things (i4) are never missing; of the others, None and NaN are."""
    fill = None if kind == "i4" else MISSING
    variable = dataset.createVariable(name, kind, dimensions, "zlib", complevel=1, fill_value=fill)
    variable.setncatts({"long_name": long_name} | attributes)
    variable[:] = np.nan_to_num(np.array(values, float), nan=MISSING).astype(kind)


def _texts(
    dataset: netCDF4.Dataset, dimension: str, name: str, texts: Sequence[str], long_name: str
) -> None:
    name, encoded = f"{dimension}_{name}", np.array([legible(text).encode() for text in texts])
    length = dataset.createDimension(f"{name}_length", encoded.itemsize)
    variable = dataset.createVariable(name, "S1", (dimension, length.name), "zlib", complevel=1)
    variable[:] = encoded.view("S1").reshape(len(texts), -1)
    variable.setncatts({"long_name": long_name, "_Encoding": "utf-8"})
