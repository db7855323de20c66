"""What the operator can set."""

from dataclasses import dataclass

from hfr_desk.core.options import option


@dataclass(frozen=True)
class WindResponseSettings:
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
