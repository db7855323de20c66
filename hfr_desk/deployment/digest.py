"""Digests of values: equal digests mean equal values. Every cache key is made here."""

import hashlib
import sys
import weakref
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import shapely

from hfr_desk.core.resources import PACKAGE

_PLAIN = (str, float, int, type(None), bytes, PurePath, Enum, np.generic)
_known: dict[int, tuple["weakref.ref[Any]", str]] = {}
"""The digests of living objects, by identity. Values are immutable, so each is worked out once."""


def digest(*values: object) -> str:
    """Raises TypeError for an object that is neither data nor the result of a kept step."""
    return _hashed(",".join(map(_text, values)))


def label(result: object, key: str) -> None:
    """Let the call that made a result stand for it, which spares reading its arrays."""
    if id(result) not in _known:
        _remember(result, key)


@cache
def program(package: str = "") -> str:
    """Changes with the code of the program or of one of its packages, as a version may not."""
    files = [Path(sys.executable), *(PACKAGE / package).rglob("*.py")]
    return digest(sorted((path, path.stat().st_mtime_ns) for path in files))


def _text(value: Any) -> str:
    if known := _known.get(id(value)):
        return known[1]
    if isinstance(value, _PLAIN):
        return repr(value)
    if isinstance(value, tuple | list):
        return f"({','.join(map(_text, value))})"
    if isinstance(value, Mapping):
        return _text(list(value.items()))
    if isinstance(value, set | frozenset):
        return repr(sorted(map(_text, value)))
    if isinstance(value, np.ndarray):
        content = hashlib.sha1(value.tobytes()).hexdigest()
        return f"{value.dtype}{value.shape}{content}"
    if isinstance(value, shapely.Geometry):
        return _remember(value, hashlib.sha1(shapely.to_wkb(value)).hexdigest())
    if is_dataclass(value) and not isinstance(value, type):
        members = [getattr(value, each.name) for each in fields(value) if each.compare]
        return _remember(value, _hashed(type(value).__name__ + _text(members)))
    raise TypeError(f"A {type(value).__name__} has no digest. Pass data, or a kept step's result.")


def _hashed(text: str) -> str:
    return hashlib.sha1(text.encode(errors="backslashreplace")).hexdigest()


def _remember(value: object, text: str) -> str:
    identity, known = id(value), _known
    with suppress(TypeError):  # Lists, tuples and numbers cannot be referred to weakly.
        known[identity] = weakref.ref(value, lambda _: known.pop(identity, None)), text
    return text
