"""How a forecast differs from the one before it, and how far sightings were from either."""

from dataclasses import dataclass

from hfr_desk.core.display import Display
from hfr_desk.core.geodesy import compass_point
from hfr_desk.core.tracks import Arrival, Status

SAME_PLACE = 50.0
"""Metres. Distances are written to 0.1 km, so a shorter one would read as nought."""


@dataclass(frozen=True)
class Offset:
    metres: float
    direction: float
    """Degrees clockwise from true north."""

    def in_words(self, display: Display) -> str:
        return f"{display.distance(self.metres)} to the {compass_point(self.direction)}"


@dataclass(frozen=True)
class Miss:
    """A drifter's fix or a sighting against a forecast for the same time."""

    sighting: str
    release: str
    time: float
    offset: Offset | None
    """From the best track to the sighting; None if that track had left the known currents."""
    inside: float
    """The share of the sighting within the 90% area: 0 or 1 for a point."""

    def in_words(self, display: Display, now: float, forecast: str) -> str:
        """`forecast` names the forecast, such as 'forecast 1'."""
        name = f"Drifter {self.sighting}" if self.sighting.isdigit() else self.sighting
        seen = f"{name} at {display.when(self.time, now)} was"
        share = round(100 * self.inside)
        area = {0: "outside", 100: "inside"}.get(share, f"{share}% inside")
        if self.offset is None:
            return f"{seen} {area} the 90% area of {forecast}, whose best track had left coverage."
        near = self.offset.metres < SAME_PLACE
        where = "on" if near else f"{self.offset.in_words(display)} of"
        return f"{seen} {where} the best track of {forecast}, {area} its 90% area."


@dataclass(frozen=True)
class Change:
    """One release's forecast against the earlier one. Each pair is (earlier, later)."""

    names: tuple[str, str]
    times: tuple[float, float]
    """When they are compared: the last time that both cover, or else each one's end."""
    shift: Offset
    """Of the best track."""
    states: tuple[Status, Status]
    areas: tuple[float, float]
    """Of the 90% area, in square metres."""
    landfalls: tuple[Arrival, Arrival]
    ends: tuple[float, float]
    """Of the two runs."""

    def in_words(self, display: Display, now: float) -> str:
        return " ".join(
            [self._position(display, now), self._area(display), self._shore(display, now)]
        )

    def _position(self, display: Display, now: float) -> str:
        before, after = (display.when(time, now) for time in self.times)
        near = self.shift.metres < SAME_PLACE
        way = self.shift.in_words(display)
        if before != after:
            relation = "the same as" if near else f"{way} of"
            words = f"The position for {after} is {relation} the earlier one for {before}"
        else:
            words = f"The position for {after} {'has not moved' if near else f'moved {way}'}"
        left = Status.LEFT_COVERAGE in self.states
        return words + " (a track that leaves coverage is followed only to the edge)" * left + "."

    def _area(self, display: Display) -> str:
        before, after = map(display.area, self.areas)
        if before == after:
            return f"The 90% area is still {after}."
        verb = "grew" if self.areas[1] > self.areas[0] else "shrank"
        return f"The 90% area {verb} from {before} to {after}."

    def _shore(self, display: Display, now: float) -> str:
        before, after = (
            each.earliest and display.when(each.earliest, now) for each in self.landfalls
        )
        if not before and not after:
            return "There is still no landfall."
        if not after:
            return f"There is no landfall now; it was at {before}."
        if not before:
            end = display.when(self.ends[0], now)
            return f"First landfall is at {after}; the earlier forecast had none by {end}."
        if before == after:
            return f"First landfall is still at {after}."
        return f"First landfall is at {after}; it was at {before}."


@dataclass(frozen=True)
class Changes:
    releases: tuple[Change, ...] = ()
    added: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    """Releases that have no counterpart in the other forecast."""
    misses: tuple[Miss, ...] = ()
    """Of the earlier forecast."""

    def lines(self, display: Display, now: float, earlier: str) -> list[str]:
        """`earlier` names the earlier forecast, such as 'forecast 1'."""
        lines = []
        for change in self.releases:
            old, new = change.names
            whose = f"{new}: " * (len(self.releases) + len(self.added) > 1)
            whose = whose if old == new else f"{new}, compared with {old}: "
            lines.append(whose + change.in_words(display, now))
        lines += [f"{name} is new." for name in self.added]
        lines += [f"{name} is no longer forecast." for name in self.dropped]
        return lines + [miss.in_words(display, now, earlier) for miss in self.misses]
