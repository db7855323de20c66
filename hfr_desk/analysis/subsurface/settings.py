"""What the operator can set."""

from dataclasses import dataclass

from hfr_desk.core.options import option
from hfr_desk.core.times import HOUR


@dataclass(frozen=True)
class SubsurfaceSettings:
    water_depth: float | None = option(
        None, "water-depth", "Water depth",
        "From the chart. With a depth grid as well, it holds where the grid has no value",
        unit="m", limits=(2, 11_000), unset="not given",
    )  # fmt: skip
    depth_grid: str = option(
        "", "depth-grid", "Depth grid", "Bathymetry as NetCDF (such as GEBCO), ESRI ASCII or XYZ",
        file="*.nc *.grd *.asc *.xyz *.csv *.txt",
    )  # fmt: skip
    viscosity: float | None = option(
        None, "eddy-viscosity", "Eddy viscosity",
        "Its mean. Automatic is 0.01 m²/s, and more under a strong wind",
        unit="m²/s", limits=(0.001, 0.5),
    )  # fmt: skip
    mixing: str = option(
        "constant", "mixing", "Mixing",
        "Variable makes the analysis' viscosity follow the square of the depth-mean speed",
        choices=("constant", "variable"),
    )  # fmt: skip
    window: float | None = option(
        None, "projection-hours", "Projection window",
        "At least a tidal cycle. The profile is carried on from its end by assimilation",
        unit="h", to_si=HOUR, limits=(1, 96),
    )  # fmt: skip
    weight: float = option(
        0.1, "data-weight", "Weight of the data",
        "Of the surface current and the wind against the dynamics; lower for noisier data",
        limits=(0.01, 1),
    )  # fmt: skip
