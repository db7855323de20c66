"""A lock on a project file. The system frees it when its program ends, even by a crash."""

import sys
from pathlib import Path
from typing import BinaryIO


class InUseError(Exception):
    """Another window has the project open."""


def lock(project: Path) -> BinaryIO | None:
    """Take the lock, which is held until the returned file is closed.

    It is on an empty file beside the project, because saving replaces the project file itself.
    None means that the folder or its disk allows no lock, which must not stop the work.
    """
    try:
        stream = project.with_name(f".{project.name}.lock").open("ab")
    except OSError:
        return None
    try:
        _take(stream)
    except OSError as error:
        stream.close()
        if isinstance(error, BlockingIOError | PermissionError):
            raise InUseError from error
        return None
    return stream


def _take(stream: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
