"""HFR Desk's entry in Windows' Start menu.

The shell is called directly, since a managed laptop may forbid PowerShell and Windows' scripts.
"""

import ctypes
import os
import sys
import uuid
from pathlib import Path

_SHELL_LINK = "00021401-0000-0000-c000-000000000046"
_I_SHELL_LINK_W = "000214f9-0000-0000-c000-000000000046"
_I_PERSIST_FILE = "0000010b-0000-0000-c000-000000000046"
_IN_THIS_PROCESS = 1
# The places of the methods in their interfaces' tables.
_QUERY_INTERFACE, _RELEASE, _SAVE = 0, 2, 6
_SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON_LOCATION, _SET_PATH = 9, 11, 17, 20


def entry() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/HFR Desk.lnk")


def write_shortcut(path: Path, program: Path, arguments: str, icon: Path) -> None:
    """Raises OSError if Windows refuses."""
    if sys.platform != "win32":
        raise OSError("Only Windows has shortcuts.")
    link, file = ctypes.c_void_p(), ctypes.c_void_p()
    ctypes.oledll.ole32.CoInitialize(None)
    ctypes.oledll.ole32.CoCreateInstance(
        _id(_SHELL_LINK), None, _IN_THIS_PROCESS, _id(_I_SHELL_LINK_W), ctypes.byref(link)
    )

    def call(interface: ctypes.c_void_p, method: int, *values: object) -> None:
        table = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
        kinds = [ctypes.c_void_p] * (1 + len(values))  # Each is a pointer or fits in one.
        ctypes.WINFUNCTYPE(ctypes.HRESULT, *kinds)(table[method])(interface, *values)

    call(link, _SET_PATH, str(program))
    call(link, _SET_ARGUMENTS, arguments)
    call(link, _SET_WORKING_DIRECTORY, str(Path.home()))
    call(link, _SET_ICON_LOCATION, str(icon), 0)
    call(link, _QUERY_INTERFACE, _id(_I_PERSIST_FILE), ctypes.byref(file))
    call(file, _SAVE, str(path), 1)
    for interface in (file, link):
        call(interface, _RELEASE)


def _id(text: str) -> bytes:
    return uuid.UUID(text).bytes_le
