"""A column's heading, taken apart into what it names and the unit that it gives."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

Meaning = TypeVar("Meaning")

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_HEIGHT = re.compile(r"(?:(?<![a-z\d])|(?<=[a-z])(?=\d+m))(\d+) ?m(?![a-z/])")
_QUALIFIER = re.compile(
    r"""\d+ | m | cm | mm | km | ft | feet | met(er|re)s? | miles? | s | sec(ond)?s? | h | hr | hour
    | ms | mps | cms | kmh | kmph | kph | mph | kn | kts? | knots? | knop | knoten | noeuds | nudos
    | bft | beaufort | deg(ree)?s? | degt | degm | grad | dd | decimal | true | t | mag(netic)?
    | [new] | north | east | south | west | wgs | from | to | towards? | in | at | per | avg
    | average | mean | utc | gmt | z | local | lt | lst | ldt | (?!gust)[a-z]{1,2}[sd]t | [cew]et
    | iso | y{2,4} | hh | hhmm | ss | mpn | cfu | ml""",
    re.VERBOSE,
)


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).replace("º", "°")
    return tuple(re.findall(r"[^\W\d_]+|\d+", _HEIGHT.sub(" ", plain(spaced).replace("_", " "))))


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    words = words_of(text)
    return all(map(_QUALIFIER.fullmatch, words)) and ("°" in text or any(map(str.isalpha, words)))


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    below: str = ""
    """Its cell in a row of units."""

    def is_named(self, name: str) -> bool:
        """Whether the heading is this name, in any case and spacing, with or without a unit."""
        return "".join(words_of(name)) in self._names

    @property
    def label(self) -> str:
        """Its heading, with its cell in a row of units."""
        return f"{self.heading} {self.below}".strip()

    @cached_property
    def unit(self) -> str:
        """All that is said besides the name, such as 'm s' for 'Speed_m_s' or 'Speed (m/s)'."""
        said = *map(words_of, _BRACKETS.findall(self.heading)), self._words[self._shortest :]
        # Kept apart, or an 'm' in the heading and another below it would make 'mm'.
        return " and ".join(" ".join(words) for words in (*said, words_of(self.below)) if words)

    @property
    def asides(self) -> str:
        """Its brackets and its row of units as they are written, and the words after its name."""
        after = " ".join(self._words[self._shortest :])
        after = re.sub(r"\b\d+( s\b)?", "", after)  # As in 'u10' and 'speed 2'.
        return " and ".join([*_BRACKETS.findall(self.heading), after, self.below])

    @property
    def height(self) -> float | None:
        """In metres, from a heading such as 'wind_speed_80m'."""
        found = _HEIGHT.search(plain(self.heading).replace("_", " "))
        return float(found[1]) if found else None

    def unit_among(self, units: Mapping[str, Meaning]) -> Meaning | None:
        """The meaning of the longest of these spellings that the heading gives."""
        return unit_among(self.unit, units)

    @cached_property
    def _words(self) -> tuple[str, ...]:
        return words_of(_BRACKETS.sub(" ", self.heading))

    @cached_property
    def _shortest(self) -> int:
        count = len(self._words)
        while count > 1 and _QUALIFIER.fullmatch(self._words[count - 1]):
            count -= 1
        return count

    @cached_property
    def _names(self) -> set[str]:
        return {"".join(self._words[:n]) for n in range(self._shortest, len(self._words) + 1)}


def unit_among(text: str, units: Mapping[str, Meaning]) -> Meaning | None:
    words = words_of(text)
    runs = {"".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3)}
    found = [spelling for spelling in units if "".join(words_of(spelling)) in runs]
    return units[max(found, key=len)] if found else None


def named(columns: Iterable[Column], names: Iterable[str]) -> list[Column]:
    """The columns that have any of the names, in the order of the names."""
    return list(dict.fromkeys(c for name in names for c in columns if c.is_named(name)))
