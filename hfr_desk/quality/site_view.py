"""A site's recent radials on about 80 coarse cells, hour by hour, for comparing sites cheaply."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import offsets
from hfr_desk.core.radials import Site
from hfr_desk.core.times import HOUR
from hfr_desk.quality.qartod import Checked

Places = NDArray[np.complex128]
"""Metres east + i × metres north."""

HOURS = 48
LEAST_HOURS = 3
_RINGS = 8
"""With the sectors below this gives cells of a dozen radials, whose noise mostly averages out."""
_SECTORS = np.array([45.0, 30.0, 15.0])
"""Degrees, in the first ring, the second and the rest."""
_OFF_GRID = 0.3
"""Degrees that keep the sectors' edges off the radar's own bearings."""
_LEAST_CELLS = 10


@dataclass(frozen=True, eq=False)
class SiteView:
    """Hours are counted back from the newest, which is hour 0."""

    site: Site
    arms: Places
    """From the site to each cell."""
    look: Places
    """The mean of the unit vectors away from the site, in each cell."""
    cell_size: float
    velocity: Floats
    """Toward the site, as (cell, hour). A gap holds the cell's mean."""
    hours: Bools
    """The hours in which the site saw at least half of its usual cells."""
    noise: Floats
    """The variance of a cell's value in one hour, from the scatter of its radials."""
    counts: Floats
    """The mean number of vectors in each hour's files; NaN for an hour without any."""

    def seen_from(self, origin: Site) -> tuple[complex, complex]:
        """This site's place on another's plane, and the turn from its own north to that plane's."""
        here, there = (
            complex(*offsets(a.lon, a.lat, np.array(b.lon), np.array(b.lat)))
            for a, b in ((origin, self.site), (self.site, origin))
        )
        return here, np.exp(1j * np.angle(-here / there)) if abs(there) > 1 else 1.0


def site_view(files: Sequence[Checked], end: float) -> SiteView | None:
    """The view of one site's files of the `HOURS` up to `end`; None if they hold too little.

    Each radar cell's own mean is taken out before cells are merged, and put back after. Otherwise
    the coming and going of single cells would pass for a change of the current.
    """
    files = [each for each in files if len(each.kept) and end - each.file.time < (HOURS - 1) * HOUR]
    if len(files) < LEAST_HOURS:
        return None
    site, kept = files[-1].file.site, [each.kept.vectors for each in files]
    keys = np.concatenate([each.cells.keys[each.failed == 0] for each in files])
    _, first, fine, count = np.unique(keys, True, True, True)
    lon, lat, velocity = (np.concatenate([each.columns[i] for each in kept]) for i in range(3))
    east, north = offsets(site.lon, site.lat, lon[first], lat[first])
    arms, usual = np.asarray(east + 1j * north + 1e-3, complex), count >= 0.4 * len(files)
    if usual.sum() < 2 * _LEAST_CELLS:
        return None
    cell_size = float(np.quantile(np.abs(arms[usual]), 0.95)) / _RINGS
    coarse = _coarse_cells(arms, usual, cell_size)
    cells, cell = coarse.max() + 1, coarse[fine]
    fine_means = np.bincount(fine, velocity) / count
    change = velocity - fine_means[fine]
    index = cell * len(files) + np.repeat(np.arange(len(files)), [len(each) for each in kept])
    samples, sums, squares = (
        np.bincount(index, values, cells * len(files)).reshape(cells, -1)[1:]
        for values in (None, change, change**2)
    )

    def averaged(values: Floats) -> Floats:
        return np.bincount(coarse, values * count)[1:] / samples.sum(axis=1)

    # A file between two hours is shared by them, so that sites need not keep the same minutes.
    ages = np.array([end - each.file.time for each in files]) / HOUR
    shares = np.maximum(1 - np.abs(ages[:, None] - np.arange(HOURS)), 0)
    weight = samples @ shares
    filled = (weight > 0).mean(axis=0) * (shares.sum(axis=0) > 0.6)
    if np.count_nonzero(filled) < LEAST_HOURS:
        return None
    hours = filled > 0.5 * np.median(filled[filled > 0])
    per_file = samples.mean(axis=1)
    steady = ((weight[:, hours] > 0).mean(axis=1) >= 0.75) & (per_file >= 1.5)
    if steady.sum() < _LEAST_CELLS:
        return None
    scatter = (squares - sums**2 / np.maximum(samples, 1)).sum(axis=1) / samples.sum(axis=1)
    middle, look = (averaged(z.real) + 1j * averaged(z.imag) for z in (arms, arms / np.abs(arms)))
    hourly = averaged(fine_means)[:, None] + sums @ shares / np.maximum(weight, 1e-9)
    noise = np.maximum(scatter, 0) / per_file
    filed = np.where(shares.sum(axis=0) > 0.6, shares.sum(axis=0), np.nan)
    counts = np.array([each.count for each in files]) @ shares / filed
    return SiteView(
        site, middle[steady], look[steady], cell_size, hourly[steady], hours, noise[steady], counts
    )


def _coarse_cells(arms: Places, usual: Bools, size: float) -> Ints:
    """The coarse cell of each radar cell, numbered from 1; 0 for those that are seldom seen."""
    ring = (np.abs(arms) // size).astype(int)
    sector = (np.angle(arms, deg=True) + _OFF_GRID) // _SECTORS.take(ring, mode="clip")
    numbers = np.zeros(len(arms), int)
    numbers[usual] = 1 + np.unique((100 * ring + sector)[usual], return_inverse=True)[1]
    return numbers
