"""What a briefing says. With several releases, each is known by its number."""

import textwrap
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from hfr_desk.core.cautions import Caution
from hfr_desk.core.floaters import floater_of
from hfr_desk.core.incident import Bulletin
from hfr_desk.core.oil_text import emulsion_in_words, spill_in_words
from hfr_desk.core.tracks import Drift
from hfr_desk.formats.drift.wording import subject
from hfr_desk.formats.writing.account import all_cautions, legible
from hfr_desk.gui.briefing.chart import Chart

_Said = TypeVar("_Said", bound=Hashable)
_FACTS = {
    "expected_error": "Expected error",
    "wind": "Wind",
    "drifts_as": "Drifts as",
    "model_currents": "Ocean model",
    "searched": "Searched",
    "sites": "Radar data",
    "wind_response": "Wind on the current",
    "depth_method": "At depth",
    "data_history": "History",
}
_METHOD = "software", "method", "validation", "drift_method", "corrections"
_LONGEST_NAME = 120
_LONGEST_FACT = 700
_LONGEST_PARAGRAPH = 2000


def title(drifts: Sequence[Drift], bulletin: Bulletin) -> str:
    """Such as 'Drift forecast 2: Cala Montgó spill'. Without an incident, it names the releases."""
    backward = all(drift.release.backward for drift in drifts) and bulletin.number is None
    names = ", ".join(name_of(drift) for drift in drifts)
    about = shortened(bulletin.heading.incident or names, _LONGEST_NAME)
    return f"{'Traced back' if backward else subject(drifts, bulletin)}: {about}"


def validity(chart: Chart) -> str:
    if len(times := set(chart.times)) == 1:
        return f"Valid for {chart.display.stamp(times.pop())}"
    if (valid_at := chart.bulletin.valid_at) is None:
        return "Valid for the end of each run"
    return f"Valid for {chart.display.stamp(valid_at)}, or the nearest time of each run"


def dateline(chart: Chart) -> str:
    times = sorted({drift.as_of for drift in chart.drifts})
    stamps = " and ".join(map(chart.display.stamp, times[:4]))
    return f"From radar data as of {stamps}. WGS84; directions from true north."


def name_of(drift: Drift) -> str:
    return shortened(drift.release.name, _LONGEST_NAME)


def numbered(drifts: Sequence[Drift]) -> list[str]:
    if len(drifts) == 1:
        return [name_of(drifts[0])]
    return [f"{number}. {name_of(drift)}" for number, drift in enumerate(drifts, 1)]


def origin(drift: Drift) -> str:
    verb = "Found" if drift.particles.sense < 0 else "Released"
    where = drift.notes.get("release", "")
    start = f"{verb}{' at' if where[:1].isdigit() else ':'} {where}. " * bool(where)
    return f"{start}{floater_of(drift.release).title}."


def note(drifts: Sequence[Drift], key: str) -> str:
    """Said once where the releases agree."""
    owners = _owners([shortened(drift.notes.get(key, ""), _LONGEST_FACT)] for drift in drifts)
    said = " ".join(_whose(own, len(drifts)) + text for text, own in owners.items())
    return shortened(said, 2 * _LONGEST_FACT)


def facts(drifts: Sequence[Drift]) -> list[tuple[str, str]]:
    return [(label, text) for key, label in _FACTS.items() if (text := note(drifts, key))]


def cautions(drifts: Sequence[Drift]) -> list[tuple[Caution, str]]:
    """Each once, the worst first, with the numbers of its releases unless it holds for all."""
    owners = _owners([(each.severity, each.text) for each in drift.cautions] for drift in drifts)
    once = {(each.severity, each.text): each for each in all_cautions(drifts)}
    return [(each, _whose(owners[said], len(drifts))) for said, each in once.items()]


def oil(drift: Drift) -> str:
    emulsion = emulsion_in_words(drift.budget) if drift.budget else ""
    words = drift.notes.get("oil") or f"{spill_in_words(drift.release.spill)}."
    return f"{shortened(words, _LONGEST_FACT)} {emulsion}"


def paragraphs(note: str) -> list[str]:
    """A typed note, in parts that each fit on a page."""
    lines = legible(note).splitlines()
    return [part for line in lines for part in textwrap.wrap(line, _LONGEST_PARAGRAPH)]


def method(drifts: Sequence[Drift]) -> str:
    told = ((key.replace("_", " ").capitalize(), note(drifts, key)) for key in _METHOD)
    return " ".join(f"{name}: {text.rstrip('.')}." for name, text in told if text)


def record(drift: Drift) -> str:
    """Every note, uncut, for the file to carry out of sight."""
    notes = {"name": drift.release.name, "summary": drift.summary, **drift.notes}
    return "".join(f"{key}: {text}\n" for key, text in notes.items())


def shortened(text: str, length: int) -> str:
    text = " ".join(legible(text).split())
    return text if len(text) <= length else text[: length - 1] + "…"


def _owners(texts_by_release: Iterable[Iterable[_Said]]) -> dict[_Said, list[int]]:
    owners: dict[_Said, list[int]] = {}
    for number, texts in enumerate(texts_by_release, 1):
        for text in dict.fromkeys(filter(None, texts)):
            owners.setdefault(text, []).append(number)
    return owners


def _whose(owners: Sequence[int], count: int) -> str:
    return "" if len(owners) == count else f"[{', '.join(map(str, owners))}] "
