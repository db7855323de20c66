"""A deployment's radials as hourly series in fixed cells, for statistics that need no totals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import Projection, course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials

_CELLS_ACROSS = 40
"""Radials are averaged in squares of a range cell, or wider if a site's coverage would have more
than this many across. It bounds the memory that years of data take."""


@dataclass(frozen=True, eq=False)
class RadialSeries:
    """Each cell is one site's view of one square of sea."""

    times: Floats
    """An hour apart."""
    velocity: Floats
    """The radial speed as (hour, cell), with NaN in gaps."""
    look: Floats
    """The mean of the unit vectors (east, north) along each cell's radials."""
    lon: Floats
    lat: Floats
    site: Ints
    """Each cell's index in `names`."""
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.lon)

    def among(self, cells: Bools | Ints) -> "RadialSeries":
        columns = self.look[cells], self.lon[cells], self.lat[cells]
        return RadialSeries(
            self.times, self.velocity[:, cells], *columns, self.site[cells], self.names
        )

    def well_covered(self, share: float) -> "RadialSeries":
        """The cells that have this share of the hours of their own site's best cell."""
        hours, best = np.isfinite(self.velocity).sum(axis=0), np.ones(len(self.names))
        np.maximum.at(best, self.site, hours)
        return self.among(hours >= share * best[self.site])

    def near(self, lat: float, lon: float, radius: float) -> "RadialSeries":
        """The cells within so many metres of a place."""
        return self.among(np.atleast_1d(course(lon, lat, self.lon, self.lat)[2]) <= radius)

    @property
    def sites(self) -> list[str]:
        return [self.names[each] for each in np.unique(self.site)]


def radial_series(
    times: Floats, hours: Mapping[int, Sequence[Radials]], progress: Progress = silent
) -> RadialSeries:
    """Average the radials by site, square and hour. `hours` has the files for rows of `times`."""
    by_site: dict[str, list[tuple[int, Radials]]] = {}
    for row, own in hours.items():
        for file in own:
            by_site.setdefault(file.site.name, []).append((row, file))
    names = tuple(sorted(by_site))
    speeds, cells = zip(
        *(_in_squares(by_site[n], len(times), progress) for n in names), strict=True
    )
    site = np.repeat(np.arange(len(names)), [len(each) for each in cells])
    lon, lat, *look = np.concatenate(cells).T
    return RadialSeries(times, np.hstack(speeds), np.column_stack(look), lon, lat, site, names)


def _in_squares(
    files: Sequence[tuple[int, Radials]], hours: int, progress: Progress
) -> tuple[Floats, Floats]:
    """One site's mean speeds as (hour, cell), and each cell's longitude, latitude and look."""
    fullest = max((file for _, file in files), key=len)
    plane = Projection(float(fullest.vectors.lon.mean()), float(fullest.vectors.lat.mean()))
    extent = np.ptp(plane.to_plane(fullest.vectors.lon, fullest.vectors.lat), axis=0).max()
    side = max(fullest.resolution, extent / _CELLS_ACROSS)
    cells: dict[int, int] = {}
    sums = []
    for row, file in files:
        progress("Gathering the hourly radials", row / hours)
        vectors = file.vectors
        east, north = np.rint(plane.to_plane(vectors.lon, vectors.lat) / side).astype(np.int64).T
        # Looks a right angle apart stay apart: those beside the site, and the parts of a total.
        keys = 4 * (100_000 * east + north) + np.rint(vectors.heading / 90).astype(int) % 4
        own, index = np.unique(keys, return_inverse=True)
        columns = np.ones(len(keys)), vectors.velocity, vectors.lon, vectors.lat, *vectors.look.T
        summed = np.column_stack([np.bincount(index, each) for each in columns])
        numbers = np.array([cells.setdefault(key, len(cells)) for key in own.tolist()], np.int32)
        sums.append((row, numbers, summed.astype(np.float32)))
    hourly, overall = np.zeros((hours, len(cells), 2), np.float32), np.zeros((len(cells), 6))
    for row, numbers, totals in sums:
        hourly[row, numbers] += totals[:, :2]
        overall[numbers] += totals
    velocity = hourly[..., 1] / np.where(hourly[..., 0] > 0, hourly[..., 0], np.nan)
    return velocity, overall[:, 2:] / overall[:, :1]
