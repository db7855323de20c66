"""A source that moves while it is on, such as a leaking ship."""

from dataclasses import replace

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter
from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import Release, as_outline


def under_way(release: Release) -> Release:
    """The release of a line, as a source that travels from its first corner to its last."""
    lon, lat = _corners(release)[0].tolist()
    return replace(release, lat=lat, lon=lon, moving=True)


def following(like: Release, ship: Drifter) -> Release:
    """A release of the same kind that follows the fixes, and is on from the first to the last."""
    if len(ship.fixes) < 2:
        raise HfrError(f"The track of {ship.name} has only one position. Release at that point.")
    times, lat, lon = np.array([(fix.time, fix.lat, fix.lon) for fix in ship.fixes]).T
    line = shapely.from_wkt(as_outline(shapely.LineString(np.c_[np.unwrap(lon, period=360), lat])))
    moves = bool(line.length)
    return replace(
        like, name=ship.name, lat=float(lat[0]), lon=float(lon[0]), time=float(times[0]),
        until=float(times[-1]), backward=False, outline=as_outline(line) * moves, moving=moves,
        passing=tuple(times.tolist()) * moves,
    )  # fmt: skip


def is_timed(release: Release) -> bool:
    """Whether each corner has its time. Redrawing the line with other corners loses them."""
    return len(release.passing) == shapely.get_num_coordinates(release.geometry)


def positions(release: Release, times: Floats) -> Floats:
    """(time, 2) longitudes and latitudes of a moving source. Beyond its track it lies still."""
    lon, lat = _corners(release).T
    if release.until is None:
        raise HfrError("A moving source needs the time at which it stops (--until).")
    passing = np.array(release.passing)
    if not is_timed(release):
        sailed = np.append(0, np.cumsum(course(lon[:-1], lat[:-1], lon[1:], lat[1:])[2]))
        passing = release.time + (release.until - release.time) * sailed / sailed[-1]
    return np.column_stack([np.interp(times, passing, lon), np.interp(times, passing, lat)])


def _corners(release: Release) -> Floats:
    if release.geometry.geom_type != "LineString":
        raise HfrError(
            "A moving source needs one line to follow. Draw a line (--line), or load the "
            "ship's track (--ship-track)."
        )
    return np.asarray(shapely.get_coordinates(release.geometry))
