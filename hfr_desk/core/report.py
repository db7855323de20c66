"""What an analysis found, as words, tables, plots and maps, in the units that people read.

The window and the command line show and export any report without knowing its subject.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from hfr_desk.core.arrays import Floats
from hfr_desk.core.cautions import Caution
from hfr_desk.core.notes import Judged
from hfr_desk.core.provenance import Provenance


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    headings: Sequence[str]
    """Each with its unit, such as 'Major axis, cm/s'."""
    rows: Sequence[Sequence[str | float]]


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Floats
    y: Floats
    """NaN breaks the line."""
    error: Floats | None = None
    """One standard error of `y`."""
    style: Literal["line", "dashed", "dots"] = "line"


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    x_scale: Literal["linear", "log", "time"] = "linear"
    y_scale: Literal["linear", "log", "downward"] = "linear"
    equal_axes: bool = False
    unreliable: tuple[float, float] | None = None
    """A stretch of x to mark as not to be trusted."""


@dataclass(frozen=True, eq=False)
class Section:
    """Values as colour over two evenly spaced axes, such as time and depth."""

    title: str
    x_label: str
    y_label: str
    value_label: str
    x: Floats
    y: Floats
    values: Floats
    """As (y, x)."""
    x_scale: Literal["linear", "time"] = "linear"
    y_scale: Literal["linear", "downward"] = "linear"
    signed: bool = False
    """Whether the colours should diverge about zero."""
    unreliable: tuple[float, float] | None = None
    from_zero: bool = True
    """Whether the colours start at zero, and not at the least value."""
    curves: Sequence[Curve] = ()
    """Drawn over the colours. Their numbers belong in a plot of their own too."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Values, arrows and ellipses at points of the sea, over the coastline."""

    title: str
    lon: Floats
    lat: Floats
    spacing: float
    """The side of the square that each point stands for, in metres."""
    values: Floats | None = None
    value_label: str = ""
    signed: bool = False
    arrows: Floats | None = None
    """East and north, as (point, 2)."""
    arrow_label: str = ""
    ellipses: Floats | None = None
    """The semi-major axis, the semi-minor axis (negative if it turns clockwise) and the major
    axis' direction in degrees from true north, as (point, 3)."""
    ellipse_label: str = ""


Part = Table | Plot | Section | Chart


@dataclass(frozen=True, eq=False)
class Report(Judged):
    title: str
    findings: Sequence[str]
    """The result in a few sentences, the most useful first."""
    parts: Sequence[Part]
    values: Mapping[str, Any]
    """What `--json` prints. Keys end in their unit, and a missing number is None."""
    cautions: tuple[Caution, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    adoptable: Mapping[str, object] = field(default_factory=dict)
    """Settings that the result suggests, by flag, in the units that people give them in."""

    @property
    def warnings(self) -> list[str]:
        """The cautions in words, for showing only. Simulated data are marked apart from them."""
        return [each.text for each in self.cautions if each.code != "simulated"]

    @property
    def how_made(self) -> dict[str, str]:
        """The notes, without the warnings."""
        return {name: text for name, text in self.notes.items() if name != "warnings"}


def made_by(**descriptions: str) -> Provenance:
    """What an analysis says of its own method and inputs."""
    return Provenance(descriptions=descriptions)


def joined(title: str, sections: Sequence[Report]) -> Report:
    """One report from several, in their order."""
    return Report(
        title,
        [line for each in sections for line in each.findings],
        [part for each in sections for part in each.parts],
        {name: value for each in sections for name, value in each.values.items()},
        tuple(caution for each in sections for caution in each.cautions),
        made_by(**{k: v for each in sections for k, v in each.provenance.descriptions.items()}),
    )
