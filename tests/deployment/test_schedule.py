"""When the domain and the model are renewed."""

from dataclasses import replace

import pytest

from hfr_desk.core.radials import Site
from hfr_desk.core.times import HOUR, slot_of
from hfr_desk.deployment.schedule import Schedule
from tests import oceans


def files_at(hours, site=lambda hour: "A"):
    file = oceans.small(1).files()[0]
    return [replace(file, time=oceans.START + h * HOUR, site=Site(site(h), 0, 0)) for h in hours]


def test_renewals_depend_only_on_the_past_and_can_be_foreseen():
    hours = [h for h in range(130) if h not in (3, 11, 12, 47, 48, 49, 59)]
    files = files_at(hours, lambda hour: "AB"[hour > 70])
    whole = Schedule(files)
    for count, (hour, last) in enumerate(zip(hours, files, strict=True), 1):
        known, slot = Schedule(files[:count]), slot_of(last.time)
        assert known.domain_renewal(slot) == whole.domain_renewal(slot) <= known.model_renewal(slot)
        before = slot_of(files[max(count - 2, 0)].time)
        assert before - 6 <= known.model_renewal(slot) == whole.model_renewal(slot) <= slot
        if hour not in (0, 71):  # A site that joins cannot be foreseen.
            ahead = Schedule(files[: count - 1], ahead=True)
            assert ahead.domain_renewal(before) == known.domain_renewal(slot)
            assert hour < 8 or ahead.model_renewal(before) == known.model_renewal(slot)


@pytest.mark.parametrize("kept", [48, 60, 72, 144])
def test_a_folder_that_drops_its_oldest_hour_keeps_its_domain(kept):
    files, domains = files_at(range(kept + 48)), set()
    for first in range(48):
        schedule = Schedule(files[first : first + kept])
        used = schedule.domain_files(schedule.domain_renewal(schedule.last))
        assert len(used) >= 24
        domains.add(tuple(file.time for file in used))
    assert len(domains) <= 5
