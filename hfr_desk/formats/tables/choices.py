"""The operator's word on which column is what, as text for --columns and the project file.

    buoy.csv: time=1, latitude=Breite, zone=+02:00; wind.txt: speed=4:kn, direction=5

A column is given by its number, counted from 1, or by its heading, and `none` says that there is
no such column. A unit follows a colon. Without a file's name, a choice holds for every table that
has a use for all of it.
"""

import re
from collections.abc import Mapping
from pathlib import PureWindowsPath
from urllib.parse import unquote

from hfr_desk.core.errors import HfrError

NONE = "none"
EVERY_FILE = ""
_ENTRY = re.compile(r"(?:([^=]*):)?\s*([\w -]+=.*)", re.S)
_NEXT = re.compile(r",(?=\s*[\w -]+=)")
_SHORT = {"lat": "latitude", "lon": "longitude", "long": "longitude", "lng": "longitude"}


def parse_choices(text: str) -> list[tuple[str, dict[str, str]]]:
    """Each entry's file name, and what it gives for each key."""
    entries = []
    for entry in filter(str.strip, text.split(";")):
        match = _ENTRY.fullmatch(entry.strip())
        pairs = [pair.partition("=") for pair in _NEXT.split(match[2])] if match else []
        if not match or not all(value.strip(", ") for _, _, value in pairs):
            raise HfrError(
                f"'{entry.strip()}' does not say which column is what. "
                "Write it like 'buoy.csv: time=1, latitude=4, longitude=5'."
            )
        given = {key.strip().lower(): unquote(value.strip(", ")) for key, _, value in pairs}
        name = PureWindowsPath(unquote((match[1] or EVERY_FILE).strip())).name
        entries.append((name, {_SHORT.get(key, key): value for key, value in given.items()}))
    return entries


def checked_choices(text: str) -> str:
    parse_choices(text)
    return text.strip()


def with_choice(text: str, name: str, given: Mapping[str, str]) -> str:
    """`text`, with `given` in place of whatever it said of the file called `name`."""
    entries = [each for each in parse_choices(text) if each[0].casefold() != name.casefold()]
    return "; ".join(
        f"{_escaped(file)}: " * bool(file)
        + ", ".join(f"{key}={_escaped(value)}" for key, value in pairs.items())
        for file, pairs in [*entries, (name, dict(given))]
        if pairs
    )


def _escaped(text: str) -> str:
    return re.sub(r"[%;,=]", lambda mark: f"%{ord(mark[0]):02X}", text)
