"""A number with its unit, as a person types it: '100 m3', '0,5 NM' or '12kn'."""

import re
from collections.abc import Mapping
from typing import TypeVar

from hfr_desk.core.errors import AmbiguityError, HfrError

T = TypeVar("T")
_QUANTITY = re.compile(r"([-+]?[.,]?\d(?:[\d.,' ]*\d)?(?:e[-+]?\d{1,2})?)\s*(.*)")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0} ']\d{{3}})+(?:[{1}]\d+)?"
_THOUSAND_OR_DECIMAL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = str.maketrans({"³": "3", "−": "-", "’": "'", "^": "", "°": "", "º": ""})


def parse_quantity(text: str, units: Mapping[str, T], what: str, example: str) -> tuple[float, T]:
    """The number, and the value in `units` of the first pattern that matches its unit.

    `what` begins the message of an error, as in 'The amount'.
    """
    found = _QUANTITY.fullmatch(" ".join(text.lower().translate(_PLAIN).split()))
    if found and (number := _number(found[1])) is not None:
        spelling = found[2].replace(" ", "").replace(".", "")
        for pattern, unit in units.items():
            if re.fullmatch(pattern, spelling):
                if _THOUSAND_OR_DECIMAL.fullmatch(found[1]):
                    raise _ambiguity(text, found[1], what)
                return number, unit
    raise HfrError(f"{what} cannot be '{text}'. Write a number and its unit, such as {example}.")


def _number(digits: str) -> float | None:
    for thousands, decimal in (",.", ".,"):
        if re.fullmatch(_GROUPED.format(thousands, decimal), digits):
            digits = re.sub(f"[{thousands} ']", "", digits)
            break
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return None


def _ambiguity(text: str, digits: str, what: str) -> AmbiguityError:
    whole, small = re.sub("[.,]", "", digits), digits.replace(",", ".").rstrip("0").rstrip(".")
    small += "0" * bool(_THOUSAND_OR_DECIMAL.fullmatch(small))
    readings = [text.strip().replace(digits, each) for each in (whole, small)]
    return AmbiguityError(
        f"{what} '{text}' reads in two ways. Write '{readings[0]}' or '{readings[1]}'.",
        {each: each for each in readings},
    )
