"""Writing a file so that a failure or a kill leaves the earlier one as it was."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hfr_desk.core.errors import HfrError

_REMEDIES = {
    errno.ENOSPC: "the disk is full. Free some space or choose another drive",
    errno.EROFS: "the disk is read-only. Choose another drive",
    errno.EACCES: "permission is denied. Close it in other programs or choose another folder",
    errno.ENOENT: "its folder does not exist. Make the folder or choose another",
    errno.EISDIR: "a folder has that name. Choose another name",
}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty scratch file that takes the place of `path` once it is safely written."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}.partial"
    try:
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        fallback = f"{error.strerror or error}. Check the drive or choose another"
        raise HfrError(
            f"Cannot write {path}: {_REMEDIES.get(error.errno or 0, fallback)}."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
