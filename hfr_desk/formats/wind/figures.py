"""One wind's direction and speed, from words such as 'S to SW 15 to 20 kt' or 'NW gale 8'."""

import re
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.wind import conventions

EXAMPLE = "Write it like 'NW 15 kn', 'from 270 at 8 m/s' or '0600 SW 20 kn; 1200 W 25'."
NUMBER = r"\d+(?:\.\d+)?"
UNIT = "|".join(map(re.escape, sorted([*conventions.UNITS, "ms-1", "ms"], key=len, reverse=True)))
POINT = r"(?:(?:north|south|east|west)(?:erly|erlies)?[- ]?){1,3}|[nsew]{1,3}(?:'?ly)?"
_FORCES = {
    "near gale": 7, "severe gale": 9, "strong gale": 9, "gale": 8, "violent storm": 11,
    "storm": 10, "hurricane": 12, "light air": 1, "light": 2, "gentle": 3, "moderate": 4,
    "fresh": 5, "strong": 6,
}  # fmt: skip
"""The names of the Beaufort forces."""
FORCE_NAME = "|".join(_FORCES)
_NAMED_FORCE = re.compile(rf"\b({FORCE_NAME})(?: breeze| force|s)?\b(?: ?(\d+))?")
_FILLER = re.compile(
    r"\b(?:winds?|blowing|mainly|mostly|generally|around|about|near(?! gale)|approx\w*|gradually"
    r"|going|moving"
    r"|slowly|quickly|rapidly|steadily|briefly|expected|will|be|are|is|again|more|back|round|a|of)\b"
    r"|[,:~()]|(?<!\d)\."
)
_CALM = re.compile(
    rf"(?:near )?calm|none|nil|(?:force )?0 ?(?:{UNIT})?|light(?: airs?)?"
    r"|light (?:and |& )?(?:variable|vrb)|variable (?:and )?light"
)
_DIRECTION = (
    r"(?:(?P<sense>from|towards?|to) (?:the )?)?"
    r"(?:(?P<degrees>\d{1,3}(?:\.\d+)?)(?![\d.]) ?(?:°|deg(?:rees)?)? ?(?:t|true)?"
    rf"|(?P<point>{POINT}|variable|vrb|cyclonic)(?: ?(?:\bto |\bor |/ ?|- ?)(?P<other>{POINT}))?)"
)
_SPEED = (
    r"(?P<under>(?:less than|under|below|up to|to) )?"
    rf"(?P<force>(?:force|beaufort|bft|f) ?)?(?P<low>{NUMBER})"
    rf"(?:(?: ?(?:{UNIT})(?!-1\b))? ?(?:-|to|or) ?(?:force |f)?(?P<high>{NUMBER}))?"
    rf"(?P<less> or less)? ?(?P<unit>{UNIT})?(?P<most> or less)?"
)
_WHOLE = (
    rf"{_DIRECTION}[ /]*(?:at |@ ?)?{_SPEED}",
    rf"{_SPEED}(?:(?<=[a-z]) | (?=\D)){_DIRECTION}",
)


@dataclass(frozen=True)
class Figures:
    """What is not said is None, or empty."""

    direction: float | None = None
    """In degrees. NaN for a variable wind."""
    sense: str = ""
    speed: float | None = None
    unit: str = ""
    ranged: bool = False

    @property
    def whole(self) -> bool:
        return self.direction is not None and self.speed is not None


def without_filler(words: str) -> str:
    """Empty if the words say nothing of a direction or a speed."""
    words = " ".join(_FILLER.sub(" ", words).split())
    words = re.sub(rf"({UNIT}) \1$", r"\1", re.sub(r"^and\b ?| and$", "", words))
    return "" if re.fullmatch(rf"{UNIT}|to|the", words) else words


def read_figures(words: str) -> Figures | None:
    """None if the words are no wind. A lone number of three figures is a direction."""
    words = without_filler(words)
    if _CALM.fullmatch(words):
        return Figures(np.nan, speed=0.0)
    words, named = _NAMED_FORCE.subn(lambda m: m[2] or str(_FORCES[m[1]]), words)
    forms = (_DIRECTION,) if re.fullmatch(r"\d{3}", words) else (_SPEED, _DIRECTION, *_WHOLE)
    match = next(filter(None, (re.fullmatch(form, words) for form in forms)), None)
    if not match:
        return None
    said = {name: part for name, part in match.groupdict().items() if part}
    direction = _direction(said, words)
    if direction is not None and direction > 360:
        return None
    sense = re.sub("towards?", "to", said.get("sense", ""))
    if "low" not in said:
        return Figures(direction, sense, ranged="other" in said)
    unit = "beaufort" if "force" in said or named else ""
    unit = conventions.UNITS.get(said["unit"], "m/s") if "unit" in said else unit
    low, high = float(said["low"]), float(said.get("high", said["low"]))
    if unit == "beaufort" and max(low, high) > 12:
        raise HfrError(f"The wind '{words}' is stronger than force 12. {EXAMPLE}")
    low = 0.0 if {"under", "less", "most"} & set(said) and "high" not in said else low
    return Figures(direction, sense, (low + high) / 2, unit, low != high or "other" in said)


def _direction(said: dict[str, str], words: str) -> float | None:
    """The middle of a range. Infinite for letters that are no point of the compass."""
    if "point" not in said:
        return float(said["degrees"]) if "degrees" in said else None
    if said["point"][0] in "vc":
        return np.nan
    first, last = (
        conventions.compass_degrees(said.get(n, said["point"])) for n in ("point", "other")
    )
    if np.isnan(first + last):
        return np.inf
    turn = (last - first + 180) % 360 - 180
    if abs(turn) > 90:
        raise HfrError(f"The wind '{words}' has two directions far apart. Give each its time.")
    return (first + turn / 2) % 360
