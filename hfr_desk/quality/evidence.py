"""What the checks of sites find, as values. `quality.wording` makes words of them."""

from dataclasses import dataclass
from enum import Enum


class Cause(Enum):
    """The values are the notes in Site status."""

    BEARING = "bearing"
    CLOCK = "clock"
    SIGN = "sign"
    ASHORE = "echoes on land"
    """The site's echoes lie over land, and another bearing would put them on the sea."""
    POSITION = "position"
    SECOND_CODE = "second code"
    COVERAGE = "coverage"
    SPOKES = "spokes"
    NOISE = "noise"
    REJECTED = "last file bad"
    """Nothing was left of the site's newest file."""


@dataclass(frozen=True)
class SiteFault:
    """A named site disagrees with its neighbours or with its own past."""

    site: str
    cause: Cause
    size: float = 0.0
    """The RMS error that it puts in the site's radials, in m/s; 0 if it has no such measure."""
    amount: float = 0.0
    """Degrees to turn clockwise, seconds to add, metres moved, m/s of noise, or a share left."""
    correctable: bool = False
    """Whether one correction of all the site's files mends it."""
    others: tuple[str, ...] = ()
    """The sites that it was compared with, or the code that it repeats."""
    since: float | None = None
    """When it began, if that was within the files that were checked."""
    until: float | None = None
    """When it was last seen. None means that it holds now."""
    detail: str = ""
    """The tests that a rejected file failed."""


@dataclass(frozen=True)
class Disagreement:
    """Two sites disagree, and no third one tells which is wrong."""

    sites: tuple[str, str]
    explanations: tuple[SiteFault, ...]
    """Each would account for it alone. The likeliest is first."""

    @property
    def size(self) -> float:
        return self.explanations[0].size


@dataclass(frozen=True)
class Findings:
    faults: tuple[SiteFault, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

    def faults_of(self, site: str) -> list[SiteFault]:
        return [each for each in self.faults if each.site == site]

    def disagreements_of(self, site: str) -> list[Disagreement]:
        return [each for each in self.disagreements if site in each.sites]

    def correction_for(self, site: str) -> SiteFault | None:
        """The likeliest fault of the site that a correction would mend."""
        suspected = [each for pair in self.disagreements for each in pair.explanations]
        own = (each for each in (*self.faults, *suspected) if each.site == site)
        return next((each for each in own if each.correctable), None)
