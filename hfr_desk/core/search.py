"""A search unit, the plan made for it, and a finished search that found nothing."""

import re
from dataclasses import dataclass

import shapely

from hfr_desk.core.display import KNOT, NAUTICAL_MILE
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import wrap
from hfr_desk.core.quantities import parse_quantity
from hfr_desk.core.times import HOUR, MINUTE, parse_time_near, stamp

Points = tuple[tuple[float, float], ...]
"""Longitudes and latitudes."""

_SPEEDS = {"|kn|kts?|knots?": KNOT, "km/?h|kph": 1e3 / HOUR, "m/s": 1.0, "mph": 1609.344 / HOUR}
_LENGTHS = {
    "nmi?|nauticalmiles?": NAUTICAL_MILE,
    "km": 1e3,
    "m|met(er|re)s?": 1.0,
    "yds?|yards?": 0.9144,
    "cables?": NAUTICAL_MILE / 10,
}
_DURATIONS = {"|h|hrs?|hours?": HOUR, "mins?|minutes?": MINUTE}


@dataclass(frozen=True)
class SearchUnit:
    """A boat or an aircraft."""

    speed: float
    sweep_width: float
    """The width in which it misses as many objects as it finds outside it (Koopman 1946)."""
    duration: float
    """Seconds on scene."""
    start: float | None = None
    """When it arrives on scene; None for the time of the newest data, or of a later release."""

    def on_scene(self, released: float, as_of: float) -> tuple[float, float]:
        """When its search starts and ends."""
        start = max(released, as_of) if self.start is None else self.start
        return start, start + self.duration


@dataclass(frozen=True)
class Search:
    """An area that is searched evenly between two times."""

    corners: Points
    start: float
    end: float
    detection: float
    """The probability of detection: of finding an object that stays inside all that time."""

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.Polygon(self.corners)


@dataclass(frozen=True)
class SearchPlan:
    """A parallel-track search of a rectangle."""

    unit: SearchUnit
    search: Search
    route: Points
    """Both ends of each leg, from the commence search point."""
    heading: float
    """Of the first leg, in degrees from true north."""
    length: float
    width: float
    spacing: float
    """All in metres: the rectangle along and across the legs, and the gap between legs."""
    containment: float
    """The chance that the object is afloat in the rectangle, on average over the search."""
    success: float
    """The chance that this search finds it."""
    crosses_land: bool = False

    @property
    def legs(self) -> int:
        return len(self.route) // 2


def finished_search(corners: Points, start: float, end: float, detection: float) -> Search:
    """A search from what the operator gave, or an error that says what is wrong with it."""
    ring = tuple((float(wrap(lon, corners[0][0])), lat) for lon, lat in corners)
    if len(ring) < 3 or not shapely.Polygon(ring).is_valid:
        raise HfrError(
            "The searched area crosses itself or has no size. "
            "Give three or more corners, in their order around it."
        )
    if end <= start:
        raise HfrError(
            f"The search ends at {stamp(end)}, which is not after its start at {stamp(start)}. "
            "Check the times."
        )
    return Search(ring, start, end, detection)


def parse_search_time(text: str, now: float, zone: str) -> float:
    """Searches lie on both sides of now, so a bare time of day is the nearest one."""
    relative = re.search("now|ago|day|morrow|night", text, re.IGNORECASE)
    return parse_time_near(text, now, zone, ahead=None if relative else 12 * HOUR)


def parse_speed(text: str) -> float:
    """Knots, unless it has another unit."""
    return _within(text, _SPEEDS, "The search speed", "12 kn", (0.5 * KNOT, 400 * KNOT))


def parse_sweep_width(text: str) -> float:
    """It needs its unit, since both nautical miles and kilometres are usual."""
    return _within(text, _LENGTHS, "The sweep width", "0.5 NM or 900 m", (10, 50 * NAUTICAL_MILE))


def parse_time_on_scene(text: str) -> float:
    """Hours, unless it has another unit."""
    return _within(text, _DURATIONS, "The time on scene", "3 h or 90 min", (5 * MINUTE, 48 * HOUR))


def parse_detection(text: str) -> float:
    """A probability from a percentage. No search is certain, so 100% is refused."""
    what = "The probability of detection"
    if re.fullmatch(r"0?[.,]\d+", text.strip()):
        raise HfrError(f"{what} '{text}' is not a percentage. Write it like 60%.")
    value, _ = parse_quantity(text, {"%?": None}, what, "60%")
    if not 1 <= value <= 99:
        raise HfrError(f"{what} cannot be '{text}'. Use 1 to 99%: no search is certain.")
    return value / 100


def _within(
    text: str, units: dict[str, float], what: str, example: str, limits: tuple[float, float]
) -> float:
    value, size = parse_quantity(text, units, what, example)
    low, high = (each / size for each in limits)
    if not low <= value <= high:
        raise HfrError(f"{what} cannot be '{text}'. In that unit, use {low:.3g} to {high:.5g}.")
    return value * size
