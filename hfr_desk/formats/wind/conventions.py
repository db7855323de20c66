"""What winds are said in: units, Beaufort forces, compass points, and from or to."""

import re
from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.core.times import stamp
from hfr_desk.core.wind import BEAUFORT, SPEED_UNITS
from hfr_desk.formats.tables.answers import ASK, Answers

STRONGEST = 60.0
"""In m/s. Anything above is a mark for a missing value, or a mistake."""
HIGHEST = 200.0
"""Metres. Above this, the logarithmic profile no longer gives the wind at 10 m."""
UNITS = {
    spelling: unit
    for unit, spellings in {
        "m/s": "m/s, mps, m/sec, m per s, meter/second, meters/second, metres/second, meters s, "
        "meters per second, metres per second, meter per second, metre per second",
        "kn": "kn, kt, kts, knot, knots, knop, knoten, noeuds, nudos",
        "km/h": "km/h, km/hr, kph, kmph, km/t, km per hour, kilometres per hour",
        "mph": "mph, mi/h, mp/h, miles per hour, miles/hour",
        "cm/s": "cm/s",
        "beaufort": "beaufort, bft, bf",
    }.items()
    for spelling in spellings.split(", ")
}
_NAMES = {
    "m/s": "m/s",
    "kn": "knots",
    "km/h": "km/h",
    "mph": "miles an hour",
    "beaufort": "Beaufort force",
}
_POINTS = (
    "n", "nne", "ne", "ene", "e", "ese", "se", "sse",
    "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw",
)  # fmt: skip
_MOST_SPIKES, _MOST_FILL_VALUES = 0.05, 3
"""The share of a grid's speeds, and the number of marks for 'missing', that may be impossible."""
_ROUGHNESS = 2e-4
"""Of the open sea, in metres: the first class of Davenport's roughness table."""


def in_metres_a_second(speed: Floats, unit: str) -> Floats:
    """NaN for what is no wind speed."""
    if unit == "beaufort":
        return np.where((speed >= 0) & (speed <= 12), BEAUFORT * np.abs(speed) ** 1.5, np.nan)
    return np.where(
        np.abs(speed) * SPEED_UNITS[unit] <= STRONGEST, speed * SPEED_UNITS[unit], np.nan
    )


def of_a_grid(speed: Floats, unit: str) -> Floats:
    """In m/s. Impossible speeds are missing, but many different ones mean a wrong unit."""
    converted = in_metres_a_second(speed, unit)
    impossible = speed[np.isfinite(speed) & np.isnan(converted)]
    many = len(impossible) > _MOST_SPIKES * np.isfinite(speed).sum()
    if many and len(np.unique(impossible)) > _MOST_FILL_VALUES:
        raise FormatError(
            "Much of its wind is stronger than any storm. Check its unit and scale, "
            "or use another wind."
        )
    return converted


def settled_unit(said: str | None, answers: Answers, subject: str) -> tuple[str, str]:
    """The unit, and words that record it. A unit is never guessed."""
    if not said and answers.wind_unit == ASK:
        raise AmbiguityError(
            f"{subject} has no unit. Add one, or give the wind speed unit "
            f"(--wind-unit {', '.join(_NAMES)}).",
            _NAMES,
            "wind-unit",
        )
    unit = said or answers.wind_unit
    return unit, f"speeds in {_NAMES.get(unit, unit)}" + ("" if said else " (as set)")


def settled_sense(said: str | None, answers: Answers) -> tuple[str, str]:
    """'from' or 'to', and words that record it. Unless told otherwise, a wind comes from."""
    given = answers.wind_direction != ASK
    sense = said or (answers.wind_direction if given else "from")
    why = "" if said else " (as set)" if given else " (by convention)"
    return sense, f"directions that it {'comes from' if sense == 'from' else 'goes to'}{why}"


def compass_degrees(words: str) -> float:
    """Of 'NW', 'north-west' or 'north westerly'; NaN for anything else."""
    letters = re.sub(r"(north|south|east|west)(erly|erlies)?", lambda m: m[0][0], words.lower())
    letters = re.sub(r"[-\s]|'?ly$", "", letters)
    return 22.5 * _POINTS.index(letters) if letters in _POINTS else np.nan


def velocity_of(speed: Floats, direction: Floats, sense: str) -> Floats:
    """East and north, as (..., 2). A calm needs no direction."""
    angle = np.radians(np.where((direction >= 0) & (direction <= 360), direction, np.nan))
    angle = np.where(speed == 0, 0.0, angle)
    size = np.where(speed >= 0, speed, np.nan) * (-1 if sense == "from" else 1)
    return np.stack([size * np.sin(angle), size * np.cos(angle)], axis=-1)


def to_ten_metres(height: float | None) -> tuple[float, list[str]]:
    """The factor for a wind at a stated height, by the neutral logarithmic profile, and words."""
    if height is None or height == 10 or height < 1:
        return 1.0, []
    factor = float(np.log(10 / _ROUGHNESS) / np.log(height / _ROUGHNESS))
    return factor, [f"multiplied by {factor:.2f} to bring it from {height:g} m to 10 m"]


def account(
    name: str, times: Floats | None, how: Sequence[str], remarks: Sequence[str] = ()
) -> str:
    """`Wind.source`: a sentence on how it was read, and one on what was assumed or skipped."""
    if times is not None:
        ends = dict.fromkeys(map(stamp, times[[0, -1]])) if len(times) else ["constant"]
        name += f", {' to '.join(ends)}"
    asides = "; ".join(remark[0].lower() + remark[1:].rstrip(".") for remark in remarks)
    return f"{name}: {', '.join(how)}." + (asides and f" {asides[0].upper()}{asides[1:]}.")
