"""Everything that the operator can set or correct. The defaults need no attention."""

from dataclasses import dataclass, field

from hfr_desk.core.options import option
from hfr_desk.drift.run import DriftSettings
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.mapping.settings import METHODS, MapSettings
from hfr_desk.quality.thresholds import Thresholds

__all__ = ["GROUPS", "METHODS", "Corrections", "ExcludedSpan", "Ring", "Settings"]

Ring = tuple[tuple[float, float], ...]
"""A polygon's corners as (longitude, latitude)."""

GROUPS = {
    "forecast": "Forecast",
    "drift": "Drift",
    "maps": "Maps",
    "quality": "Quality control",
    "files": "Files",
}
"""The members of `Settings` that hold options, and their titles."""


@dataclass(frozen=True)
class FileSettings:
    pattern: str = option(
        "measured", "pattern", "Antenna pattern", "Which file to use when a site writes both",
        choices=("measured", "ideal"),
    )  # fmt: skip


@dataclass(frozen=True)
class ExcludedSpan:
    """Files stamped from `start` up to but not including `end`; an empty site means all."""

    site: str
    start: float
    end: float


@dataclass(frozen=True)
class Corrections:
    excluded_sites: tuple[str, ...] = ()
    excluded_spans: tuple[ExcludedSpan, ...] = ()
    excluded_areas: tuple[Ring, ...] = ()
    bearings: tuple[tuple[str, float], ...] = ()
    """Degrees to turn each named site's vectors clockwise."""
    time_shifts: tuple[tuple[str, float], ...] = ()
    """Seconds to add to each named site's stamps."""
    coastline: str = ""
    """The path of a coastline to use in place of the world shoreline."""
    domain: Ring = ()
    """An outline to use in place of the automatic domain."""


@dataclass(frozen=True)
class Settings:
    forecast: ForecastSettings = field(default_factory=ForecastSettings)
    drift: DriftSettings = field(default_factory=DriftSettings)
    maps: MapSettings = field(default_factory=MapSettings)
    quality: Thresholds = field(default_factory=Thresholds)
    files: FileSettings = field(default_factory=FileSettings)
    corrections: Corrections = field(default_factory=Corrections)
