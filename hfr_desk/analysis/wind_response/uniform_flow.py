"""The uniform current that best fits each hour's radials, which one radar is enough to give.

It is the velocity-azimuth display of weather radar (Browning and Wexler 1968): a uniform current U
gives the radial speed e·U along each look direction e, so a fan of beams shows both components.
"""

import numpy as np

from hfr_desk.analysis.vectors import Complexes, as_complex
from hfr_desk.core.arrays import Ints
from hfr_desk.mapping.radial_series import RadialSeries

_LEAST_SPREAD = 0.087
"""The mean square of the looks across their main axis, for a fan of 60°. A judgement: in a narrower
fan, the current's changes from beam to beam would pass for its second component."""
_PASSES = 4
"""Of the alternating fit. Cells have 70% of the hours, so each pass removes most of the error."""


def sectors(series: RadialSeries, count: int) -> list[Ints]:
    """The cells in so many equal groups, by the direction in which they are seen."""
    looks = as_complex(series.look)
    order = np.argsort(np.angle(looks * looks.mean().conj()), kind="stable")
    return np.array_split(order, min(count, len(order)))


def only_axis(series: RadialSeries) -> complex | None:
    """The beams' direction, east + i north, if they are too nearly parallel to show a vector."""
    sizes, axes = np.linalg.eigh(series.look.T @ series.look)
    return None if sizes[0] >= _LEAST_SPREAD * sizes.sum() else complex(*axes[:, 1])


def uniform_current(series: RadialSeries, axis: complex | None) -> Complexes:
    """Each hour's current as east + i north, less its mean; with an `axis`, the speed along that.

    It fits r(hour, cell) = e(cell)·U(hour) + m(cell) by alternating least squares. Each cell's own
    mean m holds the steady flow and the antenna's distortion, so U does not jump with the coverage.
    An hour is NaN if it has under a quarter of the usual information in its worst direction.
    """
    look = series.look if axis is None else series.look @ [[axis.real], [axis.imag]]
    present, speeds = np.isfinite(series.velocity), np.nan_to_num(series.velocity)
    normal = np.tensordot(present.astype(np.float32), look[:, :, None] * look[:, None], 1)
    least = np.linalg.eigvalsh(normal)[:, 0]
    usable = least > max(np.quantile(least[present.any(axis=1)], 0.5) / 4, 1e-6)
    present &= usable[:, None]
    inverse = np.linalg.inv(np.where(usable[:, None, None], normal, np.eye(look.shape[1])))
    current = np.zeros((len(speeds), look.shape[1]))
    for _ in range(_PASSES):
        means = np.sum(speeds - current @ look.T, 0, where=present) / np.maximum(present.sum(0), 1)
        current = np.einsum("hij,hj->hi", inverse, (present * (speeds - means)) @ look)
    return np.where(usable, as_complex(current) if axis is None else current[:, 0] + 0j, np.nan)
