"""The current at a list of points, as every mapping method returns it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.field import CurrentField, Grid


@dataclass(frozen=True, eq=False)
class Estimate:
    """The arrays are those of `CurrentField`, with one axis of points in place of its three."""

    velocity: Floats
    covariance: Floats
    index: Floats | None = None
    gdop: Floats | None = None


def as_field(
    grid: Grid,
    times: Sequence[float],
    estimates: Sequence[Estimate],
    seen: Sequence[Ints],
) -> CurrentField:
    """Estimates at a grid's active nodes, one for each time."""

    def stacked(arrays: Sequence[Floats | Ints]) -> Floats:
        return np.stack([grid.spread(array) for array in arrays])

    indices = [each.index for each in estimates if each.index is not None]
    gdops = [each.gdop for each in estimates if each.gdop is not None]
    return CurrentField(
        grid,
        np.array(times, float),
        stacked([each.velocity for each in estimates]),
        stacked([each.covariance for each in estimates]),
        stacked(seen),
        stacked(indices) if indices else None,
        stacked(gdops) if gdops else None,
    )
