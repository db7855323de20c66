"""The dates, the months and the spells of a source's activity that a kernel is made from."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import DAY, iso, parse_time, stamp

Spell = tuple[float, float]
"""When a source is turned on and off; either may be infinite."""

_BETWEEN = re.compile(r"\s*/\s*|(?:^|\s+)(?:to|until|[-–])(?:\s+|$)|\s*\.\.\s*", re.IGNORECASE)


def parse_spells(text: str) -> list[Spell]:
    """Such as '2023-03-03T06:00/2023-03-04T18:00; 2023-03-06/'. A last date counts whole."""
    spells = []
    for part in filter(None, map(str.strip, re.split(r"[;,\n]", text))):
        ends = _BETWEEN.split(part)
        if len(ends) != 2 or not any(ends):
            raise HfrError(
                f"'{part}' is not a span of time. "
                "Write it like 2023-03-03T06:00/2023-03-04T18:00 (UTC); either end may be left out."
            )
        on = parse_time(ends[0]) if ends[0] else -math.inf
        off = parse_time(ends[1]) if ends[1] else math.inf
        off += DAY * bool(re.fullmatch(r"\d{4}-?\d\d-?\d\d", ends[1]))
        if off <= on:
            raise HfrError(f"'{part}' ends at {stamp(off)}, before it begins. Check the times.")
        spells.append((on, off))
    return spells


def checked_spells(text: str) -> str:
    return spells_text(parse_spells(text))


def spells_text(spells: Iterable[Spell]) -> str:
    """As `parse_spells` reads them."""
    return "; ".join("/".join(iso(t) if math.isfinite(t) else "" for t in each) for each in spells)


def shared_spells(one: Iterable[Spell], other: Sequence[Spell]) -> list[Spell]:
    """The times that lie in both."""
    pairs = ((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)
    return [(on, off) for on, off in pairs if on < off]


def parse_months(text: str) -> list[int]:
    """Such as '4-10' or '11-3' or '6,7,8'."""
    months: list[int] = []
    for part in text.replace(";", ",").split(","):
        found = re.fullmatch(r"\s*(1[0-2]|0?[1-9])\s*(?:[-–]\s*(1[0-2]|0?[1-9])\s*)?", part)
        if not found:
            raise HfrError(f"'{text}' does not name months. Write numbers like 4-10 or 12,1,2.")
        first, last = int(found[1]), int(found[2] or found[1])
        months += [(first - 1 + more) % 12 + 1 for more in range((last - first) % 12 + 1)]
    return months


def checked_months(text: str) -> str:
    parse_months(text)
    return text.strip()


def seconds_within(spells: Iterable[Spell], start: Floats, end: Floats) -> Floats:
    """How much of each interval lies in any spell. Spells may overlap."""
    total, reached = np.zeros(np.shape(start)), -math.inf
    for on, off in sorted(spells):
        total += np.maximum(np.minimum(end, off) - np.maximum(start, max(on, reached)), 0)
        reached = max(reached, off)
    return total


def chosen(times: Floats, dates: str, months: str) -> Bools:
    """Which times are among the dates and the months; an empty text allows any."""
    kept = np.ones(len(times), bool)
    if spells := parse_spells(dates):
        kept &= seconds_within(spells, times, times + 1) > 0
    if months:
        month = times.astype(np.int64).astype("datetime64[s]").astype("datetime64[M]").astype(int)
        kept &= np.isin(month % 12 + 1, parse_months(months))
    return kept
