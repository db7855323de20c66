"""A report as CSV and as JSON."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hfr_desk.core.report import Report
from hfr_desk.formats.reports.columns import KINDS, columns_of, rows_of
from hfr_desk.formats.writing.atomic import replacing
from hfr_desk.formats.writing.csv_text import write_csv


def summary(report: Report) -> dict[str, Any]:
    """The report's own values at the top level, then its words; all fit for strict JSON."""
    words = {
        "title": report.title,
        "simulated": report.provenance.simulated,
        "trust": report.trust.value,
        "cautions": [
            {"code": each.code, "severity": each.severity.value, "text": each.text}
            for each in report.cautions
        ],
        "findings": report.findings,
        "warnings": report.warnings,
        "suggested_settings": report.adoptable,
        "notes": report.how_made,
    }
    return _plain({**report.values, **{k: v for k, v in words.items() if k not in report.values}})


def write_report_json(report: Report, path: Path) -> None:
    parts = []
    for part in report.parts:
        columns = [{"heading": c.heading, "values": _plain(c.cells())} for c in columns_of(part)]
        parts.append({"title": part.title, "kind": KINDS[type(part)], "columns": columns})
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(summary(report) | {"report_parts": parts}), "ascii")


def write_report_csv(report: Report, path: Path) -> None:
    """Rows that are not data start with '#', so a file of one part reads as one table."""
    write_csv(_csv_rows(report), path)


def _csv_rows(report: Report) -> Iterator[Sequence[object]]:
    told = {"title": report.title, "trust": report.trust.value}
    lines = [*told.items(), *(("finding", each) for each in report.findings)]
    lines += [("warning", each) for each in report.warnings]
    lines += [each for each in report.how_made.items() if each[0] not in told]
    yield from ((f"# {name}", " ".join(text.splitlines())) for name, text in lines if text)
    for part in report.parts:
        columns = columns_of(part)
        yield from ((), (f"# {KINDS[type(part)]}", part.title), [c.heading for c in columns])
        yield from rows_of(columns)


def _plain(value: Any) -> Any:
    """JSON has no NaN, and knows nothing of numpy."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
