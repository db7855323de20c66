"""Covariance."""

from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report
from hfr_desk.deployment.snapshot import Snapshot


def analyse(snapshot: Snapshot, place: tuple[float, float] | None, progress: Progress) -> Report:
    raise HfrError("This analysis is not built yet.")
