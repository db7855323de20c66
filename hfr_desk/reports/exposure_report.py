"""A plume's exposure kernels in words, maps and plots (Kim 2009, section 6.5).

CEK is the coastal exposure kernel, SEK the shoreline's, and SSEK the SEK scaled by the time on.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import compass_point, course, wrap
from hfr_desk.core.report import Chart, Curve, Part, Plot, Report, Table, made_by
from hfr_desk.core.times import DAY, HOUR, duration, iso, stamp
from hfr_desk.core.tracks import percent
from hfr_desk.deployment.settings import Settings
from hfr_desk.drift.exposure.near_coast import WIDTH, NearCoast
from hfr_desk.drift.exposure.plume import Plume
from hfr_desk.drift.exposure.selection import chosen
from hfr_desk.reports.cautions import caution, note

_LEVELS = (50, 25, 10, 5, 2.5, 1)
"""Contours of the coastal exposure kernel (CEK), in percent of its peak."""
_FEW = 100
"""With fewer particles than this near the shore, the SEK's shape is mostly chance."""
_MARGIN = 3e3
"""Metres of clean shore that are plotted on each side of the exposed stretch."""
_SEASON = 90 * DAY
_ANY, _SOME, _MANY = 0.01, 0.05, 0.25
"""Judgements: the shares of the particles from which a shortfall is noted, and is a caution."""


@dataclass(frozen=True)
class Hours:
    """Of the chosen dates and months."""

    mapped: int = 0
    """T of Kim (2009, eq. 6.10): those with currents."""
    active: float = 0.0
    """δ: those of them in which the source was on, and the current ran the chosen way."""
    first: float = math.inf
    last: float = -math.inf

    def adding(self, times: Floats, active: float) -> "Hours":
        first, last = times.min(initial=self.first), times.max(initial=self.last)
        return Hours(self.mapped + len(times), self.active + active, float(first), float(last))


def kernel_report(
    plume: Plume, hours: Hours, resolution: float, settings: Settings, remarks: Sequence[str]
) -> Report:
    own, display, tally = settings.exposure, settings.display, plume.tally
    lon, lat, cek = plume.coastal_kernel()
    areas = {level: np.count_nonzero(cek >= level) * own.bin**2 for level in _LEVELS}
    released, share = tally["released"], hours.active / hours.mapped
    every = np.arange(hours.first, hours.last + 1, HOUR)
    lost = int(chosen(every, own.dates, own.months).sum()) - hours.mapped
    values: dict[str, Any] = {
        "source_lat_deg": float(plume.source[1]),
        "source_lon_deg": float(wrap(plume.source[0])),
        "first_hour": iso(hours.first),
        "last_hour": iso(hours.last),
        "mapped_hours": hours.mapped,
        "gap_hours": lost,
        "active_hours": hours.active,
        "active_fraction": share,
        "particles": released,
        "near_coast_fraction": tally["near"] / released,
        "left_coverage_fraction": tally["left"] / released,
        "cut_short_fraction": (released - tally["left"] - tally["expired"]) / released,
        "inferred_current_fraction": plume.inferred / plume.total,
        "cek_area_km2": {f"{level:g}": area / 1e6 for level, area in areas.items()},
        "shoreline": None,
    }
    out, _, metres = course(*plume.source, *np.average([lon, lat], axis=1, weights=cek))
    way = f" and the alongshore current ran {own.direction}" * (own.direction != "any")
    findings = [
        f"The plume's centre lies {display.distance(metres)} to the {compass_point(out)} of the "
        f"source. Exposure is at least 10% of its peak over {display.area(areas[10])}, and at "
        f"least 1% over {display.area(areas[1])}.",
        f"The source was on{way} for {percent(share)} of the {duration(hours.mapped * HOUR)} with "
        f"maps from {stamp(hours.first)} to {stamp(hours.last)}, and released {released:,} "
        "particles.",
    ]
    name, size = display.length_unit
    # Exposure falls by orders of magnitude from the source, so a linear scale shows little else.
    decades = "log₁₀ of CEK in % (2 is the peak, 0 is 1%)"
    parts: list[Part] = [
        Chart("Coastal exposure (CEK), by decades", lon, lat, own.bin, np.log10(cek), decades),
        Chart("Coastal exposure (CEK)", lon, lat, own.bin, cek, "CEK, % of the peak"),
        Table(
            "Area within each contour of the CEK",
            ["CEK, %", f"Area, {name}²"],
            [[level, area / size**2] for level, area in areas.items()],
        ),
    ]
    if plume.coast:
        sek = plume.shoreline_kernel()
        findings.insert(
            0, _shore_finding(plume.coast, sek, share, tally["near"] / released, display)
        )
        values["shoreline"] = _shore_values(plume.coast, sek, share)
        parts[1:1] = _shore_parts(plume.coast, sek, share, display) if sek.any() else []
    notes = {
        "method": (
            "Kim (2009), eq. 6.4–6.10, in hourly maps by open-boundary modal analysis. Particles "
            "move with the surface water, slide along the shore, and neither decay nor feel wind."
        ),
        "random_walk": f"Diffusivity {own.walk**2 * HOUR / 2:.3g} m²/s, seed {settings.drift.seed}",
        "kernels": "Each is relative to its own peak: not a concentration, nor a chance.",
    }
    if remarks:
        notes["source_activity"] = " ".join(remarks)
    cautions = tuple(_cautions(plume, values, resolution, display))
    return Report("Exposure", findings, parts, values, cautions, made_by(**notes))


def _shore_finding(
    coast: NearCoast, sek: Floats, share: float, near: float, display: Display
) -> str:
    if not sek.any():
        return f"No particle came within {display.distance(WIDTH)} of the covered shore."
    peak = np.argmax(sek)
    lon, lat = coast.plane.to_globe(coast.centres[peak])
    where = (
        "on an island " * (not coast.on_main[peak])
        + f"at {display.position(float(lat), float(lon))}"
    )
    return (
        f"{percent(near).capitalize()} of the particles came within {display.distance(WIDTH)} of "
        f"the shore. It is most exposed {where} (SSEK "
        f"{percent(share)}), and {display.distance(np.count_nonzero(sek >= 10) * coast.size)} of "
        "it has at least a tenth of that exposure."
    )


def _shore_values(coast: NearCoast, sek: Floats, share: float) -> dict[str, list[float]]:
    lon, lat = coast.plane.to_globe(coast.centres)
    return {
        "lat_deg": lat.round(5).tolist(),
        "lon_deg": wrap(lon).round(5).tolist(),
        "sek_percent": sek.round(4).tolist(),
        "ssek_percent": (share * sek).round(4).tolist(),
    }


def _shore_parts(coast: NearCoast, sek: Floats, share: float, display: Display) -> list[Part]:
    """The SSEK is the SEK times the share of the time that the source is on (eq. 6.10)."""
    reached = np.argsort(sek)[np.count_nonzero(sek == 0) :]  # So that the peak is drawn on top.
    shown = *coast.middles(reached), max(coast.size, WIDTH / 2)
    order, metres = coast.alongshore()
    exposed = np.append(metres[sek[order] > 0], 0.0)
    near = (metres > exposed.min() - _MARGIN) & (metres < exposed.max() + _MARGIN)
    order, metres = order[near], metres[near]
    breaks = np.flatnonzero(np.diff(metres) > coast.size + WIDTH) + 1
    name, size = display.length_unit
    x = np.insert(metres, breaks, metres[breaks]) / size
    y = np.insert(sek[order], breaks, np.nan)
    return [
        Plot(
            "Shoreline exposure along the main shore",
            f"Along the shore from the source, {name} (positive to the {coast.heading} at first)",
            "Exposure, %",
            [Curve("SEK", x, y), Curve("SSEK", x, share * y, style="dashed")],
        ),
        Chart("Shoreline exposure (SEK)", *shown, sek[reached], "SEK, % of the peak"),
        Chart("Scaled shoreline exposure (SSEK)", *shown, share * sek[reached], "SSEK, %"),
    ]


def _cautions(
    plume: Plume, values: dict[str, Any], resolution: float, display: Display
) -> Iterator[Caution]:
    life = plume.settings.life
    if (longest := max(end - start for start, end in plume.runs)) < life:
        yield caution(
            "particles-cut-short",
            f"The longest unbroken span of maps is {duration(longest)}, so no particle lived its "
            f"{duration(life)}: the plume reaches further than shown.",
        )
    elif (cut := values["cut_short_fraction"]) >= _SOME:
        yield (caution if cut > _MANY else note)(
            "particles-cut-short",
            f"A gap or the record's end cut short {percent(cut)} of the particles, "
            "so exposure far from the source is understated.",
        )
    if lost := values["gap_hours"]:
        yield note("data-gap", f"Gaps in the data took {duration(lost * HOUR)}, with no releases.")
    if (left := values["left_coverage_fraction"]) >= _ANY:
        yield (caution if left > _MANY else note)(
            "leaves-coverage",
            f"{percent(left)} of the particles left radar coverage and were not followed, though "
            "some would come back. Water and shore beyond the coverage are unknown, not clean.",
        )
    if (inferred := values["inferred_current_fraction"]) >= _SOME:
        yield (caution if inferred > _MANY else note)(
            "poor-view",
            f"{percent(inferred)} of the exposure is in water that the radars did not see from "
            "two directions, where the current is inferred.",
        )
    yield from _shore_cautions(plume, resolution, display)
    if (span := values["mapped_hours"] * HOUR) < _SEASON:
        yield note(
            "short-history",
            f"This shows the weather of {duration(span)}. What is usual takes a season or more.",
        )


def _shore_cautions(plume: Plume, resolution: float, display: Display) -> Iterator[Caution]:
    if not plume.coast:
        text = "The coverage nowhere reaches the shore, so the shore's exposure is unknown."
        yield caution("shore-unseen", text)
    elif 0 < (near := plume.tally["near"]) < _FEW:
        text = f"The shore's exposure rests on only {near} particles, though its peak is 100%."
        yield caution("few-particles", text)
    if (pressed := plume.pressed_at_peak()) >= _MANY:
        yield caution(
            "shore-trapping",
            f"{percent(pressed)} of a peak in the shore's exposure is particles that the mapped "
            "current holds against the shore. Real water would flow round or sink there, so that "
            "peak is overstated.",
        )
    if plume.tally["near"]:
        yield note(
            "surf-zone",
            f"The radars resolve about {display.distance(resolution)} and do not see the surf "
            "zone, so do not rely on finer detail along the shore.",
        )
