"""The currents taken apart by cause (Kim 2009, chapter 5)."""

from dataclasses import replace

import numpy as np

from hfr_desk.analysis.decomposition.bands import Band, bands_at, inertial_frequency
from hfr_desk.analysis.decomposition.harmonics import fit_tides, resolved
from hfr_desk.analysis.decomposition.split import Decomposition, decompose
from hfr_desk.analysis.record import nearest_point
from hfr_desk.analysis.spectra import segment_hours
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.analysis.wind_response.time_domain import wind_driven
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.progress import Progress
from hfr_desk.core.record import Record
from hfr_desk.core.report import Chart, Curve, Part, Plot, Report, Table, joined, made_by
from hfr_desk.core.times import DAY, HOUR, duration, stamp
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports import sea_level, tides
from hfr_desk.reports.cautions import caution

LEAST_HOURS = 26
"""K1, the slowest of the tides, takes this long to gain a cycle on M2."""
_CLEAR_BANDS = 80
"""Hours that resolve the 0.3 cycles a day between the low and the diurnal band."""
_CLEAR_WIND = 30 * 24
"""Hours. In tests/benchmarks/decomposition.py the wind's share is near the truth from here on."""
_LONGEST_STEP = 3
"""Hours between maps: four to a cycle of M2."""
_LEAST_SHARE = 0.5
"""A judgement: points with under this share of the best one's hours sample other weather."""
_MOST_OVERLAP = 0.15
"""A judgement: with more of the variance in products of parts, their shares mislead."""
_NAMES = {
    "total": "Measured",
    "tides": "Tidal",
    "wind": "Wind-driven",
    "mean": "Mean",
    "low_frequency": "Low-frequency",
    "diurnal": "Diurnal",
    "semidiurnal": "Semidiurnal",
    "residual": "Residual",
}


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    """Split the currents at a point, or at every well-measured one, into their parts."""
    gauges = sea_level.read_gauges(snapshot.settings)
    record = _well_measured(hourly_record(snapshot, progress), place, snapshot.settings.display)
    known = np.isfinite(record.velocity[..., 0])
    constituents = resolved(record.times[known[:, known.sum(axis=0).argmax()]])
    fit = fit_tides(record.times, record.velocity, constituents, progress)
    sound = np.isfinite(fit.error.sum(axis=0))
    record, fit = _at(record, sound), fit.of(sound)
    tidal = fit.at(record.times)
    wind, on_wind = _wind_part(snapshot, record, tidal, progress)
    bands = bands_at(float(record.lat.mean()))
    split = decompose(record.velocity, tidal, wind, bands, progress)
    display, point = snapshot.settings.display, place is not None
    where = display.position(record.lat[0], record.lon[0]) if place else "the whole area"
    sections = [
        _overview(record, split, bands, point, display),
        tides.describe(record, fit, point, display),
        on_wind,
        _figures(record, split, point, display),
    ]
    if gauges:
        sections.append(sea_level.compare(gauges, record, split, bands, snapshot.settings))
    return joined(f"Decomposition of the currents: {where}", sections)


def _well_measured(record: Record, place: tuple[float, float] | None, display: Display) -> Record:
    known = np.isfinite(record.velocity[..., 0])
    hours = known.sum(axis=0)
    if hours.max() < LEAST_HOURS:
        raise HfrError(
            f"Decomposition needs {LEAST_HOURS} hours of total currents at one place, and there "
            f"are {hours.max()}. Wait for more data; 15 days separate the main tides."
        )
    if (step := np.median(np.diff(np.flatnonzero(known[:, hours.argmax()])))) > _LONGEST_STEP:
        raise HfrError(
            f"Decomposition needs currents at least every {_LONGEST_STEP} hours, and these come "
            f"every {step:.0f}, too seldom to follow the tide. Open the hourly files."
        )
    if not np.nanstd(record.velocity[:, hours.argmax()], axis=0).max() > 1e-6:
        raise HfrError("The currents never change, so there is nothing to take apart.")
    usable = hours >= max(_LEAST_SHARE * hours.max(), LEAST_HOURS)
    if place:
        usable = np.arange(len(hours)) == nearest_point(record, place, usable, display)
    return _at(record, usable)


def _at(record: Record, points: Bools) -> Record:
    if points.all():
        return record
    velocity = record.velocity[:, points]
    return replace(record, lon=record.lon[points], lat=record.lat[points], velocity=velocity)


def _wind_part(
    snapshot: Snapshot, record: Record, tidal: Floats, progress: Progress
) -> tuple[Floats | None, Report]:
    """Whatever is wrong with the wind, the other parts still stand."""

    def without(why: str) -> tuple[None, Report]:
        text = f"{why} The wind's effect is left in the mean and the bands."
        return None, Report("", [], [], {"wind_hours": 0}, (caution("no-wind", text),))

    if (wind := snapshot.wind) is None:
        return without(snapshot.wind_problem or "No wind record is loaded.")
    if wind.constant:
        return without("A constant wind cannot be told from the mean flow; load a wind record.")
    stress = wind_stress(wind.series(record.times, record.lon.mean(), record.lat.mean()))
    try:
        driven = wind_driven(record.velocity - tidal, stress, progress)
    except HfrError as error:
        return without(str(error))
    # Zero at hours without wind would put steps of the mean response into the bands.
    found = np.isfinite(driven)
    usual = np.nansum(driven, axis=0) / np.maximum(found.sum(axis=0), 1)
    np.copyto(driven, usual, where=~found)
    measured = np.isfinite(record.velocity[..., 0])
    share = (found[..., 0] & measured).sum() / measured.sum()
    partial = (
        f"The wind is known for {share:.0%} of the measurements. In the rest its effect is left "
        "in the bands, so its share is understated."
    )
    provenance = made_by(
        wind=wind.source,
        wind_method="Each point's anisotropic response to lagged stress (eq. 5.5 and 5.7)",
    )
    hours = int((found[..., 0] & measured).any(axis=1).sum())
    short = (
        f"In {duration(hours * HOUR)} of wind and currents, slow flow can follow the wind by "
        f"chance, and the wind's share may be far too large. It needs {_CLEAR_WIND // 24} days."
    )
    cautions = [caution("wind-expired", partial)] * bool(share < 0.9)
    cautions += [caution("short-history", short)] * (hours < _CLEAR_WIND)
    return driven, Report("", [], [], {"wind_hours": hours}, tuple(cautions), provenance)


def _overview(
    record: Record, split: Decomposition, bands: list[Band], point: bool, display: Display
) -> Report:
    fractions, hours = split.fractions, int(split.hours.max())
    unit, size = display.current_unit
    rms = {name: each**0.5 for name, each in split.pooled.items()}
    ranked = sorted(fractions, key=lambda name: -fractions[name])
    shares = ", ".join(f"{_NAMES[name].lower()} {fractions[name]:.0%}" for name in ranked)
    span = duration(len(record.times) * HOUR)
    where = "at this point" if point else f"at {len(record.lon):,} points"
    limits = dict(zip(("low_frequency", "diurnal", "semidiurnal"), bands, strict=True))
    spans = {name: f"{low:.2g} to {high:.3g}" for name, (low, high) in limits.items()}
    rows = [
        (_NAMES[name], round(100 * share, 1), float(f"{rms[name] / size:.3g}"), spans.get(name, ""))
        for name, share in fractions.items()
    ]
    cautions = []
    if hours < _CLEAR_BANDS:
        text = (
            f"With {hours} hours the tides and the bands blur into each other, so the shares are "
            f"rough. The bands need {_CLEAR_BANDS} hours."
        )
        cautions.append(caution("short-history", text))
    if abs(split.overlap) > _MOST_OVERLAP:
        text = (
            f"The parts are not independent here: their squares add up to {1 - split.overlap:.0%} "
            "of what was measured. The shares are of that sum."
        )
        cautions.append(caution("parts-overlap", text))
    values = {
        "variance_fraction": fractions,
        "overlap_fraction": split.overlap,
        "rms_cm_s": {name: 100 * each for name, each in rms.items()},
        "bands_cpd": limits,
        "inertial_cpd": inertial_frequency(float(record.lat.mean())),
        "hours": hours,
        "points": len(record.lon),
    }
    if point:
        values |= {"lat_deg": record.lat[0], "lon_deg": wrap(record.lon[0])}
    notes = {
        "method": "Kim (2009), chapter 5: tides by least squares, then the wind-driven part, the "
        "mean, and three bands by weighted least squares. Gaps are left out, not filled",
        "totals": record.method,
        "record": f"{stamp(record.times[0])} to {stamp(record.times[-1])}, {where}, each with at "
        f"least {split.hours.min()} hours",
        "spectra": f"Hann windows of {segment_hours(len(record.times))} hours, averaged",
    }
    headings = "Part", "Share of variance, %", f"RMS speed, {unit}", "Band, cycles a day"
    return Report(
        "",
        [f"Over {span} {where}, the current's RMS speed is {display.current(rms['total'])}. "
         f"Shares of the variance: {shares}."],
        [Table("Variance fractions", headings, rows)],
        values, tuple(cautions), made_by(**notes),
    )  # fmt: skip


def _figures(record: Record, split: Decomposition, point: bool, display: Display) -> Report:
    unit, size = display.current_unit
    varying = [name for name in split.series if name != "mean"]
    parts: list[Part] = [_spectrum(split, "total", "the measured currents", display)]
    if "wind" in split.spectra:
        parts.append(_spectrum(split, "wind", "the wind-driven currents", display))
    removed = "tides and wind" if "wind" in split.spectra else "tides"
    parts.append(_spectrum(split, "rest", f"the currents without {removed}", display))
    for name in split.series if point else varying:
        series = split.series[name] / size
        curves = [
            Curve("East", record.times, series.real),
            Curve("North", record.times, series.imag),
        ]
        title = f"{_NAMES[name]} current" + ", mean of the area" * (not point)
        parts.append(Plot(title, "Time, UTC", f"Current, {unit}", curves, "time"))
    if not point:
        place = record.lon, record.lat, record.spacing
        mean = np.column_stack([split.mean.real, split.mean.imag]) / size
        title = "Mean current" + " without the wind's part" * ("wind" in split.series)
        parts.append(
            Chart(title, *place, np.hypot(*mean.T), f"Speed, {unit}", False, mean, f"Mean, {unit}")
        )
        for name in varying:
            rms = np.sqrt(split.mean_square[name]) / size
            parts.append(Chart(f"{_NAMES[name]} current", *place, rms, f"RMS speed, {unit}"))
    return Report("", [], parts, {})


def _spectrum(split: Decomposition, name: str, subject: str, display: Display) -> Plot:
    unit, size = display.current_unit
    frequency, density = split.frequency * DAY, split.spectra[name] / size**2 / DAY
    count = np.count_nonzero(frequency > 0)
    curves = [
        Curve("Clockwise", frequency[-count:], density[frequency < 0][::-1][:count]),
        Curve("Anticlockwise", frequency[-count:], density[-count:], style="dashed"),
    ]
    labels = "Frequency, cycles a day", f"Density, ({unit})² per cycle a day"
    return Plot(f"Rotary spectrum of {subject}", *labels, curves, "log", "log")
