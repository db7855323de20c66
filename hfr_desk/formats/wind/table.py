"""One station's wind from a table: a spreadsheet, its export, or NDBC's text."""

import re
from contextlib import suppress

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.formats.kinds import WrongKindError
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import Column, named, unit_among, words_of
from hfr_desk.formats.tables.roles import LATITUDE, TIMES, Role
from hfr_desk.formats.tables.table import Table, read_table
from hfr_desk.formats.wind import conventions, headings
from hfr_desk.formats.wind.turning import filled

_SPEED = (
    "wind speed", "wspd", "wind spd", "ws", "wind velocity", "avg wind speed", "mean wind speed",
    "average wind speed", "true wind speed", "tws",
    "speed", "spd", "sknt", "sped", "ff", "wind force", "force", "beaufort",
    "vindhastighet", "vindstyrke", "middelvind", "windgeschwindigkeit", "vitesse du vent",
    "vitesse", "velocidad del viento", "velocidad", "velocitat", "velocità", "wind", "knots",
)  # fmt: skip
_DIRECTION = (
    "wind from direction", "wind to direction", "wind direction", "wdir", "wind dir", "wd",
    "true wind direction", "twd",
    "avg wind direction", "mean wind direction", "wind from", "wind to", "direction", "dir",
    "drct", "from", "to", "towards", "from direction", "to direction", "vindretning",
    "windrichtung", "direction du vent", "dirección del viento", "dirección", "direcció",
    "direzione",
)  # fmt: skip
_UNCLEAR = ("wind bearing", "wind heading", "wind angle", "bearing", "heading", "course")
"""Names that do not follow the convention that a wind's direction is where it comes from."""
_EAST = ("eastward wind", "wind u", "u wind", "uwnd", "air u", "u component", "u", "east")
_NORTH = ("northward wind", "wind v", "v wind", "vwnd", "air v", "v component", "v", "north")
_NOT_MEASURED = (99.0, 99.9, 999.0, 999.9, 9999.0)
_SPARSE = 2 * HOUR
_SPIKES = 0.05
"""The share of speeds beyond any storm that are skipped. More mean a wrong unit."""
_NDBC = re.compile(r"#?YY(YY)? MM DD hh")

_UNITS = ("m/s", "kn", "km/h", "mph")
_ROLES: tuple[Role | str, ...] = (
    *TIMES,
    Role("speed", "Wind speed", _SPEED, (*_UNITS, "beaufort")),
    Role("direction", "Wind direction", ("wind direction", *_DIRECTION), ("from", "to")),
    Role("east", "Wind toward the east", _EAST, _UNITS),
    Role("north", "Wind toward the north", _NORTH, _UNITS),
    *_UNCLEAR,
)
_OF_WATER = re.compile(r"\b(?:dep ?\d+|currents?|bin|water speed|sog|cog)\b")
_OF_WAVES = re.compile(r"\b(?:waves?|swell|wvht|swh)\b")
_OF_WIND = re.compile(
    r"[wv][ie]nd|\b(?:ws(?:pd)?|wdir|gusts?|gst|[uv]wnd|[uv] ?10|air [uv])\b|vi?ent"
)


def read_wind_table(data: bytes, name: str, answers: Answers, layout: str = "") -> Wind:
    """`layout` names the service or the program whose own form the table was made from."""
    with read_table(data, name, answers, _ROLES) as table:
        _check_subject(table)
        return _wind_in(table, f"{name} ({layout})" if layout else name)


def _check_subject(table: Table) -> None:
    """A current meter's table has a speed and a direction too."""
    said = " ".join(word for column in table.columns for word in words_of(column.label))
    if table.chosen or _OF_WIND.search(f"{said} {table.title.lower()}"):
        return
    ndbc = "NDBC's file" if _is_ndbc(table) else "a table"
    for subject, pattern in (("currents", _OF_WATER), ("waves", _OF_WAVES)):
        if pattern.search(said) and (subject == "currents" or not table.filled(_SPEED)):
            remedy = "the station's .txt or .cwind file" if _is_ndbc(table) else "a table of wind"
            raise WrongKindError(
                f"It is {ndbc} of {subject}, not of wind. Choose {remedy}, or head its speed "
                "'wind speed' if it is the wind's."
            )


def _is_ndbc(table: Table) -> bool:
    return bool(_NDBC.match(" ".join(column.heading for column in table.columns)))


def _wind_in(table: Table, name: str) -> Wind:
    ndbc = _is_ndbc(table)
    if (stations := table.find("station", "station id", "stn")) and (
        len(set(table.texts(stations)) - {""}) > 1
    ):
        raise FormatError("It holds several stations. Keep the one nearest to the radars.")
    times = table.times(zone="utc" if ndbc else "")
    failed, station = _failed(table), _station(table)
    _drop_compass_twins(table)
    gusts = list(filter(headings.is_gust, table.columns))
    table.columns = [column for column in table.columns if column not in gusts]
    if gusts and not table.find(*_SPEED, *_EAST):
        raise FormatError(
            f"Its only speed, '{gusts[0].heading}', is of gusts, and drift follows the mean wind. "
            "Add that under a heading such as 'wind speed'."
        )
    polar = _nearest_ten_metres(table, (*_DIRECTION, *_UNCLEAR))
    east, north = _nearest_ten_metres(table, _EAST), _nearest_ten_metres(table, _NORTH)
    if east and north and not (polar and table.find(*_SPEED)):
        velocity, how = _from_components(table, east, north)
    else:
        velocity, how = _from_speed(table, ndbc)
    kept = table.complete(times, *velocity.T)
    table.skip(kept & failed, "its producer flagged it as bad")
    if not (kept := kept & ~failed).any():
        raise FormatError("Its producer flagged all of its winds as bad. Use another wind.")
    rows = np.flatnonzero(kept)
    times, first, which = np.unique(times[rows], return_index=True, return_inverse=True)
    differs = np.zeros(len(kept), bool)
    differs[rows] = (velocity[rows] != velocity[rows[first]][which]).any(axis=1)
    if differs.sum() > len(rows) / 4:
        raise FormatError(
            f"Line {table.lines[differs.argmax()]} and others repeat a time with another wind. "
            "Keep one station, with the full time of each report."
        )
    table.skip(differs, "an earlier row has the same time")
    if not any("no zone" in remark for remark in table.remarks):
        how.append("times in UTC" if ndbc else "times in the zone given")
    source = conventions.account(name + " (NDBC)" * ndbc, times, how, table.remarks)
    velocity = velocity[rows[first]]
    if len(times) > 1 and np.median(np.diff(times)) > _SPARSE:
        bridged = Wind.uniform(times, velocity, source).known((times[:-1] + times[1:]) / 2)
        times, velocity = filled(times, velocity, bridged)
    return Wind.uniform(times, velocity, source, *station)


def _station(table: Table) -> tuple[Floats, ...]:
    """Its latitudes and longitudes, if it has any that can be read. A wind does not need them."""
    if table.filled(LATITUDE.headings):
        with suppress(HfrError):
            return table.positions()
    return ()


def _failed(table: Table) -> Bools:
    """In NOAA's CO-OPS tables, X and R mark a speed that is too high or changed too fast."""
    failed = table.flagged("wind speed direction from", "wspd wdir", "eastward northward u v")
    if [column.heading for column in table.columns[-2:]] == ["X", "R"]:
        failed |= np.any([np.equal(table.texts(each), "1") for each in table.columns[-2:]], axis=0)
    return failed


def _drop_compass_twins(table: Table) -> None:
    """Of two directions with one heading, that in degrees is kept and that in points is not."""
    for column in named(table.columns, _DIRECTION):
        twins = [each for each in table.columns if each.heading == column.heading]
        if len(twins) > 1 and not any(re.search(r"\d", cell) for cell in table.sample(column)):
            table.columns = [each for each in table.columns if each != column]


def _from_components(table: Table, east: Column, north: Column) -> tuple[Floats, list[str]]:
    (u, unit), (v, _) = _speeds(table, east, None), _speeds(table, north, _unit(east))
    factor, scaled = conventions.to_ten_metres(east.height)
    how = [_columns(east, north), unit, "components toward east and north", *scaled]
    return factor * np.column_stack([u, v]), how


def _from_speed(table: Table, ndbc: bool) -> tuple[Floats, list[str]]:
    pointer = _nearest_ten_metres(table, (*_DIRECTION, *_UNCLEAR))
    # 'Wind from' would pass for the speed that is headed 'wind'.
    table.columns = [column for column in table.columns if column != pointer]
    column = _nearest_ten_metres(table, _SPEED) or table.require(*_SPEED)
    speed, unit = _speeds(table, column, "m/s" if ndbc else None)
    pointer = pointer or table.require(*_DIRECTION[2:], *["dd"] * column.is_named("ff"))
    scale = headings.degrees_per_unit(pointer)
    unclear, answer = bool(named([pointer], _UNCLEAR)), table.answers.wind_direction
    said = "from" if ndbc else headings.sense_of(pointer, table.title, unclear, answer)
    sense, words = conventions.settled_sense(said, table.answers)
    cells = table.texts(pointer)
    degrees = {cell: _as_degrees(cell) for cell in set(cells)}
    direction = scale * table.numbers(pointer, [degrees[cell] for cell in cells])
    if pointer.unit_among({"rad": True, "radians": True}):
        direction %= 360
    speed = np.where([cell.lower() == "calm" for cell in cells], 0.0, speed)
    factor, scaled = conventions.to_ten_metres(column.height)
    how = [_columns(column, pointer), unit, words, *["in tens of degrees"] * (scale == 10), *scaled]
    return factor * conventions.velocity_of(speed, direction, sense), how


def _columns(first: Column, second: Column) -> str:
    return f"columns '{first.heading}' and '{second.heading}'"


def _as_degrees(cell: str) -> str:
    if np.isfinite(point := conventions.compass_degrees(cell)):
        return str(point)
    return "" if cell.lower() in ("calm", "vrb", "var", "variable") else cell.rstrip("°º ")


def _speeds(table: Table, column: Column, otherwise: str | None) -> tuple[Floats, str]:
    """In m/s. The unit is in each cell, in a column beside it, in the heading, or in the title."""
    headings.check_speed(column)
    cells = [re.sub("(?i)^calm$", "0", cell) for cell in table.texts(column)]
    beside = table.find("unit", "units", "speed unit", "wind speed unit")
    parts = [re.fullmatch(r"(.*\d) ?([A-Za-z][A-Za-z/ ]*)", cell) for cell in cells]
    labels = [
        part[2] if part else label
        for part, label in zip(
            parts, table.texts(beside) if beside else [""] * len(cells), strict=True
        )
    ]
    own = {label: unit_among(label, conventions.UNITS) for label in set(labels)}
    cells = [p[1] if p and own[p[2]] else cell for p, cell in zip(parts, cells, strict=True)]
    values = table.numbers(column, cells)
    values[np.isin(values, _NOT_MEASURED)] = np.nan
    in_cells = set(own.values()) - {None}
    common = _unit(column) or otherwise or _only(in_cells) or _only(_units_in(table.title))
    units = np.array([own[label] or common or "" for label in labels])
    words, given = [], np.isfinite(values)
    for each in dict.fromkeys(units[np.isfinite(values)].tolist()):
        unit, said = conventions.settled_unit(each, table.answers, f"The column '{column.heading}'")
        values[units == each] = conventions.in_metres_a_second(values[units == each], unit)
        words.append(said)
    if (beyond := given & np.isnan(values)).sum() > max(_SPIKES * given.sum(), given.sum() > 4):
        raise FormatError(
            f"The wind in line {table.lines[beyond.argmax()]} is stronger than any storm. "
            f"Correct it, or the unit of '{column.heading}'."
        )
    return values, " and ".join(words)


def _unit(column: Column) -> str | None:
    by_name = {"sknt": "kn", "knots": "kn", "beaufort": "beaufort"}
    return column.unit_among(conventions.UNITS) or unit_among(column.heading, by_name)


def _units_in(title: str) -> set[str | None]:
    """Only what follows 'in' or a bracket: 'MS Nordlys' is a ship."""
    phrases = re.findall(r"(?:\bin |\(|units?:? )([\w/]+)", title, re.I)
    return {unit_among(phrase, conventions.UNITS) for phrase in phrases if phrase != "MS"} - {None}


def _only(units: set[str | None]) -> str | None:
    return next(iter(units)) if len(units) == 1 else None


def _nearest_ten_metres(table: Table, names: tuple[str, ...]) -> Column | None:
    if not (first := table.find(*names)) or first.height is None:
        return first
    measured = [c for c in named(table.columns, names) if c.height and any(table.texts(c))]
    return min(measured, key=lambda column: abs((column.height or 0) - 10), default=first)
