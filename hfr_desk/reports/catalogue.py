"""The list of analyses."""

from collections.abc import Callable
from dataclasses import dataclass

from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports import (
    covariance,
    decomposition,
    exposure,
    subsurface,
    wind_response,
)


@dataclass(frozen=True)
class Analysis:
    group: str
    """The member of `Settings` that holds its options; `GROUPS` has its title."""
    about: str
    run: Callable[[Snapshot, tuple[float, float] | None, Progress], Report]
    """Takes a place as (latitude, longitude), or None for the whole area."""


ANALYSES = {
    "wind-response": Analysis(
        "wind_response", "How the current answers the wind", wind_response.analyse
    ),
    "decompose": Analysis(
        "decomposition", "The currents taken apart: tides, wind and the rest", decomposition.analyse
    ),
    "covariance": Analysis(
        "covariance", "Measured length scales, and maps with their gaps filled", covariance.analyse
    ),
    "subsurface": Analysis(
        "subsurface", "Currents below the surface, in well-mixed water", subsurface.analyse
    ),
    "exposure": Analysis(
        "exposure", "Where a standing source reaches, over the whole record", exposure.analyse
    ),
}
