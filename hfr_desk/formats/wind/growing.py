"""A typed wind that is added to hours later, and whose earlier lines must keep their dates."""

import re

from hfr_desk.core.times import HOUR, MINUTE, to_datetime
from hfr_desk.formats.wind.clauses import clauses_of
from hfr_desk.formats.wind.timing import DELAY, NOW, Calendar, clock_in

_NEAR = 12 * HOUR
"""A time of day that is typed without a date is within this of the time of typing."""


def continued(before: str, text: str, day: float, now: float, zone: str) -> str:
    """The text as it must be written to be read from `day`, when `before` was typed.

    Empty if it keeps no timed line of that one, and so is a new wind that is read from `now`.
    """
    old = {line.strip() for line in before.splitlines()}
    for line in filter(None, old):  # What is added after a semicolon is a line of its own.
        text = re.sub(rf"(?m)^ *{re.escape(line)} *; *", lambda m: m[0].strip(" ;") + "\n", text)
    lines = text.splitlines()
    kept = [clause for line in lines if line.strip() in old for clause in clauses_of(line)]
    if not any(clause.when or clause.until for clause in kept):
        return ""
    last = max(row for row, line in enumerate(lines) if line.strip() in old)
    lines = [line if line.strip() in old else pinned(line, now) for line in lines]
    if now - day > _NEAR:  # The next such time after the line above may then be a day early.
        lines[last + 1 : last + 2] = [
            _dated(line, now, zone) for line in lines[last + 1 : last + 2]
        ]
    return "\n".join(lines)


def pinned(text: str, now: float) -> str:
    """The text with a date and time in place of 'now' and 'in 3 h', which keeps its meaning."""

    def dated(match: re.Match[str]) -> str:
        return _written(Calendar(now, "").after_delay(match[0].lower()) or now)

    return re.sub(rf"(?i)\b(?:{NOW}|{DELAY})\b", dated, text)


def _dated(line: str, now: float, zone: str) -> str:
    """With a date for the time of day that it begins with, if its zone is beyond doubt."""
    start = re.match(r"(?i)\s*(\d\d?:\d\d|\d{4})( ?z| ?utc)?(?= +(?:[nsewvc]|from ))", line)
    clock = start and clock_in(start[1])
    if not start or not clock:
        return line
    calendar, own = Calendar(now, zone), "UTC" if start[2] else zone or "UTC"
    return _written(calendar.on_the_clock(clock.start, "", own, now - _NEAR)) + line[start.end() :]


def _written(time: float) -> str:
    return f"{to_datetime(time // MINUTE * MINUTE):%Y-%m-%d %H:%M}Z"
