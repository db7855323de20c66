from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.special import erf

from hfr_desk.core.geodesy import WGS84, area
from hfr_desk.core.releases import Place
from hfr_desk.core.search import Search, SearchUnit
from hfr_desk.core.times import HOUR
from hfr_desk.core.tracks import Status, Tracks
from hfr_desk.drift.search.detection import chance_missed
from hfr_desk.drift.search.plan import plan_search
from tests.drift.seas import (
    EQUATOR,
    TIMES,
    codes,
    drift,
    ends,
    field,
    in_km,
    on_globe,
    release,
    sea,
)
from tests.oceans import START, place

BOAT = SearchUnit(speed=5.0, sweep_width=500.0, duration=3 * HOUR)
NO_LAND = shapely.MultiPolygon()


def cloud(along, across, heading=0.0, count=2000, seed=0, km_per_hour=0.0):
    """A normal cloud with these deviations in km, which may move east."""
    a, b = np.random.default_rng(seed).standard_normal((2, count))
    points = (along * a + 1j * across * b) * np.exp(1j * np.radians(90 - heading))
    points = points + km_per_hour * np.arange(13)[:, None]
    lon, lat = place(points.real, points.imag, EQUATOR)
    never = np.full(count, np.inf)
    return Tracks(TIMES, lon, lat, np.full(count, Status.AFLOAT), never, np.full(count, START))


def searched(west, south, east, north, start=0, end=2, detection=0.75):
    corners = tuple(on_globe(shapely.box(west, south, east, north)).exterior.coords)[:4]
    return Search(corners, START + start * HOUR, START + end * HOUR, detection)


def test_the_plan_for_a_normal_cloud_is_the_best_rectangle():
    plan = plan_search(cloud(4.0, 1.5, heading=60), BOAT, START, NO_LAND)
    # The best rectangle reaches as many deviations along each axis.
    reach = np.linspace(0.5, 3, 200)
    exact = erf(reach / np.sqrt(2)) ** 2 * -np.expm1(-0.5 * 54 / (4 * reach**2 * 4.0 * 1.5))
    assert plan.heading == 60
    assert plan.success == pytest.approx(exact.max(), abs=0.025)
    assert plan.success == pytest.approx(plan.containment * plan.search.detection)
    others = cloud(4.0, 1.5, heading=60, count=10_000, seed=1)
    assert 1 - chance_missed(others, [plan.search]).mean() == pytest.approx(plan.success, abs=0.025)


def test_the_route_takes_the_time_on_scene_and_sweeps_the_rectangle():
    plan = plan_search(cloud(3.0, 2.0, heading=135, count=300), BOAT, START, NO_LAND)
    heading, _, metres = WGS84.inv(*np.array(plan.route[:-1]).T, *np.array(plan.route[1:]).T)
    assert metres.sum() == pytest.approx(BOAT.speed * BOAT.duration, rel=1e-3)
    assert metres[1::2] == pytest.approx(plan.spacing, rel=1e-3)
    assert heading[0] == pytest.approx(plan.heading, abs=0.01)
    assert area(plan.search.shape) == pytest.approx(plan.length * plan.width, rel=1e-3)
    route = shapely.LineString(plan.route)
    inset = plan.search.shape.exterior.distance(route) * 111e3
    assert plan.search.shape.contains(route)
    assert inset == pytest.approx(plan.spacing / 2, rel=0.01)


def test_the_plan_is_where_the_cloud_will_be_during_the_search():
    plan = plan_search(cloud(1, 1, count=500, km_per_hour=1.0), BOAT, START + 6 * HOUR, NO_LAND)
    assert in_km(*plan.search.shape.centroid.coords[0]) == pytest.approx((7.5, 0), abs=0.4)


def test_the_route_keeps_off_the_land():
    particles, land = cloud(1, 1, count=300), on_globe(shapely.box(2, -20, 20, 20))
    ship = SearchUnit(5.0, 2000.0, 3 * HOUR)
    free, kept = (plan_search(particles, ship, START, each) for each in (NO_LAND, land))
    assert land.intersects(shapely.LineString(free.route))
    assert not land.intersects(shapely.LineString(kept.route))
    assert not kept.crosses_land
    assert kept.success > 0.9 * free.success


def test_a_particle_is_found_only_while_it_is_afloat_in_the_area():
    passing = cloud(0, 0, count=2, km_per_hour=1.0)
    passing.fate[1], passing.stopped[1] = Status.ASHORE, START
    half_the_time = searched(-1, -1, 1, 1)
    assert chance_missed(passing, [half_the_time]) == pytest.approx([0.5, 1])
    assert chance_missed(passing, [half_the_time] * 2) == pytest.approx([0.25, 1])
    assert chance_missed(passing, [searched(-1, -1, 1, 1, 3, 5)]) == pytest.approx([1, 1])


def adrift(boundary=None, particles=2000, places=(), **details):
    """A random walk, which after 2 h has a deviation of 1.2 km."""
    currents, start = field(0.0, 0.0), release(**details)
    return drift(
        currents, boundary or sea(), start, 3, None, places, particles=particles, diffusivity=100.0
    )


def test_a_search_that_found_nothing_lowers_the_probability_by_bayes_rule():
    east = replace(searched(0, -40, 40, 40, 2.99, 3), detection=0.8)
    result = adrift(searched=(east,))
    assert len(result.particles.fate) == 2000
    assert result.searched_success == pytest.approx(0.4, abs=0.02)
    assert np.mean(ends(result.particles)[0] > 0) == pytest.approx(0.1 / 0.6, abs=0.025)
    assert in_km(*result.areas[-2].shape.centroid.coords[0])[0] < -0.5


def test_the_shore_and_the_places_count_only_the_particles_that_were_not_found():
    coast, west = sea(shapely.box(2, -40, 20, 40)), searched(-40, -40, 0, 40, detection=0.9)
    lon, lat = place(-2.0, 0.0, EQUATOR)
    places = [Place("west", lat, lon)]
    before, after = (adrift(coast, 1000, places, searched=each) for each in ((), (west,)))
    assert after.landfall.chance == after.particles.share(Status.ASHORE, START + 3 * HOUR)
    assert after.landfall.chance > 1.5 * before.landfall.chance
    assert 0 < after.places[0].arrival.chance < 0.6 * before.places[0].arrival.chance


def test_a_plan_that_is_reported_as_searched_had_its_own_chance_and_the_next_has_less():
    unit = SearchUnit(5.0, 500.0, HOUR, START + 2 * HOUR)
    first = adrift(search_unit=unit).plan
    again = adrift(search_unit=unit, searched=(first.search,))
    assert again.searched_success == pytest.approx(first.success, abs=0.03)
    assert again.plan.success < first.success - 0.02


@pytest.mark.parametrize(
    ("details", "code"),
    [
        ({"search_unit": replace(BOAT, start=START + HOUR)}, "no-search-plan"),
        ({"search_unit": replace(BOAT, start=START - HOUR)}, "no-search-plan"),
        ({"searched": (searched(-1, -1, 1, 1, 2, 5),)}, "search-outside-run"),
        ({"searched": (searched(30, 30, 31, 31),)}, "search-elsewhere"),
        ({"searched": (searched(-30, -30, 30, 30, detection=0.95),)}, "search-should-have-found"),
        ({"search_unit": BOAT, "kind": "oil"}, "search-unused"),
    ],
)
def test_doubts_about_a_search(details, code):
    result = adrift(particles=30, **{"kind": "person"} | details)
    assert {each for each in codes(result) if "search" in each} == {code}
    assert result.plan is None


def test_a_plan_off_a_lee_shore_multiplies_out_and_says_to_search_the_shore():
    start = release(kind="person", search_unit=BOAT)
    result = drift(field(0.3, 0.0, 0.01), sea(shapely.box(2, -30, 30, 30)), start, 3, particles=200)
    plan = result.plan
    assert plan.success == pytest.approx(plan.containment * plan.search.detection)
    assert plan.success < plan.containment < 1
    assert "search-the-shore" in codes(result)
