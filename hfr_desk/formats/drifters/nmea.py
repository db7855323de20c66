"""A GPS receiver's or a plotter's log of NMEA 0183 sentences."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import reduce
from operator import xor

from hfr_desk.core.errors import FormatError
from hfr_desk.core.times import DAY, HOUR, MINUTE, iso
from hfr_desk.formats.tables.layout import Layout
from hfr_desk.formats.text import decode

_SENTENCE = re.compile(r"\$([A-OQ-Z][A-Z](RMC|GGA|GLL|ZDA),[^$*\n]*)(?:\*([0-9A-Fa-f]{0,2}))?")
_FIELDS = {"RMC": (1, 3, 2), "GGA": (1, 2, 6), "GLL": (5, 1, 6)}
"""Where each sentence has its time of day, its position and its status."""
_GOOD = {"A", "D", "1", "2", "3", "4", "5", "9"}
"""The status of a measured fix. Others are void, dead-reckoned, typed in or simulated."""
_RMC_DATE, _RMC_MODE = 9, 12
_SHORTEST_STEP = 10.0
"""Seconds. Receivers write up to ten fixes a second, far more than a drift needs."""


def rows_of(data: bytes) -> Layout:
    """The fixes of the RMC sentences, and of GGA and GLL where an RMC or a ZDA gives the date."""
    rows: list[tuple[int, list[str]]] = []
    dated: float | None = None
    last, damaged, void, undated = -DAY, 0, 0, 0
    for line, kind, fields in _sentences(decode(data)):
        try:
            if not fields:
                raise ValueError(line)
            if kind == "ZDA":
                dated = _midnight(fields[4], fields[3], fields[2]) + _clock(fields[1])
                continue
            clock, place, status = _FIELDS[kind]
            mode = "".join(fields[_RMC_MODE : _RMC_MODE + 1]) if kind == "RMC" else ""
            if fields[status] not in _GOOD or mode in ("N", "E", "M", "S"):
                void += 1
                continue
            time = _clock(fields[clock])
            if kind == "RMC":
                day, month, year = re.findall("..", fields[_RMC_DATE])
                dated = _midnight(("19" if year > "79" else "20") + year, month, day) + time
            position = [_angle(*fields[place + i : place + i + 2]) for i in (0, 2)]
        except (ValueError, IndexError, TypeError):
            damaged += 1
            continue
        if dated is None:
            undated += 1
            continue
        dated = time = time + DAY * round((dated - time) / DAY)
        if abs(time - last) >= _SHORTEST_STEP:
            rows.append((line, [iso(time), *position]))
            last = time
    if not rows:
        cause = "no date" if undated else "no valid fix"
        raise FormatError(f"Its NMEA sentences give {cause}. Log the RMC sentence, with a fix.")
    counts = {"are damaged": damaged, "are marked as no fix": void}
    remarks = tuple(f"Sentences that {why} were skipped: {n:,}." for why, n in counts.items() if n)
    return Layout("", ["time", "latitude", "longitude"], [], rows, remarks=remarks)


def _sentences(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each one's line, kind and fields. It has no fields if its checksum fails or is cut off."""
    summed = bool(re.search(r"\*[0-9A-F]{2}", text[:10_000]))
    for line, words in enumerate(text.split("\n"), 1):
        for body, kind, given in _SENTENCE.findall(words):
            sound = given.upper() == f"{reduce(xor, body.encode()):02X}" or not (given or summed)
            yield line, kind, body.strip().split(",") if sound else []


def _midnight(year: str, month: str, day: str) -> float:
    return datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp()


def _clock(text: str) -> float:
    if not re.fullmatch(r"(?:[01]\d|2[0-3])[0-5]\d[0-6]\d(?:\.\d*)?", text):
        raise ValueError(text)
    return int(text[:2]) * HOUR + int(text[2:4]) * MINUTE + float(text[4:])


def _angle(packed: str, letter: str) -> str:
    """Degrees and minutes that are written as DDMM.mm."""
    if letter not in ("N", "S", "E", "W"):
        raise ValueError(letter)
    degrees, minutes = divmod(float(packed), 100)
    return f"{degrees:.0f} {minutes:.6f} {letter}"
