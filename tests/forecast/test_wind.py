"""The forecast under a changing wind, on simulated seas that answer unlike its prior."""

from dataclasses import replace

import numpy as np
import pytest

from hfr_desk.analysis.vectors import as_complex
from hfr_desk.analysis.wind_response.ekman import Layer
from hfr_desk.core.geodesy import coriolis
from hfr_desk.core.times import HOUR
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.forecasts import make_forecast
from hfr_desk.deployment.replay import measure_skill
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.forecast.stps import Stps
from hfr_desk.forecast.wind import wind_forcing
from tests import oceans
from tests.benchmarks import wind_skill

NOW = 11


def reported(*reports):
    """Hourly from the first of the reports to the last."""
    first = reports[0][0]
    velocity = oceans.winds(*reports)[first:]
    return Wind.uniform(oceans.START + HOUR * (first + np.arange(len(velocity))), velocity, "test")


@pytest.fixture(scope="module")
def reversal(tmp_path_factory):
    hours, blowing = wind_skill.period_3(0)
    scenario, wind = oceans.blown(oceans.small(hours), blowing)
    return oceans.opened(scenario, tmp_path_factory.mktemp("gale"), False), scenario.ocean, wind


@pytest.fixture
def under(reversal, monkeypatch):
    """The snapshot with another wind."""

    def snapshot(wind, **options):
        monkeypatch.setattr(Snapshot, "read_wind", lambda *_: wind)
        return replace(reversal[0], settings=reversal[0].settings.with_options(options), wind=wind)

    return snapshot


@pytest.mark.parametrize("lat", [45, -45])
def test_the_first_response_turns_as_a_damped_ekman_layer(lat):
    wind = reported((0, 0, 0), (1, 10.12, 270), (200, 10.12, 270))
    forcing = wind_forcing(wind, lat, 0, oceans.START, oceans.START + 200 * HOUR)
    steady = Layer(coriolis(lat), 0.008, (1 / 43200, 0, 0, 1 / 43200)).isotropic(np.zeros(1))[0]
    expected = 10.12 * steady / abs(steady)
    assert as_complex(forcing.at(oceans.START + 150 * HOUR))[0] == pytest.approx(expected, rel=0.01)


def test_a_reversal_is_followed(reversal):
    snapshot, ocean, wind = reversal
    blind, aware = (wind_skill.check_under(snapshot, ocean, each) for each in (None, wind))
    assert np.nanmean(aware.separation[11]) < 0.5 * np.nanmean(blind.separation[11])
    assert np.nanmean(aware.held[1]) > 0.85


def test_a_wind_that_does_not_change_changes_nothing(under):
    plain, steady = make_forecast(under(None)), reported((0, 12, 90), (30, 12, 90))
    assert "wind_response" not in plain.notes
    gappy = Wind.uniform(steady.times[[0, 1, 2, 9, 10, 20]], steady.velocity[:6], "test")
    scatter = np.random.default_rng(0).normal(0, 0.7, steady.velocity.shape)
    for wind, words in [
        (replace(steady, velocity=steady.velocity + scatter), "does not change"),
        (Wind.uniform([], np.array([9.0, 4.0]), "test"), "does not change"),
        (reported((NOW, 12, 90), (30, 12, 90)), "steady before 2021-06-01 11:00"),
        (reported((0, 12, 90), (NOW + 2, 12, 90)), "steady after 2021-06-01 13:00"),
        (gappy, "bridged"),
        (replace(steady, times=steady.times - 9000 * HOUR), "not given"),
    ]:
        field = make_forecast(under(wind))
        assert np.array_equal(field.velocity, plain.velocity, equal_nan=True)
        assert np.array_equal(field.covariance, plain.covariance, equal_nan=True)
        assert words in field.notes["wind_response"]


@pytest.mark.parametrize("change", [1.5 * np.sin(np.arange(31) / 4), 9.0 * (np.arange(31) == 15)])
def test_a_slight_breeze_or_a_squall_is_not_taken_for_scatter(change):
    scatter = np.random.default_rng(0).normal(0, 0.5, (31, 2))
    times = oceans.START + HOUR * np.arange(31)
    wind = Wind.uniform(times, 8 + scatter + change[:, None], "test")
    assert wind_forcing(wind, 42, 3, times[0], times[-1]).relative_to(times).responses.std() > 0.1


def test_a_forecast_wind_adds_its_change_and_its_doubt_and_redoes_no_hour(under, monkeypatch):
    plain = make_forecast(under(None))
    monkeypatch.setattr(Stps, "assimilate", None)
    rising = reported((NOW, 3, 0), (NOW + 2, 3, 0), (NOW + 4, 14, 0), (30, 14, 0))
    field = make_forecast(under(rising))
    change = np.nanmean(field.masked(field.velocity - plain.velocity), axis=(1, 2))
    assert not change[:3].any()
    assert change[12, 0] < -0.05
    assert change[12, 1] < -0.1
    assert np.nanmean(field.covariance[12, ..., 0] - plain.covariance[12, ..., 0]) > 0.05**2
    assert "0% learned" in field.notes["wind_response"]
    off = make_forecast(under(rising, **{"wind-response": "off"}))
    assert np.array_equal(off.velocity, plain.velocity, equal_nan=True)
    assert off.notes["wind_response"].startswith("Turned off")


def test_kept_work_gives_what_a_fresh_start_gives(reversal, under):
    wind = reversal[2]
    other = replace(
        wind, velocity=wind.velocity * np.where(np.arange(27) > NOW, 2, 1)[:, None, None, None]
    )
    stale = make_forecast(under(other))
    kept = make_forecast(under(wind))
    CACHE.clear()
    fresh = make_forecast(under(wind))
    assert np.array_equal(kept.velocity[0], stale.velocity[0], equal_nan=True)
    assert np.nanmax(np.abs(kept.velocity[12] - stale.velocity[12])) > 0.1
    assert np.allclose(kept.velocity, fresh.velocity, atol=1e-6, equal_nan=True)
    assert np.allclose(kept.covariance, fresh.covariance, atol=1e-6, equal_nan=True)


def test_the_replay_follows_the_wind_and_says_so(reversal, under):
    blind, aware = (
        measure_skill(under(wind), [oceans.START + 2 * HOUR]) for wind in (None, reversal[2])
    )
    assert aware.overall("stps")[0] < 0.8 * blind.overall("stps")[0]
    assert "stood in" in aware.headlines()[-1]
    assert not blind.as_json()["followed_wind"]


def test_a_deep_sea_that_answers_weakly_is_not_made_worse(tmp_path):
    hours, blowing = wind_skill.unheralded(0)
    scenario, wind = oceans.blown(oceans.small(hours), blowing, **wind_skill.SEAS["deep"])
    snapshot = oceans.opened(scenario, tmp_path, own_coast=False)
    blind, aware = (wind_skill.check_under(snapshot, scenario.ocean, w) for w in (None, wind))
    assert np.nanmean(aware.separation[11]) < 0.8 * np.nanmean(blind.separation[11])
