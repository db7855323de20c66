import csv

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.floaters import COMMON, floater_of, floaters, matching, parse_kind
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.drift.leeway import WIND_MEMORY, RandomLeeway, mean_leeway
from tests.drift.seas import drift, ends, field, release, sea, steady
from tests.oceans import START

STILL, OPEN = field(0.0, 0.0), sea()
KM = 12 * HOUR / 1e3
"""Kilometres in a run, for each metre a second."""


def blown(wind, kind, particles=3000, wind_error=0.0, **details):
    start = release(-20.0, kind=kind, **details)
    result = drift(
        STILL, OPEN, start, wind=wind, diffusivity=0.0, wind_error=wind_error, particles=particles
    )
    (x, y), (best_x, best_y) = ends(result.particles), ends(result.best_track)
    return result, x + 20, y, (best_x[0] + 20, best_y[0])


@pytest.mark.parametrize(
    ("kind", "downwind", "crosswind"),
    [
        ("water", 0, 0),
        ("oil", 0.30, 0),
        ("person", 0.096, 0),
        ("raft", 0.37, 0),
        ("raft-shallow", 0.268, 0),
        ("raft-deep", 0.327, -0.0075),
        ("skiff", 0.315, 0),
    ],
)
def test_the_best_track_moves_as_the_leeway_table_says(kind, downwind, crosswind):
    *_, best = blown(steady(10, 0), kind, particles=1)
    assert best == pytest.approx((downwind * KM, -crosswind * KM), abs=0.002)


def test_oil_spreads_over_its_range_of_windage():
    _, x, y, _ = blown(steady(10, 0), "oil")
    assert 0.10 * KM < x.min() < 0.12 * KM < 0.38 * KM < x.max() < 0.40 * KM
    assert np.abs(y).max() < 1e-6


def test_a_raft_spreads_by_its_deviation_and_to_both_sides():
    _, x, y, _ = blown(steady(10, 0), "raft")
    assert (x.mean(), x.std()) == pytest.approx((0.37 * KM, 0.12 * KM), rel=0.04)
    # A side that flips at the rate r has the correlation exp(−2 r t).
    flips = -2 * np.log(0.96) * 12
    kept = 2 * (flips - 1 + np.exp(-flips)) / flips**2
    assert y.std() == pytest.approx(np.hypot(0.198, 0.094) * KM * np.sqrt(kept), rel=0.04)
    assert np.mean(y > 0) == pytest.approx(0.5, abs=0.03)


def test_a_custom_object_with_a_rafts_slopes_is_as_uncertain_as_a_raft():
    slopes = {"downwind": 0.037, "crosswind": 0.0198}
    raft = np.array(blown(steady(10, 0), "raft", 200, 2.5)[1:3])
    for kind in ("custom", "water"):
        assert np.array(blown(steady(10, 0), kind, 200, 2.5, **slopes)[1:3]) == pytest.approx(raft)
    assert not floater_of(release(kind="custom")).feels_wind


@pytest.mark.parametrize("speed", [4.0, 20.0])
def test_every_ensembles_mean_leeway_is_its_best_tracks(speed):
    wind, at = steady(speed, 0), np.zeros((8000, 2))
    for code, floater in floaters().items():
        drawn = RandomLeeway(floater, wind, 0.0, len(at), 0)(at, START, 1.0)
        best = mean_leeway(floater, wind, at[:1], START)[0]
        error = 3 * drawn.std(axis=0) / np.sqrt(len(at)) + 1e-9
        assert (np.abs(drawn.mean(axis=0) - best) < error).all(), code


def test_every_class_has_the_figures_of_the_reference_table(data):
    with (data / "reference" / "leeway.csv").open(encoding="utf-8") as stream:
        rows = list(csv.reader(stream))[1:]
    assert len(rows) == sum(each.family != COMMON for each in floaters().values()) == 85
    for code, _, *figures in rows:
        floater = floaters()[parse_kind(code)]
        pushes = floater.downwind, floater.right, floater.left
        ours = [100 * n for push in pushes for n in (push.slope, push.offset, push.deviation)]
        assert ours == pytest.approx(list(map(float, figures))), code


def test_classes_are_found_by_their_words():
    assert matching("Kayak") == ["person-powered-vessel-1"]
    assert matching("raft caps deep") == ["life-raft-db-21"]
    with pytest.raises(HfrError, match=r"Use container-1 .*40 ft.*, container-2 .*, or"):
        parse_kind("container")


def test_right_is_to_the_right_of_the_wind():
    leeway = RandomLeeway(floaters()["raft-deep"], steady(0, 20), 0.0, 20_000, 0)
    east = leeway(np.zeros((20_000, 2)), START, 1.0)[:, 0]
    assert (east[::2].mean(), east[1::2].mean()) == pytest.approx((0.094, -0.092), abs=0.0015)


def test_the_winds_error_spreads_as_a_markov_process():
    _, _, y, best = blown(steady(10, 0), "oil", wind_error=2.0, downwind=0.05)
    ratio = 12 * HOUR / WIND_MEMORY
    taylor = 2 * (0.05 * 2.0 * WIND_MEMORY / 1e3) ** 2 * (ratio - 1 + np.exp(-ratio))
    assert y.var() == pytest.approx(taylor * (1 + (0.62 / 3) ** 2), rel=0.07)  # Windage varies too.
    assert best == pytest.approx((0.5 * KM, 0), abs=0.002)


def test_no_wind_is_said_and_is_not_taken_for_a_calm():
    calm, x, *_ = blown(steady(0, 0), "oil", 500, wind_error=2.5)
    unknown, wider, _, best = blown(None, "oil", 500, wind_error=2.5)
    assert "NO WIND" in unknown.notes["warnings"]
    assert "WIND" not in calm.notes["warnings"] + blown(None, "water", 1)[0].notes["warnings"]
    assert (wider.std() / x.std(), *best) == pytest.approx((2, 0, 0), abs=1e-3)


def test_a_wind_that_stops_short_is_said_held_and_trusted_less():
    short = Wind.uniform(START + HOUR * np.arange(4), np.tile([10.0, 0.0], (4, 1)), "Typed.")
    result, _, y, best = blown(short, "oil", 500, wind_error=2.5)
    _, _, spanned, _ = blown(steady(10, 0), "oil", 500, wind_error=2.5)
    assert "does not span the run: 8.4 h of 12 h" in result.notes["warnings"]
    assert best[0] == pytest.approx(0.3 * KM, abs=0.002)
    assert 1.2 < y.std() / spanned.std() < 2


def test_a_wind_of_other_days_or_another_sea_is_not_used():
    old = Wind.uniform(START - HOUR * np.array([73.0, 72.0]), np.full((2, 2), 10.0), "Typed.")
    far = Wind(np.empty(0), np.full((1, 2, 2, 2), 10.0), "A grid.", *np.array([[3.0, 4], [42, 43]]))
    for wind, words in ((old, "report is 72 h from this run"), (far, "does not reach this place")):
        result, *_, best = blown(wind, "oil", particles=1)
        assert best == pytest.approx((0, 0), abs=1e-6)
        assert "NO WIND is used" in result.notes["warnings"]
        assert words in result.notes["warnings"]
        assert result.notes["wind"].startswith("Not used")


def test_a_gridded_wind_is_taken_where_the_particle_is():
    lon, lat = np.array([-150.5, -149.5]), np.array([-1.0, 1.0])
    velocity = np.zeros((1, 2, 2, 2))
    velocity[:, :, 1, 1] = 20.0
    *_, best = blown(Wind(np.empty(0), velocity, "A grid.", lon, lat), "oil", particles=1)
    assert best[1] == pytest.approx(0.03 * 20 * (0.5 - 20 / 111.32) * KM, abs=0.01)
