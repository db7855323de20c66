"""GRIB files are written here with a wind that tells each place, in every packing and order."""

import bz2
import zipfile

import eccodes
import numpy as np
import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.formats.ocean.source import load_model
from hfr_desk.formats.wind.source import WindSource, load_wind

START = parse_time("2023-03-14T06:00")
PLACES = np.array([-1.2, 0.7]), np.array([41.3, 43.6])


def flow(lon, lat, hours=0):
    return (lon + 180) % 360 - 180 + 3 + hours + 1j * (lat - 40)


def straight(west=False, north=False, by_column=False):
    lon, lat = (358, 2)[:: -1 if west else 1], (40, 45)[:: 1 if north else -1]
    return {
        "Ni": 9, "Nj": 11, "iScansNegatively": int(west), "jScansPositively": int(north),
        "jPointsAreConsecutive": int(by_column),
        "longitudeOfFirstGridPointInDegrees": lon[0], "longitudeOfLastGridPointInDegrees": lon[1],
        "latitudeOfFirstGridPointInDegrees": lat[0], "latitudeOfLastGridPointInDegrees": lat[1],
        "iDirectionIncrementInDegrees": 0.5, "jDirectionIncrementInDegrees": 0.5,
    }  # fmt: skip


def message(edition, name, values, grid=None, hours=0, packing="grid_simple", **keys):
    """`values` is a function of the longitudes and latitudes at which ecCodes puts them."""
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    when = {"dataDate": 20230314, "dataTime": 600, "step": hours}
    for key, value in ({"centre": 7} | (grid or straight()) | name | when | keys).items():
        eccodes.codes_set(handle, key, value)
    count = eccodes.codes_get(handle, "Ni") * eccodes.codes_get(handle, "Nj")
    eccodes.codes_set(handle, "bitsPerValue", 16)
    eccodes.codes_set_values(handle, np.arange(count, dtype=float))
    numbers = values(*(eccodes.codes_get_array(handle, k) for k in ("longitudes", "latitudes")))
    eccodes.codes_set(handle, "packingType", packing)
    eccodes.codes_set(handle, "bitmapPresent", int(np.isnan(numbers).any()))
    eccodes.codes_set_values(handle, np.nan_to_num(numbers, nan=9999))
    try:
        return eccodes.codes_get_message(handle)
    finally:
        eccodes.codes_release(handle)


def named(edition, number, level=10, aloft=False):
    """Numbers 0 to 3 are the direction, the speed, u and v."""
    if edition == 1:
        kind = 100 if aloft else 105
        return {
            "table2Version": 2, "indicatorOfParameter": 31 + number,
            "indicatorOfTypeOfLevel": kind, "level": level,
        }  # fmt: skip
    return {
        "discipline": 0, "parameterCategory": 2, "parameterNumber": number,
        "typeOfFirstFixedSurface": 100 if aloft else 103, "scaleFactorOfFirstFixedSurface": 0,
        "scaledValueOfFirstFixedSurface": level,
    }  # fmt: skip


def pair(edition=2, hours=0, level=10, aloft=False, wind=flow, **keys):
    return [
        message(
            edition,
            named(edition, number, level, aloft),
            lambda lon, lat, part=part: part(wind(lon, lat, hours)),
            hours=hours,
            **keys,
        )
        for number, part in ((2, np.real), (3, np.imag))
    ]


def saved(tmp_path, *contents):
    paths = [tmp_path / f"wind{number}.grb" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(b"".join(content) if isinstance(content, list) else content)
    return list(map(str, paths))


def load(tmp_path, *contents):
    return load_wind(WindSource().with_paths(saved(tmp_path, *contents)), (42, 0))


def check(wind, hours=0, within=0.01):
    found = wind.at(START + hours * HOUR, *PLACES) @ [1, 1j]
    assert found == pytest.approx(flow(*PLACES, hours), abs=within)


@pytest.mark.parametrize(
    ("edition", "packing"),
    [
        (1, "grid_simple"),
        (1, "grid_second_order"),
        (2, "grid_simple"),
        (2, "grid_complex"),
        (2, "grid_complex_spatial_differencing"),
        (2, "grid_ccsds"),
    ],
)
def test_every_packing(tmp_path, edition, packing):
    wind = load(tmp_path, pair(edition, 6, packing=packing) + pair(edition, 0, packing=packing))
    assert wind.times.tolist() == [START, START + 6 * HOUR]
    check(wind, 3)


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("order", list(np.ndindex(2, 2, 2)))
def test_every_scan_order(tmp_path, edition, order):
    check(load(tmp_path, pair(edition, grid=straight(*order))))


@pytest.mark.parametrize("edition", [1, 2])
def test_ten_metres_is_chosen_by_its_level_and_not_its_place(tmp_path, edition):
    def gale(lon, lat, hours):
        return 30 + flow(lon, lat)

    others = pair(edition, aloft=True, wind=gale) + pair(edition, level=80, wind=gale)
    check(load(tmp_path, others + pair(edition) + others))
    with pytest.raises(HfrError, match=r"wind0\.grb.*pressure levels"):
        load(tmp_path, others[:2])


def test_ecmwf_has_its_own_numbers(tmp_path):
    parts = [
        message(1, {"centre": 98, "paramId": number}, lambda x, y, part=part: part(flow(x, y)))
        for number, part in ((165, np.real), (166, np.imag))
    ]
    check(load(tmp_path, parts))


def test_a_speed_and_the_direction_that_it_comes_from(tmp_path):
    direction = message(2, named(2, 0), lambda x, y: (270 - np.angle(flow(x, y), deg=True)) % 360)
    check(load(tmp_path, [direction, message(2, named(2, 1), lambda x, y: np.abs(flow(x, y)))]))


def test_u_and_v_in_one_message(tmp_path):
    u, v = pair()
    place = 16
    while v[place + 4] != 4:
        place += int.from_bytes(v[place : place + 4])
    body = u[16:-4] + v[place:]
    check(load(tmp_path, u[:8] + (16 + len(body)).to_bytes(8) + body))


def test_files_of_one_field_each_join_and_the_newer_run_holds(tmp_path):
    old = pair(hours=6, dataTime=0, wind=lambda lon, lat, hours: -flow(lon, lat))
    wind = load(tmp_path, *pair(hours=3), *pair(), *old)
    assert wind.times.tolist() == [START, START + 3 * HOUR]
    check(wind)
    with pytest.raises(HfrError, match="only one component"):
        load(tmp_path, pair()[0])


def test_as_it_comes_by_mail(tmp_path):
    whole = b"".join(pair() + pair(hours=3))
    check(load(tmp_path, b"Subject: gfs\r\n\r\n" + whole), 3)
    check(load(tmp_path, bz2.compress(whole)), 3)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("read me.txt", "From the shore")
        archive.writestr("a.grb", whole)
    check(load(tmp_path, (tmp_path / "a.zip").read_bytes()), 3)
    cut = load(tmp_path, whole[:-20])
    assert (cut.times.tolist(), "is cut off" in cut.source) == ([START], True)
    with pytest.raises(HfrError, match="cut short"):
        load(tmp_path, whole[:100])


@pytest.mark.parametrize(("section", "octet"), [(4, 18), (5, 32), (5, 37), (5, 46), (5, 49)])
def test_damage_that_would_crash_the_decoder_is_refused(tmp_path, section, octet):
    u, v = pair(packing="grid_complex_spatial_differencing")
    place = 16
    while u[place + 4] != section:
        place += int.from_bytes(u[place : place + 4])
    with pytest.raises(HfrError, match="damaged"):
        load(tmp_path, u[: place + octet - 1] + b"\xff" + u[place + octet :] + v)


LAMBERT = {
    "gridDefinitionTemplateNumber": 30, "shapeOfTheEarth": 6, "Nx": 30, "Ny": 30,
    "latitudeOfFirstGridPointInDegrees": 40, "longitudeOfFirstGridPointInDegrees": 353,
    "LaDInDegrees": 40, "Latin1InDegrees": 40, "Latin2InDegrees": 40, "LoVInDegrees": 340,
    "DxInMetres": 30e3, "DyInMetres": 30e3, "jScansPositively": 1,
}  # fmt: skip


@pytest.mark.parametrize("along_grid", [0, 1])
def test_a_lambert_grid(tmp_path, along_grid):
    def wind(lon, lat, hours):
        turn = np.radians((lon - 340) % 360) * np.sin(np.radians(40))
        return flow(lon, lat) * np.exp(1j * turn * along_grid)

    grid = LAMBERT | {"resolutionAndComponentFlags": 8 * along_grid}
    check(load(tmp_path, pair(grid=grid, wind=wind)), within=0.03)


def test_a_rotated_pole(tmp_path):
    grid = {"gridDefinitionTemplateNumber": 1} | straight(north=True) | {
        "Ni": 17, "longitudeOfFirstGridPointInDegrees": 349,
        "longitudeOfLastGridPointInDegrees": 357,
        "latitudeOfFirstGridPointInDegrees": 0, "latitudeOfLastGridPointInDegrees": 5,
        "latitudeOfSouthernPoleInDegrees": -50, "longitudeOfSouthernPoleInDegrees": 10,
    }  # fmt: skip
    check(load(tmp_path, pair(grid=grid)), within=0.03)


def test_currents_with_land_in_a_bitmap(tmp_path):
    def current(number, part):
        name = named(2, number) | {"discipline": 10, "parameterCategory": 1}
        name |= {"typeOfFirstFixedSurface": 160, "scaledValueOfFirstFixedSurface": 0}
        return message(2, name, lambda x, y: np.where(y > 44.2, np.nan, part(flow(x, y)) / 10))

    currents = [current(2, np.real), current(3, np.imag)]
    model = load_model(saved(tmp_path, pair() + currents), (42, 0))
    assert model.at(START, *PLACES) @ [1, 1j] == pytest.approx(flow(*PLACES) / 10, abs=1e-3)
    assert np.isnan(model.at(START, np.zeros(1), np.array([44.7]))).all()
    with pytest.raises(HfrError, match="--currents"):
        load(tmp_path, currents)
