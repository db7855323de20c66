"""Testing a plume against shore samples, by ROC analysis (Kim 2009, 6.5.4 and 6.6.3)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import Display
from hfr_desk.core.report import Curve, Part, Plot, Report, Table
from hfr_desk.core.times import DAY, HOUR, stamp
from hfr_desk.drift.exposure.near_coast import WIDTH, NearCoast
from hfr_desk.drift.exposure.plume import Plume
from hfr_desk.drift.exposure.roc import Roc, roc
from hfr_desk.drift.exposure.selection import Spell, chosen, seconds_within
from hfr_desk.formats.tables.shore_samples import Samples
from hfr_desk.reports.cautions import caution, note

_FEW = 10
"""With fewer samples of one kind, the standard error of the ROC's area is about 0.1 or more."""
_FAR = "not at the covered shore"
_UNCHOSEN = "outside the chosen dates"
_UNMAPPED = "at a time without maps"
_EARLY = "within a particle's life of the first map or of a gap"


class SampleTest:
    """A sample's diagnosis is the mean number of particles in the kilometre of near-coast cell
    around it, over the hour around its time, or over its day if it has only a date."""

    def __init__(self, samples: Samples, coast: NearCoast, display: Display) -> None:
        self._samples, self._display = samples, display
        points = coast.plane.to_plane(samples.lon, samples.lat)
        placed = np.isfinite(points).all(axis=1)  # The far side of the world has no place.
        self._bins = np.full(len(points), -1)
        self._bins[placed] = coast.bins_of(points[placed])
        self._distinct = np.unique(self._bins[self._bins >= 0])
        self.stations = [coast.around(each, WIDTH / 2) for each in self._distinct]

    def added_to(self, report: Report, plume: Plume, spells: Sequence[Spell]) -> Report:
        samples = self._samples
        counts, reasons = self._diagnoses(plume, spells)
        used = np.isfinite(counts)
        bad, good = (int(np.sum(used & (samples.contaminated == kind))) for kind in (True, False))
        values: dict[str, Any] = {"contaminated": bad, "clean": good, "left_out": int(sum(~used))}
        cautions = [
            note("samples-left-out", f"Samples left out as {reason}: {count} of {len(used)}.")
            for reason, count in Counter(filter(None, reasons)).items()
        ]
        cautions += [note("input-remark", f"Samples: {remark}") for remark in samples.remarks]
        parts: list[Part] = [self._table(counts, reasons)]
        if bad and good:
            curve = roc(counts[used], samples.contaminated[used])
            finding = _finding(curve, bad, good)
            parts[:0] = _parts(curve, samples.times[used], counts[used], samples.contaminated[used])
            values |= _values(curve)
            if min(bad, good) < _FEW:
                text = f"With under {_FEW} samples of one kind, the ROC says little."
                cautions.append(caution("few-samples", text))
        else:
            finding = (
                f"There is no ROC: it needs both kinds of sample, and {bad} contaminated and "
                f"{good} clean could be used."
            )
            values |= {"area": None}
        rule = f"A sample is contaminated if {samples.rule}."
        span = "day" if samples.whole_days else "hour"
        diagnosis = (
            f"It is compared with the mean count in 1 km of near-coast cell over its {span}."
        )
        return replace(
            report,
            findings=[*report.findings, finding],
            parts=[*report.parts, *parts],
            values={**report.values, "roc": values},
            cautions=(*cautions, *report.cautions),
            provenance=report.provenance.described(samples=f"{rule} {diagnosis}"),
        )

    def _diagnoses(self, plume: Plume, spells: Sequence[Spell]) -> tuple[Floats, list[str]]:
        """Each sample's count, or NaN and why. Missing currents must not pass for clean water."""
        samples, settings = self._samples, plume.settings
        steps = np.array([time for time, _ in plume.history])
        half = (DAY if samples.whole_days else HOUR) / 2
        slack = half * samples.whole_days
        dated = chosen(samples.times, settings.dates, settings.months)
        counts, reasons = np.full(len(dated), np.nan), []
        for number, (time, bin_) in enumerate(zip(samples.times, self._bins, strict=True)):
            starts = [start for start, end in plume.runs if start + slack <= time <= end - slack]
            if bin_ < 0 or not dated[number] or not starts:
                reasons.append(_FAR if bin_ < 0 else _UNMAPPED if dated[number] else _UNCHOSEN)
            elif seconds_within(spells, time - slack - settings.life, np.array(starts[0])) > 0:
                reasons.append(_EARLY)
            else:
                reasons.append("")
                first, last = np.searchsorted(steps, [time - half, time + half])
                station = int(np.searchsorted(self._distinct, bin_))
                counts[number] = np.mean([row[station] for _, row in plume.history[first:last]])
        return counts, reasons

    def _table(self, counts: Floats, reasons: Sequence[str]) -> Table:
        samples, position = self._samples, self._display.position
        columns = samples.names, samples.times, samples.lat, samples.lon, samples.contaminated
        rows = [
            [name, stamp(time), position(lat, lon), "contaminated" if bad else "clean", n, why]
            for name, time, lat, lon, bad, n, why in zip(*columns, counts, reasons, strict=True)
        ]
        headings = ["Station", "Time", "Position", "Result", "Particles", "Left out as"]
        return Table("Shore samples", headings, rows)


def _finding(curve: Roc, bad: int, good: int) -> str:
    words = (
        f"Against {bad} contaminated and {good} clean samples, the area under the ROC curve is "
        f"{curve.area:.2f} ± {curve.error:.2f} (0.5 is chance and 1 is perfect)."
    )
    if (best := curve.best) is None:
        return f"{words} No threshold does better than chance."
    words += (
        f" The best threshold on these samples, {curve.thresholds[best]:.3g} particles or more, "
        f"catches {curve.true_positive[best]:.0%} of the contaminated and wrongly flags "
        f"{curve.false_positive[best]:.0%} of the clean."
    )
    return words + " That could be chance." * (curve.area - 2 * curve.error <= 0.5)


def _values(curve: Roc) -> dict[str, Any]:
    best = curve.best
    return {
        "area": curve.area,
        "area_error": curve.error,
        "best_threshold_particles": None if best is None else float(curve.thresholds[best]),
        "sensitivity": None if best is None else float(curve.true_positive[best]),
        "specificity": None if best is None else float(1 - curve.false_positive[best]),
        "thresholds_particles": [None, *curve.thresholds[1:].tolist()],
        "true_positive_fraction": curve.true_positive.tolist(),
        "false_positive_fraction": curve.false_positive.tolist(),
    }


def _parts(curve: Roc, times: Floats, counts: Floats, contaminated: Bools) -> list[Part]:
    x, y, diagonal = curve.false_positive, curve.true_positive, np.array([0.0, 1.0])
    curves = [Curve("The plume", x, y), Curve("Chance", diagonal, diagonal, style="dashed")]
    if (best := curve.best) is not None:
        curves.append(Curve("Best threshold", x[[best]], y[[best]], style="dots"))
    kinds = ("Clean", ~contaminated), ("Contaminated", contaminated)
    dots = [Curve(label, times[own], counts[own], style="dots") for label, own in kinds]
    labels = "Share of clean samples flagged", "Share of contaminated samples caught"
    return [
        Plot("ROC curve", *labels, curves, equal_axes=True),
        Plot("Particles at the samples", "Time, UTC", "Particles", dots, x_scale="time"),
    ]
