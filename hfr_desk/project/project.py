"""The operator's work on one deployment, and the small JSON file that holds it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.incident import Heading, IssuedForecast, Notice
from hfr_desk.core.releases import Place, Release
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats import limits
from hfr_desk.formats.text import decode
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.mapping.planning import Candidate
from hfr_desk.project import entries, incident_entries
from hfr_desk.project.kept import load_kept, store_kept
from hfr_desk.project.migrations import PROJECT_STEPS, migrated
from hfr_desk.project.settings_entries import read_settings, settings_entries
from hfr_desk.project.values import WRONG_SHAPE, Entry, each, listed, path_entry, read_path
from hfr_desk.project.view import View, read_view, view_entry

ENDING = ".hfrdesk"
VERSION = len(PROJECT_STEPS) + 1
_FORMAT = "HFR Desk project"


@dataclass(frozen=True)
class Project:
    inputs: tuple[Path, ...] = ()
    settings: Settings = field(default_factory=Settings)
    releases: tuple[Release, ...] = ()
    kept: tuple[Drift, ...] = ()
    """Unnumbered forecasts that the operator kept in an earlier version."""
    candidates: tuple[Candidate, ...] = ()
    mislaid: tuple[str, ...] = ()
    """Kept forecasts whose files are not at hand. They stay listed, in case those turn up."""
    places: tuple[Place, ...] = ()
    drifters: tuple[Drifter, ...] = ()
    heading: Heading = field(default_factory=Heading)
    """The incident's name, and the rest of the last briefing's heading."""
    issued: tuple[IssuedForecast, ...] = ()
    """In order. The last supersedes all the others."""
    log: tuple[Notice, ...] = ()
    view: View = field(default_factory=View)
    imported: tuple[Path, ...] = ()
    """Files that the operator brought in, which no export may replace."""
    unused: Entry = field(default_factory=dict, hash=False)
    """Entries of the file that this version does not understand. Saving writes them back."""


NOT_UNDONE = ("heading", "issued", "log", "view", "imported")
"""Members of a project that undo leaves alone: it cannot take back what went out or happened."""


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
    document = _merged(_document(project, path), project.unused)
    text = json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode(errors="backslashreplace"))


def load_project(path: Path) -> tuple[Project, list[str]]:
    """The project, and warnings about unknown settings and missing kept forecasts."""
    try:
        limits.check_size(path.stat().st_size, limits.TEXT_BYTES, "It")
        document = json.loads(decode(path.read_bytes(), legacy=False))
        version = document["version"]
        if document["format"] != _FORMAT or type(version) is not int or version < 1:
            raise FormatError("It is not an HFR Desk project.")
        if version <= VERSION:
            return _project(migrated(document, version, PROJECT_STEPS), path)
    except OSError as error:
        raise HfrError(f"{path} cannot be opened ({error.strerror}). Check the drive.") from error
    except json.JSONDecodeError as error:
        raise _damaged(path, f"Its JSON breaks at line {error.lineno}.") from error
    except HfrError as error:
        raise _damaged(path, str(error)) from error
    except WRONG_SHAPE as error:
        raise _damaged(path, f"An entry is missing or of the wrong kind ({error}).") from error
    raise HfrError(f"{path} was saved by a newer HFR Desk. Upgrade to open it; it is unchanged.")


def _damaged(path: Path, cause: str) -> HfrError:
    return HfrError(
        f"The project {path} is damaged. {cause} Mend it, or open the radar folder anew."
    )


def _document(project: Project, path: Path) -> Entry:
    here = path.resolve().parent
    return {
        "format": _FORMAT,
        "version": VERSION,
        "inputs": [path_entry(source, here) for source in project.inputs],
        **settings_entries(project.settings, here),
        "releases": list(map(entries.release_entry, project.releases)),
        "kept_forecasts": [*(store_kept(drift, path) for drift in project.kept), *project.mislaid],
        "candidate_sites": list(map(entries.candidate_entry, project.candidates)),
        "places": list(map(entries.place_entry, project.places)),
        "drifters": list(map(entries.drifter_entry, project.drifters)),
        "incident": incident_entries.heading_entry(project.heading),
        "issued_forecasts": [incident_entries.issued_entry(one, path) for one in project.issued],
        "log": list(map(incident_entries.notice_entry, project.log)),
        "view": view_entry(project.view),
        "imported_files": [path_entry(source, here) for source in project.imported],
    }


def _project(document: Entry, path: Path) -> tuple[Project, list[str]]:
    here = path.resolve().parent
    settings, unused, warnings = read_settings(document, here)
    known = _document(Project(), path)
    kept, mislaid = load_kept(listed(document, "kept_forecasts"), path)
    issued = each(document, "issued_forecasts", lambda one: incident_entries.read_issued(one, path))
    project = Project(
        inputs=each(document, "inputs", lambda entry: Path(read_path(entry, here))),
        settings=settings,
        releases=each(document, "releases", entries.read_release),
        kept=kept,
        candidates=each(document, "candidate_sites", entries.read_candidate),
        mislaid=tuple(mislaid),
        places=each(document, "places", entries.read_place),
        drifters=each(document, "drifters", entries.read_drifter),
        heading=incident_entries.read_heading(document.get("incident", {})),
        issued=tuple(forecast for forecast, _ in issued),
        log=each(document, "log", incident_entries.read_notice),
        view=read_view(document.get("view", {})),
        imported=each(document, "imported_files", lambda entry: Path(read_path(entry, here))),
        unused=unused | {name: value for name, value in document.items() if name not in known},
    )
    return project, [*warnings, *mislaid.values(), *(text for _, own in issued for text in own)]


def _merged(document: Entry, unused: Entry) -> Entry:
    """The document with the unused entries in their places. Its own entries win."""
    merged = dict(document)
    for name, value in unused.items():
        if isinstance(own := merged.setdefault(name, value), dict) and isinstance(value, dict):
            merged[name] = own if own is value else _merged(own, value)
    return merged
