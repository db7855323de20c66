"""hfr-desk drift."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from hfr_desk.cli import reports
from hfr_desk.cli.flags import add_flags, given_flags
from hfr_desk.cli.terminal import needing_qt, progress, told, warn
from hfr_desk.deployment import export
from hfr_desk.deployment.drifts import make_drift, score
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import drift as flags
from hfr_desk.formats.drift.summary import drift_summary
from hfr_desk.formats.writing.atomic import together
from hfr_desk.project.project import Project


def add_arguments(parser: ArgumentParser) -> None:
    for title, group in flags.GROUPS.items():
        add_flags(parser.add_argument_group(title), group)
    add = parser.add_argument_group("output").add_argument
    endings = ", ".join(export.DRIFT_FORMATS)
    add("--out", type=Path, action="append", required=True, metavar="FILE", help=endings)
    add("--hourly-files", action="store_true", help="in a .zip, add shapefiles for each hour")
    add("--json", action="store_true", help="print JSON")


def run(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    asked = flags.asked(given_flags(arguments), project, snapshot)
    for path in arguments.out:
        export.check_target(path, export.DRIFT_FORMATS, snapshot, also=asked.sources)
    drifts = [make_drift(snapshot, request, progress) for request in asked.requests]
    with together(arguments.out):
        for path in arguments.out:
            export.save_drifts(drifts, path, snapshot, arguments.hourly_files, _drawer(path))
    for remark in asked.remarks:
        warn(remark)
    lines, results, display = [], [], snapshot.settings.display
    for drift in drifts:
        cards = [score(drift, drifter) for drifter in asked.drifters]
        results.append(drift_summary(drift, cards))
        lines += [f"{drift.release.name}, {drift.notes['release']}", drift.summary]
        lines += told(drift) + reports.threat_and_truth(drift, cards, display)
    if arguments.json:
        return [json.dumps(results, indent=1)]
    return [*lines, *(f"Wrote {path}." for path in arguments.out)]


def _drawer(path: Path) -> export.Draw | None:
    if path.suffix.lower() not in export.DRAWN:
        return None
    with needing_qt():
        from hfr_desk.gui.briefing import draw
        from hfr_desk.gui.headless import ensure_application
    ensure_application()
    return draw
