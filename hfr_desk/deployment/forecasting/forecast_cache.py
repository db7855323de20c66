"""The last forecast on disk, so that a project reopens without working it out again.

It is used only if the program, the settings, the wind and every usable file are as they were. Any
trouble with it means computing afresh.
"""

import json
import logging
import sys
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress
from hfr_desk.core.resources import PACKAGE
from hfr_desk.deployment.digest import digest
from hfr_desk.deployment.folders import cache_folder
from hfr_desk.deployment.memo import fingerprint
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.writing.atomic import replacing

_ARRAYS = ("times", "velocity", "covariance", "seen", "index")
_KEPT = 8
_log = logging.getLogger(__name__)


def store(snapshot: Snapshot) -> None:
    """Write the currents that the snapshot has worked out, in place of this deployment's last."""
    fields, path = snapshot.worked_out.copy(), _path(snapshot)
    if not fields:
        return
    about = [_key(snapshot), [(span, dict(field.notes)) for span, field in fields.items()]]
    arrays: dict[str, Any] = {
        f"{number}.{name}": values
        for number, field in enumerate(fields.values())
        for name in _ARRAYS
        if (values := getattr(field, name)) is not None
    }
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, about=json.dumps(about), **arrays)
        for old in sorted(path.parent.glob("*.npz"), key=lambda p: p.stat().st_mtime)[:-_KEPT]:
            old.unlink()
    except (OSError, HfrError) as error:
        _log.info("The forecast is not cached: %s", error)


def recall(snapshot: Snapshot, progress: Progress) -> None:
    """Give the snapshot what was stored for it, if anything was."""
    try:
        with _path(snapshot).open("rb") as stream, np.load(stream) as saved:
            key, spans = json.loads(str(saved["about"]))
            if key != _key(snapshot):
                return
            grid = snapshot.forecast_area(progress).grid
            for number, (span, notes) in enumerate(spans):
                arrays = {name: saved.get(f"{number}.{name}") for name in _ARRAYS}
                field = CurrentField(grid, **arrays, notes=notes)
                snapshot.worked_out[tuple(span)] = field
    except FileNotFoundError:
        pass
    except (OSError, EOFError, KeyError, TypeError, ValueError, HfrError, zipfile.BadZipFile):
        _log.info("Ignoring the damaged cache file %s", _path(snapshot))


def _path(snapshot: Snapshot) -> Path:
    return cache_folder() / "forecasts" / f"{fingerprint(snapshot.inventory.roots)}.npz"


def _key(snapshot: Snapshot) -> str:
    settings = snapshot.settings
    return fingerprint(
        _program(),
        snapshot.now,
        [(file.digest, file.simulated) for file in snapshot.files],
        replace(settings, drift=replace(settings.drift, particles=0, seed=0)),
        digest(snapshot.coastline),
        snapshot.wind and snapshot.wind.digest,
    )


@cache
def _program() -> object:
    """Changes with the code, even where the version number does not."""
    files = [Path(sys.executable), *PACKAGE.rglob("*.py")]
    return sorted((str(path), path.stat().st_mtime_ns) for path in files)
