"""The response to the wind in words and plots, when it is estimated straight from radials."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hfr_desk.analysis.wind_response.from_radials import RadialStudy
from hfr_desk.analysis.wind_response.response import jackknife
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.report import Curve, Part, Plot, Report, Table, made_by
from hfr_desk.core.times import HOUR, duration
from hfr_desk.reports import wind_response_words as words
from hfr_desk.reports.cautions import caution, note

_ERRORS = {
    "weather": "Leaving out each tenth of the record",
    "sectors": "Leaving out each sector of the beams",
    "directions": "The antenna's bearing and the wind's direction (assumed)",
}


def radial_report(study: RadialStudy, lat: float, where: str, display: Display) -> Report:
    return Report(
        "Wind response",
        list(_findings(study, where, display)),
        _parts(study, display),
        _values(study),
        tuple(_cautions(study, lat)),
        made_by(
            method="The isotropic wind impulse response function of Kim, Cornuelle and Terrill "
            f"(2009), with lags to {study.estimate.response.lags[-1]} h, on the wind's "
            f"{_law(study.linear)}. The mean and the main tides are taken out",
            currents=f"The uniform current that best fits each hour's radials {where}",
        ),
    )


def _law(linear: bool) -> str:
    return "velocity" if linear else "stress"


def _findings(study: RadialStudy, where: str, display: Display) -> Iterator[str]:
    if study.failed:
        yield words.no_response(study.failed)
    else:
        speed, (low, high) = study.estimate.gain()[0] * study.stress, study.interval
        yield (
            f"{words.drives(study.wind_speed, speed, display)}, {words.side(study.veering[0])} of "
            f"the wind. The 95% interval runs from {words.side(low)} to {words.side(high)}."
        )
        yield words.explained(study.estimate)
    yield f"This stands on {duration(study.hours * HOUR)} of wind and of the radials {where}."


def _values(study: RadialStudy) -> dict[str, Any]:
    return words.values(study.estimate, *study.veering, study.interval, study.wind_speed) | {
        "meaningful": not study.failed,
        "estimated_from": "radials",
        "hours": study.hours,
        "sites": study.series.sites,
        "forcing": _law(study.linear),
        "veering_error_parts_deg": study.errors,
        "veering_by_other_forcing_deg": study.other.veering()[0],
    }


def _parts(study: RadialStudy, display: Display) -> list[Part]:
    (unit, size), times, estimate = display.current_unit, study.series.times, study.estimate
    lags = estimate.response.lags
    path, others = (
        each.spin_up(study.stress, int(lags[-1])) / size
        for each in (estimate.response, estimate.replicates)
    )
    spin_up = [
        Curve("Downwind", lags.astype(float), path.real, jackknife(others.real)),
        Curve("To the right", lags.astype(float), -path.imag, jackknife(others.imag)),
    ]
    title = f"The current after a steady wind of {display.wind(study.wind_speed)} begins"
    parts: list[Part] = [Plot(title, "Hours", f"Current, {unit}", spin_up)]
    ways = {"Eastward": 1, "Northward": 1j} if study.axis is None else {"Along-beam": 1}
    for name, way in ways.items():
        curves = [
            Curve("Measured", times, (study.measured / way).real / size),
            Curve("Driven by the wind", times, (study.driven / way).real / size, style="dashed"),
        ]
        title = f"{name} current, without its mean and tides"
        parts.append(Plot(title, "Time, UTC", f"Current, {unit}", curves, "time"))
    errors: list[list[str | float]] = [[_ERRORS[n], round(e, 1)] for n, e in study.errors.items()]
    errors.append(["All together", round(study.veering[1], 1)])
    laws: list[list[str | float]] = [
        [
            _law(linear).capitalize(),
            round(each.veering()[0]),
            round(100 - 100 * each.held_out_ratio),
        ]
        for linear, each in ((study.linear, estimate), (not study.linear, study.other))
    ]
    return [
        *parts,
        Table("The angle's standard error", ["Source", "Error, °"], errors),
        Table("The two forcings", ["The wind's", "To the right, °", "Explained, %"], laws),
    ]


def _cautions(study: RadialStudy, lat: float) -> Iterator[Caution]:
    yield from words.cautions(study.failed, *study.veering, lat, study.hours)
    if study.failed:
        return
    if study.axis is not None:
        bearing = (90 - np.angle(study.axis, deg=True)) % 180
        yield caution(
            "poor-view",
            f"The beams here are nearly parallel, so only the current along {bearing:.0f}° is "
            "seen. The angle assumes the same response to a wind from any side, which fails near "
            "a coast.",
        )
    yield note(
        "uniform-current",
        "This is the mean response of all that water, to winds from all sides. A coast steers "
        "the current, so the angle differs from place to place and from wind to wind.",
    )
