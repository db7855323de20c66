"""The water that a deployment's maps cover, with its grid and its shore."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import Grid
from hfr_desk.core.geodesy import course
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.mapping.oma.domain import Domain, domain_grid, find_domain

_FARTHEST_NEIGHBOUR = 600e3
"""Metres. Long-range radars reach about 300 km, so sites further apart share no water."""


@dataclass(frozen=True, eq=False)
class Area:
    domain: Domain
    grid: Grid
    coastline: Coastline


def find_area(
    files: Sequence[Radials],
    coastline: Coastline,
    outline: Sequence[tuple[float, float]] = (),
    spacing: float | None = None,
    progress: Progress = silent,
) -> Area:
    """The water that the files see, or the water inside an outline of (longitude, latitude)."""
    progress("Finding the covered water", 0.0)
    domain = find_domain(files, coastline, shapely.Polygon(outline) if outline else None)
    return Area(domain, domain_grid(domain, spacing), coastline)


def refuse_several_coasts(files: Sequence[Radials]) -> None:
    sites = list({file.site: None for file in files})
    lon, lat = np.array([(site.lon, site.lat) for site in sites]).T
    near = course(lon[:, None], lat[:, None], lon, lat)[2] < _FARTHEST_NEIGHBOUR
    count, coast = connected_components(near)
    if count > 1:
        first, other = sites[0].name, sites[int(np.argmax(coast != coast[0]))].name
        raise HfrError(
            f"Sites {first} and {other} are over {_FARTHEST_NEIGHBOUR / 1e3:.0f} km apart. "
            "Open one coast at a time, or exclude the site whose position is wrong."
        )
