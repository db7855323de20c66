"""A source's hourly releases, followed through a record and counted (Kim 2009, 6.4.1 and 6.5)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.field import CurrentField, Seen, between
from hfr_desk.core.geodesy import metres_per_degree
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.times import HOUR
from hfr_desk.drift.advection import advect, step_times
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.errors import Dispersion
from hfr_desk.drift.exposure.near_coast import NearCoast
from hfr_desk.drift.exposure.settings import ExposureSettings

_AGAINST = 50.0
"""A judgement: a particle within this many metres of the shore is held against it."""
_PARTICLE = np.dtype([("place", float, 2), ("born", float), ("counted", bool), ("near", bool)])


def release_hours(field: CurrentField) -> Floats:
    """The whole hours from the field's first time up to, but without, its last."""
    return HOUR * np.arange(*np.ceil(field.times[[0, -1]] / HOUR))


class Plume:
    """Takes a record a piece at a time, so that years need no more memory than days.

    Counts are in particle-seconds, taken at the middle of every step.
    """

    def __init__(
        self,
        source: Floats,
        boundary: Boundary,
        coast: NearCoast | None,
        settings: ExposureSettings,
        seed: int = 0,
        stations: Sequence[Ints] = (),
    ) -> None:
        """`source` is a longitude and a latitude; each of the `stations` is some bins of shore."""
        self.source, self.coast, self.settings = source, coast, settings
        self._boundary, self._stations = boundary, stations
        self._degrees = settings.bin / np.array(metres_per_degree(source[1]))
        self._random = np.random.default_rng(seed)
        # Kim draws a velocity for each hourly map. Shorter steps keep that diffusivity.
        self._walk = Dispersion(settings.walk**2 * HOUR / 2)
        self._afloat = np.empty(0, _PARTICLE)
        self._squares: Counter[complex] = Counter()
        self._shore = np.zeros(len(coast) if coast else 0)
        self._pressed = np.zeros(len(self._shore))
        self.runs: list[tuple[float, float]] = []
        """The unbroken spans of currents."""
        self.tally: Counter[str] = Counter()
        """Of the counted particles: how many were `released`, came `near` the shore, `left` the
        coverage, or `expired`. The rest were cut short by a gap or by the record's end."""
        self.inferred = 0.0
        """The part of the count from water that was not seen from two directions."""
        self.history: list[tuple[float, Floats]] = []
        """At each step, the number of particles at each station, counted or not."""

    def follow(
        self, field: CurrentField, numbers: Ints, counted: Bools, progress: Progress = silent
    ) -> None:
        """Release `numbers` particles at the `release_hours`; only the `counted` make kernels.

        A field that does not begin where the last one ended comes after a gap, in which the
        particles were lost.
        """
        start, end = field.times[[0, -1]].tolist()
        if self.runs and self.runs[-1][1] == start:
            start = self.runs.pop()[0]
        else:
            self._afloat = self._afloat[:0]
        self.runs.append((start, end))
        new = np.zeros(numbers.sum(), _PARTICLE)
        new["place"], new["born"] = self.source, np.repeat(release_hours(field), numbers)
        new["counted"] = np.repeat(counted, numbers)
        particles, life = np.concatenate([self._afloat, new]), self.settings.life
        born, kept, times = particles["born"], particles["counted"], step_times(field.times)
        tracks = advect(
            field, self._boundary, particles["place"], times, self._disturbance,
            progress=progress, born=born, life=life, slide=True,
        )  # fmt: skip
        path, was_near = np.stack([tracks.lon, tracks.lat], axis=-1), particles["near"].copy()
        for step, span in enumerate(np.diff(times)):
            progress("", 1.0)
            time = times[step] + span / 2
            alive = np.flatnonzero(
                (born <= time) & (time < np.minimum(born + life, tracks.stopped))
            )
            places = (path[step, alive] + path[step + 1, alive]) / 2
            self._count_at_sea(places[kept[alive]], field, time, span)
            particles["near"][alive] |= self._count_by_shore(places, kept[alive], time, span)
        particles["place"] = path[-1]
        left = np.isfinite(tracks.stopped)
        expired = ~left & (born + life <= end)
        self.tally.update(
            released=int(new["counted"].sum()),
            near=int((kept & particles["near"] & ~was_near).sum()),
            left=int((kept & left).sum()),
            expired=int((kept & expired).sum()),
        )
        self._afloat = particles[~left & ~expired]

    @property
    def total(self) -> float:
        return float(self._squares.total())

    def coastal_kernel(self) -> tuple[Floats, Floats, Floats]:
        """The longitude, latitude and CEK in percent of each square reached (eq. 6.8)."""
        squares, counts = np.array(list(self._squares)), np.array(list(self._squares.values()))
        lon, lat = (self.source + self._degrees * np.column_stack([squares.real, squares.imag])).T
        return lon, lat, 100 * counts / counts.max()

    def shoreline_kernel(self) -> Floats:
        """The SEK of each bin in percent (eq. 6.9); all zero if nothing came near the shore."""
        if not self.coast or not self._shore.any():
            return self._shore
        counts = self._shore * self.coast.weights
        return 100 * counts / counts.max()

    def pressed_at_peak(self) -> float:
        """Among bins with an SEK of 50% or more, the largest share that lay against the shore."""
        high = self.shoreline_kernel() >= 50
        return float(np.max(self._pressed[high] / self._shore[high], initial=0.0))

    def _disturbance(self, position: Floats, time: float, step: float) -> Floats:
        return self._walk.velocity(self._random.standard_normal(position.shape), step)

    def _count_at_sea(self, places: Floats, field: CurrentField, time: float, span: float) -> None:
        east, north = np.rint((places - self.source) / self._degrees).T
        squares, counts = np.unique(east + 1j * north, return_counts=True)
        self._squares.update(dict(zip(squares.tolist(), (span * counts).tolist(), strict=True)))
        seen = field.grid.interpolate(between(field.times, field.seen, time)[..., None], *places.T)
        self.inferred += span * np.count_nonzero(~(seen >= Seen.WELL - 0.5))

    def _count_by_shore(self, places: Floats, counted: Bools, time: float, span: float) -> Bools:
        """Returns which of them are in the near-coast cell."""
        if not self.coast:
            return np.zeros(len(places), bool)
        points = self.coast.plane.to_plane(*places.T)
        bins = self.coast.bins_of(points)
        near = bins >= 0
        self._shore += span * np.bincount(bins[near & counted], minlength=len(self.coast))
        pressed = self.coast.bins_of(points[near & counted], _AGAINST)
        self._pressed += span * np.bincount(pressed[pressed >= 0], minlength=len(self.coast))
        if self._stations:
            counts = np.bincount(bins[near], minlength=len(self.coast))
            self.history.append((time, np.array([counts[own].sum() for own in self._stations])))
        return near
