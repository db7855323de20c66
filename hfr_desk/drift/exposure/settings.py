"""What the operator can set. The defaults are those of Kim (2009), 6.4.1 and 6.6."""

from dataclasses import dataclass

from hfr_desk.core.options import CM_PER_SECOND, option
from hfr_desk.core.times import HOUR
from hfr_desk.drift.exposure.selection import checked_months, checked_spells


@dataclass(frozen=True)
class ExposureSettings:
    dates: str = option(
        "", "exposure-dates", "Dates",
        "Count only releases in these spans, such as 2023-03-01/2023-03-31 (UTC)",
        parse=checked_spells,
    )  # fmt: skip
    months: str = option(
        "", "exposure-months", "Months", "Count only releases in these months, such as 11-3",
        parse=checked_months,
    )  # fmt: skip
    direction: str = option(
        "any", "alongshore", "Alongshore current",
        "Count only releases made while the current along the nearby coast runs this way",
        choices=("any", "northward", "southward", "eastward", "westward"),
    )  # fmt: skip
    active: str = option(
        "", "source-active", "Spells of activity",
        "Spans such as 2023-03-03T06:00/2023-03-04T18:00 (UTC), parted by ';'. Otherwise always",
        parse=checked_spells,
    )  # fmt: skip
    activity: str = option(
        "", "source-file", "On and off times", "A table of when the source was on and off",
        file="*.csv *.txt *.xlsx",
    )  # fmt: skip
    samples: str = option(
        "", "samples", "Shore samples",
        "A table of times, positions and results to test the plume against (ROC analysis)",
        file="*.csv *.txt *.xlsx",
    )  # fmt: skip
    column: str = option(
        "", "sample-column", "Column of results",
        "The heading of the samples' results, if the table leaves that open", parse=str.strip,
    )  # fmt: skip
    limit: float | None = option(
        None, "sample-limit", "Limit for samples",
        "A result above this, in the table's own unit, is contaminated. Not needed for yes and no",
        limits=(0, 1e12),
    )  # fmt: skip
    life: float = option(
        72 * HOUR, "exposure-life", "Life of a particle", "How long each is followed",
        unit="h", to_si=HOUR, limits=(1, 720),
    )  # fmt: skip
    particles: int = option(
        50, "exposure-particles", "Particles an hour", "Released while the source is on",
        limits=(1, 1000), whole=True,
    )  # fmt: skip
    walk: float = option(
        0.05, "exposure-walk", "Random walk",
        "The RMS of each component of the unresolved current, averaged over an hour",
        limits=(0, 100), **CM_PER_SECOND,
    )  # fmt: skip
    bin: float = option(
        200.0, "exposure-bin", "Bin", "The side of a square at sea, and a bin's length of shore",
        unit="m", limits=(100, 5000),
    )  # fmt: skip
