from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.core.times import HOUR, parse_time
from tests.fingerprints import fingerprint
from tests.quality.planting import at_site, edited, placed, renamed

NOON = parse_time("2023-03-04T12:00")
NONSENSE = parse_time("2023-03-07T11:00")


def skipped(snapshot):
    return [(each.file.site.name, each.file.time, each.status) for each in snapshot.faulty]


def test_a_bad_first_hour_is_dropped_and_leaves_no_trace_on_later_hours(catalonia):
    snapshot = edited(catalonia, lambda file: file, "2023-03-07T16:00", 6)
    without = edited(catalonia, lambda file: file, "2023-03-07T16:00", 4)
    assert skipped(snapshot) == [("BEGU", NONSENSE, "rejected"), ("CREU", NONSENSE, "rejected")]
    assert [fingerprint(file) for file in snapshot.files] == [
        fingerprint(file) for file in without.files
    ]


@pytest.mark.parametrize("hours", [3, 6])
def test_a_sound_first_hour_is_kept(catalonia, hours):
    for day in range(-1, 3):
        assert not edited(catalonia, lambda file: file, NOON + 24 * HOUR * day, hours).faulty


@pytest.mark.parametrize(
    ("lat", "lon", "age", "words"),
    [(0, 0, 0, "0N 0E"), (0, 0, 3, "0N 0E"), (41.97, -3.23, 0, "535 km"), (3.2, 42, 3, "km from")],
)
def test_a_misplaced_file_is_skipped_by_name(catalonia, lat, lon, age, words):
    time = NOON - age * HOUR
    change = at_site("BEGU", lambda file: placed(file, lat, lon) if file.time == time else file)
    snapshot = edited(catalonia, change, NOON, 4)
    assert skipped(snapshot) == [("BEGU", time, "misplaced")]
    assert words in snapshot.faulty[0].reason


def test_the_position_beside_the_other_sites_is_right_even_if_most_files_have_another(catalonia):
    change = at_site("BEGU", lambda file: placed(file, 3.2, 42.0), NOON - 2 * HOUR)
    assert len(edited(catalonia, change, NOON, 5).faulty) == 3


def test_measurements_under_a_second_code_count_once(catalonia):
    change = at_site("BEGU", lambda file: [file, renamed(file, "AAAA")], NOON - HOUR)
    snapshot = edited(catalonia, change, NOON, 4)
    assert {file.site.name for file in snapshot.files} == {"BEGU", "CREU"}
    assert [each.copy_of for each in snapshot.entries if each.copy_of] == ["BEGU"] * 2


def test_a_site_can_be_reversed_or_excluded_and_still_watched(catalonia):
    plain = edited(catalonia, lambda file: file, NOON, 4)
    settings = plain.settings.corrected(reversed_sites=("BEGU",), excluded_sites=("CREU",))
    snapshot = replace(plain, settings=settings).at(NOON)
    begu, creu = plain.files[-2:]
    assert {file.site.name for file in snapshot.files} == {"BEGU"}
    assert np.array_equal(snapshot.files[-1].vectors.velocity, -begu.vectors.velocity)
    assert fingerprint(snapshot.checked[-1].if_used.kept) == fingerprint(creu)
