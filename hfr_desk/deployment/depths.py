"""The currents at a depth, for a release that drifts there."""

from dataclasses import replace

import numpy as np

from hfr_desk.analysis.subsurface import column as columns
from hfr_desk.analysis.subsurface.layer import layer, without_gaps
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import course, position_text
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.deployment import water_column
from hfr_desk.deployment.snapshot import Snapshot


def history_needed(snapshot: Snapshot) -> float:
    """Seconds of surface currents to have before a release, for the profile to have settled."""
    snapshot.require_data()
    usual = columns.usual_window(snapshot.files[-1].site.lat)
    return max(snapshot.settings.subsurface.window or 0.0, usual)


def currents_at_depth(
    snapshot: Snapshot,
    currents: CurrentField,
    depth: float,
    place: tuple[float, float],
    progress: Progress = silent,
    start: float | None = None,
) -> CurrentField:
    """Surface `currents` taken down to `depth` metres; NaN where the water is shallower.

    `place` is the release as (latitude, longitude), and `start` the earliest time at which the
    result will be used. That is the time of the data unless it is given.
    """
    settings, first = snapshot.settings.subsurface, float(currents.times[0])
    columns.check_latitude(place[0])
    water_column.check_depth_given(settings)
    measured = min(snapshot.files[-1].time, float(currents.times[-1])) - first
    columns.check_span(
        max(measured, 0), "the radars have given", "Release at the surface, or wait."
    )
    usable = currents.grid.active & np.isfinite(currents.velocity).all(axis=-1).any(axis=0)
    rows, across = np.nonzero(usable)
    lon, lat = currents.grid.lon[across], currents.grid.lat[rows]
    sea = currents.grid.covered[usable]  # The rim about the domain is partly land.
    depths, source = water_column.water_depths(
        settings, np.append(lon, place[1]), np.append(lat, place[0]), np.append(sea, True)
    )
    depths, here = depths[:-1], float(depths[-1])
    hours = first + HOUR * np.arange(np.ceil((currents.times[-1] - first) / HOUR) + 1)
    nearest = int(np.argmin(course(place[1], place[0], lon, lat)[2]))
    stress, wind_warnings = water_column.stresses(snapshot.wind, hours, lon, lat, nearest)
    column, warnings = water_column.column_at(settings, here, place, stress[:, nearest])
    deep = (depths > depth) & (depths >= water_column.SHALLOWEST)
    if here <= depth or not deep[nearest]:
        least = np.fmin(here, depths[nearest])
        raise HfrError(
            f"The water is only {least:.0f} m deep at or beside {position_text(*place)}, so "
            f"nothing can drift there at {depth:g} m. Choose a smaller depth, or move the release."
        )

    rows, across, depths, stress = rows[deep], across[deep], depths[deep], stress[:, deep]
    given = currents.velocity[:, rows, across]
    surface = without_gaps(currents.times, given, hours)
    window = settings.window or columns.usual_window(place[0])
    below = layer(column, depths, depth, surface, stress, window, settings.weight, progress)
    variance = columns.added_error(column, depth, surface, below)[..., None] ** 2 * [1, 1, 0]

    velocity = np.full_like(currents.velocity, np.nan)
    velocity[:, rows, across] = given + without_gaps(hours, below - surface, currents.times)
    covariance = currents.covariance.copy()
    covariance[:, rows, across] += without_gaps(hours, variance, currents.times)

    warnings[0] = f"The currents at {depth:g} m are inferred, not measured. {warnings[0]}"
    settled = first + columns.settling_time(place[0])
    if (snapshot.now if start is None else start) < settled:
        warnings.append(f"They are unreliable before {stamp(settled)}, for lack of earlier data.")
    if not deep[sea].all():
        warnings.append(f"The drift ends where the water is under {depth:g} m deep, or unknown.")
    warnings = [currents.notes.get("warnings", ""), *warnings, *wind_warnings]
    notes = {
        "warnings": " ".join(filter(None, warnings)),
        "depth_method": (
            f"Currents at {depth:g} m by velocity projection (Shen and Evans 2002) of the surface "
            f"currents since {stamp(first)}, with an eddy viscosity of {column.viscosity:.2g} "
            f"m²/s. Water depth: {source}. "
            "The added error is an allowance that no current meter has tested."
        ),
    }
    return replace(
        currents, velocity=velocity, covariance=covariance, notes={**currents.notes, **notes}
    )
