"""Everything that the operator can set or correct. The defaults need no attention."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from hfr_desk.analysis.decomposition.settings import DecompositionSettings
from hfr_desk.analysis.outfall.settings import OutfallSettings
from hfr_desk.analysis.subsurface.settings import SubsurfaceSettings
from hfr_desk.analysis.wind_response.settings import WindResponseSettings
from hfr_desk.core.display import Display
from hfr_desk.core.errors import HfrError
from hfr_desk.core.options import options_of
from hfr_desk.drift.exposure.settings import ExposureSettings
from hfr_desk.drift.settings import DriftSettings
from hfr_desk.forecast.settings import ForecastSettings
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.mapping.covariance.settings import CovarianceSettings
from hfr_desk.mapping.settings import METHODS, MapSettings
from hfr_desk.quality.corrections import Corrections, ExcludedSpan, FileSettings, Ring
from hfr_desk.quality.thresholds import Thresholds

__all__ = ["GROUPS", "METHODS", "Corrections", "ExcludedSpan", "Ring", "Settings"]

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
    "outfall": "Outfall",
}
"""The members of `Settings` that hold options, and their titles."""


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
    outfall: OutfallSettings = field(default_factory=OutfallSettings)
    corrections: Corrections = field(default_factory=Corrections)
    wind: WindSource = field(default_factory=WindSource)
    currents: tuple[str, ...] = ()
    """The files of an ocean model, which carries a drift on beyond the radars."""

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

    def named_files(self) -> list[Path]:
        """Every file that the settings name as an input."""
        named = [*self.wind.paths, *self.currents, self.corrections.coastline]
        for group in (getattr(self, name) for name in GROUPS):
            named += [getattr(group, name) for name, about, _ in options_of(group) if about.file]
        return [Path(each) for each in named if each]

    def corrected(self, **changes: Any) -> Self:
        return replace(self, corrections=replace(self.corrections, **changes))
