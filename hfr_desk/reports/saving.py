"""Saving what an analysis found. The ending of the file's name picks the format."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hfr_desk.core.errors import HfrError
from hfr_desk.core.report import Report
from hfr_desk.deployment.export import DRAWN, check_target
from hfr_desk.formats.reports.netcdf import write_report_netcdf
from hfr_desk.formats.reports.text import write_report_csv, write_report_json
from hfr_desk.reports.run import Result

REPORT_FORMATS = {
    ".pdf": "Document",
    ".png": "Picture",
    ".csv": "Numbers for a spreadsheet",
    ".json": "JSON",
    ".nc": "NetCDF",
}
_WRITERS = {".csv": write_report_csv, ".json": write_report_json, ".nc": write_report_netcdf}


def only_part(result: Result, number: int) -> Result:
    """With just one of its parts, counted from 1. The findings, warnings and notes stay."""
    parts = result.report.parts
    if not 1 <= number <= len(parts):
        raise HfrError(f"There is no part {number}. This analysis has parts 1 to {len(parts)}.")
    return replace(result, report=replace(result.report, parts=[parts[number - 1]]))


def save_report(
    result: Result, path: Path, draw: Callable[[Report, Path], None] | None = None
) -> None:
    """Pictures need `draw`, since only the window's package may import Qt."""
    check_target(path, REPORT_FORMATS, result.snapshot)
    ending = path.suffix.lower()
    write = draw if ending in DRAWN else _WRITERS[ending]
    if write is None:
        raise HfrError(f"Cannot write {path} from here. Use the window or `hfr-desk analyze`.")
    provenance = replace(result.report.provenance, written=time.time())
    write(replace(result.report, provenance=provenance), path)
