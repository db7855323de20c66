"""The times at which the clauses of a typed wind hold.

There are two forms. A table has a clock time on every line, and the wind changes evenly from one
line to the next. Anything else is a list of changes, and each wind holds until the next begins:
a line that is added then leaves the hours before it as they were.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import DAY, HOUR, MINUTE
from hfr_desk.formats.wind.clauses import Clause
from hfr_desk.formats.wind.timing import DELAY, FIRST, NOW, VAGUE, Calendar, clock_in

CHANGE = 30 * MINUTE
"""How long the wind takes to change from one period to the next: about a front's passage."""
_RUN = 12 * HOUR
"""The default length of a forecast."""
_READ_LATE = 6 * HOUR
"""A forecast may be typed this long after a change that it tells of: until the next is issued."""
_ENOUGH = 5 * HOUR
"""Of the run. Otherwise a forecast for a day or more would fit best if it had begun yesterday."""


class UntimedError(HfrError):
    """A change of wind that does not say when it comes."""

    def __init__(self, clause: Clause) -> None:
        super().__init__(clause.text)
        self.clause = clause


@dataclass
class Schedule:
    times: list[float] = field(default_factory=list)
    """Ascending. Empty for a constant."""
    clauses: list[int] = field(default_factory=list)
    """The clause whose wind blows at each time."""
    open_ended: bool = False
    """Whether the first wind holds at all earlier times, and the last at all later ones."""
    remarks: list[str] = field(default_factory=list)

    def add(self, time: float, clause: int) -> None:
        self.times.append(time)
        self.clauses.append(clause)

    def change(self, time: float, clause: int, takes: float) -> None:
        """The wind before holds until it `takes` so many seconds to give way, by this time."""
        if self.times and time > self.times[-1]:
            self.add(time - min(takes, (time - self.times[-1]) / 2), self.clauses[-1])
        self.add(time, clause)


def schedule_of(clauses: list[Clause], zones: list[str], calendar: Calendar) -> Schedule:
    """`zones` has the zone of each clause's clock time."""
    first = clauses[0]
    untimed = not first.period and bool(re.fullmatch(f"{FIRST}|", first.when))
    if len(clauses) == 1 and not first.until and (untimed or re.fullmatch(NOW, first.when)):
        return Schedule(clauses=[0])
    table = all(
        not each.period and not each.until and (clock_in(each.when) or re.fullmatch(NOW, each.when))
        for each in clauses
    )
    if table:
        tries = (_table(clauses, zones, calendar, calendar.now - n * DAY) for n in range(3))
        schedule = max(tries, key=lambda each: _fit(each.times, calendar.now))
    else:
        schedule = _changes(clauses, zones, calendar, untimed and not calendar.issued)
    for place, gap in enumerate(np.diff(schedule.times), 1):
        clause = clauses[schedule.clauses[place]]
        if gap <= 0:
            raise HfrError(f"The wind '{clause.text}' is out of order. Sort the times.")
        clock = clock_in(clause.when)
        if clock and not clock.day and "-" not in clock.start and gap in (DAY, DAY - MINUTE):
            raise HfrError(
                f"The wind '{clause.text}' has the same time as the one before it. "
                "Remove one, or add the date."
            )
    return schedule


def _table(clauses: list[Clause], zones: list[str], calendar: Calendar, after: float) -> Schedule:
    schedule, follows = Schedule(), False
    times = schedule.times
    for row, (clause, zone) in enumerate(zip(clauses, zones, strict=True)):
        if not (clock := clock_in(clause.when)):
            schedule.add(calendar.now, row)
            follows = False
            continue
        start = calendar.on_the_clock(
            clock.start, clock.day, zone, times[-1] - follows if times else after
        )
        if follows and times[-2] < start - DAY < times[-1]:
            raise HfrError(f"The wind '{clause.text}' overlaps the period before. Correct one.")
        if follows and start == times[-1]:
            times[-1] -= min(CHANGE, (start - times[-2]) / 2)
        schedule.add(start, row)
        if follows := bool(clock.end):
            schedule.add(calendar.on_the_clock(clock.end, "", zone, start), row)
    return schedule


def _fit(times: list[float], now: float) -> tuple[bool, float, float, float]:
    """Greater for times that cover more of the run, then for those just before it, then later."""
    overlap = min(times[-1], now + _RUN) - max(times[0], now)
    away = 0.0 if overlap > 0 else max(times[0] - now, now - times[-1])
    covered = min(overlap, _ENOUGH) if overlap >= 0 else -1.0
    return bool((np.diff(times) > 0).all()), covered, -away, times[0]


def _changes(
    clauses: list[Clause], zones: list[str], calendar: Calendar, open_ended: bool
) -> Schedule:
    schedule = Schedule(open_ended=open_ended)
    period, period_start, period_end, end = "", -np.inf, np.nan, np.nan
    for row, (clause, zone) in enumerate(zip(clauses, zones, strict=True)):
        last = schedule.times[-1] if schedule.times else None
        if clause.period != period:
            period = clause.period
            # At 04:00, the night after 'today' is not the one that is just ending.
            after = calendar.now if last is None else max(last, period_start)
            period_start, period_end = calendar.span(period, after)
            start = period_start
            if last is None and calendar.issued and start - calendar.now < _RUN / 2:
                start = calendar.now
            end = _end(clause, zone, calendar, start)
        elif not row and re.fullmatch(f"{FIRST}|", clause.when):
            end = _end(clause, zone, calendar, calendar.now)
            if open_ended:
                continue
            start = calendar.now
        else:
            # A change in the first wind's own sentence is forecast. One on a line of its own may
            # be a record of the past hours.
            forecast = row and clause.text == clauses[0].text
            earliest = calendar.now - (0 if calendar.issued else _READ_LATE if forecast else _RUN)
            start = _start(clause, zone, calendar, last, bool(row), period, earliest)
            if np.isnan(start) and np.isfinite(end):
                start = end
            elif np.isnan(start) and period and last is not None:
                start = (last + period_end) / 2
                schedule.remarks.append("a change without a time comes midway through its period")
            elif np.isnan(start):
                raise UntimedError(clause)
            end = _end(clause, zone, calendar, start)
        if row and last is None:
            schedule.add(start - 2 * CHANGE, 0)
        exact = clock_in(clause.when) or re.fullmatch(f"{NOW}|{DELAY}", clause.when)
        schedule.change(start, row, MINUTE if exact or clauses[row - 1].until else CHANGE)
    if period or (np.isnan(end) and calendar.issued):
        # A forecast that names no period is for the 24 h from its issue.
        end = period_end if period else calendar.now + DAY
    elif np.isnan(end) or (open_ended and not clauses[-1].until):
        schedule.open_ended = True
        return schedule
    if not schedule.times:
        schedule.add(min(calendar.now, end - _RUN), 0)
    elif open_ended:
        schedule.times[0] = min(schedule.times[0], calendar.now - DAY)
    if end > schedule.times[-1]:
        schedule.add(end, len(clauses) - 1)
    schedule.open_ended = False
    return schedule


def _start(
    clause: Clause,
    zone: str,
    calendar: Calendar,
    last: float | None,
    changes: bool,
    period: str,
    earliest: float,
) -> float:
    """NaN if the clause does not say. `last` is when the wind before began, if that is known."""
    if clock := clock_in(clause.when):
        after = earliest if last is None else last
        start = calendar.on_the_clock(clock.start, clock.day, zone, after)
        if clause.when.startswith("between") and clock.end:
            return (start + calendar.on_the_clock(clock.end, "", zone, start)) / 2
        return start
    if re.fullmatch(f"{VAGUE}|{FIRST}|", clause.when) and (period or not calendar.issued):
        return np.nan
    if (time := calendar.after_delay(clause.when)) is not None:
        return time
    if re.fullmatch(f"{VAGUE}|{FIRST}|", clause.when):
        return np.nan
    after = calendar.now if last is None else last
    start, end = calendar.span(clause.when, after)
    # A change that is still to come cannot be at the start of a time that has already begun.
    return (after + end) / 2 if changes and start <= after < end else start


def _end(clause: Clause, zone: str, calendar: Calendar, start: float) -> float:
    """When the clause says that its wind stops; otherwise NaN."""
    clock = clock_in(clause.until or clause.when)
    if clock and clause.until:
        return calendar.on_the_clock(clock.start, clock.day, zone, start)
    if clock and clock.end and not clause.when.startswith("between"):
        return calendar.on_the_clock(clock.end, "", zone, start)
    if clause.until:
        return calendar.span(clause.until, start)[0]
    vague = re.fullmatch(f"{VAGUE}|{FIRST}|", clause.when)
    if clock or vague or calendar.after_delay(clause.when) is not None:
        return np.nan
    return calendar.span(clause.when, start)[1]
