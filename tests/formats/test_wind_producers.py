"""Wind in the layouts of its producers, and several winds as one."""

import json

import numpy as np
import pyproj
import pytest

from hfr_desk.core.display import KNOT
from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.times import DAY, HOUR, iso
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource, load_wind, wind_source
from tests.formats.model_files import SPEED, START, netcdf

GRID = {"lon": ("lon", [3, 4], {}), "lat": ("lat", [42, 43], {})}
ONES = np.ones((2, 2, 2))


def load(*given, around=None, **answers):
    source = wind_source(list(map(str, given)), Answers(**answers))
    return load_wind(source.retyped(source.typed, START), around)


def saved(tmp_path, text, name="wind.txt"):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


def at(wind, *hours):
    return wind.series(START + HOUR * np.array(hours), 3.5, 42.5) @ [1, 1j]


PLACE = "latitude,longitude,utc_offset_seconds,timezone_abbreviation\n42,3,{},-03\n\n"
HOURLY = {"wind_speed_10m": [36, 18], "wind_direction_10m": [270, 180]}
METEO = {"utc_offset_seconds": 19800, "hourly_units": {"wind_speed_10m": "km/h"}}
TEXTS = {
    "Open-Meteo's blocks": PLACE.format(-12600)
    + "time,wind_speed_10m (km/h),wind_direction_10m (°)\n2023-03-14T02:45,1,2\n\n"
    "time,wind_gusts_10m (km/h),wind_direction_10m (°),wind_speed_10m (km/h)\n"
    "2023-03-14T02:30,50,270,36\n2023-03-14T03:30,50,180,18\n\n"
    "time,wind_speed_10m_max (km/h),wind_direction_10m_dominant (°)\n2023-03-15,9,9\n",
    "Open-Meteo's Unix times": PLACE.format(3600)
    + f"time,windspeed_10m (m/s),winddirection_10m (°)\n"
    f"{START:.0f},10,270\n{START + HOUR:.0f},5,180",
    "Open-Meteo's JSON": json.dumps(
        METEO | {"hourly": {"time": ["2023-03-14T11:30", "2023-03-14T12:30"], **HOURLY}}
    ),
    "MET Norway": json.dumps({"type": "Feature", "geometry": {}, "properties": {
        "meta": {"units": {"wind_speed": "m/s"}},
        "timeseries": [
            {"time": iso(START + hour * HOUR), "data": {"instant": {"details": {
                "wind_speed": speed, "wind_from_direction": way}}}}
            for hour, speed, way in ((0, 10, 270), (1, 5, 180))
        ],
    }}),
    "GNOME": "Buoy 7\n3.5, 42.1\nmeters per second\n-8, Pacific Standard Time\n"
    "13, 3, 2023, 22, 0, 10, 270\n13, 3, 2023, 23, 0, 5, 180\n",
    "GNOME, older": "Buoy\n3.5,42.1\nkm/h\nUTC\n0,0,0,0,0,0,0,0\n"
    "14,03,23,06,00,36,W\n14,03,23,07,00,18,S\n",
    "CO-OPS": "Date Time, Speed (m/s), Direction, Direction, Gust, X, R\n"
    "2023-03-14 06:00,10,270,W,12,0,0\n2023-03-14 06:30,40,270,W,42,0,1\n"
    "2023-03-14 07:00,5,180,S,7,0,0\n",
    "ERDDAP": "time,wind_speed,wind_speed_qc_agg,wind_from_direction\nUTC,m s-1,,degrees\n"
    "2023-03-14T06:00Z,10,1,270\n2023-03-14T06:30Z,40,4,270\n2023-03-14T07:00Z,5,3,180\n",
}  # fmt: skip


@pytest.mark.parametrize("layout", TEXTS)
def test_services_read_alike(tmp_path, layout):
    wind = load(saved(tmp_path, TEXTS[layout]))
    assert wind.times.tolist() == [START, START + HOUR]
    assert at(wind, 0, 1) == pytest.approx([10, 5j])


def test_gnome_asks_for_what_it_does_not_say(tmp_path):
    rows = "14,03,2023,08,00,10,270\n"
    path = saved(tmp_path, f"Buoy\n3.5,42.1\nknots\nLTime\n0,0,0,0,0,0,0,0\n{rows}")
    with pytest.raises(AmbiguityError, match="--table-zone"):
        load(path)
    assert at(load(path, zone="+02:00"), 0) == pytest.approx([10 * KNOT])
    with pytest.raises(AmbiguityError, match="--wind-unit"):
        load(saved(tmp_path, rows))


def test_a_saved_marine_forecast_counts_from_its_issue(tmp_path):
    text = "400 AM EST Tue Mar 14 2023\n\n.TODAY...W winds 10 kt.\n.TONIGHT...S winds 20 kt.\n"
    assert at(load(saved(tmp_path, text)), 8, 20) == pytest.approx([10 * KNOT, 20j * KNOT])


def test_columns_can_be_chosen(tmp_path):
    path = saved(tmp_path, "quand,a,b\n2023-03-14 06:00,90,10\n")
    wind = load(path, columns="wind.txt: time=1, speed=3:m/s, direction=2:to")
    assert at(wind, 0) == pytest.approx([10])


@pytest.mark.parametrize(
    "text",
    [
        "#YY MM DD hh mm DEP01 DIR01 SPD01\n#yr mo dy hr mn m degT cm/s\n2023 03 14 06 00 2 150 40",
        "time,current speed (m/s),direction\n2023-03-14 06:00,0.4,150",
    ],
)
def test_a_current_meter_is_not_taken_for_wind(tmp_path, text):
    with pytest.raises(HfrError, match="of currents, not of wind"):
        load(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (("{}GRD_10mb", {"level": "10 mb"}),
         ("{}GRD_10maboveground", {"level": "10 m above ground"})),
        (("{}100", {"long_name": "100 metre wind"}), ("{}10", {"long_name": "10 metre wind"})),
        (("{}10n", {"long_name": "10 metre neutral wind"}), ("{}10", {})),
        (("{}grd80m", {}), ("{}grd10m", {})),
        (("{}grdsig995", {}), ("air_{}", {})),
    ],
)  # fmt: skip
@pytest.mark.parametrize("order", [1, -1])
def test_the_ten_metre_wind_is_chosen_by_its_metadata(tmp_path, wrong, right, order):
    parts = {
        name.format(axis): ("time lat lon", size * ONES, SPEED | about)
        for (name, about), size in [(wrong, 20), (right, 5)][::order]
        for axis in "uv"
    }
    assert at(load(netcdf(tmp_path / "a.nc", **GRID, **parts)), 0) == pytest.approx([5 + 5j])


@pytest.mark.parametrize(
    ("counts", "about"),
    [
        ([738594.25, 738594.5], {"units": "days since 1-1-1 00:00:0.0"}),
        ([738592.25, 738592.5], {"units": "days since 1-1-1", "calendar": "proleptic_gregorian"}),
        ([8467.25, 8467.5], {"units": "days since 2000-01-01", "calendar": "noleap"}),
        (np.float32([START, START + 6 * HOUR]), {"units": "seconds since 1970-01-01"}),
        ([0, 6], {"units": "hours since 2023-03-14 08:00:00 +02:00"}),
    ],
)
def test_calendars(tmp_path, counts, about):
    parts = dict.fromkeys(("u10", "v10"), ("time lat lon", ONES, {"long_name": "wind [m/s]"}))
    wind = load(netcdf(tmp_path / "a.nc", time=("time", counts, about), **GRID, **parts))
    assert wind.times.tolist() == [START, START + 6 * HOUR]


def test_final_and_preliminary_hours_are_one_series_but_members_are_not(tmp_path):
    sheets = np.array([[1, np.nan], [np.nan, 2]])[..., None, None] * ONES
    parts = dict.fromkeys(("u10", "v10"), ("time expver lat lon", sheets, SPEED))
    assert at(load(netcdf(tmp_path / "a.nc", **GRID, **parts)), 0, 1).real == pytest.approx([1, 2])
    parts = dict.fromkeys(parts, ("time member lat lon", np.nan_to_num(sheets), SPEED))
    with pytest.raises(HfrError, match="several values along 'member'"):
        load(netcdf(tmp_path / "b.nc", **GRID, **parts))


@pytest.mark.parametrize(("unit", "size"), [("m", 1), ("km", 1e3), ("US_survey_foot", 1200 / 3937)])
@pytest.mark.parametrize("worded", [False, True])
def test_a_false_origin_is_in_the_unit_of_the_axes(tmp_path, unit, size, worded):
    crs = pyproj.CRS("EPSG:32631")
    mapping = {k: v for k, v in crs.to_cf().items() if worded or k != "crs_wkt"}
    x, y = np.linspace(4e5, 7e5, 7), np.linspace(46e5, 48e5, 7)
    lon, _ = pyproj.Proj(crs)(*np.meshgrid(x, y), inverse=True)
    about = SPEED | {"grid_mapping": "crs"}
    path = netcdf(
        tmp_path / "a.nc",
        x=("x", x / size, {"units": unit}),
        y=("y", y / size, {"units": unit}),
        crs=("", 0, mapping | {"false_easting": 5e5 / size}),
        u=("time y x", [lon] * 2, about | {"standard_name": "eastward_wind"}),
        v=("time y x", [0 * lon] * 2, about | {"standard_name": "northward_wind"}),
    )
    assert at(load(path, around=(42.5, 3.5)), 0) == pytest.approx([3.5], abs=0.01)


def station(path, speeds=(10, 10), about=None, form="NETCDF4", own=None, **more):
    speed = SPEED | {"standard_name": "wind_speed", "long_name": "10 minute mean"} | (own or {})
    way = "time", [270, 270], {"standard_name": "wind_from_direction"}
    return netcdf(path, about, form, wspd=("time", speeds, speed), wdir=way, **more)


def test_a_flag_is_read_by_its_meaning(tmp_path):
    flags = "time", [7, 4], {"flag_values": [4, 7], "flag_meanings": "good_data bad_data"}
    path = station(tmp_path / "a.nc", (45, 5), own={"ancillary_variables": "q"}, q=flags)
    assert load(path).velocity.ravel() == pytest.approx([5, 0])


def test_the_grounds_altitude_is_not_the_masts_height(tmp_path):
    hill = "", 120, {"standard_name": "surface_altitude", "units": "m"}
    path = station(tmp_path / "a.nc", own={"coordinates": "elevation"}, elevation=hill)
    assert at(load(path), 0) == pytest.approx([10])


@pytest.mark.parametrize("header", range(100, 9000, 1100))
def test_a_small_classic_file_is_whole_unless_it_is_cut(tmp_path, header):
    about = {f"note{n}": "x" * 50 for n in range(header // 70)}
    path = station(tmp_path / "a.nc", about=about, form="NETCDF3_CLASSIC")
    assert at(load(path), 1) == pytest.approx([10])
    path.write_bytes(path.read_bytes().rstrip(b"\0"))
    with pytest.raises(HfrError, match="cut short"):
        load(path)


def day(tmp_path, first, last, speed):
    rows = "".join(f"{iso(START + h * HOUR)},{speed},270\n" for h in range(first, last + 1))
    return saved(tmp_path, f"time,speed (m/s),direction\n{rows}", f"from{first}.csv")


def test_files_join_in_any_order_and_keep_their_gaps(tmp_path):
    days = day(tmp_path, 0, 30, 1), day(tmp_path, 24, 47, 2), day(tmp_path, 72, 95, 3)
    for wind in (load(*days), load(*days[::-1])):
        expected = [1, 1, 2, np.nan, 3]
        assert at(wind, 5, 23.5, 26, 60, 80).real == pytest.approx(expected, nan_ok=True)


def test_a_station_joins_a_grid(tmp_path):
    parts = dict.fromkeys(("u10", "v10"), ("time lat lon", 5 * ONES, SPEED))
    wind = load(netcdf(tmp_path / "a.nc", **GRID, **parts), day(tmp_path, -6, -1, 2))
    assert (wind.gridded, at(wind, -3, 1)) == (True, pytest.approx([2, 5 + 5j]))


def test_a_typed_wind_takes_over_from_a_file_when_it_is_typed(tmp_path):
    wind = load(day(tmp_path, -6, 6, 2), "S 8 m/s")
    assert (wind.unit, at(wind, -0.5, 0, 12)) == ("m/s", pytest.approx([2, 8j, 8j]))


def test_a_line_that_is_added_leaves_the_hours_before_it_as_they_were():
    source = WindSource().retyped("W 10 m/s", START + 2 * HOUR)
    source = source.retyped(f"{source.typed}\n12:00 S 5 m/s", START + 6.5 * HOUR)
    assert at(load_wind(source), 0, 5.9, 6, 20) == pytest.approx([10, 10, 5j, 5j])
    source = source.retyped(f"{source.typed}; now E 3 m/s", START + 19 * HOUR)
    source = source.retyped(f"{source.typed}\n05:00 N 2 m/s", START + 2 * DAY)
    wind = load_wind(source)
    assert at(wind, 5.9, 6, 18.9, 19, 46.9, 47) == pytest.approx([10, 5j, 5j, -3, -3, -2j])
    assert (wind.typed_for, wind.age(START + 2 * DAY + 12 * HOUR)) == (START + 2 * DAY, 0)
    assert wind.age(START + 3 * DAY) == 6 * HOUR
