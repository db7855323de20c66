"""hfr-desk drift."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from hfr_desk.cli import reports
from hfr_desk.cli.flags import add_flags, given_flags
from hfr_desk.cli.lists import add_lists
from hfr_desk.cli.terminal import needing_qt, progress, told, warn
from hfr_desk.core.errors import HfrError
from hfr_desk.core.response_text import response_lines
from hfr_desk.deployment import export
from hfr_desk.deployment.drifts import make_drift, score
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.flags import drift as flags
from hfr_desk.flags import issuing
from hfr_desk.formats.drift import wording
from hfr_desk.formats.drift.summary import drift_summary
from hfr_desk.project.project import Project


def add_arguments(parser: ArgumentParser) -> None:
    for title, group in (*flags.GROUPS.items(), ("issuing", issuing.FLAGS)):
        add_flags(parser.add_argument_group(title), group)
    add_lists(parser)
    add = parser.add_argument_group("output").add_argument
    endings = f"{', '.join(export.DRIFT_FORMATS)}; needed unless --json is given"
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=endings)
    add("--hourly-files", action="store_true", help="in a .zip, add shapefiles for each hour")
    add("--json", action="store_true", help="print JSON")


def check(arguments: Namespace) -> None:
    if not arguments.out and (not arguments.json or "issue" in given_flags(arguments)):
        raise HfrError("Name the file to write, such as --out drift.zip.")


def run(arguments: Namespace, project: Project, snapshot: Snapshot) -> list[str]:
    given = given_flags(arguments)
    asked = flags.asked(given, project, snapshot)
    issuing.check(given, snapshot)
    for path in arguments.out:
        export.check_target(path, export.DRIFT_FORMATS, snapshot, also=asked.sources)
    drifts = [make_drift(snapshot, request, progress) for request in asked.requests]
    inputs = arguments.inputs or project.inputs
    handover = issuing.Handover(drifts, given, asked, project, snapshot, inputs)
    handover.save(arguments.out, arguments.hourly_files, _drawer(arguments.out))
    for remark in asked.remarks:
        warn(remark)
    (sent, bulletin), display = handover.as_sent(), snapshot.settings.display
    named = bulletin.number or bulletin.heading.incident
    lines, results = [wording.title(sent, bulletin)] if named else [], []
    for drift, whole in zip(sent, drifts, strict=True):
        cards = [score(whole, drifter) for drifter in asked.drifters]
        results.append(drift_summary(drift, cards, bulletin))
        lines += [f"{drift.release.name}, {drift.notes['release']}", drift.summary]
        lines += wording.outcome_lines(drift, bulletin.valid_at, display)
        lines += told(drift) + response_lines(drift, display)
        lines += reports.threat_and_truth(drift, cards, display)
    if arguments.json:
        return [json.dumps(results, indent=1)]
    lines += wording.bulletin_lines(sent, bulletin)
    return [*lines, *(f"Wrote {path}." for path in arguments.out)]


def _drawer(paths: Sequence[Path]) -> export.Draw | None:
    if not any(path.suffix.lower() in export.DRAWN for path in paths):
        return None
    with needing_qt():
        from hfr_desk.gui.briefing import draw
        from hfr_desk.gui.headless import ensure_application
    ensure_application()
    return draw
