"""The compound values that flags take."""

import re
from collections.abc import Callable

from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import Option
from hfr_desk.core.positions import parse_latitude, parse_longitude, parse_position
from hfr_desk.core.times import parse_time
from hfr_desk.quality.corrections import ExcludedSpan, Ring


def corners(text: str, least: int = 3) -> Ring:
    """LAT,LON,LAT,LON,...; or positions in any form, with semicolons between them."""
    pieces = [piece for piece in text.split(";") if piece.strip()]
    words = re.split(r"[,\s]+", text.strip())
    if len(pieces) >= least:
        return tuple((lon, lat) for lat, lon in map(parse_position, pieces))
    if len(pieces) > 1 or len(words) < 2 * least or len(words) % 2:
        raise HfrError(f"'{text}' is too short. Give {least} or more points as LAT,LON,LAT,LON,...")
    return tuple(
        zip(map(parse_longitude, words[1::2]), map(parse_latitude, words[::2]), strict=True)
    )


def hour(text: str) -> ExcludedSpan:
    site, _, time = text.rpartition("=")
    return ExcludedSpan.hour(site.upper(), parse_time(time))


def per_site(option: Option) -> Callable[[str], tuple[str, float]]:
    def read(text: str) -> tuple[str, float]:
        site, _, value = text.rpartition("=")
        if not site:
            raise HfrError(f"'{text}' names no site. Write it like --{option.flag} CREU=15.")
        return site.upper(), option.accept(value)

    return read
