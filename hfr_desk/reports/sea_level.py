"""The gauges' share of the decomposition's report (Kim 2009, sections 5.3.4 and 5.4.4)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hfr_desk.analysis.constants import GRAVITY
from hfr_desk.analysis.decomposition import pressure
from hfr_desk.analysis.decomposition.bands import LOW, Band
from hfr_desk.analysis.decomposition.split import Decomposition
from hfr_desk.analysis.spectra import coherence
from hfr_desk.analysis.vectors import Complexes
from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import compass_point, course
from hfr_desk.core.record import Record
from hfr_desk.core.report import Chart, Curve, Part, Plot, Report, made_by
from hfr_desk.core.times import DAY, HOUR, stamp
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.tables.sea_level import Gauge, read_gauge
from hfr_desk.reports.cautions import caution, note

_BY_CHANCE = 0.05
"""The usual level of significance."""
_LEAST_DIFFERENCE = 1e-4
"""In metres. Gauges that differ by less than this are one gauge with rounding."""
_NEAREST = 1e3
"""In metres: the least distance that can be typed."""
_SEGMENT_HOURS = 8 * 24, 29 * 24
"""The shortest and the longest; Kim's were 29 days."""


def read_gauges(settings: Settings) -> list[Gauge]:
    """Both or none. They are read before the long work, so that a mistake shows at once."""
    own = settings.decomposition
    if bool(own.gauge_a) != bool(own.gauge_b):
        raise HfrError(
            "A difference in sea level needs two gauges. Give both (--gauge-a and --gauge-b), "
            "or neither."
        )
    paths = filter(None, (own.gauge_a, own.gauge_b))
    return [read_gauge(Path(path), settings.tables, own.gauge_unit) for path in paths]


def compare(
    gauges: Sequence[Gauge],
    record: Record,
    split: Decomposition,
    bands: list[Band],
    settings: Settings,
) -> Report:
    """Regress the low-frequency flow on the gauges' difference, or say why it cannot be done."""
    times, flow = record.times, split.series["low_frequency"]
    difference, cautions = _difference(gauges, times)
    provenance = made_by(gauges=f"A is {gauges[0].name} and B is {gauges[1].name}")
    unit, size = settings.display.current_unit
    if problem := _problem(gauges, times, difference[np.isfinite(flow + difference)]):
        cautions += (caution("gauges-unused", problem),)
        return Report("", [], [], {"sea_level": None}, cautions, provenance)
    difference = pressure.low_pass(times, difference, bands)
    balance = pressure.regress(flow, difference)
    distance = settings.decomposition.gauge_distance or _distance(*gauges)
    clear = balance.chance < _BY_CHANCE
    friction = balance.friction(distance) if distance and clear else None
    earlier = pressure.delayed(difference, balance.lag)
    slopes = pressure.slopes(split.low, earlier)
    explained = np.nan_to_num(np.abs(slopes) ** 2) * np.nanvar(earlier)
    share = float(np.average(explained, weights=split.hours)) / split.pooled["total"]
    values = {
        "significant": clear,
        "chance": balance.chance,
        "correlation": balance.correlation,
        "lag_h": balance.lag,
        "direction_deg": balance.direction,
        "slope_cm_s_per_cm": balance.slope,
        "slope_error_cm_s_per_cm": balance.slope_error,
        "variance_fraction": share,
        "distance_km": distance and distance / 1e3,
        "friction_s_per_m": friction,
    }
    parts = _plots(times, flow, difference, balance, settings.display)
    if len(record.lon) > 1:
        slopes, unit = slopes / (100 * size), f"{unit} for each cm"
        arrows = np.column_stack([slopes.real, slopes.imag])
        title = "Low-frequency flow when gauge A is the higher" + " (may be chance)" * (not clear)
        place = record.lon, record.lat, record.spacing
        parts.append(Chart(title, *place, np.abs(slopes), unit, False, arrows, unit))
    finding = _finding(balance, share, friction, settings.display)
    return Report("", [finding], parts, {"sea_level": values}, cautions, provenance)


def _difference(gauges: Sequence[Gauge], times: Floats) -> tuple[Floats, tuple[Caution, ...]]:
    remarks = tuple(note("input-remark", f"{g.name}: {text}") for g in gauges for text in g.remarks)
    level, air = (
        np.subtract(*(pressure.hourly(each.times, getattr(each, name), times) for each in gauges))
        for name in ("level", "air_pressure")
    )
    if np.isfinite(level + air).sum() > np.isfinite(level).sum() / 2:
        return pressure.adjusted(level, air), remarks
    text = (
        "The gauges' tables do not both give the air pressure, so the levels are used as they "
        "are. A difference of 1 hPa between the gauges passes for 1 cm."
    )
    return level, (*remarks, caution("no-air-pressure", text))


def _problem(gauges: Sequence[Gauge], times: Floats, shared: Floats) -> str:
    if len(shared) < pressure.LEAST_HOURS:
        spans = [(each.name, each.times) for each in gauges] + [("the currents", times)]
        told = "; ".join(f"{name}, {stamp(own[0])} to {stamp(own[-1])}" for name, own in spans)
        return (
            f"The regression on sea level needs {pressure.LEAST_HOURS * HOUR / DAY:.0f} days of "
            "hours with both gauges and the currents, and there are "
            f"{len(shared) * HOUR / DAY:.1f} ({told})."
        )
    if shared.std() < _LEAST_DIFFERENCE:
        return "The two gauges never differ but by a constant. Choose two different gauges."
    return ""


def _distance(one: Gauge, other: Gauge) -> float | None:
    if not (one.place and other.place):
        return None
    metres = float(course(*one.place[::-1], *other.place[::-1])[2])
    return metres if metres >= _NEAREST else None


def _finding(
    balance: pressure.SeaLevelRegression, share: float, friction: float | None, display: Display
) -> str:
    if balance.chance >= _BY_CHANCE:
        return (
            "The low-frequency flow does not clearly follow the sea-level difference: the best "
            f"correlation, {balance.correlation:.2f}, would arise by chance "
            f"{balance.chance:.0%} of the time."
        )
    unit, size = display.current_unit
    slope, error = (each / (100 * size) for each in (balance.slope, balance.slope_error))
    when = f"{abs(balance.lag)} h {'later' if balance.lag >= 0 else 'earlier'}"
    return (
        "For each centimetre that gauge A stands above B, the low-frequency flow runs "
        f"{slope:.3g} ± {error:.2g} {unit} toward the "
        f"{compass_point(balance.direction)}, {when} (correlation {balance.correlation:.2f}; "
        f"{share:.0%} of all the variance). "
    ) + (
        f"The friction coefficient r is {friction:.2g} s/m, or a bottom drag of "
        f"{100 * friction * GRAVITY * 100:.2g} cm/s in 100 m of water."
        if friction
        else "Give the distance between the gauges to get the friction coefficient."
    )


def _plots(
    times: Floats,
    flow: Complexes,
    difference: Floats,
    balance: pressure.SeaLevelRegression,
    display: Display,
) -> list[Part]:
    unit, size = display.current_unit
    height, metres = ("m", 1.0) if display.nautical else ("cm", 0.01)
    series = [
        Curve(f"Flow toward {balance.direction:.0f}°, {unit}", times, balance.along / size),
        Curve(f"Gauge A above B, {height}", times, difference / metres, style="dashed"),
    ]
    lagged = [Curve("", balance.lags.astype(float), balance.correlations)]
    length = int(np.clip(np.isfinite(flow + difference).sum() // 6, *_SEGMENT_HOURS))
    squares, phases = [], []
    for name, component in (("East", flow.real), ("North", flow.imag)):
        found = coherence(difference, component, length)
        slow = found.frequency * DAY <= LOW[1]
        frequency, clear = found.frequency[slow] * DAY, found.squared[slow] > found.chance
        squares.append(Curve(name, frequency, found.squared[slow]))
        phase = np.where(clear, found.phase[slow], np.nan)
        phases.append(Curve(name, frequency, phase, style="dots"))
    squares.append(Curve("95% level", frequency, 0 * frequency + found.chance, style="dashed"))
    across = "Frequency, cycles a day"
    return [
        Plot(
            "Low-frequency flow and sea level", "Time, UTC", f"{unit} or {height}", series, "time"
        ),
        Plot("Flow against sea level, by lag", "Lead of the sea level, h", "Correlation", lagged),
        Plot("Coherence of flow and sea level", across, "Squared coherence", squares),
        Plot("Phase of flow and sea level, where coherent", across, "Sea level leads, °", phases),
    ]
