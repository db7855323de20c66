"""Times. Inside the program a time is a float: seconds since 1970-01-01 UTC."""

from datetime import UTC, datetime

from hfr_desk.core.errors import HfrError

MINUTE = 60.0
HOUR = 3600.0
DAY = 86400.0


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
