"""Where the work on a deployment is saved without asking, and found again."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.deployment.folders import data_folder
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.ocean.recognition import models_apart
from hfr_desk.project.lock import InUseError, lock
from hfr_desk.project.project import (
    ENDING,
    Project,
    load_project,
    project_among,
    save_project,
)


@dataclass(frozen=True)
class Opened:
    project: Project
    path: Path | None
    """The project file, if the operator opened one."""
    store: tuple[Path, ...]
    """Where changes are to be saved."""
    warnings: Sequence[str] = ()


def open_project(inputs: Sequence[Path]) -> Opened:
    """A project file; or these files and folders, with the work last done on them."""
    inputs = [path.resolve() for path in inputs]
    if chosen := project_among(inputs):
        project, warnings = load_project(chosen)
        return Opened(project, chosen, (chosen,), warnings)
    name, (radars, models) = _automatic_name(inputs), models_apart(inputs)
    problems: list[str] = []
    for number in count():
        path = data_folder() / "projects" / f"{name}-{number}{ENDING}"
        if not path.is_file():
            return Opened(Project(radars, Settings(currents=models)), None, (path,), problems)
        try:
            project, warnings = load_project(path)
        except HfrError as error:  # It is left as it is, and new work goes beside it.
            problems.append(f"Earlier work could not be restored. {error}")
        else:
            paths = project.inputs if set(radars) <= set(project.inputs) else radars
            return Opened(replace(project, inputs=paths), None, (path,), warnings)
    raise AssertionError


@contextmanager
def alone_with(inputs: Sequence[Path]) -> Iterator[Opened]:
    """As `open_project`, for a short change that no window may save over."""
    path = open_project(inputs).store[0]
    with suppress(OSError):
        make_own_folder(path)
    try:
        held = lock(path)
    except InUseError:
        raise HfrError(
            "This project is open in a window. Issue the forecast there, or close the window."
        ) from None
    with held or nullcontext():
        yield open_project(inputs)  # Again, since it may have changed before the lock was taken.


def _automatic_name(inputs: Sequence[Path]) -> str:
    """Earlier work is found by this name, so the recipe must never change."""
    recipe = repr((sorted(map(str, inputs)),))
    return hashlib.sha1(recipe.encode(errors="replace")).hexdigest()[:16]


def make_own_folder(path: Path) -> None:
    """The program makes its own folders. A missing folder of the operator's may be a lost drive."""
    if path.is_relative_to(data_folder()):
        path.parent.mkdir(parents=True, exist_ok=True)


def save_work(project: Project, store: Sequence[Path]) -> None:
    """Save to every place that can be written, then report the first that could not."""
    failures = []
    for path in store:
        try:
            make_own_folder(path)
            save_project(project, path)
        except OSError as error:
            failures.append(HfrError(f"Cannot write {path}: {error.strerror}. Save it elsewhere."))
        except HfrError as error:
            failures.append(error)
    if failures:
        raise failures[0]
