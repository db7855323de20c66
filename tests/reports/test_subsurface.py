import json
from dataclasses import replace

import netCDF4
import numpy as np
import pytest

from hfr_desk.analysis.subsurface.currents import currents_at_depth, history_needed
from hfr_desk.core.errors import HfrError
from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.report import Plot, Section
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.settings import Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.wind.source import WindSource
from hfr_desk.reports.subsurface import analyse
from tests import oceans
from tests.analysis.subsurface import twin

LAT, LON = oceans.PACIFIC
STRESS = 1.22 * 1.2e-3 * 8**2
"""Of 8 m/s from the west."""


def true_flow(times, below, depth=40, lat=LAT):
    return twin.shelf(np.asarray(times) - oceans.START, below, depth, lat, stress=STRESS)[0]


def totals(folder, hours, lat=LAT, silent_hours=()):
    """A file of totals with the surface current of `true_flow`."""
    times = oceans.START + HOUR * np.setdiff1d(np.arange(hours), silent_hours)
    with netCDF4.Dataset(folder / "totals.nc", "w") as dataset:
        axes = {
            "time": times,
            "lat": lat + np.arange(-2, 3) / 50,
            "lon": LON + np.arange(-2, 3) / 50,
        }
        for name, values in axes.items():
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", name)[:] = values
        dataset["time"].units = "seconds since 1970-01-01"
        for name, values in zip("uv", true_flow(times, [0], lat=lat)[:, 0].T, strict=True):
            dataset.createVariable(name, "f4", tuple(axes))[:] = np.tile(values, (5, 5, 1)).T
            dataset[name].units = "m/s"
    settings = replace(Settings().with_options({"water-depth": 40}), wind=WindSource("W 8 m/s"))
    return Snapshot().updated([folder], settings)


def changed(snapshot, options, **members):
    settings = replace(snapshot.settings.with_options(options), **members)
    return snapshot.updated(snapshot.inventory.roots, settings)


def at_20_metres(snapshot, surface, lon=LON, start=None):
    start, settings = start or snapshot.now, snapshot.settings.subsurface
    release = Release("", LAT, lon, start, depth=20.0)
    return currents_at_depth(surface, release, start, snapshot.now, snapshot.wind, settings)


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    return totals(tmp_path_factory.mktemp("shelf"), 48, silent_hours=[30])


def test_the_report_holds_the_true_profile_the_assumption_and_the_unreliable_start(shelf):
    report = analyse(shelf, None, silent)
    profile = json.loads(json.dumps(report.values, allow_nan=False))["profile"]
    found = np.column_stack([profile["east_m_s"][-1], profile["north_m_s"][-1]])
    assert found == pytest.approx(true_flow([shelf.now], profile["depth_m"])[0], abs=0.01)
    assert profile["reliable"] == [False] * 16 + [True] * 32  # 4.8/f is 15.9 h.
    assert "well-mixed" in report.warnings[0]
    assert "interpolated in 1 of 48 hours" in " ".join(report.warnings)
    timed = [p for p in report.parts if isinstance(p, Section | Plot) and p.x_scale == "time"]
    assert {p.unreliable[0] for p in timed} == {oceans.START}
    assert any("Slope" in part.title for part in timed)


def test_variable_mixing_keeps_the_mean_viscosity(shelf):
    report = analyse(changed(shelf, {"mixing": "variable"}), (LAT, LON), silent)
    viscosity = np.array(report.values["eddy_viscosity_m2_s"])[12:]
    assert viscosity.max() > 2 * viscosity.min()
    assert viscosity.mean() == pytest.approx(0.01, rel=0.3)


@pytest.mark.parametrize(
    ("wind", "words"),
    [("", "No wind is given"), ("2020-01-01 06:00 W 8 m/s", "does not cover"),
     ("2021-06-01 06:00 W 8 m/s; 1800 W 8", "missing in 35 of 48 hours")],
)  # fmt: skip
def test_a_lack_of_wind_is_said(shelf, wind, words):
    report = analyse(changed(shelf, {}, wind=WindSource(wind)), None, silent)
    assert words in " ".join(report.warnings)


def test_a_long_silence_ends_the_window(tmp_path):
    report = analyse(totals(tmp_path, 30, silent_hours=range(15, 22)), None, silent)
    assert len(report.values["profile"]["time"]) == 15
    assert "All of this window is unreliable" in report.warnings[1]
    assert report.trust == "unreliable"
    assert "ends 15 h before the present" in report.warnings[2]


def test_refusals(shelf, tmp_path):
    for snapshot, words in [
        (changed(shelf, {"water-depth": None}), "--water-depth"),
        (changed(shelf, {"projection-hours": 8}), "window is set to 8 h"),
        (changed(shelf, {}, wind=WindSource("W 8")), "has no unit"),
        (shelf.at(oceans.START + 12 * HOUR), "record spans 12 h"),
        (totals(tmp_path, 20, lat=3.0), "too near the equator"),
    ]:
        with pytest.raises(HfrError, match=words):
            analyse(snapshot, None, silent)


def surface_field(hours=60):
    """Hourly, and then off the hour as a forecast is. One node has a gap."""
    times = oceans.START + HOUR * np.append(np.arange(48), np.arange(47.5, hours))
    field = oceans.uniform_field(0, 0, 1e-4, hours=15).slices(slice(len(times)))
    velocity = np.broadcast_to(true_flow(times, [0])[:, None], field.velocity.shape).copy()
    velocity[20, 50, 50] = np.nan
    return replace(field, times=times, velocity=velocity)


def test_currents_at_depth_are_the_true_ones_with_a_larger_error(shelf):
    surface = surface_field()
    deep, warnings = at_20_metres(shelf, surface)
    assert (deep.times == surface.times).all()
    assert deep.velocity[-20:, 50, 50] == pytest.approx(
        true_flow(deep.times[-20:], [20])[:, 0], abs=0.01
    )
    assert (np.isnan(deep.velocity) == np.isnan(surface.velocity)).all()
    assert (deep.covariance[..., :2] > 4e-4).all()
    assert warnings[0].startswith("The currents at 20 m are inferred")
    assert "unreliable" not in " ".join(warnings)
    assert "40 m everywhere" in deep.notes["depth_method"]
    assert history_needed(shelf.settings.subsurface, LAT) == 26 * HOUR


def test_shallow_water_has_no_currents_at_depth(shelf, tmp_path):
    surface = surface_field()
    lon, lat = np.meshgrid(surface.grid.lon, surface.grid.lat)
    depths = np.where(lon < LON - 0.2, 15, 40)
    np.savetxt(tmp_path / "bed.xyz", np.column_stack([lon.ravel(), lat.ravel(), -depths.ravel()]))
    snapshot = changed(shelf, {"water-depth": None, "depth-grid": tmp_path / "bed.xyz"})
    deep, warnings = at_20_metres(snapshot, surface, start=oceans.START + HOUR)
    assert (np.isnan(deep.velocity[-1, ..., 0]) == (depths < 20)).all()
    assert "unreliable before" in " ".join(warnings)
    assert "ends where the water is under 20 m" in " ".join(warnings)
    with pytest.raises(HfrError, match="only 15 m deep"):
        at_20_metres(snapshot, surface, LON - 0.3)
    with pytest.raises(HfrError, match="the radars have given 7 h"):
        at_20_metres(snapshot, surface.slices(slice(40, None)))
