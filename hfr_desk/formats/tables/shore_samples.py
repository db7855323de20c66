"""A table of water samples from the shore, each of them contaminated or clean."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, named, plain
from hfr_desk.formats.tables.roles import POSITIONS, TIMES, Role
from hfr_desk.formats.tables.table import Table, open_table

_RESULT = (
    "contaminated", "exceedance", "exceeded", "exceeds", "positive", "polluted", "event", "result",
    "value", "count", "concentration", "level", "fib", "bacteria", "enterococcus", "enterococci",
    "entero", "e coli", "fecal coliform", "faecal coliform", "total coliform", "coliform",
    "coliforms", "cfu", "mpn",
)  # fmt: skip
_STATION = ("station", "station id", "station name", "site", "beach", "name", "location", "id")
_ROLES = (
    *TIMES,
    *POSITIONS,
    Role("result", "Result", _RESULT),
    Role("station", "Station", _STATION),
)
_WORDS = {
    **dict.fromkeys(
        ("yes", "y", "true", "positive", "contaminated", "polluted", "dirty", "d"), 1.0
    ),
    **dict.fromkeys(("no", "n", "false", "negative", "clean", "c", "nd", "not detected"), 0.0),
}
"""C and D are the marks of Kim (2009, eq. 6.1)."""
_BOUND = re.compile(r"^\s*([<>≤≥]=?)\s*")


@dataclass(frozen=True, eq=False)
class Samples:
    names: list[str]
    times: Floats
    lat: Floats
    lon: Floats
    contaminated: Bools
    whole_days: bool
    """Whether the table has only dates. The times are then noon."""
    rule: str
    """What counted as contaminated, in words."""
    remarks: list[str]


def read_samples(
    path: Path, answers: Answers, limit: float | None = None, heading: str = ""
) -> Samples:
    """A result above `limit` is contaminated. `heading` names the results' column."""
    with open_table(path, answers, "sample table", (*_ROLES, *filter(None, [heading]))) as table:
        try:
            times, whole_days = table.times(), False
        except FormatError:  # Any fault but the lack of times of day is raised again.
            times, whole_days = table.times(hour=12), True
        lat, lon = table.positions()
        verdicts, rule = _verdicts(table, _results(table, heading), limit)
        kept = np.flatnonzero(table.complete(times, lat, verdicts))
        station = table.find(*_STATION)
        names = table.names(station) if station else [""] * len(times)
        return Samples(
            [names[row] for row in kept], times[kept], lat[kept], lon[kept], verdicts[kept] > 0,
            whole_days, rule, table.remarks,
        )  # fmt: skip


def _results(table: Table, heading: str) -> Column:
    if chosen := table.chosen.get("result"):
        return chosen
    if heading:
        exact = [column for column in table.columns if plain(column.heading) == plain(heading)]
        return exact[0] if exact else table.require(heading)
    found = [column for column in named(table.columns, _RESULT) if any(table.texts(column))]
    if len(found) == 1:
        return found[0]
    headings = [column.heading for column in found or table.columns if column.heading]
    raise AmbiguityError(
        f"Its results may be under any of {', '.join(repr(each) for each in headings)}. "
        "Name the column of results (--sample-column).",
        {each: f"The results are under '{each}'" for each in headings},
        "sample-column",
    )


def _verdicts(table: Table, column: Column, limit: float | None) -> tuple[Floats, str]:
    """1 for contaminated, 0 for clean, and NaN for a result that does not say."""
    cells = table.texts(column)
    words = np.array([_WORDS.get(plain(cell).strip(". "), np.nan) for cell in cells])
    spoken = np.isfinite(words)
    figures = [
        "" if said else _BOUND.sub("", cell) for cell, said in zip(cells, spoken, strict=True)
    ]
    values = (
        table.numbers(column, figures) if re.search(r"\d", "".join(figures)) else words * np.nan
    )
    signs = np.array([found[1] if (found := _BOUND.match(cell)) else "" for cell in cells])
    if set(values[np.isfinite(values)]) <= {0, 1} and not any(signs) and (limit or 1) >= 1:
        return np.where(spoken, words, values), f"'{column.heading}' says so"
    if limit is None:
        raise FormatError(
            f"'{column.heading}' holds levels. Give the limit above which a sample is "
            "contaminated (--sample-limit), or write yes and no."
        )
    # '<100' is clean under a limit of 104, but says nothing under one of 35.
    above = np.where(signs == ">", values >= limit, values > limit)
    unsure = np.isin(signs, ["<", "<=", "≤"]) & above | np.isin(signs, [">", ">=", "≥"]) & ~above
    verdicts = np.where(unsure | np.isnan(values), np.nan, above)
    return np.where(spoken, words, verdicts), f"'{column.heading}' is above {limit:g}"
