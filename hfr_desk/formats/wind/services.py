"""Wind in the layouts of particular programs and services, rewritten as a plain table."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import unit_among
from hfr_desk.formats.wind import conventions

_NUMBER = r"[-+]?\d+(?:\.\d*)?"
_GNOME_ROW = re.compile(
    rf"\s*(\d\d?)[, \t]+(\d\d?)[, \t]+(\d\d|\d{{4}})[, \t]+(\d\d?)[, \t]+(\d\d?)[, \t]+({_NUMBER})"
    rf"[, \t]+({_NUMBER}|[NSEWnsew]{{1,3}})[, \t]*"
)
_GNOME_UNITS = conventions.UNITS | {"meterspersec": "m/s", "meters per sec": "m/s"}
_OFFSET = re.compile(r"(?i)utc[_ ]?offset[_ ]?seconds")
_TITLE_LINES = 20
_BLOCKS = ("minutely_15", "hourly", "current")
"""Those of Open-Meteo that can hold a wind at a time. Its daily block has only extremes."""


def as_table(text: str, answers: Answers) -> tuple[bytes, str] | None:
    """A table as CSV and the layout's name; None if the text is in none of these layouts."""
    lines = text.strip().splitlines()
    if text.lstrip().startswith("{"):
        return _from_json(text)
    for row, line in enumerate(lines[:_TITLE_LINES]):
        if _OFFSET.search(line):
            return _open_meteo_csv(lines[row:]), "Open-Meteo"
    table = _gnome(lines, answers)
    return (table, "GNOME") if table else None


def _csv(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    cells = (["" if cell is None else str(cell) for cell in row] for row in (headings, *rows))
    return "\n".join("\t".join(row) for row in cells).encode()


def _offset(seconds: float) -> str:
    if not abs(seconds) <= 15 * 3600:
        raise FormatError("Its difference from UTC is impossible. Correct it.")
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"


def _open_meteo(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], seconds: float, about: Mapping[str, Any]
) -> bytes:
    """Clock times are `seconds` ahead of UTC, whatever the zone is called. Unix times are UTC."""
    winds = [i for i, heading in enumerate(headings) if re.match("wind_?(sp|dir|gu)", heading)]
    times = [i for i, heading in enumerate(headings) if re.match(r"time\b", heading)]
    if len(winds) < 2 or not times:
        raise FormatError("It has no wind. Ask for the hourly wind speed and direction at 10 m.")
    table = [[row[i] if i < len(row) else None for i in (times[0], *winds)] for row in rows]
    zone = "UTC" if all(str(row[0]).isdigit() for row in table) else _offset(seconds)
    place = {name: about.get(name) for name in ("latitude", "longitude")}
    names = [f"time ({zone})", *(headings[index] for index in winds), *place]
    return _csv(names, ([*row, *place.values()] for row in table))


def _open_meteo_csv(lines: Sequence[str]) -> bytes:
    """An empty line ends a block. The wind is the series that reaches furthest."""
    separator = max(",;\t", key=lines[0].count)
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator)]
    except csv.Error as error:
        raise FormatError("It is damaged. Copy it again.") from error
    place, *blocks = (list(block) for filled, block in groupby(rows, any) if filled)
    if len(place) > 2:
        raise FormatError("It holds several places. Ask for the one nearest to the radars.")
    try:
        seconds = float(place[1][[bool(_OFFSET.search(cell)) for cell in place[0]].index(True)])
    except (IndexError, ValueError) as error:
        raise FormatError("Its 'utc_offset_seconds' is not a number. Correct it.") from error
    winds = [block for block in blocks if len(block) > 1 and any(map(_is_mean_speed, block[0]))]
    series = max(winds or [place], key=lambda block: (len(block) > 2, block[-1][0]))
    return _open_meteo(series[0], series[1:], seconds, dict(zip(*place, strict=False)))


def _is_mean_speed(name: str) -> bool:
    return bool(re.match(r"wind_?speed_\d+m(?!_max|_min|_mean)", name))


def _from_json(text: str) -> tuple[bytes, str] | None:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FormatError("It is JSON that is cut short or damaged. Copy it again.") from error
    try:
        if "utc_offset_seconds" in document:
            return _open_meteo_json(document), "Open-Meteo"
        if "timeseries" in document.get("properties", {}):
            return _met_norway(document["properties"]), "MET Norway"
        if "data" in document and {"t", "s", "d"} <= set(document["data"][0]):
            rows = (
                [r["t"], r["s"], r["d"], *r.get("f", "0,0").split(",")] for r in document["data"]
            )
            return _csv(["time", "wind speed", "wind direction", "X", "R"], rows), "CO-OPS"
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise FormatError("Its wind is not laid out as expected. Export it as CSV.") from error
    return None


def _open_meteo_json(document: dict[str, Any]) -> bytes:
    blocks = {
        name: {key: v if isinstance(v, list) else [v] for key, v in document[name].items()}
        for name in _BLOCKS
        if any(map(_is_mean_speed, document.get(name, ())))
    }
    if not blocks:
        return _open_meteo([], [], 0, document)
    name = max(blocks, key=lambda name: (name != "current", blocks[name]["time"][-1]))
    block, units = blocks[name], document.get(f"{name}_units", {})
    keys = ["time", *(key for key in block if key != "time")]
    headings = [f"{key} ({units[key]})" if key in units else key for key in keys]
    rows = zip(*(block[key] for key in keys), strict=True)
    return _open_meteo(headings, rows, float(document["utc_offset_seconds"]), document)


def _met_norway(forecast: dict[str, Any]) -> bytes:
    unit = forecast["meta"]["units"]["wind_speed"]
    steps = ((each["time"], each["data"]["instant"]["details"]) for each in forecast["timeseries"])
    rows = ([t, now.get("wind_speed"), now.get("wind_from_direction")] for t, now in steps)
    return _csv(["time", f"wind speed ({unit})", "wind from direction"], rows)


def _gnome(lines: Sequence[str], answers: Answers) -> bytes | None:
    """Rows of day, month, year, hour, minute, speed and direction from.

    Above them stand no lines, or the name, the position, the unit, the zone and a line of zeros.
    """
    lines = [line.strip() for line in lines if line.strip()]
    first = next((i for i, line in enumerate(lines[:6]) if _GNOME_ROW.fullmatch(line)), None)
    if first is None or first in (1, 2):
        return None
    head = lines[:first]
    if head and not re.fullmatch(rf"(?:{_NUMBER}[, \t]*){{2,3}}", head[1]):
        return None
    unit = unit_among(head[2], _GNOME_UNITS) if head else None
    zone, rows = _gnome_zone(head[3] if len(head) > 3 else "", answers), []
    for line in lines[first:]:
        if not (row := _GNOME_ROW.fullmatch(line)):
            rows.append([line.replace("\t", " "), "", ""])
            continue
        day, month, year, hour, minute = map(int, row.groups()[:5])
        year = year if year > 99 else datetime.strptime(f"{year:02}", "%y").year  # noqa: DTZ007
        rows.append([f"{year}-{month:02}-{day:02}T{hour:02}:{minute:02}{zone}", row[6], row[7]])
    return _csv(["time", f"wind speed ({unit})" if unit else "wind speed", "wind from"], rows)


def _gnome_zone(line: str, answers: Answers) -> str:
    """The hours ahead of UTC, as in '-8, Pacific Standard Time'. 'LTime' is any local time."""
    if hours := re.match(rf"(?:UTC|GMT)? ?({_NUMBER})(?::(\d\d))?", line):
        minutes = int(hours[2] or 0) * (-1 if hours[1].startswith("-") else 1)
        return _offset(3600 * float(hours[1]) + 60 * minutes)
    if re.fullmatch("(?i)utc|gmt|z", line):
        return "Z"
    if line and not answers.zone:
        raise AmbiguityError(
            f"Its times are local ('{line[:30]}'), and it does not say how far from UTC. "
            "Give the time zone of tables (--table-zone).",
            {"computer": "This computer's time zone", "UTC": "UTC"},
            "table-zone",
        )
    return ""
