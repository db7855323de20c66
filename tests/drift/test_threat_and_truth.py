import numpy as np
import pytest
import shapely
from scipy.special import erfc, erfcinv

from hfr_desk.core.display import Display
from hfr_desk.core.fixes import Drifter, Fix
from hfr_desk.core.releases import Place
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.core.tracks import Status
from hfr_desk.drift import errors
from hfr_desk.drift.advection import advect
from hfr_desk.drift.scoring import score
from tests.drift.seas import EQUATOR, drift, ends, field, in_km, release, sea
from tests.oceans import START, place

COAST = shapely.box(5, -44, 20, 44)


def at(name, east, north, radius=500.0):
    lon, lat = place(east, north, EQUATOR)
    return Place(name, lat, lon, radius)


def seen(*fixes):
    """From (hours, km east, km north)."""
    return Drifter(
        "d", tuple(Fix(START + HOUR * t, *place(x, y, EQUATOR)[::-1]) for t, x, y in fixes)
    )


def test_the_shores_chance_and_times_are_those_of_a_random_walks_first_passage():
    result = drift(field(0.0, 0.0), sea(COAST), diffusivity=200.0, particles=3000)
    # A walk that is looked at every 10 min meets a wall as if it stood 0.5826 steps further off.
    wall = 5e3 + 0.5826 * np.sqrt(2 * 200 * 10 * MINUTE)
    chance = erfc(wall / np.sqrt(4 * 200 * 12 * HOUR))
    assert sum(each.arrival.chance for each in result.shore) == pytest.approx(chance, abs=0.02)
    stops = result.particles.stopped[result.particles.fate == Status.ASHORE] - START
    assert np.median(stops) == pytest.approx((wall / erfcinv(chance / 2)) ** 2 / 800, rel=0.06)
    assert min(each.arrival.earliest for each in result.shore) == START + stops.min()
    worst = result.shore[0]
    assert worst.line.length * 110.57 == pytest.approx(1, abs=0.25)
    assert abs(in_km(0, worst.line.centroid.y)[1]) < 2
    assert worst.arrival.earliest < worst.arrival.likely


def test_a_sliding_particle_keeps_its_speed_along_the_coast_and_threatens_all_it_touches():
    result = drift(field(0.5, 0.25), sea(COAST), diffusivity=0.0, particles=3, shore="slide")
    assert np.ravel(ends(result.best_track)) == pytest.approx([5, 10.8], abs=0.02)
    assert (result.particles.fate == Status.AFLOAT).all()
    assert 8 <= len(result.shore) <= 10
    assert {each.arrival.chance for each in result.shore} == {1.0}
    assert "100% touching the shore, first at 02:46 UTC" in result.summary


def test_no_sliding_particle_ends_on_land_among_islets_and_in_a_sharp_bay():
    centres = shapely.points(np.random.default_rng(1).uniform(-20, 4, (200, 2)))
    islets = shapely.get_parts(shapely.union_all(shapely.buffer(centres, 0.4, quad_segs=1)))
    bay = COAST.difference(shapely.Polygon([(4, -12), (12, -5), (4, 0)]))
    boundary, currents = sea(bay, *islets), field(0.9, 0.1, 0.2**2)
    start, times = (
        np.repeat([place(-22.0, -10.0, EQUATOR)], 300, axis=0),
        START + np.arange(72) * 600,
    )
    random = errors.RandomErrors(currents, 300, 5.0, 0)
    tracks = advect(currents, boundary, start, times, random, slide=True)
    assert not boundary.coastline.on_land(tracks.lon, tracks.lat).any()
    assert np.mean(ends(tracks)[0] > 4) > 0.5  # The rest are held in the islets' coves.


def test_a_place_passed_between_two_hours_is_reached_and_an_unseen_one_is_not_called_safe():
    places = at("passed", 9.0, 0.2, 300.0), at("missed", 9.0, 1.0), at("Sørøya", 48.0, 0.0)
    result = drift(field(1.0, 0.0), sea(), places=places, diffusivity=0.0, particles=4)
    passed, missed, unseen = result.places
    assert passed.arrival.chance == 1
    assert passed.arrival.likely - START == pytest.approx(8776, abs=5 * MINUTE)
    assert (missed.arrival.chance, missed.arrival.earliest, missed.covered) == (0, None, True)
    assert not unseen.covered
    assert "The threat to Sørøya is not known" in result.notes["warnings"]


def test_a_place_just_inland_shares_the_threat_of_its_shore():
    places = at("beach", 5.0, 0.3), at("hotel", 5.9, 0.3), at("town", 8.0, 0.0)
    result = drift(field(1.0, 0.0), sea(COAST), places=places, diffusivity=0.0, particles=4)
    assert [each.arrival.percent for each in result.places] == ["100%", "100%", "not known"]


def test_a_drifter_is_scored_as_liu_and_weisberg_define():
    result = drift(field(0.25, 0.0), sea(), hours=4, diffusivity=30.0)
    card = score(result, seen(*((t / 2, 0.6 * t, 0) for t in range(-2, 20))))
    assert [row.separation for row in card.rows] == pytest.approx([300, 600, 900, 1200], abs=1)
    assert [row.skill for row in card.rows] == pytest.approx([0.75] * 4, abs=1e-3)
    assert [row.inside for row in card.rows] == [0.5, 0.5, 0.5, 0.9]
    assert "inside the 90% area at 4 of 4 times; 1.2 km off" in card.in_words(Display())


def test_sightings_far_apart_are_scored_only_when_they_were_made():
    result = drift(field(0.25, 0.0), sea(), diffusivity=5.0)
    card = score(result, seen((2.5, 2.25, 0.0), (9.25, -3.0, 0.0), (15.0, 0.0, 0.0)))
    assert [(row.time - START) / HOUR for row in card.rows] == [2.5, 9.25]
    assert [(row.inside, round(row.skill, 2)) for row in card.rows] == [(0.5, 1.0), (None, 0.0)]
    assert score(result, seen((-5.0, 0.0, 0.0))).in_words(Display()).endswith("during this run.")


def test_a_best_track_that_has_left_coverage_is_not_scored():
    result = drift(field(0.5, 0.0), sea(), release(41.0), particles=20)
    card = score(result, seen(*((t, 41 + 1.8 * t, 0) for t in range(5))))
    assert [row.separation is None for row in card.rows] == [False, False, True, True]
