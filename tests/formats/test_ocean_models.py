from functools import partial

import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import DAY, HOUR
from hfr_desk.formats.ocean.recognition import models_apart
from hfr_desk.formats.ocean.source import load_model
from tests.formats import model_files as files
from tests.formats.model_files import SPEED, START, current, netcdf

PLACES = np.array([4.0, 5.1, 4.6]), np.array([41.6, 42.1, 42.5])
LAYOUTS = {
    "Copernicus": files.plain,
    "HYCOM": files.hycom,
    "ROMS": files.roms,
    "CROCO": partial(files.roms, croco=True),
    "FVCOM": files.fvcom,
}
GRID = {"lon": ("lon", [3, 4], {}), "lat": ("lat", [42, 43], {})}
ONES = np.ones((2, 2, 2))


def load(*paths, now=START):
    return load_model(list(map(str, paths)), (42, 4), now)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_surface_current_toward_true_east_and_north(tmp_path, layout):
    model = load(path := LAYOUTS[layout](tmp_path / "model.nc"))
    assert model.times.tolist() == [START, START + HOUR]
    assert model.at(START, *PLACES) @ [1, 1j] == pytest.approx(current(*PLACES), abs=0.003)
    assert models_apart([tmp_path, path]) == ((tmp_path,), (str(path),))


def test_masked_land_and_what_lies_off_a_turned_grid_have_no_current(tmp_path):
    model = load(files.roms(tmp_path / "model.nc"))
    assert np.isnan(model.at(START, np.array([4.5, 2.3]), np.array([43.4, 40.3]))).all()


def test_days_join_and_the_later_run_holds(tmp_path):
    first = files.plain(tmp_path / "a.nc", lambda *_: 0.1, hours=(0, 12, 24, 36))
    second = files.plain(tmp_path / "b.nc", lambda *_: 0.3, lon=(3.5, 6), hours=(24, 48))
    model = load(second, first)
    assert ((model.times - START) / HOUR).tolist() == [0, 12, 24, 48]
    assert model.velocity[:, 5, 5, 0] == pytest.approx([0.1, 0.1, 0.3, 0.3])


def test_only_the_days_around_the_data_are_read(tmp_path):
    path = files.plain(tmp_path / "year.nc", hours=24 * np.arange(365))
    times = load(path, now=START + 100 * DAY).times
    assert (times[[0, -1]] - START) / DAY == pytest.approx([92, 103])


def test_a_tide_that_is_kept_apart_is_added(tmp_path):
    sizes = {"uo": 0.1, "vo": 0.2, "utide": 0.3, "vtide": 0.1, "utotal": 5, "vtotal": 5}
    parts = {name: ("time lat lon", size * ONES, SPEED) for name, size in sizes.items()}
    assert load(netcdf(tmp_path / "a.nc", **GRID, **parts)).velocity[0, 0, 0] == pytest.approx(
        [0.4, 0.3]
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (partial(files.hycom, depths=(100, 50, 200)), "top level is 50 m deep"),
        (partial(files.plain, lon=(30, 33)), "no currents near the radars"),
        (partial(netcdf, **GRID, uo=("time lat lon", ONES, SPEED)), "only one component"),
        (partial(netcdf, **GRID, **dict.fromkeys("uv", ("time lat lon", ONES, {}))), "is missing"),
        (
            partial(
                netcdf,
                **GRID,
                u=("time lat lon", ONES, {"standard_name": "eastward_wind"}),
                v=("time lat lon", ONES, {"standard_name": "northward_wind"}),
            ),
            "--wind",
        ),
        (lambda path: path.write_text("time,u,v") and path, "neither NetCDF nor GRIB"),
    ],
)
def test_what_is_no_surface_current_is_refused_by_name(tmp_path, make, cause):
    with pytest.raises(HfrError, match=rf"model\.nc.*{cause}"):
        load(make(tmp_path / "model.nc"))


@pytest.mark.parametrize(
    ("title", "is_model"),
    [("", False), ("NEMO hourly surface fields", True), ("HF radar totals, for ROMS", False)],
)
def test_a_surface_grid_is_a_model_only_if_it_says_so(tmp_path, title, is_model):
    parts = dict.fromkeys("uv", ("time lat lon", ONES, SPEED))
    path = netcdf(tmp_path / "a.nc", {"title": title}, **GRID, **parts)
    assert bool(models_apart([tmp_path, path])[1]) == is_model
