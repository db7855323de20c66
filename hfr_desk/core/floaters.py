"""The kinds of thing that drift, and how the wind pushes each."""

import difflib
import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import Release
from hfr_desk.core.resources import resource

COMMON = "common"
"""The family of the few kinds that are offered first."""
_CUSTOM_DEVIATIONS = 0.12, 0.094
"""Downwind and crosswind in m/s, for an object known only by its slopes. The leeway table gives
these to every class whose details are unknown, such as a person or a life raft in general."""


@dataclass(frozen=True)
class Push:
    """Speed through the water: `slope` × the wind speed + `offset`, give or take `deviation`."""

    slope: float = 0.0
    offset: float = 0.0
    deviation: float = 0.0


@dataclass(frozen=True)
class Floater:
    title: str
    downwind: Push = Push()
    right: Push = Push()
    left: Push = Push()
    """Both are positive to the right of the wind."""
    windage: tuple[float, float] | None = None
    """The least and the most that the downwind slope may be."""
    family: str = COMMON

    @property
    def feels_wind(self) -> bool:
        return any(push != Push() for push in (self.downwind, self.right, self.left))

    def in_words(self) -> str:
        if not self.feels_wind:
            return f"{self.title}: no windage or leeway."
        words = f"{self.title}: {100 * self.downwind.slope:.3g}% of the wind speed downwind"
        if self.windage:
            least, most = (100 * each for each in self.windage)
            return f"{words} ({least:.2g} to {most:.2g}% in the ensemble)."
        if self.right.slope or self.left.slope:
            right, left = 100 * self.right.slope, -100 * self.left.slope
            words += f", and {right:.3g}% to the right or {left:.3g}% to the left"
        return words + "."


@cache
def floaters() -> dict[str, Floater]:
    """Every kind by its code, the common ones first."""
    table = tomllib.loads(resource("leeway.toml").read_text(encoding="utf-8"))
    entries = {code: entry for family in table.values() for code, entry in family.items()}
    return {
        code: _floater(entries.get(entry.get("like"), {}) | entry, family)
        for family, members in table.items()
        for code, entry in members.items()
    }


def _floater(entry: dict[str, Any], family: str) -> Floater:
    downwind, right, left, windage = (
        [number / 100 for number in entry.get(name, ())]
        for name in ("downwind", "right", "left", "windage")
    )
    if right and not left:
        left = [-right[0], -right[1], right[2]]
    limits = (windage[0], windage[1]) if windage else None
    return Floater(entry["title"], Push(*downwind), Push(*right), Push(*left), limits, family)


def matching(words: str) -> list[str]:
    """The codes of the kinds whose code, title or family has a word starting with each word."""
    wanted = [re.compile(rf"\b{word}") for word in re.findall(r"\w+", words.lower())]
    return [
        code
        for code, each in floaters().items()
        if all(word.search(f"{code} {each.title} {each.family}".lower()) for word in wanted)
    ]


def parse_kind(text: str) -> str:
    """A kind's code, from that code in any case, or an error that suggests some."""
    code = re.sub(r"[\s_]+", "-", text.strip().lower())
    if code in floaters():
        return code
    words = set(re.findall(r"\w+", " ".join(each.title for each in floaters().values()).lower()))
    respelled = difflib.get_close_matches(code, words, 1, 0.8)
    close = matching(text) or [found for word in respelled for found in matching(word)]
    close = close[:8] or difflib.get_close_matches(code, floaters())
    if len(close) <= 3:  # Few codes say what they are.
        close = [f"{each} ({floaters()[each].title})" for each in close]
    common = [code for code, each in floaters().items() if each.family == COMMON]
    raise HfrError(
        f"Nothing called '{text}' can drift. Use {', '.join(close or common)}, "
        "or another code that 'hfr-desk drift --list-objects' prints."
    )


def floater_of(release: Release) -> Floater:
    """The release's kind, with any slopes of its own in place of the table's."""
    floater = floaters()[parse_kind(release.kind)]
    if not floater.feels_wind and (release.downwind or release.crosswind):
        along, across = (Push(deviation=each) for each in _CUSTOM_DEVIATIONS)
        floater = replace(floaters()["custom"], downwind=along, right=across, left=across)
    if release.downwind is not None:
        windage = None
        if floater.windage and release.downwind:
            scale = release.downwind / floater.downwind.slope
            windage = floater.windage[0] * scale, floater.windage[1] * scale
        downwind = replace(floater.downwind, slope=release.downwind, offset=0.0)
        floater = replace(floater, downwind=downwind, windage=windage)
    if release.crosswind is not None:
        floater = replace(
            floater,
            right=replace(floater.right, slope=release.crosswind, offset=0.0),
            left=replace(floater.left, slope=-release.crosswind, offset=0.0),
        )
    return floater
