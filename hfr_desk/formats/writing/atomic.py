"""Writing files so that a failure or a kill leaves the earlier ones as they were."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.writing.names import check_name
from hfr_desk.formats.writing.scratch import clear_abandoned, scratch_beside

_REMEDIES = {
    errno.ENOSPC: "the disk is full. Free some space or choose another drive",
    errno.EROFS: "the disk is read-only. Choose another drive",
    errno.EACCES: "permission is denied. Close it in other programs or choose another folder",
    errno.ENOENT: "its folder does not exist. Make the folder or choose another",
    errno.EISDIR: "a folder has that name. Choose another name",
}
_waiting: ContextVar[dict[Path, Path | None] | None] = ContextVar("waiting", default=None)
"""Inside `together`: each of its paths, and the finished scratch file that will replace it."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty scratch file that takes the place of `path` once it is safely written."""
    check_name(path)
    clear_abandoned(path.parent)
    scratch = scratch_beside(path)
    waiting = _waiting.get() or {}
    try:
        with _explained(path):
            scratch.touch()
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if path in waiting:
                _remove(waiting[path])
                waiting[path] = scratch
            else:
                scratch.replace(path)
    finally:
        if waiting.get(path) != scratch:
            _remove(scratch)


@contextmanager
def together(paths: Iterable[Path]) -> Iterator[None]:
    """Of these paths, all that the block writes with `replacing` are replaced, or none is.

    A recipient must never get this hour's shapefile with last hour's briefing.
    """
    waiting: dict[Path, Path | None] = dict.fromkeys(paths)
    token = _waiting.set(waiting)
    try:
        yield
        _replace_all({path: scratch for path, scratch in waiting.items() if scratch})
    finally:
        _waiting.reset(token)
        for scratch in waiting.values():
            _remove(scratch)


def _replace_all(scratches: dict[Path, Path]) -> None:
    with ExitStack() as tidy, ExitStack() as undo:
        earlier = {path: scratch_beside(path) for path in scratches if os.path.lexists(path)}
        for path, spare in earlier.items():
            tidy.callback(_remove, spare)
            with _explained(path):
                _duplicate(path, spare)
        for path, scratch in scratches.items():
            with _explained(path):
                scratch.replace(path)
            undo.callback(_restore, path, earlier.get(path))
        undo.pop_all()


def _duplicate(path: Path, spare: Path) -> None:
    if os.name != "nt":  # Windows cannot delete a link to a file that another program has open.
        with suppress(OSError):  # A memory stick has no links.
            spare.hardlink_to(path)
            return
    shutil.copy2(path, spare)


def _restore(path: Path, spare: Path | None) -> None:
    with suppress(OSError):
        if spare:
            spare.replace(path)
        else:
            path.unlink()


def _remove(scratch: Path | None) -> None:
    if scratch:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fallback = f"{error.strerror or error}. Check the drive or choose another"
        raise HfrError(
            f"Cannot write {path}: {_REMEDIES.get(error.errno or 0, fallback)}."
        ) from error
