"""One quantity over the sea at one time, such as the divergence of the current."""

from dataclasses import dataclass, field

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.field import Grid
from hfr_desk.core.notes import Judged
from hfr_desk.core.provenance import Provenance


@dataclass(frozen=True)
class Quantity:
    name: str
    """The variable's name in files."""
    meaning: str
    unit: str
    """As people read it."""
    si_unit: str
    """As CF writes it."""
    to_si: float
    standard_name: str = ""
    ends: tuple[str, str] = ("", "")
    """What negative and positive values mean, in a word each."""


@dataclass(frozen=True, eq=False)
class ScalarMap(Judged):
    """Its numbers are in `unit`, ready to be drawn."""

    quantity: Quantity
    grid: Grid
    time: float
    """When the values hold, which for a forecast of gathering is the end of its hours."""
    values: Floats
    """As (lat, lon); NaN over land, outside the domain and wherever it is not known."""
    error: Floats | None
    """One standard error of `values`; None if these are themselves errors."""
    title: str
    limits: tuple[float, float]
    """A range for the colours."""
    caption: str
    """How to read the map and how far to trust it, in a sentence or two for the screen."""
    provenance: Provenance = field(default_factory=Provenance)
    cautions: tuple[Caution, ...] = ()

    @property
    def unit(self) -> str:
        return self.quantity.unit

    @property
    def signed(self) -> bool:
        """Whether the colours should diverge about zero."""
        return self.limits[0] < 0

    @property
    def distinct(self) -> Bools:
        """Where a value exceeds its standard error. Elsewhere even its sign is in doubt."""
        return np.isfinite(self.values) if self.error is None else np.abs(self.values) > self.error
