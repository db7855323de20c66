"""Where something that was found may have come from, whatever its age."""

from functools import lru_cache
from itertools import pairwise

import shapely

from hfr_desk.core.geodesy import polygons
from hfr_desk.core.tracks import Drift


@lru_cache(maxsize=8)
def envelope(drift: Drift) -> shapely.MultiPolygon:
    """The union of a run's widest search areas at all times.

    The areas are hourly. Where two in a row do not meet, the water between them is added, since
    the cloud crossed it during that hour.
    """
    widest = max((area.probability for area in drift.areas), default=0.0)
    start = shapely.Point(drift.best_track.lon[0, 0], drift.best_track.lat[0, 0])
    shapes = [start, *(area.shape for area in drift.areas if area.probability == widest)]
    crossed = [
        shapely.GeometryCollection(pair).convex_hull
        for pair in pairwise(shapes)
        if not shapely.intersects(*pair)
    ]
    return shapely.MultiPolygon(polygons(shapely.union_all(shapely.make_valid(shapes + crossed))))
