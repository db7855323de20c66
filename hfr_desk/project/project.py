"""The operator's work on one deployment, and the small JSON file that holds it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats import limits
from hfr_desk.formats.text import decode
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.mapping.planning import Candidate
from hfr_desk.project import entries
from hfr_desk.project.kept import load_kept, store_kept

ENDING = ".hfrdesk"
VERSION = 2
"""Version 2 adds entries to version 1 and changes none, so one reader serves both."""
_FORMAT = "HFR Desk project"


@dataclass(frozen=True)
class Project:
    inputs: tuple[Path, ...] = ()
    settings: Settings = field(default_factory=Settings)
    releases: tuple[Release, ...] = ()
    kept: tuple[Drift, ...] = ()
    """Forecasts that stay as they were issued."""
    candidates: tuple[Candidate, ...] = ()
    mislaid: tuple[str, ...] = ()
    """Kept forecasts whose files are not at hand. They stay listed, in case those turn up."""
    places: tuple[Place, ...] = ()
    drifters: tuple[Drifter, ...] = ()


def is_project(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as stream:
            return path.suffix.lower() == ENDING or f'"{_FORMAT}"' in decode(stream.read(400))
    except OSError:
        return path.suffix.lower() == ENDING


def project_among(inputs: Sequence[Path]) -> Path | None:
    """The project file, if that is what the inputs are."""
    found = [path for path in inputs if is_project(path)]
    if found and len(inputs) > 1:
        raise HfrError(f"{found[0]} is a project file. Open it alone.")
    return found[0] if found else None


def save_project(project: Project, path: Path) -> None:
    """Kept forecasts go first, each to a file of its own, so the project never names a lost one."""
    here = path.resolve().parent
    document = {
        "format": _FORMAT,
        "version": VERSION,
        "inputs": [entries.path_entry(each, here) for each in project.inputs],
        **entries.settings_entries(project.settings, here),
        "releases": list(map(entries.release_entry, project.releases)),
        "kept_forecasts": [*(store_kept(drift, path) for drift in project.kept), *project.mislaid],
        "candidate_sites": list(map(entries.candidate_entry, project.candidates)),
        "places": list(map(entries.place_entry, project.places)),
        "drifters": list(map(entries.drifter_entry, project.drifters)),
    }
    text = json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode(errors="backslashreplace"))


def load_project(path: Path) -> tuple[Project, list[str]]:
    """The project, and warnings about any kept forecast that did not come with it."""
    try:
        limits.check_size(path.stat().st_size, limits.TEXT_BYTES, "It")
        document = json.loads(decode(path.read_bytes(), legacy=False))
        if document["format"] != _FORMAT or type(document["version"]) is not int:
            raise FormatError("It is not an HFR Desk project.")
        if document["version"] <= VERSION:
            kept, mislaid = load_kept(entries.listed(document, "kept_forecasts"), path)
            project = _project(document, path.resolve().parent)
            return replace(project, kept=kept, mislaid=tuple(mislaid)), list(mislaid.values())
    except OSError as error:
        raise HfrError(f"{path} cannot be opened ({error.strerror}). Check the drive.") from error
    except json.JSONDecodeError as error:
        raise _damaged(path, f"Its JSON breaks at line {error.lineno}.") from error
    except HfrError as error:
        raise _damaged(path, str(error)) from error
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise _damaged(path, f"An entry is missing or of the wrong kind ({error}).") from error
    raise HfrError(f"{path} was saved by a newer HFR Desk. Upgrade to open it; it is unchanged.")


def _damaged(path: Path, cause: str) -> HfrError:
    return HfrError(
        f"The project {path} is damaged. {cause} Mend it, or open the radar folder anew."
    )


def _project(document: entries.Entry, here: Path) -> Project:
    def each(name: str, read: Callable[[entries.Entry], Any]) -> tuple[Any, ...]:
        return tuple(read({**entry}) for entry in entries.listed(document, name))

    return Project(
        each("inputs", lambda entry: Path(entries.read_path(entry, here))),
        entries.read_settings(document, here),
        each("releases", entries.read_release),
        candidates=each("candidate_sites", entries.read_candidate),
        places=each("places", entries.read_place),
        drifters=each("drifters", entries.read_drifter),
    )
