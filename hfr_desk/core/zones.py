"""Time zones as people name them."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from hfr_desk.core.errors import HfrError

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+]?)(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)


def zone_named(name: str) -> tzinfo | None:
    """An offset such as '+02:00' or a zone such as 'Europe/Oslo'; None for 'computer'."""
    name = name.strip().replace("−", "-")
    if name.lower() == "computer":
        return None
    if name.upper() in ("UTC", "GMT", "Z"):
        name = "0"
    if (match := _OFFSET.fullmatch(name)) and int(match[2]) <= 14:
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise HfrError(
            f"'{name}' is not a time zone. Write it like +02:00 or Europe/Oslo, or 'computer'."
        ) from error


def checked_zone(name: str) -> str:
    zone_named(name)
    return name.strip()
