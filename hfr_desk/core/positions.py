"""Positions as people type them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.geodesy import position_text

_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰*", "°")
    | dict.fromkeys("′’\u2018\xb4`\u02b9", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys("−–—\u2010", "-")
    | {"=": " "}
)
_WORDS = {
    r"NORTH|NORD": "N", r"SOUTH|SUD": "S", r"EAST|Ø": "E", r"WEST": "W",
    r"DEG(?:REES?)?\.?|(?<=\d)D": "°", r"MIN(?:UTES?)?": "'", r"SEC(?:ONDS?)?|''": '"',
}  # fmt: skip
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"""([-+]?)\ ?([NSEW]?)\ ?([-+]?){_NUMBER}
    (?:(?:\ ?[°:]\ ?|[-\ ]){_NUMBER}(?:(?:\ ?[':]\ ?|[-\ ]){_NUMBER}\ ?"?|\ ?'?)|\ ?°?)
    \ ?([NSEW]?)""",
    re.VERBOSE,
)
_DOTTED = re.compile(r"(?<![\d.,])(\d{1,3})([.,])(\d\d?)\2(\d+)(?![\d.,])")
_LABEL = re.compile(r"(LAT|LON|LNG)[A-Z]*[.:]?")
_LONGEST = 120


@dataclass(frozen=True)
class _Axis:
    name: str
    letters: str
    largest: float
    example: str


_LATITUDE = _Axis("latitude", "NS", 90.0, "42.125 or 42 07.5 N")
_LONGITUDE = _Axis("longitude", "EW", 360.0, "-3.5 or 3 30.0 W")


@dataclass(frozen=True)
class _Reading:
    degrees: float
    letter: str
    """Where the hemisphere stands: 'before', 'after' or nowhere."""
    parts: int
    whole: bool
    """Whether it has no decimals."""
    doubtful: bool = False


def parse_latitude(text: str) -> float:
    return _one(text, _LATITUDE)


def parse_longitude(text: str) -> float:
    return _one(text, _LONGITUDE)


def parse_position(text: str) -> tuple[float, float]:
    """Latitude and longitude. The latitude comes first, unless letters or labels say otherwise.

    Every way of cutting the text in two is tried. If more than one makes sense, the operator is
    asked, and the error's choices are the positions written so that they read in one way only.
    """
    body = _tidied(re.sub(r"^\s*[(\[]([^()]*)[)\]]\s*$", r"\1", text))
    labels = _LABEL.findall(body)
    body = " ".join(_LABEL.sub(" ", body).split())
    swapped = len(labels) == 2 and labels[1] == "LAT"
    found = list(_pairs(body, swapped, ordered=bool(labels)))
    best = min((rank for rank, *_ in found), default=0)
    likely = [(lat, lon) for rank, lat, lon in found if rank == best]
    places = list(dict.fromkeys((lat.degrees, lon.degrees) for lat, lon in likely))
    halves = _readings(body, _LATITUDE) + _readings(body, _LONGITUDE)
    if not places or (best > 1 and any(half.letter for half in halves)):
        raise HfrError(
            f"'{text}' is not a position. Write it like 42.125, -3.5 or 42 07.5 N 3 30.0 W."
        )
    if len(places) == 1 and best < 2 and not any(a.doubtful or b.doubtful for a, b in likely):
        return places[0]
    choices = {
        f"{_decimal(lat, _LATITUDE)} {_decimal(lon, _LONGITUDE)}": (
            f"{position_text(lat, lon)} ({_minutes(lat, _LATITUDE)} {_minutes(lon, _LONGITUDE)})"
        )
        for lat, lon in places
    }
    raise _question(text, choices)


def _pairs(body: str, swapped: bool, ordered: bool) -> Iterator[tuple[int, _Reading, _Reading]]:
    """Each reading with its rank: 0 if its halves are alike, 1 if not, 2 if it is far-fetched."""
    for cut in range(1, len(body)):
        left, right = body[:cut], body[cut:]
        if re.search(r"[\d.]$", left) and re.match(r"[\d.]", right):
            continue
        if re.search(r"\d,$", left) or re.search(r"[-+]\ ?$", left):
            continue
        if left[-1].isdigit() and re.match(r"-\d", right):
            continue  # The dash of 42-07.5 is no sign.
        parted = ordered or bool(re.match(r" ?(, |[;/])| ,", right))
        left, right = left.strip(), re.sub(r"^ ?[,;/]", "", right).strip()
        for turned in (False, True):
            first, second = (right, left) if turned != swapped else (left, right)
            for lat in _readings(first, _LATITUDE):
                for lon in _readings(second, _LONGITUDE):
                    if not (turned and ordered):
                        # 42,5 and 42 07.5 may well be a latitude alone.
                        alone = lat.whole and lat.parts == 1 and 0 <= lon.degrees < 60
                        doubtful = lat.doubtful or (alone and not (parted or lat.letter))
                        yield _rank(lat, lon, turned, parted), replace(lat, doubtful=doubtful), lon


def _rank(lat: _Reading, lon: _Reading, turned: bool, parted: bool) -> int:
    if turned and not (lat.letter or lon.letter):
        return 3  # Longitude first, as a GIS writes it: offered only if nothing else fits.
    if lat.letter == lon.letter and lat.parts == lon.parts:
        return 0
    return 1 if parted or (lat.letter and lon.letter) or lat.parts == lon.parts > 1 else 2


def _one(text: str, axis: _Axis) -> float:
    readings = _readings(_tidied(text), axis)
    if not readings:
        raise HfrError(f"'{text}' is not a {axis.name}. Write it like {axis.example}.")
    if readings[0].doubtful:
        choices = {_decimal(r.degrees, axis): _minutes(r.degrees, axis) for r in readings}
        raise _question(text, choices)
    return readings[0].degrees


def _question(text: str, choices: dict[str, str]) -> AmbiguityError:
    if len(choices) == 1:
        problem = "may be incomplete or in the wrong order. If this is what you mean, write"
    else:
        problem = "reads in more than one way. Write"
    return AmbiguityError(f"'{text}' {problem} {' or '.join(choices)}.", choices)


def _tidied(text: str) -> str:
    if len(text) > _LONGEST:
        return ""
    body = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().removeprefix("GEO:")
    for words, mark in _WORDS.items():
        body = re.sub(words, mark, body)
    body = re.sub(r"(?<=\d),([NS]),([\d.]+),([EW])", r"\1 \2\3", body)  # An NMEA sentence.
    body = re.sub(r"(\d)([°'\"])([.,]\d+)(?![\d.,]*[°'\"])(?= ?[NSEW]|$| )", r"\1\3\2", body)
    return " ".join(re.sub(r"(?<![\d'\"°NSEW])\.(?=\d)", "0.", body).split())


def _readings(body: str, axis: _Axis) -> list[_Reading]:
    """Degrees, with or without minutes and seconds. Several readings are all doubtful."""
    if dotted := _DOTTED.search(body):  # 42.30.15 has either seconds or decimals of a minute.
        whole, _, minutes, rest = dotted.groups()
        return [
            replace(each, doubtful=True)
            for gap in (" ", ".")
            if dotted[2] == "." or len(minutes) == 2
            for each in _readings(body.replace(dotted[0], f"{whole} {minutes}{gap}{rest}"), axis)
        ]
    match = _ANGLE.fullmatch(body)
    if not match:
        return []
    early, before, late, *found, after = match.groups()
    sign, letter = early + late, before + after
    words = _unpacked([word.replace(",", ".") for word in found if word], axis, bool(letter))
    numbers = [float(word) for word in words]
    size = sum(number / 60**place for place, number in enumerate(numbers))
    if (
        len(sign) > 1
        or letter not in ("", *axis.letters)
        or size > axis.largest
        or any("." in word for word in words[:-1])
        or any(number >= 60 for number in numbers[1:])
    ):
        return []
    signs = {-1 if mark in ("-", axis.letters[1]) else 1 for mark in sign + letter} or {1}
    place = "before" if before else "after" if after else ""
    return [
        _Reading(each * size, place, len(words), "." not in words[-1], len(signs) > 1)
        for each in sorted(signs, reverse=True)
    ]


def _unpacked(words: list[str], axis: _Axis, lettered: bool) -> list[str]:
    """4207.5N and 0033015E, as GPS receivers and navigational warnings write them."""
    digits, point, decimals = words[0].partition(".")
    if len(words) > 1 or not lettered or not 4 <= len(digits) <= 7:
        return words
    if axis is _LATITUDE and len(digits) % 2:
        return words
    cut = len(digits) - (2 if len(digits) < 6 else 4)
    parts = [digits[:cut], *re.findall("..", digits[cut:])]
    return [*parts[:-1], parts[-1] + point + decimals]


def _decimal(degrees: float, axis: _Axis) -> str:
    return f"{abs(degrees):.6f}".rstrip("0").rstrip(".") + f"°{axis.letters[degrees < 0]}"


def _minutes(degrees: float, axis: _Axis) -> str:
    whole, minutes = divmod(round(abs(degrees) * 60, 3), 60)
    return f"{whole:.0f}°{minutes:06.3f}′{axis.letters[degrees < 0]}"
