import netCDF4
import numpy as np
import pyproj
import pytest

from hfr_desk.analysis.subsurface.settings import SubsurfaceSettings
from hfr_desk.analysis.subsurface.water_column import water_depths
from hfr_desk.core.errors import HfrError

LON, LAT = np.meshgrid(np.linspace(-4, -3, 11), np.linspace(43, 44, 21))
PLACES = np.array([-3.5, -3.3, -3.1]), np.array([43.8, 43.6, 43.9])


def depth(lon, lat):
    """Most of the grid is land, so that its own values do not tell the sign."""
    return np.round(200 * (lat - 43.55) + 10 * (lon + 3.5), 3)


def depths_from(path, places=PLACES, typed=None):
    return water_depths(SubsurfaceSettings(typed, str(path)), *places)


def netcdf(path, name, sign, axes=("lat", "lon"), east=0, **attributes):
    with netCDF4.Dataset(path, "w") as dataset:
        for axis, values in zip(axes, (LAT[::-1, 0], LON[0] + east), strict=True):
            dataset.createDimension(axis, len(values))
            dataset.createVariable(axis, "f8", axis)[:] = values
        variable = dataset.createVariable(name, "f4", axes)
        variable.setncatts(attributes)
        variable[:] = sign * depth(LON, LAT)[::-1]


def esri(path):
    head = "NCOLS 11\nnrows 21\nxllcorner -4.05\nyllcenter 43\ndx 0.1\ndy 0,05\nNODATA_value -9999"
    np.savetxt(path, -depth(LON, LAT)[::-1], header=head, comments="")


def xyz(path, head="", order=(0, 1, 2), mark=" ", point="."):
    rows = np.stack([LON, LAT, depth(LON, LAT)], axis=-1).reshape(-1, 3)[:, order]
    lines = (mark.join(f"{value:.3f}".replace(".", point) for value in row) for row in rows)
    path.write_text(head + "\n".join(lines) + "\n\n")


FORMS = {
    "GEBCO": lambda p: netcdf(p, "elevation", -1, standard_name="height_above_mean_sea_level"),
    "depths in feet from 0 to 360": lambda p: netcdf(p, "depth", 1 / 0.3048, east=360, units="ft"),
    "negative depths": lambda p: netcdf(p, "DEPTH", -1),
    "GMT": lambda p: netcdf(p, "z", -1, ("y", "x")),
    "ESRI ASCII": esri,
    "XYZ": xyz,
    "XYZ with headings": lambda p: xyz(p, "Survey\nLat;Lon;Depth (m)\n", (1, 0, 2), ";", ","),
    "XYZ with commas": lambda p: xyz(p, "x,y,z\n", mark=", "),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_positive_metres(tmp_path, form):
    FORMS[form](tmp_path / "bed")
    assert depths_from(tmp_path / "bed")[0] == pytest.approx(depth(*PLACES), abs=1e-3)


def test_a_projected_grid_needs_its_prj(tmp_path):
    utm, path = pyproj.Proj("EPSG:32630"), tmp_path / "bed.asc"
    x, y = np.meshgrid(450e3 + 500 * np.arange(100), 4870e3 - 500 * np.arange(100))
    head = f"ncols 100\nnrows 100\nxllcenter 450000\nyllcenter {y.min()}\ncellsize 500"
    np.savetxt(path, depth(*utm(x, y, inverse=True)), "%.2f", header=head, comments="")
    with pytest.raises(HfrError, match=r"Keep its \.prj"):
        depths_from(path)
    path.with_suffix(".prj").write_text(utm.crs.to_wkt("WKT1_ESRI"))
    assert depths_from(path)[0] == pytest.approx(depth(*PLACES), abs=0.6)


def test_the_typed_depth_holds_only_beyond_the_grid(tmp_path):
    xyz(tmp_path / "bed.xyz")
    places = np.array([-3.5, -2.0]), np.array([43.8, 43.8])
    assert np.isnan(depths_from(tmp_path / "bed.xyz", places)[0][1])
    depths, words = depths_from(tmp_path / "bed.xyz", places, 70.0)
    assert depths.tolist() == [50, 70]
    assert (
        words == "from bed.xyz, in metres, positive below the surface; 70 m where it has no value"
    )


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda p: netcdf(p, "elevation", 1, positive="up"), "shows land"),
        (lambda p: netcdf(p, "elevation", -1, east=20), "no values where the radars see"),
        (lambda p: netcdf(p, "salinity", 1), "no grid named"),
        (lambda p: xyz(p, order=(1, 0, 2)), "no values where the radars see"),
        (lambda p: p.write_text("ncols 2\nnrows 2\ncellsize 1\n1 2 3"), "3 values where"),
        (lambda p: p.write_text("x y z\n3 42 10\n\n3 43 deep\n3 44 9"), "Line 4 is not"),
        (lambda p: p.write_text(""), "not a depth grid"),
        (lambda p: p.write_bytes(b"II*\0" + bytes(20)), "GeoTIFF"),
    ],
)
def test_a_grid_that_would_mislead_is_refused(tmp_path, write, cause):
    write(tmp_path / "bed")
    with pytest.raises(HfrError, match=f"depth grid .*bed.*{cause}"):
        depths_from(tmp_path / "bed")
