"""What the operator can set in covariance mapping."""

from dataclasses import dataclass

from hfr_desk.core.options import option
from hfr_desk.core.times import iso, parse_time


def _checked_time(text: str) -> str:
    return iso(parse_time(text))


@dataclass(frozen=True)
class CovarianceSettings:
    time: str = option(
        "", "fill-time", "Hour to fill",
        "The hour whose gaps are filled, such as 2023-03-04T18:00 (UTC); empty is the newest",
        parse=_checked_time,
    )  # fmt: skip
    coverage: float | None = option(
        None, "least-coverage", "Least coverage",
        "The sample covariance uses the points measured this often; automatic is 90 percent, "
        "or less if that leaves too few",
        unit="percent", to_si=0.01, limits=(45, 100),
    )  # fmt: skip
    regularisation: float = option(
        0.1, "regularisation", "Regularisation",
        "The share of the variance that is taken for noise; it is raised above the most "
        "negative eigenvalue",
        unit="percent", to_si=0.01, limits=(0.1, 100),
    )  # fmt: skip
    compare: str = option(
        "off", "compare-filling", "Compare with other methods",
        "Also fill the withheld patches by OMA and by linear interpolation",
        choices=("off", "on"),
    )  # fmt: skip
