"""The time zone that a table's cells, headings or title name."""

import re
from datetime import tzinfo
from zoneinfo import available_timezones

from hfr_desk.core.errors import AmbiguityError, FormatError, HfrError
from hfr_desk.core.zones import zone_named
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.headings import plain, words_of

_OFFSETS = {
    "z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "cet": 1, "cest": 2, "mez": 1, "mesz": 2,
    "eet": 2, "eest": 3, "edt": -4, "mdt": -6, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
    "jst": 9, "kst": 9, "awst": 8, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip
"""Abbreviations such as CST, EST and BST stand for more than one zone, and are asked about."""
_ZONE_IN_WORDS = re.compile(
    rf"(?<![a-z])((?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?|{'|'.join(list(_OFFSETS)[1:])}"
    r"|lo[ck]al(?:e| time)?|lst|ldt|lt|[abceimnp][sd]t)(?![a-z])"
)
_REGION = re.compile(
    r"\b(?:africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific|etc|us"
    r"|canada)(?:/[a-z][\w+-]*)+"
)
_NO_ZONE = re.compile(
    r"(?:yy|mm|dd|hh|ss|jj|aa|tt|t)+z?|[ymdhsz]|\d+|[ap]m|mon|mmm|sss|f+|mo|dy|yr|mn|hrmn|hrs?|mins?|secs?|ms"
    r"|(?:year|month|day|hour|minute|(?:milli)?second)s?|date|time|stamp|iso|unix|posix|epoch|since"
    r"|excel|serial|format|text|gps|start|end|of|and|in|at"
)


def zone_in(words: str) -> str:
    """The zone that a heading or a title mentions, or nothing."""
    text = plain(words).replace("−", "-")
    found = _ZONE_IN_WORDS.findall(_REGION.sub(" ", text))
    zone = max(found, key=lambda zone: (zone[-1].isdigit(), zone not in ("utc", "gmt")), default="")
    if (region := _REGION.search(text)) and not (zone in _OFFSETS or zone[-1:].isdigit()):
        return region[0]
    return zone


def possible_zone(asides: str) -> str:
    """What is said of a time besides its form. It may be a zone, and so will be asked about."""
    if offset := re.search(r"(?<![\w:])[-+]\d\d?(?::?\d\d)?\b", asides.replace("−", "-")):
        return offset[0]
    return " ".join(word for word in words_of(asides) if not _NO_ZONE.fullmatch(word))


def zone_called(name: str, answers: Answers) -> tzinfo | None:
    """None for the computer's own. A name that does not settle the offset is asked about."""
    if name in _OFFSETS:
        return zone_named(str(_OFFSETS[name]))
    if "/" in name:
        if known := [each for each in available_timezones() if each.lower() == name]:
            return zone_named(known[0])
    elif name[-1:].isdigit():
        try:
            return zone_named(name.replace(" ", ""))
        except HfrError as error:
            raise FormatError(f"'{name}' is not a time zone. Write it like +02:00.") from error
    if name and not answers.zone:
        raise AmbiguityError(
            f"Its times are marked '{name.upper()}', which does not say how far they are from "
            "UTC. Give the time zone of tables (--table-zone), such as +02:00 or Europe/Oslo.",
            {"computer": "This computer's time zone", "UTC": "UTC"},
            "table-zone",
        )
    return zone_named(answers.zone or "UTC")
