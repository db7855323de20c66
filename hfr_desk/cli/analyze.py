"""hfr-desk analyze."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.notes import SIMULATED
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report, Table
from hfr_desk.deployment.export import DRAWN, check_target
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.reports.columns import KINDS, cell_text, columns_of, rows_of
from hfr_desk.formats.reports.text import summary
from hfr_desk.reports.run import AnalysisRequest, Result, make_analysis
from hfr_desk.reports.saving import REPORT_FORMATS, only_part, save_report

_MOST_ROWS = 30


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--lat", type=parse_latitude, help="of the point or the source; default: the whole area")
    add("--lon", type=parse_longitude, help="of the point; west is negative")
    add("--json", action="store_true", help="print JSON")
    add("--out", type=Path, metavar="FILE", help=f"ending in {', '.join(REPORT_FORMATS)}")
    add("--part", type=int, metavar="N", help="write only this plot, map or table, as numbered")


def run(arguments: Namespace, snapshot: Snapshot, progress: Progress) -> list[str]:
    request = AnalysisRequest(arguments.analysis, arguments.lat, arguments.lon)
    if arguments.out:
        check_target(arguments.out, REPORT_FORMATS, snapshot)
    elif arguments.part is not None:
        raise HfrError("--part chooses what --out writes. Give --out too.")
    result = make_analysis(snapshot, request, progress)
    if arguments.out:
        _save(
            result if arguments.part is None else only_part(result, arguments.part), arguments.out
        )
    for warning in result.report.warnings:
        print(f"warning: {warning}".ljust(56 * sys.stderr.isatty()), file=sys.stderr)
    if arguments.json:
        return [json.dumps(summary(result.report), indent=1)]
    return _lines(result.report) + ([f"Wrote {arguments.out}."] if arguments.out else [])


def _save(result: Result, path: Path) -> None:
    if path.suffix.lower() not in DRAWN:
        save_report(result, path)
        return
    try:
        from hfr_desk.gui.analysis.printing import draw_report
    except ImportError as error:
        raise HfrError(f"Cannot draw {path}: Qt cannot load ({error}). Use .csv.") from error
    draw_report(result, path)


def _lines(report: Report) -> list[str]:
    lines = [report.title, *[SIMULATED] * report.provenance.simulated]
    lines += [f"Verdict: {report.trust}.", "", *report.findings]
    for part in report.parts:
        if isinstance(part, Table):
            lines += ["", part.title, *_aligned(part)]
    if report.adoptable:
        flags = " ".join(f"--{flag} {value}" for flag, value in report.adoptable.items())
        lines += ["", f"Suggested settings: {flags}"]
    lines += ["", "Parts that --out writes:"] * bool(report.parts)
    return lines + [
        f"{number:4}  {part.title} ({KINDS[type(part)]})"
        for number, part in enumerate(report.parts, 1)
    ]


def _aligned(table: Table) -> list[str]:
    rows = rows_of(columns_of(table))
    cells = [list(table.headings), *(list(map(cell_text, row)) for row in rows[:_MOST_ROWS])]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return lines + [f"  and {len(rows) - _MOST_ROWS} more rows"] * (len(rows) > _MOST_ROWS)
