"""A tide gauge's table: times and levels, and perhaps the air pressure and the position."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.roles import POSITIONS, TIMES, Role
from hfr_desk.formats.tables.table import Table, open_table

_LEVEL = (
    "sea level", "water level", "sea surface height", "verified", "observed", "level", "ssh",
    "slev", "wl", "tide", "height", "elevation", "wasserstand", "vannstand", "nivel", "livello",
    "niveau",
)  # fmt: skip
_AIR = ("air pressure", "atmospheric pressure", "barometric pressure", "baro", "pressure", "pres")
_ROLES = (
    *TIMES,
    Role("level", "Sea level", _LEVEL, ("m", "cm", "mm", "ft")),
    Role("pressure", "Air pressure", _AIR),
    *POSITIONS,
)
_UNITS = {"m": ("metres", 1.0), "cm": ("centimetres", 0.01), "mm": ("millimetres", 0.001)}
_UNITS |= {"ft": ("feet", 0.3048)}
_SPELLINGS = {
    spelling: unit
    for unit, (name, _) in _UNITS.items()
    for spelling in (unit, name, name[:-1], name.replace("res", "ers"), name.replace("res", "er"))
}
_PASCALS = (1.0, 100.0, 1000.0, 3386.39)
"""In a pascal, a hectopascal, a kilopascal and an inch of mercury. Only one gives a real value."""
_REAL_AIR = 87e3, 109e3
_NO_READING = (99.0, 99.9, 99.99, 99.999, 999.0, 999.9, 999.99, 9999.0, 32767.0, 99999.0)
_GREATEST_TIDE = 12.0
"""Metres from the median level. The Bay of Fundy's is 8."""


@dataclass(frozen=True, eq=False)
class Gauge:
    name: str
    times: Floats
    """Ascending."""
    level: Floats
    air_pressure: Floats
    """In pascals; NaN where it is not given."""
    place: tuple[float, float] | None
    """Latitude and longitude."""
    remarks: Sequence[str]


def read_gauge(path: Path, answers: Answers, unit: str) -> Gauge:
    """`unit` is for a table that names none."""
    with open_table(path, answers, "sea-level table", _ROLES) as table:
        times, level = table.times(), _levels(table, unit)
        failed = table.flagged("time", *_LEVEL)
        table.skip(failed, "its producer marks it as bad")
        kept = np.flatnonzero(table.complete(times, level) & ~failed)
        if not len(kept):
            raise FormatError("Its producer marks every level as bad. Choose another file.")
        kept = kept[np.argsort(times[kept], kind="stable")]
        air, place = _air_pressure(table, len(times)), _place(table)
        return Gauge(path.name, times[kept], level[kept], air[kept], place, table.remarks)


def _levels(table: Table, unit: str) -> Floats:
    column = table.require(*_LEVEL)
    named = {_SPELLINGS[word] for word in column.unit.split() if word in _SPELLINGS}
    if len(named) > 1:
        raise FormatError(f"'{column.heading}' is given two units. Remove the wrong one.")
    unit = named.pop() if named else unit
    if unit not in _UNITS:
        raise AmbiguityError(
            f"'{column.heading}' names no unit. Give it (--gauge-unit {', '.join(_UNITS)}).",
            {each: f"The levels are in {name}" for each, (name, _) in _UNITS.items()},
            "gauge-unit",
        )
    numbers = table.numbers(column)
    real = np.isfinite(numbers) & ~np.isin(np.abs(numbers), _NO_READING)
    if not real.any():
        raise FormatError(f"'{column.heading}' holds no reading. Choose a file that has data.")
    level = numbers * _UNITS[unit][1]
    departure = np.abs(level - np.median(level[real]))
    if np.median(departure[real]) > _GREATEST_TIDE / 2:
        raise FormatError(
            f"In {_UNITS[unit][0]}, its levels swing further than any tide. Check the unit."
        )
    # A code for 'missing', such as 99, is a true reading where the gauge often reads near it.
    low, high = np.quantile(level[real], [0.001, 0.999])
    real |= (level >= low) & (level <= high)
    return np.where(real & (departure <= _GREATEST_TIDE), level, np.nan)


def _air_pressure(table: Table, rows: int) -> Floats:
    if column := table.find(*_AIR):
        for size in _PASCALS:
            pascals = table.numbers(column) * size
            real = (pascals > _REAL_AIR[0]) & (pascals < _REAL_AIR[1])
            if real.sum() > rows / 4:
                return np.where(real, pascals, np.nan)
        table.remarks.append(f"'{column.heading}' is not an air pressure, and was not used.")
    return np.full(rows, np.nan)


def _place(table: Table) -> tuple[float, float] | None:
    try:
        places = np.column_stack(table.positions())
    except FormatError:  # The position only spares the operator the distance.
        return None
    known = places[np.isfinite(places).all(axis=1)]
    return (float(known[0, 0]), float(known[0, 1])) if len(known) else None
