import numpy as np
import pytest

from hfr_desk.analysis.record import nearest_point
from hfr_desk.core.errors import HfrError
from hfr_desk.core.radials import Site
from hfr_desk.core.times import DAY, HOUR, MINUTE
from hfr_desk.core.totals import totals_as_radials
from hfr_desk.deployment.record import hourly_record
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from tests import oceans
from tests.oceans import START

LON, LAT = np.array([179.98, 180.0, 180.02]), np.full(3, -17.0)


def totals(stamps, lost=()):
    """Three points across the date line. The eastward current is the hours since the start."""
    files = []
    for number, time in enumerate(stamps):
        velocity = np.column_stack([np.full(3, (time - START) / HOUR), [1.0, 2.0, 3.0]])
        velocity[0] = np.nan if number in lost else velocity[0]
        site, flags = Site("TOTALS", -17.0, 180.0), np.zeros(3, int)
        files.append(totals_as_radials(site, time, LON, LAT, velocity, flags, resolution=2e3))
    snapshot = Snapshot()
    vars(snapshot)["files"] = files
    return snapshot


def test_totals_keep_their_points_their_gaps_and_their_minute():
    snapshot = totals(START + HOUR * np.array([0.5, 1.5, 3.5]), lost=[0])
    record = hourly_record(snapshot)
    np.testing.assert_array_equal(record.times, START + HOUR * np.array([0.5, 1.5, 2.5, 3.5]))
    np.testing.assert_array_equal(record.velocity[:, 0, 0], [np.nan, 1.5, np.nan, 3.5])
    np.testing.assert_array_equal([record.lon, record.velocity[1, :, 1]], [LON, [1, 2, 3]])
    assert hourly_record(snapshot) is record


def test_half_hourly_files_are_averaged_and_stamped_at_their_middle():
    record = hourly_record(totals(START + 30 * MINUTE * np.arange(12)))
    np.testing.assert_allclose(record.velocity[1:-1, 1, 0], (record.times[1:-1] - START) / HOUR)


def test_a_stray_file_does_not_lengthen_the_record():
    record = hourly_record(totals([START - 20 * DAY, *(START + HOUR * np.arange(30))]))
    assert len(record.times) == 30 and "1 stray file" in record.method


def test_a_place_far_from_the_data_is_refused():
    record = hourly_record(totals([START]))
    assert nearest_point(record, (-17.01, -179.98)) == 2
    assert nearest_point(record, (-17.01, -179.98), np.array([True, True, False])) == 1
    with pytest.raises(HfrError, match=r"179.9800°W, 51 km away"):
        nearest_point(record, (-17, -179.5))


def test_radials_give_the_true_current_and_one_site_is_refused(small):
    snapshot = Snapshot().updated([small], Settings().with_options({"radius-km": 6}))
    record, ocean = hourly_record(snapshot), oceans.small().ocean
    true = np.array([ocean.velocity(record.lon, record.lat, time) for time in record.times])
    assert np.isfinite(record.velocity).mean() > 0.6
    assert np.nanstd(record.velocity - true) < 0.5 * true.std()
    alone = snapshot.updated([small], Settings().corrected(excluded_sites=("MEDA",)))
    with pytest.raises(HfrError, match="ROSA alone"):
        hourly_record(alone)
