from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.releases import drawn, parse_off_time
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Status
from hfr_desk.drift.run import check_release
from tests.drift.seas import drift, ends, field, in_km, on_globe, release, sea, steady
from tests.oceans import START

STILL = field(0.0, 0.0)


def starts(start, boundary=None, particles=3000):
    result = drift(STILL, boundary or sea(), start, hours=1, particles=particles)
    return result, *in_km(result.particles.lon[0], result.particles.lat[0])


def test_a_radius_is_filled_evenly():
    _, x, y = starts(release(radius=2000.0))
    assert np.hypot(x, y).max() == pytest.approx(2, abs=0.01)
    assert np.mean(np.hypot(x, y) < 1) == pytest.approx(0.25, abs=0.025)


def test_a_line_is_filled_by_length():
    line = on_globe(shapely.LineString([(0, 0), (3, 0), (3, 1)]))
    result, x, y = starts(release().over(line))
    assert np.mean(y > 1e-3) == pytest.approx(0.25, abs=0.025)
    assert ((np.abs(y) < 1e-3) | (np.abs(x - 3) < 1e-3)).all()
    assert in_km(result.best_track.lon[0, 0], 0)[0] == pytest.approx(2, abs=0.02)


def test_a_slick_of_two_parts_with_a_hole_is_filled_by_area():
    slick = shapely.box(0, 0, 2, 2).difference(shapely.box(0.5, 0.5, 1.5, 1.5))
    slick = slick.union(shapely.box(5, 0, 6, 1))
    _, x, y = starts(release().over(on_globe(slick)))
    assert shapely.intersects_xy(slick.buffer(1e-3), x, y).all()
    assert np.mean(x > 4) == pytest.approx(0.25, abs=0.025)


def test_what_lies_on_land_or_out_of_coverage_is_left_out_and_said():
    slick = release().over(on_globe(shapely.box(40, 0, 50, 1)))
    result, x, _ = starts(slick, sea(shapely.box(39, -1, 42, 2)), particles=200)
    assert 42 < x.min() < x.max() < 45
    for words in ("20% of the release lies on land", "50% of the release lies outside radar"):
        assert words in result.notes["warnings"]
    with pytest.raises(HfrError, match="no part on covered water"):
        starts(release().over(on_globe(shapely.box(46, 0, 50, 1))))


def test_a_continuous_source_lays_a_plume_and_its_areas_hold_only_what_is_out():
    source = release(delay=HOUR / 4, until=START + 6.25 * HOUR)
    result = drift(field(0.5, 0.0), sea(), source, diffusivity=0.0, particles=600)
    particles = result.particles
    assert ends(particles)[0] == pytest.approx(0.5e-3 * (particles.times[-1] - particles.born))
    assert np.mean(particles.status(source.time + 3 * HOUR) == Status.NOT_RELEASED) == (
        pytest.approx(0.5, abs=0.005)
    )
    west, _, east, _ = result.areas[-1].shape.bounds
    assert 9.5 < in_km(west, 0)[0] < 12.5 < 20 < in_km(east, 0)[0] < 23
    assert "chance that some of it arrives is higher" in result.notes["threat"]


def test_a_backward_run_retraces_a_forward_one_through_tide_shear_and_wind():
    currents = field(lambda x, y, t: 0.3 * np.cos(t / 2) + 0.01 * y, lambda x, y, t: 0.2 + 0 * x)
    there = drift(currents, sea(), release(kind="oil"), wind=steady(8, -3), particles=1)
    found = release(*np.ravel(ends(there.best_track)), 12 * HOUR, kind="oil", backward=True)
    back = drift(currents, sea(), found, wind=steady(8, -3), particles=200)
    assert np.hypot(*ends(there.best_track)) > 10
    assert np.hypot(*ends(back.best_track)) < 0.002
    assert back.areas[-1].time == START
    assert back.areas[-1].shape.contains(on_globe(shapely.Point(0, 0)))
    assert back.summary.startswith("Traced back 12 h: ")


def test_a_backward_run_says_when_it_left_the_shore():
    found = release(delay=12 * HOUR, backward=True)
    result = drift(field(0.5, 0.0), sea(shapely.box(-20, -40, -9, 40)), found, diffusivity=0.0)
    assert "comes from the shore at 07:00 UTC" in result.summary
    assert result.particles.share(Status.ASHORE, START + 7.1 * HOUR) == 0
    assert result.particles.share(Status.ASHORE, START + 6.9 * HOUR) == 1


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"until": START}, "not after it is turned on"),
        ({"until": START + HOUR, "backward": True}, "cannot be run backward"),
        ({"kind": "oil", "depth": 5.0}, "under water"),
        ({"kind": "whale"}, "Nothing called 'whale'"),
    ],
)
def test_a_release_that_makes_no_sense_is_refused(details, message):
    with pytest.raises(HfrError, match=message):
        check_release(replace(release(), **details), sea())


def test_a_run_beyond_what_was_checked_says_so():
    usual = drift(STILL, sea(), particles=100).notes["warnings"]
    late = drift(STILL, sea(), release(delay=6 * HOUR, until=START + 40 * HOUR), particles=5)
    assert usual == ""
    for words in ("18 h past the newest data", "still on", "under 100 particles"):
        assert words in late.notes["warnings"]


def test_an_outline_moves_whole_and_may_cross_the_180th_meridian():
    slick = release().over(drawn([(179.9, 10), (-179.9, 10), (-179.9, 10.1)], closed=True))
    assert slick.geometry.bounds == pytest.approx((179.9, 10, 180.1, 10.1))
    moved = slick.moved_to(slick.lat + 1, -179.0)
    assert moved.geometry.centroid.coords[0] == pytest.approx((-179.0, slick.lat + 1), abs=1e-5)
    with pytest.raises(HfrError, match="crosses itself"):
        drawn([(0, 0), (1, 1), (1, 0), (0, 1)], closed=True)


def test_a_source_turned_off_at_a_time_of_day_runs_over_midnight():
    assert parse_off_time("02:00", START + 22 * HOUR, "") == START + 26 * HOUR
