"""Shapes with attributes, before they are written in one GIS format or another."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from hfr_desk.formats.writing.account import legible

Row = tuple[Any, list[Any]]
"""A point as (longitude, latitude) or a shapely shape, and a value or None for each field."""


class Field(NamedTuple):
    name: str
    """At most 10 characters."""
    size: int
    """In bytes."""
    decimals: int | None = None
    """None for text."""


@dataclass(frozen=True)
class Layer:
    name: str
    kind: Literal["point", "line", "polygon"]
    fields: tuple[Field, ...]
    rows: Iterable[Row]


def time_field(name: str) -> Field:
    return Field(name, 20)


def text_field(name: str, texts: Iterable[str], least: int = 1) -> Field:
    """Wide enough for all these texts."""
    return Field(name, max([least, *(len(legible(text).encode()) for text in texts)]))
