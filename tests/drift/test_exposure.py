"""Exposure kernels and ROC analysis, against exact solutions."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.geodesy import Projection
from hfr_desk.core.times import DAY, HOUR, parse_time
from hfr_desk.drift.boundary import Boundary
from hfr_desk.drift.exposure import selection
from hfr_desk.drift.exposure.near_coast import near_coast
from hfr_desk.drift.exposure.plume import Plume, release_hours
from hfr_desk.drift.exposure.roc import roc
from hfr_desk.drift.exposure.settings import ExposureSettings
from tests.oceans import place, uniform_field

ORIGIN = (-17.0, 179.99)
PLANE = Projection(*ORIGIN[::-1])


def sea(*land):
    """The source is at the origin, and the coverage ends 10 km from it."""

    def on_globe(shape):
        return shapely.transform(shape, lambda km: np.column_stack(place(*km.T, ORIGIN)))

    land, square = shapely.MultiPolygon(list(map(on_globe, land))), shapely.box(-10, -10, 10, 10)
    return Boundary(
        on_globe(square).difference(land), Coastline(land, on_globe(square.buffer(9)).bounds)
    )


@pytest.fixture(scope="module")
def straight():
    """A coast that runs north, 500 m east of the source."""
    boundary = sea(shapely.box(0.5, -15, 15, 15))
    return boundary, near_coast(boundary, PLANE, 200.0)


def followed(waters, u, v, pieces=(slice(None),), hours=8, **settings):
    settings = replace(ExposureSettings(life=4 * HOUR, walk=0.0, particles=1), **settings)
    plume = Plume(np.array(ORIGIN[::-1]), *waters, settings)
    field = uniform_field(u, v, hours=hours, origin=ORIGIN).slices(slice(None, None, 4))
    for piece in map(field.slices, pieces):
        count = len(release_hours(piece))
        plume.follow(piece, np.full(count, settings.particles), np.ones(count, bool))
    return plume


def test_a_steady_current_gives_the_staircase_of_its_releases(straight):
    """In 8 h, all 8 releases live through their first hour, and 5 through their fourth."""
    plume = followed(straight, 0.0, 1200 / HOUR, bin=1200.0)
    lon, lat, cek = plume.coastal_kernel()
    east, north = PLANE.to_plane(lon, lat).T
    assert north == pytest.approx([0, 1200, 2400, 3600, 4800], abs=2)
    assert east == pytest.approx(0, abs=1e-3)
    assert cek == pytest.approx(100 * np.array([8, 15, 13, 11, 5]) / 15)
    assert plume.tally == {"released": 8, "near": 8, "left": 0, "expired": 5}


def test_the_walk_spreads_as_in_the_thesis():
    """Hourly kicks of ε give a variance of ε² · 1 h · age, and ages are known."""
    plume = followed((sea(), None), 0.0, 0.0, hours=4, walk=0.05, particles=1000, bin=50.0)
    lon, lat, cek = plume.coastal_kernel()
    mean_age = HOUR * sum(n * n / 2 for n in (1, 2, 3, 4)) / 10
    variances = np.average(PLANE.to_plane(lon, lat) ** 2, axis=0, weights=cek)
    assert variances == pytest.approx(0.05**2 * HOUR * mean_age, rel=0.08)


def test_particles_slide_along_the_shore_and_the_sek_lies_downstream(straight):
    plume = followed(straight, 0.3, -1200 / HOUR)
    order, metres = straight[1].alongshore()
    reached = metres[plume.shoreline_kernel()[order] > 0]
    assert straight[1].heading == "north"
    assert (reached.min(), reached.max()) == pytest.approx((-4700, -100), abs=250)
    assert plume.shoreline_kernel().max() == 100
    assert plume.tally["left"] == 0
    assert followed(straight, 0.3, 0.0).pressed_at_peak() > 0.8
    assert followed(straight, 0.0, 0.3).pressed_at_peak() == 0


def test_pieces_join_but_a_gap_loses_the_particles(straight):
    whole = followed(straight, 0.0, 0.3)
    joined = followed(straight, 0.0, 0.3, [slice(0, 4), slice(3, None)])
    assert joined.shoreline_kernel() == pytest.approx(whole.shoreline_kernel())
    assert (joined.tally, joined.runs) == (whole.tally, whole.runs)
    broken = followed(straight, 0.0, 0.3, [slice(0, 4), slice(6, None)])
    assert (broken.tally["released"], broken.tally["expired"], len(broken.runs)) == (5, 0, 2)
    assert broken.total == pytest.approx((3 + 2 + 1 + 2 + 1) * HOUR)


def test_particles_that_leave_do_not_pile_up_at_the_edge(straight):
    plume = followed(straight, -10e3 / (2 * HOUR + 60), 0.0)
    assert plume.tally["left"] == 6
    assert plume.total == pytest.approx((7 * 2 + 1) * HOUR)


def test_an_even_spread_gives_an_even_sek_round_capes_and_islets():
    cape = shapely.box(5, -15, 15, 15).union(shapely.Polygon([(1, 0), (6, 2), (6, -2)]))
    boundary = sea(cape, shapely.Point(-5, 0).buffer(0.1))
    coast = near_coast(boundary, PLANE, 400.0)
    points = np.random.default_rng(0).uniform(-1e4, 1e4, (150_000, 2))
    bins = coast.bins_of(points[shapely.contains_xy(boundary.water, *PLANE.to_globe(points))])
    counts = np.bincount(bins[bins >= 0], minlength=len(coast))
    expected = 150_000 * 400e3 / 4e8
    assert counts.max() > 5 * expected
    assert (counts * coast.weights).max() < 1.3 * expected
    assert np.median(counts * coast.weights) == pytest.approx(expected, rel=0.05)
    assert np.sum(~coast.on_main) == 1


def test_the_alongshore_current_and_its_names(straight):
    coast, field = straight[1], uniform_field(0.5, lambda x, y, t: 0.1 - 0.1 * t, 0, 2, ORIGIN)
    assert coast.current(field, field.times[[0, -1]]) == pytest.approx([0.1, -0.1], abs=1e-3)
    assert (coast.sense("northward"), coast.sense("southward")) == (1, -1)
    with pytest.raises(HfrError, match="Choose northward or southward"):
        coast.sense("eastward")


def test_the_roc_area_is_the_chance_that_a_dirty_sample_has_more_particles():
    random = np.random.default_rng(1)
    dirty = random.random(300) < 0.3
    counts = random.poisson(1 + 2 * dirty).astype(float)
    pairs = np.sign(counts[dirty, None] - counts[~dirty])
    curve = roc(counts, dirty)
    assert curve.area == pytest.approx((pairs.mean() + 1) / 2)
    assert curve.area > 0.8
    assert curve.thresholds[curve.best] == 2  # Where the two Poisson distributions cross.
    assert curve.true_positive[curve.best] == pytest.approx(np.mean(counts[dirty] >= 2))
    again = [roc(random.poisson(1 + 2 * dirty).astype(float), dirty).area for _ in range(200)]
    assert curve.error == pytest.approx(np.std(again), rel=0.25)


def test_a_plume_that_says_nothing_or_the_opposite_has_no_threshold():
    dirty = np.array([True, True, False, False])
    useless, wrong = roc(np.zeros(4), dirty), roc(np.arange(4.0), dirty)
    assert (useless.area, useless.best, wrong.area, wrong.best) == (0.5, None, 0, None)


def test_spells_and_seasons():
    day = parse_time("2023-03-03")
    typed = "2023-03-03 06:00 to 2023-03-03T12:00+02:00; 2023-03-03T08:00/2023-03-03, 2023-03-09/"
    spells = selection.parse_spells(selection.checked_spells(typed))
    assert spells[:2] == [(day + 6 * HOUR, day + 10 * HOUR), (day + 8 * HOUR, day + DAY)]
    assert selection.seconds_within(spells, day, np.array(day + 7 * DAY)) == 18 * HOUR + DAY
    times = np.array([parse_time(f"2023-{month:02}-01") for month in range(1, 13)])
    assert np.flatnonzero(selection.chosen(times, "/2023-11-01", "11-2")).tolist() == [0, 1, 10]


@pytest.mark.parametrize("text", ["2023-03-04", "03/04/2023", "2023-03-04/2023-03-02", "/"])
def test_what_is_not_a_spell_is_refused(text):
    with pytest.raises(HfrError, match=text):
        selection.parse_spells(text)
