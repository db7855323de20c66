"""A GRIB file cut into messages of one field each. A mail's text may stand between them."""

import re
from collections.abc import Iterator

import numpy as np

from hfr_desk.core.arrays import Ints
from hfr_desk.core.errors import FormatError

DAMAGED = "It is cut short or damaged. Copy it, or ask for it, again."
_START = re.compile(rb"GRIB...[\x01\x02]", re.S)
_END = b"7777"
_NEEDED = (1, 3, 4, 5, 6, 7)
"""The sections of GRIB 2 that every field has."""
_EARLIER_BITMAP = 254


def is_grib(head: bytes) -> bool:
    return bool(_START.search(head))


def messages_in(data: bytes) -> tuple[list[bytes], bool]:
    """The whole messages, and whether any was not whole."""
    messages: list[bytes] = []
    place, lost = 0, False
    while found := _START.search(data, place):
        start, first_edition = found.start(), found[0][7] == 1
        size = int.from_bytes(found[0][4:7] if first_edition else data[start + 8 : start + 16])
        place = found.end()
        if size < 16 or data[start + size - 4 : start + size] != _END:
            lost = True
            continue
        message, place = data[start : start + size], start + size
        try:
            messages += [_checked(message)] if first_edition else _single_fields(message)
        except FormatError:
            lost = True
    if not messages:
        raise FormatError(DAMAGED)
    return messages, lost


def check_groups(message: bytes) -> None:
    """Raises unless the groups of a complex packing fit their section (templates 5.2 and 5.3).

    ecCodes trusts them, and one damaged byte there would end the whole program.
    """
    sections = {each[4]: each for each in _sections(message)} if message[7] == 2 else {}
    about = sections.get(5, b"")

    def number(first: int, last: int | None = None) -> int:
        """By the octets' numbers in the WMO's template."""
        return int.from_bytes(about[first - 1 : last or first])

    if number(10, 11) not in (2, 3) or not (groups := number(32, 35)):
        return
    data, sizes = sections[7][5:], (number(20), number(37), number(47))
    order, extra = (number(48), number(49)) if number(10, 11) == 3 else (0, 0)
    starts = np.cumsum([(order + 1) * extra * bool(order), *(-(-groups * n // 8) for n in sizes)])
    if max(sizes) > 32 or extra > 4 or order > 2 or groups > number(6, 9) or starts[3] > len(data):
        raise FormatError(DAMAGED)
    widths = number(36) + _unpacked(data[starts[1] : starts[2]], groups, sizes[1])
    lengths = number(38, 41) + number(42) * _unpacked(data[starts[2] : starts[3]], groups, sizes[2])
    lengths[-1] = number(43, 46)
    fits = widths.max() <= 32 and widths @ lengths <= 8 * (len(data) - starts[3])
    if not fits or lengths.sum() != number(6, 9):
        raise FormatError(DAMAGED)


def _unpacked(data: bytes, count: int, size: int) -> Ints:
    bits = np.unpackbits(np.frombuffer(data, np.uint8), count=count * size).reshape(count, size)
    return bits @ (1 << np.arange(size, dtype=np.int64)[::-1])


def _sections(message: bytes) -> Iterator[bytes]:
    place, end = 16, len(message) - len(_END)
    while place < end:
        size = int.from_bytes(message[place : place + 4])
        if size < 5 or place + size > end or not 1 <= message[place + 4] <= 7:
            raise FormatError(DAMAGED)
        yield message[place : place + size]
        place += size


def _checked(message: bytes) -> bytes:
    """A message of GRIB 1 whose sections fit it. The decoder trusts their lengths."""
    place = 8
    for _ in range(2 + (message[15] >> 6).bit_count()):  # Two flags tell of a grid and a bitmap.
        if (size := int.from_bytes(message[place : place + 3])) < 6:
            raise FormatError(DAMAGED)
        place += size
    if place > len(message) - len(_END):
        raise FormatError(DAMAGED)
    return message


def _single_fields(message: bytes) -> Iterator[bytes]:
    """NCEP packs u and v into one message of GRIB 2, in which they share the early sections."""
    sections: dict[int, bytes] = {}
    for section in _sections(message):
        if section[4:6] != bytes([6, _EARLIER_BITMAP]):
            sections[section[4]] = section
        if section[4] == 7:
            if not sections.keys() >= set(_NEEDED):
                raise FormatError(DAMAGED)
            body = b"".join(sections[number] for number in sorted(sections)) + _END
            yield message[:8] + (16 + len(body)).to_bytes(8) + body
