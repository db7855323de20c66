"""Wind as it is read out or forecast: 'NW 15 kn', or 'SW 20 kt, veering W 25 by 1800'."""

import re
from dataclasses import replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import DAY, stamp
from hfr_desk.core.wind import Wind
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind import conventions
from hfr_desk.formats.wind.bulletin import Bulletin, is_bulletin, read_bulletin
from hfr_desk.formats.wind.clauses import TURNING, Clause, clauses_of, has_gusts
from hfr_desk.formats.wind.figures import EXAMPLE, Figures, read_figures, without_filler
from hfr_desk.formats.wind.schedule import UntimedError, schedule_of
from hfr_desk.formats.wind.timing import VAGUE, Calendar, clock_in
from hfr_desk.formats.wind.turning import filled

_LIGHT = 5.5
"""In m/s: the top of force 3. A stronger wind must have a direction."""
_OFFERED_HOURS = (3, 6, 12)
_QUOTED = 200
"""The most characters of the text that go into `Wind.source`."""


def parse_wind(text: str, answers: Answers, day: float, local: str = "", name: str = "") -> Wind:
    """Times of day are placed near `day` and run on over midnight. `local` is the local zone.

    `name` is that of the file which held the text, if one did.
    """
    calendar = Calendar(day, local or answers.zone)
    quoted = "; ".join(" ".join(line.split()) for line in text.splitlines() if line.strip())
    name = name or f"Typed as '{quoted[:_QUOTED]}{'…' * (len(quoted) > _QUOTED)}'"
    if not is_bulletin(text):
        return _wind(text, clauses_of(text), answers, calendar, name)
    try:
        return _from_bulletin(text, read_bulletin(text, calendar), answers, day, name)
    except AmbiguityError:
        raise
    except HfrError as error:
        raise HfrError(f"This marine forecast in words is not understood. {error}") from error


def _from_bulletin(text: str, bulletin: Bulletin, answers: Answers, day: float, name: str) -> Wind:
    """A period that cannot be read ends the wind, if those before it reach a day ahead."""
    clauses = [clauses_of(words, period) for period, words in bulletin.periods]
    refusal: HfrError | None = None
    for count in range(len(clauses), 0, -1):
        kept = [clause for period in clauses[:count] for clause in period]
        try:
            wind = _wind(text, kept, answers, bulletin.calendar, name)
        except HfrError as error:
            refusal = error if kept or not refusal else refusal
            continue
        if not refusal:
            return wind
        if not wind.constant and wind.times[-1] >= (day or bulletin.calendar.now) + DAY:
            period = bulletin.periods[count][0]
            return replace(wind, source=f"{wind.source} From '{period}' on it is not understood.")
        break
    assert refusal
    raise refusal


def _wind(
    text: str, clauses: list[Clause], answers: Answers, calendar: Calendar, name: str
) -> Wind:
    remarks = ["gusts are left out"] * has_gusts(text)
    if passing := [read_figures(clause.words) for clause in clauses if clause.passing]:
        remarks.append("winds that blow only at times or in places are left out")
    clauses = [clause for clause in clauses if not clause.passing]
    if not clauses:
        raise HfrError(f"'{text.strip()[:_QUOTED]}' is not a wind. {EXAMPLE}")
    figures = _figures(text, clauses, answers)
    units = _carried([each.unit for each in (*figures, *passing) if each], never="beaufort")
    velocity, unit, how = _velocities(clauses, figures, units, answers)
    remarks += ["a range counts as its middle"] * any(each.ranged for each in figures)
    if any(each.speed and np.isnan(each.direction or 0) for each in figures):
        remarks.append("a light and variable wind counts as calm")
    zones = _zones(clauses, answers, calendar)
    try:
        schedule = schedule_of(clauses, zones, calendar)
    except UntimedError as error:
        raise _when(text, error.clause) from None
    times, velocity = np.array(schedule.times), velocity[schedule.clauses]
    timed = [zone for zone, c in zip(zones, clauses, strict=True) if clock_in(c.until or c.when)]
    how += [f"times typed in {' and '.join(dict.fromkeys(timed))}"] * bool(timed)
    how += [f"issued {stamp(calendar.now)}"] * calendar.issued
    remarks = list(dict.fromkeys(remarks + schedule.remarks))
    if schedule.open_ended:
        changes = np.flatnonzero(np.diff(schedule.clauses)) + 1
        name += f", changing at {', '.join(map(stamp, times[changes]))}" * bool(len(changes))
    source = conventions.account(name, None if schedule.open_ended else times, how, remarks)
    if len(times) > 1:
        steady = np.diff(schedule.clauses) == 0
        times, velocity = filled(times, velocity, (np.diff(times) <= DAY) | steady)
    wind = Wind.uniform(times, velocity, source)
    return replace(wind, unit=unit, open_ended=schedule.open_ended)


def _figures(text: str, clauses: list[Clause], answers: Answers) -> list[Figures]:
    """Each clause's whole wind. A change keeps what it does not mention."""
    found: list[Figures] = []
    for clause in clauses:
        figures = read_figures(clause.words)
        if re.search(TURNING, clause.change) and re.match(r"\d\d? ?(?:°|deg|$)", clause.words):
            raise HfrError(
                f"The wind '{clause.text}' may turn by that angle or to it. "
                "Give the new direction in three figures, such as 030."
            )
        if not without_filler(clause.words) and clause.change:
            raise HfrError(
                f"The wind '{clause.text}' does not say what it changes to. "
                "Add the new direction or speed."
            )
        if not figures and re.search(r"\b(?:in|near|off|over) \D|\b\w+ of \D", clause.words):
            raise HfrError(
                f"The wind '{clause.text}' seems to differ from place to place. "
                "Keep only the part that holds where you are."
            )
        if not figures:
            raise HfrError(f"'{clause.text}' is not a wind. {EXAMPLE}")
        follows = found[-1].sense != "to" if found else re.search("going|moving", clause.words)
        if follows and figures.sense == "to" and answers.wind_direction != "to":
            _check_to(text, clause)
        changes = found and (clause.change or (clause.when and not clause.words.isdigit()))
        if changes and figures.speed is None:
            # 'Becoming variable' is said of a wind that dies down.
            speed = 0.0 if "variable" in clause.words else found[-1].speed
            figures = replace(figures, speed=speed, unit=found[-1].unit)
        elif changes and figures.direction is None:
            figures = replace(figures, direction=found[-1].direction, sense=found[-1].sense)
        found.append(figures)
    if len(found) > 1 and found[0].speed is None and clauses[1].change:
        found[0] = replace(found[0], speed=found[1].speed, unit=found[1].unit)
    for clause, figures in zip(clauses, found, strict=True):
        if not figures.whole:
            raise HfrError(f"The wind '{clause.text}' needs a direction and a speed. {EXAMPLE}")
    return found


def _check_to(text: str, clause: Clause) -> None:
    """After a wind that comes from, a bare 'to SW' may be a shift or the way that it goes."""
    rest = re.search(r"(?<!blowing )\bto ([a-z]+|\d{3})", clause.words)
    if not rest:
        return
    place = re.compile(rf"(?i)\bto(?=\s+{rest[1]})")
    raise AmbiguityError(
        f"In '{clause.text}', 'to' may give the new direction that the wind comes from, or where "
        "it goes. Write 'from' or 'towards' in its place.",
        {
            _rewritten(text, clause, place.sub(word, clause.text, count=1)): meaning
            for word, meaning in (("from", "It comes from there"), ("towards", "It goes there"))
        },
    )


def _when(text: str, clause: Clause) -> HfrError:
    message = f"The wind '{clause.text}' needs a time for its change. Add 'at 18:00' or 'in 6 h'."
    vague = re.fullmatch(VAGUE, clause.when)
    ending = r"[\s,]+".join(map(re.escape, clause.words.split()))
    place = list(re.finditer(rf"\b{clause.when}\b" if vague else ending, clause.text, re.I))
    if not place:
        return HfrError(message)
    before = clause.text[: place[-1].start() if vague else place[-1].end()].rstrip()
    choices = {}
    for hours in _OFFERED_HOURS:
        sentence = f"{before} in {hours} h{clause.text[place[-1].end() :]}".strip()
        choices[_rewritten(text, clause, sentence)] = f"It changes in {hours} h"
    return AmbiguityError(message, choices)


def _rewritten(text: str, clause: Clause, sentence: str) -> str:
    """The text with this in place of the clause's sentence."""
    places = list(re.finditer(r"\s+".join(map(re.escape, clause.text.split())), text))
    return text[: places[-1].start()] + sentence + text[places[-1].end() :] if places else text


def _velocities(
    clauses: list[Clause], figures: list[Figures], units: list[str], answers: Answers
) -> tuple[Floats, str, list[str]]:
    """Each clause's velocity, the unit that was typed last, and how they were read."""
    senses = _carried([each.sense.replace("to", "") for each in figures])
    if figures[0].sense == "to" and not any(senses):
        senses = ["to"] * len(senses)
    velocity: Floats = np.zeros((len(figures), 2))
    unit, how = "", []
    for row, (clause, each) in enumerate(zip(clauses, figures, strict=True)):
        if not each.speed:
            continue
        unit, unit_words = conventions.settled_unit(
            units[row], answers, f"The wind '{clause.text}'"
        )
        sense, sense_words = conventions.settled_sense(each.sense or senses[row], answers)
        speed = conventions.in_metres_a_second(np.array(each.speed), unit)
        if np.isnan(speed):
            raise HfrError(f"The wind '{clause.text}' is stronger than any storm. {EXAMPLE}")
        if np.isfinite(direction := np.array(each.direction)):
            velocity[row] = conventions.velocity_of(speed, direction, sense)
        elif speed > _LIGHT:
            raise HfrError(f"The wind '{clause.text}' needs a direction. {EXAMPLE}")
        how += [unit_words, sense_words]
    return velocity, unit, list(dict.fromkeys(how or ["calm"]))


def _zones(clauses: list[Clause], answers: Answers, calendar: Calendar) -> list[str]:
    clocks = [clock_in(clause.until or clause.when) for clause in clauses]
    marks = _carried([clock.mark if clock else "" for clock in clocks])
    named = {"": answers.zone or "UTC", "z": "UTC"}
    if calendar.issued and any(re.search("[ap]m", clock.start) for clock in clocks if clock):
        named[""] = calendar.local_zone
    return [calendar.local_zone if m.startswith("l") else named.get(m, m.upper()) for m in marks]


def _carried(said: list[str], never: str = "") -> list[str]:
    """What is said once goes for every line. `never` does so only if no line says otherwise."""
    distinct = set(said) - {""}
    if len(distinct) > 1:
        distinct -= {never}
    common = distinct.pop() if len(distinct) == 1 else ""
    return [each or common for each in said]
