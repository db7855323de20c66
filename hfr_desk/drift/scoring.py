"""A drift forecast against where a drifter or a slick was really seen."""

import numpy as np
import shapely

from hfr_desk.core.arrays import Floats
from hfr_desk.core.field import bracketed
from hfr_desk.core.fixes import Comparison, Drifter, Scorecard
from hfr_desk.core.geodesy import course, wrap
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.core.tracks import Drift, Status
from hfr_desk.drift.areas import PROBABILITIES, cloud_at

_LONGEST_GAP = 3 * HOUR
"""A drifter is interpolated between fixes no further apart than this."""
_SAME_TIME = 5 * MINUTE


def score(drift: Drift, drifter: Drifter) -> Scorecard:
    """At each of the forecast's hours that the fixes cover, and at each fix far from those.

    The skill of Liu and Weisberg (2011) at a time is 1 − Σd / Σl, or 0 if that is negative, summed
    over the times so far: d is the separation, and l the length of the observed track until then.
    """
    best, sense = drift.best_track, drift.best_track.sense
    seen, lat, lon = np.array([(fix.time, fix.lat, fix.lon) for fix in drifter.fixes]).T
    lon, start = wrap(lon, best.lon[0, 0]), best.times[0]
    covered = bracketed(seen, drift.particles.times, _LONGEST_GAP, _SAME_TIME)
    times = drift.particles.times[1:][covered[1:]]
    alone = seen[(sense * (seen - start) > _SAME_TIME) & (sense * (seen - best.times[-1]) <= 0)]
    for time in alone.tolist():
        if np.abs(times - time).min(initial=np.inf) >= HOUR:
            times = np.append(times, time)
    times = np.sort(times)[::sense]
    origin, offset = (best.lon[0, 0], best.lat[0, 0]), None
    if covered[0]:
        origin = np.interp(start, seen, lon), np.interp(start, seen, lat)
        offset = float(course(best.lon[0, 0], best.lat[0, 0], *origin)[2])
    rows, separations, lengths, length = [], 0.0, 0.0, 0.0
    for time in times.tolist():
        here = np.interp(time, seen, lon), np.interp(time, seen, lat)
        length, origin = length + float(course(*origin, *here)[2]), here
        separation = skill = None
        if best.status(time)[0] != Status.LEFT_COVERAGE:
            separation = float(course(*best.at(time), *here)[2][0])
            separations, lengths = separations + separation, lengths + length
            skill = max(1 - separations / lengths, 0.0) if lengths else None
        rows.append(Comparison(time, separation, skill, _smallest_area(drift, time, here)))
    return Scorecard(drifter.name, tuple(rows), offset)


def _smallest_area(drift: Drift, time: float, here: tuple[Floats, Floats]) -> float | None:
    shapes = [area.shape for area in drift.areas if area.time == time]
    shapes = shapes or cloud_at(drift.particles, time).outlines()
    inside = shapely.intersects_xy(shapes, *here)
    return PROBABILITIES[int(inside.argmax())] if inside.any() else None
