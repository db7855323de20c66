"""The plain values in a saved file, checked as they are read."""

import os
from collections.abc import Callable
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, TypeVar

from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import iso, parse_time

Entry = dict[str, Any]
"""A JSON object."""
T = TypeVar("T")

WRONG_SHAPE = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)
"""What reading raises when an entry is missing or of the wrong kind."""


def text(value: object) -> str:
    if not isinstance(value, str):
        raise FormatError(f"{value!r:.40} is not text.")
    return value


def number(value: object, largest: float) -> float:
    if not isinstance(value, int | float) or not abs(value) <= largest:
        raise FormatError(f"{value!r:.40} is not a number within ±{largest:g}.")
    return float(value)


def truth(value: object) -> bool:
    if not isinstance(value, bool):
        raise FormatError(f"{value!r:.40} is neither true nor false.")
    return value


def time_entry(time: float | None) -> str | None:
    return None if time is None else iso(time)


def optional_time(value: object) -> float | None:
    return parse_time(text(value)) if value else None


def listed(document: Entry, name: str) -> list[Any]:
    if not isinstance(value := document.get(name, []), list):
        raise FormatError(f"'{name}' is not a list.")
    return value


def each(document: Entry, name: str, read: Callable[[Entry], T]) -> tuple[T, ...]:
    """Read a list of objects."""
    return tuple(read({**entry}) for entry in listed(document, name))


def path_entry(path: Path | str, here: Path) -> Entry | None:
    """A path both ways, so that it is found whether the project moves with it or without."""
    if not path:
        return None
    place = {"absolute": Path(path).absolute().as_posix()}
    try:
        return {"relative": Path(os.path.relpath(path, here)).as_posix()} | place
    except ValueError:  # Another drive.
        return place


def read_path(entry: Entry | None, here: Path) -> str:
    if entry is None:
        return ""
    absolute = text(entry["absolute"])
    guesses = [here / PurePosixPath(entry["relative"])] if "relative" in entry else []
    guesses += [Path(absolute), here / PureWindowsPath(absolute).name]
    lost = Path(absolute).absolute() if Path(absolute).root else Path(absolute)  # With a drive.
    return str(next((guess.resolve() for guess in guesses if guess.exists()), lost))
