"""Measurements through the water column, from casts, a moored string or a current profiler."""

from collections.abc import Sequence
from dataclasses import dataclass

from hfr_desk.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Readings:
    """One quantity as flat arrays of equal length, in any order and without NaN."""

    times: Floats
    depths: Floats
    """Metres below the surface."""
    values: Floats


@dataclass(frozen=True, eq=False)
class Profiles:
    """What one table holds. A quantity that it lacks is None."""

    name: str
    temperature: Readings | None = None
    """In situ, in °C."""
    salinity: Readings | None = None
    """Practical salinity."""
    speed: Readings | None = None
    east: Readings | None = None
    north: Readings | None = None
    """The current in m/s. A table of speeds without directions has no components."""
    remarks: Sequence[str] = ()
    """What the reader assumed or skipped."""
