"""What a briefing says. With several releases, each is known by its number."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from hfr_desk.core.tracks import Drift

_FACTS = {
    "expected_error": "Expected error",
    "wind": "Wind",
    "drifts_as": "Drifts as",
    "sites": "Radar data",
    "wind_response": "Wind on the current",
    "depth_method": "At depth",
    "data_history": "History",
}
_METHOD = "software", "method", "validation", "drift_method", "corrections"
_LONGEST_NAME = 120
_LONGEST_FACT = 700


def title(drifts: Sequence[Drift]) -> str:
    backward = {drift.particles.sense < 0 for drift in drifts}
    kind = "Traced back" if backward == {True} else "Drift forecast"
    subject = name_of(drifts[0]) if len(drifts) == 1 else f"{len(drifts)} releases"
    return f"{kind}: {subject}"


def name_of(drift: Drift) -> str:
    return shortened(drift.release.name, _LONGEST_NAME)


def numbered(drifts: Sequence[Drift]) -> list[str]:
    if len(drifts) == 1:
        return [name_of(drifts[0])]
    return [f"{number}. {name_of(drift)}" for number, drift in enumerate(drifts, 1)]


def origin(drift: Drift) -> str:
    verb = "Found" if drift.particles.sense < 0 else "Released"
    where = drift.notes.get("release", "")
    return f"{verb}{' at' if where[:1].isdigit() else ':'} {where}." if where else ""


def note(drifts: Sequence[Drift], key: str) -> str:
    """Said once where the releases agree."""
    owners = _owners([shortened(drift.notes.get(key, ""), _LONGEST_FACT)] for drift in drifts)
    return " ".join(_whose(own, len(drifts)) + text for text, own in owners.items())


def facts(drifts: Sequence[Drift]) -> list[tuple[str, str]]:
    return [(label, text) for key, label in _FACTS.items() if (text := note(drifts, key))]


def warnings(drifts: Sequence[Drift]) -> str:
    """Every sentence once, marked with its releases unless it holds for all."""
    owners = _owners(
        re.split(r"(?<=\.)\s+(?=[A-Z])", drift.notes.get("warnings", "")) for drift in drifts
    )
    lines = groupby(sorted(owners, key=lambda text: len(owners[text]) < len(drifts)), owners.get)
    return "\n".join(_whose(own or [], len(drifts)) + " ".join(texts) for own, texts in lines)


def method(drifts: Sequence[Drift]) -> str:
    told = ((key.replace("_", " ").capitalize(), note(drifts, key)) for key in _METHOD)
    return " ".join(f"{name}: {text.rstrip('.')}." for name, text in told if text)


def record(drift: Drift) -> str:
    """Every note, uncut, for the file to carry out of sight."""
    notes = {"name": drift.release.name, "summary": drift.summary, **drift.notes}
    return "".join(f"{key}: {text}\n" for key, text in notes.items())


def shortened(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def _owners(texts_by_release: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    owners: dict[str, list[int]] = {}
    for number, texts in enumerate(texts_by_release, 1):
        for text in dict.fromkeys(filter(None, texts)):
            owners.setdefault(text, []).append(number)
    return owners


def _whose(owners: Sequence[int], count: int) -> str:
    return "" if len(owners) == count else f"[{', '.join(map(str, owners))}] "
