import numpy as np
import pytest
import shapely

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR, MINUTE
from hfr_desk.core.tracks import Status
from hfr_desk.drift import errors
from hfr_desk.drift.advection import advect
from hfr_desk.drift.areas import Clouds
from tests.drift.seas import EQUATOR, TIMES, drift, ends, field, in_km, on_globe, release, sea
from tests.oceans import START, place


def test_rotation_is_followed_to_fourth_order():
    rate = 2 * np.pi / (12 * HOUR) * 1e3
    turning = field(lambda x, y, t: -rate * y, lambda x, y, t: rate * x)
    start, misses = np.array([place(10.0, 0.0, EQUATOR)]), []
    for step in (HOUR, HOUR / 2, 10 * MINUTE):
        track = advect(turning, sea(), start, TIMES, step=step)
        x, y = in_km(track.lon[-1, 0], track.lat[-1, 0])
        misses.append(np.hypot(x - 10, y))
    assert misses[0] / misses[1] == pytest.approx(16, rel=0.1)
    assert misses[2] < 1e-3


def test_a_release_off_the_hour_follows_a_tide():
    tide = field(lambda x, y, t: 0.5 * np.cos(2 * np.pi * t / 12), 0.0)
    result = drift(tide, sea(), release(delay=80 * MINUTE), hours=6, particles=1)
    hours = (result.best_track.times - START) / HOUR
    exact = 0.5 * 3.6 * 12 / (2 * np.pi) * np.sin(2 * np.pi * hours / 12)
    assert hours[[0, -1]] == pytest.approx([4 / 3, 22 / 3])
    assert in_km(result.best_track.lon[:, 0], 0)[0] == pytest.approx(exact - exact[0], abs=0.01)


def test_no_particle_crosses_land_however_thin():
    wall = shapely.box(5, -44, 5.002, 44)
    result = drift(field(2.0, 0.0, 0.1**2), sea(wall))
    assert (result.particles.fate == Status.ASHORE).all()
    assert in_km(result.particles.lon, 0)[0].max() < 5
    assert result.best_track.stopped[0] - START == pytest.approx(2500, abs=0.1)
    assert result.summary.startswith(
        "In 12 h: the best track reaches the shore at 00:41 UTC, 5 km to the east;"
    )
    assert "100% ashore, first at 00:3" in result.summary
    assert all(area.shape.intersection(on_globe(wall)).area < 1e-14 for area in result.areas)


def test_no_step_passes_through_a_maze_of_islets():
    centres = shapely.points(np.random.default_rng(1).uniform(-20, 20, (400, 2)))
    islets = shapely.get_parts(shapely.union_all(shapely.buffer(centres, 0.15, quad_segs=1)))
    boundary, currents = sea(*islets), field(0.4, 0.3, 0.2**2)
    times = START + 10 * MINUTE * np.arange(40)
    start = np.repeat([place(-21.0, -10.0, EQUATOR)], 400, axis=0)
    tracks = advect(currents, boundary, start, times, errors.RandomErrors(currents, 400, 5.0, 0))
    lines = shapely.linestrings(np.stack([tracks.lon.T, tracks.lat.T], axis=-1))
    assert not shapely.intersects(boundary.coastline.land, lines).any()
    assert 0.2 < tracks.share(Status.ASHORE, times[-1]) < 0.9


def test_leaving_coverage_is_marked_where_and_when_it_happens():
    result = drift(field(0.5, 0.0), sea(), release(36.0), diffusivity=0.0, particles=5)
    assert (result.particles.fate == Status.LEFT_COVERAGE).all()
    assert result.particles.stopped - START == pytest.approx(5 * HOUR, abs=1)
    assert in_km(result.particles.lon[-1], 0)[0] == pytest.approx(45, abs=0.005)
    assert "100% out of radar coverage" in result.summary
    assert "reaches beyond the one drawn" in result.notes["warnings"]


@pytest.mark.parametrize(
    ("east", "message"), [(10.5, "is on land"), (47.0, "outside radar coverage")]
)
def test_a_release_is_refused_and_never_moved(east, message):
    with pytest.raises(HfrError, match=message):
        drift(field(0.0, 0.0), sea(shapely.box(10, -1, 11, 1)), release(east))


def test_a_random_walk_spreads_as_theory_says_and_its_areas_hold_their_shares():
    result = drift(field(0.0, 0.0), sea(), diffusivity=10.0, particles=8000)
    variance = 2 * 10.0 * 12 * HOUR
    x, y = in_km(result.particles.lon[-1], result.particles.lat[-1])
    assert (np.var(x), np.var(y)) == pytest.approx((variance / 1e6,) * 2, rel=0.05)
    for area in result.areas[-2:]:
        assert area.area == pytest.approx(
            -2 * np.pi * variance * np.log(1 - area.probability), rel=0.06
        )
        inside = shapely.contains_xy(area.shape, result.particles.lon[-1], result.particles.lat[-1])
        assert inside.mean() == pytest.approx(area.probability, abs=0.01)


@pytest.mark.parametrize("hours", [1, 3, 12])
def test_a_random_flight_spreads_as_taylor_says(hours):
    flight = {"dispersion": "flight", "flight": 2 * HOUR, "diffusivity": 10.0}
    result = drift(field(0.0, 0.0), sea(), hours=hours, particles=4000, **flight)
    taylor = 2 * 10.0 * HOUR * (hours - 2 * (1 - np.exp(-hours / 2)))
    assert np.var(ends(result.particles)) == pytest.approx(taylor / 1e6, rel=0.05)


def test_field_errors_spread_as_a_markov_process(monkeypatch):
    monkeypatch.setattr(errors, "REACH", np.inf)
    result = drift(field(0.0, 0.0, 0.05**2), sea(), diffusivity=0.0, particles=8000)
    ratio = 12 * HOUR / errors.MEMORY
    taylor = 2 * (0.05 * errors.MEMORY) ** 2 * (ratio - 1 + np.exp(-ratio))
    assert np.var(in_km(result.particles.lon[-1], 0)[0]) == pytest.approx(taylor / 1e6, rel=0.07)


def test_areas_from_small_ensembles_hold_a_new_point_as_often_as_they_say():
    points = 0.02 * np.random.default_rng(0).standard_normal((1500, 101, 2)) @ [[1, 0.8], [0, 0.3]]
    clouds = Clouds(points[:, 1:], cells=32)
    for probability in (0.5, 0.9):
        assert clouds.holds(points[:, 0], probability).mean() == pytest.approx(
            probability, abs=0.035
        )


def test_small_ensembles_of_the_right_width_ask_for_no_widening():
    points = 0.02 * np.random.default_rng(0).standard_normal((4000, 41, 2))
    needed = np.quantile(Clouds(points[:, 1:], cells=8).reach(points[:, 0], 0.9), 0.9)
    assert needed == pytest.approx(1, abs=0.06)


def test_a_seed_repeats_exactly_and_another_does_not():
    runs = [drift(field(0.1, 0.0, 0.01), sea(), particles=50, seed=seed) for seed in (1, 1, 2)]
    assert np.array_equal(runs[0].particles.lon, runs[1].particles.lon)
    assert not np.array_equal(runs[0].particles.lon, runs[2].particles.lon)


@pytest.mark.parametrize(
    ("details", "hours"),
    [({}, [1.25, 2, 3, 3.25]), ({"backward": True, "delay": 3.25 * HOUR}, [3.25, 3, 2, 1.25])],
)
def test_the_hours_of_a_drift_are_those_of_the_currents(details, hours):
    start = release(**{"delay": 1.25 * HOUR} | details)
    result = drift(field(0.0, 0.0), sea(), start, hours=2, particles=1)
    assert ((result.particles.times - START) / HOUR).tolist() == hours
