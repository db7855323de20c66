"""The whole deployment as hourly total currents or radials, which the analyses start from.

Nothing is filled in, since statistics of a filled record describe the filling.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import Seen
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, by_site, pool
from hfr_desk.core.record import Record
from hfr_desk.core.times import HOUR, MINUTE, slot_of
from hfr_desk.mapping.least_squares import RADIUS_IN_CELLS, Neighbourhoods
from hfr_desk.mapping.oma.domain import Domain, domain_grid, typical_resolution
from hfr_desk.mapping.radial_series import RadialSeries, radial_series
from hfr_desk.mapping.settings import MapSettings

Hours = Mapping[int, Sequence[Radials]]
"""The files of each row of the record."""

_METRIC = Display()
_STAGE = "Gathering the hourly currents"
_USUAL_POINTS = 2000
"""The grid widens to keep near this many: about as many as Kim and others (2007) map."""
_MOST_VECTORS = 60_000_000
"""These take about 1 GB of memory."""
_LONG_SILENCE = 48
_STRAY = 24
"""Judgements: data at either end are strays if the silence beside them lasts over 48 hours, and
over 24 times their own length."""
_REACH_IN_CELLS = 2.0
"""A judgement: a point further than this from the data has another current."""


def nearest_point(
    record: Record,
    place: tuple[float, float],
    usable: Bools | None = None,
    display: Display = _METRIC,
) -> int:
    """The point nearest to (latitude, longitude), among the `usable` ones if those are given."""
    metres = np.atleast_1d(course(place[1], place[0], record.lon, record.lat)[2])
    if usable is not None:
        metres = np.where(usable, metres, np.inf)
    point = int(np.argmin(metres))
    if not metres[point] <= _REACH_IN_CELLS * record.spacing:
        nearest = display.position(record.lat[point], record.lon[point])
        away = display.distance(metres[point])
        hint = f"The nearest point with enough is {nearest}, {away} away. "
        raise HfrError(
            f"There are too few total currents at {display.position(*place)}. "
            f"{hint if np.isfinite(metres[point]) else ''}"
            "Choose a point inside the coverage, or the whole area."
        )
    return point


def gather_record(
    usable: Sequence[Radials],
    domain: Domain | None,
    settings: MapSettings,
    progress: Progress = silent,
) -> Record:
    """Totals as they were measured, or from radials by least squares where beams cross.

    Radials need a `domain`: that of the time that `fullest_time` gives.
    """
    times, hours = _hours(usable)
    files = [file for own in hours.values() for file in own]
    if domain is None:
        record = _as_measured(times, hours, typical_resolution(files), progress)
    else:
        record = _from_radials(domain, settings, times, hours, progress)
    measured = np.isfinite(record.velocity).all(axis=2)
    if not measured.any():
        raise HfrError(
            "This analysis needs total currents, and nowhere do two sites' beams cross well "
            "enough to give them. Check the sites' positions and status, or add a site."
        )
    record.velocity[~measured] = np.nan
    ever = measured.any(axis=0)
    velocity = record.velocity if ever.all() else record.velocity[:, ever]
    velocity.flags.writeable = False  # The cache hands this one array to every analysis.
    method = record.method
    if strays := len(usable) - len(files):
        method += f"; {strays} stray file{'s' * (strays > 1)} far from the rest in time left out"
    return Record(times, record.lon[ever], record.lat[ever], velocity, record.spacing, method)


def gather_radials(usable: Sequence[Radials], progress: Progress = silent) -> RadialSeries:
    """The radials in fixed cells, at the same hours as `gather_record` gives."""
    return radial_series(*_hours(usable), progress)


def without_strays(usable: Sequence[Radials]) -> list[Radials]:
    """The files that the analyses use: all but a few that lie far from the rest in time."""
    return [file for own in _hours(usable)[1].values() for file in own]


def fullest_time(files: Sequence[Radials]) -> float | None:
    """The time with the most sites and radials. None if the files hold totals only."""
    hours = _hours(files)[1].values()
    if all(file.kind == "total" for own in hours for file in own):
        return None
    fullest = max(hours, key=lambda own: (len(by_site(own)), sum(map(len, own))))
    if len(np.unique(pool(fullest).site)) < 2:
        raise HfrError(
            f"This analysis needs total currents, and {fullest[0].site.name} alone measures only "
            "the flow along its beams. Add a second site's radials for the same hours, "
            "or open a file of totals."
        )
    return fullest[0].time


def _hours(files: Sequence[Radials]) -> tuple[Floats, Hours]:
    """The rows keep the files' own minute: rounding to the hour would shift every tidal phase."""
    minute = Counter(file.time % HOUR for file in files).most_common(1)[0][0]
    slots: dict[int, list[Radials]] = {}
    for file in files:
        slots.setdefault(slot_of(file.time - minute), []).append(file)
    kept = _main_span(list(slots))
    lags = [sum(file.time for file in slots[s]) / len(slots[s]) - s * HOUR for s in kept]
    lag = round(float(np.median(lags)) / MINUTE) * MINUTE
    times = np.arange(kept[0], kept[-1] + 1) * HOUR + lag
    return times, {slot - kept[0]: slots[slot] for slot in kept}


def _main_span(slots: list[int]) -> list[int]:
    """One file from weeks before would make a short record pass for a long one."""
    silences = np.diff(slots)
    first, last = 0, len(slots)
    for before in (np.flatnonzero(silences > _LONG_SILENCE) + 1).tolist():
        after = len(slots) - before
        if silences[before - 1] > _STRAY * min(before, after):
            first, last = (before, last) if before <= after else (first, min(last, before))
    return slots[first:last]


def _empty(times: Floats, points: int) -> Floats:
    if len(times) * points > _MOST_VECTORS:
        raise HfrError(
            f"{len(times):,} hours at {points:,} points are too many to analyse at once. "
            "Open fewer files, or for radials choose a wider grid spacing."
        )
    return np.full((len(times), points, 2), np.nan)


def _as_measured(times: Floats, hours: Hours, spacing: float, progress: Progress) -> Record:
    centre = next(iter(hours.values()))[0].site.lon

    def keys(file: Radials) -> Floats:
        """One number for each place, to about ten metres; whole, and exact as a float."""
        lon, lat = wrap(file.vectors.lon, centre), file.vectors.lat
        return np.rint(1e4 * (lat.astype(float) + 90)) * 1e8 + np.rint(1e4 * (lon + 540.0))

    places: Floats = np.empty(0)
    lon = lat = places
    for row, own in hours.items():
        progress(_STAGE, row / len(times) / 2)
        for file in own:
            here = keys(file)
            if len(places) and np.array_equal(
                places.take(np.searchsorted(places, here), mode="clip"), here
            ):
                continue
            places, first = np.unique(np.concatenate([places, here]), return_index=True)
            lon = np.concatenate([lon, wrap(file.vectors.lon, centre)])[first]
            lat = np.concatenate([lat, file.vectors.lat])[first]
    velocity = _empty(times, len(places))
    for row, own in hours.items():
        progress(_STAGE, 0.5 + row / len(times) / 2)
        cell = np.concatenate(
            [2 * np.searchsorted(places, keys(file)) + file.vectors.site for file in own]
        )
        values = np.concatenate([file.vectors.velocity for file in own])
        count = np.bincount(cell, minlength=2 * len(places))
        total = np.bincount(cell, values, minlength=2 * len(places))
        velocity[row] = (total / np.where(count, count, np.nan)).reshape(-1, 2)
    method = "Total vectors as the files give them, after quality control, averaged in each hour"
    return Record(times, lon, lat, velocity, spacing, method)


def _from_radials(
    domain: Domain, settings: MapSettings, times: Floats, hours: Hours, progress: Progress
) -> Record:
    usual = max(domain.resolution, float(np.sqrt(domain.region.area / _USUAL_POINTS)))
    grid = domain_grid(domain, settings.grid_spacing or usual)
    rows, columns = np.nonzero(grid.covered)
    lon, lat = grid.lon[columns], grid.lat[rows]
    radius = settings.radius or RADIUS_IN_CELLS * domain.resolution
    velocity = _empty(times, len(lon))
    for row, own in hours.items():
        progress(_STAGE, row / len(times))
        near = Neighbourhoods(pool(own), lon, lat, radius, domain.projection)
        crossed = near.seen() == Seen.WELL
        velocity[row, crossed] = near.fit(True, settings.largest_gdop).velocity[crossed]
    method = (
        f"Hourly totals by weighted least squares of the radials within {radius / 1e3:.2g} km, "
        f"on a {grid.spacing / 1e3:.2g} km grid, only where two sites' beams cross"
    )
    return Record(times, lon, lat, velocity, grid.spacing, method)
