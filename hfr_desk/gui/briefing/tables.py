"""A briefing's two tables: the best track hour by hour, and what is threatened."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import middle
from hfr_desk.core.times import HOUR, to_datetime
from hfr_desk.core.tracks import Arrival, Drift, ShoreThreat, Status
from hfr_desk.gui.map.track import fate_in_words

Rows = list[list[str]]
"""A row of one cell runs across the table."""

_MOST_STRETCHES = 4


@dataclass(frozen=True)
class Stretch:
    """A stretch of shore that is marked on the map and listed in the table."""

    mark: str
    threat: ShoreThreat
    owner: int
    """The index of its drift."""


def positions(drift: Drift, display: Display, every: int, shown: float) -> Rows:
    """The start, the end, every so many hours, the time `shown`, and where the track stops."""
    times, track = drift.particles.times, drift.best_track
    areas = {area.time: area.area for area in drift.areas if area.probability == 0.9}
    hours = np.rint(np.abs(times - times[-1]) / HOUR)
    chosen = {float(times[0]), shown, *times[hours % every == 0].tolist()}
    stop = float(track.stopped[0])
    rows = []
    for time in sorted(chosen | ({stop} if np.isfinite(stop) else set()), reverse=track.sense < 0):
        lon, lat = (float(each[0]) for each in track.at(time))
        direction, _, metres = course(track.lon[0, 0], track.lat[0, 0], lon, lat)
        where = [display.position(lat, lon), ""]
        if metres >= 50:
            where[1] = f"{display.distance(metres)} {round(direction) % 360:03}°"
        if np.isfinite(stop) and track.sense * (time - stop) > 0:
            where = [fate_in_words(Status(track.fate[0]), track.sense), ""]
        local = [f"{moment:%H:%M}"] if (moment := display.local(time)) else []
        rows.append(
            [_day(time), *local, *where, display.area(areas[time]) if time in areas else ""]
        )
    return rows


def position_headings(display: Display) -> list[str]:
    return ["UTC", *["Local"] * bool(display.zone), "Best track", "From start", "90% area"]


def stretches(drifts: Sequence[Drift]) -> list[Stretch]:
    """The likeliest, and the one that is reached first, however unlikely that is."""
    found = [(threat, owner) for owner, drift in enumerate(drifts) for threat in drift.shore]
    found.sort(key=lambda each: -each[0].arrival.chance)
    ahead = [each for each in found if drifts[each[1]].particles.sense > 0]
    chosen = found[:_MOST_STRETCHES]
    if ahead:
        first = min(ahead, key=lambda each: each[0].arrival.earliest or np.inf)
        chosen = chosen if first in chosen else [*chosen[:-1], first]
        chosen.sort(key=lambda each: each[0].arrival.earliest or np.inf)
    return [Stretch(f"S{number}", *each) for number, each in enumerate(chosen, 1)]


def threat_headings(drifts: Sequence[Drift]) -> list[str]:
    senses = {drift.particles.sense for drift in drifts}
    first = (
        "Earliest" if senses == {1} else "Latest" if senses == {-1} else "Earliest (back: latest)"
    )
    share = "Chance" if all(drift.release.one_object for drift in drifts) else "Share"
    whose, oil = ["Release"] * (len(drifts) > 1), ["Oil"] * _with_amounts(drifts)
    return ["Where", *whose, share, *oil, f"{first}, UTC", "Likely, UTC"]


def threats(drifts: Sequence[Drift], display: Display, most_places: int) -> Rows:
    """Places and shore together in order of arrival, then the totals. What is left out is named."""

    def row(name: str, owner: int, arrival: Arrival) -> list[str]:
        times = (_day_and_local(time, display) for time in (arrival.earliest, arrival.likely))
        oil = [drifts[owner].amount_text(arrival)] * _with_amounts(drifts)
        return [name, *[str(owner + 1)] * (len(drifts) > 1), arrival.percent, *oil, *times]

    def order(owner: int, arrival: Arrival) -> float:
        return abs((arrival.earliest or np.inf) - min(each.release.time for each in drifts))

    listed = stretches(drifts)
    places = [(threat, owner) for owner, drift in enumerate(drifts) for threat in drift.places]
    reached = [each for each in places if each[0].arrival.chance]
    reached.sort(key=lambda each: order(each[1], each[0].arrival))
    found = [(each.place.name, owner, each.arrival) for each, owner in reached[:most_places]]
    found += [(_name(each, display), each.owner, each.threat.arrival) for each in listed]
    rows = [row(*each) for each in sorted(found, key=lambda each: order(*each[1:]))]
    more = sum(len(drift.shore) for drift in drifts) - len(listed)
    others = f", with {more} more {'stretch' if more == 1 else 'stretches'}" * bool(more)
    rows += [
        row(f"Anywhere on the shore{others}", owner, drift.landfall)
        for owner, drift in enumerate(drifts)
        if drift.landfall.chance
    ]
    if not listed:
        verb = "comes from" if all(drift.release.backward for drift in drifts) else "reaches"
        rows.append([f"No particle {verb} the shore while it is followed."])
    hit = {threat.place for threat, _ in reached}
    shown = {threat.place for threat, _ in reached[:most_places]}
    for words, names in (
        ("Also reached", [t.place for t, _ in reached if t.place not in shown]),
        ("No particle reaches", [t.place for t, _ in places if t.place not in hit and t.covered]),
        ("Not known, outside radar coverage", [t.place for t, _ in places if not t.covered]),
    ):
        if unique := [place.name for place in dict.fromkeys(names)]:
            rows.append([f"{words} ({len(unique)}): {', '.join(unique)}"])
    return rows


def _with_amounts(drifts: Sequence[Drift]) -> bool:
    return any(drift.budget and drift.budget.particle_mass for drift in drifts)


def _name(stretch: Stretch, display: Display) -> str:
    near, position = stretch.threat.near, display.position(*middle(stretch.threat.line))
    town = f" {near.in_words(display)}," if near else ""
    return f"{stretch.mark}: the km of shore{town} at {position}"


def _day(time: float) -> str:
    return f"{to_datetime(time):%d %b %H:%M}"


def _day_and_local(time: float | None, display: Display) -> str:
    if time is None:
        return ""
    return _day(time) + (f" ({local:%H:%M} local)" if (local := display.local(time)) else "")
