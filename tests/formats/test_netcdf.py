import numpy as np
import pytest
import xarray as xr
from scipy.spatial import KDTree

from hfr_desk.core.times import iso
from hfr_desk.formats.radar.discovery import read_file


def grid(path, format="NETCDF4", depths=(0.0,), **changes):
    """A rotated grid with two-dimensional coordinates, a depth axis and speeds in cm/s."""
    j, i = np.meshgrid(np.arange(5.0), np.arange(4.0))
    u = np.full((2, len(depths), 4, 5), 20.0)
    u[1, 0, 0, 0] = np.nan
    axes = ("t", "depth", "y", "x")
    east = {"standard_name": "eastward_sea_water_velocity", "units": "cm s-1"} | changes
    north = {"standard_name": "northward_sea_water_velocity", "units": "centimeters per second"}
    xr.Dataset(
        {"a": (axes, u, east), "b": (axes, -u / 2, north)},
        {
            "t": (
                "t",
                [0.0, 1.0],
                {"standard_name": "time", "units": "hours since 2020-01-01 02:00 +02:00"},
            ),
            "depth": list(depths),
            "p": (("y", "x"), 210 + 0.02 * j - 0.01 * i, {"standard_name": "longitude"}),
            "q": (("y", "x"), 35 + 0.02 * i + 0.01 * j, {"standard_name": "latitude"}),
        },
    ).to_netcdf(path, format=format)
    return path


def test_a_grid_with_two_dimensional_coordinates(tmp_path):
    first, second = read_file(grid(tmp_path / "grid.nc"))[0].files
    assert (iso(first.time), first.rows, second.rows) == ("2020-01-01T00:00:00Z", 20, 19)
    assert first.vectors.velocity[[0, -1]] == pytest.approx([0.2, -0.1])
    assert (first.vectors.lon[6], first.vectors.lat[6]) == pytest.approx((-149.99, 35.03))


def test_currents_at_several_depths_are_a_models(tmp_path):
    assert "--currents" in read_file(grid(tmp_path / "a.nc", depths=(10.0, 0.0)))[0].problem


def test_unknown_units_are_not_guessed(tmp_path):
    assert (
        "units of a are 'furlongs'"
        in read_file(grid(tmp_path / "a.nc", units="furlongs"))[0].problem
    )


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_cut_file_is_never_taken_for_whole(tmp_path, format):
    path = grid(tmp_path / "grid.nc", format)
    whole = path.read_bytes()
    for size in (*range(20, len(whole), len(whole) // 25), len(whole) - 8):
        path.write_bytes(whole[:size])
        assert read_file(path)[0].outcome in ("incomplete", "unreadable"), size


def test_european_radials_equal_the_lluv_file_that_they_were_made_from(data):
    ours = read_file(data / "formats/radials/european-node-radial.nc")[0].files[0]
    lluv = read_file(data / "biscay/radials/HIGE_2018_09/RDLi_HIGE_2018_09_01_0100.ruv")[0].files[0]
    assert (ours.site.name, ours.time, len(ours)) == (lluv.site.name, lluv.time, len(lluv))
    a, b = ours.vectors, lluv.vectors
    b = b[KDTree(np.column_stack([b.lon, b.lat])).query(np.column_stack([a.lon, a.lat]))[1]]
    assert np.abs(a.velocity[:, None] * a.look - b.velocity[:, None] * b.look).max() < 0.005


@pytest.mark.parametrize(
    ("pattern", "time", "rows", "unflagged"),
    [
        ("HFR-EUSKOOS*", "2019-04-15T09:00:00Z", 678, 405),
        ("IMOS*", "2017-01-01T00:30:00Z", 924, None),
        ("hfr_rtv*", "2022-02-21T12:00:00Z", 5336, None),
        ("rtv-ushi*", "2023-01-04T00:00:00Z", 264, 264),
    ],
)
def test_published_totals(data, pattern, time, rows, unflagged):
    (file,) = read_file(next((data / "formats/totals").glob(pattern)))[0].files
    good = file.select(file.flags == 0)
    assert (iso(file.time), file.rows) == (time, rows)
    assert good.rows == unflagged if unflagged else rows / 2 < good.rows < rows
    assert 0.03 < np.std(good.vectors.velocity) < 0.5
