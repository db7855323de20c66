"""Doubts about the wind that pushes a release."""

from collections.abc import Iterator

import numpy as np

from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.geodesy import course
from hfr_desk.core.times import HOUR, duration, stamp
from hfr_desk.core.tracks import Drift
from hfr_desk.core.wind import Wind
from hfr_desk.drift.run import is_elsewhere, is_of_other_days

_AS_OIL = "If it is oil, choose Oil as what drifts (--object oil)"
_CALM = 1.0
"""Below this many m/s, windage moves oil about 1 km in 12 h."""
_HELD_AT_MOST = 3 * HOUR
"""For this long the nearest report is about as good as a forecast wind."""
_FURTHEST_STATION = 300e3
"""Metres. A judgement: about the width of a front or a small depression."""
_FORECAST_INTERVAL = 6 * HOUR
"""Marine forecasts are issued this often, so after this a newer wind is to be had."""


def about_wind(drift: Drift, wind: Wind | None, problem: str = "") -> Iterator[Caution]:
    """`problem` says why a wind that was named could not be read."""
    release, best = drift.release, drift.best_track
    start = np.column_stack([best.lon[0], best.lat[0]])
    blown = floater_of(release).feels_wind
    if problem:
        yield Caution("no-wind", Severity.CAUTION if blown else Severity.NOTE, problem)
    if not blown:
        yield from _about_water(drift, wind)
    elif wind is None:
        yield _without_wind("no-wind", "NO WIND is given,")
    elif is_elsewhere(wind, start):
        yield _without_wind("no-wind", "NO WIND is used. Its grid does not reach this place,")
    elif is_of_other_days(wind, drift.particles.times):
        apart = duration(float(np.abs(wind.times[:, None] - best.times[[0, -1]]).min()))
        lack = f"NO WIND is used. The nearest wind report is {apart} from this run,"
        yield _without_wind("wind-expired", lack)
    else:
        yield from _about_age(drift, wind)
        yield from _about_reach(drift, wind)


def _without_wind(code: str, lack: str) -> Caution:
    text = f"{lack} so the best track follows the water alone. Enter the wind (--wind)."
    return Caution(code, Severity.CAUTION, text)


def _about_water(drift: Drift, wind: Wind | None) -> Iterator[Caution]:
    release, best = drift.release, drift.best_track
    if release.kind == "custom":
        text = "No custom leeway is given, so it drifts as water. Enter it (--downwind)."
        yield Caution("wind-unused", Severity.CAUTION, text)
    elif release.depth or release.kind != "water":
        return
    elif wind:
        met = np.concatenate([wind.at(time, best.lon[0], best.lat[0]) for time in best.times[::6]])
        yield Caution(
            "wind-unused",
            Severity.CAUTION if np.hypot(*met.T).max() > _CALM else Severity.NOTE,
            f"A wind is given, but this drifts as water, which the wind does not push. {_AS_OIL}.",
        )
    elif release.outline:
        text = f"This outline drifts as water, with no wind. {_AS_OIL}, and enter the wind."
        yield Caution("no-wind", Severity.CAUTION, text)


def _about_age(drift: Drift, wind: Wind) -> Iterator[Caution]:
    """A typed wind without an end would otherwise be believed for ever."""
    if wind.typed_for is not None and (age := drift.as_of - wind.typed_for) > _HELD_AT_MOST:
        yield Caution(
            "wind-expired",
            Severity.CAUTION if age > _FORECAST_INTERVAL else Severity.NOTE,
            f"The typed wind is {duration(age)} old: it was last given for "
            f"{stamp(wind.typed_for)}, and is taken not to have changed. Open the wind and "
            "confirm it, or add a line for the present wind.",
        )


def _about_reach(drift: Drift, wind: Wind) -> Iterator[Caution]:
    best = drift.best_track
    if not (known := wind.known(best.times)).all():
        span, first, last = float(np.ptp(best.times)), stamp(wind.times[0]), stamp(wind.times[-1])
        reports = (
            f"there is one, at {first}" if first == last else f"they run from {first} to {last}"
        )
        missing = (1 - known.mean()) * span
        yield Caution(
            "wind-expired",
            Severity.CAUTION if missing > _HELD_AT_MOST else Severity.NOTE,
            f"The wind does not span the run: {duration(missing)} of {duration(span)} have no "
            f"report ({reports}). The nearest reports stand in, with a larger error. "
            "Add the wind for those hours.",
        )
    if not wind.covers(best.lon[:, 0], best.lat[:, 0]).all():
        yield Caution(
            "wind-off-grid",
            Severity.CAUTION,
            "The wind's grid does not cover the track. Its edge stands in, with a larger error. "
            "Load a wind for a larger area.",
        )
    release = drift.release
    for lat, lon in wind.stations:
        if float(course(release.lon, release.lat, lon, lat)[2]) > _FURTHEST_STATION:
            yield Caution(
                "wind-off-grid",
                Severity.CAUTION,
                f"The wind's file is for {drift.provenance.display.position(lat, lon)}, far from "
                "the release. Check that position and its signs, or load a nearer wind.",
            )
