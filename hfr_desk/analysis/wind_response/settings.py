"""What the operator can set."""

from dataclasses import dataclass

from hfr_desk.core.options import option


@dataclass(frozen=True)
class WindResponseSettings:
    source: str = option(
        "automatic",
        "response-from",
        "Estimate from",
        "Automatic uses total currents if there are ten days of them, and otherwise the radials",
        choices=("automatic", "totals", "radials"),
    )
    longest_lag: int = option(
        144,
        "response-lag-hours",
        "Longest lag",
        "How long the current may remember a wind; a short record allows a sixth of its length",
        unit="h",
        limits=(12, 240),
        whole=True,
    )
    depth: float | None = option(
        None,
        "ekman-depth-m",
        "Water depth",
        "For the fit of Ekman's theory, with the bottom at rest; automatic means deep water",
        unit="m",
        limits=(1, 11_000),
    )
