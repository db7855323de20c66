"""What every export tells its recipient: the verdict, the cautions, and how it was made."""

import json
import re
from collections.abc import Iterable, Mapping

from hfr_desk.core.cautions import Caution, Severity, Trust, verdict, worst_first
from hfr_desk.core.notes import Judged

ADVICE = {
    Trust.GOOD: "The checks found no reason for unusual doubt.",
    Trust.CAUTION: "Use it, with more doubt than usual.",
    Trust.UNRELIABLE: "Do not act on this alone.",
}
_TOLD_AS_CAUTIONS = ("simulated", "warnings", "trust")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legible(text: str) -> str:
    """Text that any format can hold. A control character becomes its picture, such as ␇."""
    return _UNWRITABLE.sub(
        lambda found: chr(0x2400 + ord(found[0])) if found[0] < " " else "\ufffd", text
    )


def all_cautions(results: Iterable[Judged]) -> tuple[Caution, ...]:
    return worst_first(each for result in results for each in result.cautions)


def caution_texts(result: Judged) -> tuple[str, ...]:
    """The worst first."""
    return tuple(each.text for each in all_cautions([result]))


def caution_codes(result: Judged) -> str:
    return " ".join(dict.fromkeys(each.code for each in all_cautions([result])))


def caution_records(cautions: Iterable[Caution]) -> list[dict[str, str]]:
    """The `cautions` of every JSON output."""
    return [
        {"code": each.code, "severity": each.severity.value, "text": legible(each.text)}
        for each in cautions
    ]


def verdict_attributes(*results: Judged) -> dict[str, str]:
    """For NetCDF: the worst verdict, and the cautions as JSON."""
    cautions = all_cautions(results)
    return {
        "trust": verdict(cautions).value,
        "cautions": json.dumps(caution_records(cautions), ensure_ascii=False),
        "comment": " ".join(each.text for each in cautions),
    }


def verdict_text(result: Judged) -> str:
    """The verdict, every caution and their codes, as one paragraph."""
    codes = [f"Codes: {caution_codes(result)}."] * bool(result.cautions)
    return " ".join([f"Verdict: {result.trust.upper()}.", *caution_texts(result), *codes])


def verdict_lines(result: Judged) -> list[str]:
    return [
        f"Verdict: {result.trust.upper()}. {ADVICE[result.trust]}",
        *(f"{severity_label(each.severity)}: {each.text}" for each in all_cautions([result])),
    ]


def severity_label(severity: Severity) -> str:
    return "For information" if severity == Severity.NOTE else severity.upper()


def note_lines(notes: Mapping[str, str]) -> list[str]:
    """A line for each note on how a result was made."""
    return [
        f"{name.replace('_', ' ').capitalize()}: {text}"
        for name, text in notes.items()
        if text and name not in _TOLD_AS_CAUTIONS
    ]


def flagged(title: str, *results: Judged) -> str:
    """A title that begins with what its reader must not miss."""
    simulated = any(result.provenance.simulated for result in results)
    unreliable = any(result.trust == Trust.UNRELIABLE for result in results)
    return "SIMULATED: " * simulated + "UNRELIABLE: " * unreliable + title
