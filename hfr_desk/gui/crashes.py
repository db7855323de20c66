"""Logging native crashes, and finding at the next start that the last run did not close.

Each run keeps a folder with a lock, faulthandler's file and a note of the work that is saved. A
normal close removes it, so a folder whose lock is free belongs to a run that died.
"""

import faulthandler
import json
import logging
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from PySide6.QtCore import QLockFile

from hfr_desk.deployment.folders import data_folder
from hfr_desk.deployment.log import log_path

_TRACE, _NOTE, _LOCK = "crash.txt", "saved.json", "running.lock"


@dataclass(frozen=True)
class LastRun:
    crashed: bool
    """Whether it left a trace. Otherwise it was killed, or the power failed."""
    paths: tuple[Path, ...] = ()
    """What to open to get its work back."""
    saved: str = ""
    """That work in words."""

    def in_words(self) -> str:
        words = "HFR Desk crashed" if self.crashed else "HFR Desk did not close normally"
        words += " last time."
        if self.paths:
            words += f" Recovered for {', '.join(map(str, self.paths))}: {self.saved}."
        return words + f" The details are in {log_path()}." * self.crashed


class CrashLog:
    """Without a writable data folder it does nothing, and the program runs all the same."""

    def __init__(self) -> None:
        self.last_runs: list[LastRun] = []
        self._folder: Path | None = None
        self._trace: IO[str] | None = None
        self._noted = ""
        with suppress(OSError):
            runs = data_folder() / "runs"
            runs.mkdir(parents=True, exist_ok=True)
            self.last_runs = [run for each in sorted(runs.iterdir()) if (run := _if_dead(each))]
            self._folder = Path(tempfile.mkdtemp(dir=runs))
            self._lock = _lock(self._folder)
            self._lock.tryLock(0)
            self._trace = (self._folder / _TRACE).open("w", encoding="utf-8")
            faulthandler.enable(self._trace)

    def note(self, paths: Sequence[Path], saved: str) -> None:
        """Call when work has reached the disk."""
        text = json.dumps({"paths": list(map(str, paths)), "saved": saved})
        if self._folder and text != self._noted:
            with suppress(OSError):
                (self._folder / _NOTE).write_text(text, encoding="utf-8")
                self._noted = text

    def close(self) -> None:
        if self._folder and self._trace:
            faulthandler.disable()
            self._trace.close()
            (self._folder / _TRACE).unlink(missing_ok=True)
            self._lock.unlock()
            shutil.rmtree(self._folder, ignore_errors=True)
        self._folder = None


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / _LOCK))
    lock.setStaleLockTime(0)  # It is stale only when its process has gone, however old it is.
    return lock


def _if_dead(folder: Path) -> LastRun | None:
    """Move a dead run's trace to the log, and remove its folder."""
    lock = _lock(folder)
    if not (folder / _TRACE).is_file() or not lock.tryLock(0):
        return None
    trace = (folder / _TRACE).read_text(encoding="utf-8", errors="replace")
    logging.getLogger("hfr_desk").error("The last run did not close normally.\n%s", trace)
    # On Windows the file also lists exceptions that the system handled, as "code 0x...".
    crashed = any("atal " in line and "code 0x" not in line for line in trace.splitlines())
    try:
        note = json.loads((folder / _NOTE).read_text(encoding="utf-8"))
        run = LastRun(crashed, tuple(map(Path, note["paths"])), str(note["saved"]))
    except (OSError, ValueError, LookupError, TypeError):
        run = LastRun(crashed)
    lock.unlock()
    shutil.rmtree(folder, ignore_errors=True)
    return run
