"""What the operator can set."""

from dataclasses import dataclass

from hfr_desk.core.options import KILOMETRES, option
from hfr_desk.formats.tables.answers import ASK

_TABLES = "*.csv *.txt *.xlsx"


@dataclass(frozen=True)
class DecompositionSettings:
    gauge_a: str = option(
        "", "gauge-a", "Sea level at gauge A",
        "A table of times and levels, to compare the slow flow with the slope along the coast",
        file=_TABLES,
    )  # fmt: skip
    gauge_b: str = option(
        "", "gauge-b", "Sea level at gauge B",
        "The same from a second gauge, on the other side of the radars", file=_TABLES,
    )  # fmt: skip
    gauge_distance: float | None = option(
        None, "gauge-km", "Distance between the gauges",
        "Along the coast; automatic takes it from positions in the two tables, if they have any",
        limits=(1, 3000), **KILOMETRES,
    )  # fmt: skip
    gauge_unit: str = option(
        ASK, "gauge-unit", "Sea level unit", "For a gauge's table that names none",
        choices=(ASK, "m", "cm", "mm", "ft"),
    )  # fmt: skip
