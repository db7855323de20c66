"""The currents at a depth, for a release that drifts there."""

from dataclasses import replace

import numpy as np

from hfr_desk.analysis.subsurface import column as columns
from hfr_desk.analysis.subsurface import water_column
from hfr_desk.analysis.subsurface.layer import layer, without_gaps
from hfr_desk.analysis.subsurface.settings import SubsurfaceSettings
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.core.wind import Wind


def history_needed(settings: SubsurfaceSettings, lat: float) -> float:
    """Seconds of surface currents to have before a release, for the profile to have settled."""
    return max(settings.window or 0.0, columns.usual_window(lat))


def currents_at_depth(
    currents: CurrentField,
    release: Release,
    start: float,
    newest: float,
    wind: Wind | None,
    settings: SubsurfaceSettings,
    progress: Progress = silent,
) -> tuple[CurrentField, list[str]]:
    """Surface `currents` taken down to a release's depth, and what that had to assume.

    The method is the velocity projection of Shen and Evans (2002). The result is NaN where the
    water is shallower. `start` is the earliest time at which it will be used, and `newest` the
    time of the newest radar data.
    """
    place, depth, first = (release.lat, release.lon), release.depth, float(currents.times[0])
    columns.check_latitude(place[0])
    water_column.check_depth_given(settings)
    measured = min(newest, float(currents.times[-1])) - first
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
    stress, about_wind = water_column.stresses(wind, hours, lon, lat, nearest)
    column, about_column = water_column.column_at(settings, here, place, stress[:, nearest])
    deep = (depths > depth) & (depths >= water_column.SHALLOWEST)
    if here <= depth or not deep[nearest]:
        least = np.fmin(here, depths[nearest])
        raise HfrError(
            f"The water is only {least:.0f} m deep at or beside the release, so "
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

    warnings = [each.text for each in about_column]
    warnings[0] = f"The currents at {depth:g} m are inferred, not measured. {warnings[0]}"
    settled = first + columns.settling_time(place[0])
    if start < settled:
        warnings.append(f"They are unreliable before {stamp(settled)}, for lack of earlier data.")
    if not deep[sea].all():
        warnings.append(f"The drift ends where the water is under {depth:g} m deep, or unknown.")
    provenance = currents.provenance.described(
        depth_method=f"Currents at {depth:g} m by velocity projection (Shen and Evans 2002) of "
        f"the surface currents since {stamp(first)}, with an eddy viscosity of "
        f"{column.viscosity:.2g} m²/s. Water depth: {source}. "
        "The added error is an allowance that no current meter has tested."
    )
    deeper = replace(currents, velocity=velocity, covariance=covariance, provenance=provenance)
    return deeper, [*warnings, *(each.text for each in about_wind)]
