"""Measured length scales and noise, and maps with their gaps filled (Kim and others 2007)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hfr_desk.analysis.record import gather_radials, nearest_point
from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import options_of
from hfr_desk.core.progress import Progress
from hfr_desk.core.provenance import Provenance
from hfr_desk.core.radials import pool
from hfr_desk.core.report import Report, made_by
from hfr_desk.core.times import DAY, HOUR, iso, parse_time, stamp
from hfr_desk.deployment.maps import gridding_of, map_area
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.covariance import withheld
from hfr_desk.mapping.covariance.from_radials import radial_correlations
from hfr_desk.mapping.covariance.scales import ByLag, Exponential, Fitted
from hfr_desk.mapping.covariance.study import LEVELS, Study, Totals, screen_totals, study
from hfr_desk.mapping.settings import MapSettings
from hfr_desk.mapping.weights import LEAST_NOISE, error_variance
from hfr_desk.quality.overlap import shared_noise
from hfr_desk.reports import covariance_parts as parts
from hfr_desk.reports.cautions import caution, note, unreliable

_LONG_ENOUGH = 30 * DAY
"""A judgement: a month holds several spells of weather, and a spring and a neap tide."""
_NOISE_FILES = 300
"""The newest files that the noise is measured on: some days of two or three sites."""
_OPTIONS = {about.flag: about for _, about, _ in options_of(MapSettings)}


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    """Measure the length scales, fill one hour's gaps and test the filling on withheld patches."""
    settings, display = snapshot.settings.covariance, snapshot.settings.display
    totals = screen_totals(hourly_record(snapshot, progress), settings.coverage, progress)
    record, hour = totals.record, _hour(totals, settings.time)
    point = nearest_point(record, place, None, display) if place else None
    scores = _scores(snapshot, totals, hour, progress)
    found = study(totals, settings.regularisation, progress)
    correlations, fits = _measured_scales(snapshot, found, progress)
    shapes, spectra = [fit.shape for fit in fits], parts.spectra(found, progress)
    noise, noise_in_words = _noise(snapshot, found, progress)
    adoptable = _for_oi(snapshot, shapes, noise)
    findings = [
        _scales_in_words("Over the whole area", shapes, snapshot),
        *_filling_in_words(found, hour, scores, snapshot),
        noise_in_words,
    ]
    values = {
        **_scales_as_values(shapes),
        "noise_cm_s": None if noise is None else 100 * noise,
        "standard_deviation_cm_s": dict(
            zip("uv", (100 * np.median(found.sample.deviations, axis=0)).tolist(), strict=True)
        ),
        "hours": int(totals.measured.any(axis=1).sum()),
        "points": len(record.lon),
        "outliers": int(totals.outliers.sum()),
        "least_coverage_percent": 100 * totals.level,
        "regularisation_cm2_s2": {n: 1e4 * f.regularisation for n, f in found.fillers.items()},
        "spectra": [
            {"coverage_percent": 100 * level, "points": len(own) // 2,
             "least_eigenvalue_cm2_s2": 1e4 * float(own[-1])}
            for level, own in spectra.items()
        ],
        "filled_time": iso(record.times[hour]),
        "withheld_error_cm_s": {name: 100 * score.error for name, score in scores.items()},
    }  # fmt: skip
    shown = [
        parts.scales_table(shapes, found, display),
        *parts.filled_maps(found, hour, scores, display),
        parts.scores_table(scores, display),
        *parts.local_scales(totals, correlations, display, progress),
        *parts.correlation_plots(correlations, fits, display),
        *parts.spectrum_parts(spectra),
        *parts.coverage_charts(totals),
    ]
    if point is not None:
        shown[1:1] = parts.correlation_charts(found, point, display)
        if local := _local(correlations, totals.points[point]):
            where = display.position(record.lat[point], record.lon[point])
            findings.insert(0, _scales_in_words(f"Near {where}", local, snapshot))
            values["local"] = _scales_as_values(local)
    cautions = tuple(_cautions(totals, shapes, hour))
    of_totals = correlations is found.correlations
    if of_totals and _has_radials(snapshot):
        text = "The radials alone gave no length scales. Those of their totals may be too long."
        cautions += (caution("rough-scales", text),)
    provenance = _provenance(totals, "totals" if of_totals else "radials")
    return Report("Covariance mapping", findings, shown, values, cautions, provenance, adoptable)


def _hour(totals: Totals, chosen: str) -> int:
    times, rows = totals.record.times, np.flatnonzero(totals.measured.any(axis=1))
    time = parse_time(chosen) if chosen else times[rows[-1]]
    row = int(rows[np.abs(times[rows] - time).argmin()])
    if abs(times[row] - time) > HOUR / 2:
        raise HfrError(
            f"There are no total currents at {stamp(time)} whose gaps could be filled. "
            f"Choose another hour to fill; the nearest is {stamp(times[row])}."
        )
    return row


def _scores(
    snapshot: Snapshot, totals: Totals, hour: int, progress: Progress
) -> dict[str, withheld.Score]:
    settings, rivals = snapshot.settings, {}
    if settings.covariance.compare == "on":
        area = map_area(snapshot, totals.record.times[hour], progress)
        basis = gridding_of(snapshot, area, progress).basis
        rivals = withheld.other_methods(basis, settings.maps.smoothing)
    share = settings.covariance.regularisation
    return withheld.scores(totals, withheld.patches(totals), share, rivals, progress)


def _has_radials(snapshot: Snapshot) -> bool:
    return any(file.kind != "total" for file in snapshot.files)


def _measured_scales(
    snapshot: Snapshot, found: Study, progress: Progress
) -> tuple[Sequence[ByLag], Sequence[Fitted]]:
    """From the radials if there are any, since totals made from them have longer scales."""
    if _has_radials(snapshot):
        radials = gather_radials(snapshot.files, progress)
        correlations = radial_correlations(radials, found.totals, progress)
        if len(fits := [fit for each in correlations if (fit := each.overall())]) == 2:
            return correlations, fits
    return found.correlations, found.fits


def _local(correlations: Sequence[ByLag], centre: Floats) -> list[Exponential]:
    shapes = [fit.shape for each in correlations if (fit := each.local(centre))]
    return shapes if len(shapes) == 2 else []


def _noise(snapshot: Snapshot, found: Study, progress: Progress) -> tuple[float | None, str]:
    """The error of what OI is given. Totals made here average many radials, so cannot show it."""
    speed = snapshot.settings.display.current
    if not _has_radials(snapshot):
        unshared = np.array([1 - fit.share for fit in found.fits])
        noise = math.sqrt(np.mean(unshared * np.median(found.sample.deviations, axis=0) ** 2))
        if noise > LEAST_NOISE / 2:
            return noise, f"The noise is {speed(noise)}: what a total's neighbours do not share."
        noise = math.sqrt(found.fillers["smoothed"].regularisation)
        return noise, (
            "These totals are too smooth to show their noise, so the regularisation of "
            f"{speed(noise)} stands for it."
        )
    if pairs := shared_noise(snapshot.files[-_NOISE_FILES:], progress):
        noise = math.sqrt(np.average([p.noise**2 for p in pairs], weights=[p.pairs for p in pairs]))
        return noise, f"The noise of one radial is {speed(noise)}, where sites look along one line."
    return None, "The noise could not be measured, since no two sites look along one line."


def _for_oi(
    snapshot: Snapshot, shapes: Sequence[Exponential], noise: float | None
) -> dict[str, object]:
    """OI has one ellipse for both components, and adds each vector's stated error to its noise."""
    east, north = np.sqrt(shapes[0].along_axes * shapes[1].along_axes)
    measured = {"length-x-km": east, "length-y-km": north}
    if noise is not None:
        stated = error_variance(pool(snapshot.files[-_NOISE_FILES:]), 0.0).mean()
        measured["oi-noise"] = np.sqrt(max(noise**2 - stated, LEAST_NOISE**2))
    return {"correlation": "exponential"} | {
        flag: float(np.clip(round(value / _OPTIONS[flag].to_si, 1), *_OPTIONS[flag].limits))
        for flag, value in measured.items()
    }


def _scales_as_values(shapes: Sequence[Exponential]) -> dict[str, Any]:
    names, named = (
        ("east_west", "north_south", "major", "minor"),
        dict(zip("uv", shapes, strict=True)),
    )
    return {
        "length_scales_km": {
            component: {
                name: float(metres) / 1e3
                for name, metres in zip(names, (*s.along_axes, s.major, s.minor), strict=True)
            }
            for component, s in named.items()
        },
        "major_axis_deg": {component: shape.direction for component, shape in named.items()},
    }


def _scales_in_words(where: str, shapes: Sequence[Exponential], snapshot: Snapshot) -> str:
    far = snapshot.settings.display.distance
    (u_x, u_y), (v_x, v_y) = (map(far, shape.along_axes) for shape in shapes)
    return (
        f"{where}, the eastward current stays alike over {u_x} east–west and {u_y} north–south, "
        f"and the northward current over {v_x} and {v_y}."
    )


def _filling_in_words(
    found: Study, hour: int, scores: Mapping[str, withheld.Score], snapshot: Snapshot
) -> list[str]:
    totals, display = found.totals, snapshot.settings.display
    gaps = ~totals.measured[hour]
    ranked = sorted(scores, key=lambda name: scores[name].error)
    misses = ", ".join(f"{parts.METHODS[n]} {display.current(scores[n].error)}" for n in ranked)
    return [
        f"At {display.stamp(totals.record.times[hour])}, {gaps.sum():,} of {len(gaps):,} points "
        "had no vector. The smoothed covariance maps every point, and the sample covariance "
        f"the {totals.core.sum():,} with {totals.level:.0%} coverage.",
        f"Errors in patches that were withheld: {misses}.",
    ]


def _cautions(totals: Totals, shapes: Sequence[Exponential], hour: int) -> Iterator[Caution]:
    if (hours := int(totals.measured.any(axis=1).sum())) * HOUR < _LONG_ENOUGH:
        yield caution(
            "short-history",
            f"This stands on {hours} hours, and the method was made for years. The scales "
            "describe these days' weather, and the sample covariance knows only their patterns.",
        )
    if any((shape.along_axes > np.ptp(totals.points, axis=0)).any() for shape in shapes):
        text = "A length scale exceeds the measured area, so it is only a rough guess."
        yield caution("rough-scales", text)
    if min(shape.minor for shape in shapes) < totals.record.spacing:
        text = "A length scale is shorter than the grid can show: this may be all noise."
        yield unreliable("rough-scales", text)
    if totals.measured[hour].mean() < 0.5:
        text = "Most of this hour is missing, so its maps lean on the record's mean."
        yield caution("poor-view", text)
    if totals.level < LEVELS[-1]:
        yield note(
            "low-coverage",
            f"The sample covariance uses points with only {totals.level:.0%} coverage. "
            "Its negative eigenvalues may be large, which smooths its maps heavily.",
        )


def _provenance(totals: Totals, measured_on: str) -> Provenance:
    record = totals.record
    thinned = f"; one row and column in {totals.stride} kept" * (totals.stride > 1)
    return made_by(
        method="Objective mapping with measured covariances (Kim, Terrill and Cornuelle 2007)",
        totals=f"{record.method}{thinned}; {totals.outliers.sum():,} outliers removed",
        hours_analysed=f"{stamp(record.times[0])} to {stamp(record.times[-1])}",
        length_scales=f"Where an exponential fitted to the {measured_on}' correlations is 1/e",
        uncertainty="One standard error, widened to the errors found in withheld patches",
    )
