"""What the operator can set."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CovarianceSettings:
    pass
