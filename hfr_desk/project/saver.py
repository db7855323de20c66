"""Saving one window's work: always the latest state, and never over another window's."""

import threading
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import BinaryIO

from hfr_desk.core.errors import HfrError
from hfr_desk.project.lock import InUseError, lock
from hfr_desk.project.project import Project
from hfr_desk.project.store import Opened, make_own_folder, save_work


class Saver:
    """The window says what it wants saved, and any thread may then `flush`.

    A flush writes whatever is wanted when its turn comes, so a slow save of an older state can
    never be the last one.
    """

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._locks: dict[Path, BinaryIO | None] = {}
        self._wanted: tuple[Project, tuple[Path, ...]] = (Project(), ())
        self._written: tuple[Project, tuple[Path, ...]] | None = self._wanted

    @property
    def paths(self) -> tuple[Path, ...]:
        return self._wanted[1]

    def adopt(self, opened: Opened) -> Opened:
        """Turn to another project. Flush first.

        If another window has it open, this one works on a copy, and a warning says so.
        """
        self.close()
        try:
            for path in opened.store:
                self._lock(path)
        except InUseError:
            copy = self._lock_copy(opened.store[0])
            warning = (
                "This project is already open in another window. Work in that window if you can. "
                f"Changes that you make in this one are saved separately, in {copy}."
            )
            opened = replace(opened, path=copy, store=(copy,), warnings=(warning, *opened.warnings))
        self._wanted = self._written = opened.project, opened.store
        return opened

    def want(self, project: Project) -> None:
        self._wanted = project, self.paths

    def save_as(self, path: Path, instead_of: Path | None) -> None:
        """From now on, save to `path` too, and no longer to `instead_of`."""
        path = path.resolve()
        try:
            self._lock(path)
        except InUseError:
            raise HfrError(f"{path} is open in another window. Choose another name.") from None
        others = (each for each in self.paths if each not in (path, instead_of))
        self._wanted, self._written = (self._wanted[0], (path, *others)), None
        if instead_of and instead_of != path:
            self._unlock(instead_of)

    def flush(self, patience: float = -1) -> None:
        """Save what is not yet saved. Wait at most `patience` seconds for a save under way."""
        if not self._turn.acquire(timeout=patience):
            raise HfrError("The disk that holds the project does not answer.")
        try:
            project, paths = wanted = self._wanted
            if not self._written or self._written[0] is not project or self._written[1] != paths:
                self._written = None  # A save that fails may have reached some of the paths.
                save_work(project, paths)
                self._written = wanted
        finally:
            self._turn.release()

    def close(self) -> None:
        """Let other windows have the project. Nothing is saved after this."""
        self._wanted = self._wanted[0], ()
        for path in list(self._locks):
            self._unlock(path)

    def _lock(self, path: Path) -> None:
        if path not in self._locks:
            with suppress(OSError):
                make_own_folder(path)
            self._locks[path] = lock(path)

    def _unlock(self, path: Path) -> None:
        if held := self._locks.pop(path, None):
            held.close()

    def _lock_copy(self, path: Path) -> Path:
        for number in count(1):
            copy = path.with_stem(f"{path.stem} (copy {number})")
            with suppress(InUseError):
                if not copy.exists():
                    self._lock(copy)
                    return copy
        raise AssertionError
