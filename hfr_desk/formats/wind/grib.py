"""The wind at 10 m from the fields of one or more GRIB files."""

from collections.abc import Sequence

from hfr_desk.core.errors import FormatError
from hfr_desk.core.wind import Wind
from hfr_desk.formats.grids.grib import Field, decoded, pairs_of
from hfr_desk.formats.grids.netcdf_grid import Bounds
from hfr_desk.formats.wind import conventions
from hfr_desk.formats.wind.gridded import axes_in_words, wind_of


def winds_in(
    fields: Sequence[Field], name: str, bounds: Bounds | None, remarks: Sequence[str] = ()
) -> list[Wind]:
    """A wind for each grid that the fields are on, from the level nearest to 10 m."""
    winds = [field for field in fields if field.medium == "wind"]
    # Some services label the 10 m wind as the surface's, which is level 0.
    levels = {f.level for f in winds if f.level is not None and f.level <= conventions.HIGHEST}
    for level in sorted(levels, key=lambda level: abs(level - 10)):
        if pairs := pairs_of([field for field in winds if field.level == level]):
            break
    else:
        raise FormatError(_lack(fields, bool(levels)))
    factor, scaled = conventions.to_ten_metres(level)
    found = []
    for grid in dict.fromkeys(first.grid for first, _ in pairs):
        series = decoded([pair for pair in pairs if pair[0].grid == grid], bounds)
        velocity = factor * conventions.of_a_grid(series.velocity, "m/s")
        where = f"at {level:g} m" if level else "at the surface"
        how = [f"GRIB wind {where}", axes_in_words(series.turned), *scaled]
        found.append(wind_of(name, series.times, velocity, series.place, bounds, how, remarks))
    return found


def _lack(fields: Sequence[Field], low: bool) -> str:
    media = {field.medium for field in fields}
    if low:
        return "It has only one component of the wind. Load the files of both together."
    if "wind" in media:
        return "Its wind is on pressure levels or high above the sea. Ask for the wind at 10 m."
    if media:
        return "It has no wind, but currents. Load it as a model's currents (--currents)."
    return "It is a GRIB file with no wind. Ask for the wind at 10 m (UGRD and VGRD)."
