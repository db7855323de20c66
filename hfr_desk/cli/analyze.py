"""hfr-desk analyze."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.positions import parse_latitude, parse_longitude
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report, Table
from hfr_desk.deployment.export import DRAWN, check_target
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.reports.columns import KINDS, cell_text, columns_of, rows_of
from hfr_desk.formats.reports.text import summary
from hfr_desk.reports.run import Result, run_analysis
from hfr_desk.reports.saving import REPORT_FORMATS, only_part, save_report

_MOST_ROWS = 30


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--lat", type=parse_latitude, help="of a point to analyse; default: the whole area")
    add("--lon", type=parse_longitude, help="of the point; west is negative")
    add("--json", action="store_true", help="print JSON")
    add("--out", type=Path, metavar="FILE", help=f"ending in {', '.join(REPORT_FORMATS)}")
    add("--part", type=int, metavar="N", help="write only this plot, map or table, as numbered")


def run(arguments: Namespace, snapshot: Snapshot, progress: Progress) -> list[str]:
    if (arguments.lat is None) != (arguments.lon is None):
        raise HfrError("A point needs both --lat and --lon. Give neither for the whole area.")
    if arguments.out:
        check_target(arguments.out, REPORT_FORMATS, snapshot)
    elif arguments.part is not None:
        raise HfrError("--part chooses what --out writes. Give --out too.")
    place = None if arguments.lat is None else (arguments.lat, arguments.lon)
    result = run_analysis(arguments.analysis, snapshot, place, progress)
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
        from hfr_desk.gui.analysis.printing import pictures_of, write_pages
        from hfr_desk.gui.headless import ensure_application
    except ImportError as error:
        raise HfrError(f"Cannot draw {path}: Qt cannot load ({error}). Use .csv.") from error
    ensure_application()
    pictures = list(pictures_of(result))
    save_report(result, path, lambda report, path: write_pages(report, pictures, path))


def _lines(report: Report) -> list[str]:
    lines = [report.title, *filter(None, [report.notes.get("simulated")]), "", *report.findings]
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
