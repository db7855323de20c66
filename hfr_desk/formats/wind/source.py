"""The operator's wind: typed in, or in a file that is read again when it changes."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from hfr_desk.core.wind import Wind
from hfr_desk.formats.netcdf import SIGNATURES
from hfr_desk.formats.reading import contents, first_bytes, naming, stamp_of
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.table import read_wind_table
from hfr_desk.formats.wind.typed import parse_wind

_REACH = 4.0
"""Degrees of latitude about the radars: further than the longest range."""


@dataclass(frozen=True)
class WindSource:
    typed: str = ""
    path: str = ""
    answers: Answers = field(default_factory=Answers)
    day: float = 0.0
    """The start of the run, and 'now'. Typed times of day, which have no date, are placed by it."""
    more: tuple[str, ...] = ()
    """Further files, which join the first."""

    @property
    def paths(self) -> tuple[str, ...]:
        return (self.path, *self.more) if self.path else ()


def load_wind(
    source: WindSource, around: tuple[float, float] | None = None, local: str = ""
) -> Wind | None:
    """What is typed, or else the file's wind, or None.

    `around` is the deployment's latitude and longitude, and only that region of a grid is read.
    `local` is the zone of typed times that are marked as local.
    """
    if source.typed.strip():
        return parse_wind(source.typed, source.answers, source.day, local)
    if not source.path:
        return None
    centre = (round(around[0], 1), round(around[1], 1)) if around else None
    return _read(Path(source.path), source.answers, centre, edition(source))


def edition(source: WindSource) -> tuple[int, int] | None:
    """Changes when the file does. None if there is no file."""
    return stamp_of(Path(source.path)) if source.path and not source.typed.strip() else None


@lru_cache(maxsize=2)
def _read(
    path: Path, answers: Answers, centre: tuple[float, float] | None, edition: object
) -> Wind:
    with naming(path, "wind file", "choose another wind"):
        if not first_bytes(path).startswith(SIGNATURES):
            return read_wind_table(contents(path), path.name, answers)
        # Imported here, since most starts have no gridded wind.
        from hfr_desk.formats.wind.netcdf import read_wind_netcdf

        if centre is None:
            return read_wind_netcdf(path, answers)
        lat, lon = centre
        across = _REACH / max(math.cos(math.radians(lat)), 0.1)
        return read_wind_netcdf(
            path, answers, (lon - across, lat - _REACH, lon + across, lat + _REACH)
        )
