"""Times. Inside the program a time is a float: seconds since 1970-01-01 UTC."""

import re
from datetime import UTC, datetime, timedelta

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.zones import zone_named

MINUTE = 60.0
HOUR = 3600.0
DAY = 86400.0

_AHEAD = 6 * HOUR
_CLOCK = re.compile(r"(?:(\d\d?)[:.H]?(\d\d)(?::(\d\d))?|(\d\d?)(?= ?[AP]M)) ?(?:([AP])M|H|HRS)?")
_AGO = re.compile(
    r"(?:(\d{1,3}(?:[.,]\d+)?) ?H(?:OURS?|RS?)? ?)?(?:(\d{1,4}) ?MIN(?:UTES?|S)? ?)?(?<=.)AGO"
)
_DAY_WORD = re.compile(r"\b(YESTERDAY|TODAY|TOMORROW)\b,?(?: AT\b)?")
_DAYS_ON = {"YESTERDAY": -1, "TODAY": 0, "TOMORROW": 1}
_MARKED = re.compile(r"(.*?) ?\(?(LOCAL(?: TIME)?|LT|L|Z|(?:UTC|GMT)(?: ?[-+][\d:]+)?)?\)?")


def to_seconds(moment: datetime) -> float:
    """A datetime as seconds; one without a zone is UTC."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def to_datetime(time: float) -> datetime:
    return datetime.fromtimestamp(round(time), UTC)


def parse_time(text: str) -> float:
    """Read ISO 8601, which is UTC unless it carries an offset."""
    try:
        moment = datetime.fromisoformat(text.strip().upper().removesuffix("UTC").strip())
    except ValueError:
        moment = None
    if moment is None or not 1970 < moment.year < 2200:
        raise HfrError(f"'{text}' is not a time. Write it like 2023-03-04T18:30 (UTC).")
    return to_seconds(moment)


def parse_time_near(text: str, near: float, zone: str = "", ahead: float | None = None) -> float:
    """Read ISO 8601, or a time of day such as '04:20', '0420Z' or '04:20 local'.

    A time is UTC unless it says otherwise; 'local' is `zone`. A time of day is more likely a
    sighting than a plan, so it is the latest one that is no more than `ahead` after `near`.
    Without `ahead`, `near` is the present, and 'now', '2 h ago' and 'yesterday 22:00' are read too.
    """
    body = " ".join(text.upper().replace("−", "-").split())
    word = None
    if ahead is None:
        ahead = _AHEAD
        if body == "NOW":
            return near
        if ago := _AGO.fullmatch(body):
            return (
                near - float((ago[1] or "0").replace(",", ".")) * HOUR - int(ago[2] or 0) * MINUTE
            )
        word = _DAY_WORD.search(body)
        body = " ".join(_DAY_WORD.sub(" ", body, count=1).split())
    body = re.sub(r"^([\d:]{4,8}) ?(?<!\d{4})(?=[-+])", r"\1 UTC", body)
    marked = _MARKED.fullmatch(body)
    body, mark = (marked[1], marked[2] or "Z") if marked else (body, "Z")
    if mark.startswith("L") and not zone:
        raise HfrError(
            f"'{text}' is local time, but no zone is set. Set the local time (--local-time), "
            "or give the time in UTC."
        )
    clock = zone_named(zone if mark.startswith("L") else mark)
    try:
        if word:
            day = datetime.fromtimestamp(near, clock).date()
            day += timedelta(days=_DAYS_ON[word[1]] + bool(re.match(r"24\D?00", body)))
            moments = [datetime.combine(day, m.time()) for m in _on_nearby_days(body, near)[:1]]
        else:
            moments = _on_nearby_days(body, near) or [datetime.fromisoformat(body)]
    except ValueError:
        moments = []
    if not moments or not 1970 < moments[0].year < 2200:
        raise HfrError(
            f"'{text}' is not a time. Write it like 04:20, 04:20 local or 2023-03-04T04:20 (UTC)."
        )
    moments = [m if m.tzinfo else m.replace(tzinfo=clock) for m in moments]
    moment = max((m for m in moments if m.timestamp() <= near + ahead), default=moments[0])
    both = sorted({moment.timestamp(), moment.replace(fold=1).timestamp()})
    if len(both) > 1:
        raise AmbiguityError(
            f"The clocks change at '{text}'. Write {iso(both[0])} or {iso(both[1])}.",
            {iso(time): stamp(time) for time in both},
        )
    return both[0]


def _on_nearby_days(body: str, near: float) -> list[datetime]:
    """A time of day on each day about `near`, without a zone; nothing if it is not one."""
    match = _CLOCK.fullmatch(body)
    if not match:
        return []
    hours, minutes, seconds = int(match[1] or match[4]), int(match[2] or 0), int(match[3] or 0)
    if match[5]:
        hours = hours % 12 + 12 * (match[5] == "P") if hours <= 12 else 99
    hours = 0 if (hours, minutes, seconds) == (24, 0, 0) else hours
    today = to_datetime(near).replace(hour=hours, minute=minutes, second=seconds, tzinfo=None)
    return [today + timedelta(days=days) for days in range(-2, 3)]


def iso(time: float) -> str:
    return to_datetime(time).strftime("%Y-%m-%dT%H:%M:%SZ")


def stamp(time: float) -> str:
    """A time for people to read, such as '2023-03-04 18:30 UTC'."""
    return to_datetime(time).strftime("%Y-%m-%d %H:%M UTC")


def time_of_day(time: float) -> str:
    return to_datetime(time).strftime("%H:%M UTC")


def tick(time: float) -> str:
    """For an axis: the date at midnight, and otherwise the time of day."""
    moment = to_datetime(time)
    return f"{moment:%H:%M}" if time % DAY else f"{moment.day} {moment:%b}"


def duration(seconds: float) -> str:
    """A span in the largest unit that keeps it readable, such as '40 min' or '3 days'."""
    if seconds < 59.5 * MINUTE:
        return f"{seconds / MINUTE:.0f} min"
    if seconds < 10 * HOUR:
        return f"{round(seconds / HOUR, 1):g} h"
    if seconds < 4 * DAY:
        return f"{seconds / HOUR:.0f} h"
    if seconds < 730 * DAY:
        return f"{seconds / DAY:.0f} days"
    return f"{seconds / (365.25 * DAY):.1f} years"


def slot_of(time: float) -> int:
    """The number of the whole hour nearest to a time."""
    return int((time / HOUR + 0.5) // 1)
