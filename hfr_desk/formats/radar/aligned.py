"""Tables of plain decimals in right-aligned columns, as radars write them, read without parsing.

The whole table is checked at once as a block of bytes, and only the columns that are asked for
become numbers. That is several times faster than a general reader, and gives the same values.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from hfr_desk.core.arrays import Floats

_FIELD = re.compile(r"[\n ]{1,20}-?\d{0,15}(?:\.\d{0,14})?\d(?= |$)")
_NEWLINE, _BLANK, _MINUS, _POINT, _ZERO = b"\n -.0"
_PIECE = 1 << 15
"""Bytes checked at a time. Larger temporaries cost more in page faults than in arithmetic."""


class AlignedColumns(Mapping[str, Floats]):
    def __init__(self, block: NDArray[np.uint8], fields: Mapping[str, slice]) -> None:
        self._block, self._fields = block, fields

    def __getitem__(self, name: str) -> Floats:
        """The digits make an exact whole number, so one division rounds as `float` would."""
        characters = np.ascontiguousarray(self._block[:, self._fields[name]].T)
        powers = 10.0 ** np.arange(len(characters))[::-1]
        whole = powers @ (np.maximum(characters, _ZERO) - _ZERO).astype(float)
        # So far the point counts as a zero among the digits. `scale` is its place value, or 0.
        points = characters == _POINT
        aligned = (points == points[:, :1]).all()
        scale = powers @ (points[:, :1] if aligned else points).astype(float)
        whole -= 9 * scale * np.rint(whole / np.maximum(10 * scale, 1))
        scale = np.maximum(scale, 1)
        return whole / np.where((characters == _MINUS).any(axis=0), -scale, scale)

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    @property
    def rows(self) -> int:
        return len(self._block)


def aligned_columns(text: str, names: Sequence[str]) -> AlignedColumns | None:
    """`text` has a newline before each row. None unless all are laid out just like the first."""
    width = text.find("\n", 1)
    if width < 1 or len(text) % width or not text.isascii():
        return None
    fields = [slice(*match.span()) for match in _FIELD.finditer(text, 0, width)]
    starts, stops = [each.start for each in fields], [each.stop for each in fields]
    if len(fields) != len(names) or [*starts, len(text[:width].rstrip(" "))] != [0, *stops]:
        return None
    block = np.frombuffer(text.encode("ascii"), np.uint8).reshape(-1, width)
    rows = _PIECE // width + 1
    # Each piece overlaps the one before by a row, so all are held to the first.
    if all(_alike(block[start : start + rows + 1]) for start in range(0, len(block), rows)):
        return AlignedColumns(block, dict(zip(names, fields, strict=True)))
    return None


def _alike(block: NDArray[np.uint8]) -> bool:
    """Whether the rows hold only decimals, whose last digits are in the same places."""
    flat, width = block.ravel(), block.shape[1]
    digit, minus, point = flat - _ZERO < 10, flat == _MINUS, flat == _POINT
    gap = flat == _BLANK
    gap[::width] = flat[::width] == _NEWLINE
    ends = np.append(gap[1:], True) > gap
    wrong = ~(digit | gap | minus | point) | (ends > digit)
    wrong[1:] |= minus[1:] > gap[:-1]
    wrong[width:] |= ends[width:] != ends[:-width]
    if wrong.any() or not gap[::width].all():
        return False
    if (point[width:] == point[:-width]).all():
        return True
    marks = point[np.flatnonzero(point | ends)]
    return not (marks[1:] & marks[:-1]).any()  # No number has two points.
