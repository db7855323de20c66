"""A GRIB file cut into messages of one field each. A mail's text may stand between them."""

import re
from collections.abc import Iterator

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
    place, end = 16, len(message) - len(_END)
    while place < end:
        size = int.from_bytes(message[place : place + 4])
        if size < 5 or place + size > end or not 1 <= message[place + 4] <= 7:
            raise FormatError(DAMAGED)
        section, place = message[place : place + size], place + size
        if section[4:6] != bytes([6, _EARLIER_BITMAP]):
            sections[section[4]] = section
        if section[4] == 7:
            if not sections.keys() >= set(_NEEDED):
                raise FormatError(DAMAGED)
            body = b"".join(sections[number] for number in sorted(sections)) + _END
            yield message[:8] + (16 + len(body)).to_bytes(8) + body
