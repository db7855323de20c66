"""Positions as people type them."""

import re

from hfr_desk.core.errors import HfrError

_PARTS = re.compile(r"""(\d+(?:\.\d+)?)(?:[°º:\s]+(\d+(?:\.\d+)?)(?:['′’:\s]+(\d+(?:\.\d+)?))?)?""")


def parse_latitude(text: str) -> float:
    return _degrees(text, "latitude", "NS", 90.0, "42.125 or 42 07.5 N")


def parse_longitude(text: str) -> float:
    return _degrees(text, "longitude", "EW", 360.0, "-3.5 or 3 30.0 W")


def _degrees(text: str, name: str, letters: str, largest: float, example: str) -> float:
    """Decimal degrees, or degrees with minutes and seconds; a sign or a hemisphere, not both."""
    body = text.upper().replace("−", "-").replace(",", ".").strip()
    signs = re.findall(f"^[-+{letters}]|[{letters}]$", body)
    body = re.sub(f"^[-+{letters}]|[{letters}]$", "", body).strip(" °º'′’\"″")
    match = _PARTS.fullmatch(body)
    words = [word for word in match.groups() if word] if match else []
    numbers = [float(word) for word in words]
    value = sum(number / 60**place for place, number in enumerate(numbers))
    if (
        not words
        or len(signs) > 1
        or value > largest
        or any("." in word for word in words[:-1])
        or any(number >= 60 for number in numbers[1:])
    ):
        raise HfrError(f"'{text}' is not a {name}. Write it like {example}.")
    return -value if signs and signs[0] in ("-", letters[1]) else value
