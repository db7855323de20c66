"""The operator's work on one deployment, and the small JSON file that holds it."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from hfr_desk.core.errors import FormatError, HfrError
from hfr_desk.core.options import options_of
from hfr_desk.core.releases import Release
from hfr_desk.core.times import MINUTE, iso, parse_time
from hfr_desk.core.tracks import Drift
from hfr_desk.deployment.kept import load_kept, store_kept
from hfr_desk.deployment.settings import GROUPS, Corrections, ExcludedSpan, Ring, Settings
from hfr_desk.formats import limits
from hfr_desk.formats.atomic import replacing
from hfr_desk.formats.text import decode
from hfr_desk.mapping.planning import Candidate

ENDING = ".hfrdesk"
VERSION = 1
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
    from_here = path.resolve().parent
    corrections = project.settings.corrections
    document = {
        "format": _FORMAT,
        "version": VERSION,
        "inputs": [_place(each, from_here) for each in project.inputs],
        "settings": {
            about.flag: about.shown(value)
            for group in (getattr(project.settings, name) for name in GROUPS)
            for name, about, default in options_of(group)
            if (value := getattr(group, name)) != default
        },
        "excluded_sites": corrections.excluded_sites,
        "excluded_spans": [
            {"site": span.site, "start": iso(span.start), "end": iso(span.end)}
            for span in corrections.excluded_spans
        ],
        "excluded_areas": corrections.excluded_areas,
        "bearing_corrections_deg": dict(corrections.bearings),
        "time_shifts_min": {site: shift / MINUTE for site, shift in corrections.time_shifts},
        "coastline": _place(Path(corrections.coastline), from_here)
        if corrections.coastline
        else None,
        "domain": corrections.domain,
        "releases": [
            {"name": each.name, "lat": each.lat, "lon": each.lon, "time": iso(each.time)}
            for each in project.releases
        ],
        "kept_forecasts": [*(store_kept(drift, path) for drift in project.kept), *project.mislaid],
        "candidate_sites": [
            {"name": each.name, "lat": each.lat, "lon": each.lon, "range_km": each.reach / 1e3}
            for each in project.candidates
        ],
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
            kept, mislaid = load_kept(_listed(document, "kept_forecasts"), path)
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


def _project(document: dict[str, Any], here: Path) -> Project:
    coastline = document.get("coastline")
    corrections = Corrections(
        tuple(map(_text, _listed(document, "excluded_sites"))),
        tuple(
            ExcludedSpan(_text(each["site"]), parse_time(each["start"]), parse_time(each["end"]))
            for each in _listed(document, "excluded_spans")
        ),
        tuple(map(_ring, _listed(document, "excluded_areas"))),
        tuple((s, _number(x, 180)) for s, x in document.get("bearing_corrections_deg", {}).items()),
        tuple(
            (s, _number(x, 1440) * MINUTE) for s, x in document.get("time_shifts_min", {}).items()
        ),
        str(_found(coastline, here)) if coastline else "",
        _ring(document["domain"]) if document.get("domain") else (),
    )
    return Project(
        tuple(_found(each, here) for each in _listed(document, "inputs")),
        Settings(corrections=corrections).with_options(document.get("settings", {})),
        tuple(
            Release(*_named_position(each), parse_time(each["time"]))
            for each in _listed(document, "releases")
        ),
        (),
        tuple(
            Candidate(*_named_position(each), 1e3 * max(_number(each["range_km"], 500), 1))
            for each in _listed(document, "candidate_sites")
        ),
    )


def _place(path: Path, here: Path) -> dict[str, str]:
    """A path both ways, so that it is found whether the project moves with it or without."""
    place = {"absolute": path.as_posix()}
    try:
        return {"relative": Path(os.path.relpath(path, here)).as_posix()} | place
    except ValueError:  # Another drive.
        return place


def _found(place: dict[str, str], here: Path) -> Path:
    absolute = _text(place["absolute"])
    guesses = [here / PurePosixPath(place["relative"])] if "relative" in place else []
    guesses += [Path(absolute), here / PureWindowsPath(absolute).name]
    return next((guess.resolve() for guess in guesses if guess.exists()), Path(absolute))


def _listed(document: dict[str, Any], name: str) -> list[Any]:
    if not isinstance(value := document.get(name, []), list):
        raise FormatError(f"'{name}' is not a list.")
    return value


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise FormatError(f"{value!r:.40} is not text.")
    return value


def _number(value: object, largest: float) -> float:
    if not isinstance(value, int | float) or not abs(value) <= largest:
        raise FormatError(f"{value!r:.40} is not a number within ±{largest:g}.")
    return float(value)


def _named_position(entry: dict[str, Any]) -> tuple[str, float, float]:
    return _text(entry["name"]), _number(entry["lat"], 90), _number(entry["lon"], 540)


def _ring(corners: list[Any]) -> Ring:
    if len(corners) < 3:
        raise FormatError("An outline has under three corners.")
    return tuple((_number(lon, 540), _number(lat, 90)) for lon, lat in corners)
