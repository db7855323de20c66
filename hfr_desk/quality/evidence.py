"""What the checks of sites find, as values. `trust` and the window make words of them."""

from dataclasses import dataclass
from enum import Enum


class Cause(Enum):
    BEARING = "bearing"
    CLOCK = "clock"
    SIGN = "sign"
    UNEXPLAINED = "unexplained"
    """The site disagrees with its neighbours, and none of the three corrections mends that."""
    POSITION = "position"
    SECOND_CODE = "second code"
    COVERAGE = "coverage"
    NOISE = "noise"
    REJECTED = "rejected"
    """Nothing was left of the site's newest file."""


@dataclass(frozen=True)
class SiteFault:
    """A named site disagrees with its neighbours or with its own past."""

    site: str
    cause: Cause
    size: float
    """The error that it puts in the currents, in m/s; 0 if it has no such measure."""
    since: float
    """The earliest time at which it shows. The checks look back two days at most."""
    amount: float = 0.0
    """Degrees to turn clockwise, seconds to add, metres moved, or the share of coverage left."""
    correctable: bool = False
    """Whether one correction of all the site's files mends it."""
    others: tuple[str, ...] = ()
    """The sites that it was compared with, or the code that it repeats."""


@dataclass(frozen=True)
class Disagreement:
    """Two sites disagree, and no third one tells which is wrong."""

    sites: tuple[str, str]
    explanations: tuple[SiteFault, ...]
    """Each would account for it alone. The likeliest is first."""

    @property
    def size(self) -> float:
        return self.explanations[0].size

    @property
    def since(self) -> float:
        return self.explanations[0].since


@dataclass(frozen=True)
class SharedNoise:
    sites: tuple[str, str]
    noise: float
    """The RMS error of one radial, in m/s."""
    pairs: int


@dataclass(frozen=True)
class SiteEvidence:
    faults: tuple[SiteFault, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

    def correction_for(self, site: str) -> SiteFault | None:
        """The likeliest fault of the site that a correction would mend."""
        suspected = [each for pair in self.disagreements for each in pair.explanations]
        own = (each for each in (*self.faults, *suspected) if each.site == site)
        return next((each for each in own if each.correctable), None)
