"""The operator's model currents: one or more files, joined, and read again when they change."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.times import DAY
from hfr_desk.formats.reading import stamp_of

_DAYS_BEFORE, _DAYS_AFTER = 7, 3
"""A release may start a week before the data, and a forecast may end two days after them."""


def load_model(
    paths: Sequence[str], around: tuple[float, float] | None = None, now: float | None = None
) -> OceanModel | None:
    """Only the part near the radars' latitude and longitude, `around`, and near `now` is read."""
    if not paths:
        return None
    files = tuple(map(Path, paths))
    return _read(files, around, None if now is None else now // DAY, tuple(map(stamp_of, files)))


@lru_cache(maxsize=1)
def _read(
    paths: tuple[Path, ...], around: tuple[float, float] | None, day: float | None, editions: object
) -> OceanModel:
    # Imported here, since most starts have no model.
    from hfr_desk.formats.grids.netcdf_grid import bounds_about
    from hfr_desk.formats.ocean.excerpt import Window
    from hfr_desk.formats.ocean.joining import read_model

    span = () if day is None else ((day - _DAYS_BEFORE) * DAY, (day + _DAYS_AFTER) * DAY)
    return read_model(paths, Window(bounds_about(around), *span))
