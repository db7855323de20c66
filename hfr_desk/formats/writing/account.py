"""What every export tells its recipient: what to beware of, and how it was made."""

import re
from collections.abc import Mapping, Sequence

from hfr_desk.core.releases import Release
from hfr_desk.core.times import stamp
from hfr_desk.core.tracks import Arrival, Drift

_URGENT = ("simulated", "warnings")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legible(text: str) -> str:
    """Text that any format can hold. A control character becomes its picture, such as ␇."""
    return _UNWRITABLE.sub(
        lambda found: chr(0x2400 + ord(found[0])) if found[0] < " " else "\ufffd", text
    )


def cautions(notes: Mapping[str, str]) -> str:
    """All that the recipient must not miss; empty if there is nothing."""
    return " ".join(filter(None, map(notes.get, _URGENT)))


def note_lines(notes: Mapping[str, str]) -> list[str]:
    """A line for each note, the cautions first."""
    names = sorted(notes, key=lambda name: name not in _URGENT)
    return [
        f"{name.replace('_', ' ').capitalize()}: {notes[name]}" for name in names if notes[name]
    ]


def title(drifts: Sequence[Drift]) -> str:
    simulated = any("simulated" in drift.notes for drift in drifts)
    backward = all(drift.release.backward for drift in drifts)
    return (
        f"{'SIMULATED: ' * simulated}Drift {'backtrack' if backward else 'forecast'} from HF radar"
    )


def currents_title(notes: Mapping[str, str]) -> str:
    return ("SIMULATED s" if "simulated" in notes else "S") + "urface currents from HF radar"


def drift_lines(drift: Drift) -> list[str]:
    backward = ["BACKWARD RUN: this shows where it came from, not where it will go."]
    return [*backward * drift.release.backward, drift.summary, *note_lines(drift.notes)]


def account(drifts: Sequence[Drift]) -> str:
    lines = [title(drifts), ""]
    for number, drift in enumerate(drifts, 1):
        lines.append(f"Spill_id {number}: {drift.release.name}")
        lines += [*(f"  {line}" for line in drift_lines(drift)), ""]
    return legible("\n".join(lines))


def joint_notes(drifts: Sequence[Drift]) -> dict[str, str]:
    """One set of notes. Where the releases differ, each has a line under its name."""
    joint = {}
    for name in {name: None for drift in drifts for name in drift.notes}:
        texts = [drift.notes.get(name, "") for drift in drifts]
        own = (f"{d.release.name}: {text}" for d, text in zip(drifts, texts, strict=True) if text)
        joint[name] = texts[0] if len(set(texts)) == 1 else "\n".join(own)
    return joint


def arrival_text(arrival: Arrival) -> str:
    if not arrival.known:
        return "Not known: outside radar coverage"
    if arrival.earliest is None or arrival.likely is None:
        return "Not reached in this run"
    chance = arrival.percent.capitalize()
    return f"{chance} chance, first at {stamp(arrival.earliest)}, likely at {stamp(arrival.likely)}"


def release_text(release: Release) -> str:
    verb = "Traced back from" if release.backward else "Released"
    until = "" if release.until is None else f" until {stamp(release.until)}"
    return f"{verb} {stamp(release.time)}{until}"
