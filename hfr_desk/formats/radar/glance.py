"""A radar file's site and time without reading it, so that an archive's old files can wait."""

import gzip
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import HOUR
from hfr_desk.formats.radar import ctf, lluv

_HEAD = 2048
_KEYWORD = re.compile(r"\n%(Site|TimeStamp|TimeZone|TableType):([^\r\n]*)")
_NAMED_TIME = re.compile(r"(?<!\d)((?:19|20)\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)?")
_LONGEST_STEP = 3 * HOUR


@dataclass(frozen=True)
class Glance:
    time: float
    site: str = ""
    """Empty if the time is only that in the file's name."""


def glance_at(path: Path) -> Glance | None:
    """From the head of an LLUV file, packed or not. None if the file must be read to know."""
    with suppress(OSError, EOFError, zlib.error, FormatError):
        with path.open("rb", buffering=0) as stream:
            head = stream.read(_HEAD)
        if head.startswith(b"\x1f\x8b"):
            with gzip.open(path) as unpacked:
                head = unpacked.read(_HEAD)
        found = _KEYWORD.findall(head.decode("latin-1"))
        document = ctf.Document({key.lower(): value.strip() for key, value in found[::-1]}, ())
        zone_is_settled = "timezone" in document.header or "tabletype" in document.header
        if zone_is_settled and (site := lluv.site_name(document)):
            return Glance(lluv.file_time(document), site)
    return None


def glance_at_names(paths: Iterable[Path]) -> dict[Path, Glance]:
    """The times in the names of NetCDF files, which are slow to open.

    A name counts only if the next of its series follows within hours. Otherwise the file could
    hold many times.
    """
    series: dict[str, list[tuple[float, Path]]] = {}
    for path in paths:
        if path.name.endswith((".nc", ".nc.gz")) and (match := _NAMED_TIME.search(path.name)):
            with suppress(ValueError):
                year, month, day, hour, minute = (int(part or 0) for part in match.groups())
                time = datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp()
                series.setdefault(path.name[: match.start()], []).append((time, path))
    return {
        path: Glance(time)
        for files in series.values()
        for (time, path), (following, _) in pairwise(sorted(files))
        if 0 < following - time <= _LONGEST_STEP
    }
