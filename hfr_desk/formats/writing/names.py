"""File names that Windows cannot hold."""

import re
import sys
from pathlib import PurePath

from hfr_desk.core.errors import HfrError

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def check_name(path: PurePath, system: str = sys.platform) -> None:
    """Windows would write such a file to a device, or hide it in a stream of another file."""
    if system != "win32":
        return
    if match := _DEVICE.fullmatch(path.name):
        raise HfrError(
            f"Cannot write {path}: Windows keeps the name {match[1]} for a device. "
            "Choose another name."
        )
    if match := _FORBIDDEN.search(path.name):
        raise HfrError(
            f"Cannot write {path}: Windows allows no {match[0]!r} in a name. Choose another name."
        )
