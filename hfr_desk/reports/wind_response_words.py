"""What the wind response's two reports, from totals and from radials, say alike."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hfr_desk.analysis.wind_response.response import Estimate
from hfr_desk.analysis.wind_response.stress import stress_of_speed
from hfr_desk.analysis.wind_response.study import FailedTest
from hfr_desk.core.cautions import Caution
from hfr_desk.core.display import Display
from hfr_desk.core.times import DAY, HOUR, duration
from hfr_desk.reports.cautions import caution, unreliable

LEAST_TURN = 5.0
"""Degrees. A judgement: a smaller difference is within the error of a wind's direction."""
_SHORT = 60 * DAY
"""In tests/benchmarks/wind_estimates.py, a month is still too short among strong eddies."""
_AGAINST = 120.0
"""Degrees. Neither Ekman's theory nor a coast turns the surface current this far."""
_FAILURES = {
    FailedTest.LITTLE_EXPLAINED: "the wind explains almost none of the current",
    FailedTest.CHANCE: "an unrelated wind might explain as much by chance",
    FailedTest.UNSTABLE: "the response changes too much from one part of the record to another",
    FailedTest.NO_WEATHER: "the wind has hardly any changes slower than a sea breeze",
}


def no_response(failed: FailedTest) -> str:
    return f"No steady response to the wind can be given: {_FAILURES[failed]}."


def drives(wind_speed: float, speed: float, display: Display) -> str:
    return (
        f"A steady wind of {display.wind(wind_speed)} drives {display.current(speed)} "
        f"({speed / wind_speed:.1%} of its speed)"
    )


def side(veering: float, error: float | None = None) -> str:
    spread = "" if error is None else f" ± {max(error, 1):.0f}°"
    return f"{abs(veering):.0f}°{spread} to the {'right' if veering >= 0 else 'left'}"


def explained(estimate: Estimate) -> str:
    return (
        f"The wind explains {1 - estimate.held_out_ratio:.0%} of the variance that the tides "
        "leave, on data left out of the fit."
    )


def values(
    estimate: Estimate, veering: float, error: float, interval: tuple[float, float], speed: float
) -> dict[str, Any]:
    gain = estimate.gain()[0]
    return {
        "veering_deg": veering,
        "veering_error_deg": error,
        "veering_interval_deg": list(interval),
        "gain_m_s_per_pa": gain,
        "percent_of_wind_speed": 100 * gain * stress_of_speed(speed) / speed,
        "wind_speed_m_s": speed,
        "explained_variance_fraction": max(1 - estimate.held_out_ratio, 0.0),
    }


def cautions(
    failed: FailedTest | None, veering: float, error: float, lat: float, hours: int
) -> Iterator[Caution]:
    if failed:
        yield unreliable(
            "no-response",
            f"The angles and plots mean nothing, because {_FAILURES[failed]}. Check the wind's "
            "times and its station, or use a longer record.",
        )
        return
    if abs(veering) > _AGAINST:
        yield unreliable(
            "wind-reversed",
            "The current runs against the wind. Check that the wind's directions say where it "
            "comes from, and its components where it goes.",
        )
    elif veering * np.sign(lat) < -max(2 * error, LEAST_TURN):
        yield caution(
            "wrong-turn",
            "The current turns the wrong way for this hemisphere. A coast can do that; so can an "
            "error in the wind's directions or in the radars' bearings.",
        )
    if hours * HOUR < _SHORT:
        yield caution(
            "short-history",
            f"A record of under {duration(_SHORT)} holds few spells of weather. The error may "
            "be larger than stated, and another season may respond differently.",
        )
