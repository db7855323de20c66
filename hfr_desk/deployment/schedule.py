"""Which files belong to which hour, which are needed, and when the domain and model are renewed.

A renewal uses only the files up to its time. So a forecast depends on nothing but the files before
it, and most new hours cost one step of the filter. A young deployment is renewed at set ages. A
mature one is renewed at set times of day, so it does not matter when its oldest file is from.
"""

import math
import zlib
from bisect import bisect_right
from collections.abc import Sequence

from hfr_desk.core.radials import Radials
from hfr_desk.core.times import DAY, HOUR, slot_of

WINDOW = 48
"""Hours of history behind a domain or a model. A longer silence starts the deployment afresh."""

_DAY = 24
_DOMAIN_AGES = (0, 3, 11, 23)
_JOINED_AGE = 3
_MATURE = WINDOW - 2
"""From this age on, the files hold a whole day from midnight to midnight."""
_EAGER = 8
_MODEL_HOURS = 6
_EARLIEST_RELEASE = 7 * DAY
_SPIN_UP = 6 * HOUR
_LONG_RECORD = 32 * _DAY
"""Hours of the earlier record that are used: enough to tell N2 from M2."""
_SAMPLED = 5
"""Before the horizon, one hour in so many is used."""
_YOUNG = 7 * _DAY
"""Beyond this many hours, the earlier record is extended only once a day."""
_MOVED = 2
"""Decimal places of a degree in which a site's position must differ to count as a move."""


def horizon(newest: float) -> float:
    """The midnight from which a deployment needs every file."""
    return (newest - _EARLIEST_RELEASE - _SPIN_UP) // DAY * DAY


def is_needed(time: float, since: float) -> bool:
    """All times from a horizon on are, and a sample of the weeks before it.

    The sample is irregular, so that no tide is aliased onto another.
    """
    if time >= since or time < since + _EARLIEST_RELEASE - _LONG_RECORD * HOUR:
        return time >= since
    block, place = divmod(slot_of(time), _SAMPLED)
    return zlib.crc32(str(block).encode()) % _SAMPLED == place


class Schedule:
    def __init__(self, files: Sequence[Radials], ahead: bool = False) -> None:
        """`files` are in order of time. `ahead` gives the renewals that the next slot will use."""
        self._ahead = ahead
        self.slots: dict[int, list[Radials]] = {}
        for file in files:
            self.slots.setdefault(slot_of(file.time), []).append(file)
        self.last = max(self.slots)
        self._stretches: list[list[int]] = []
        for slot in self.slots:
            if not self._stretches or slot - self._stretches[-1][-1] > WINDOW:
                self._stretches.append([])
            self._stretches[-1].append(slot)

    def between(self, first: int, last: int) -> list[int]:
        return [slot for slot in self.slots if first <= slot <= last]

    def files(self, first: int, last: int) -> list[Radials]:
        return [file for slot in self.between(first, last) for file in self.slots[slot]]

    def time(self, slot: int) -> float:
        return sum(file.time for file in self.slots[slot]) / len(self.slots[slot])

    def long_record(self, first: int) -> list[int]:
        """The slots before a filter's first that the tides and the wind's response come from."""
        end = first - (first % _DAY) * (len(self.between(0, first)) > _YOUNG)
        return self.between(end - _LONG_RECORD, end - 1)

    def stretch(self, slot: int) -> list[int]:
        """The slots of the stretch, unbroken by a long silence, that `slot` falls in or follows."""
        return next(run for run in reversed(self._stretches) if run[0] <= slot)

    def earliest(self, as_of: float) -> float:
        """How far back a release may start: a week, but not beyond a long silence."""
        opening = self.stretch(self.last)[0]
        return max(self.slots[opening][0].time, as_of - _EARLIEST_RELEASE)

    def domain_renewal(self, slot: int) -> int:
        """The slot whose domain is in force at `slot`.

        A renewal comes into force with the next files, so that it can be worked out ahead. Only a
        site that joins or moves does not wait.
        """
        stretch, known = self.stretch(slot), self._before(slot)
        due = [stretch[0] + age for age in _DOMAIN_AGES]
        if known - stretch[0] >= _MATURE:
            due.append(known - (known + 1) % _DAY)
        joined, last_seen = [], dict[object, int]()
        for each in stretch[: bisect_right(stretch, slot)]:
            for file in self.slots[each]:
                place = file.source, round(file.site.lat, _MOVED), round(file.site.lon, _MOVED)
                if each - last_seen.get(place, -math.inf) > WINDOW / 2:
                    joined.append(each)
                last_seen[place] = each
        due += [each + _JOINED_AGE for each in joined]
        return self._latest([*joined, *(each for each in due if each <= known)], slot)

    def domain_files(self, renewal: int) -> list[Radials]:
        """The two days up to a renewal. A folder that keeps less of them gives the last day."""
        short = (renewal + 1) % _DAY == 0 and renewal - WINDOW + 1 < self.stretch(renewal)[0]
        return self.files(renewal - (_DAY if short else WINDOW) + 1, renewal)

    def model_renewal(self, slot: int) -> int:
        """The slot whose variances are in force: hourly on the first day, then less often.

        In the first hours a renewal is quick and teaches much, so it does not wait for more files.
        """
        start, known = self.stretch(slot)[0], self._before(slot)
        due = [*range(start, start + _EAGER), min(known, start + _DAY - 1)]
        due += range(start + _DAY - 1, min(known + 1, start + _MATURE), _MODEL_HOURS)
        if known - start >= _MATURE:
            due.append(known - (known + 1) % _MODEL_HOURS)
        return self._latest([*due, self.domain_renewal(slot)], slot)

    def _before(self, slot: int) -> int:
        """The slot of the files before the newest."""
        stretch = self.stretch(slot)
        return slot if self._ahead else stretch[max(bisect_right(stretch, slot) - 2, 0)]

    def _latest(self, due: Sequence[int], slot: int) -> int:
        """The last renewal by `slot`. One that falls in a gap waits for the next files."""
        latest = max(each for each in due if each <= slot)
        return (
            next((each for each in self.between(latest, slot)), None) or self.between(0, slot)[-1]
        )
