"""The list of analyses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hfr_desk.core.progress import Progress
from hfr_desk.core.report import Report
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.reports import (
    covariance,
    decomposition,
    exposure,
    needs,
    outfall,
    subsurface,
    wind_response,
)


@dataclass(frozen=True)
class NextStep:
    """What to offer once there is a result: the same analysis, with some options changed."""

    label: str
    hint: str
    options: Mapping[str, object]


@dataclass(frozen=True)
class Analysis:
    question: str
    """What it answers, in a responder's words."""
    about: str
    groups: tuple[str, ...]
    """The members of `Settings` that hold its options: its own, then any that it borrows."""
    run: Callable[[Snapshot, tuple[float, float] | None, Progress], Report]
    """Takes a place as (latitude, longitude), or None for the whole area."""
    needs: Callable[[Snapshot], list[needs.Need]]
    anywhere: str | None = "Whole area"
    """What it analyses if no point is given. None means that it needs a point."""
    of_now: bool = False
    """Whether it tells of the present, so that old data mislead."""
    next_step: NextStep | None = None

    @property
    def group(self) -> str:
        return self.groups[0]


ANALYSES = {
    "exposure": Analysis(
        "Which shores does a lasting leak or a river reach?",
        "Where a standing source reaches, over the whole record",
        ("exposure",),
        exposure.analyse,
        needs.of_exposure,
        anywhere=None,
    ),
    "outfall": Analysis(
        "Does the discharge from an outfall reach the surface?",
        "How high an outfall's plume rises, and when it surfaces",
        ("outfall", "exposure"),
        outfall.analyse,
        needs.of_outfall,
        anywhere=None,
        next_step=NextStep(
            "&Map where it goes",
            "Release particles in the hours when the plume surfaces, and map the exposure",
            {"map-exposure": "on"},
        ),
    ),
    "subsurface": Analysis(
        "How does the water move below the surface?",
        "Currents below the surface, in well-mixed water",
        ("subsurface",),
        subsurface.analyse,
        needs.of_subsurface,
        anywhere="Best-seen point",
        of_now=True,
    ),
    "wind-response": Analysis(
        "Which way does the wind push the water here, and how fast?",
        "How the current responds to the wind",
        ("wind_response",),
        wind_response.analyse,
        needs.of_wind_response,
    ),
    "decompose": Analysis(
        "How much of the current is tide, and how much is wind?",
        "The currents taken apart: tides, wind and the rest",
        ("decomposition",),
        decomposition.analyse,
        needs.of_decomposition,
    ),
    "covariance": Analysis(
        "What is the current in the gaps of the map?",
        "Measured length scales, and maps with their gaps filled",
        ("covariance",),
        covariance.analyse,
        needs.of_covariance,
    ),
}
