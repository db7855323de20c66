"""How the current at a point, or over the whole area, responds to the wind."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hfr_desk.analysis.record import gather_radials, nearest_point
from hfr_desk.analysis.vectors import as_complex
from hfr_desk.analysis.wind_response import figures, from_radials
from hfr_desk.analysis.wind_response.response import ANISOTROPIC, FORMS, ISOTROPIC, Estimate, Form
from hfr_desk.analysis.wind_response.series import WELL_COVERED, area_mean, well_covered
from hfr_desk.analysis.wind_response.study import LEAST_HOURS, Study, interval_of, study_response
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import describe
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report, made_by
from hfr_desk.core.times import HOUR, duration
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.oma.domain import typical_resolution
from hfr_desk.reports import wind_response_words as words
from hfr_desk.reports.cautions import caution, note
from hfr_desk.reports.wind_response_radials import radial_report

_CLEAR_GAIN = 0.02
"""A judgement: the anisotropic form is told of if it explains this much more of the variance."""
_POOR_FIT = 0.2
"""A judgement: Ekman's theory fits poorly if it misses this share of the estimate."""
_RADIUS_IN_CELLS = 4.0
"""A judgement: about a point, the radials within this many range cells are enough to average."""

_Place = tuple[float, float] | None


def analyse(snapshot: Snapshot, place: _Place, progress: Progress) -> Report:
    """Estimate the response from total currents, or from radials where those are too few."""
    if (wind := snapshot.wind) is None:
        raise HfrError(
            snapshot.wind_problem
            or f"The wind response needs a wind record with {from_radials.LEAST_HOURS // 24} days "
            "or more in common with the currents, and no wind is given. Load a wind file (--wind)."
        )
    own = snapshot.settings.wind_response
    if own.source == "radials":
        report = _from_radials(snapshot, wind, place, progress)
    else:
        try:
            report = _from_totals(snapshot, wind, place, progress)
        except HfrError:  # Radials need neither a second site nor as many days.
            if own.source == "totals":
                raise
            report = _from_radials(snapshot, wind, place, progress)
    told = report.provenance.described(wind=wind.source, wind_response_settings=describe(own))
    return replace(report, provenance=told)


def _from_radials(snapshot: Snapshot, wind: Wind, place: _Place, progress: Progress) -> Report:
    series = gather_radials(snapshot.files, progress).well_covered(WELL_COVERED)
    display, near = snapshot.settings.display, ""
    if place:
        radius = _RADIUS_IN_CELLS * typical_resolution(snapshot.files)
        near = f" within {display.distance(radius)} of {display.position(*place)}"
        if not len(series := series.near(*place, radius)):
            raise HfrError(
                f"There are too few radials{near}. Choose a point inside the coverage, or the "
                "whole area."
            )
    lat = float(series.lat.mean())
    lon = float(np.angle(np.exp(1j * np.radians(series.lon)).mean(), deg=True))
    longest = snapshot.settings.wind_response.longest_lag
    velocity = wind.series(series.times, lon, lat)
    study = from_radials.study_radials(series, velocity, longest, progress)
    return radial_report(study, lat, f"of {', '.join(series.sites)}{near}", display)


def _from_totals(snapshot: Snapshot, wind: Wind, place: _Place, progress: Progress) -> Report:
    record, settings = hourly_record(snapshot, progress), snapshot.settings
    if place:
        hours = np.isfinite(record.velocity[..., 0]).sum(axis=0)
        point = nearest_point(
            record, place, hours >= min(LEAST_HOURS, hours.max()), settings.display
        )
        current = as_complex(record.velocity[:, point])
        lat, lon = float(record.lat[point]), float(record.lon[point])
        where = f"at {settings.display.position(lat, lon)}"
    else:
        current, chosen = area_mean(record.velocity), well_covered(record.velocity)
        lat, lon = float(record.lat[chosen].mean()), float(record.lon[chosen].mean())
        where = f"averaged over {chosen.sum():,} well-covered points"
    velocity = wind.series(record.times, lon, lat)
    study = study_response(current, velocity, lat, settings.wind_response, progress)
    lags, segment = study.in_time[ISOTROPIC].response.lags, len(study.spectra.frequencies)
    return Report(
        "Wind response",
        _findings(study, where, settings.display),
        figures.parts(study, settings.display),
        _values(study),
        tuple(_cautions(study)),
        made_by(
            method="Wind impulse response functions of Kim, Cornuelle and Terrill (2009), with "
            f"the stress of Large and Pond (1981): lags to {lags[-1]} h, and "
            f"{study.spectra.segments} segments of {segment} h. The mean and the main tides are "
            "taken out. Errors are one standard error, by the jackknife.",
            currents=f"{record.method}; {where}",
        ),
    )


def _findings(study: Study, where: str, display: Display) -> list[str]:
    isotropic, anisotropic = study.in_time[ISOTROPIC], study.in_time[ANISOTROPIC]
    basis = f"This stands on {duration(study.hours * HOUR)} of wind and of the current {where}."
    if study.failed:
        return [words.no_response(study.failed), basis]
    drives = words.drives(study.wind_speed, isotropic.gain()[0] * study.stress, display)
    findings = [
        f"{drives}, {words.side(*isotropic.veering())} of the wind.",
        words.explained(isotropic),
    ]
    if anisotropic.held_out_ratio < isotropic.held_out_ratio - _CLEAR_GAIN and not study.one_sided:
        west, south = (words.side(*anisotropic.veering(toward)) for toward in (1, 1j))
        findings.append(
            f"The wind's direction matters, and allowing for it explains "
            f"{1 - anisotropic.held_out_ratio:.0%}: the current runs {west} of a west or east "
            f"wind, and {south} of a south or north wind."
        )
    return [*findings, basis]


def _cautions(study: Study) -> Iterator[Caution]:
    veering, error = study.in_time[ISOTROPIC].veering()
    other, other_error = study.in_frequency[ISOTROPIC].veering()
    yield from words.cautions(study.failed, veering, error, study.lat, study.hours)
    if study.failed:
        return
    allowed = max(2 * np.hypot(error, other_error), words.LEAST_TURN)
    if abs((veering - other + 180) % 360 - 180) > allowed:
        yield caution(
            "estimates-disagree",
            f"The time and frequency domains disagree ({veering:.0f}° and {other:.0f}°), so the "
            "angle is less sure than its error says.",
        )
    if study.one_sided:
        text = "The wind keeps to one line, so the response to a wind across that line is unknown."
        yield caution("one-sided-wind", text)
    if min(missed for _, missed in study.layers.values()) > _POOR_FIT:
        text = "Ekman's theory fits poorly here: do not rely on its viscosity or friction."
        yield note("poor-fit", text)


def _values(study: Study) -> dict[str, Any]:
    isotropic = study.in_time[ISOTROPIC]
    veering = isotropic.veering()

    def name(form: Form) -> str:
        return ("anisotropic" if form.anisotropic else "isotropic") + "_nonlinear" * form.nonlinear

    def summary(estimate: Estimate) -> dict[str, Any]:
        keys = "veering_deg", "veering_error_deg", "gain_m_s_per_pa", "gain_error_m_s_per_pa"
        return {
            "residual_variance_ratio": estimate.fitted_ratio,
            "held_out_residual_variance_ratio": estimate.held_out_ratio,
        } | {
            f"wind_from_{side}": dict(
                zip(keys, [*estimate.veering(toward), *estimate.gain(toward)], strict=True)
            )
            for side, toward in figures.SIDES.items()
        }

    return words.values(isotropic, *veering, interval_of(*veering), study.wind_speed) | {
        "meaningful": not study.failed,
        "estimated_from": "totals",
        "hours": study.hours,
        "time_domain": {name(form): summary(study.in_time[form]) for form in FORMS},
        "frequency_domain": {name(form): summary(study.in_frequency[form]) for form in FORMS},
        "ekman_fit": {
            name(form): {
                "viscosity_m2_s": layer.viscosity,
                "friction_per_s": dict(zip(("xx", "xy", "yx", "yy"), layer.friction, strict=True)),
                "missed_fraction": missed,
            }
            for form, (layer, missed) in study.layers.items()
        },
    }
