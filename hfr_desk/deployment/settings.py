"""Everything that the operator can set or correct. The defaults need no attention."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from hfr_desk.analysis.decomposition.settings import DecompositionSettings
from hfr_desk.analysis.subsurface.settings import SubsurfaceSettings
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import position_text
from hfr_desk.core.options import option, options_of
from hfr_desk.core.times import HOUR, MINUTE, stamp
from hfr_desk.deployment.winds import WindSource
from hfr_desk.drift.exposure.settings import ExposureSettings
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.mapping.covariance.settings import CovarianceSettings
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
    "display": "Units and time",
    "tables": "Tables",
    "wind_response": "Wind response",
    "decomposition": "Decomposition",
    "covariance": "Covariance",
    "subsurface": "Subsurface",
    "exposure": "Exposure",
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

    @classmethod
    def hour(cls, site: str, middle: float) -> Self:
        return cls(site, middle - HOUR / 2, middle + HOUR / 2)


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

    def listed(self) -> list[tuple[str, dict[str, Any]]]:
        """Each correction in words, with the changes that would undo it."""
        words: dict[str, Callable[[Any], str]] = {
            "excluded_sites": lambda name: f"Site {name} excluded",
            "excluded_spans": lambda span: (
                f"{span.site or 'All sites'} excluded from {stamp(span.start)} to {stamp(span.end)}"
            ),
            "excluded_areas": lambda ring: f"Area at {position_text(*ring[0][::-1])} excluded",
            "bearings": lambda pair: f"{pair[0]} turned {pair[1]:+g}°",
            "time_shifts": lambda pair: f"{pair[0]} shifted {pair[1] / MINUTE:+g} min",
        }
        listed: list[tuple[str, dict[str, Any]]] = [
            (say(each), {name: tuple(other for other in getattr(self, name) if other != each)})
            for name, say in words.items()
            for each in getattr(self, name)
        ]
        if self.coastline:
            listed.append((f"Coastline from {Path(self.coastline).name}", {"coastline": ""}))
        if self.domain:
            listed.append(("Domain drawn by the operator", {"domain": ()}))
        return listed


@dataclass(frozen=True)
class Settings:
    forecast: ForecastSettings = field(default_factory=ForecastSettings)
    drift: DriftSettings = field(default_factory=DriftSettings)
    maps: MapSettings = field(default_factory=MapSettings)
    quality: Thresholds = field(default_factory=Thresholds)
    files: FileSettings = field(default_factory=FileSettings)
    display: Display = field(default_factory=Display)
    tables: Answers = field(default_factory=Answers)
    wind_response: WindResponseSettings = field(default_factory=WindResponseSettings)
    decomposition: DecompositionSettings = field(default_factory=DecompositionSettings)
    covariance: CovarianceSettings = field(default_factory=CovarianceSettings)
    subsurface: SubsurfaceSettings = field(default_factory=SubsurfaceSettings)
    exposure: ExposureSettings = field(default_factory=ExposureSettings)
    corrections: Corrections = field(default_factory=Corrections)
    wind: WindSource = field(default_factory=WindSource)

    def with_options(self, given: Mapping[str, object]) -> Self:
        """With values as people give them, each under its flag. None restores the default."""
        settings, unknown = self, dict(given)
        for name in GROUPS:
            group = getattr(self, name)
            values = {
                member: default
                if (value := unknown.pop(about.flag)) is None
                else about.accept(value)
                for member, about, default in options_of(group)
                if about.flag in given
            }
            settings = replace(settings, **{name: replace(group, **values)})
        if unknown:
            raise HfrError(f"There is no setting '{next(iter(unknown))}'. The manual lists them.")
        return settings

    def corrected(self, **changes: Any) -> Self:
        return replace(self, corrections=replace(self.corrections, **changes))
