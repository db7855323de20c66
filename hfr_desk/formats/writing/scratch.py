"""Scratch files beside an output. Each names its writer, so that abandoned ones can be cleared."""

import os
import re
import socket
import sys
import time
import uuid
import zlib
from contextlib import suppress
from pathlib import Path

from hfr_desk.core.times import HOUR

_ENDING = ".partial"
_NAME = re.compile(r"\.(?:(?P<computer>[0-9a-f]{8})-(?P<process>\d{1,9})-)?[0-9a-f]{12}\.partial")
_COMPUTER = f"{zlib.crc32(os.fsencode(socket.gethostname())):08x}"
_LONGEST_WRITE = HOUR
"""Another computer's scratch file is abandoned after this. The largest export takes minutes."""


def scratch_beside(path: Path) -> Path:
    return path.parent / f".{_COMPUTER}-{os.getpid()}-{uuid.uuid4().hex[:12]}{_ENDING}"


def clear_abandoned(folder: Path) -> None:
    """Remove the scratch files of runs that were killed, and nothing else."""
    try:
        names = [name for name in os.listdir(folder) if name.endswith(_ENDING)]  # noqa: PTH208
    except OSError:
        return
    for found in filter(None, map(_NAME.fullmatch, names)):
        path = folder / found[0]
        with suppress(OSError):
            if found["computer"] == _COMPUTER:
                abandoned = not _running(int(found["process"]))
            else:
                abandoned = time.time() - path.stat().st_mtime > _LONGEST_WRITE
            if abandoned:
                path.unlink()


def _running(process: int) -> bool:
    if sys.platform == "win32":  # There, os.kill would end the process.
        import _winapi

        query_limited_information = 0x1000
        try:
            handle = _winapi.OpenProcess(query_limited_information, False, process)
        except OSError as error:
            return isinstance(error, PermissionError)
        try:
            return _winapi.GetExitCodeProcess(handle) == _winapi.STILL_ACTIVE
        finally:
            _winapi.CloseHandle(handle)
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
