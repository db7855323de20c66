"""The tables, plots and maps of the covariance report."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import Display
from hfr_desk.core.field import largest_variance
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Chart, Curve, Part, Plot, Table
from hfr_desk.core.times import stamp
from hfr_desk.mapping.covariance.scales import ByLag, Exponential, Fitted
from hfr_desk.mapping.covariance.study import LEVELS, Study, Totals, one_in_each
from hfr_desk.mapping.covariance.withheld import Score

METHODS = {
    "smoothed": "smoothed covariance",
    "sample": "sample covariance",
    "oma": "OMA",
    "linear": "linear interpolation",
}
_COMPONENTS = ("eastward current", "northward current")
_LOCAL_ELLIPSES = 40
"""About as many as one map can show without overlap."""
_ROUNDING = 1e-9
"""Eigenvalues under this share of the largest are zero, but for rounding."""


def scales_table(shapes: Sequence[Exponential], found: Study, display: Display) -> Table:
    (length, metres), (speed, size) = display.length_unit, display.current_unit
    deviations = np.median(found.sample.deviations, axis=0) / size
    headings = [
        "Current",
        *(f"{name}, {length}" for name in ("East–west", "North–south", "Longest", "Shortest")),
        "Axis, °",
        f"σ, {speed}",
    ]
    rows: list[list[str | float]] = [
        [
            name.split()[0].capitalize(),
            *(round(each / metres, 1) for each in (*shape.along_axes, shape.major, shape.minor)),
            round(shape.direction),
            round(deviation, 2),
        ]
        for name, shape, deviation in zip(_COMPONENTS, shapes, deviations, strict=True)
    ]
    return Table("Length scales", headings, rows)


def filled_maps(
    found: Study, hour: int, scores: Mapping[str, Score], display: Display
) -> Iterator[Chart]:
    totals, (unit, size) = found.totals, display.current_unit
    when = stamp(totals.record.times[hour])

    def currents(title: str, velocity: Floats, **more: Any) -> Chart:
        label = f"Current, {unit}"
        return _chart(totals, f"{title}, {when}", arrows=velocity / size, arrow_label=label, **more)

    measured = totals.record.velocity[hour]
    speed = np.linalg.norm(measured, axis=1) / size
    yield currents("As measured", measured, values=speed, value_label=f"Speed, {unit}")
    for method in ("smoothed", "sample"):
        estimate = found.filled(method, hour)
        ellipses = error_ellipses(estimate.covariance * (scores[method].widening / size) ** 2)
        yield currents(
            f"Filled by the {METHODS[method]}",
            estimate.velocity,
            values=ellipses[:, 0],
            value_label=f"Standard error, {unit}",
            ellipses=ellipses,
            ellipse_label=f"Standard error, {unit}",
        )


def error_ellipses(covariance: Floats) -> Floats:
    """From (point, 3) as `CurrentField` holds it to (point, 3) as `Chart` does."""
    east, north, cross = covariance.T
    major = largest_variance(covariance)
    direction = np.degrees(np.arctan2(2 * cross, north - east)) / 2 % 180
    return np.column_stack([*np.sqrt(np.maximum([major, east + north - major], 0)), direction])


def scores_table(scores: Mapping[str, Score], display: Display) -> Table:
    unit, size = display.current_unit
    rows: list[list[str | float]] = [
        [
            METHODS[name][0].upper() + METHODS[name][1:],
            round(score.error / size, 2),
            round(score.stated / size, 2),
            round(score.widening, 2),
        ]
        for name, score in scores.items()
    ]
    headings = ["Method", f"RMS error, {unit}", f"Formal error, {unit}", "Ellipses widened by"]
    return Table("Errors in withheld patches", headings, rows)


def local_scales(
    totals: Totals, measured: Sequence[ByLag], display: Display, progress: Progress
) -> Iterator[Chart]:
    unit, size = display.length_unit
    side = totals.record.spacing * max(round(np.sqrt(len(totals.points) / _LOCAL_ELLIPSES)), 2)
    chosen = one_in_each(totals.points, side)
    # A few short lags cannot tell apart scales far beyond the area, and one would dwarf the rest.
    longest = 3 * np.ptp(totals.points, axis=0).max()
    for name, correlations in zip(_COMPONENTS, measured, strict=True):
        ellipses = np.full((len(chosen), 3), np.nan)
        for row, point in enumerate(chosen.tolist()):
            progress("Fitting the local length scales", row / len(chosen))
            fit = correlations.local(totals.points[point])
            if fit and fit.shape.major < longest:
                shape = fit.shape
                ellipses[row] = shape.major / size, shape.minor / size, shape.direction
        yield Chart(
            f"Local length scales of the {name}",
            totals.record.lon[chosen],
            totals.record.lat[chosen],
            side,
            ellipses=ellipses,
            ellipse_label=f"Length scale, {unit}",
        )


def correlation_plots(
    measured: Sequence[ByLag], fits: Sequence[Fitted], display: Display
) -> Iterator[Plot]:
    """The overall ellipses, and the sections that they were fitted to (the paper's figure 8)."""
    unit, size = display.length_unit
    outlines = [
        Curve(name.capitalize(), *fit.shape.outline().T / size)
        for name, fit in zip(_COMPONENTS, fits, strict=True)
    ]
    labels = f"East, {unit}", f"North, {unit}"
    yield Plot("Overall length scales", *labels, outlines, equal_axes=True)
    for name, correlations, fit in zip(_COMPONENTS, measured, fits, strict=True):
        composite, curves = correlations.composite(), []
        for axis, way in enumerate(("East–west", "North–south")):
            lags = composite.lags
            on = (np.abs(lags[:, 1 - axis]) < correlations.spacing / 2) & (lags[:, axis] > 0)
            apart = lags[on, axis] / size
            curves.append(Curve(f"{way}, measured", apart, composite.correlation[on], style="dots"))
            curves.append(Curve(f"{way}, fitted", apart, fit(lags[on])))
        yield Plot(f"Mean correlation of the {name}", f"Distance, {unit}", "Correlation", curves)


def correlation_charts(found: Study, point: int, display: Display) -> list[Chart]:
    where = display.position(found.totals.record.lat[point], found.totals.record.lon[point])
    return [
        _chart(
            found.totals,
            f"Correlation of the {name} with {where}",
            values=np.clip(each.values[point], -1, 1),
            value_label="Correlation",
            signed=True,
        )
        for name, each in zip(_COMPONENTS, found.correlations, strict=True)
    ]


def spectra(found: Study, progress: Progress) -> dict[float, Floats]:
    """The sample covariance's eigenvalues at each level of coverage (the paper's figure 10)."""
    totals, known = found.totals, {int(found.totals.core.sum()): found.eigenvalues}
    levels, result = sorted({*LEVELS[1:], round(totals.level, 10)}), {}
    for number, level in enumerate(levels):
        progress("Finding the eigenvalues", number / len(levels))
        chosen = totals.coverage >= level
        if count := int(chosen.sum()):
            if count not in known:
                known[count] = found.sample.among(chosen).eigenvalues()
            result[level] = known[count]
    return result


def spectrum_parts(by_level: Mapping[float, Floats]) -> list[Part]:
    curves: list[Curve] = []
    rows: list[list[str | float]] = []
    for level, own in by_level.items():
        values = 1e4 * own
        positive = values[values > _ROUNDING * values[0]]
        negative = -values[values < -_ROUNDING * values[0]][::-1]
        curves.append(Curve(f"{level:.0%}", 1.0 + np.arange(len(positive)), positive))
        if len(negative):
            rank = 1.0 + np.arange(len(negative))
            curves.append(Curve(f"{level:.0%}, negative", rank, negative, style="dashed"))
        least = -round(float(negative[0]), 2) if len(negative) else 0.0
        rows.append(
            [round(100 * level), len(own) // 2, len(negative), least, round(values.mean(), 1)]
        )
    headings = [
        "Least coverage, %",
        "Points",
        "Negative eigenvalues",
        "Most negative, cm²/s²",
        "Mean variance, cm²/s²",
    ]
    return [
        Plot("Eigenvalues by coverage", "Rank", "Size, cm²/s²", curves, "log", "log"),
        Table("Negative eigenvalues by coverage", headings, rows),
    ]


def coverage_charts(totals: Totals) -> list[Chart]:
    wild = 100 * totals.outliers / (totals.outliers + totals.measured.sum(axis=0))
    return [
        _chart(totals, "Coverage", values=100 * totals.coverage, value_label="Hours measured, %"),
        _chart(totals, "Outliers", values=wild, value_label="Vectors removed, %"),
    ]


def _chart(totals: Totals, title: str, **contents: Any) -> Chart:
    record = totals.record
    return Chart(title, record.lon, record.lat, record.spacing, **contents)
