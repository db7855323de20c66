"""The currents under one point, from its surface current and the wind (Shen and Evans 2002)."""

from collections.abc import Iterator

import numpy as np

from hfr_desk.analysis.record import nearest_point
from hfr_desk.analysis.subsurface import column as columns
from hfr_desk.analysis.subsurface import figures, water_column
from hfr_desk.analysis.subsurface.figures import ProfileSeries
from hfr_desk.analysis.subsurface.layer import without_gaps
from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import compass_point, course, wrap
from hfr_desk.core.progress import Progress
from hfr_desk.core.record import Record
from hfr_desk.core.report import Report, made_by
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports.cautions import caution, note, unreliable

LONGEST_GAP = 3
"""Hours. The slope is free at every step, so nothing but interpolation can bridge a gap."""
_MOST_HOURS = 7 * 24
"""The profile forgets its start within a day, so a week is all that a plot needs."""
_POOR_FIT = 0.5
"""A judgement: a misfit of this share of the surface current means a wrong wind or depth."""


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    """Project the latest unbroken run of surface currents at one point down to the bed."""
    settings, display = snapshot.settings.subsurface, snapshot.settings.display
    snapshot.require_data()
    columns.check_latitude(place[0] if place else snapshot.files[-1].site.lat)
    if settings.window:
        columns.check_span(settings.window, "the projection window is set to")
    span = snapshot.files[-1].time - snapshot.files[0].time
    columns.check_span(span, "the record spans", "Wait for more data.")
    water_column.check_depth_given(settings)
    if snapshot.wind_problem:
        raise HfrError(snapshot.wind_problem)
    record = hourly_record(snapshot, progress)
    measured = np.isfinite(record.velocity[..., 0])
    depths, depth_source = water_column.water_depths(settings, record.lon, record.lat)
    point = (
        nearest_point(record, place, None, display)
        if place
        else _best_point(record, measured, depths)
    )
    lon, lat = record.lon[point : point + 1], record.lat[point : point + 1]
    where = float(lat[0]), float(wrap(lon[0]))
    hours = _latest_stretch(measured[:, point], display.position(*where))
    times, known = record.times[hours], measured[hours, point]
    surface = without_gaps(times, record.velocity[hours, point : point + 1], times)
    stress, about_wind = water_column.stresses(snapshot.wind, times, lon, lat, 0)
    column, about_column = water_column.column_at(settings, float(depths[point]), where, stress)
    window = min(settings.window or columns.usual_window(column.lat), float(np.ptp(times)))
    variable = settings.mixing == "variable"
    profiles = columns.project(column, surface, stress, window, settings.weight, variable, progress)
    history = ProfileSeries(profiles, times, surface[:, 0], known)
    method = (
        f"Velocity projection (Shen and Evans 2002) onto {column.modes} Chebyshev modes by "
        f"truncated SVD over the first {duration(window)}, with a data weight of "
        f"{settings.weight:g}, and assimilation from there on; {settings.mixing} eddy viscosity "
        f"about {column.viscosity:.2g} m²/s; no slip at the bed"
    )
    return Report(
        f"Currents below the surface at {display.position(*where)}",
        _findings(history, display, chosen=place is None),
        figures.parts(history, display),
        figures.values(history) | {"lat_deg": where[0], "lon_deg": where[1]},
        (*about_column, *about_wind, *_cautions(history, snapshot.now)),
        made_by(
            method=method,
            surface_currents=record.method,
            water_depth=depth_source,
            wind=snapshot.wind.source if snapshot.wind else "None given",
            error="The allowance for error is a judgement that no current meter has tested",
        ),
    )


def _best_point(record: Record, measured: Bools, depths: Floats) -> int:
    """The most central of the points with the most recent data."""
    counts = measured[-_MOST_HOURS:].sum(axis=0) * (depths >= water_column.SHALLOWEST)
    best = np.flatnonzero(counts == counts.max())
    lon, lat = record.lon[best], record.lat[best]
    return int(best[np.argmin(course(lon.mean(), lat.mean(), lon, lat)[2])])


def _latest_stretch(measured: Bools, where: str) -> Ints:
    """The hours of the last stretch that lasts a tidal cycle with only short gaps."""
    hours = np.flatnonzero(measured)
    stretches = np.split(hours, np.flatnonzero(np.diff(hours) > LONGEST_GAP + 1) + 1)
    dense = [each for each in stretches if len(each) > np.ptp(each) / 2]
    for stretch in reversed(dense):
        if np.ptp(stretch) * HOUR >= columns.TIDAL_CYCLE:
            return np.arange(stretch[stretch >= stretch[-1] - _MOST_HOURS][0], stretch[-1] + 1)
    raise columns.too_short(
        max((np.ptp(each) for each in dense), default=0) * HOUR,
        f"the longest run of total currents at {where} is",
        "Choose a point that both radars see well, or wait for more data.",
    )


def _findings(history: ProfileSeries, display: Display, chosen: bool) -> list[str]:
    column, depths = history.profiles.column, history.depths

    def flow(level: int) -> str:
        velocity = history.velocity[-1, level]
        toward = compass_point(float(figures.heading(velocity)))
        return f"{display.current(float(np.hypot(*velocity)))} toward the {toward}"

    middle, low = len(depths) // 2, len(depths) * 9 // 10
    slope = history.profiles.slope[history.midway >= min(history.settled, history.midway[-1])]
    findings = [
        f"At {display.stamp(history.times[-1])} the water moves {flow(0)} at the surface, "
        f"{flow(middle)} at {depths[middle]:.3g} m and {flow(low)} at {depths[low]:.3g} m. "
        f"Allow {display.current(history.error[-1, middle])} either way at {depths[middle]:.3g} m.",
        f"The water is {column.depth:,.0f} m deep. The wind and the bed are each felt over "
        f"about {column.ekman_depth:.0f} m.",
        f"The sea surface slopes by {1e6 * np.sqrt(2 * np.mean(slope**2)):.2g} mm per km "
        "(root mean square).",
    ]
    if depths[-1] < column.depth:
        findings[1] += f" Below {depths[-1]:.0f} m the flow is the same until near the bed."
    if chosen:
        findings.append("No point was chosen, so this is the middle of the best coverage.")
    return findings


def _cautions(history: ProfileSeries, now: float) -> Iterator[Caution]:
    times = history.times
    if history.settled > times[-1]:
        yield unreliable(
            "short-history",
            f"All of this window is unreliable: here the profile needs "
            f"{duration(history.settled - times[0])} of data to settle, and there are "
            f"{duration(times[-1] - times[0])}.",
        )
    else:
        yield note("spin-up", f"The start, marked up to {stamp(history.settled)}, is unreliable.")
    if now - times[-1] > 1.5 * HOUR:
        yield caution(
            "data-gap",
            f"The profile ends {duration(now - times[-1])} before the present: the currents at "
            "this point have not run for a tidal cycle since.",
        )
    if gaps := int((~history.measured).sum()):
        text = f"The surface current was interpolated in {gaps} of {len(times)} hours."
        yield note("data-gap", text)
    if history.misfit > _POOR_FIT * np.sqrt(2 * np.mean(history.surface**2)):
        text = "The model fits the surface current poorly. Check the wind and the depth."
        yield unreliable("poor-fit", text)
    if not history.profiles.solution.converged:
        text = "The variable viscosity did not settle. Compare with constant mixing."
        yield caution("poor-fit", text)
