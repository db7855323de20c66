"""Echoes come from the sea, so a wrong bearing shows as radials that lie over land."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Floats
from hfr_desk.core.coastline import Coastline
from hfr_desk.core.geodesy import offsets, travel, wrap
from hfr_desk.core.keep import NOTHING, Keep
from hfr_desk.core.radials import Radials, Site
from hfr_desk.quality.evidence import Cause, SiteFault

_RINGS = 24
_RING_CELLS = 3
"""A ring's width in range cells."""
_FILES = 4
"""A site's sector hardly changes from hour to hour, so a few files show it."""
_LEAST_GAIN = 0.2
"""In arcsin √share, which is from 0 to 4% or from 20 to 38%. Real sites gain 0.07 at most."""
_TYPICAL_SPEED = 0.2


def shares_ashore(files: Sequence[Radials], land: Coastline, keep: Keep = NOTHING) -> Floats:
    """The share of a site's vectors, flagged or not, on land after each whole clockwise degree."""
    files, site = files[:: -(len(files) // _FILES + 1)], files[-1].site
    lon, lat = (np.concatenate([each.vectors.columns[i] for each in files]) for i in range(2))
    east, north = offsets(site.lon, site.lat, lon, lat)
    step = _RING_CELLS * files[0].resolution
    ring = np.minimum(np.hypot(east, north) // step, _RINGS - 1).astype(int)
    bearing = np.rint(np.degrees(np.arctan2(east, north))).astype(int) % 360
    echoes = np.bincount(bearing * _RINGS + ring, minlength=360 * _RINGS).reshape(360, _RINGS)
    # A GPS fix wanders, and a hundred metres matter little here.
    coast = keep(land_around, Site("", round(site.lat, 3), round(site.lon, 3)), step, land)
    spectra = np.fft.rfft(coast, axis=1) * np.fft.rfft(echoes, axis=0).conj()
    ashore, charted = np.fft.irfft(spectra.sum(axis=2), 360)  # A correlation around the circle.
    return np.clip(np.where(charted > 0.5 * len(lon), ashore / (charted + 1e-9), 1.0), 0.0, 1.0)


def fault_ashore(site: str, shares: Floats) -> SiteFault | None:
    """The smallest turn that takes most of the echoes off the land, if many are on it."""
    angles = np.arcsin(np.sqrt(shares))
    if angles[0] - angles.min() < _LEAST_GAIN:
        return None
    turns = wrap(np.flatnonzero(angles < angles.min() + _LEAST_GAIN / 5).astype(float))
    turn = float(turns[np.abs(turns).argmin()])
    size = 2 * _TYPICAL_SPEED * abs(np.sin(np.radians(turn / 2)))
    return SiteFault(site, Cause.ASHORE, float(size), turn)


def land_around(site: Site, step: float, land: Coastline) -> Floats:
    """Where there is land, and where the coastline reaches, as (2, degree of bearing, ring)."""
    distance = step * (np.arange(_RINGS) + 0.5)
    lon, lat, _ = travel(site.lon, site.lat, np.arange(360)[:, None], distance)
    west, south, east, north = land.bounds
    charted = (
        (np.abs(wrap(lon - (west + east) / 2)) < (east - west) / 2) & (south < lat) & (lat < north)
    )
    return np.array([land.on_land(lon, lat) & charted, charted], float)
