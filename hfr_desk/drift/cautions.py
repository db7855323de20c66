"""Why a drift may be more wrong than it looks."""

from collections.abc import Iterator, Sequence

import numpy as np

from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.floaters import Floater
from hfr_desk.core.times import duration, stamp
from hfr_desk.core.tracks import PlaceThreat, Status, Tracks
from hfr_desk.core.wind import Wind

_NAMED = 3


def about_wind(floater: Floater, wind: Wind | None, best: Tracks) -> Iterator[str]:
    if not floater.feels_wind:
        return
    if wind is None:
        yield (
            "NO WIND is given, so the best track follows the water alone, and may be far off. "
            "Enter the wind."
        )
        return
    if not (known := wind.known(best.times)).all():
        span = float(np.ptp(best.times))
        yield (
            f"The wind does not span the run: {duration((1 - known.mean()) * span)} of "
            f"{duration(span)} have no report (it runs from {stamp(wind.times[0])} "
            f"to {stamp(wind.times[-1])}). The nearest reports stand in, with a larger error."
        )
    if not wind.covers(best.lon[:, 0], best.lat[:, 0]).all():
        yield "The wind's grid does not cover the track. Its edge stands in, with a larger error."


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
        yield "No radar sees much of this track; the current there is inferred."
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
            "the radars do not cover the water there."
        )
