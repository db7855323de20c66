"""The uniform current that best fits each hour's radials, which one radar is enough to give.

It is the velocity-azimuth display of weather radar (Browning and Wexler 1968): a uniform current U
gives the radial speed e·U along each look direction e, so a fan of beams shows both components.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.analysis.wind_response.response import Complexes, as_complex
from hfr_desk.analysis.wind_response.series import well_covered
from hfr_desk.core.arrays import Floats, Ints
from hfr_desk.core.geodesy import Projection, course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials, by_site, pool

_CELLS_ACROSS = 30
"""Radials are averaged in squares, at most this many across a site's coverage, to bound memory."""
_LEAST_SPREAD = 0.087
"""The mean square of the looks across their main axis, for a fan of 60°. A judgement: in a narrower
fan, the current's changes from beam to beam would pass for its second component."""
_PASSES = 4
"""Of the alternating fit. Cells have 70% of the hours, so each pass removes most of the error."""


@dataclass(frozen=True, eq=False)
class RadialSeries:
    """Hourly radial speeds in the cells that are measured most of the time."""

    times: Floats
    velocity: Floats
    """As (hour, cell), with NaN in gaps."""
    look: Floats
    """The mean unit vector (east, north) of each cell's radials."""
    lon: Floats
    lat: Floats
    sites: tuple[str, ...]

    def without(self, cells: Ints) -> "RadialSeries":
        kept = np.setdiff1d(np.arange(len(self.lon)), cells)
        velocity, look = self.velocity[:, kept], self.look[kept]
        return RadialSeries(self.times, velocity, look, self.lon[kept], self.lat[kept], self.sites)

    def sectors(self, count: int) -> list[Ints]:
        """The cells in so many equal groups, by the direction in which they are seen."""
        looks = as_complex(self.look)
        order = np.argsort(np.angle(looks * looks.mean().conj()), kind="stable")
        return np.array_split(order, min(count, len(order)))

    def only_axis(self) -> complex | None:
        """The beams' direction, east + i north, if they are too nearly parallel to show a vector."""
        sizes, axes = np.linalg.eigh(self.look.T @ self.look)
        return None if sizes[0] >= _LEAST_SPREAD * sizes.sum() else complex(*axes[:, 1])


def radial_series(
    hours: Sequence[Sequence[Radials]],
    times: Floats,
    place: tuple[float, float] | None = None,
    radius: float = np.inf,
    progress: Progress = silent,
) -> RadialSeries:
    """From the files of each of the `times`; with a (latitude, longitude), within `radius` of it."""
    row_of = {id(file): row for row, own in enumerate(hours) for file in own}
    speeds, details, sites = [np.empty((len(times), 0), np.float32)], [np.empty((0, 4))], []
    for name, files in by_site([file for own in hours for file in own]).items():
        velocity, detail = _in_squares(files, [row_of[id(f)] for f in files], len(times), progress)
        if place:
            near = np.atleast_1d(course(place[1], place[0], *detail[:, :2].T)[2]) <= radius
            velocity, detail = velocity[:, near], detail[near]
        if len(detail):
            sites.append(name)
            kept = well_covered(velocity[..., None])
            speeds.append(velocity[:, kept])
            details.append(detail[kept])
    lon, lat, *look = np.concatenate(details).T
    return RadialSeries(times, np.hstack(speeds), np.column_stack(look), lon, lat, tuple(sites))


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


def _in_squares(
    files: Sequence[Radials], rows: Sequence[int], count: int, progress: Progress
) -> tuple[Floats, Floats]:
    """One site's mean speeds as (hour, cell), and each cell's longitude, latitude and look."""
    fullest = max(files, key=len)
    plane = Projection(float(fullest.vectors.lon.mean()), float(fullest.vectors.lat.mean()))
    extent = np.ptp(plane.to_plane(fullest.vectors.lon, fullest.vectors.lat), axis=0).max()
    side = max(fullest.resolution, extent / _CELLS_ACROSS)
    cells: dict[int, int] = {}
    sums = []
    for row, file in zip(rows, files, strict=True):
        progress("Gathering the hourly radials", row / count)
        vectors = pool([file])
        east, north = np.rint(plane.to_plane(vectors.lon, vectors.lat) / side).astype(np.int64).T
        # Looks a right angle apart stay apart: those beside the site, and the parts of a total.
        keys = 4 * (100_000 * east + north) + np.rint(vectors.heading / 90).astype(int) % 4
        own, index = np.unique(keys, return_inverse=True)
        columns = np.ones(len(keys)), vectors.velocity, vectors.lon, vectors.lat, *vectors.look.T
        numbers = [cells.setdefault(key, len(cells)) for key in own.tolist()]
        sums.append((row, np.array(numbers, np.int32), _summed(index, columns)))
    hourly, overall = np.zeros((count, len(cells), 2), np.float32), np.zeros((len(cells), 6))
    for row, where, totals in sums:
        hourly[row, where] += totals[:, :2]
        overall[where] += totals
    velocity = hourly[..., 1] / np.where(hourly[..., 0] > 0, hourly[..., 0], np.nan)
    return velocity, overall[:, 2:] / overall[:, :1]


def _summed(index: Ints, columns: Sequence[Floats]) -> Floats:
    return np.column_stack([np.bincount(index, each) for each in columns]).astype(np.float32)
