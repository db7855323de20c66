"""From a model's winds on its own grid to a `Wind`."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hfr_desk.core.arrays import Floats
from hfr_desk.core.errors import FormatError
from hfr_desk.core.wind import Wind
from hfr_desk.formats.grids.netcdf_grid import Bounds, Placement
from hfr_desk.formats.grids.regridding import regridded
from hfr_desk.formats.wind import conventions


def wind_of(
    name: str,
    times: Floats,
    velocity: Floats,
    source: Placement,
    bounds: Bounds | None,
    how: Sequence[str],
    remarks: Sequence[str] = (),
) -> Wind:
    """`velocity` is (row, column, time, 2), or (time, 2) for a station, and may have gaps."""
    times, velocity, gaps = _whole(times, velocity)
    text = conventions.account(name, times, [*how, "times in UTC"], [*remarks, *gaps])
    if not source.chosen:
        return Wind.uniform(times, velocity, text, source.lat, source.lon)
    lon, lat, velocity = regridded(velocity, source, bounds)
    return Wind(times, np.ascontiguousarray(np.moveaxis(velocity, 2, 0)), text, lon, lat)


def axes_in_words(turned: bool) -> str:
    way = "turned from the grid's axes to" if turned else "toward"
    return f"components {way} east and north"


def _whole(times: Floats, velocity: Floats) -> tuple[Floats, Floats, list[str]]:
    """In order of time and without gaps. `velocity` is (time, 2) or (row, column, time, 2)."""
    missing = np.isnan(velocity.sum(axis=-1))
    usable = np.flatnonzero(np.isfinite(times) & ~missing.reshape(-1, len(times)).all(axis=0))
    if not usable.size:
        raise FormatError("It has no wind near the radars. Use a file that covers them.")
    kept = usable[np.unique(times[usable], return_index=True)[1]]
    remarks = []
    if skipped := len(times) - len(kept):
        remarks.append(f"{skipped:,} of its {len(times):,} times were skipped as empty or repeated")
    velocity, missing = velocity[..., kept, :], missing[..., kept]
    if missing.any():
        remarks.append(f"{missing.mean():.1%} of its values were missing and took the nearest")
        for step in np.flatnonzero(missing.any(axis=(0, 1))):
            row, column = ndimage.distance_transform_edt(missing[..., step], None, False, True)
            velocity[:, :, step] = velocity[row, column, step]
    return times[kept], velocity, remarks
