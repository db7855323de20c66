"""Wind as it is read out over the radio: 'NW 15 kn', or '0600 SW 20 knots; 1200 W 25'."""

import re
from dataclasses import dataclass, replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import DAY, HOUR, MINUTE, parse_time_near
from hfr_desk.core.wind import Wind
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind import wind_words
from hfr_desk.formats.wind.wind_filling import filled

_NUMBER = r"\d+(?:\.\d+)?"
_UNIT = "|".join(map(re.escape, sorted([*wind_words.UNITS, "ms-1", "ms"], key=len, reverse=True)))
_CLOCK = (
    r"\d{4}-\d\d-\d\d[t ]\d\d?:?\d\d(?::\d\d)?"
    r"|\d\d?[:h]\d\d|\d{4}|\d\d?\.\d\d(?= [nsewv]| from| calm)|\d\d?(?= ?[ap]m)"
)
_TIME = re.compile(
    rf"(?:at |from |by )?((?:{_CLOCK})(?: ?[ap]m)?)(?: ?hrs)?"
    r" ?(local(?: time)?|lt|z|(?:utc|gmt)(?:[-+][\d:]+\d|[-+]\d)?|[-+]\d\d:?\d\d)?(?:[ ,:]+|$)"
)
_OF_DAY = r"(?:\d\d?[:h]|\d\d)\d\d"
_PERIOD = re.compile(rf"((?:from )?{_OF_DAY})z? ?(?:-|to|until|till) ?({_OF_DAY})(?!\d|-\d\d[t ])")
_NOW = re.compile(r"(?:now|at present|currently|at first)\b[ ,:]*")
_BETWEEN = re.compile(rf"[;\n|]|\bthen\b|,\s*(?=(?:at |by )?(?:{_CLOCK})(?![\d.]))")
_GUSTS = re.compile(rf"(?:with )?(?:gust\w*|(?<![a-z])g)(?: (?:up )?to| of)? ?{_NUMBER}")
_FORCES = {
    "near gale": 7, "severe gale": 9, "strong gale": 9, "gale": 8, "violent storm": 11,
    "storm": 10, "hurricane": 12,
}  # fmt: skip
_NAMED_FORCE = re.compile(rf"\b({'|'.join(_FORCES)})(?: force)?\b(?: ?(\d+))?")
_POINT = r"(?:(?:north|south|east|west)(?:erly)?[- ]?){1,3}|[nsew]{1,3}"
_DIRECTION = (
    r"(?:(?P<sense>from|towards?|to) (?:the )?)?"
    r"(?:(?P<degrees>\d{1,3}(?:\.\d+)?)(?![\d.]) ?(?:°|deg(?:rees)?)? ?(?:t|true)?"
    rf"|(?P<point>{_POINT}|variable|vrb)(?: ?\b(?:to|or) (?P<other>{_POINT}))?)"
)
_SPEED = (
    rf"(?P<force>(?:force|beaufort|bft|f) ?)?(?P<low>{_NUMBER})"
    rf"(?: ?(?:-|to|or) ?(?P<high>{_NUMBER}))? ?(?P<unit>{_UNIT})?"
)
_FORMS = (
    re.compile(rf"{_DIRECTION}[ /]*(?:at |@ ?)?{_SPEED}"),
    re.compile(rf"{_SPEED}(?:(?<=[a-z]) | (?=\D)){_DIRECTION}"),
)
_EXAMPLE = "Write it like 'NW 15 kn', 'from 270 at 8 m/s' or '0600 SW 20 kn; 1200 W 25'."
_LIGHT = 3.5
"""In m/s: the top of force 2. A stronger wind must have a direction."""
_RUN = 12 * HOUR
_ENOUGH = 5 * HOUR
"""Of the run. Otherwise a forecast for a day or more would fit best if it had begun yesterday."""
_CHANGE = 30 * MINUTE
"""The time that the wind takes to change where one period meets the next."""


@dataclass(frozen=True)
class _Entry:
    text: str
    clock: str = ""
    zone: str = ""
    direction: float = np.nan
    sense: str = ""
    speed: float = 0.0
    unit: str = ""
    ranged: bool = False
    ends: bool = False
    """Whether it is the end of a period, as 1800 is of 1200-1800."""


def parse_wind(text: str, answers: Answers, day: float, local: str = "") -> Wind:
    """Times of day are placed near `day` and run on over midnight. `local` is the local zone."""
    lines = [line.strip(" ,.\t\r") for line in _BETWEEN.split(text.lower())]
    entries = [entry for line in lines if line for entry in _entries(line)]
    if not entries:
        raise HfrError(f"'{text}' is not a wind. {_EXAMPLE}")
    how: list[str] = []
    remarks: list[str] = []
    units = _carried([entry.unit for entry in entries], never="beaufort")
    senses = _carried([entry.sense for entry in entries], never="to")
    velocity: Floats = np.zeros((len(entries), 2))
    for row, entry in enumerate(entries):
        if not entry.speed:
            continue
        unit, unit_words = wind_words.settled_unit(units[row], answers, f"The wind '{entry.text}'")
        sense, sense_words = wind_words.settled_sense(senses[row], answers)
        speed = wind_words.in_metres_a_second(np.array(entry.speed), unit)
        if np.isnan(speed):
            raise HfrError(f"The wind '{entry.text}' is stronger than any storm. {_EXAMPLE}")
        if np.isfinite(entry.direction):
            velocity[row] = wind_words.velocity_of(speed, np.array(entry.direction), sense)
        elif speed > _LIGHT:
            raise HfrError(f"The wind '{entry.text}' needs a direction. {_EXAMPLE}")
        else:
            remarks.append("a light and variable wind counts as calm")
        how += [unit_words, sense_words]
    remarks += ["a range counts as its middle"] * any(entry.ranged for entry in entries)
    remarks += ["gusts are left out"] * bool(_GUSTS.search(text.lower()))
    times, zones = _times(entries, answers, day, local)
    name = f"Typed as '{'; '.join(' '.join(line.split()) for line in text.strip().splitlines())}'"
    how = list(dict.fromkeys(how or ["calm"])) + zones
    source = wind_words.account(name, times, how, list(dict.fromkeys(remarks)))
    if len(times) > 1:
        times, velocity = filled(times, velocity, np.diff(times) <= DAY)
    return Wind.uniform(times, velocity, source)


def _entries(text: str) -> list[_Entry]:
    """A line's wind; twice, if it is for a period."""
    body = " ".join(text.replace("–", "-").replace("−", "-").replace("º", "°").split())
    if now := _NOW.match(body):
        return [replace(_entry(text, body[now.end() :]), clock="now")]
    if period := _PERIOD.match(body):
        entry = _entry(text, period[1] + body[period.end() :])
        return [entry, replace(entry, clock=period[2], ends=True)]
    return [_entry(text, body)]


def _entry(text: str, body: str) -> _Entry:
    time = _TIME.match(body)
    clock, zone = (time[1], time[2] or "") if time else ("", "")
    body = re.sub(r"(?<![\d.])(\d\d?),(\d)(?!\d)", r"\1.\2", body[time.end() if time else 0 :])
    body = re.sub(r"^(\d{3})(\d\d)(?=g\d|kt|mps)", r"\1 \2", body)  # As in a METAR: 27015KT.
    body, forces = _NAMED_FORCE.subn(lambda m: m[2] or str(_FORCES[m[1]]), _GUSTS.sub("", body))
    body = re.sub(r"\b(winds?|blowing|becoming|veering|backing|(in|de)creasing)\b:?|,", " ", body)
    body = re.sub(rf"({_UNIT}) \1$", r"\1", " ".join(body.split()))
    if re.fullmatch(rf"calm|none|nil|(?:force )?0 ?(?:{_UNIT})?|light (?:and )?variable", body):
        return _Entry(text, clock, zone)
    match = next(filter(None, (form.fullmatch(body) for form in _FORMS)), None)
    if not match and re.fullmatch(_SPEED, body):
        raise HfrError(f"The wind '{text}' needs a direction and a speed. {_EXAMPLE}")
    point = match["point"] if match else ""
    direction = (
        wind_words.compass_degrees(point) if point else float(match["degrees"] if match else 0)
    )
    if not match or direction > 360 or (np.isnan(direction) and point[0] != "v"):
        raise HfrError(f"'{text}' is not a wind. {_EXAMPLE}")
    if match["other"]:
        turn = (wind_words.compass_degrees(match["other"]) - direction + 180) % 360 - 180
        if not abs(turn) <= 90:
            raise HfrError(f"The wind '{text}' has two directions far apart. Give each its time.")
        direction = (direction + turn / 2) % 360
    unit, force = match["unit"] or "", match["force"] or forces
    unit = wind_words.UNITS.get(unit, "m/s") if unit else "beaufort" if force else ""
    if unit == "beaufort" and max(float(match["low"]), float(match["high"] or 0)) > 12:
        raise HfrError(f"The wind '{text}' is stronger than force 12. {_EXAMPLE}")
    speed = (float(match["low"]) + float(match["high"] or match["low"])) / 2
    sense = (match["sense"] or "").replace("towards", "to").replace("toward", "to")
    return _Entry(
        text, clock, zone, direction, sense, speed, unit, bool(match["high"] or match["other"])
    )


def _carried(said: list[str], never: str = "") -> list[str]:
    """What is said once goes for every line. `never` does so only if no line says otherwise."""
    distinct = set(said) - {""}
    if len(distinct) > 1:
        distinct -= {never}
    common = distinct.pop() if len(distinct) == 1 else ""
    return [each or common for each in said]


def _times(
    entries: list[_Entry], answers: Answers, day: float, local: str
) -> tuple[Floats, list[str]]:
    if len(entries) == 1 and entries[0].clock in ("", "now"):
        return np.empty(0), []
    entries = [replace(entries[0], clock=entries[0].clock or "now"), *entries[1:]]
    if untimed := [entry.text for entry in entries if not entry.clock]:
        raise HfrError(f"The wind '{untimed[0]}' needs a time, as there are several. {_EXAMPLE}")
    marks = _carried([entry.zone for entry in entries])
    if any(mark.startswith("l") for mark in marks) and not (local or answers.zone):
        raise AmbiguityError(
            "The wind's times are local, but no zone is set. Give the time zone of tables "
            "(--table-zone), or the times in UTC.",
            {"computer": "This computer's time zone", "UTC": "UTC"},
            "table-zone",
        )
    named = {"": answers.zone or "UTC", "z": "UTC"}
    zones = [local or answers.zone if m.startswith("l") else named.get(m, m.upper()) for m in marks]

    def placed(start: float) -> Floats:
        times: list[float] = []
        for row, (entry, zone) in enumerate(zip(entries, zones, strict=True)):
            if entry.clock == "now":
                times.append(day)
                continue
            follows = bool(row) and entries[row - 1].ends
            near, text = times[-1] - follows if times else start, f"{entry.clock} local"
            time = parse_time_near(text, near, zone, ahead=DAY + HOUR)
            sooner = parse_time_near(text, time - 2 * HOUR, zone, ahead=0.0)
            times.append(sooner if sooner > near else time)
            if follows and times[-3] < times[-1] - DAY < times[-2]:
                raise HfrError(f"The wind '{entry.text}' overlaps the period before. Correct one.")
            if follows and times[-1] == times[-2]:
                times[-2] -= min(_CHANGE, (times[-2] - times[-3]) / 2)
        return np.array(times)

    times = max((placed(day - back * DAY) for back in range(3)), key=lambda each: _fit(each, day))
    if (wrong := np.flatnonzero(np.diff(times) <= 0)).size:
        raise HfrError(f"The wind '{entries[wrong[0] + 1].text}' is out of order. Sort the times.")
    if (same := np.flatnonzero(np.diff(times) == DAY)).size and "-" not in entries[
        same[0] + 1
    ].clock:
        raise HfrError(
            f"The wind '{entries[same[0] + 1].text}' has the same time as the one before it. "
            "Remove one, or add the date."
        )
    return times, [f"times typed in {' and '.join(dict.fromkeys(zones))}"]


def _fit(times: Floats, day: float) -> tuple[bool, float, float, float]:
    """Greater for times that cover more of the run, then for those just before it, then later."""
    overlap = min(times[-1], day + _RUN) - max(times[0], day)
    away = 0.0 if overlap > 0 else max(times[0] - day, day - times[-1])
    covered = min(overlap, _ENOUGH) if overlap >= 0 else -1.0
    return bool((np.diff(times) > 0).all()), covered, -away, times[0]
