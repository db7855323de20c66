"""What one radar measured at one time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints

Kind = Literal["radial", "elliptical", "total"]

INTERPOLATED = 16
"""CODAR's flag for a total that was filled in across the baseline between two sites."""
INVALID = 64
"""CODAR's flag for an invalid vector, which a row without a usable value also gets."""
FAILED_BY_PRODUCER = 1 << 24
"""Our flag, clear of CODAR's, for a vector that the producer's quality control failed."""
MISSING_SPEED = 9.9
"""No sea runs this fast, in m/s. Such a speed is a mark for 'missing', as 999 cm/s is."""


@dataclass(frozen=True)
class Site:
    name: str
    lat: float
    lon: float


@dataclass(frozen=True, eq=False)
class Vectors:
    """Components of the current, each measured at one place along one direction."""

    lon: Floats
    lat: Floats
    velocity: Floats
    """Metres per second along `heading`."""
    heading: Floats
    """Degrees from true north; toward the site for an ordinary radar."""
    error: Floats
    """The radar's own standard error of `velocity`; NaN where it gives none."""
    site: Ints
    """Tells sources apart where files are pooled. The two components of totals count as two."""

    def __len__(self) -> int:
        return len(self.velocity)

    def __getitem__(self, keep: Bools | Ints) -> Self:
        return type(self)(*(column[keep] for column in self.columns))

    @property
    def columns(self) -> tuple[Any, ...]:
        return self.lon, self.lat, self.velocity, self.heading, self.error, self.site

    @property
    def look(self) -> Floats:
        """Unit vectors (east, north) along the headings, as (n, 2)."""
        angle = np.radians(self.heading)
        return np.column_stack([np.sin(angle), np.cos(angle)])


@dataclass(frozen=True, eq=False)
class Radials:
    """One site's vectors for one time. A total vector is held as its two components."""

    site: Site
    time: float
    vectors: Vectors
    flags: Ints
    """A bit mask for each vector: CODAR's VFLG and `FAILED_BY_PRODUCER`. 0 is good."""
    resolution: float
    """The size of a range cell, in metres."""
    kind: Kind = "radial"
    pattern: str = ""
    """'measured' or 'ideal', where the file says which antenna pattern was used."""
    simulated: bool = False
    diagnostics: Mapping[str, float] = field(default_factory=dict)
    transmitter: str = ""
    """Tells apart the ellipticals that one site receives from several transmitters."""
    averaging: float = 0.0
    """The seconds of measurement that the file averages, centred on `time`; 0 if not stated."""

    def __len__(self) -> int:
        return len(self.vectors)

    def __bool__(self) -> bool:
        """An hour without vectors is still a file, and must not test as None does."""
        return True

    @property
    def source(self) -> tuple[str, Kind, str]:
        """Two files with one source and one time are the same observation."""
        return self.site.name, self.kind, self.transmitter

    @property
    def rows(self) -> int:
        """The number of vectors as the file counts them."""
        return len(self) // 2 if self.kind == "total" else len(self)

    @cached_property
    def corners(self) -> Floats:
        """The south-west and north-east corners around site and vectors, as (2, lon and lat)."""
        lon, lat, site = self.vectors.lon, self.vectors.lat, self.site
        return np.array(
            [
                [lon.min(initial=site.lon), lat.min(initial=site.lat)],
                [lon.max(initial=site.lon), lat.max(initial=site.lat)],
            ]
        )

    def select(self, keep: Bools) -> Self:
        if keep.all():
            return self
        kept = np.flatnonzero(keep)
        return replace(self, vectors=self.vectors[kept], flags=self.flags[kept])


def pool(files: Sequence[Radials]) -> Vectors:
    """All the files' vectors together, numbered by site in alphabetical order."""
    if not files:
        none = np.empty(0)
        return Vectors(none, none, none, none, none, np.empty(0, int))
    names = sorted({file.site.name for file in files})
    columns = [np.concatenate([file.vectors.columns[i] for file in files]) for i in range(5)]
    site = np.concatenate(
        [file.vectors.site + np.int16(2 * names.index(file.site.name)) for file in files]
    )
    return Vectors(columns[0], columns[1], columns[2], columns[3], columns[4], site)


def by_site(files: Sequence[Radials]) -> dict[str, list[Radials]]:
    """The files of each site in their given order, with sites in alphabetical order."""
    groups: dict[str, list[Radials]] = {}
    for file in files:
        groups.setdefault(file.site.name, []).append(file)
    return dict(sorted(groups.items()))
