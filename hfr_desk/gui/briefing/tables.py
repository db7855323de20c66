"""A briefing's two tables: the best track hour by hour, and what is threatened."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import course, position_text, wrap
from hfr_desk.core.releases import middle
from hfr_desk.core.times import HOUR, to_datetime
from hfr_desk.core.tracks import Arrival, Drift, ShoreThreat, Status
from hfr_desk.gui.map.track import fate_in_words

Rows = list[list[str]]
"""A row of one cell runs across the table."""

_MOST_STRETCHES = 4


@dataclass(frozen=True)
class Stretch:
    """A stretch of shore that is lettered on the map and listed in the table."""

    letter: str
    threat: ShoreThreat
    owner: int
    """The index of its drift."""


def positions(drift: Drift, display: Display, every: int) -> Rows:
    """The start, the end, each so many hours between them, and where the best track stops."""
    times, track = drift.particles.times, drift.best_track
    areas = {area.time: area.area for area in drift.areas if area.probability == 0.9}
    hours = np.rint(np.abs(times - times[-1]) / HOUR)
    chosen = {float(times[0]), *times[hours % every == 0].tolist()}
    stop = float(track.stopped[0])
    rows = []
    for time in sorted(chosen | ({stop} if np.isfinite(stop) else set()), reverse=track.sense < 0):
        lon, lat = (float(each[0]) for each in track.at(time))
        direction, _, metres = course(track.lon[0, 0], track.lat[0, 0], lon, lat)
        where = [_position(lat, lon, display), ""]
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
    return [Stretch(letter, *each) for letter, each in zip(ascii_uppercase, chosen, strict=False)]


def threat_headings(drifts: Sequence[Drift]) -> list[str]:
    senses = {drift.particles.sense for drift in drifts}
    first = (
        "Earliest" if senses == {1} else "Latest" if senses == {-1} else "Earliest (back: latest)"
    )
    return ["Where", *["Release"] * (len(drifts) > 1), "Chance", f"{first}, UTC", "Likely, UTC"]


def threats(
    drifts: Sequence[Drift], display: Display, most_places: int, most_releases: int
) -> Rows:
    """The shore, then the places by their chance. Whatever is left out is counted."""

    def row(name: str, owner: int, arrival: Arrival) -> list[str]:
        times = (_day_and_local(time, display) for time in (arrival.earliest, arrival.likely))
        return [name, *[str(owner + 1)] * (len(drifts) > 1), arrival.percent, *times]

    listed, rows = stretches(drifts), []
    for owner, drift in enumerate(drifts[:most_releases]):
        particles = drift.particles
        if len(landed := particles.stopped[particles.fate == Status.ASHORE]):
            first = float(landed.min() if particles.sense > 0 else landed.max())
            anywhere = Arrival(len(landed) / len(particles.fate), first, float(np.median(landed)))
            rows.append(row("Anywhere on the shore", owner, anywhere))
    for each in listed:
        name = f"{each.letter}: the km of shore at {_position(*middle(each.threat.line), display)}"
        rows.append(row(name, each.owner, each.threat.arrival))
    if more := sum(len(drift.shore) for drift in drifts) - len(listed):
        rows.append(
            [f"The map shows {more} more {'stretch' if more == 1 else 'stretches'} of shore."]
        )
    elif not listed:
        rows.append(["No particle reaches the shore within radar coverage."])
    places = [(threat, owner) for owner, drift in enumerate(drifts) for threat in drift.places]
    reached = [each for each in places if each[0].arrival.chance]
    reached.sort(key=lambda each: -each[0].arrival.chance)
    rows += [row(each.place.name, owner, each.arrival) for each, owner in reached[:most_places]]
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


def _position(lat: float, lon: float, display: Display) -> str:
    """Degrees and minutes for those who read nautical miles, as a boat's plotter wants them."""
    if not display.nautical:
        return position_text(lat, lon)
    parts = []
    for degrees, digits, letters in ((lat, 2, "NS"), (wrap(lon), 3, "EW")):
        whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
        parts.append(f"{whole:0{digits}}°{hundredths / 100:05.2f}'{letters[int(degrees < 0)]}")
    return " ".join(parts)


def _day(time: float) -> str:
    return f"{to_datetime(time):%d %b %H:%M}"


def _day_and_local(time: float | None, display: Display) -> str:
    if time is None:
        return ""
    return _day(time) + (f" ({local:%H:%M} local)" if (local := display.local(time)) else "")
