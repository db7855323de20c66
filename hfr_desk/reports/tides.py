"""The tides' share of the decomposition's report: ellipses, and what the record cannot tell."""

from typing import Literal

import numpy as np

from hfr_desk.analysis.decomposition.bands import inertial_frequency
from hfr_desk.analysis.decomposition.constituents import CONSTITUENTS, span_needed
from hfr_desk.analysis.decomposition.harmonics import Tides
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.record import Record
from hfr_desk.core.report import Chart, Curve, Part, Plot, Report, Table
from hfr_desk.core.times import DAY, HOUR, duration
from hfr_desk.reports.cautions import note

_HEADINGS = {
    "period_h": "Period, h",
    "major_cm_s": "Semi-major, {unit}",
    "minor_cm_s": "Semi-minor (clockwise if negative), {unit}",
    "error_cm_s": "Standard error, {unit}",
    "direction_deg": "Direction, degrees true",
    "phase_deg": "Greenwich phase, degrees",
    "above_noise_percent": "Points above the noise, %",
}
_CLEAR = 0.2
"""A constituent is clear if it stands above the noise at this share of the points: four times the
share that its 95% test passes by chance."""
_PHASE_MAPS = "M2", "K1"


def describe(record: Record, fit: Tides, point: bool, display: Display) -> Report:
    """The ellipses of the fitted tides, at a point or as maps."""
    unit, size = display.current_unit
    digits = 1 + 2 * display.nautical

    def shown(ellipse: dict[str, float], key: str) -> float:
        return ellipse[key] / (100 * size if key.endswith("_cm_s") else 1)

    ellipses = {each.name: _ellipse(fit, row, point) for row, each in enumerate(fit.constituents)}
    left_out = [each for each in CONSTITUENTS if each not in fit.constituents]
    span = len(record.times) * HOUR
    clear = [row for row, own in enumerate(fit.significant) if own.mean() >= _CLEAR]
    parts: list[Part] = []
    findings = ["No tide stands clearly above the noise."]
    if ellipses:
        keys = [key for key in _HEADINGS if key in next(iter(ellipses.values()))]
        rows: list[list[str | float]] = [
            [
                name,
                *(
                    round(shown(own, key), digits + 1 if key.endswith("_cm_s") else 2)
                    for key in keys
                ),
            ]
            for name, own in ellipses.items()
        ]
        title = "Tidal ellipses" + ", median of the points" * (not point)
        headings = ["Tide", *(_HEADINGS[key].format(unit=unit) for key in keys)]
        parts.append(Table(title, headings, rows))
        parts += [_outlines(fit, display)] if point else _maps(record, fit, clear, display)
    if clear:
        names = [fit.constituents[row].name for row in clear]
        name = max(names, key=lambda name: ellipses[name]["major_cm_s"])
        major, error = (shown(ellipses[name], key) for key in ("major_cm_s", "error_cm_s"))
        findings = [
            f"The largest clear tide is {name}, {'with' if point else 'typically with'} a "
            f"semi-major axis of {major:.{digits}f} ± {error:.{digits}f} {unit}."
        ]
    if left_out:
        needs = ", ".join(
            f"{each.name} ({duration(span_needed(each)) if span_needed(each) > span else 'gaps'})"
            for each in left_out
        )
        findings.append(
            f"Fitted: {', '.join(ellipses) or 'none'}. Not resolved, with the record that each "
            f"needs: {needs}."
        )
    values = {
        "constituents": ellipses,
        "unresolved_needs_days": {each.name: span_needed(each) / DAY for each in left_out},
    }
    return Report("", findings, parts, values, _mixed_up(fit, span, float(record.lat.mean())))


def _ellipse(fit: Tides, row: int, point: bool) -> dict[str, float]:
    values = {
        "period_h": 1 / fit.constituents[row].frequency / HOUR,
        "major_cm_s": 100 * float(np.median(fit.major[row])),
        "minor_cm_s": 100 * float(np.median(fit.minor[row])),
        "error_cm_s": 100 * float(np.median(fit.error[row])),
        "above_noise_percent": 100 * float(fit.significant[row].mean()),
    }
    if point:
        values |= {"direction_deg": fit.direction[row, 0], "phase_deg": fit.phase[row, 0]}
    return values


def _mixed_up(fit: Tides, span: float, lat: float) -> tuple[Caution, ...]:
    """What else a constituent holds, because the record is too short to tell the two apart."""
    rivals = {
        "the daily sea breeze": 1 / DAY,
        "inertial oscillations": inertial_frequency(lat) / DAY,
        **{each.name: each.frequency for each in CONSTITUENTS[:4] if each not in fit.constituents},
    }
    mixed = []
    for each in fit.constituents:
        if near := [name for name, own in rivals.items() if abs(own - each.frequency) * span < 1]:
            mixed.append(f"{each.name} from {' or '.join(near)}")
    text = f"This record cannot tell {', nor '.join(mixed)}; the ellipses hold both."
    return (note("tides-unresolved", text),) * any(mixed)


def _outlines(fit: Tides, display: Display) -> Plot:
    unit, size = display.current_unit
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 73))
    curves = []
    for row, each in enumerate(fit.constituents):
        path = (fit.anticlockwise[row, 0] * turn + fit.clockwise[row, 0] / turn) / size
        sense = "clockwise" if fit.minor[row, 0] < 0 else "anticlockwise"
        style: Literal["line", "dashed"] = "line" if fit.significant[row, 0] else "dashed"
        curves.append(Curve(f"{each.name}, {sense}", path.real, path.imag, style=style))
    labels = f"East, {unit}", f"North, {unit}"
    return Plot("Tidal ellipses, dashed if lost in the noise", *labels, curves, equal_axes=True)


def _maps(record: Record, fit: Tides, clear_rows: list[int], display: Display) -> list[Part]:
    unit, size = display.current_unit
    place, charts = (record.lon, record.lat, record.spacing), list[Part]()
    for row, each in enumerate(fit.constituents):
        name, clear = each.name, np.where(fit.significant[row], 1, np.nan)
        shapes = np.column_stack([fit.major[row] / size, fit.minor[row] / size, fit.direction[row]])
        charts.append(
            Chart(
                f"{name} ellipses, coloured where they stand above the noise",
                *place,
                shapes[:, 0] * clear,
                f"Semi-major axis, {unit}",
                ellipses=shapes,
                ellipse_label=f"{name} in {unit}, dashed if clockwise",
            )
        )
        if name in _PHASE_MAPS and row in clear_rows:
            title = f"{name} phase, of the peak flow toward the ellipse's eastern end"
            charts.append(Chart(title, *place, fit.phase[row] * clear, "Greenwich phase, degrees"))
    return charts
