"""What currents below the surface need besides the radars: the water's depth and the wind."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hfr_desk.analysis.subsurface.column import Column, usual_viscosity
from hfr_desk.analysis.subsurface.layer import without_gaps
from hfr_desk.analysis.subsurface.settings import SubsurfaceSettings
from hfr_desk.analysis.wind_response.stress import wind_stress
from hfr_desk.core.arrays import Bools, Floats
from hfr_desk.core.cautions import Caution, Severity
from hfr_desk.core.errors import HfrError
from hfr_desk.core.wind import Wind
from hfr_desk.formats.reading import naming, stamp_of

if TYPE_CHECKING:
    from hfr_desk.formats.grids.depth_grid import Soundings

SHALLOWEST = 2.0
"""In metres: about twice the depth that an HF radar senses."""
WELL_MIXED = Caution(
    "well-mixed",
    Severity.CAUTION,
    "Assumes well-mixed water. Under a thermocline or a river plume the currents below the "
    "surface may be quite different.",
)
_SHELF = 200.0
"""In metres: the usual depth of the shelf's edge."""


def check_depth_given(settings: SubsurfaceSettings) -> None:
    if settings.water_depth is None and not settings.depth_grid:
        raise HfrError(
            "Currents below the surface need the depth of the water. In the Subsurface settings, "
            "type the water depth (--water-depth) or load a depth grid (--depth-grid)."
        )


def water_depths(
    settings: SubsurfaceSettings, lon: Floats, lat: Floats, sea: Bools | None = None
) -> tuple[Floats, str]:
    """Metres, NaN where unknown, and their source. `sea` is needed if some places are land."""
    check_depth_given(settings)
    typed = np.nan if settings.water_depth is None else settings.water_depth
    if not settings.depth_grid:
        return np.full(len(lon), typed), f"{typed:g} m everywhere, as typed"
    path = Path(settings.depth_grid)
    bounds = float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())
    sea = np.ones(len(lon), bool) if sea is None else sea
    with naming(path, "depth grid", "type the water depth"):
        depths, words = _soundings(path, bounds, stamp_of(path)).depths(lon, lat, sea)
    if np.isnan(depths).any() and settings.water_depth:
        words += f"; {typed:g} m where it has no value"
    return np.where(np.isnan(depths), typed, depths), f"from {path.name}, {words}"


def column_at(
    settings: SubsurfaceSettings, depth: float, place: tuple[float, float], stress: Floats
) -> tuple[Column, list[Caution]]:
    """The column at (latitude, longitude), and cautions about it."""
    if not depth >= SHALLOWEST:
        shows = "no value" if np.isnan(depth) else f"less than {SHALLOWEST:g} m of water"
        raise HfrError(
            f"The depth grid has {shows} at this point. Choose another point, or "
            "clear the grid and type the water depth."
        )
    text = f"The water is {depth:,.0f} m deep, and beyond the shelf it is seldom mixed to the bed."
    cautions = [WELL_MIXED] + [Caution("deep-water", Severity.CAUTION, text)] * (depth > _SHELF)
    viscosity = settings.viscosity or usual_viscosity(stress, place[0])
    return Column(depth, place[0], viscosity), cautions


def stresses(
    wind: Wind | None, times: Floats, lon: Floats, lat: Floats, point: int
) -> tuple[Floats, list[Caution]]:
    """Pascals as (time, place, 2), and cautions if the wind is not known at one `point`."""
    here = lon[point : point + 1], lat[point : point + 1]
    known = wind.known(times) & wind.covers(*here) if wind else np.zeros(len(times), bool)
    if wind is None or not known.any():
        lack = "No wind is given" if wind is None else "The wind does not cover this time and place"
        text = (
            f"{lack}, so the profile assumes a calm: any wind-driven flow at the surface is "
            "wrongly carried down to the bed. Type or load the wind."
        )
        return np.zeros((len(times), len(lon), 2)), [Caution("no-wind", Severity.CAUTION, text)]
    velocity = np.stack([wind.at(time, lon, lat) for time in times[known].tolist()])
    stress = wind_stress(without_gaps(times[known], velocity, times))
    lacking = f"The wind is missing in {(~known).sum()} of {len(times)} hours, and was filled in."
    return stress, [] if known.all() else [Caution("wind-expired", Severity.CAUTION, lacking)]


@lru_cache(maxsize=1)
def _soundings(path: Path, bounds: tuple[float, float, float, float], stamp: object) -> "Soundings":
    from hfr_desk.formats.grids.depth_grid import read_soundings  # Most starts have no depth grid.

    return read_soundings(path, bounds)
