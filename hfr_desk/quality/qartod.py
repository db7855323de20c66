"""The QARTOD tests for radials. They look only backward in time. The readers do Q201, syntax."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property

import numpy as np

from hfr_desk.core.arrays import Bools, Floats, Ints
from hfr_desk.core.geodesy import circular_mean, wrap
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import HOUR
from hfr_desk.quality.cells import Cells, row_medians
from hfr_desk.quality.thresholds import Thresholds

PAST_FILES = 24
PAST_SPAN = 48 * HOUR
_FASTEST_SEA = 6.0
_LONGEST_STEP = 3 * HOUR
_JUMP = 0.3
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
}
_NOT_MEASURED = Fault.FLAGGED | Fault.LAND | Fault.EXCLUDED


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
    departure: float
    """The median difference from what the site's cells usually measure, in m/s."""
    ever_varied: bool

    @cached_property
    def kept(self) -> Radials:
        return self.file.select(self.failed == 0)

    @property
    def rejected(self) -> bool:
        """Whether the tests left nothing of a file that had something."""
        return self.count > 0 and not len(self.kept)

    @cached_property
    def verdict(self) -> Fault:
        """The faults that fail nine in ten of the measured vectors."""
        return self._widespread(self.failed, 0.9)

    @cached_property
    def doubts(self) -> Fault:
        return self._widespread(self.suspect, 0.5)

    def problems(self) -> list[str]:
        return [
            f"{count} vectors {outcome}: {fault.text}"
            for faults, outcome in ((self.failed, "rejected"), (self.suspect, "suspect"))
            for fault in Fault
            if (count := np.count_nonzero(faults & fault))
        ]

    def _widespread(self, faults: Ints, share: float) -> Fault:
        measured = faults[self.failed & _NOT_MEASURED == 0]
        found = (f for f in Fault if np.count_nonzero(measured & f) > share * len(measured))
        return Fault(sum(found))


def check(
    file: Radials, on_land: Bools, excluded: Bools, past: Sequence[Checked], limits: Thresholds
) -> Checked:
    """Judge a file. `past` is the same site's earlier files, oldest first."""
    failed = Fault.FLAGGED * (file.flags != 0) | Fault.LAND * on_land | Fault.EXCLUDED * excluded
    measured = failed == 0
    cells, velocity = Cells(file, measured), file.vectors.velocity
    past = [each for each in past if each.count and file.time - each.file.time <= PAST_SPAN]
    history = np.array([each.cells.at(cells.keys) for each in past]).reshape(len(past), len(file))
    neighbours = cells.neighbours()
    around = cells.at(neighbours)
    local = row_medians(around, 3)
    trusted = [each for each in past if not each.rejected][-1:]
    trusted = [each for each in trusted if file.time - each.file.time <= _LONGEST_STEP]
    before = trusted[0].cells.at(cells.keys) if trusted else np.full(len(file), np.nan)
    departure = _typical(np.abs(velocity - row_medians(history.T, 1))[measured]) if past else np.nan
    step = _typical(np.abs(velocity - history[-1])[measured]) if past else np.nan
    ever_varied = bool(past) and (past[-1].ever_varied or step > limits.value("stuck_within"))

    change = np.zeros(len(file))
    shared: Floats = np.zeros(len(file))
    if trusted:
        hours = max(file.time - trusted[0].file.time, HOUR) / HOUR
        change = (velocity - before) / hours
        shared = row_medians(around - trusted[0].cells.at(neighbours), 3) / hours
    results = {
        Fault.SPEED: _q202_speed(velocity, local, limits),
        Fault.COUNT: _q204_count(int(measured.sum()), past, limits),
        Fault.MEDIAN: _q205_spatial_median(velocity, local, before, limits),
        Fault.CHANGE: _q206_change(change, shared, limits),
        Fault.BEARING: _q207_mean_bearing(file, cells, past, limits),
        Fault.STUCK: _q209_stuck(cells.at(cells.keys), history, ever_varied, limits),
        Fault.NONSENSE: (
            False,
            _nonsense(np.abs(velocity - local)[measured], departure, step, past),
        ),
    }
    suspect = np.zeros_like(failed)
    for fault, (doubtful, bad) in results.items():
        failed |= fault * (measured & bad)
        suspect |= fault * (measured & doubtful)
    suspect[failed != 0] = 0
    faults, doubts = failed.astype(np.int16), suspect.astype(np.int16)
    return Checked(file, faults, doubts, cells, int(measured.sum()), departure, ever_varied)


Result = tuple[Bools | bool, Bools | bool]
"""Suspect and failed, for each vector or for the whole file."""


def _q202_speed(velocity: Floats, local: Floats, limits: Thresholds) -> Result:
    """Automatically, a fast vector passes if its neighbours are about as fast."""
    speed = np.abs(velocity)
    failed = speed > limits.value("speed_fail")
    if limits.speed_fail is None:
        failed &= ~(np.abs(velocity - local) < 0.25 * speed) | (speed > _FASTEST_SEA)
    return speed > limits.value("speed_suspect"), failed


def _q204_count(count: int, past: Sequence[Checked], limits: Thresholds) -> Result:
    """Automatically, a count must also be far below the site's own usual one."""
    usual = float(np.median([each.count for each in past])) if past else 0.0
    suspect, fail = limits.value("count_suspect"), limits.value("count_fail")
    return (
        count < (min(suspect, 0.5 * usual) if limits.count_suspect is None else suspect),
        count < (min(fail, 0.1 * usual) if limits.count_fail is None else fail),
    )


def _q205_spatial_median(
    velocity: Floats, local: Floats, before: Floats, limits: Thresholds
) -> Result:
    """Automatically, a noisy site gets more room, and a jet that the last file had too passes."""
    limit = limits.value("median_fail")
    odd = np.abs(velocity - local) > limit
    if limits.median_fail is None:
        roughness = np.abs(velocity - local)
        wild = roughness > np.fmax(limit, _ROUGH * _typical(roughness))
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
    usual += np.median(wrap(bearings - usual))
    swing, scatter = abs(wrap(cells.mean_bearing - usual)), np.median(abs(wrap(bearings - usual)))
    suspect, fail = limits.value("bearing_suspect"), limits.value("bearing_fail")
    if limits.bearing_suspect is None:
        suspect = max(suspect, 3 * scatter)
    if limits.bearing_fail is None:
        sudden = abs(wrap(cells.mean_bearing - bearings[-1])) > fail
        fail = max(fail, 6 * scatter) if sudden else np.inf
    return bool(swing > suspect), bool(swing > fail)


def _q209_stuck(values: Floats, history: Floats, ever_varied: bool, limits: Thresholds) -> Result:
    """Automatically, a site that has never yet varied is only suspect: nothing shows it froze."""
    if len(history) < 2:
        return False, False
    stuck = np.abs(history[-2:] - values).max(axis=0) < limits.value("stuck_within")
    return stuck, stuck & (ever_varied or limits.stuck_within is not None)


def _nonsense(roughness: Floats, departure: float, step: float, past: Sequence[Checked]) -> bool:
    """A file that is mostly noise, or that leaps far from all that the site has lately seen.

    A real and lasting change costs one file at most, since the next one agrees with it.
    """
    if _typical(roughness) > 0.7 * _JUMP:
        return True
    usual = [each.departure for each in past if np.isfinite(each.departure)]
    if len(usual) < 2 or step < _JUMP:
        return False
    return bool(departure > max(_JUMP, 4 * np.quantile(usual, 0.75)))


def _typical(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) >= _ENOUGH else np.nan
