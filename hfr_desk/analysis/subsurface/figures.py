"""A column's profiles as figures and as numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hfr_desk.analysis.subsurface.column import Profiles, added_error, settling_time
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import Display
from hfr_desk.core.report import Curve, Part, Plot, Section, Table
from hfr_desk.core.times import iso, stamp

_LEVELS = 41
_ROWS_EVERY = 4
"""Plots have 41 depths, and the table has every fourth."""
_MM_PER_KM = 1e6
_DEPTH = "Depth, m"


@dataclass(frozen=True, eq=False)
class ProfileSeries:
    """The profiles under one point, and the hourly surface currents that they came from."""

    profiles: Profiles
    times: Floats
    surface: Floats
    measured: Bools

    @cached_property
    def depths(self) -> Floats:
        """To the bed; or, in deep water, to well below the wind's reach."""
        column = self.profiles.column
        return np.linspace(
            0, column.depth if column.depth <= column.deepest else column.half, _LEVELS
        )

    @cached_property
    def velocity(self) -> Floats:
        """As (time, depth, 2)."""
        return self.profiles.velocity(self.depths)[:, :, 0]

    @cached_property
    def error(self) -> Floats:
        return added_error(self.profiles.column, self.depths, self.surface[:, None], self.velocity)

    @property
    def settled(self) -> float:
        return float(self.times[0]) + settling_time(self.profiles.column.lat)

    @property
    def misfit(self) -> float:
        """The root mean square of what the solution leaves of the surface current."""
        left = (self.velocity[:, 0] - self.surface)[self.measured]
        return float(np.sqrt(np.mean(np.sum(left**2, axis=-1))))

    @property
    def midway(self) -> Floats:
        return (self.times[1:] + self.times[:-1]) / 2


def heading(velocity: Floats) -> Floats:
    """Degrees clockwise from north toward which the water moves."""
    return np.degrees(np.arctan2(velocity[..., 0], velocity[..., 1])) % 360


def parts(history: ProfileSeries, display: Display) -> list[Part]:
    unit, size = display.current_unit
    times, depths, profiles = history.times, history.depths, history.profiles
    velocity, error = history.velocity / size, history.error / size
    doubt = float(times[0]), min(history.settled, float(times[-1]))
    sides = list(enumerate(("Eastward", "Northward")))

    def over_time(title: str, label: str, curves: list[Curve]) -> Plot:
        return Plot(title, "Time, UTC", label, curves, "time", unreliable=doubt)

    # The start's wildest values are left blank, or they would set the colour scale.
    trusted = np.abs(velocity[times >= doubt[1]]).max()
    shown = np.where(
        np.abs(velocity) <= max(trusted, np.abs(velocity[:, 0]).max()), velocity, np.nan
    )
    found: list[Part] = [
        Section(
            f"{name} current over depth and time", "Time, UTC", _DEPTH, f"{name} current, {unit}",
            times, depths, shown[..., axis].T, "time", "downward", True, doubt,
        )
        for axis, name in sides
    ]  # fmt: skip
    newest = velocity[-1]
    curves = [Curve(name, newest[:, axis], depths) for axis, name in sides]
    found.append(
        Plot(
            f"Profile at {stamp(times[-1])}", f"Current, {unit}", _DEPTH, curves, y_scale="downward"
        )
    )
    rows = np.column_stack([depths, np.hypot(*newest.T), heading(newest), error[-1]])
    found.append(
        Table(
            f"Currents at {stamp(times[-1])}",
            [_DEPTH, f"Speed, {unit}", "Toward, °", f"Allowance for error, {unit}"],
            [
                [round(depth, 1), round(speed, 2), round(toward) % 360, round(doubtful, 2)]
                for depth, speed, toward, doubtful in rows[:-1:_ROWS_EVERY].tolist()
            ],
        )
    )
    slope = profiles.slope[:, 0] * _MM_PER_KM
    curves = [Curve(f"{name} rise", history.midway, slope[:, axis]) for axis, name in sides]
    found.append(over_time("Slope of the sea surface", "Slope, mm per km", curves))
    seen = np.where(history.measured[:, None], history.surface / size, np.nan)
    curves = [Curve(f"{name}, fitted", times, velocity[:, 0, axis]) for axis, name in sides]
    curves += [Curve(f"{name}, measured", times, seen[:, a], style="dots") for a, name in sides]
    found.append(over_time("Fit to the surface current", f"Current, {unit}", curves))
    if np.ptp(profiles.viscosity):
        curves = [Curve("Eddy viscosity", times, profiles.viscosity)]
        found.append(over_time("Eddy viscosity", "Viscosity, m²/s", curves))
    return found


def values(history: ProfileSeries) -> dict[str, Any]:
    """The profile's arrays are by time and then by depth."""
    profiles = history.profiles
    return {
        "profile": {
            "time": [iso(time) for time in history.times],
            "depth_m": history.depths.round(2).tolist(),
            "east_m_s": history.velocity[..., 0].round(4).tolist(),
            "north_m_s": history.velocity[..., 1].round(4).tolist(),
            "error_m_s": history.error.round(4).tolist(),
            "reliable": (history.times >= history.settled).tolist(),
        },
        "slope": {
            "time": [iso(time) for time in history.midway],
            "east_m_per_m": profiles.slope[:, 0, 0].round(10).tolist(),
            "north_m_per_m": profiles.slope[:, 0, 1].round(10).tolist(),
        },
        "unreliable_until": iso(history.settled),
        "water_depth_m": profiles.column.depth,
        "ekman_depth_m": round(profiles.column.ekman_depth, 2),
        "eddy_viscosity_m2_s": profiles.viscosity.round(6).tolist(),
        "modes": profiles.projection.modes,
        "surface_misfit_m_s": round(history.misfit, 4),
    }
