"""The kinds of thing that drift, and how the wind pushes each."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import Release
from hfr_desk.core.resources import resource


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

    @property
    def feels_wind(self) -> bool:
        return any(push != Push() for push in (self.downwind, self.right, self.left))

    def in_words(self) -> str:
        if not self.feels_wind:
            return f"{self.title}: no windage or leeway."
        words = f"{self.title}: {100 * self.downwind.slope:.3g}% of the wind speed downwind"
        if self.windage:
            least, most = (100 * each for each in self.windage)
            return f"{words} ({least:.2g} to {most:.2g}% in the ensemble). No weathering."
        if self.right.slope or self.left.slope:
            right, left = 100 * self.right.slope, -100 * self.left.slope
            words += f", and {right:.3g}% to the right or {left:.3g}% to the left"
        return words + "."


@cache
def floaters() -> dict[str, Floater]:
    table = tomllib.loads(resource("leeway.toml").read_text(encoding="utf-8"))
    return {kind: _floater(entry) for kind, entry in table.items()}


def _floater(entry: dict[str, Any]) -> Floater:
    downwind, right, left, windage = (
        [number / 100 for number in entry.get(name, ())]
        for name in ("downwind", "right", "left", "windage")
    )
    limits = (windage[0], windage[1]) if windage else None
    return Floater(entry["title"], Push(*downwind), Push(*right), Push(*left), limits)


def floater_of(release: Release) -> Floater:
    """The release's kind, with any values of its own in place of the table's."""
    if release.kind not in floaters():
        raise HfrError(f"Nothing called '{release.kind}' can drift. Use {', '.join(floaters())}.")
    floater = floaters()[release.kind]
    if release.kind == "water" and (release.downwind or release.crosswind):
        floater = floaters()["custom"]
    if release.downwind is not None:
        downwind = replace(floater.downwind, slope=release.downwind, offset=0.0)
        floater = replace(floater, downwind=downwind, windage=None)
    if release.crosswind is not None:
        floater = replace(
            floater,
            right=replace(floater.right, slope=release.crosswind, offset=0.0),
            left=replace(floater.left, slope=-release.crosswind, offset=0.0),
        )
    return floater
