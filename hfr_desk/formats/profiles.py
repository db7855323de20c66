"""A table of temperature, salinity or currents by time and depth.

A long table has a column of depths: `time, depth (m), temperature (C), salinity`.
A wide table has the depths in its headings: `time, T 2 m, T 10 m, S 2 m`, or just `time, 2, 10`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import FormatError
from hfr_desk.core.profiles import Profiles, Readings
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, plain, unit_among, words_of
from hfr_desk.formats.tables.roles import TIMES, Role
from hfr_desk.formats.tables.table import Table, open_table


@dataclass(frozen=True)
class _Quantity:
    label: str
    units: tuple[str, ...]
    headings: tuple[str, ...]
    real: tuple[float, float]
    """The range found in the sea, in the program's unit. Beyond it are codes for 'missing'."""


_USUAL_SPEEDS = "m/s", "cm/s", "kn"
_QUANTITIES = {
    "temperature": _Quantity(
        "Temperature", ("C", "F"),
        ("temperature", "water temperature", "sea temperature", "sea water temperature", "temp",
         "water temp", "wtmp", "temperatura", "temperatur", "t"), (-2.5, 40),
    ),
    "salinity": _Quantity(
        "Salinity", (),
        ("salinity", "practical salinity", "sea water salinity", "sea water practical salinity",
         "sal", "psal", "salt", "salinidad", "salinite", "salinitet", "salzgehalt", "s"),
        (0.01, 45),  # A dead sensor writes 0.
    ),
    "east": _Quantity(
        "Current to the east", _USUAL_SPEEDS,
        ("east", "eastward", "eastward current", "east current", "current east", "east velocity",
         "eastward velocity", "eastward sea water velocity", "ucur", "ewct", "uo", "u"), (-5, 5),
    ),
    "north": _Quantity(
        "Current to the north", _USUAL_SPEEDS,
        ("north", "northward", "northward current", "north current", "current north",
         "north velocity", "northward velocity", "northward sea water velocity", "vcur", "nsct",
         "vo", "v"), (-5, 5),
    ),
    "speed": _Quantity(
        "Current's speed", _USUAL_SPEEDS,
        ("current speed", "sea water speed", "speed", "current", "cspd"), (0, 5),
    ),
    "direction": _Quantity(
        "Current's direction, toward", (),
        ("current direction", "direction", "dir", "cdir"), (0, 360),
    ),
}  # fmt: skip
_DEPTH = (
    "depth", "sensor depth", "dep", "deph", "z", "profundidad", "profondeur", "profondita", "tiefe",
    "dybde", "pressure", "pres",
)  # fmt: skip
_FOOT = 0.3048
_LENGTHS = {"m": 1.0, "cm": 0.01, "ft": _FOOT, "feet": _FOOT, "dbar": 0.993, "db": 0.993}
_LENGTHS |= dict.fromkeys(("metres", "meters", "metre", "meter"), 1.0) | {"decibar": 0.993}
_SPEEDS = {"m/s": 1.0, "m s-1": 1.0, "cm/s": 0.01, "mm/s": 0.001, "kn": KNOT, "kt": KNOT}
_SPEEDS |= {"knots": KNOT, "kts": KNOT, "ft/s": _FOOT}
_SCALES = {
    **dict.fromkeys(("c", "degc", "celsius"), (1.0, 0.0)),
    **dict.fromkeys(("f", "degf", "fahrenheit"), (5 / 9, -160 / 9)),
    **dict.fromkeys(("k", "degk", "kelvin"), (1.0, -273.15)),
}
"""The factor and the offset that give °C."""
_UNITS: dict[str, Mapping[str, object]] = {
    "temperature": _SCALES,
    "salinity": dict.fromkeys(("psu", "pss", "ppt"), 1.0),
    "direction": dict.fromkeys(("deg", "degrees"), 1.0),
}
_CELL_WITH_UNIT = re.compile(r"([-+−]?[\d.,]+) ?([^\d.,\s][^\d]*(?:-1)?)")
_NUMBER = r"(?<![\d.])-?(\d+(?:[.,p_]\d+)?)"
_WITH_UNIT = re.compile(_NUMBER + r"[ _]?(m|ft|feet|cm|dbar|met(?:er|re)s?)(?![a-z/])")
_WITHOUT_UNIT = re.compile(r"^[a-z _]*?" + _NUMBER + r"(?= *(?:[(\[]|$))")


def read_profiles(path: Path, answers: Answers, of_currents: bool = False) -> Profiles:
    """A table that must hold temperatures, or with `of_currents` one that must hold currents."""
    roles = [*TIMES, Role("depth", "Depth", _DEPTH, ("m", "ft", "dbar"))]
    roles += [Role(name, own.label, own.headings, own.units) for name, own in _QUANTITIES.items()]
    what = "profile of currents" if of_currents else "temperature profile"
    with open_table(path, answers, what, roles) as table:
        times, depth = table.times(), table.find(*_DEPTH)
        cells = _long(table, depth) if depth else _wide(table, of_currents)
        found = {name: _readings(table, times, name, own) for name, own in cells.items()}
        table.skip(np.isnan(times), "the time cannot be read")
        east, north = found.get("east"), found.get("north")
        if (speed := found.get("speed")) and (way := found.get("direction")) and not east:
            east, north = _components(speed, way)
        if not (east and north):
            east = north = None
        if of_currents and not (east or speed):
            raise FormatError(
                "It has no currents. Add columns such as 'east (m/s)' and 'north (m/s)', "
                "or 'speed (m/s)'."
            )
        if not (of_currents or "temperature" in found):
            table.require(*_QUANTITIES["temperature"].headings)
        water = found.get("temperature"), found.get("salinity")
        return Profiles(path.name, *water, speed, east, north, tuple(table.remarks))


_Cells = Mapping[str, list[tuple[Column, Floats]]]
"""For each quantity, its columns, each with the depth of every row."""


def _long(table: Table, column: Column) -> _Cells:
    column, numbers = _without_units(table, column, _LENGTHS)
    size = column.unit_among(_LENGTHS)
    if size is None and column.unit:
        raise FormatError(f"'{column.heading}' is not in m, cm, ft or dbar. Convert it to metres.")
    if size is None:
        table.remarks.append(f"'{column.heading}' names no unit, so it was read as metres.")
    depths = numbers * (size or 1.0)
    if np.sum(depths < 0) > np.sum(depths > 0):  # Heights, which are negative under water.
        depths = -depths
    depths[(depths < -1) | (depths > 11_000)] = np.nan
    table.skip(np.isnan(depths), "the depth is missing")
    columns = {name: table.find(*each.headings) for name, each in _QUANTITIES.items()}
    return {name: [(found, depths)] for name, found in columns.items() if found}


def _wide(table: Table, of_currents: bool) -> _Cells:
    """A heading that is only a depth holds temperatures, or in a profile of currents speeds."""
    cells: dict[str, list[tuple[Column, Floats]]] = {}
    unitless = set()
    for column in table.columns:
        heading = plain(column.heading)
        found = _WITH_UNIT.search(heading) or _WITHOUT_UNIT.search(heading)
        if not found or not any(table.texts(column)):
            continue
        rest = heading[: found.start(1)] + " " + heading[found.end() :]
        rest = re.sub(r"[(\[] *[)\]]|\b(at|depth)\b", " ", rest.replace("_", " "))
        named = Column(column.index, rest, column.below)
        names = [n for n, each in _QUANTITIES.items() if any(map(named.is_named, each.headings))]
        if not names and words_of(re.sub(r"[(\[].*", "", rest)):
            continue
        depth = float(re.sub("[,p_]", ".", found[1]))
        if found.re is _WITH_UNIT:
            depth *= _LENGTHS[found[2]]
        else:
            unitless.add(depth)
        name = names[0] if names else "speed" if of_currents else "temperature"
        unit = Column(column.index, f"{column.heading} ", named.unit)
        cells.setdefault(name, []).append((unit, np.full(len(table.lines), depth)))
    if not cells:
        raise FormatError(
            "It gives no depths. Add a column 'depth (m)', or head each column like 'T 10 m'."
        )
    if len(unitless) > 1 and min(unitless) <= 1 and set(np.diff(sorted(unitless))) == {1}:
        raise FormatError(
            "Its headings count 1, 2, 3, which may be sensors and not depths. "
            "Head each column with its depth and unit, like 'T 10 m'."
        )
    if unitless:
        table.remarks.append("The numbers in its headings were read as depths in metres.")
    return cells


def _readings(
    table: Table, times: Floats, name: str, cells: list[tuple[Column, Floats]]
) -> Readings:
    values = np.concatenate([_converted(table, name, column) for column, _ in cells])
    depths, times = np.concatenate([each for _, each in cells]), np.tile(times, len(cells))
    (low, high), heading = _QUANTITIES[name].real, cells[0][0].heading.strip()
    real = (values >= low) & (values <= high)
    wild = int(np.sum(np.isfinite(values) & ~real))
    kept = real & np.isfinite(times + depths)
    if wild > real.sum() or not kept.any():
        raise FormatError(
            f"'{heading}' holds few values that the sea can have. Check them, and give their unit "
            "in the heading."
        )
    if wild:
        table.remarks.append(f"Impossible values of {name} were left out: {wild:,}.")
    return Readings(times[kept], depths[kept], values[kept])


def _converted(table: Table, name: str, column: Column) -> Floats:

    column, numbers = _without_units(table, column, _UNITS.get(name, _SPEEDS))
    heading = column.heading.strip()
    if name == "temperature":
        factor, offset = column.unit_among(_SCALES) or _SCALES["c"]
        return factor * numbers + offset
    if name in ("salinity", "direction"):
        return numbers
    if (size := column.unit_among(_SPEEDS)) is None:
        raise FormatError(f"'{heading}' names no unit. Add one, such as (m/s) or (cm/s).")
    return size * numbers


def _without_units(
    table: Table, column: Column, units: Mapping[str, object]
) -> tuple[Column, Floats]:
    """The numbers of cells such as '10 m' or '14.2 °C', and the column with that as its unit."""
    parts = [_CELL_WITH_UNIT.fullmatch(cell) for cell in table.texts(column)]
    meanings = {part[2]: unit_among(part[2], units) for part in parts if part}
    known = {label: meaning for label, meaning in meanings.items() if meaning is not None}
    if len({*known.values(), column.unit_among(units)} - {None}) > 1:
        raise FormatError(f"'{column.heading.strip()}' mixes units. Use one for the whole column.")
    cells = [
        part[1] if part and (part[2] in known or part[2] in "°º‰") else cell
        for part, cell in zip(parts, table.texts(column), strict=True)
    ]
    return replace(column, below=next(iter(known), column.below)), table.numbers(column, cells)


def _components(speed: Readings, way: Readings) -> tuple[Readings | None, Readings | None]:
    """East and north, where both a speed and a direction were read."""
    keys = [each.times + 1j * each.depths for each in (speed, way)]
    _, first, second = np.intersect1d(keys[0], keys[1], return_indices=True)
    if not len(first):
        return None, None
    where, angle = (speed.times[first], speed.depths[first]), np.radians(way.values[second])
    east, north = speed.values[first] * [np.sin(angle), np.cos(angle)]
    return Readings(*where, east), Readings(*where, north)
