"""When a typed wind begins: at '1800', 'in 3 h', 'late this afternoon' or on 'Sunday night'."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from hfr_desk.core.errors import AmbiguityError
from hfr_desk.core.times import DAY, HOUR, MINUTE, parse_time_near
from hfr_desk.core.zones import zone_named

_PARTS = {
    "early morning": (6, 9), "mid morning": (9, 10), "late morning": (9, 12), "morning": (6, 12),
    "noon": (12, 13), "midday": (12, 13), "early afternoon": (12, 15),
    "mid afternoon": (15, 16), "late afternoon": (15, 18), "afternoon": (12, 18),
    "late day": (15, 24), "day": (6, 18), "early evening": (18, 21), "late evening": (21, 24),
    "evening": (18, 24), "early night": (18, 21), "late night": (24, 30), "night": (18, 30),
    "midnight": (24, 25), "after midnight": (24, 30), "overnight": (24, 30),
    "late overnight": (27, 30), "dawn": (6, 7), "dusk": (18, 19), "early day": (6, 9),
}  # fmt: skip
"""Local hours from the day's midnight. The quarters of the day and their halves are those of
Environment Canada's Guide to Marine Weather Forecasts, table 2; the rest are set to match."""
_AFTER_ISSUE = {"imminent": 3, "soon": 9, "later": 12}
"""Hours. The Met Office's terms mean within 6 h of issue, in 6 to 12 h, and after 12 h."""
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAYS_ON = {"yes": -1, "tod": 0, "ton": 0, "tom": 1}
_DAY = (
    r"yesterday|today|tonight|tomorrow|(?:mon|tues|wednes|thurs|fri|satur|sun)day"
    r"|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun"
)
_PART = r"morning|afternoon|evening|overnight|night|midnight|noon|midday|dawn|dusk|day"
_LINK = r"(?:(?:in|on|at|by|from|during|for|the|this|near|around|about|towards?|rest|of) )*"
PART_OF_DAY = (
    rf"{_LINK}(?:(?:early|late|later|mid|middle|after|before)[ -])?{_LINK}"
    rf"(?:(?:{_DAY})(?: (?:early |late )?(?:{_PART}))?|(?:{_PART})(?: (?:on )?(?:{_DAY}))?)"
)
_CLOCK = (
    r"(?:\d{4}-\d\d-\d\d[t ]\d\d?:?\d\d(?::\d\d)?|\d\d?[:h]\d\d|\d{4}|\d\d?(?= ?[ap]m))"
    r"(?: ?[ap]m)?"
)
_MARK = r"local(?: time)?|lt|z|(?:utc|gmt)(?:[-+][\d:]+\d|[-+]\d)?|[-+]\d\d:?\d\d"
_CLOCKS = (
    rf"(?:(?:at|from|fm|by|after|around|about|between) ?)*(?:({_DAY}),? (?:at )?)?({_CLOCK})"
    rf"(?:(?: ?(?:z|utc))? ?(?:-|to|until|till|and) ?({_CLOCK}))?(?: ?hrs| ?h\b)?(?: ?({_MARK}))?"
    rf"(?: (?:on )?({_DAY})(?! \d{{4}}| \d\d?:))?"
)
NOW = r"now|at present|currently"
FIRST = r"at first|initially|early"
DELAY = r"(?:in|after|within) (?:about )?(\d+(?:\.\d+)?) ?(h|hrs?|hours?|min|minutes)"
VAGUE = r"later(?: on)?|ltr|late|soon|imminent(?:ly)?"
WHEN = (
    rf"(?:(?:un)?till? |through )?(?:{_CLOCKS}|{PART_OF_DAY}(?: (?:and|or) {PART_OF_DAY})?)"
    rf"|{NOW}|{FIRST}|{DELAY}|{VAGUE}"
)


@dataclass(frozen=True)
class Clock:
    """A time of day as typed, or the two that bound a period."""

    start: str
    end: str
    mark: str
    """Of its zone, such as 'z' or 'local'."""
    day: str


def clock_in(when: str) -> Clock | None:
    match = re.fullmatch(_CLOCKS, when)
    return match and Clock(match[2], match[3] or "", match[4] or "", match[1] or match[5] or "")


@dataclass(frozen=True)
class Calendar:
    """What typed times are counted from."""

    now: float
    """The forecast's time of issue, or else the time of typing."""
    local: str
    issued: bool = False

    @property
    def local_zone(self) -> str:
        if not self.local:
            raise AmbiguityError(
                "The wind's times are local, but no zone is set. Give the time zone of tables "
                "(--table-zone), or the times in UTC.",
                {"computer": "This computer's time zone", "UTC": "UTC"},
                "table-zone",
            )
        return self.local

    def on_the_clock(self, clock: str, day: str, zone: str, after: float) -> float:
        """That time on a named day, or else its first occurrence after a time."""
        text = f"{clock} local"
        if day:
            midnight = _moment(self._date(day, zone), 0, zone) + DAY * clock.startswith("24")
            return parse_time_near(text, midnight, zone, ahead=DAY - MINUTE)
        time = parse_time_near(text, after, zone, ahead=DAY + HOUR)
        sooner = parse_time_near(text, time - 2 * HOUR, zone, ahead=0.0)
        return sooner if sooner > after else time

    def after_delay(self, when: str) -> float | None:
        """The time of 'now' or 'in 3 h', and of 'soon' or 'later' if the time of issue is known."""
        if delay := re.fullmatch(DELAY, when):
            return self.now + float(delay[1]) * (HOUR if delay[2][0] == "h" else MINUTE)
        hours = [hours for word, hours in _AFTER_ISSUE.items() if when.startswith(word)]
        if hours and self.issued and re.fullmatch(VAGUE, when):
            return self.now + hours[0] * HOUR
        return self.now if re.fullmatch(NOW, when) else None

    def span(self, when: str, after: float) -> tuple[float, float]:
        """The start and end of a part of a day. Unless its day is named, it ends after `after`."""
        first, *others = re.split(" (?:and|or|through|into) ", when)
        zone, named = self.local_zone, re.search(rf"\b(?:{_DAY})\b", first)
        hours = _hours(first)
        today = datetime.fromtimestamp(after, zone_named(zone)).date()
        days = [today + timedelta(days=count) for count in (-1, 0, 1)]
        if named and named[0] != "tonight":
            days = [self._date(named[0], zone)]
        elif re.search(r"\bthis\b", first) and hours[1] <= 24:
            days = [self._date("today", zone)]
        spans = [(_moment(day, hours[0], zone), _moment(day, hours[1], zone)) for day in days]
        start, end = next((each for each in spans if each[1] > after), spans[-1])
        if named and not others and end <= after and named[0][:3] in _WEEKDAYS:
            start, end = (each + 7 * DAY * (after - end > DAY) for each in (start, end))
        return start, self.span(others[-1], end)[1] if others else end

    def _date(self, word: str, zone: str) -> date:
        today = datetime.fromtimestamp(self.now, zone_named(zone)).date()
        if word[:3] in _DAYS_ON:
            return today + timedelta(days=_DAYS_ON[word[:3]])
        return today + timedelta(days=(_WEEKDAYS.index(word[:3]) - today.weekday() + 1) % 7 - 1)


def _hours(when: str) -> tuple[int, int]:
    words = re.split("[ -]", when.replace("tonight", "night").replace("later", "late"))
    part = next((word for word in words if re.fullmatch(_PART, word)), "day")
    if "before" in words:
        return _PARTS[part][0] - 3, _PARTS[part][0]
    if "middle" in words:
        return _PARTS.get(f"mid {part}", _PARTS["noon" if part == "day" else "midnight"])
    return next((_PARTS[f"{w} {part}"] for w in words if f"{w} {part}" in _PARTS), _PARTS[part])


def _moment(day: date, hours: int, zone: str) -> float:
    midnight = datetime(day.year, day.month, day.day, tzinfo=zone_named(zone))
    return (midnight + timedelta(hours=hours)).timestamp()
