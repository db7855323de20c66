"""Short gaps in bearing, filled along each range cell (Kim 2009, sections 2.2.2 and 3.4.5)."""

from dataclasses import replace

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import course, travel, wrap
from hfr_desk.core.radials import Radials, Vectors, pool
from hfr_desk.mapping.estimate import Estimate

_SWATH = 15.0
"""Degrees: the widest gap that is filled, as in Kim (2009)."""
_SLACK = 0.3
"""Degrees by which a file's rounded positions may miss their bearings."""
_OFF_RING = 0.1
"""In range cells. A judgement: cells further than this from whole ranges do not lie on rings."""


def filled_in_bearing(file: Radials, coastline: Coastline) -> Radials:
    """The file with the bins filled between radials of one range that are 15° apart or less.

    The weights are sines, so a uniform current comes out exactly. Files whose cells do not lie
    on rings about the site, such as totals, ellipticals and square grids, are left as they are.
    """
    site, vectors = file.site, file.vectors
    if file.kind != "radial" or len(file) < 3:
        return file
    bearing, _, distance = course(site.lon, site.lat, vectors.lon, vectors.lat)
    rings = (distance - distance.min()) / file.resolution
    if np.quantile(np.abs(rings - np.rint(rings)), 0.9) > _OFF_RING:
        return file
    rings = np.rint(rings)
    order = np.lexsort((bearing, rings))
    # Each radial's neighbour clockwise, which for a ring's last is its first.
    following, last = np.roll(order, -1), np.diff(rings[order], append=np.inf) > 0
    following[last] = order[np.roll(last, 1)]
    gap = (bearing[following] - bearing[order]) % 360
    near = (gap > _SLACK) & (gap <= _SWATH + _SLACK)
    if not near.any():
        return file
    bins = np.where(near, np.rint(gap / np.quantile(gap[near], 0.25)), 0).astype(int)
    missing = np.maximum(bins - 1, 0)
    pair = np.repeat(np.arange(len(gap)), missing)
    share = (np.arange(len(pair)) - (missing.cumsum() - missing)[pair] + 1) / bins[pair]
    if not len(pair):
        return file
    before, after, angle = vectors[order[pair]], vectors[following[pair]], np.radians(gap[pair])
    lon, lat, _ = travel(
        site.lon, site.lat, bearing[order[pair]] + share * gap[pair], distance[order[pair]]
    )
    weights = np.sin(np.array([1 - share, share]) * angle) / np.sin(angle)
    added = Vectors(
        lon,
        lat,
        weights[0] * before.velocity + weights[1] * after.velocity,
        (before.heading + share * wrap(after.heading - before.heading)) % 360,
        np.maximum(before.error, after.error),
        before.site,
    )
    added = added[~coastline.on_land(added.lon, added.lat)]
    flags = np.pad(file.flags, (0, len(added)))
    return replace(file, vectors=pool([file, replace(file, vectors=added)]), flags=flags)


def with_measured_errors(filled: Estimate, measured: Estimate, added_error: Floats) -> Estimate:
    """The currents from the filled radials, with the uncertainty of the measured ones.

    A point that has a vector only thanks to the filling has no GDOP and the worst index, and
    `added_error`, as (point, 3), is added to its covariance.
    """
    gained = np.isnan(measured.velocity[:, 0]) & np.isfinite(filled.velocity[:, 0])
    return Estimate(
        np.where(np.isnan(filled.velocity), measured.velocity, filled.velocity),
        np.where(gained[:, None], filled.covariance + added_error, measured.covariance),
        None if measured.index is None else np.where(gained, 1.0, measured.index),
        measured.gdop,
    )
