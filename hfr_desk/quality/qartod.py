"""The QARTOD tests for radials. They look only backward in time. The readers do Q201, syntax."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property
from statistics import median

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import circular_mean, wrap
from hfr_desk.core.radials import FAILED_BY_PRODUCER, INTERPOLATED, Radials
from hfr_desk.core.times import HOUR
from hfr_desk.quality.cells import Cells, quantile, row_medians
from hfr_desk.quality.thresholds import Thresholds

PAST_FILES = 24
PAST_SPAN = 48 * HOUR
_FASTEST_SEA = 6.0
_LONGEST_STEP = 3 * HOUR
JUMP = 0.3
"""A whole file that leaps this many m/s is in doubt. Real nonsense hours leap 0.4 to 0.6."""
_ROUGH = 10.0
_ENOUGH = 20


class Fault(IntFlag):
    FLAGGED = 1
    LAND = 2
    SPEED = 4
    COUNT = 8
    MEDIAN = 16
    CHANGE = 32
    BEARING = 64
    STUCK = 128
    NONSENSE = 256
    EXCLUDED = 512
    PRODUCER = 1024
    INTERPOLATED = 2048

    @property
    def text(self) -> str:
        return "; ".join(words for fault, words in _WORDS.items() if fault & self)


_WORDS = {
    Fault.FLAGGED: "flagged by the radar",
    Fault.LAND: "over land (Q203)",
    Fault.SPEED: "too fast (Q202)",
    Fault.COUNT: "too few vectors in the file (Q204)",
    Fault.MEDIAN: "unlike its neighbours (Q205)",
    Fault.CHANGE: "changed too fast (Q206)",
    Fault.BEARING: "the file's mean bearing swung (Q207)",
    Fault.STUCK: "stuck value (Q209)",
    Fault.NONSENSE: "the whole file is unlike any current",
    Fault.EXCLUDED: "excluded by the operator",
    Fault.PRODUCER: "failed by its producer's quality control",
    Fault.INTERPOLATED: "interpolated across the baseline, not measured",
}
_NOT_MEASURED = Fault.FLAGGED | Fault.LAND | Fault.EXCLUDED | Fault.INTERPOLATED


@dataclass(frozen=True, eq=False)
class Departure:
    """A file against its site's past. Few files leap far enough for this to be worked out."""

    keys: Ints
    velocity: Floats
    measured: Bools
    past: Sequence[Cells]

    @cached_property
    def size(self) -> float:
        """The median difference from what the site's cells usually measure, in m/s."""
        if not self.past:
            return np.nan
        usual = row_medians(np.column_stack([each.at(self.keys) for each in self.past]), 1)
        return typical(np.abs(self.velocity - usual)[self.measured])


@dataclass(frozen=True, eq=False)
class Checked:
    file: Radials
    failed: Ints
    """Each vector's `Fault`s; 0 if it is kept."""
    suspect: Ints
    """Each vector's doubtful `Fault`s, which do not reject it."""
    cells: Cells
    count: int
    """Vectors that are unflagged, on water and not excluded."""
    departure: Departure
    ever_varied: bool
    roughness: float
    """The median difference between a vector and its neighbours, in m/s."""
    fill: float
    """The share of a vector's neighbouring cells that hold a vector too, averaged by area."""
    if_used: "Checked | None" = None
    """For a site that the operator excluded, what the tests would have made of the file."""

    @cached_property
    def kept(self) -> Radials:
        return self.file.select(self.failed == 0)

    @property
    def rejected(self) -> bool:
        """Whether the tests left nothing of a file that had something."""
        return self.count > 0 and not len(self.kept)

    @property
    def excluded(self) -> bool:
        """Whether the operator left out all that the file measured."""
        return not self.count and bool((self.failed & Fault.EXCLUDED).any())

    @cached_property
    def verdict(self) -> Fault:
        """The faults that fail nine in ten of the measured vectors."""
        return self._widespread(self.failed, 0.9)

    @cached_property
    def doubts(self) -> Fault:
        return self._widespread(self.suspect, 0.5)

    def problems(self) -> list[str]:
        return [
            f"{count} vector{'s' * (count != 1)} {outcome}: {fault.text}"
            for faults, outcome in ((self.failed, "rejected"), (self.suspect, "suspect"))
            for fault in Fault
            if (count := int(np.count_nonzero(faults[: self.file.rows] & fault)))
        ]

    def _widespread(self, faults: Ints, share: float) -> Fault:
        measured = faults[self.failed & _NOT_MEASURED == 0]
        found = (f for f in Fault if np.count_nonzero(measured & f) > share * len(measured))
        return Fault(sum(found))


def check(
    file: Radials, on_land: Bools, excluded: Bools, past: Sequence[Checked], limits: Thresholds
) -> Checked:
    """Judge a file. `past` is the same site's earlier files, oldest first."""
    failed = np.zeros(len(file), np.int16)
    _mark(failed, Fault.FLAGGED, file.flags & ~(INTERPOLATED | FAILED_BY_PRODUCER) != 0)
    _mark(failed, Fault.INTERPOLATED, file.flags & INTERPOLATED != 0)
    _mark(failed, Fault.LAND, on_land)
    _mark(failed, Fault.EXCLUDED, excluded)
    measured = failed == 0
    cells, velocity, count = Cells(file, measured), file.vectors.velocity, int(measured.sum())
    past = [each for each in past if each.count and file.time - each.file.time <= PAST_SPAN]
    history = [each.cells.at(cells.keys) for each in past[-2:]]
    around = cells.around(cells.keys)
    roughness = np.abs(velocity - row_medians(around, 3))
    departure = Departure(cells.keys, velocity, measured, [each.cells for each in past])
    step = typical(np.abs(velocity - history[-1])[measured]) if past else np.nan
    ever_varied = bool(past) and (past[-1].ever_varied or step > limits.value("stuck_within"))

    before, change, shared = np.full(len(file), np.nan), np.zeros(len(file)), np.zeros(len(file))
    trusted = next((each for each in reversed(past) if not each.rejected), None)
    if trusted and file.time - trusted.file.time <= _LONGEST_STEP:
        hours = max(file.time - trusted.file.time, HOUR) / HOUR
        before = history[-1] if trusted is past[-1] else trusted.cells.at(cells.keys)
        change = (velocity - before) / hours
        fast = np.abs(change) > min(limits.value("change_suspect"), limits.value("change_fail"))
        if fast.any():  # What the neighbours share can only excuse a change, so the rest skip it.
            earlier = trusted.cells.around(cells.keys[fast])
            shared[fast] = row_medians(around[fast] - earlier, 3) / hours
    results = {
        Fault.SPEED: _q202_speed(_speeds(file), roughness, limits),
        Fault.COUNT: _q204_count(count, past, limits),
        Fault.MEDIAN: _q205_spatial_median(velocity, roughness, before, limits),
        Fault.CHANGE: _q206_change(change, shared, limits),
        Fault.BEARING: _q207_mean_bearing(file, cells, past, limits),
        Fault.STUCK: _q209_stuck(cells, history, ever_varied, limits),
        Fault.NONSENSE: (False, _nonsense(roughness[measured], departure, step, past)),
        Fault.PRODUCER: (False, limits.producer == "use" and file.flags & FAILED_BY_PRODUCER != 0),
    }
    suspect = np.zeros_like(failed)
    for fault, (doubtful, bad) in results.items():
        _mark(failed, fault, bad, measured)
        _mark(suspect, fault, doubtful, measured)
    if file.kind == "total":  # A total's two components stand or fall together.
        failed, suspect = (each | np.roll(each, file.rows) for each in (failed, suspect))
    suspect[failed != 0] = 0
    texture = typical(roughness[measured]), cells.fill(around, measured)
    return Checked(file, failed, suspect, cells, count, departure, ever_varied, *texture)


def _mark(faults: Ints, fault: Fault, where: Bools | bool, among: Bools | bool = True) -> None:
    if where is not False and np.count_nonzero(where):
        faults[where & among] |= fault.value


Result = tuple[Bools | bool, Bools | bool]
"""Suspect and failed, for each vector or for the whole file."""


def _speeds(file: Radials) -> Floats:
    """For a total, both components get the whole vector's speed."""
    velocity = file.vectors.velocity
    other = np.roll(velocity, file.rows) if file.kind == "total" else 0.0
    return np.hypot(velocity, other)


def _q202_speed(speed: Floats, roughness: Floats, limits: Thresholds) -> Result:
    """Automatically, a fast vector passes if its neighbours are about as fast."""
    failed = speed > limits.value("speed_fail")
    if limits.speed_fail is None:
        failed &= ~(roughness < 0.25 * speed) | (speed > _FASTEST_SEA)
    return speed > limits.value("speed_suspect"), failed


def _q204_count(count: int, past: Sequence[Checked], limits: Thresholds) -> Result:
    """Automatically, a count must also be far below the site's own usual one."""
    usual = median(each.count for each in past) if past else 0.0
    suspect, fail = limits.value("count_suspect"), limits.value("count_fail")
    return (
        count < (min(suspect, 0.5 * usual) if limits.count_suspect is None else suspect),
        count < (min(fail, 0.1 * usual) if limits.count_fail is None else fail),
    )


def _q205_spatial_median(
    velocity: Floats, roughness: Floats, before: Floats, limits: Thresholds
) -> Result:
    """Automatically, a noisy site gets more room, and a jet that the last file had too passes."""
    limit = limits.value("median_fail")
    odd = roughness > limit
    if limits.median_fail is None and odd.any():
        wild = roughness > np.fmax(limit, _ROUGH * typical(roughness))
        return odd, wild & ~(np.abs(velocity - before) < limit / 2)
    return False, odd


def _q206_change(change: Floats, shared: Floats, limits: Thresholds) -> Result:
    """Automatically, a change passes if the neighbours share it, as in a strong tide."""
    own = np.fmin(np.abs(change), np.abs(change - shared))
    return (
        (own if limits.change_suspect is None else np.abs(change)) > limits.value("change_suspect"),
        (own if limits.change_fail is None else np.abs(change)) > limits.value("change_fail"),
    )


def _q207_mean_bearing(
    file: Radials, cells: Cells, past: Sequence[Checked], limits: Thresholds
) -> Result:
    """Automatically, only a swing that is sudden and rare for the site fails."""
    if file.kind == "total" or len(past) < 3:
        return False, False
    bearings = np.array([each.cells.mean_bearing for each in past])
    usual = circular_mean(bearings)
    usual += quantile(wrap(bearings - usual))
    swing, scatter = abs(wrap(cells.mean_bearing - usual)), quantile(abs(wrap(bearings - usual)))
    suspect, fail = limits.value("bearing_suspect"), limits.value("bearing_fail")
    if limits.bearing_suspect is None:
        suspect = max(suspect, 3 * scatter)
    if limits.bearing_fail is None:
        sudden = abs(wrap(cells.mean_bearing - bearings[-1])) > fail
        fail = max(fail, 6 * scatter) if sudden else np.inf
    return bool(swing > suspect), bool(swing > fail)


def _q209_stuck(
    cells: Cells, history: Sequence[Floats], ever_varied: bool, limits: Thresholds
) -> Result:
    """Automatically, a site that has never yet varied is only suspect: nothing shows it froze."""
    if len(history) < 2:
        return False, False
    values, within = cells.at(cells.keys), limits.value("stuck_within")
    stuck = (np.abs(history[-2] - values) < within) & (np.abs(history[-1] - values) < within)
    return stuck, stuck & (ever_varied or limits.stuck_within is not None)


def _nonsense(
    roughness: Floats, departure: Departure, step: float, past: Sequence[Checked]
) -> bool:
    """A file that is mostly noise, or that leaps far from all that the site has lately seen.

    A real and lasting change costs one file at most, since the next one agrees with it.
    """
    if typical(roughness) > 0.7 * JUMP:
        return True
    if step < JUMP or not departure.size > JUMP:
        return False
    usual = [each.departure.size for each in past if np.isfinite(each.departure.size)]
    return len(usual) >= 2 and departure.size > 4 * quantile(np.array(usual), 0.75)


def typical(values: Floats) -> float:
    """The median of the numbers; NaN if there are too few to speak for a file."""
    known = values[np.isfinite(values)]
    return quantile(known) if len(known) >= _ENOUGH else np.nan
