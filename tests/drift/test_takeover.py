"""A radar that sees 0.3 m/s toward the east, inside a model that gives other currents."""

import numpy as np
import pytest

from hfr_desk import Deployment, HfrError
from hfr_desk.core.geodesy import course
from hfr_desk.core.releases import Release
from hfr_desk.core.times import HOUR
from hfr_desk.deployment import beyond, forecasts, maps
from hfr_desk.deployment.drifts import DriftRequest, make_drift
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.project.project import Project, load_project, save_project
from tests.formats.model_files import SPEED, START, netcdf, plain

FEW = {"particles": 200}


@pytest.fixture(scope="module")
def totals(tmp_path_factory):
    lon, lat, east = (
        np.linspace(-30.3, -29.7, 13),
        np.linspace(-40.25, -39.75, 13),
        np.ones((7, 13, 13)),
    )
    name = "surface_{}ward_sea_water_velocity"
    return netcdf(
        tmp_path_factory.mktemp("takeover") / "totals.nc",
        time=("time", np.arange(-6, 1), {"units": "hours since 2023-03-14 06:00"}),
        lon=("lon", lon, {"standard_name": "longitude"}),
        lat=("lat", lat, {"standard_name": "latitude"}),
        u=("time lat lon", 0.3 * east, SPEED | {"standard_name": name.format("east")}),
        v=("time lat lon", 0 * east, SPEED | {"standard_name": name.format("north")}),
    )


def model(tmp_path, flow=0.3 + 0.4j, hours=(-12, 0, 12, 24), name="model.nc"):
    """Its longitudes count from 0 to 360."""
    return plain(tmp_path / name, lambda *_: flow, (328, 332), (-42, -38), hours)


def drift(totals, lon, **flags):
    (found,) = Deployment(totals, settings=FEW).drift(lat=-40, lon=lon, **flags).to_json()
    return found | {"codes": {each["code"]: each["severity"] for each in found["cautions"]}}


def test_the_radars_rule_where_they_see_and_hand_over_without_a_step(totals, tmp_path):
    snapshot = Snapshot().updated([totals], Settings(currents=(str(model(tmp_path)),)))
    own, release = forecasts.currents(snapshot, START, 12), Release("a", -40, -30, START)
    area = maps.forecast_area(snapshot)
    boundary, problem = beyond.water_for(snapshot, area, release, START, START + 12 * HOUR)
    field = beyond.with_model(snapshot, own, boundary, problem)
    lon, lat = np.linspace(-30, -29, 200), np.full(200, -40.0)
    before, after = (each.grid.interpolate(each.velocity[3], lon, lat) for each in (own, field))
    assert after[lon < -29.72] == pytest.approx(before[lon < -29.72], abs=1e-6)
    assert after[lon > -29.4] @ [1, 1j] == pytest.approx(0.3 + 0.4j, abs=1e-6)
    assert ((after[:, 1] > 0.04) & (after[:, 1] < 0.36)).sum() > 10  # Over 4 km.
    assert np.diff(after[:, 1]).min() > -1e-3
    # The model is 0.4 m/s off in one component of two.
    assert field.model.agreement.difference == pytest.approx(0.4 / 2**0.5, abs=1e-4)
    variance = field.grid.interpolate(field.covariance[3], lon, lat)[:, 0]
    assert variance[-1] == pytest.approx(0.08 - 0.07**2, rel=1e-3)
    assert variance[0] < variance[-1] / 2


def test_a_release_beyond_the_radars_follows_the_model(totals, tmp_path):
    with pytest.raises(HfrError, match="outside radar coverage"):
        drift(totals, -29.2)
    found = drift(totals, -29.2, currents=model(tmp_path))
    way, _, metres = course(-29.2, -40, found["end"]["lon"], found["end"]["lat"])
    assert (way, metres) == pytest.approx((36.87, 0.5 * 12 * HOUR), rel=0.005)
    assert found["codes"]["model-currents"] == "caution"
    assert "poor-view" not in found["codes"]
    assert "differs from the radars by 28 cm/s" in found["notes"]["model_currents"]
    closer = drift(totals, -29.2, currents=model(tmp_path, 0.3, name="closer.nc"))
    assert closer["area_km2"] < found["area_km2"] / 2


def test_what_would_leave_is_followed_and_a_model_among_the_inputs_is_one(totals, tmp_path):
    blown = {"object": "oil", "wind": "W 30 kn"}
    assert drift(totals, -29.8, **blown)["left_pct"] > 80
    both = Deployment(totals, model(tmp_path), settings=FEW)
    (found,) = both.drift(lat=-40, lon=-29.8, **blown).to_json()
    assert found["left_pct"] == 0
    assert "model-currents" in [each["code"] for each in found["cautions"]]


def test_a_model_of_other_hours_is_doubted_and_one_of_other_days_is_not_used(totals, tmp_path):
    ended = drift(totals, -29.2, currents=model(tmp_path, hours=(-2, -1, 0)))
    assert ended["codes"]["model-expired"] == "caution"
    old = model(tmp_path, hours=(-100, -99), name="old.nc")
    assert "model-unused" in drift(totals, -29.8, currents=old)["codes"]
    with pytest.raises(HfrError, match="for other days"):
        drift(totals, -29.2, currents=old)


def test_the_project_keeps_its_models_and_winds(totals, tmp_path):
    paths = tuple(str(model(tmp_path, name=name)) for name in ("a.nc", "b.nc"))
    wind = WindSource("W 5 kn", day=START, confirmed=START + HOUR).with_paths(paths)
    settings = Settings(currents=paths, wind=wind)
    save_project(Project((totals,), settings=settings), tmp_path / "a.hfrdesk")
    assert load_project(tmp_path / "a.hfrdesk")[0].settings == settings


@pytest.mark.parametrize(("hours", "severity"), [(2, None), (4, "note"), (7, "caution")])
def test_a_typed_wind_is_questioned_as_it_ages(totals, hours, severity):
    def judged(wind):
        snapshot = Snapshot().updated([totals], Settings(wind=wind).with_options(FEW))
        drift = make_drift(snapshot, DriftRequest(Release("a", -40, -30.2, START, kind="oil")))
        return {each.code: each.severity for each in drift.cautions}.get("wind-expired")

    typed = WindSource().retyped("W 5 kn", START - hours * HOUR)
    assert judged(typed) == severity
    assert judged(typed.retyped(typed.typed, START)) is None
