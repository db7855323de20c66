import gzip

import netCDF4
import numpy as np
import pyproj
import pytest

from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import HOUR, iso, parse_time
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource, load_wind

START = parse_time("2023-03-14T06:00")


def load(path, around=None, **answers):
    return load_wind(WindSource(path=str(path), answers=Answers(**answers)), around)


def saved(tmp_path, text):
    path = tmp_path / "wind.csv"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


NDBC_1998 = "YY MM DD hh WD   WSPD GST\n23 03 14 06 270 10.0 99.0\n23 03 14 07 180 5.0 99.0\n"
TABLES = {
    "speed and direction": "time,wind speed (m/s),direction\n"
    "2023-03-14 06:00,10,270\n2023-03-14 07:00,5,180",
    "newest first, in points": "Dato;Tid;Vindretning;Vindstyrke [km/t]\n"
    "14.03.2023;07:00;S;18,0\n14.03.2023;06:00;W;36,0",
    "components": "time,u10,v10\nUTC,m s-1,m s-1\n2023-03-14T06,10,0\n2023-03-14T07,0,5",
    "toward": "time,speed,Direction (towards)\n"
    "2023-03-14 06:00,10 m/s,90°\n2023-03-14 07:00,18 km/h,0",
    "two heights": "latitude,longitude,timezone\n42,3,GMT+1\n\n"
    "time,wind_speed_80m (m/s),wind_speed_10m (m/s),wind_direction_80m (°),wind_direction_10m (°)\n"
    "2023-03-14T07:00,13,10,280,270\n2023-03-14T08:00,7,5,190,180",
    "tens of degrees": "Date/Time (UTC),Wind Dir (10s deg),Wind Spd (km/h)\n"
    "2023-03-14 06:00,27,36\n2023-03-14 07:00,18,18",
    "oceanographic": "time,speed (10-min mean; m/s),direction (oceanographic; deg from north)\n"
    "2023-03-14 06:00,10,90\n2023-03-14 07:00,5,0",
    "to, by the title": "Directions are where the wind blows TO\ntime,speed (m/s),direction\n"
    "2023-03-14 06:00,10,90\n2023-03-14 07:00,5,0",
    "an institute": "Oceanographic Institute, 1 to 31 March\ntime,speed (m/s),dir (0 to 360)\n"
    "2023-03-14 06:00,10,270\n2023-03-14 07:00,5,180",
    "a named zone": "Time (Pacific/Auckland),speed (m/s),direction\n"
    "2023-03-14 19:00,10,270\n2023-03-14 20:00,5,180",
    "an offset": "Time (-03:00),speed (m/s),direction\n"
    "2023-03-14 03:00,10,270\n2023-03-14 04:00,5,180",
    "gusts first": "time (yyyy-mm-dd hh:mm),wind speed gust (m/s),wind from,wind (m/s)\n"
    "2023-03-14 06:00,19,270,10\n2023-03-14 07:00,9,180,5",
    "NDBC before 1999": NDBC_1998,
    "NDBC gzipped": gzip.compress(NDBC_1998.encode()),
    "NDBC continuous": "YYYY MM DD hh mm DIR SPD GDR GSP GMN\n"
    "2023 03 14 06 00 270 10.0 999 99.0 99\n"
    "2023 03 14 06 30 999 99.0 999 99.0 99\n2023 03 14 07 00 180 5.0 999 99.0 99\n",
}


@pytest.mark.parametrize("form", TABLES)
def test_wind_tables_read_alike(tmp_path, form):
    wind = load(saved(tmp_path, TABLES[form]))
    assert wind.times.tolist() == [START, START + HOUR]
    assert wind.velocity.ravel() == pytest.approx([10, 0, 0, 5])


def test_the_source_says_how_the_table_was_read(tmp_path):
    rows = ["06:00,10,270", "07:00,,270", "08:00,0,", "09:00,99.9,10", "10:00,4,90", "10:00,5,90"]
    path = saved(tmp_path, "time,speed,direction\n" + "".join(f"2023-03-14 {r}\n" for r in rows))
    with pytest.raises(AmbiguityError, match=r"wind\.csv.*'speed' has no unit") as caught:
        load(path)
    assert caught.value.flag == "wind-unit"
    wind = load(path, wind_unit="kn", wind_direction="to")
    assert wind.velocity[:, 0, 0, 0] == pytest.approx([-10 * KNOT, 0, 4 * KNOT])
    assert wind.source == (
        "wind.csv, 2023-03-14 06:00 UTC to 2023-03-14 10:00 UTC: columns 'speed' and "
        "'direction', speeds in knots (as set), "
        "directions that it goes to (as set). Times name no zone and were taken as UTC; "
        "2 rows were skipped (lines 3, 5): a value is missing or cannot be read; "
        "line 7 was skipped: an earlier row has the same time."
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,speed kn,heading\n2023-03-14 06:00,1,2", "--wind-direction from or to"),
        ("time,speed kn,dir (magnetic)\n2023-03-14 06:00,1,2", "magnetic"),
        ("time,wind gust (kn),dir\n2023-03-14 06:00,1,2", "is of gusts"),
        ("time,speed (max kn),dir\n2023-03-14 06:00,1,2", "is of gusts"),
        ("time,speed (0.1 m/s),dir\n2023-03-14 06:00,1,2", "not understood"),
        ("time,speed 0.1 m/s,dir\n2023-03-14 06:00,1,2", "not understood"),
        ("time,speed (apparent) (kn),dir\n2023-03-14 06:00,1,2", "not understood"),
        ("time,speed kn,dir (relative to bow)\n2023-03-14 06:00,1,2", "not understood"),
        ("time (ship),speed kn,dir\n2023-03-14 06:00,1,2", "--table-zone"),
        ("time ACST,speed kn,dir\n2023-03-14 06:00,1,2", "--table-zone"),
        ("time (Europe/Atlantis),speed kn,dir\n2023-03-14 06:00,1,2", "--table-zone"),
        ("Direction: to\ntime,speed kn,dir\n2023-03-14 06:00,1,2", "--wind-direction"),
        ("time,speed kn,dir\n2023-03-14 06:00,150,2", "stronger than any storm"),
        ("time,speed kn\n2023-03-14 06:00,1", "such as 'wind direction'"),
        ("time,gust kn,dir\n2023-03-14 06:00,1,2", "such as 'wind speed'"),
        (
            "station,time,ws kn,wd\nA,2023-03-14 06:00,1,2\nB,2023-03-14 07:00,1,2",
            "several stations",
        ),
        ("time,ws kn,wd\n2023-03-14 06:00,1,2\n2023-03-14 06:00,3,2", "repeat a time"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, text, cause):
    with pytest.raises(HfrError, match=rf"wind\.csv.*{cause}"):
        load(saved(tmp_path, text))


def test_sparse_reports_turn_without_slackening_and_keep_their_gaps(tmp_path):
    rows = [f"{iso(START + h * HOUR)},10,{way}" for h, way in [(0, 0), (6, 90), (12, 0), (48, 0)]]
    wind = load(saved(tmp_path, "\n".join(["time,speed (m/s),dir", *rows])))
    between, lost = wind.series(START + HOUR * np.array([3, 30]), 0, 0)
    assert between == pytest.approx([-(50**0.5)] * 2)
    assert np.isnan(lost).all()


def test_a_file_is_read_again_only_when_it_changes(tmp_path):
    path = saved(tmp_path, NDBC_1998)
    source = WindSource(path=str(path))
    first = load_wind(source)
    assert load_wind(source) is first
    path.write_text(NDBC_1998 + "23 03 14 08 180 5.0 99.0\n")
    assert len(load_wind(source).times) == 3
    path.unlink()
    with pytest.raises(HfrError, match=r"wind\.csv cannot be opened"):
        load_wind(source)
    assert load_wind(WindSource()) is None


@pytest.mark.parametrize(
    ("name", "direction", "speed"), [("44013.txt", 280, 3), ("TPLM2.cwind", 28, 7.7)]
)
def test_ndbc_samples(data, name, direction, speed):
    path = data / "formats" / "wind" / name
    wind = load(path, wind_direction="to", zone="+5")  # The format's own conventions hold.
    rows = [line.split() for line in path.read_text().splitlines()[2:]]
    whole = [r for r in rows if r[6] == "0.0" or not {r[5], r[6]} & {"MM", "999", "99.0"}]
    assert len(wind.times) == len(whole)
    assert iso(wind.times[-1]) == "2022-06-05T13:00:00Z"
    angle = np.radians(direction)
    assert wind.velocity[-1].ravel() == pytest.approx(
        -speed * np.array([np.sin(angle), np.cos(angle)])
    )


def test_the_gridded_sample(data, tmp_path):
    path = data / "formats" / "wind" / "gridded_wind.nc"
    wind = load(path)
    assert wind.velocity.shape == (17, 7, 7, 2)
    corner = wind.at(parse_time("2023-03-02T00:00"), np.array([-125.25]), np.array([47.25]))
    assert corner[0] == pytest.approx([6.936057, 1.5222534], abs=1e-4)
    with pytest.raises(HfrError, match="cut short"):
        load(saved(tmp_path, path.read_bytes()[:-300]))


def netcdf(path, **variables):
    """Each variable is its dimensions, its values and its attributes."""
    variables.setdefault("time", ("time", [0, 1], {"units": "hours since 2023-03-14 06:00"}))
    with netCDF4.Dataset(path, "w") as dataset:
        for name, (dimensions, values, attributes) in variables.items():
            for dimension, size in zip(dimensions.split(), np.shape(values), strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, size)
            variable = dataset.createVariable(name, "f8", dimensions.split())
            variable.setncatts(attributes)
            variable[...] = values
    return path


@pytest.mark.parametrize(("lat", "lon"), [(43.2, -0.4), (-17.3, 179.9), (-17.3, 181.0)])
def test_a_global_grid_with_descending_latitudes_and_a_height_axis(tmp_path, lat, lon):
    lats, lons = np.arange(90, -91, -2.0), np.arange(0, 360, 2.0)
    levels = np.array([3.0, 1.0])[None, :, None, None] * np.ones((2, 2, len(lats), len(lons)))
    path = netcdf(
        tmp_path / "global.nc",
        latitude=("latitude", lats, {}),
        longitude=("longitude", lons, {}),
        height=("height", [80, 10], {"units": "m"}),
        u10=(
            "time height latitude longitude",
            levels * 9 * np.sin(np.radians(5 * lons)),
            {"units": "m s**-1"},
        ),
        v10=("time height latitude longitude", levels * lats[:, None] / 9, {"units": "knots"}),
    )
    wind = load(path, (lat, lon))
    assert wind.velocity.size < 400
    expected = [9 * np.sin(np.radians(5 * lon)), lat / 9 * KNOT]
    assert wind.series(np.array([START]), lon, lat)[0] == pytest.approx(expected, abs=0.01)


LAMBERT = {
    "grid_mapping_name": "lambert_conformal_conic", "standard_parallel": 63.0,
    "longitude_of_central_meridian": 15.0, "latitude_of_projection_origin": 63.0,
    "earth_radius": 6371000.0,
}  # fmt: skip


def projected(path, names, coordinates, flipped=False):
    """A wind toward the east whose speed is the latitude less 60, on a grid turned by 18°."""
    x, y = np.arange(600.0, 900, 10), np.arange(900.0, 1200, 10)[:: -1 if flipped else 1]
    projection = pyproj.Proj(pyproj.CRS.from_cf(LAMBERT))
    lon, lat = projection(*np.meshgrid(1e3 * x, 1e3 * y), inverse=True)
    along = (lat - 60) * np.exp(1j * np.radians(lon - 15) * np.sin(np.radians(63)))
    about = [{"units": "m/s", "grid_mapping": "crs", "standard_name": name} for name in names]
    extra = {"lon": ("y x", lon, {}), "lat": ("y x", lat, {})} if coordinates else {}
    netcdf(
        path,
        x=("x", x, {"units": "km"}),
        y=("y", y, {"units": "km"}),
        crs=("", 0, LAMBERT),
        u10=("time y x", [along.real] * 2, about[0]),
        v10=("time y x", [along.imag] * 2, about[1]),
        **extra,
    )
    return lon, lat


@pytest.mark.parametrize(("coordinates", "flipped"), [(True, False), (False, True)])
def test_components_along_a_projected_grid_are_turned_to_true_north(tmp_path, coordinates, flipped):
    lon, lat = projected(tmp_path / "model.nc", ("x_wind", "y_wind"), coordinates, flipped)
    lon, lat = lon[3, 25], lat[3, 25]  # Near a corner, which must not be trimmed away.
    wind = load(tmp_path / "model.nc", (lat, lon))
    assert wind.series(np.array([START]), lon, lat)[0] == pytest.approx([lat - 60, 0], abs=0.03)
    assert wind.velocity[0, :, :, 0] == pytest.approx(
        np.broadcast_to(wind.lat[:, None] - 60, wind.velocity.shape[1:3]), abs=0.06
    )
    assert "turned from the grid's axes" in wind.source


def test_components_of_unknown_axes_are_questioned(tmp_path):
    projected(tmp_path / "model.nc", ("", ""), True)
    with pytest.raises(AmbiguityError) as caught:
        load(tmp_path / "model.nc")
    assert caught.value.flag == "wind-axes"
    assert np.abs(load(tmp_path / "model.nc", wind_axes="grid").velocity[..., 1]).max() < 0.02
    assert load(tmp_path / "model.nc", wind_axes="true").velocity[..., 1].min() > 2


def test_a_station_with_a_low_anemometer(tmp_path):
    path = netcdf(
        tmp_path / "buoy.nc",
        time=("time", [1, 0, 2], {"units": "Hours since 2023-03-14T06:00:00Z"}),
        lat=("", 42, {}),
        lon=("", 3, {}),
        height=("", 4, {"units": "m"}),
        a=(
            "time",
            [5, 10, np.nan],
            {"standard_name": "wind_speed", "units": "m s-1", "coordinates": "height"},
        ),
        b=("time", [0, 90, 0], {"standard_name": "wind_to_direction"}),
    )
    wind = load(path)
    assert wind.velocity.ravel() == pytest.approx(1.0925 * np.array([10, 0, 0, 5]), abs=1e-3)
    assert "from 4 m to 10 m" in wind.source
    assert "1 of its 3 times" in wind.source


def test_masked_cells_take_the_nearest_wind_and_say_so(tmp_path):
    east = np.full((2, 2, 2), 4.0)
    east[0, 0, 0] = np.nan
    grid = {"lat": ("lat", [42, 43], {}), "lon": ("lon", [359.5, 0.5], {})}
    parts = {name: ("time lat lon", east, {"units": "m/s"}) for name in ("air_u", "air_v")}
    wind = load(netcdf(tmp_path / "masked.nc", **grid, **parts))
    assert (wind.velocity == 4).all()
    assert wind.lon.tolist() == [-0.5, 0.5]
    assert "12.5% of its values were missing" in wind.source


def test_currents_are_not_taken_for_wind(data):
    with pytest.raises(HfrError, match="It has no wind"):
        load(data / "formats" / "other" / "gnome-gridded-current.nc")
