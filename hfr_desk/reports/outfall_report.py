"""An outfall's plume in words, plots and tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hfr_desk.analysis.outfall.surfacing import Surfacing
from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.report import Curve, Part, Plot, Report, Section, Table, made_by
from hfr_desk.core.times import HOUR, duration, iso
from hfr_desk.core.tracks import percent
from hfr_desk.reports.cautions import caution, note

_MOST_COLUMNS = 1000
_EVERY_LEVEL = 2
"""A section shows so many hours at most, and every second level: about a screen's worth."""
_NEAR_SURFACE = 0.15
"""Of the ports' depth. A judgement of the error in a rise height: a plume that stops within this of
the surface may in truth reach it."""
_MANY = 0.1
"""A judgement: a doubt about this share of the hours is a caution."""
_WHOLE_SPAN = 0.8
"""A judgement: profiles that span less of the water than this may miss a layer."""
_OVERTURNED = 0.2
"""In kg/m³, or about 1 °C. A judgement: more than a night's cooling or a sensor's error gives."""
_TIME = "Time, UTC"


def surfacing_report(
    found: Surfacing, place: tuple[float, float], from_radars: bool, why_not: str, display: Display
) -> Report:
    """`why_not` says why the radars gave no current, if they gave none."""
    return Report(
        f"The outfall's plume at {display.position(*place)}",
        list(_findings(found, display)),
        _parts(found, display),
        _values(found) | {"lat_deg": place[0], "lon_deg": float(wrap(place[1]))},
        tuple(_cautions(found, from_radars, why_not)),
        made_by(
            method="The plume entrainment equations (Morton, Taylor and Turner 1956), integrated "
            "through each hour's TEOS-10 density profile. They stand in for the relations of "
            "Roberts, Snyder and Baumgartner (1989) that Kim (2009) uses",
            dilution="The mean over the plume where it stops rising; its centre is less diluted",
            validation="Checked against exact solutions, and not against a measured plume",
        ),
    )


def _findings(found: Surfacing, display: Display) -> Iterator[str]:
    rise, times, top = found.rise, found.times, found.top_depth
    yield (
        f"The plume reaches the surface in {percent(found.fraction)} of the "
        f"{duration(len(times) * HOUR)} with a profile, from {display.stamp(times[0])} to "
        f"{display.stamp(times[-1])}."
    )
    if rise.surfaces.any():
        dilution = np.median(rise.dilution[rise.surfaces])
        yield f"When it surfaces, it is typically diluted {dilution:,.0f} times."
    if (trapped := ~rise.surfaces).any():
        yield (
            f"When it is trapped, its top is typically {np.median(top[trapped]):.1f} m below the "
            f"surface, and it is diluted {np.median(rise.dilution[trapped]):,.0f} times."
        )
    if 0 < found.fraction < 1:
        state = "surfaces" if rise.surfaces[-1] else f"is trapped {top[-1]:.1f} m down"
        yield f"In the last of those hours it {state}."


def _values(found: Surfacing) -> dict[str, Any]:
    rise = found.rise
    return {
        "surfacing_fraction": found.fraction,
        "surfacing_fraction_in_still_water": float(found.still.surfaces.mean()),
        "hours": len(found.times),
        "median_rise_height_m": float(np.median(rise.top)),
        "median_dilution": float(np.median(rise.dilution)),
        "surfacing_spells": [list(map(iso, each)) for each in found.spells(rise.surfaces)],
        "series": {
            "time": list(map(iso, found.times)),
            "surfaces": rise.surfaces,
            "rise_height_m": rise.top.round(2),
            "spreading_height_m": rise.level.round(2),
            "dilution": rise.dilution.round(1),
            "current_m_s": found.speed.round(3),
        },
    }


def _parts(found: Surfacing, display: Display) -> list[Part]:
    rise, (unit, size) = found.rise, display.current_unit
    rows = np.rint((found.times - found.times[0]) / HOUR).astype(int)
    times = found.times[0] + HOUR * np.arange(rows[-1] + 1)

    def hourly(values: Floats) -> Floats:
        """With NaN in the hours that have no profile."""
        whole = np.full((len(times), *values.shape[1:]), np.nan, np.float32)
        whole[rows] = values
        return whole

    plume = [
        Curve("Top of the plume", times, hourly(found.top_depth)),
        Curve("Where it spreads", times, hourly(found.diffuser.depth - rise.level), style="dashed"),
    ]
    step = -(-len(times) // _MOST_COLUMNS)

    def section(name: str, label: str, values: Floats) -> Section:
        return Section(
            f"The plume over the {name}", _TIME, "Depth, m", label, times[::step],
            found.depths[::_EVERY_LEVEL], hourly(values[:, ::_EVERY_LEVEL])[::step].T, "time",
            "downward", from_zero=False, curves=plume,
        )  # fmt: skip

    def plot(title: str, label: str, name: str) -> Plot:
        curves = [Curve("In the current", times, hourly(getattr(rise, name)))]
        still = Curve("In still water", times, hourly(getattr(found.still, name)), style="dashed")
        shown = [*curves, still] if np.isfinite(found.speed).any() else [still]
        return Plot(title, _TIME, label, shown, "time")

    parts: list[Part] = [
        section("temperature", "Temperature, °C", found.temperature),
        section("density", "Density − 1000, kg/m³", found.density - 1000),
        plot("Rise height", "Top of the plume above the ports, m", "top"),
        plot("Dilution", "Dilution, times", "dilution"),
    ]
    if np.isfinite(found.speed).any():
        speed = [Curve("", times, hourly(found.speed) / size)]
        parts.append(Plot("Current at the outfall", _TIME, f"Speed, {unit}", speed, "time"))
    spells = [list(map(iso, each)) for each in found.spells(rise.surfaces)]
    return parts + [Table("When the plume surfaces", ["On", "Off"], spells)] * bool(spells)


def _cautions(found: Surfacing, from_radars: bool, why_not: str) -> Iterator[Caution]:
    rise, depth = found.rise, found.diffuser.depth
    if unknown := float(np.isnan(found.speed).mean()):
        yield (caution if unknown > _MANY else note)(
            "no-current",
            f"{why_not} Still water is assumed in {percent(unknown)} of the hours. A current would "
            "dilute the plume more and keep it lower. Add a profile of currents "
            "(--current-profile).".strip(),
        )
    held = float(np.mean(found.still.surfaces & ~rise.surfaces))
    if from_radars and unknown < 1:
        more = f" Without it, the plume would surface in a further {percent(held)} of the hours."
        yield (caution if held > _MANY else note)(
            "surface-current",
            "The radars' surface current is used at all depths. Deeper water is often slower, so "
            "the dilution may be overstated." + more * bool(held),
        )
    if close := float(np.mean(~rise.surfaces & (found.top_depth < _NEAR_SURFACE * depth))):
        yield (caution if close > _MANY else note)(
            "near-surface",
            f"In {percent(close)} of the hours the plume is trapped within "
            f"{_NEAR_SURFACE * depth:.2g} m of the surface. That is within the method's error, so "
            "it may surface then too.",
        )
    if lacking := 1 - found.has_salinity.mean():
        when = f" in {percent(lacking)} of the hours" * bool(lacking < 1)
        yield note(
            "no-salinity",
            f"The profile gives no salinity{when}, so one value is used at all depths. A layer of "
            "river water would trap the plume more often.",
        )
    if overturned := float(np.mean(found.density[:, 0] - found.density[:, -1] > _OVERTURNED)):
        yield (caution if overturned > _MANY else note)(
            "unstable-profile",
            f"In {percent(overturned)} of the hours the profile has denser water on top, which "
            "would sink. The depths may count up from the bed, or fresher water may lie on top "
            "and trap the plume. Check the depths and the salinity.",
        )
    if found.span < _WHOLE_SPAN:
        yield caution(
            "short-profile",
            f"The temperatures span only {found.span:.0%} of the water above the ports. The rest "
            "is taken to be mixed, so the plume may rise less than shown.",
        )
    if found.short_profiles:
        text = f"Profiles left out because they span too few depths: {found.short_profiles:,}."
        yield note("short-profile", text)
    if found.profiles == 1:
        yield caution(
            "short-history",
            "There is only one profile, and it is used for all of these hours. The layers of the "
            "sea change with the tide and the weather, so add later profiles.",
        )
