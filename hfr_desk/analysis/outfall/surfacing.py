"""An outfall's plume hour by hour, and the spells in which it surfaces (Kim 2009, 6.3.2)."""

from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.outfall import ambient
from hfr_desk.analysis.outfall.rise import Diffuser, Rise, plume_rise
from hfr_desk.analysis.outfall.settings import OutfallSettings
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option, options_of
from hfr_desk.core.profiles import Profiles, Readings
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR, stamp

_LEAST_LIFT = 0.5
"""In kg/m³. An effluent closer than this to the sea's density is a jet, and not a plume."""
_MOST_HOURS = 10 * 366 * 24
"""Ten years of profiles take about 1 GB of memory."""


@dataclass(frozen=True, eq=False)
class Surfacing:
    """Arrays have a row for each hour with a profile."""

    diffuser: Diffuser
    times: Floats
    depths: Floats
    temperature: Floats
    density: Floats
    """These two are (time, depth)."""
    speed: Floats
    """The current's mean over the depths; NaN where it is unknown, and still water was assumed."""
    rise: Rise
    still: Rise
    """The same without any current."""
    has_salinity: Bools
    span: float
    """The median share of the water above the ports that the temperature readings span."""
    profiles: int
    short_profiles: int
    """How many profiles were used, and how many were left out because they span too little."""

    @property
    def top_depth(self) -> Floats:
        """Metres from the surface down to the plume's top."""
        return self.diffuser.depth - self.rise.top

    @property
    def fraction(self) -> float:
        """The share of the hours in which the plume's top reaches the surface."""
        return float(self.rise.surfaces.mean())

    def spells(self, chosen: Bools | slice = slice(None)) -> list[tuple[float, float]]:
        """The start and end of each unbroken run of the chosen hours."""
        times = self.times[chosen]
        runs = np.split(times, np.flatnonzero(np.diff(times) > HOUR) + 1)
        return [(float(run[0] - HOUR / 2), float(run[-1] + HOUR / 2)) for run in runs if len(run)]


def lacking_settings(settings: OutfallSettings) -> list[Option]:
    """Those that have no default, and are not given."""
    needed = ["profile", "depth", "ports", "discharge"] + ["port_spacing"] * (settings.ports != 1)
    declared = options_of(settings)
    return [about for name, about, _ in declared if name in needed and not getattr(settings, name)]


def diffuser_of(settings: OutfallSettings) -> Diffuser:
    """The diffuser that the settings describe, or an error that names all that they lack."""
    lacking = [f"{about.label.lower()} (--{about.flag})" for about in lacking_settings(settings)]
    if lacking or not (settings.depth and settings.ports and settings.discharge):
        raise HfrError(f"The outfall analysis still needs: {', '.join(lacking)}.")
    spacing = settings.port_spacing or 0.0
    return Diffuser(
        settings.depth, settings.ports, spacing, settings.discharge, settings.effluent_density
    )


def follow_plume(
    settings: OutfallSettings,
    water: Profiles,
    currents: Profiles | None,
    place: tuple[float, float],
    until: float = np.inf,
    progress: Progress = silent,
) -> Surfacing:
    """The plume's rise (see `rise`) in every hour that has a temperature profile.

    `place` is (latitude, longitude). Readings after `until` are ignored.
    """
    diffuser = diffuser_of(settings)
    depths = ambient.levels_above(diffuser.depth)

    def casts(readings: Readings | None) -> ambient.Casts:
        if readings is None or not (kept := readings.times <= until).any():
            return ambient.Casts(np.empty(0), np.empty((0, len(depths))), np.empty(0))
        columns = readings.times, readings.depths, readings.values
        return ambient.hourly_casts(Readings(*(each[kept] for each in columns)), depths)

    progress("Reading the profiles", 0.0)
    measured = casts(water.temperature)
    usable = measured.spanning(ambient.LEAST_SPAN)
    _check_profiles(water.name, measured, usable, diffuser.depth, until)
    times = usable.hours()
    times = times[(times <= until + HOUR / 2) & np.isfinite(usable.at(times)[:, 0])]
    temperature, salinity = usable.at(times), casts(water.salinity).at(times)
    filled = np.nan_to_num(salinity, nan=settings.salinity)
    density = ambient.potential_density(temperature, filled, depths, place)
    if (lightest := density[:, -1].min()) < diffuser.density + _LEAST_LIFT:
        raise HfrError(
            f"The effluent ({diffuser.density:g} kg/m³) is not clearly lighter than the sea at the "
            f"ports ({lightest:.1f} kg/m³), and this analysis is for plumes that rise. Check the "
            "effluent's density and the salinity."
        )
    flow = currents or Profiles("")
    east, north, speed = (casts(each).at(times) for each in (flow.east, flow.north, flow.speed))
    across = speed = np.where(np.isnan(speed), np.hypot(east, north), speed)
    if settings.bearing is not None:
        angle = np.radians(settings.bearing)
        across = np.fmin(speed, np.abs(east * np.cos(angle) - north * np.sin(angle)))
    rise = plume_rise(diffuser, density, np.nan_to_num(speed), np.nan_to_num(across), progress)
    calm = np.zeros_like(density)
    return Surfacing(
        diffuser, times, depths, temperature, density, speed.mean(axis=1), rise,
        plume_rise(diffuser, density, calm, calm, progress), np.isfinite(salinity[:, 0]),
        float(np.median(usable.span)), len(usable.times), len(measured.times) - len(usable.times),
    )  # fmt: skip


def _check_profiles(
    name: str, measured: ambient.Casts, usable: ambient.Casts, depth: float, until: float
) -> None:
    if not len(measured.times):
        by = f" by {stamp(until)}" if np.isfinite(until) else ""
        raise HfrError(f"{name} has no temperatures{by}. Choose another profile.")
    if not len(usable.times):
        raise HfrError(
            f"The profiles in {name} span at most {measured.span.max() * depth:.3g} m of the "
            f"{depth:g} m above the ports, and need to span {ambient.LEAST_SPAN * depth:.3g} m. "
            "Check the depths and their unit, or add readings nearer the surface and the ports."
        )
    if np.ptp(usable.times) > _MOST_HOURS * HOUR:
        raise HfrError(
            f"{name} runs from {stamp(usable.times[0])} to {stamp(usable.times[-1])}, which is "
            "over ten years. Correct its dates, or split it."
        )
