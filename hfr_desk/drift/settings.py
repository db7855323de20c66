"""What the operator can change about every drift."""

from dataclasses import dataclass

from hfr_desk.core.options import option
from hfr_desk.core.times import MINUTE


@dataclass(frozen=True)
class DriftSettings:
    particles: int = option(
        1000, "particles", "Particles", "The size of the ensemble",
        limits=(1, 100_000), whole=True,
    )  # fmt: skip
    seed: int = option(
        0, "seed", "Random seed", "The same seed gives the same particles",
        limits=(0, 2**31 - 1), whole=True,
    )  # fmt: skip
    diffusivity: float = option(
        2.0, "diffusivity", "Diffusivity", "Spreading by motion finer than the radars resolve",
        unit="m²/s", limits=(0, 1000),
    )  # fmt: skip
    dispersion: str = option(
        "walk", "dispersion", "Dispersion",
        "A random walk forgets each step; a random flight keeps its velocity for a while",
        choices=("walk", "flight"),
    )  # fmt: skip
    flight: float = option(
        60 * MINUTE, "flight-min", "Memory of a flight",
        "How long a random flight keeps its velocity", unit="min", to_si=MINUTE, limits=(1, 2880),
    )  # fmt: skip
    shore: str = option(
        "strand", "shore", "At the shore",
        "Particles stop where they meet the shore, or slide on along it",
        choices=("strand", "slide"),
    )  # fmt: skip
    wind_error: float = option(
        2.5, "wind-error", "Wind error",
        "The standard error of each component of the wind; twice this where no wind is given",
        unit="m/s", limits=(0, 20),
    )  # fmt: skip
