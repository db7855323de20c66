"""What the operator can change about the maps."""

from dataclasses import dataclass

from hfr_desk.core.options import CM_PER_SECOND, KILOMETRES, option
from hfr_desk.mapping.weights import RADAR_NOISE

METHODS = {
    "oma": "Gap-free (OMA)",
    "oi": "Optimal interpolation (OI)",
    "uwls": "Least squares (UWLS)",
    "wls": "Weighted least squares (WLS)",
}


@dataclass(frozen=True)
class MapSettings:
    grid_spacing: float | None = option(
        None,
        "grid-km",
        "Grid spacing",
        "Distance between grid points; automatic is one range cell",
        limits=(0.1, 50),
        **KILOMETRES,
    )
    radius: float | None = option(
        None,
        "radius-km",
        "Search radius",
        "Least squares uses the radials this close to a point; automatic is 3.5 range cells",
        limits=(0.1, 100),
        **KILOMETRES,
    )
    largest_gdop: float = option(
        2.0,
        "max-gdop",
        "Largest GDOP",
        "Least squares leaves out points with worse geometry",
        limits=(0.1, 100),
    )
    correlation: str = option(
        "exponential",
        "correlation",
        "OI correlation",
        "The shape of the correlation function",
        choices=("exponential", "gaussian"),
    )
    length_x: float | None = option(
        None,
        "length-x-km",
        "OI length, east–west",
        "Decorrelation length; automatic is 6 range cells",
        limits=(0.1, 200),
        **KILOMETRES,
    )
    length_y: float | None = option(
        None,
        "length-y-km",
        "OI length, north–south",
        "Decorrelation length; automatic is 6 range cells",
        limits=(0.1, 200),
        **KILOMETRES,
    )
    noise: float = option(
        RADAR_NOISE,
        "oi-noise",
        "OI noise",
        "The error of every radial, to which its own stated error is added",
        limits=(0.5, 100),
        **CM_PER_SECOND,
    )
    mode_scale: float | None = option(
        None,
        "mode-scale-km",
        "Finest OMA mode",
        "The smallest feature that OMA holds; never finer than automatic, about 500 modes",
        limits=(0.1, 200),
        **KILOMETRES,
    )
    smoothing: float = option(
        0.5,
        "smoothing",
        "OMA smoothing",
        "Weight of the smoothing term in OMA maps; the forecast and its checks use 1",
        limits=(0.01, 1000),
    )
    angular: str = option(
        "off",
        "angular-interpolation",
        "Angular interpolation in maps",
        "Fill gaps of up to 15° in each range cell before mapping; errors and forecasts still "
        "count only measured radials",
        choices=("off", "on"),
    )
