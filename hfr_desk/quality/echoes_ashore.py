"""Echoes come from the sea, so a wrong bearing shows as radials that lie over land."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import offsets, travel
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.radials import Radials, Site

_RINGS = 48
_FILES = 6
"""A site's sector hardly changes from hour to hour, so a few files show it."""


def share_ashore(
    files: Sequence[Radials], turns: Floats, land: Coastline, keep: Keep = NOTHING
) -> Floats:
    """The share of a site's vectors, flagged or not, that each clockwise turn puts on land."""
    files, site = files[:: -(len(files) // _FILES + 1)], files[-1].site
    lon, lat = (np.concatenate([each.vectors.columns[i] for each in files]) for i in range(2))
    east, north = offsets(site.lon, site.lat, lon, lat)
    step = 1.5 * files[0].resolution
    ring = np.minimum(np.hypot(east, north) // step, _RINGS - 1).astype(int)
    bearing = np.degrees(np.arctan2(east, north))
    turned = np.rint(bearing + turns[:, None]).astype(int) % 360
    return keep(land_around, site, step, land)[turned, ring].mean(axis=1)


def land_around(site: Site, step: float, land: Coastline) -> Bools:
    """Whether there is land, as (whole degree of bearing, ring of `step` metres)."""
    distance = step * (np.arange(_RINGS) + 0.5)
    lon, lat, _ = travel(site.lon, site.lat, np.arange(360)[:, None], distance)
    return land.on_land(lon, lat)
