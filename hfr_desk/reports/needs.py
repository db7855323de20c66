"""What each analysis needs, and whether a deployment has it.

These look only at the files' times and at the settings, so they are quick. An analysis may still
refuse once it has looked at the currents.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from hfr_desk.analysis.outfall.surfacing import lacking_settings
from hfr_desk.analysis.subsurface.column import LEAST_LATITUDE, TIDAL_CYCLE
from hfr_desk.analysis.wind_response.from_radials import LEAST_HOURS as WIND_HOURS
from hfr_desk.core.arrays import Floats
from hfr_desk.core.times import HOUR, duration, slot_of
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.mapping.covariance.study import LEAST_HOURS as COVARIANCE_HOURS
from hfr_desk.reports import decomposition, exposure, subsurface


class State(Enum):
    MET = auto()
    TO_GIVE = auto()
    """The operator can type it or load it."""
    LACKING = auto()
    """The record does not have it."""


@dataclass(frozen=True)
class Need:
    what: str
    state: State
    have: str
    """What there is of it, as a sentence."""


def readiness(needs: Sequence[Need]) -> State:
    """The state of the need that is furthest from being met."""
    return max((need.state for need in needs), key=lambda state: state.value)


def of_exposure(snapshot: Snapshot) -> list[Need]:
    needed = exposure.span_needed(snapshot.settings.exposure)
    longest = _longest_run(_hours(snapshot), exposure.BRIDGED)
    return [_span(f"{duration(needed)} of maps without a long gap", longest, needed)]


def of_outfall(snapshot: Snapshot) -> list[Need]:
    lacking = lacking_settings(snapshot.settings.outfall)
    pipe = any(about.flag != "profile" for about in lacking)
    return [
        _given("a table of temperature by depth", bool(snapshot.settings.outfall.profile)),
        _given("the outfall's depth, ports and discharge", not pipe),
    ]


def of_subsurface(snapshot: Snapshot) -> list[Need]:
    own, lat = snapshot.settings.subsurface, snapshot.files[-1].site.lat
    longest = _longest_run(_hours_with_totals(snapshot), (subsurface.LONGEST_GAP + 1) * HOUR)
    needs = [
        _span(f"{duration(TIDAL_CYCLE)} seen by two radars", longest, TIDAL_CYCLE),
        _given("the depth of the water", bool(own.water_depth or own.depth_grid)),
    ]
    if abs(lat) < LEAST_LATITUDE:
        what = f"a place {LEAST_LATITUDE:g}° or more from the equator"
        needs.append(Need(what, State.LACKING, f"This is at {abs(lat):.0f}°."))
    return needs


def of_wind_response(snapshot: Snapshot) -> list[Need]:
    times, needed = _hours(snapshot), WIND_HOURS * HOUR
    wind, what = snapshot.wind, "a record of the wind for those days"
    currents = _span(f"{duration(needed)} from one radar or more", len(times) * HOUR, needed)
    if wind is None or wind.constant:
        have = "The wind that is given never changes." if wind else "None is loaded."
        return [currents, Need(what, State.TO_GIVE, have)]
    shared = int(wind.known(times).sum()) * HOUR
    state = State.MET if shared >= min(needed, len(times) * HOUR) else State.TO_GIVE
    return [currents, Need(what, state, f"The wind covers {_spoken(shared)} of them.")]


def of_decomposition(snapshot: Snapshot) -> list[Need]:
    return [_totals(snapshot, decomposition.LEAST_HOURS)]


def of_covariance(snapshot: Snapshot) -> list[Need]:
    return [_totals(snapshot, COVARIANCE_HOURS)]


def _totals(snapshot: Snapshot, hours: int) -> Need:
    have = len(_hours_with_totals(snapshot)) * HOUR
    return _span(f"{duration(hours * HOUR)} seen by two radars", have, hours * HOUR)


def _hours(snapshot: Snapshot) -> Floats:
    return HOUR * np.union1d(list(snapshot.schedule.slots), list(map(slot_of, snapshot.archived)))


def _hours_with_totals(snapshot: Snapshot) -> Floats:
    """An archive's unread hours are taken to have totals if any of the others do."""
    slots = [
        slot
        for slot, files in snapshot.schedule.slots.items()
        if len({file.source for file in files}) > 1 or any(f.kind == "total" for f in files)
    ]
    return HOUR * np.union1d(slots, list(map(slot_of, snapshot.archived if slots else [])))


def _longest_run(times: Floats, gap: float) -> float:
    runs = np.split(times, np.flatnonzero(np.diff(times) > gap) + 1)
    return max((float(np.ptp(run)) for run in runs if len(run)), default=0.0)


def _span(what: str, have: float, needed: float) -> Need:
    state = State.MET if have >= needed else State.LACKING
    return Need(what, state, f"This record has {_spoken(have)}.")


def _spoken(span: float) -> str:
    return duration(span) if span else "none"


def _given(what: str, given: bool) -> Need:
    return Need(what, State.MET, "Given.") if given else Need(what, State.TO_GIVE, "Not given yet.")
