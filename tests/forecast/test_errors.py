"""Honest errors: against a left-out site, against a real drifter, and after an outage."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hfr_desk.core.radials import Radials, Site, Vectors
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.forecasts import forecast_of, make_forecast
from hfr_desk.deployment.replay import measure_skill
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.drift.errors import RandomErrors
from hfr_desk.forecast.residuals import mean_residuals
from hfr_desk.forecast.witness import Witness, judge_by
from hfr_desk.mapping.oma.fit import Fit
from tests import oceans
from tests.benchmarks import real_skill, witness_skill


def looking(heading, velocity, site=0):
    """Vectors at every kilometre of a square of 40 km in the open ocean."""
    lon, lat = oceans.place(*np.mgrid[-20:20, -20:20].reshape(2, -1))
    same = np.ones(len(lon))
    return Vectors(lon, lat, velocity * same, heading * same, same, np.full(len(lon), site))


def twelve_hours(vectors):
    site, flags = Site("WITN", 35.0, -151.0), np.zeros(len(vectors), int)
    return [Radials(site, oceans.START + h * HOUR, vectors, flags, 1e3) for h in range(1, 13)]


@pytest.mark.parametrize("true", [0.05, 0.1])
def test_a_witness_finds_the_share_that_a_normal_error_gives(true):
    lasting = np.random.default_rng(0).normal(0, true, 1600)
    field = oceans.uniform_field(0.3, -0.1, 0.05**2)
    found = Witness("WITN", [judge_by(field, twelve_hours(looking(90, 0.3 + lasting)))]).as_json()
    expected = 2 * stats.norm.cdf(1.645 * 0.05 / true) - 1
    assert found["held_90_percent"] == pytest.approx(100 * expected, abs=3)
    assert found["mean_miss_rms_cm_s"] == pytest.approx(100 * true, rel=0.05)


def test_the_particles_spread_as_the_witness_test_says_that_they_do():
    field = oceans.uniform_field(0.0, 0.0, 0.05**2)
    errors, start = RandomErrors(field, 4000, 0.0, seed=0), np.tile(oceans.place(0, 0), (4000, 1))
    mean = np.mean([errors(start, oceans.START + h * HOUR, HOUR) for h in range(12)], axis=0)
    said = judge_by(field, twelve_hours(looking(90, 0.0)))
    assert 1.645 * mean.std() == pytest.approx(said.spreads.mean(), rel=0.04)
    assert 0.8 < said.spreads.mean() / said.bands.mean() < 1


def test_residuals_give_their_current_and_crossing_beams_dilute_them_least():
    grid, none = oceans.uniform_field(0.0, 0.0).grid, np.zeros(0)

    def middle(second):
        pair = zip(looking(90, 0.04).columns, looking(second, -0.02, 2).columns, strict=True)
        vectors = Vectors(*map(np.concatenate, pair))
        fits = [Fit(h * HOUR, none, none, none, 1.0, 1.0, 0.0, vectors) for h in range(30)]
        found = mean_residuals(grid, fits, 2e3)
        return found.lasting[50, 50], found.dilution[50, 50], found.scatter[50, 50]

    (current, square, scatter), (_, narrow, wide) = middle(0), middle(70)
    assert current == pytest.approx([0.04, -0.02], rel=0.1)
    # Each site has four radials an hour in a cell of 2 km, and gives one component.
    assert scatter[:2] == pytest.approx((0.04**2 + 0.02**2) / 2 / 4, rel=0.1)
    assert wide[1] > 4 * scatter[1]
    assert narrow[1] > 4 * square[1]


@pytest.mark.parametrize("hours", [3, 6, 12])
def test_unresolved_motion_spreads_as_a_real_drifter_left_the_radar_s_tracks(data, hours):
    real, ours = witness_skill.drifter_misses(hours), witness_skill.unresolved_spread(hours)
    assert ours.mean() == pytest.approx(real.mean(), rel=0.25)
    assert np.mean(real <= np.quantile(ours, 0.9)) > 0.8


def test_the_skill_report_leaves_out_each_site(tmp_path):
    snapshot = oceans.opened(oceans.small(16, reach=24e3), tmp_path, own_coast=False)
    skill = measure_skill(snapshot, [oceans.START + 3 * HOUR])
    found = skill.as_json()["witnesses"]
    assert [(each["site"], each["well_seen"]) for each in found] == [("MEDA", 0), ("ROSA", 0)]
    assert min(each["held_90_percent"] for each in found) > 85
    whole, bare = skill.curves("stps")["held_90_percent"], skill.held_bare()
    assert skill.as_json()["held_90_without_radar_error_percent"] == pytest.approx(bare, abs=0.1)
    assert f"held {whole[2]:.0f}% at 3 h, {whole[5]:.0f}% at 6 h" in skill.areas_in_words()
    assert skill.witnessed()[0].startswith("MEDA left out")
    assert "No site could be left out" in replace(skill, witnesses=()).witnessed()[0]


def test_five_hours_broken_by_a_day_of_silence_are_no_surer_than_five_in_a_row(data):
    paths = next(real_skill.Record("catalonia", "2023-03-04T12:00", histories=(29,)).forecasts())[0]
    hours = sorted({path.name[-19:] for path in paths})

    def variance(kept):
        chosen = [path for path in paths if path.name[-19:] in kept]
        field = make_forecast(Snapshot().updated(chosen, Settings()))
        at = field.grid.interpolate(field.covariance[1:].mean(axis=0), *np.array([[3.55], [42.1]]))
        return at[0, :2].sum()

    assert variance(hours[:3] + hours[-2:]) >= variance(hours[-5:])


def test_the_error_is_widened_where_the_sea_has_been_hard_to_forecast(tmp_path):
    def restless(place, time):
        """An eddy off the northern site, whose strength is drawn anew every two hours."""
        speed = np.random.default_rng(int(time // (2 * HOUR))).normal(0, 0.25)
        return oceans.Eddy(speed, 5e3, 16e3, 15e3)(place, time)

    def variances(flows, name):
        scenario = oceans.straight_coast([oceans.Stream(0.2, 0), *flows], 16, noise=0.03)
        field = make_forecast(oceans.opened(scenario, tmp_path / name))
        places = oceans.place(np.array([16, 16]), np.array([12, -12]))
        return field.grid.interpolate(field.covariance[-1], *places)[:, :2].sum(axis=1)

    (north, south), (calm_north, calm_south) = variances([restless], "a"), variances([], "b")
    assert calm_north == pytest.approx(calm_south, rel=0.3)
    assert north > 2 * south
    assert north > 4 * calm_north


def test_a_site_whose_newest_file_is_late_does_not_swell_the_error(tmp_path):
    scenario = oceans.straight_coast([oceans.Stream(0.6, 0)], 14, noise=0.03)
    whole = oceans.opened(scenario, tmp_path)
    late = replace(whole, files=whole.files[:-1])
    errors = [make_forecast(each) for each in (whole, late)]
    on_time, waiting = (np.nanmean(each.masked(each.covariance)[3, ..., :2]) for each in errors)
    assert waiting < 1.5 * on_time


def test_real_areas_hold_what_a_third_site_sees(data):
    """Against a pair's own later maps, the part of the error that those can show is enough."""
    bare = []
    for pair, witness in (("AREN,GNST", "PBCN"), ("CREU,TOSS", "BEGU")):
        record, checks, heard = real_skill.network(pair, count=3), [], []
        futures = replace(record, sites=witness).forecasts()
        for (past, later), (_, others) in zip(record.forecasts(), futures, strict=True):
            snapshot = Snapshot().updated(past, Settings())
            own, third = [*past, *(path for _, path in later)], [path for _, path in others]
            field = make_forecast(snapshot)
            bare += real_skill.track_checks(snapshot, [forecast_of(snapshot).bare], own)
            checks += real_skill.track_checks(snapshot, [field], own + third)
            heard.append(judge_by(field, witness_skill.unflagged(third)))
        assert 85 < Witness(witness, heard).as_json()["held_90_percent"] < 96
        assert real_skill.held(checks).min() > 85
    assert real_skill.held(bare).mean() == pytest.approx(90, abs=5)
