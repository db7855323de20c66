"""A marine forecast in words, pasted whole: its time of issue and its named periods."""

import re
from dataclasses import dataclass
from datetime import datetime

from hfr_desk.core.errors import HfrError
from hfr_desk.core.zones import zone_named
from hfr_desk.formats.wind.timing import PART_OF_DAY, Calendar

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_TIME = r"(?P<hour>\d\d?)[:.]?(?P<minute>\d\d) ?(?P<half>[ap]m)? ?\(?(?P<zone>[a-z]{1,4})\)?"
_ISSUE_LINES = (
    re.compile(rf"(?im)^ *{_TIME} [a-z]{{3}} {_MONTH} +(?P<day>\d\d?) (?P<year>\d{{4}})"),
    re.compile(
        rf"(?i)\bissued\b[^\n]*?{_TIME},? (?:on )?(?:[a-z]+,? )?(?P<day>\d\d?)(?:st|nd|rd|th)? "
        rf"{_MONTH},? (?P<year>\d{{4}})"
    ),
)
"""The US National Weather Service's form, and that of most other services in English."""
_US_ZONES = {
    "ast": -4, "adt": -3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "sst": -11, "chst": 10,
}  # fmt: skip
_PERIOD = rf"{PART_OF_DAY}(?: (?:and|through|into) {PART_OF_DAY})?"
_HEADING = re.compile(
    rf"(?im)(?:^|(?<=[.;] )) *(?:\.?(?P<known>{_PERIOD}) *(?:\.\.\.|:|$)"
    r"|\.(?P<other>[a-z][^.\n]*)\.\.\.)"
)


@dataclass(frozen=True)
class Bulletin:
    calendar: Calendar
    periods: list[tuple[str, str]]
    """Each heading, in lower case, and its text. Text under no heading has an empty one."""


def is_bulletin(text: str) -> bool:
    headed = any(heading["known"] for heading in _HEADING.finditer(text))
    return headed or has_issue_line(text)


def has_issue_line(text: str) -> bool:
    return any(line.search(text) for line in _ISSUE_LINES)


def read_bulletin(text: str, calendar: Calendar) -> Bulletin:
    """What stands above the first period is left out: the area, the warnings and the synopsis.

    So are the periods from the first whose name is not known, such as a holiday's.
    """
    issues = [(match, form) for form in _ISSUE_LINES for match in form.finditer(text)]
    if issues:
        calendar = _issued(issues[0][0], issues[0][1] is _ISSUE_LINES[0], calendar)
        text = text[issues[0][0].end() :]
    headings = list(_HEADING.finditer(text))
    names = [(heading["known"] or "").lower() for heading in headings]
    if not any(names):
        return Bulletin(calendar, [("", _unwrapped(text))])
    first = next(place for place, name in enumerate(names) if name)
    if names.count(names[first]) > 1:
        raise HfrError(
            "It has several sea areas. Keep the time of issue and the one that you need."
        )
    periods = (
        []
        if issues or text[headings[first].start()] == "."
        else [("", text[: headings[0].start()])]
    )
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    for name, heading, end in list(zip(names, headings, ends, strict=True))[first:]:
        if not name:
            break
        periods.append((name, _unwrapped(text[heading.end() : end])))
    return Bulletin(calendar, periods)


def _unwrapped(text: str) -> str:
    """A bulletin's lines break anywhere, and '$$' ends it."""
    text = re.sub(r"\n\s*\n|\n(?=[A-Z][a-z ]+:)", ". ", text.split("$$")[0].strip())
    return " ".join(text.split())


def _issued(line: re.Match[str], american: bool, calendar: Calendar) -> Calendar:
    """Outside the US form, an abbreviation such as EST names several zones, and is not trusted."""
    hour, name = int(line["hour"]), line["zone"].lower()
    if line["half"]:
        hour = hour % 12 + 12 * (line["half"].lower() == "pm")
    if name in ("utc", "gmt", "z"):
        zone, local = "UTC", calendar.local
    elif american and name in _US_ZONES:
        zone = local = f"{_US_ZONES[name]:+03}:00"
    else:
        zone = local = calendar.local_zone
    month = _MONTHS.index(line["month"].lower()) + 1
    try:
        moment = datetime(
            int(line["year"]), month, int(line["day"]), hour, int(line["minute"]),
            tzinfo=zone_named(zone),
        )  # fmt: skip
    except ValueError as error:
        raise HfrError(f"'{line[0].strip()}' is not a time of issue. Correct it.") from error
    return Calendar(moment.timestamp(), local, issued=True)
