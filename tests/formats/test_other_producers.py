"""Files that hold their wind, currents, times or units in a less usual way."""

import json
import zipfile

import eccodes
import numpy as np
import pytest
import xarray as xr

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR
from hfr_desk.formats.drifters.reader import read_drifters
from hfr_desk.formats.imports import read_places, read_slick
from hfr_desk.formats.ocean.source import load_model
from hfr_desk.formats.profiles import read_profiles
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource, load_wind
from tests.formats import model_files, test_grib
from tests.formats.model_files import SPEED, START, current, netcdf

GRID = {"lon": ("lon", [3, 4], {}), "lat": ("lat", [42, 43], {})}
HERE = np.array([3.9]), np.array([42.1])


def even(value, **attributes):
    return "time lat lon", np.full((2, 2, 2), value), SPEED | attributes


def wind(*paths):
    return load_wind(WindSource().with_paths(list(map(str, paths))), (42, 4))


def model(*paths):
    return load_model(list(map(str, paths)), (42, 4), START)


def at(field, hours=0):
    return (field.at(START + hours * HOUR, *HERE) @ [1, 1j])[0]


def test_components_in_files_of_their_own_pair_by_their_times(tmp_path):
    paths = [
        netcdf(
            tmp_path / f"{name}{hour}.nc",
            time=("time", [hour, hour + 1], {"units": "hours since 2023-03-14 06:00"}),
            **GRID,
            **{name: even(value)},
        )
        for name, hour, value in [("u10", 0, 1), ("v10", 2, 4), ("u10", 2, 3), ("v10", 0, 2)]
    ]
    assert [at(wind(*paths), hour) for hour in (0, 3)] == pytest.approx([1 + 2j, 3 + 4j])
    with pytest.raises(HfrError, match=r"u100\.nc.*only a part"):
        wind(*paths[:2])


def test_roms_takes_its_grid_from_another_file(tmp_path):
    whole = xr.load_dataset(model_files.roms(tmp_path / "whole.nc"))
    whole[["u", "v"]].to_netcdf(tmp_path / "history.nc")
    whole.drop_vars(["u", "v", "ocean_time"]).to_netcdf(tmp_path / "grid.nc")
    found = model(tmp_path / "grid.nc", tmp_path / "history.nc")
    assert at(found) == pytest.approx(current(*HERE)[0], abs=0.003)


@pytest.mark.parametrize("other", ["water_{}_bottom", "{}bar_eastward", "{}a"])
def test_the_surface_current_is_chosen_though_another_has_its_standard_name(tmp_path, other):
    variables = {
        name.format(part): even(value, standard_name=f"{way}ward_sea_water_velocity")
        for name, value in [(other, 0.1), ("water_{}", 0.5)]
        for part, way in [("u", "east"), ("v", "north")]
    }
    assert at(model(netcdf(tmp_path / "a.nc", **GRID, **variables))) == pytest.approx(0.5 + 0.5j)


@pytest.mark.parametrize(
    "clock",
    [
        {"Times": ("time", np.array(["2023-03-14_06:00:00", "2023-03-14_12:00:00"], "S19"))},
        {"time": ("time", [20230314.25, 20230314.5], {"units": "day as %Y%m%d.%f"})},
    ],
)
def test_dates_that_are_spelled_out(tmp_path, clock):
    parts = dict.fromkeys(["U10", "V10"], (("time", "lat", "lon"), *even(3.0)[1:]))
    xr.Dataset(parts | clock | GRID).to_netcdf(tmp_path / "a.nc")
    assert wind(tmp_path / "a.nc").times.tolist() == [START, START + 6 * HOUR]


def test_a_grid_in_the_wrong_unit_is_refused_and_not_filled_from_its_few_calms(tmp_path):
    centimetres = "time lat lon", 50 + 100 * np.arange(8.0).reshape(2, 2, 2), SPEED
    with pytest.raises(HfrError, match="stronger than any storm"):
        wind(netcdf(tmp_path / "a.nc", **GRID, u10=centimetres, v10=even(0)))


def test_a_pressure_level_without_a_unit_is_not_the_surface(tmp_path):
    aloft = {
        name: even(20, standard_name=f"{way}ward_wind", coordinates="pressure_level")
        for name, way in [("u", "east"), ("v", "north")]
    }
    with pytest.raises(HfrError, match="pressure levels"):
        wind(netcdf(tmp_path / "a.nc", **GRID, **aloft, pressure_level=("", 850, {})))


def test_the_climate_data_stores_zip_of_two_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for step, parts in [("max", {"fg10": even(9)}), ("instant", {"u10": even(1)})]:
            path = netcdf(tmp_path / "a.nc", **GRID, **parts, v10=even(2))
            archive.write(path, f"data_stream-oper_stepType-{step}.nc")
    assert at(wind(tmp_path / "a.zip")) == pytest.approx(1 + 2j)


@pytest.mark.parametrize("edition", [1, 2])
def test_a_reduced_gaussian_grid_across_its_seam(tmp_path, edition):
    messages = []
    for number, part in ((2, np.real), (3, np.imag)):
        handle = eccodes.codes_grib_new_from_samples(f"reduced_gg_pl_32_grib{edition}")
        places = [eccodes.codes_get_array(handle, k) for k in ("longitudes", "latitudes")]
        keys = {"dataDate": 20230314, "dataTime": 600, "bitsPerValue": 16}
        for key, value in (test_grib.named(edition, number) | keys).items():
            eccodes.codes_set(handle, key, value)
        eccodes.codes_set_values(handle, part(test_grib.flow(*places)))
        messages.append(eccodes.codes_get_message(handle))
        eccodes.codes_release(handle)
    test_grib.check(test_grib.load(tmp_path, messages))


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("year,doy", "2023,73.25"),
        ("Year,Day of year,time", "23,73,06:00"),
        ("Year,Hour,Min,DOY,POS_DOY", "2023,7,0,73.2917,73.2500"),
        ("time", "2023-073T06:00:00"),
        ("date,time,doy", "2023-03-14,06:00,72"),
        ("datenum", "738959.25"),
        ("YEAR,MO,DY,HR", "2023,3,14,6"),
    ],
)
def test_days_that_are_counted(tmp_path, head, cells):
    (path := tmp_path / "a.csv").write_text(f"{head},lat,lon\n{cells},42.1,3.5\n")
    assert [fix.time for fix in read_drifters(path, Answers())[0][0].fixes] == [START]


def test_days_that_count_from_nought_are_refused(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,yearday,lat,lon\n2023,0.5,42.1,3.5\n")
    with pytest.raises(HfrError, match="counts from 0"):
        read_drifters(path, Answers())


def test_units_in_a_profiles_cells(tmp_path):
    rows = "time,depth,temperature,salinity,speed\n2023-03-14 06:00,10 ft,59 °F,35 psu,20 cm/s\n"
    (path := tmp_path / "a.csv").write_text(rows, "utf-8")
    found = read_profiles(path, Answers())
    assert found.temperature.depths == pytest.approx([3.048])
    values = [each.values[0] for each in (found.temperature, found.salinity, found.speed)]
    assert values == pytest.approx([15, 35, 0.2])
    path.write_text(rows + "2023-03-14 06:00,5 m,59 °F,35 psu,20 cm/s\n", "utf-8")
    with pytest.raises(HfrError, match="mixes units"):
        read_profiles(path, Answers())


@pytest.mark.parametrize(("head", "lead", "gap"), [("", "", "\n"), ("polygon_id,", "{},", "")])
def test_patches_of_a_table_are_parted_by_an_empty_line_or_a_number(tmp_path, head, lead, gap):
    corners = [(42, 0), (42, 1), (43, 1), (43, 0)]
    blocks = ["".join(f"{lead.format(n)}{y},{x + n}\n" for y, x in corners) for n in (1, 3)]
    (path := tmp_path / "a.csv").write_text(f"{head}lat,lon\n{gap.join(blocks)}")
    assert [each.area for each in read_slick([path], Answers())[0].geoms] == [1, 1]


def test_a_guess_at_a_places_letters_is_told_and_polish_is_asked_about(tmp_path):
    (path := tmp_path / "a.csv").write_text("name,lat,lon\nBlåskjell,42,3\n", "cp1252")
    assert read_places(path, remarks=(remarks := []))[0].name == "Blåskjell"
    assert "Western European" in remarks[0]
    path.write_text("name,lat,lon\nPlaża Łeba,42,3\n", "cp1250")
    with pytest.raises(HfrError, match="--code-page"):
        read_places(path)


@pytest.mark.parametrize(
    ("name", "fastest"), [("wspd_qc", 5), ("QC_WSPD", 5), ("quality_flag", 5), ("atmp_qc", 45)]
)
def test_a_winds_flags_are_found_by_their_name(tmp_path, name, fastest):
    key = {"flag_values": [0, 3], "flag_meanings": "good not_good"}
    columns = {"wspd": ([5, 45], SPEED), "wdir": ([270, 270], {}), name: ([0, 3], key)}
    path = netcdf(tmp_path / "a.nc", **{n: ("time", *each) for n, each in columns.items()})
    assert wind(path).velocity.max() == pytest.approx(fastest)


def test_a_station_keeps_its_place(tmp_path):
    hourly = {"time": ["2023-03-14T06:00"], "wind_speed_10m": [5], "wind_direction_10m": [270]}
    about = {"latitude": 42.5, "longitude": -3.5, "utc_offset_seconds": 0, "hourly": hourly}
    units = {"hourly_units": {"wind_speed_10m": "m/s"}}
    (tmp_path / "a.json").write_text(json.dumps(about | units))
    parts = dict.fromkeys(["u10", "v10"], ("time", [1, 1], SPEED))
    netcdf(tmp_path / "b.nc", **parts, lat=("", 10, {}), lon=("", 20, {}))
    assert set(wind(tmp_path / "a.json", tmp_path / "b.nc").stations) == {(42.5, -3.5), (10, 20)}


def test_a_height_that_is_run_into_its_heading(tmp_path):
    rows = "time,WS50M (m/s),WD50M,WS10M (m/s),WD10M\n2023-03-14 06:00,9,0,5,270\n"
    (path := tmp_path / "a.csv").write_text(rows)
    assert at(wind(path)) == pytest.approx(5)
