"""Forecasts kept as they were issued, in a folder beside the project file."""

import re
from collections.abc import Sequence
from pathlib import Path

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.memo import fingerprint
from hfr_desk.formats.drift.archive import read_drift, write_drift

_FOLDER = "kept-forecasts.hfrdesk-data"


def store_kept(drift: Drift, project: Path) -> str:
    """Write a forecast unless it is there already, and give the name that finds it again."""
    name = fingerprint(drift.release, drift.notes, drift.places, drift.particles.lon[-1].tobytes())[
        :16
    ]
    path = _path(name, project)
    if not path.exists():
        try:
            path.parent.mkdir(exist_ok=True)
        except OSError as error:
            raise HfrError(
                f"Cannot write {path}: {error.strerror}. Choose another drive."
            ) from error
        write_drift(drift, path)
    return name


def load_kept(names: Sequence[str], project: Path) -> tuple[tuple[Drift, ...], dict[str, str]]:
    """The forecasts that could be read, and a warning under the name of each that could not."""
    drifts, warnings = [], {}
    for name in names:
        if not re.fullmatch("[0-9a-f]+", name):
            raise FormatError(f"{name!r:.40} is no kept forecast's name.")
        try:
            drifts.append(read_drift(_path(name, project)))
        except FormatError:
            warnings[name] = (
                f"The kept forecast {_path(name, project)} is missing or damaged. "
                f"Copy the folder {_FOLDER} along with the project file."
            )
    return tuple(drifts), warnings


def _path(name: str, project: Path) -> Path:
    return project.parent / _FOLDER / f"{name}.npz"
