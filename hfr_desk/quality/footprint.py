"""The water that a site sees."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.geodesy import offsets
from hfr_desk.core.radials import Site
from hfr_desk.quality.cells import quantile
from hfr_desk.quality.qartod import Checked

_SECTORS = 24
_FILES = 8
"""So many files, spread over the record, show a site's reach by day and by night."""
_LEAST_VECTORS = 5


@dataclass(frozen=True, eq=False)
class Footprint:
    site: Site
    reach: Floats
    """Metres, in equal sectors clockwise from north."""

    def sees(self, lon: Floats, lat: Floats) -> Bools:
        sector, distance = _polar(self.site, lon, lat)
        return distance <= self.reach[sector]


def footprint(files: Sequence[Checked]) -> Footprint:
    """The range within which nine in ten of a site's vectors lie, in each direction.

    A sector takes its neighbours' reach too, since a map carries a radial a little to each side.
    """
    site, reach = files[-1].file.site, np.zeros(_SECTORS)
    usable = [each.kept.vectors for each in files if len(each.kept)]
    if not usable or files[-1].file.kind == "total":
        return Footprint(site, reach + np.inf if usable else reach)
    sample = usable[:: -(len(usable) // _FILES + 1)]
    lon, lat = (np.concatenate([each.columns[i] for each in sample]) for i in range(2))
    sector, distance = _polar(site, lon, lat)
    for number in np.flatnonzero(np.bincount(sector) >= _LEAST_VECTORS):
        reach[number] = quantile(distance[sector == number], 0.9)
    return Footprint(site, np.max([np.roll(reach, step) for step in (-1, 0, 1)], axis=0))


def availability(files: Sequence[Checked]) -> Floats:
    """Longitude, latitude and the share of the files with a kept vector, for each radar cell."""
    rows = [np.empty((0, 3))]
    for each in files:
        keys, first = np.unique(each.cells.keys[each.failed == 0], return_index=True)
        kept = each.kept.vectors
        rows.append(np.column_stack([keys, kept.lon[first], kept.lat[first]]))
    table = np.concatenate(rows)
    _, first, count = np.unique(table[:, 0], return_index=True, return_counts=True)
    return np.column_stack([table[first, 1:], count / len(files)])


def _polar(site: Site, lon: Floats, lat: Floats) -> tuple[np.ndarray, Floats]:
    east, north = offsets(site.lon, site.lat, lon, lat)
    sector = np.floor(np.arctan2(east, north) / (2 * np.pi) * _SECTORS).astype(int) % _SECTORS
    return sector, np.hypot(east, north)
