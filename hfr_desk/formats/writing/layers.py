"""Shapes with attributes, before they are written in one GIS format or another."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from hfr_desk.core.notes import Judged
from hfr_desk.formats.writing.account import caution_codes, caution_texts, legible

Row = tuple[Any, list[Any]]
"""A point as (longitude, latitude) or a shapely shape, and a value or None for each field."""
Text = str | tuple[str, ...]
"""A tuple is a text in parts, such as cautions. A part is kept in one field if it fits in one."""
Kind = Literal["point", "line", "polygon"]

TEXT_BYTES = 254
"""The most that a shapefile's text field holds."""
_LONGEST_WORD = 40


class Field(NamedTuple):
    name: str
    """At most 10 characters."""
    size: int
    """In bytes."""
    decimals: int | None = None
    """None for text."""
    pieces: int = 1
    """How many fields of a shapefile its longest text needs, such as Warnings and Warnings2."""


@dataclass(frozen=True)
class Layer:
    name: str
    kind: Kind
    fields: tuple[Field, ...]
    rows: Iterable[Row]
    style: bytes = b""
    """A QGIS style file."""


def time_field(name: str) -> Field:
    return Field(name, 20)


def text_field(name: str, texts: Iterable[Text], least: int = 1) -> Field:
    """Wide enough for all these texts."""
    split = [in_pieces(text) for text in texts]
    size = max([least, *(len(piece.encode()) for pieces in split for piece in pieces)])
    return Field(name, size, None, max([1, *map(len, split)]))


def verdict_fields(*results: Judged) -> tuple[Field, ...]:
    return (
        Field("Trust", 10),
        text_field("Codes", map(caution_codes, results)),
        text_field("Warnings", map(caution_texts, results)),
    )


def verdict_values(result: Judged) -> list[Text]:
    return [result.trust.value, caution_codes(result), caution_texts(result)]


def whole(text: Text) -> str:
    return legible(text if isinstance(text, str) else " ".join(text))


@lru_cache(maxsize=256)
def in_pieces(text: Text) -> tuple[str, ...]:
    """In pieces that each fit a field: broken between parts, or else between words."""
    pieces: list[str] = []
    for part in filter(None, map(legible, [text] if isinstance(text, str) else text)):
        if pieces and len(f"{pieces[-1]} {part}".encode()) <= TEXT_BYTES:
            pieces[-1] += f" {part}"
        else:
            pieces += _between_words(part)
    return tuple(pieces)


def _between_words(rest: str) -> Iterable[str]:
    while rest:
        piece = rest.encode()[:TEXT_BYTES].decode(errors="ignore")
        start, _space, word = piece.rpartition(" ")
        if piece != rest and start and len(word.encode()) < _LONGEST_WORD:
            piece = start
        yield piece.rstrip()
        rest = rest[len(piece) :].lstrip(" ")
