"""How a result was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

from hfr_desk.core.display import Display


@dataclass(frozen=True)
class TypicalError:
    """The mean distance by which this deployment's earlier forecast tracks missed."""

    hours: int
    metres: float
    checks: int
    crossed: bool
    """Whether two sites' beams crossed where it was checked."""


@dataclass(frozen=True)
class Surprise:
    """How far the newest radials are from the forecast of `lead` seconds before, in m/s."""

    miss: float
    usual: float
    lead: float


class Subject(StrEnum):
    """What a result follows. The typical error is measured on the first of these only."""

    SURFACE_WATER = "surface water"
    BLOWN = "blown"
    SUBMERGED = "submerged"
    BACKWARD = "backward"


@dataclass(frozen=True)
class ForecastBasis:
    """What a forecast stands on, and how the forecasts before it did."""

    as_of: float
    measured: tuple[float, ...]
    """The times of the hourly maps that the filter took in."""
    model: str = "stps"
    typical: TypicalError | None = None
    surprise: Surprise | None = None
    wind_change: float = 0.0
    """The most that the changes of wind alter the forecast current, in m/s."""


@dataclass(frozen=True)
class Provenance:
    software: str = ""
    simulated: bool = False
    sites: Mapping[str, float] = field(default_factory=dict)
    """The time of each site's newest file that was used."""
    forecast: ForecastBasis | None = None
    subject: Subject = Subject.SURFACE_WATER
    written: float | None = None
    """When the result was saved, by the clock."""
    display: Display = field(default_factory=Display)
    """The units in which it is told."""
    descriptions: Mapping[str, str] = field(default_factory=dict)
    """The methods and settings in words, by name. They are shown, and nothing decides on them."""

    @property
    def newest(self) -> float | None:
        return max(self.sites.values(), default=None)

    def described(self, **descriptions: str) -> Self:
        """A file's name may hold bytes that are no text. Each becomes a question mark."""
        plain = {key: text.encode(errors="replace").decode() for key, text in descriptions.items()}
        return replace(self, descriptions={**self.descriptions, **plain})
