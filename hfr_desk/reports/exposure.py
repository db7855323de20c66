"""Exposure kernels of a standing source, from the observed maps of the whole record."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.keep import NOTHING
from hfr_desk.core.progress import Progress
from hfr_desk.core.releases import Release
from hfr_desk.core.report import Report
from hfr_desk.core.times import DAY, HOUR, MINUTE, duration, slot_of, stamp
from hfr_desk.deployment import maps
from hfr_desk.deployment.schedule import Schedule
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.exposure.near_coast import near_coast
from hfr_desk.drift.exposure.plume import Plume, release_hours
from hfr_desk.drift.exposure.selection import Spell, chosen, parse_spells, seconds_within
from hfr_desk.drift.exposure.settings import ExposureSettings
from hfr_desk.drift.seeding import locate
from hfr_desk.formats.tables.shore_samples import read_samples
from hfr_desk.formats.tables.source_activity import read_activity
from hfr_desk.mapping.area import Area
from hfr_desk.mapping.maps import map_sequence
from hfr_desk.mapping.oma.fit import Fit
from hfr_desk.reports.exposure_report import Hours, kernel_report
from hfr_desk.reports.exposure_samples import SampleTest

BRIDGED = 3 * HOUR + 10 * MINUTE
"""Maps further apart than this cannot be joined by a straight line through a tide."""
_PIECE = 12
"""Maps at a time, so that years need no more memory than half a day."""


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    """Follow the hourly releases of a source at the place through the observed maps."""
    assert place, "the request has checked it"
    return map_exposure(snapshot, place, *source_activity(snapshot), progress)


def map_exposure(
    snapshot: Snapshot,
    place: tuple[float, float],
    spells: Sequence[Spell],
    remarks: Sequence[str],
    progress: Progress,
) -> Report:
    """The exposure from a source at (latitude, longitude) that is on during the `spells`."""
    settings, schedule = snapshot.settings.exposure, snapshot.schedule
    samples = None
    if settings.samples:
        path = Path(settings.samples)
        samples = read_samples(path, snapshot.settings.tables, settings.limit, settings.column)
    slots = _slots(schedule, settings, looking_back=samples is not None)
    area = widest_area(snapshot, slots, progress)
    boundary = maps.boundary_of(area)
    source = locate(Release("", *place, 0.0), boundary).centre[0]
    progress("Laying out the near-coast cell", 0.0)
    coast = near_coast(boundary, Projection(*source.tolist()), settings.bin)
    if coast is None and (samples or settings.direction != "any"):
        raise HfrError(
            "The radar coverage nowhere reaches the shore, so there is no near-coast cell. "
            "Leave out the shore samples and the alongshore current, or redraw the domain."
        )
    sense = coast.sense(settings.direction) if coast and settings.direction != "any" else 0
    test = SampleTest(samples, coast, snapshot.settings.display) if samples and coast else None
    seed, stations = snapshot.settings.drift.seed, test.stations if test else ()
    plume, hours = Plume(source, boundary, coast, settings, seed, stations), Hours()
    for field, told in _fields(snapshot, area, slots, progress):
        times = release_hours(field)
        on = seconds_within(spells, times - HOUR / 2, times + HOUR / 2) / HOUR
        counted = dated = chosen(times, settings.dates, settings.months)
        if coast and sense:
            counted = dated & (sense * coast.current(field, times) > 0)
        hours = hours.adding(times[dated], float(on[counted].sum()))
        # Samples met the whole plume, whichever releases the kernels are made from.
        numbers = np.ceil(settings.particles * on * (counted | bool(test)) - 1e-9).astype(int)
        plume.follow(field, numbers, counted, told)
    if not plume.total:
        way = f" while the alongshore current ran {settings.direction}" * bool(sense)
        raise HfrError(
            f"The source was never on{way} in the {duration(hours.mapped * HOUR)} of chosen maps "
            f"between {stamp(slots[0] * HOUR)} and {stamp(slots[-1] * HOUR)}. "
            "Check its on and off times, or choose other dates or another direction."
        )
    report = kernel_report(plume, hours, area.domain.resolution, snapshot.settings, remarks)
    return test.added_to(report, plume, spells) if test else report


def widest_area(snapshot: Snapshot, slots: Sequence[int], progress: Progress) -> Area:
    """The domain of the hour that has the most vectors."""
    schedule = snapshot.schedule
    fullest = max(slots, key=lambda slot: sum(map(len, schedule.slots[slot])))
    return maps.map_area(snapshot, schedule.time(fullest), progress)


def span_needed(settings: ExposureSettings) -> float:
    """The shortest unbroken span of maps: a particle's life, or a day with both its tides."""
    return min(settings.life, DAY)


def source_activity(snapshot: Snapshot) -> tuple[list[Spell], list[str]]:
    """When the source is on by the settings, and what the reader of its table assumed."""
    settings = snapshot.settings.exposure
    spells = parse_spells(settings.active)
    if not settings.activity:
        return spells or [(-math.inf, math.inf)], []
    listed, remarks = read_activity(Path(settings.activity), snapshot.settings.tables)
    return spells + listed, [f"{Path(settings.activity).name}: {each}" for each in remarks]


def _slots(schedule: Schedule, settings: ExposureSettings, looking_back: bool) -> list[int]:
    """The hours that the chosen releases live through; for samples, also those just before."""
    slots = np.array(list(schedule.slots))
    times = np.array([schedule.time(slot) for slot in slots])
    wanted = times[chosen(times, settings.dates, settings.months)]
    if not len(wanted):
        raise HfrError(
            f"There are no data in the chosen dates and months. The record runs from "
            f"{stamp(times[0])} to {stamp(times[-1])}: choose within that."
        )
    ahead, behind = BRIDGED + looking_back * (settings.life + DAY), BRIDGED + settings.life
    near = np.searchsorted(wanted, times + ahead) > np.searchsorted(wanted, times - behind)
    runs = np.split(np.flatnonzero(near), np.flatnonzero(np.diff(times[near]) > BRIDGED) + 1)
    longest, needed = max(np.ptp(times[run]) for run in runs), span_needed(settings)
    if longest < needed:
        raise HfrError(
            f"Exposure needs at least {duration(needed)} of maps with no gap over "
            f"{duration(3 * HOUR)}, and the longest such span here is {duration(longest)}. "
            "Wait for more data, or shorten the life of a particle (--exposure-life)."
        )
    return [int(slot) for run in runs if len(run) > 1 for slot in slots[run]]


def _fields(
    snapshot: Snapshot, area: Area, slots: Sequence[int], progress: Progress
) -> Iterator[tuple[CurrentField, Progress]]:
    """The record in pieces that share their ends, except across a gap; each with its progress."""
    gridding = maps.gridding_of(snapshot, area, progress)
    last: list[Fit] = []
    for start in range(0, len(slots), _PIECE):

        def told(stage: str, share: float, done: float = start / len(slots)) -> None:
            progress("Following the plume", done)

        fits = last + maps.fits_of(snapshot, gridding, slots[start : start + _PIECE], told, NOTHING)
        times: Floats = np.array([fit.time for fit in fits])
        for run in np.split(np.arange(len(fits)), np.flatnonzero(np.diff(times) > BRIDGED) + 1):
            if len(run) > 1:
                piece = [fits[number] for number in run]
                views = [maps.view_in(snapshot, area, slot_of(f.time), NOTHING) for f in piece]
                yield map_sequence(gridding, piece, views), told
        last = fits[-1:]
