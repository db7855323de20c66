from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core import voyages
from hfr_desk.core.errors import HfrError
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.times import HOUR
from hfr_desk.drift.seeding import locate, other_patches, starts
from tests.drift.seas import EQUATOR, in_km, on_globe, release, sea
from tests.oceans import START, place

END = START + 12 * HOUR


def slick(*boxes):
    return release().over(on_globe(shapely.MultiPolygon([shapely.box(*each) for each in boxes])))


def ship(*stops):
    """Each stop is (hours, km east)."""
    fixes = (Fix(START + h * HOUR, *place(east, 0, EQUATOR)[::-1]) for h, east in stops)
    return voyages.following(release(), Drifter("Ship", tuple(fixes)))


def seeded(what, boundary=None, count=1000, end=END):
    boundary = boundary or sea()
    places, born = starts(what, locate(what, boundary), boundary, end, count, 1)
    return *in_km(*places.T), (born - START) / HOUR


def test_every_patch_gets_its_share_and_the_smallest_a_particle():
    east, _, _ = seeded(slick((0, 0, 9, 1), (20, 0, 21, 1), (30, 0, 30.01, 0.01)))
    counts = np.histogram(east, [-1, 10, 25, 40])[0]
    assert counts == pytest.approx([900, 100, 1], abs=2)
    assert counts[2] >= 1


def test_the_best_track_starts_in_the_large_patch_although_the_small_one_is_central():
    source = locate(slick((-30, 0, -20, 1), (-0.5, 0, 0.5, 1), (20, 0, 30, 1)), sea())
    others = [in_km(*each.centre[0])[0] for each in other_patches(source)]
    assert source.moved
    assert sorted([in_km(*source.centre[0])[0], *others]) == pytest.approx([-25, 25], abs=0.01)


def test_a_steady_source_passes_each_point_in_its_turn():
    line = release(until=START + 4 * HOUR).over(on_globe(shapely.LineString([(0, 0), (20, 0)])))
    east, _, hours = seeded(voyages.under_way(line))
    assert east == pytest.approx(5 * hours, abs=0.01)
    assert (hours.min(), hours.max()) == pytest.approx((0, 4), abs=0.01)


def test_a_ship_leaks_more_where_it_is_slow():
    east, _, hours = seeded(ship((0, 0), (1, 20), (4, 23)))
    assert np.mean(east > 20) == pytest.approx(0.75, abs=0.005)
    assert east == pytest.approx(np.interp(hours, [0, 1, 4], [0, 20, 23]), abs=0.01)


def test_times_choose_a_part_of_the_track_and_a_radius_widens_it():
    part = replace(ship((0, 0), (4, 40)), time=START + HOUR, radius=1000.0)
    east, north, hours = seeded(part, end=START + 2 * HOUR)
    assert (hours.min(), hours.max()) == pytest.approx((1, 2), abs=0.01)
    assert np.median(np.hypot(east - 10 * hours, north)) == pytest.approx(0.5**0.5, abs=0.04)


def test_the_hours_beyond_the_radars_and_on_land_are_left_out():
    boundary, voyage = sea(shapely.box(-5, -5, 5, 5)), ship((0, -65), (10, 35))
    source = locate(voyage, boundary)
    assert (source.outside, source.on_land) == pytest.approx((0.2, 0.1), abs=0.002)
    times = source.since_afloat(START + HOUR * np.arange(13))
    assert (times[0] - START) / HOUR == pytest.approx(2, abs=0.01)
    east, _, _ = seeded(voyage, boundary)
    assert (np.abs(east) > 4.99).all()
    assert east.min() == pytest.approx(-45, abs=0.05)


def test_a_track_across_the_date_line_goes_the_short_way():
    fixes = Fix(START, 0, 179.9), Fix(END, 0, -179.9)
    voyage = voyages.following(release(), Drifter("Ship", fixes))
    assert voyages.positions(voyage, np.array([START + 6 * HOUR]))[0, 0] == pytest.approx(180)


def test_what_cannot_move_is_refused():
    line = release().over(on_globe(shapely.LineString([(0, 0), (20, 0)])))
    with pytest.raises(HfrError, match="--until"):
        locate(voyages.under_way(line), sea())
    with pytest.raises(HfrError, match="needs one line"):
        voyages.under_way(release())
    with pytest.raises(HfrError, match="never on covered water"):
        locate(ship((0, 60), (1, 70)), sea())
