"""Several winds as one series: a file for each day, or a file and a typed wind after it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.times import DAY, HOUR, MINUTE, stamp
from hfr_desk.core.wind import Wind

_STEP = 30 * MINUTE
_LISTED = 3
"""Of more files than this, the source names the first and the last."""


def joined(
    winds: Sequence[Wind], typed: Wind | None = None, now: float = 0.0, confirmed: float = 0.0
) -> Wind:
    """Where files overlap, the one that begins later holds: it is the newer forecast.

    A typed wind holds for its own hours. One without an end holds for a day from `now`, when it
    was typed; or from earlier, if it changes earlier or the files end earlier.
    """
    parts = sorted(winds, key=lambda wind: wind.times[0])
    if typed:
        parts.append(_bounded(typed, max(wind.times[-1] for wind in parts), now, confirmed))
    if len(parts) == 1:
        return parts[0]
    lon, lat = _common_axes([wind for wind in parts if wind.gridded])
    places = [each.ravel() for each in np.meshgrid(lon, lat)] if len(lon) else [np.zeros(1)] * 2
    slices: dict[float, Floats] = {}
    for wind in parts:
        first, last = wind.times[0], wind.times[-1]
        earlier = parts[parts.index(wind) - 1]
        if slices and earlier.times[0] < first - MINUTE < earlier.times[-1]:
            slices[first - MINUTE] = earlier.at(first - MINUTE, *places)  # Its hours stay its own.
        slices = {time: each for time, each in slices.items() if not first <= time <= last}
        slices |= {time: wind.at(time, *places) for time in _steps(wind, bool(len(lon))).tolist()}
    times = sorted(slices)
    shape = len(times), max(len(lat), 1), max(len(lon), 1), 2
    velocity = np.reshape([slices[time] for time in times], shape)
    sources = [wind.source for wind in parts]
    if len(sources) > _LISTED:
        sources = [sources[0], f"Then {len(sources) - 2} more.", sources[-1]]
    source = f"Joined, {stamp(times[0])} to {stamp(times[-1])}. {' '.join(sources)}"
    unit, stations = typed.unit if typed else "", tuple(s for w in parts for s in w.stations)
    return Wind(np.array(times), velocity, source, lon, lat, unit, stations=stations)


def _bounded(typed: Wind, files_end: float, now: float, confirmed: float) -> Wind:
    if not typed.constant and not typed.open_ended:
        return typed
    first = max(min([files_end + _STEP, now, *typed.times[1:2]]), now - 7 * DAY)
    last = max([now, confirmed, *typed.times[-1:]]) + DAY
    times = np.union1d(np.arange(first, last + 1, HOUR), typed.times[typed.times >= first])
    velocity = typed.series(times, 0.0, 0.0).reshape(-1, 1, 1, 2)
    source = f"From {stamp(first)}: {typed.source}"
    return replace(typed, times=times, velocity=velocity, source=source, open_ended=False)


def _steps(wind: Wind, onto_grid: bool) -> Floats:
    """Its times, with more where they are so sparse that a denser wind would make them gaps."""
    times = wind.times
    if onto_grid and not wind.gridded:  # A station's reports would each fill the whole grid.
        times = np.union1d(times[np.unique(times // _STEP, return_index=True)[1]], times[-1:])
    wide = np.flatnonzero((np.diff(times) > 3 * HOUR) & wind.known((times[1:] + times[:-1]) / 2))
    between = [np.arange(times[gap], times[gap + 1], 3 * HOUR) for gap in wide]
    return np.unique(np.concatenate([times, *between]))


def _common_axes(grids: Sequence[Wind]) -> list[Floats]:
    """The area that all the grids cover, at the finest of their steps."""
    if not grids:
        return [np.empty(0), np.empty(0)]
    centre, axes = float(grids[0].lon.mean()), []
    lons = [wind.lon + wrap(wind.lon.mean(), centre) - wind.lon.mean() for wind in grids]
    for own in (lons, [wind.lat for wind in grids]):
        low, high = max(each[0] for each in own), min(each[-1] for each in own)
        if high <= low:
            raise HfrError("The wind files cover different areas. Choose those of one area.")
        step = min(each[1] - each[0] for each in own)
        axes.append(np.linspace(low, high, max(round((high - low) / step) + 1, 2)))
    return axes
