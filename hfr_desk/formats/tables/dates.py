"""A table's dates and times, however they are spelled."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.core.times import DAY, HOUR, MINUTE
from hfr_desk.formats.tables.answers import ASK, Answers
from hfr_desk.formats.tables.headings import plain
from hfr_desk.formats.tables.zone_words import zone_called, zone_in

__all__ = ["form_of", "from_parts", "read_times", "zone_in"]

_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt", "apr|abr|avr", "may|mai|mag|mei|maj", "jun|juin|giu",
    "jul|juil|lug", "aug|ago|aou", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic|des",
)  # fmt: skip
_ZONE = r"(?:utc|gmt)? ?[-+]\d{1,2}(?::?\d\d)?|[a-z]{1,5}"
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|[ ,_]+(?:at |kl\.? ?)?)(\d\d?)"
    r"(?:[:h.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))"
    rf" ?(?:([ap])\.? ?m\.?)? ?\(?({_ZONE})?\)?$"
)
_PACKED_CLOCK = re.compile(rf"(?:(?<=\d)t|[ _]+)(\d\d)(\d\d)?(\d\d)?() ?({_ZONE})?$")
_PACKED = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)(\d\d(?:\d\d){0,2}z?)")
_CLOCK_FIRST = re.compile(
    r"(\D*(?:\d\d? )?)(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?"
    r"(?: ?(?:z|utc|[a-z]{2,3}t))?),? (\d.*\d\d|[a-z]{3,} \d.*\d{4})"
)
"""'20:00:00 14-Mar-2023', and 'Tue Mar 14 20:00:00 UTC 2023' as C and Unix write it."""
_GROUP = re.compile(r"(\d\d)(\d\d)(\d\d)(z| ?utc) ?([a-z]{3}) ?(\d\d|\d{4})")
"""The date-time group of rescue and naval messages: '142000Z MAR 23'."""
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?")
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_SERIAL_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
_MATLAB_LEAD = 693_960
"""MATLAB's number for the day from which spreadsheets count."""


@dataclass(frozen=True)
class _Spelled:
    day: str
    clock: float | None = None
    zone: str = ""


def form_of(cell: str) -> str:
    """'moment' for a date with a time, 'date' or 'clock' for either alone, or else nothing."""
    spelled = _spelled(cell)
    numeric = _NUMERIC.fullmatch(spelled.day)
    if _certain(spelled.day) or (numeric and numeric[2] != " "):
        return "date" if spelled.clock is None else "moment"
    return "clock" if ":" in cell and not spelled.day and spelled.clock is not None else ""


def from_parts(year: str, *rest: str) -> str:
    """A date that reads in one way only, even if its year has two digits.

    The `rest` is a month and a day, or a day of the year in three digits.
    """
    century = ("19" if year > "70" else "20") if len(year) == 2 else ""
    return "-".join([century + year, *rest])


def read_times(
    days: Sequence[str], clocks: Sequence[str], zone: str, answers: Answers, hour: float | None
) -> tuple[Floats, list[str]]:
    """Seconds, NaN where there is no time, and remarks on what was assumed.

    `days` may hold the time of day too; otherwise `clocks` does. `zone` is what the table says
    of all its times. `hour` stands in for the time of day in a table that has only dates.
    """
    cells = [_joined(day, clock) for day, clock in zip(days, clocks or days, strict=True)]
    dates, remarks = _dates(list(dict.fromkeys(cell.day for cell in cells)), answers.date_order)
    if dates and all(cell.clock is None for cell in cells if cell.day in dates):
        if hour is None:
            raise FormatError("It has dates but no times of day. Add a column headed 'time'.")
        remarks.append(f"It has no times of day, so {hour:02.0f}:00 was taken.")
    else:
        hour = 0.0  # Spreadsheets leave out the time at midnight.
    names = {cell.zone or zone for cell in cells if cell.day in dates}
    zones = {name: zone_called(name, answers) for name in names}
    if "" in names:
        given = answers.zone.replace("computer", "this computer's zone") or "UTC"
        remarks.append(f"Times name no zone and were taken as {given}.")
    times = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if cell.day in dates:
            clock = hour * HOUR if cell.clock is None else cell.clock
            times[row] = _seconds(dates[cell.day], clock, zones[cell.zone or zone])
    return times, remarks


def _seconds(day: date, clock: float, zone: tzinfo | None) -> float:
    """NaN for a time that the change to or from summer time repeats or leaves out."""
    moment = datetime(day.year, day.month, day.day, tzinfo=zone) + timedelta(seconds=clock)
    time = moment.timestamp()
    return time if time == moment.replace(fold=1).timestamp() else math.nan


def _joined(day: str, clock: str) -> _Spelled:
    if clock != day:  # GPS loggers write a date as six digits, in one order or the other.
        day = re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", day)
    whole = _spelled(day)
    if clock == day:
        return whole if day else _Spelled("")
    clock = plain(clock)
    if re.fullmatch(r"0?[.,]\d{3,}|0[.,]\d|\d[.,]\d+e-\d+", clock):  # A share of a day.
        return _Spelled(whole.day, round(float(clock.replace(",", ".")) * DAY), whole.zone)
    if packed := re.fullmatch(r"(\d+)( ?[a-z]*)", clock):
        digits = (
            packed[1] if "m" in packed[2][-1:] else packed[1].zfill(4 + 2 * (len(packed[1]) > 4))
        )
        clock = digits + packed[2]
    part = _spelled(f"2000-01-01 {clock}")
    if part.clock is None or part.day != "2000-01-01":
        part = _spelled(clock)
        return part if part.clock is not None and part.day else _Spelled("")
    return _Spelled(whole.day, part.clock, part.zone or whole.zone)


def _spelled(cell: str) -> _Spelled:
    text = " ".join(plain(cell).replace("−", "-").lstrip("'").split())
    if turned := _CLOCK_FIRST.fullmatch(text):
        text = f"{turned[1]}{turned[3]} {turned[2]}"
    elif group := _GROUP.fullmatch(text):
        text = group.expand(r"\1 \5 \6 \2:\3z")
    elif packed := _PACKED.fullmatch(text):
        text = f"{packed[1]}t{packed[2]}"
    elif re.fullmatch(r"\d{5}([.,]\d+)?|7[2-6]\d{4}[.,]\d+|\d{9,10}([.,]\d+)?|\d{13}", text):
        return _counted(float(text.replace(",", ".")))
    if _NUMERIC.fullmatch(text):
        return _Spelled(text)
    match = _CLOCK.search(text) or _PACKED_CLOCK.search(text)
    day = text[: match.start()] if match else text
    if not match or (match.re is _PACKED_CLOCK and not re.search(r"\d{4}|\d\D+\d+\D+\d", day)):
        return _Spelled(text)
    hours, minutes = int(match[1]), int(match[2] or 0)
    seconds = float((match[3] or "0").replace(",", "."))
    if match[4]:
        hours = hours % 12 + 12 * (match[4] == "p") if hours <= 12 else 99
    clock = hours * HOUR + minutes * MINUTE + seconds
    if minutes > 59 or seconds > 60 or clock > DAY:
        return _Spelled("")
    zone = (match[5] or "").strip()
    return _Spelled(day, clock, "" if zone in ("h", "hr", "hrs", "uhr") else zone)


def _counted(count: float) -> _Spelled:
    """A spreadsheet's or MATLAB's serial date, or POSIX seconds or milliseconds."""
    count -= _MATLAB_LEAD if 1e5 < count < 1e6 else 0
    if count < 1e5:
        moment, zone = _SERIAL_ZERO + timedelta(seconds=round(count * DAY)), ""
    else:
        moment, zone = datetime.fromtimestamp(count / (1e3 if count > 1e11 else 1), UTC), "utc"
    clock = moment.timestamp() % DAY
    return _Spelled(f"{moment:%Y-%m-%d}", clock if zone or clock else None, zone)


def _dates(spellings: list[str], answer: str) -> tuple[dict[str, date], list[str]]:
    """The dates of those that are dates. All that are only numbers share one order."""
    certain = {text: day for text in spellings if (day := _certain(text))}
    open_ = [m for text in spellings if text not in certain and (m := _NUMERIC.fullmatch(text))]
    readings = {
        order: {m[0]: day for m in open_ if (day := _date(*(m.group(1, 3, 4)[i] for i in places)))}
        for order, places in _ORDERS.items()
    }
    most = max(map(len, readings.values()))
    if not most:
        return certain, []
    fitting = [order for order, reading in readings.items() if len(reading) == most]
    if answer != ASK and answer in fitting:
        fitting = [answer]
    elif len(fitting) > 1:
        fitting = _customary(fitting, readings, open_[0][2])
    first = readings[fitting[0]]
    for text in first:
        if len({readings[order].get(text) for order in fitting}) > 1:
            days = {o: f"{d.day} {d:%B %Y}" for o in fitting if (d := readings[o].get(text))}
            raise AmbiguityError(
                f"The date {text} may be {' or '.join(days.values())}. "
                f"Give the order of dates (--date-order {' or '.join(days)}).",
                days,
                "date-order",
            )
    return certain | first, [f"Dates were read {fitting[0].replace('-', ' ')}."]


def _customary(fitting: list[str], readings: dict[str, dict[str, date]], mark: str) -> list[str]:
    """Without the orders that nobody writes with this mark, unless the dates speak for them."""
    spans = {o: max(readings[o].values()) - min(readings[o].values()) for o in fitting}
    unusual = {"-": [], ".": ["month-first", "year-first"]}.get(mark, ["year-first"])
    usual = [order for order in fitting if order not in unusual] or fitting
    shortest = min(spans[order] for order in usual)
    return [order for order in fitting if order in usual or spans[order] < shortest]


def _certain(text: str) -> date | None:
    if match := re.fullmatch(r"(\d{4})(?:[-/. ](\d\d?)[-/. ](\d\d?)|(\d\d)(\d\d))", text):
        return _date(*filter(None, match.groups()))
    if match := re.fullmatch(r"(\d{4})-(\d{3})", text):  # A day of the year.
        first = _date(match[1], "1", "1")
        counted = first + timedelta(int(match[2]) - 1) if first else None
        return counted if counted and counted.year == int(match[1]) else None
    numbers = re.findall(r"\d+", text)
    months = [
        month
        for word in re.findall("[a-z]+", text)
        for month, starts in enumerate(_MONTHS, 1)
        if re.match(starts, word)
    ]
    if not months or len(numbers) != 2:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, str(months[-1]), day)  # The last, since 'mardi' may come before it.


def _date(year: str, month: str, day: str) -> date | None:
    full = int(year) + (0 if len(year) > 2 else 1900 if int(year) > 70 else 2000)
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2 or not 1970 < full < 2200:
        return None
    try:
        return date(full, int(month), int(day))
    except ValueError:
        return None
