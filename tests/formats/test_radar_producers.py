"""Radar files as other programs write them, and their producers' quality flags."""

import numpy as np
import pytest
import xarray as xr

from hfr_desk.core.errors import FormatError, IncompleteFileError
from hfr_desk.core.geodesy import travel
from hfr_desk.core.radials import FAILED_BY_PRODUCER
from hfr_desk.core.times import iso
from hfr_desk.core.totals import totals_as_radials
from hfr_desk.formats.quality_flags import failed_by_attributes
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.formats.radar.lluv import read_lluv
from hfr_desk.formats.radar.wera_totals import is_wera_totals, read_wera_totals
from hfr_desk.quality.qartod import check
from hfr_desk.quality.thresholds import Thresholds
from tests.formats.test_lluv import FILE

CURRENT = np.array([0.3, -0.1])
BEARING = np.tile(np.arange(40.0, 140, 10), 2)
LON, LAT, BACK = travel(115.0, -32.0, BEARING, np.repeat([20e3, 40e3], 10))
LOOK = np.column_stack([np.sin(np.radians(BACK)), np.cos(np.radians(BACK))])
TOWARD = LOOK @ CURRENT
DAYS = {"standard_name": "time", "units": "days since 1950-01-01"}


def read(dataset, tmp_path):
    dataset.to_netcdf(tmp_path / "radar.nc")
    (reading,) = read_file(tmp_path / "radar.nc")
    assert not reading.problem
    return reading.files


def checked(file, **limits):
    nowhere = np.zeros(len(file), bool)
    return check(file, nowhere, nowhere, [], Thresholds(**limits))


def tabular(sign=-1, **more):
    away = {"standard_name": "radial_sea_water_velocity_away_from_instrument", "units": "cm s-1"}
    columns = {
        "lon": (LON, {}),
        "lat": (LAT, {}),
        "u": (100 * TOWARD * LOOK[:, 0], {}),
        "v": (100 * TOWARD * LOOK[:, 1], {}),
        "velocity": (100 * sign * TOWARD, away),
    } | more
    return xr.Dataset(
        {name: ("time", *column) for name, column in columns.items()},
        {"time": ("time", np.full(20, 25000.5), DAYS)},
        {"Site": "FREM", "Origin": "-32.0 115.0", "TimeCoverage": "75.000 Minutes"},
    )


def grid(east, times=(25000.0,), **about):
    values = np.broadcast_to(east, (len(times), 2, 3))
    variable = (("time", "lat", "lon"), values, {"units": "m/s"} | about)
    coordinates = {"time": ("time", np.asarray(times), DAYS), "lat": [5, 5.1], "lon": [1, 1.1, 1.2]}
    return xr.Dataset({"u": variable, "v": variable}, coordinates)


@pytest.mark.parametrize("sign", [1, -1])
def test_hfradarpys_table_gives_the_current_whichever_sign_it_wrote(sign, tmp_path):
    (file,) = read(tabular(sign), tmp_path)
    assert (file.site.name, iso(file.time), file.averaging) == (
        "FREM",
        "2018-06-13T12:00:00Z",
        4500,
    )
    assert file.vectors.velocity == pytest.approx(TOWARD)


@pytest.mark.parametrize("stated", [True, False], ids=["SeaSonde", "site found from the beams"])
def test_imos_radials_are_a_speed_and_a_direction(stated, tmp_path):
    origin = {"seasonde_Origin_Latitude": -32.0, "seasonde_Origin_Longitude": 115.0}
    towards = (BACK + 180 * (TOWARD < 0)) % 360
    variables = {
        "LONGITUDE": ("POSITION", LON),
        "LATITUDE": ("POSITION", LAT),
        "seasonde_CTF_Header": ((), 0, origin if stated else {}),
        "ssr_Surface_Radial_Sea_Water_Speed": ("POSITION", abs(TOWARD), {"units": "m s-1"}),
        "ssr_Surface_Radial_Direction_Of_Sea_Water_Velocity": ("POSITION", towards),
    }
    about = {"platform_code": "FRE", "time_coverage_start": "2018-06-13T12:00:00Z"}
    (file,) = read(xr.Dataset(variables, attrs=about), tmp_path)
    assert iso(file.time) == about["time_coverage_start"]
    assert (file.site.lat, file.site.lon) == pytest.approx((-32, 115), abs=0.003)
    assert file.vectors.velocity == pytest.approx(TOWARD)


@pytest.mark.parametrize(
    ("about", "failed"),
    [
        ({"flag_values": [1, 2, 3, 4], "flag_meanings": "pass not_evaluated suspect fail"}, [4]),
        ({"flag_values": [0, 1, 4], "flag_meanings": "good_data bad_data interpolated"}, [1]),
        ({"flag_values": "2b, 3b", "flag_meanings": "probably good, probably bad"}, [3]),
        ({"flag_masks": [1, 2], "flag_meanings": "near_coast failed_gradient_test"}, [2, 3]),
        ({"flag_values": [0, 1], "flag_meanings": "not_rejected rejected"}, [1]),
        ({}, [4]),
    ],
)
def test_flags_go_by_their_stated_meanings(about, failed):
    flags = np.array([0, 1, 2, 3, 4, np.nan])
    assert np.flatnonzero(failed_by_attributes(flags, about)).tolist() == failed


def test_a_flag_counts_without_a_pointer_to_it_unless_it_is_another_quantitys(tmp_path):
    key, row = {"flag_values": [0, 1], "flag_meanings": "good bad"}, np.arange(20)
    dataset = tabular(
        primary_flag_qc=(1 * (row == 3), key),
        vector_flag=(128 * (row == 5), {}),
        depth=(row, {"ancillary_variables": "sounder"}),
        sounder=(1 * (row == 7), key),
    )
    (file,) = read(dataset, tmp_path)
    assert {n: flag for n, flag in enumerate(file.flags) if flag} == {3: FAILED_BY_PRODUCER, 5: 128}


@pytest.mark.parametrize(
    ("key", "kept"), [("", 0.0325), ("%QCFlagDefinitions: 2=fail 4=pass", 0.25)]
)
def test_lluv_quality_columns_go_by_the_files_own_key(key, kept):
    text = FILE.replace("ERTC", "PRIM").replace("%PatternType", f"{key}\n%PatternType")
    result = checked(read_lluv(text))
    assert result.kept.vectors.velocity == pytest.approx([kept])
    assert "1 vector rejected: failed by its producer's quality control" in result.problems()
    assert len(checked(read_lluv(text), producer="ignore").kept) == 2


def test_the_european_radials_that_their_producer_failed_are_rejected(data):
    result = checked(read_file(data / "formats/radials/european-node-radial.nc")[0].files[0])
    assert result.rejected
    assert "its producer" in result.verdict.text


def test_999_is_a_missing_speed(tmp_path):
    assert read_lluv(FILE.replace(" 25.000", "999.000")).flags.tolist() == [64, 128, 0]
    assert read(grid([999.0, 20.0, -999.0], units="cm/s"), tmp_path)[0].rows == 2


def test_single_precision_times_are_rounded_to_what_they_mean(tmp_path):
    minutes = np.array([60, 120, 140, 165, 210])
    files = read(grid(0.1, (25000 + minutes / 1440).astype(np.float32)), tmp_path)
    assert [file.time % 86400 / 60 for file in files] == minutes.tolist()


@pytest.mark.parametrize(
    ("stored", "scale", "meant"), [(2.0, 0.01, 0.02), (2.4, 0.01, 0.024), (0.47, 0.001, 0.47)]
)
def test_a_scale_holds_on_a_calm_day_but_not_on_plain_speeds(stored, scale, meant, tmp_path):
    (file,) = read(grid(stored, scale_factor=scale), tmp_path)
    assert file.vectors.velocity == pytest.approx(meant)


def test_a_total_is_judged_and_counted_as_one_vector():
    velocity, flags = np.array([[0.9, 0.9], [0.1, 0.1], [0.1, 0.1]]), np.array([0, 16, 0])
    file = totals_as_radials(read_lluv(FILE).site, 0, LON[:3], LAT[:3], velocity, flags)
    assert checked(file, speed_fail=1.0).problems() == [
        "1 vector rejected: too fast (Q202)",
        "1 vector rejected: interpolated across the baseline, not measured",
    ]


WERA = """\
   2
 09-OCT-2019 06:20 UTC  Cape         60.10000 North   5.00000 West   WERA
 09-OCT-2019 06:20 UTC  Isle         59.90000 North   5.00000 West   WERA

  LAT(1,1)   LON(1,1)  DGT[km]   NX   NY
 ---------------------------------------
  60.10000   -5.00000    1.1112  30   21

        3
  IX  IY   U[m/s]   V[m/s]  KL Acc_U[m/s] Acc_V[m/s]
 ---------------------------------------------------
   1   1    0.150   -0.250   0    0.030    0.040
  11  21    0.100    0.200   0    0.030 ********
  12  21    0.300    0.000   2    0.030    0.040
"""


@pytest.mark.parametrize("text", [WERA, WERA.replace("-5.0", " 5.0"), WERA.replace("\n", "\r\n")])
def test_weras_text_totals(text):
    assert is_wera_totals(text)
    file = checked(read_wera_totals(text)).kept
    assert iso(file.time) == "2019-10-09T06:20:00Z"
    assert file.vectors.velocity == pytest.approx([0.15, 0.1, -0.25, 0.2])
    assert file.vectors.lat[:2] == pytest.approx([60.1, 59.9])
    assert file.vectors.lon[:2] == pytest.approx([-5.0, -4.8])


def test_a_wera_file_that_is_cut_or_in_local_time_is_refused():
    for size in range(70, len(WERA) - 7, 9):
        with pytest.raises(IncompleteFileError):
            read_wera_totals(WERA[:size])
    with pytest.raises(FormatError, match="'CET'"):
        read_wera_totals(WERA.replace("UTC", "CET"))
