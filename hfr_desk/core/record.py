"""A deployment's total currents, hour by hour, with their gaps."""

from dataclasses import dataclass

from hfr_desk.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Record:
    times: Floats
    """Evenly spaced an hour apart. An hour without data is there, and all NaN."""
    lon: Floats
    lat: Floats
    """Of each point."""
    velocity: Floats
    """East and north in m/s, as (time, point, 2); NaN where nothing was measured."""
    spacing: float
    """The usual distance between neighbouring points, in metres."""
    method: str
    """How the totals were come by, in words."""
