"""Surface currents from GRIB, as RTOFS and Mercator reach a ship by e-mail."""

from collections.abc import Sequence

import numpy as np

from hfr_desk.core.errors import FormatError
from hfr_desk.core.radials import MISSING_SPEED
from hfr_desk.formats.grids.grib import Field, decoded, pairs_of
from hfr_desk.formats.grids.sampling import Sampler, even_axes
from hfr_desk.formats.ocean.excerpt import DEEPEST, MOST_NODES, Excerpt, Window


def currents_in(fields: Sequence[Field], window: Window, remarks: Sequence[str]) -> list[Excerpt]:
    """An excerpt for each grid that the fields are on, from the top level."""
    currents = [field for field in fields if field.medium == "current"]
    top = min((field.level for field in currents if field.level is not None), default=np.inf)
    pairs = pairs_of([field for field in currents if field.level == top <= DEEPEST])
    if not pairs:
        raise FormatError(
            "It holds wind, and no currents. Load it as the wind (--wind)."
            if fields and not currents
            else "It has no surface currents. Ask for both components (UOGRD and VOGRD)."
        )
    pairs = [pairs[step] for step in window.steps(np.array([first.time for first, _ in pairs]))]
    parts = []
    for grid in dict.fromkeys(first.grid for first, _ in pairs):
        series = decoded([pair for pair in pairs if pair[0].grid == grid], window.bounds)
        lon, lat = even_axes(series.place, window.bounds, MOST_NODES)
        sample = Sampler(series.place, lon, lat)
        own = np.where(np.abs(series.velocity) < MISSING_SPEED, series.velocity, np.nan)
        velocity = np.array(
            [np.dstack([sample(u), sample(v)]) for u, v in own.transpose(2, 3, 0, 1)]
        )
        parts.append(Excerpt(series.times, lon, lat, velocity, [f"GRIB at {top:g} m", *remarks]))
    return parts
