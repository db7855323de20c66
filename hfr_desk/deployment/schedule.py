"""Which files belong to which hour, and when the domain and the model are renewed.

Renewals fall at set ages of the deployment and use only the files up to then. So a forecast
depends on nothing but the files before it, and most new hours cost one step of the filter. After
the first two days a renewal comes into force with the next files, so it can be worked out ahead.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

from hfr_desk.core.radials import Radials
from hfr_desk.core.times import DAY, slot_of

WINDOW = 48
"""Hours of history behind a domain or a model. A longer silence starts the deployment afresh."""

_DOMAIN_AGES = (0, 3, 11, 23)
_JOINED_AGES = (0, 3)
_SETTLED = WINDOW
"""Until this age each hour teaches so much that a renewal must not wait: on smooth currents, an
hour's delay costs 4% of the skill."""
_EARLIEST_RELEASE = 7 * DAY
_LONG_RECORD = 32 * 24
"""Hours of the earlier record that are used: enough to tell N2 from M2."""
_YOUNG = 7 * 24
"""Beyond this many hours, the earlier record is extended only once a day."""
_MOVED = 2
"""Decimal places of a degree in which a site's position must differ to count as a move."""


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
        end = first - (first % 24) * (len(self.between(0, first)) > _YOUNG)
        return self.between(end - _LONG_RECORD, end - 1)

    def stretch(self, slot: int) -> list[int]:
        """The slots of the stretch, unbroken by a long silence, that `slot` falls in or follows."""
        return next(run for run in reversed(self._stretches) if run[0] <= slot)

    def earliest(self, as_of: float) -> float:
        """How far back a release may start: a week, but not beyond a long silence."""
        opening = self.stretch(self.last)[0]
        return max(self.slots[opening][0].time, as_of - _EARLIEST_RELEASE)

    def domain_renewal(self, slot: int) -> int:
        """The slot whose domain is in force at `slot`."""
        stretch = self.stretch(slot)
        due = [stretch[0] + age for age in _DOMAIN_AGES]
        due += range(stretch[0] + WINDOW - 1, slot + 1, WINDOW)
        due = self._in_force(due, slot)
        last_seen: dict[object, int] = {}
        for each in stretch:
            for file in self.slots[each]:
                place = file.source, round(file.site.lat, _MOVED), round(file.site.lon, _MOVED)
                if each - last_seen.get(place, -math.inf) > WINDOW / 2:
                    due += [each + age for age in _JOINED_AGES]
                last_seen[place] = each
        return self._latest(due, slot)

    def model_renewal(self, slot: int) -> int:
        """The slot whose variances are in force: hourly at first, then ever less often."""
        start = self.stretch(slot)[0]
        due = [*range(start, start + 12), *range(start + 14, start + 48, 3)]
        due += range(start + 53, slot + 1, 6)
        return self._latest([*self._in_force(due, slot), self.domain_renewal(slot)], slot)

    def _in_force(self, due: Sequence[int], slot: int) -> list[int]:
        """Those that were due by the files before the newest, or that are too early to wait."""
        stretch = self.stretch(slot)
        before = stretch[max(bisect_right(stretch, slot) - 2, 0)]
        limit = slot if self._ahead else max(before, stretch[0] + _SETTLED - 1)
        return [each for each in due if each <= limit]

    def _latest(self, due: Sequence[int], slot: int) -> int:
        """The last renewal by `slot`. One that falls in a gap waits for the next files."""
        latest = max(each for each in due if each <= slot)
        return (
            next((each for each in self.between(latest, slot)), None) or self.between(0, slot)[-1]
        )
