"""How the current at a point, or over the whole area, answers the wind."""

from typing import Any

import numpy as np

from hfr_desk.analysis.record import nearest_point
from hfr_desk.analysis.wind_response import figures
from hfr_desk.analysis.wind_response.response import (
    ANISOTROPIC,
    FORMS,
    ISOTROPIC,
    Estimate,
    Form,
    as_complex,
)
from hfr_desk.analysis.wind_response.series import area_mean, well_covered
from hfr_desk.analysis.wind_response.study import LEAST_HOURS, Study, study_response
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.options import describe
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report
from hfr_desk.core.times import DAY, HOUR, duration
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.snapshot import Snapshot

_SHORT = 60 * DAY
_CLEAR_GAIN = 0.02
_POOR_FIT = 0.2


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    if snapshot.wind is None:
        raise HfrError(
            f"The wind response needs a wind record with {LEAST_HOURS // 24} days or more in "
            "common with the currents, and no wind is given. Load a wind file (--wind FILE)."
        )
    record, settings = hourly_record(snapshot, progress), snapshot.settings
    if place:
        hours = np.isfinite(record.velocity[..., 0]).sum(axis=0)
        point = nearest_point(record, place, hours >= min(LEAST_HOURS, hours.max()))
        current = as_complex(record.velocity[:, point])
        lat, lon = float(record.lat[point]), float(record.lon[point])
        where = f"at {position_text(lat, lon)}"
    else:
        current, chosen = area_mean(record.velocity), well_covered(record.velocity)
        lat, lon = float(record.lat[chosen].mean()), float(record.lon[chosen].mean())
        where = f"averaged over {chosen.sum():,} well-covered points"
    wind = snapshot.wind.series(record.times, lon, lat)
    study = study_response(current, wind, lat, settings.wind_response, progress)
    lags, segment = study.in_time[ISOTROPIC].response.lags, len(study.spectra.frequencies)
    return Report(
        "Wind response",
        _findings(study, where, settings.display),
        figures.parts(study, settings.display),
        _values(study),
        _warnings(study),
        {
            "method": "Wind impulse response functions of Kim, Cornuelle and Terrill (2009), with "
            f"the stress of Large and Pond (1981): lags to {lags[-1]} h, and "
            f"{study.spectra.segments} segments of {segment} h. The mean and the main tides are "
            "taken out. Errors are one standard error, by the jackknife.",
            "currents": f"{record.method}; {where}",
            "wind": snapshot.wind.source,
            "wind_response_settings": describe(settings.wind_response),
        },
    )


def _findings(study: Study, where: str, display: Display) -> list[str]:
    isotropic, anisotropic = study.in_time[ISOTROPIC], study.in_time[ANISOTROPIC]
    basis = f"This stands on {duration(study.hours * HOUR)} of wind and of the current {where}."
    if study.doubt:
        return [f"No steady response to the wind can be given: {study.doubt}.", basis]
    speed = isotropic.gain()[0] * study.stress
    findings = [
        f"A steady wind of {display.wind(study.wind_speed)} drives {display.current(speed)} "
        f"({speed / study.wind_speed:.1%} of its speed), {_side(isotropic)} of the wind.",
        f"The wind explains {1 - isotropic.held_out_ratio:.0%} of the variance that the tides "
        "leave, on data left out of the fit.",
    ]
    if anisotropic.held_out_ratio < isotropic.held_out_ratio - _CLEAR_GAIN and not study.one_sided:
        findings.append(
            f"The wind's direction matters, and allowing for it explains "
            f"{1 - anisotropic.held_out_ratio:.0%}: the current runs {_side(anisotropic)} of a "
            f"west or east wind, and {_side(anisotropic, 1j)} of a south or north wind."
        )
    return [*findings, basis]


def _side(estimate: Estimate, toward: complex = 1) -> str:
    veering, error = estimate.veering(toward)
    side = "right" if veering >= 0 else "left"
    return f"{abs(veering):.0f}° ± {max(error, 1):.0f}° to the {side}"


def _warnings(study: Study) -> list[str]:
    if study.doubt:
        return [
            f"The angles and plots mean nothing, because {study.doubt}. Check the wind's times "
            "and its station, or use a longer record."
        ]
    warnings = []
    veering, error = study.in_time[ISOTROPIC].veering()
    other, other_error = study.in_frequency[ISOTROPIC].veering()
    if abs(veering) > 120:
        warnings.append(
            "The current runs against the wind. Check that the wind's directions say where it "
            "comes from, and its components where it goes."
        )
    elif veering * np.sign(study.lat) < -max(2 * error, 5):
        warnings.append(
            "The current turns the wrong way for this hemisphere. A coast can do that; so can an "
            "error in the wind's directions or in the radars' bearings."
        )
    if abs((veering - other + 180) % 360 - 180) > max(2 * np.hypot(error, other_error), 5):
        warnings.append(
            f"The time and frequency domains disagree ({veering:.0f}° and {other:.0f}°), so the "
            "angle is less sure than its error says."
        )
    if study.hours * HOUR < _SHORT:
        warnings.append(
            f"A record of under {duration(_SHORT)} holds few spells of weather. The errors may "
            "be twice those stated, and another season may answer differently."
        )
    if study.one_sided:
        warnings.append(
            "The wind keeps to one line, so the response to a wind across that line is unknown."
        )
    if min(missed for _, missed in study.layers.values()) > _POOR_FIT:
        warnings.append(
            "Ekman's theory fits poorly here: do not rely on its viscosity or friction."
        )
    return warnings


def _values(study: Study) -> dict[str, Any]:
    isotropic = study.in_time[ISOTROPIC]
    (veering, error), gain = isotropic.veering(), isotropic.gain()[0]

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

    return {
        "veering_deg": veering,
        "veering_error_deg": error,
        "meaningful": not study.doubt,
        "gain_m_s_per_pa": gain,
        "percent_of_wind_speed": 100 * gain * study.stress / study.wind_speed,
        "wind_speed_m_s": study.wind_speed,
        "explained_variance_fraction": max(1 - isotropic.held_out_ratio, 0.0),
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
