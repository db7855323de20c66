"""Why a drift may be more wrong than it looks."""

from collections.abc import Iterator, Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.floaters import Floater
from hfr_desk.core.releases import Release
from hfr_desk.core.times import DAY, HOUR, duration, stamp
from hfr_desk.core.tracks import PlaceThreat, Status, Tracks
from hfr_desk.core.wind import Wind
from hfr_desk.drift.threat import FURTHEST_INLAND

_NAMED = 3
_OLDEST_WIND = DAY
_CHECKED_LEAD = 12.5 * HOUR
_FEWEST = 100


def why_unusable(wind: Wind, start: Floats, times: Floats) -> str:
    """Empty unless the wind is of another place or other days, and so worse than none."""
    if not wind.covers(*start.T).all():
        return "The wind's grid does not reach this place"
    if wind.constant or wind.known(times).any():
        return ""
    apart = float(np.abs(wind.times[:, None] - times[[0, -1]]).min())
    return f"The nearest wind report is {duration(apart)} from this run" * (apart > _OLDEST_WIND)


def about_wind(floater: Floater, wind: Wind | None, unusable: str, best: Tracks) -> Iterator[str]:
    if not floater.feels_wind:
        return
    if wind is None:
        lack = f"NO WIND is used. {unusable}," if unusable else "NO WIND is given,"
        yield f"{lack} so the best track follows the water alone. Enter the wind."
        return
    if not (known := wind.known(best.times)).all():
        span, first, last = float(np.ptp(best.times)), stamp(wind.times[0]), stamp(wind.times[-1])
        reports = (
            f"there is one, at {first}" if first == last else f"they run from {first} to {last}"
        )
        yield (
            f"The wind does not span the run: {duration((1 - known.mean()) * span)} of "
            f"{duration(span)} have no report ({reports}). "
            "The nearest reports stand in, with a larger error."
        )
    if not wind.covers(best.lon[:, 0], best.lat[:, 0]).all():
        yield "The wind's grid does not cover the track. Its edge stands in, with a larger error."


def about_run(release: Release, floater: Floater, particles: Tracks, as_of: float) -> Iterator[str]:
    if release.kind == "custom" and not floater.feels_wind:
        yield "No custom values are given, so it drifts as water."
    if (lead := float(particles.times.max()) - as_of) > _CHECKED_LEAD:
        yield (
            f"The run reaches {duration(lead)} past the newest data. Errors have been checked to "
            "12 h only, and are larger beyond."
        )
    if release.until is not None and release.until > particles.times[-1]:
        yield "The source is still on when the run ends; what comes later is not shown."
    if len(particles.fate) < _FEWEST:
        yield f"With under {_FEWEST} particles the search areas and the chances are rough."


def about_coverage(
    field: CurrentField, best: Tracks, particles: Tracks, places: Sequence[PlaceThreat]
) -> Iterator[str]:
    row, column = (np.rint(each).astype(int) for each in field.grid.locate(best.lon, best.lat))
    seen = np.array(
        [
            between(field.times, field.seen[:, i, j], time)
            for time, i, j in zip(best.times, row[:, 0], column[:, 0], strict=True)
        ]
    )
    if np.mean(seen < Seen.ONE_DIRECTION - 0.5) > 0.25:
        yield "Much of this track is seen by no radar; the current there is inferred."
    elif np.mean(seen < Seen.WELL - 0.5) > 0.25:
        yield (
            "Radar sees much of this track from one direction only; "
            "the current across the beam is inferred."
        )
    if particles.share(Status.LEFT_COVERAGE, particles.times[-1]) > 0.1:
        yield (
            "Particles that leave radar coverage are not followed, so the true search area "
            "reaches beyond the one drawn, and the threat to the shore may be greater."
        )
    if unseen := [each.place.name for each in places if not each.covered]:
        more = f" and {len(unseen) - _NAMED} more" * (len(unseen) > _NAMED)
        yield (
            f"The threat to {', '.join(unseen[:_NAMED])}{more} is not known: "
            f"outside radar coverage, or over {FURTHEST_INLAND / 1e3:g} km inland."
        )
