"""When an outfall's plume surfaces, and where it then goes (Kim 2009, sections 6.3.2 and 6.5)."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from hfr_desk.analysis.outfall.ambient import LONGEST_HOLD
from hfr_desk.analysis.outfall.surfacing import Surfacing, diffuser_of, follow_plume
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.keep import NOTHING
from hfr_desk.core.profiles import Profiles, Readings
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report, joined, made_by
from hfr_desk.core.times import HOUR, stamp
from hfr_desk.deployment import maps
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.exposure.selection import parse_spells, shared_spells, spells_text
from hfr_desk.formats.profiles import read_profiles
from hfr_desk.mapping.maps import map_sequence
from hfr_desk.reports import exposure
from hfr_desk.reports.cautions import caution, note
from hfr_desk.reports.outfall_report import surfacing_report

_RADARS = "the radars' surface current"
_PIECE = 24
"""Maps at a time, so that years need no more memory than a day."""


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    """Follow the plume up through each hour's profile; if asked, map where it then goes."""
    assert place, "the request has checked it"
    settings, own = snapshot.settings, snapshot.settings.outfall
    diffuser_of(own)  # So that whatever is lacking is named before a file is read.
    tables = [read_profiles(Path(own.profile), settings.tables)]
    if own.currents:
        tables.append(read_profiles(Path(own.currents), settings.tables, of_currents=True))
    water, measured = tables[0], tables[-1]
    from_radars, why_not = not (measured.east or measured.speed), ""
    if from_radars:
        measured, why_not = _surface_current(snapshot, place, water, progress)
    until = math.inf if snapshot.as_of is None else snapshot.as_of
    found = follow_plume(own, water, measured, place, until, progress)
    remarks = [note("input-remark", f"{t.name}: {text}") for t in tables for text in t.remarks]
    inputs = made_by(profile=water.name, currents=measured.name)
    sections = [
        surfacing_report(found, place, from_radars, why_not, settings.display),
        Report("", [], [], {}, tuple(remarks), inputs),
    ]
    if own.exposure == "on":
        sections.append(_exposure(snapshot, place, found, progress))
    return joined(sections[0].title, sections)


def _surface_current(
    snapshot: Snapshot, place: tuple[float, float], water: Profiles, progress: Progress
) -> tuple[Profiles, str]:
    """The mapped current at the outfall in the hours of the profiles, or why there is none."""
    assert water.temperature
    schedule, times, files = snapshot.schedule, water.temperature.times, snapshot.files
    first, last = (times.min() - LONGEST_HOLD) // HOUR, (times.max() + LONGEST_HOLD) // HOUR
    slots = schedule.between(int(first), int(last) + 1)
    area = exposure.widest_area(snapshot, slots or [schedule.last], progress)
    boundary = maps.boundary_of(area)
    lon, lat = np.array([wrap(place[1], boundary.water.bounds[0])]), np.array([place[0]])
    where = snapshot.settings.display.position(*place)
    if not boundary.contains(float(lon[0]), place[0]):
        if boundary.coastline.on_land(lon, lat)[0]:
            raise HfrError(f"{where} is on land. Choose the point where the outfall's ports lie.")
        return Profiles("none"), f"{where} is outside radar coverage."
    if not slots:
        span = f"{stamp(files[0].time)} to {stamp(files[-1].time)}"
        return Profiles("none"), f"The radars' record, {span}, is of other days than the profile."
    gridding, rows = maps.gridding_of(snapshot, area, progress), []
    for start in range(0, len(slots), _PIECE):

        def told(stage: str, share: float, done: float = start / len(slots)) -> None:
            progress("Mapping the current at the outfall", done)

        for fit in maps.fits_of(snapshot, gridding, slots[start : start + _PIECE], told, NOTHING):
            field = map_sequence(gridding, [fit])
            rows.append([fit.time, *field.grid.interpolate(field.velocity[0], lon, lat)[0]])
    known = np.reshape([row for row in rows if np.isfinite(row).all()], (-1, 3))
    east, north = (Readings(known[:, 0], np.zeros(len(known)), known[:, n]) for n in (1, 2))
    return Profiles(_RADARS, east=east, north=north), ""


def _exposure(
    snapshot: Snapshot, place: tuple[float, float], found: Surfacing, progress: Progress
) -> Report:
    """Particles are released only while the plume surfaces. Hours with no profile do not count."""
    own = snapshot.settings.exposure
    active, remarks = exposure.source_activity(snapshot)
    surfaced = shared_spells(found.spells(found.rise.surfaces), active)
    if not surfaced:
        text = "No exposure is mapped: the radars cannot follow a plume that never surfaces."
        return Report("", [text], [], {"exposure": None})
    dates = shared_spells(found.spells(), parse_spells(own.dates) or [(-math.inf, math.inf)])
    try:
        if not dates:
            raise HfrError("There is no profile in the chosen dates. Choose other dates.")
        settings = replace(snapshot.settings, exposure=replace(own, dates=spells_text(dates)))
        mapped = exposure.map_exposure(
            replace(snapshot, settings=settings), place, surfaced, remarks, progress
        )
    except AmbiguityError:
        raise
    except HfrError as error:  # The plume's rise still stands.
        text = f"No exposure is mapped for the hours in which the plume surfaces. {error}"
        return Report("", [], [], {"exposure": None}, (caution("no-exposure", text),))
    described = mapped.provenance.descriptions
    provenance = made_by(**{f"exposure_{name}": text for name, text in described.items()})
    return replace(mapped, values={"exposure": mapped.values}, provenance=provenance)
