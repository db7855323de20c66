"""Forecasts kept as they were issued, in a folder beside the project file."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from weakref import WeakKeyDictionary

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.project.forecast_file import forecast_bytes, read_forecast

_FOLDER = "kept-forecasts.hfrdesk-data"
_names: WeakKeyDictionary[Drift, str] = WeakKeyDictionary()
"""The file name of each forecast that was stored or loaded, so that saving again is quick."""


def store_kept(drift: Drift, project: Path) -> str:
    """Write a forecast unless it is there already, and give the name that finds it again."""
    content = None
    if drift not in _names:
        content = forecast_bytes(drift)
        _names[drift] = hashlib.sha1(content).hexdigest()[:16]
    name = _names[drift]
    path = _path(name, project)
    if not path.exists():
        try:
            path.parent.mkdir(exist_ok=True)
        except OSError as error:
            raise HfrError(
                f"Cannot write {path}: {error.strerror}. Choose another drive."
            ) from error
        with replacing(path) as scratch:
            scratch.write_bytes(content or forecast_bytes(drift))
    return name


def load_kept(names: Sequence[str], project: Path) -> tuple[tuple[Drift, ...], dict[str, str]]:
    """The forecasts that could be read, and a warning under the name of each that could not."""
    drifts, warnings = [], {}
    for name in names:
        if not re.fullmatch("[0-9a-f]+", name):
            raise FormatError(f"{name!r:.40} is no kept forecast's name.")
        try:
            drifts.append(read_forecast(_path(name, project)))
            _names[drifts[-1]] = name
        except FormatError as error:
            warnings[name] = (
                f"The kept forecast {_path(name, project)} cannot be shown. {error} "
                f"Copy the folder {_FOLDER} along with the project file."
            )
    return tuple(drifts), warnings


def _path(name: str, project: Path) -> Path:
    return project.parent / _FOLDER / f"{name}.npz"
