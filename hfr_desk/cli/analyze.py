"""hfr-desk analyze."""

import json
from argparse import ArgumentParser, Namespace

from hfr_desk.core.progress import Progress
from hfr_desk.deployment.analyses.catalogue import ANALYSES
from hfr_desk.deployment.snapshot import Snapshot


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace, snapshot: Snapshot, progress: Progress) -> list[str]:
    report = ANALYSES[arguments.analysis].run(snapshot, None, progress)
    return [json.dumps(report.values, indent=1)] if arguments.json else [*report.findings]
