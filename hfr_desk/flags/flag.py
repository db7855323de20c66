"""One flag: `--as-of` on the command line, and `as_of=` in Python."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from os import PathLike, fspath
from typing import Any

import numpy as np

from hfr_desk.core.errors import HfrError

Given = Mapping[str, Any]
"""Parsed values by flag. One that was not given is absent, and one that adds up is a list."""


@dataclass(frozen=True)
class Flag:
    name: str
    help: str
    parse: Callable[[str], Any] | None = None
    """None for a switch, which takes no value."""
    shape: str | None = None
    """How the help writes its value, such as 'FILE'."""
    adds_up: bool = False
    """Whether it may be given several times."""
    depth: int = 0
    """How deeply Python nests one value: 1 for (lat, lon), and 2 for a list of those."""
    choices: Callable[[], Iterable[str]] | None = None


def from_python(flags: Iterable[Flag], named: Mapping[str, object]) -> dict[str, Any]:
    """Parse the values whose names are among the flags. None and False mean not given."""
    given: dict[str, Any] = {}
    for flag in flags:
        value = named.get(flag.name)
        if value is None or value is False:
            continue
        if flag.parse is None and isinstance(value, str):
            raise HfrError(f"'{flag.name}' is True or False, not text.")
        if flag.parse is None:
            given[flag.name] = bool(value)
        elif flag.adds_up:
            several = value if _nesting(value) > flag.depth else [value]
            given[flag.name] = [flag.parse(as_text(each)) for each in several]  # type: ignore[attr-defined]
        else:
            given[flag.name] = flag.parse(as_text(value))
    return given


def as_text(value: object) -> str:
    """A Python value as it would be typed on the command line."""
    if isinstance(value, np.ndarray | list | tuple) and _nesting(value):
        return ",".join(map(as_text, value))
    if hasattr(value, "values") and hasattr(value, "dims"):  # One element of an xarray.
        return as_text(value.values[()])
    if isinstance(value, np.datetime64):
        if np.isnat(value):
            raise HfrError("The time is missing (NaT). Give a time such as 2023-03-04T18:30.")
        return str(value.astype("datetime64[s]"))
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, float | np.floating):
        return np.format_float_positional(value, trim="-")
    return str(fspath(value) if isinstance(value, PathLike) else value)


def _nesting(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.ndim
    if isinstance(value, list | tuple):
        return 1 + max(map(_nesting, value), default=2)
    return 0
