"""What a wind table's headings and title say of its numbers. Nothing in them is passed over."""

import re

from hfr_desk.core.errors import AmbiguityError, FormatError
from hfr_desk.formats.tables.answers import ASK
from hfr_desk.formats.tables.headings import Column, plain, words_of
from hfr_desk.formats.wind import conventions

_GUST = re.compile(r"gusts?|gst|max(imum)?|peak|boen?|rafales?|rachas?|raffica|(vind)?kast")
_HARMLESS = re.compile(
    r"(?<![\d.,])\d+[- ]?(?:min(?:ute)?s?|h|hr|hours?)\b|(?<=[sh])[ *^]*[-−]1\b"
    r"|\b(?:(?:relative )?to|from|wrt) (?:true )?n(?:orth)?\b|\b0 ?(?:-|–|to) ?3(?:60|59)\b"
    r"|\b(?:wind|avg|average|mean|hourly|true|measured|observed|forecast|at|in|of|and)\b"
)
_UNIT_WORDS = {
    word for unit in conventions.UNITS for word in (*words_of(unit), "".join(words_of(unit)))
}
_OF_SPEED = re.compile(
    "|".join(_UNIT_WORDS) + "|speed|sustained|force|scale|kilometers|(east|north)(ward)?"
)
_OF_DIRECTION = re.compile(
    r"deg(ree|re)?s?|degt|grad(os|i|er|en)?|graus|rad(ians)?|t|n|north|decimal|dd|dir(ection)?"
    r"|compass|cardinal|points?|text|clockwise|cw|convention|(com|blow|go)(ing|e?s)|where|it"
)
_SENSES = {
    "from": "from", "meteorological": "from", "met": "from", "meteo": "from",
    "to": "to", "toward": "to", "towards": "to", "oceanographic": "to", "oceanographical": "to",
}  # fmt: skip
_TENS = re.compile(r"\b(?:10 ?['’]?s|tens)\b")
_SCALED = re.compile(r"\b0[.,]0*1|[/*] ?10(?! ?m)")
_TITLES = {
    "from": r"\b(?:com|blow)\w* from\b|\bfrom which\b"
    r"|meteorological (?:convention|sense|direction)",
    "to": r"\b(?:blow(?:s|ing)?|go(?:es|ing)) (?:to|towards?)\b|\b(?:to|towards?) which\b"
    r"|oceanographic (?:convention|sense|direction)",
    "": r"\btowards?\b|\bdownwind\b|\b(?:dir|convention)\w*\W+(?:\w+\W+){0,3}(?:to|oceanographic)\b"
    r"(?! (?:the )?nearest| \d| (?:true )?north)",
}
"""Under '' are words that only hint at directions that it goes to."""


def is_gust(column: Column) -> bool:
    return any(map(_GUST.fullmatch, words_of(f"{column.heading} {column.below}")))


def check_speed(column: Column) -> None:
    """Refuses such as '0.1 m/s' and 'apparent'."""
    _check(column, _said(column), _OF_SPEED, "the mean true wind, headed like 'speed (kn)'")


def degrees_per_unit(column: Column) -> float:
    """Of a column of directions. Refuses what is not understood."""
    if column.unit_among({"mag": True, "magnetic": True, "degm": True}):
        raise FormatError("Its directions are magnetic. Give them from true north.")
    said, tens = _TENS.subn(" ", _said(column))
    rest = " ".join(word for word in words_of(said) if word not in _SENSES)
    _check(column, rest, _OF_DIRECTION, "degrees from true north, headed like 'direction (from)'")
    if column.unit_among({"rad": True, "radians": True}):
        return 57.29577951308232
    return 10.0 if tens or _TENS.search(column.unit) else 1.0


def sense_of(column: Column, title: str, unclear: bool, answer: str) -> str | None:
    """'from' or 'to', by the heading or else by the title; None if neither says.

    `unclear` is for a name that follows no convention, and `answer` is the operator's.
    """
    heading = _HARMLESS.sub(" ", plain(f"{column.heading} {column.below}").replace("_", " "))
    words = words_of(column.heading) if " " not in column.heading.replace("_", " ") else ()
    senses = {_SENSES[word] for word in (*words_of(heading), *words) if word in _SENSES}
    if not senses:
        senses = {sense for sense, form in _TITLES.items() if re.search(form, plain(title))}
        senses -= {""} if "to" in senses else set()
    if senses in ({"from"}, {"to"}):
        return senses.pop()
    if (senses or unclear) and answer == ASK:
        raise AmbiguityError(
            f"'{column.heading}' may be where the wind comes from or where it goes to. "
            "Give the wind direction (--wind-direction from or to).",
            {"from": "Where the wind comes from", "to": "Where the wind goes to"},
            "wind-direction",
        )
    return None


def _said(column: Column) -> str:
    return _HARMLESS.sub(" ", plain(column.asides).replace("_", " "))


def _check(column: Column, said: str, known: re.Pattern[str], wanted: str) -> None:
    if _SCALED.search(column.heading) or not all(map(known.fullmatch, words_of(said))):
        heading = f"{column.heading} {column.below}".strip()
        raise FormatError(f"The heading '{heading}' is not understood. Give {wanted}.")
