"""Arrays in the cache folder. They are only a short cut: any trouble means computing afresh."""

import logging
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.writing.atomic import replacing

T = TypeVar("T")
_DAMAGE = (OSError, EOFError, KeyError, TypeError, ValueError, RuntimeError, zipfile.BadZipFile)
_log = logging.getLogger(__name__)


def load(path: Path, build: Callable[[Mapping[str, Any]], T]) -> T | None:
    """What `build` makes of the file's arrays, or None. The zip's checksums catch damage."""
    try:
        with path.open("rb") as stream, np.load(stream) as saved:
            return build(saved)
    except FileNotFoundError:
        return None
    except _DAMAGE:
        _log.info("Ignoring the damaged cache file %s", path)
        return None


def save(path: Path, arrays: Mapping[str, Any], most: int) -> None:
    """Write the arrays, and leave only the `most` newest files in their folder."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, **arrays)
        for old in sorted(path.parent.glob("*.npz"), key=lambda p: p.stat().st_mtime)[:-most]:
            old.unlink()
    except (OSError, HfrError) as error:
        _log.info("%s is not cached: %s", path, error)
